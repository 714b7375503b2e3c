// Turns a view's linear light into what a display takes: bloom, exposure, tone curve, dither.

#include "present/exposure.glsl"
#include "common/maths.glsl"
#include "common/srgb.glsl"

layout(constant_id = 0) const uint TARGET = 0;
// The hardware encodes an SRGB target, and this shader a PLAIN one. A LINEAR one gets no tone mapping.
const uint SRGB = 0, PLAIN = 1, LINEAR = 2;
layout(constant_id = 1) const bool HAS_BLOOM = false;

layout(location = 0) in vec2 uv;

uniform sampler2D light;
uniform sampler2D bloom;
uniform Exposure { Metered metered; };

layout(push_constant) uniform PresentPass {
    // Which channels show the colour, and which its grey: an anaglyph's two halves.
    vec4 coloured;
    vec4 grey;
    // uv times xy plus zw is the offset from straight ahead: a pinhole's tangent, or a fisheye's angle.
    vec4 extent;
    float bloom_share;
    float exposure;
    float fade;
    float vignette;
    // Each is 1 or 0.
    float tone_mapping;
    float dither;
    float round_mask;
    // Depth is x plus y times the nearness along the view's axis.
    vec2 depth_line;
    // uv times this is the place in the bloom.
    vec2 bloom_scale;
} pass;

// Light below about TOE_WIDTH is darkened, down to TOE_OFFSET/TOE_WIDTH of itself. That deepens the black of
// the sky, at the cost of the faintest detail.
const float TOE_WIDTH = 0.04, TOE_OFFSET = 0.012;
// About the light that is shown at half of white. Less brightens the picture, and flattens its highlights.
const float HALF_WHITE = 0.6;
// How much more saturated the palest colours become. Full colours stay as they are.
const float EXTRA_SATURATION = 0.85;

// The curve acts on the largest channel, and colours move only along their line from white, so hue holds.
// Like film it deepens colours a little, and pales those that are far too bright.
vec3 filmic(vec3 rgb) {
    float peak = max(max(rgb.r, rgb.g), max(rgb.b, 1e-9)), white = min(min(rgb.r, rgb.g), rgb.b) / peak;
    float toe = peak * (peak + TOE_OFFSET) / (peak + TOE_WIDTH), shown = toe / (toe + HALF_WHITE);
    float highlight = square(square(shown));
    float saturation = (1.0 + EXTRA_SATURATION * white) * (1.0 - highlight * highlight * highlight);
    return shown * (1.0 - saturation * (1.0 - rgb / peak));
}

// Interleaved gradient noise (Jimenez 2014), from -0.5 to 0.5.
float dither_noise(vec2 pixel) { return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715)))) - 0.5; }

// The square of this pixel's offset from straight ahead.
float squared_offset() { return square(uv * pass.extent.xy + pass.extent.zw); }

vec4 displayed_colour() {
    vec3 rgb = textureLod(light, uv, 0.0).rgb;
    if (TARGET != LINEAR && !is_finite(rgb)) rgb = vec3(0);
    if (HAS_BLOOM) rgb = mix(rgb, textureLod(bloom, uv * pass.bloom_scale, 0.0).rgb, pass.bloom_share);
    float off_axis = squared_offset();
    float shade = pass.fade * (1.0 - pass.round_mask * step(square(0.5 * PI), off_axis));
    shade *= 1.0 - pass.vignette * smoothstep(0.2, 1.1, off_axis);
    rgb *= pass.exposure;
    if (TARGET != LINEAR) rgb = mix(min(rgb * metered.picture, 1.0), filmic(rgb * metered.picture), pass.tone_mapping);
    rgb = shade * (pass.coloured.rgb * rgb + pass.grey.rgb * luminance(rgb));

    if (TARGET != LINEAR) {
        rgb = max(rgb, 0.0);
        // One step of the encoded value is about this much light. Black stays black.
        vec3 root = sqrt(rgb), quantum = max(root * (1.55 + 0.75 * root), 1.0 / 12.92) / 255.0;
        rgb = max(rgb + pass.dither * dither_noise(gl_FragCoord.xy) * min(quantum, 2.0 * rgb), 0.0);
    }
    return vec4(TARGET == PLAIN ? encode_srgb(rgb) : rgb, 1.0);
}
