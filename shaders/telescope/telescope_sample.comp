// Fills the telescope's picture from the glow chart.
#version 460

#include "telescope/sky_patch.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba32f) uniform writeonly image2D target;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    float light = sharp_light((texel + 0.5) * PATCH_TEXEL - PATCH_REACH, PATCH_TEXEL);
    // The blur would spread one bad texel, and the peak take it to the whole picture.
    imageStore(target, texel, vec4(is_finite(light) ? light : 0.0));
}
