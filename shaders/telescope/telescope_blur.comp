// Blurs the telescope's picture with its Gaussian beam, along rows or along columns.
#version 460

#include "telescope/sky_patch.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
uniform sampler2D source;
layout(rgba32f) uniform writeonly image2D target;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy), axis = ivec2(1.0 - pass.blurs_columns, pass.blurs_columns);
    float deviation = max(pass.beam / PATCH_TEXEL, 0.1);
    int reach = int(3.5 * deviation) + 1;
    vec2 sum = vec2(0);
    for (int i = -reach; i <= reach; i++) {
        float light = texelFetch(source, clamp(texel + i * axis, 0, PATCH_TEXELS - 1), 0).x;
        sum += vec2(light, 1) * exp(-0.5 * square(i / deviation));
    }
    imageStore(target, texel, vec4(sum.x / sum.y));
}
