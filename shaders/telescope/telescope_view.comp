// Shows the telescope's picture in a view: straight ahead, magnified, and infinitely far away.
#version 460

#include "common/view.glsl"
#include "glow/false_colour.glsl"
#include "telescope/scale_bar.glsl"
#include "telescope/sky_patch.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
uniform sampler2D picture;
readonly buffer Peak { float peak; };
layout(rgba16f) uniform writeonly image2D light;

// The offset that is shown 45 degrees from straight ahead.
const float MAGNIFIED_REACH = 120.0;
// A beam narrower than this is finer than the blurred picture's texels, so that gives way to the chart itself.
const float FINEST_BEAM = 1.2 * PATCH_TEXEL;

// The scale of the Event Horizon Telescope's pictures: black, red, orange, yellow and white as `level` rises to 1.
vec3 heat_scale(float level) { return power(clamp(2.0 * level - vec3(0, 0.5, 1.0), 0.0, 1.0), 2.2); }

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, view.size))) return;
    vec3 gaze = gaze_through(texel + pass.jitter);
    vec2 offset = MAGNIFIED_REACH * gaze.xy / max(-gaze.z, 1e-3);
    float pixel = MAGNIFIED_REACH * abs(view.pitch.y);

    float level = textureLod(picture, 0.5 + 0.5 * offset / PATCH_REACH, 0.0).x;
    if (pass.beam < FINEST_BEAM) level = mix(sharp_light(offset, pixel), level, pass.beam / FINEST_BEAM);
    level *= 1.0 - smoothstep(0.8 * PATCH_REACH, PATCH_REACH, length(offset));
    // A sharp picture's peak is a hairline, which may burn out so that the rest shows.
    float top = mix(1.25, 0.88, smoothstep(0.0, 4.0, pass.beam));
    vec3 colour = gas.for_the_eye > 0.0 ? heat_scale(top * level / peak) : flow_colour(level);
    colour = mix(colour, vec3(0.8), pass.scale_bar * scale_bar(offset, pixel));
    imageStore(light, texel, vec4(storable(colour), 0));
}
