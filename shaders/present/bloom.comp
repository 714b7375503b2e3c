// One step of the bloom pyramid. Every kernel's weights sum to 1, so bloom moves light and makes none.
#version 460

#include "common/maths.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(constant_id = 0) const bool UPSAMPLING = false;

uniform sampler2D source;
layout(rgba16f) uniform image2D target;

layout(push_constant) uniform BloomStep {
    // The first texel to fill.
    ivec2 corner;
    // A texel of the target, in texture coordinates.
    vec2 texel_size;
    // From the target's texel to each of four taps, in texture coordinates.
    vec2 tap_offset;
    // On the way back up, the share of the target's own light that stays.
    float kept;
} pass;

// A bad pixel gives no light, or the pyramid would spread it over the whole picture.
vec3 tap(vec2 uv) {
    vec3 light = textureLod(source, uv, 0.0).rgb;
    return UPSAMPLING || is_finite(light) ? light : vec3(0);
}

void main() {
    ivec2 texel = pass.corner + ivec2(gl_GlobalInvocationID.xy), size = imageSize(target);
    if (any(greaterThanEqual(texel, size))) return;
    vec2 uv = (texel + 0.5) * pass.texel_size, a = pass.tap_offset, b = vec2(a.x, -a.y);
    vec4 mean = vec4(0.25 * (tap(uv + a) + tap(uv - a) + tap(uv + b) + tap(uv - b)), 0);
    imageStore(target, texel, UPSAMPLING ? mix(mean, imageLoad(target, texel), pass.kept) : mean);
}
