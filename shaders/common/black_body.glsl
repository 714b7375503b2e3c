// The colour and brightness of a black body (src/render/black_body.rs).

#include "common/maths.glsl"

// Over ln T: colour at luminance 1, and the logarithm of the luminance.
uniform sampler2D black_body_table;
const float LN_COLDEST = 6.0, LN_HOTTEST = 16.0, BLACK_BODY_SIZE = 1024.0;

vec4 black_body(float ln_kelvin) {
    float t = (ln_kelvin - LN_COLDEST) / (LN_HOTTEST - LN_COLDEST);
    return textureLod(black_body_table, vec2(across_texels(t, BLACK_BODY_SIZE), 0.5), 0.0);
}
