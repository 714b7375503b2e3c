// Writing the gas of the shared picture's coarse level.

#include "common/stereo.glsl"

layout(rgba16f) uniform writeonly image2D coarse_front;
layout(rgba16f) uniform writeonly image2D coarse_back;
layout(rgba16f) uniform writeonly image2D coarse_glow;
layout(rgba16f) uniform writeonly image2D nearnesses;

struct Layers {
    // Premultiplied light and opacity. The glow is part of the front, and is kept by itself too, for views' own gas.
    vec4 front, back, glow;
    // Only the back's is within the comfort limit, since the glow's is compared with objects'.
    float front_nearness, back_nearness, glow_nearness;
    // From 0 to 1, how far the front is the disc's near side.
    float near_side;
};

Layers no_gas() {
    float hole = scene.hole_nearness;
    return Layers(vec4(0), vec4(0), vec4(0), hole, limit_nearness(scene.ring_nearness), hole, 0.0);
}

void store_layers(ivec2 texel, Layers it) {
    imageStore(coarse_front, texel, vec4(storable(it.front.rgb), it.front.a));
    imageStore(coarse_back, texel, vec4(storable(it.back.rgb), it.back.a));
    imageStore(coarse_glow, texel, vec4(storable(it.glow.rgb), it.glow.a));
    imageStore(nearnesses, texel, min(vec4(it.front_nearness, it.back_nearness, it.glow_nearness, it.near_side), HALF_LIMIT));
}
