// The disc's haze is smooth, so a view's own gas takes it from the shared picture's coarse level.

#include "foveation/fovea.glsl"
#include "glow/eye.glsl"

uniform sampler2D coarse_glow;
// As shaders/foveation/layer_images.glsl writes them.
uniform sampler2D nearnesses;

// As `glow_through`.
Glow shared_haze_at(vec2 pixel, vec4 object, float object_nearness) {
    Sight sight = sight_through(pixel);
    float found = textureLod(nearnesses, coarse_place(tangents_at(sight, hole_nearness())), 0.0).z;
    float nearness = limit_nearness(found);
    vec4 light = textureLod(coarse_glow, coarse_place(tangents_at(sight, nearness)), 0.0);
    if (HAS_OBJECTS && object_nearness > found) light *= 1.0 - object.a;
    return Glow(light, presence_of(light) * vec2(nearness, 1));
}
