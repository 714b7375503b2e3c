// Turns a view's linear light into what a display takes: bloom, exposure, tone curve, dither.
#version 460

#include "bindings.glsl"
#include "exposure.glsl"
#include "maths.glsl"
#include "srgb.glsl"

layout(constant_id = 0) const uint TARGET = 0;
// Hardware encodes an sRGB target; we encode a plain one; a linear one takes light before tone mapping.
const uint SRGB = 0, PLAIN = 1, LINEAR = 2;
layout(constant_id = 1) const bool HAS_BLOOM = false;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;

layout(SAMPLED(0)) uniform sampler2D light;
layout(SAMPLED(1)) uniform sampler2D bloom;
layout(UNIFORM(0)) uniform Exposure { Metered metered; };

layout(push_constant) uniform Pass {
    // Which channels show the colour, and which its grey: an anaglyph's two halves.
    vec4 coloured;
    vec4 grey;
    // uv times xy plus zw is the offset from straight ahead: a pinhole's tangent, or a fisheye's angle.
    vec4 window;
    float bloom_share;
    float exposure;
    float fade;
    float vignette;
    // Each is 1 or 0.
    float tone_mapping;
    float dither;
    float round_mask;
} pass;

// The curve acts on the largest channel, and colours move only along their line from white, so hue holds.
// Like film it deepens colours a little, and pales those that are far too bright.
vec3 filmic(vec3 rgb) {
    float peak = max(max(rgb.r, rgb.g), max(rgb.b, 1e-9)), white = min(min(rgb.r, rgb.g), rgb.b) / peak;
    float toe = peak * (peak + 0.012) / (peak + 0.04), shown = toe / (toe + 0.6);
    float paling = square(square(shown));
    float saturation = (1.0 + 0.85 * white) * (1.0 - paling * paling * paling);
    return shown * (1.0 - saturation * (1.0 - rgb / peak));
}

// Interleaved gradient noise (Jimenez 2014), from -0.5 to 0.5.
float grain(vec2 pixel) { return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715)))) - 0.5; }

void main() {
    vec3 rgb = textureLod(light, uv, 0.0).rgb;
    if (HAS_BLOOM) rgb = mix(rgb, textureLod(bloom, uv, 0.0).rgb, pass.bloom_share);
    float off_axis = square(uv * pass.window.xy + pass.window.zw);
    float shade = pass.fade * (1.0 - pass.round_mask * step(square(0.5 * PI), off_axis));
    shade *= 1.0 - pass.vignette * smoothstep(0.2, 1.1, off_axis);
    rgb *= pass.exposure;
    if (TARGET != LINEAR) rgb = mix(min(rgb * metered.picture, 1.0), filmic(rgb * metered.picture), pass.tone_mapping);
    rgb = shade * (pass.coloured.rgb * rgb + pass.grey.rgb * luminance(rgb));

    if (TARGET != LINEAR) {
        // One step of the encoded value is about this much light. Black stays black.
        vec3 quantum = max(2.2 * sqrt(rgb) * (0.6 + 0.4 * sqrt(sqrt(rgb))), 1.0 / 12.92) / 255.0;
        rgb = max(rgb + pass.dither * grain(gl_FragCoord.xy) * min(quantum, 2.0 * rgb), 0.0);
    }
    colour = vec4(TARGET == PLAIN ? encode_srgb(rgb) : rgb, 1.0);
}
