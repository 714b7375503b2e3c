// The colour and brightness of a black body (src/render/palette.rs).
#ifndef BLACK_BODY_GLSL
#define BLACK_BODY_GLSL

#include "bindings.glsl"
#include "maths.glsl"

// Over ln T: colour at luminance 1, and the logarithm of the luminance.
layout(SAMPLED(4)) uniform sampler2D palette;
const float LN_COLDEST = 6.0, LN_HOTTEST = 16.0, PALETTE_SIZE = 1024.0;

vec4 black_body(float ln_kelvin) {
    float t = (ln_kelvin - LN_COLDEST) / (LN_HOTTEST - LN_COLDEST);
    return textureLod(palette, vec2(across_texels(t, PALETTE_SIZE), 0.5), 0.0);
}

#endif
