// Colours a warped picture from its dome master.
#version 460

#include "common/srgb.glsl"

layout(constant_id = 0) const bool TAKES_LINEAR = true;

layout(location = 0) in vec2 uv;
layout(location = 1) in float brightness;
layout(location = 0) out vec4 colour;

uniform sampler2D master;

// How far to each side of a pixel's centre to read, given the pixel's `stride` in the master. Where that is a texel or
// less, one filtered read already covers it.
vec2 spread(vec2 stride) {
    float texels = max(length(stride * vec2(textureSize(master, 0))), 1.0);
    return stride * min(0.25, 0.5 - 0.5 / texels);
}

void main() {
    // The master is finer than the picture in places, so four reads across the pixel keep every star.
    vec2 across = spread(dFdx(uv)), down = spread(dFdy(uv));
    vec3 light = vec3(0);
    for (int i = 0; i < 4; i++) {
        light += 0.25 * textureLod(master, uv + (i % 2 == 0 ? across : -across) + (i < 2 ? down : -down), 0.0).rgb;
    }
    // A mesh's brightness multiplies the encoded values, as it does in the players that meshes are made for.
    vec3 encoded = encode_srgb(light) * brightness;
    colour = vec4(TAKES_LINEAR ? decode_srgb(encoded) : encoded, 1.0);
}
