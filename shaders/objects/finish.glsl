// How a mesh's surface is textured, cut out and made to shine (src/render/objects/finishes.rs).

#include "common/maths.glsl"

// What a texture shows beyond its edges.
const uint REPEAT = 0, CLAMP = 1, MIRROR = 2;
// How its alpha is used (`Transparency` in src/objects/finish.rs).
const uint PAINTED = 0, CUT_OUT = 1, SEE_THROUGH = 2;

struct Finish {
    // If `emits`, the surface adds this light, times its glow and its emission texture, to what it reflects.
    vec3 emission;
    bool emits;
    // Both count from 1, and 0 is plain white.
    uint colour_texture;
    uint emission_texture;
    uvec2 wrap;
    uint transparency;
    float alpha_level;
    bool is_one_sided;
};

readonly buffer Finishes { Finish finishes[]; };
uniform sampler2DArray textures;

// The sampler always repeats. So along an axis that must not, reads keep `margin` away from the texture's edges.
vec2 wrapped(vec2 uv, uvec2 wrap, float margin) {
    vec2 mirrored = mix(uv, 1.0 - abs(mod(uv, 2.0) - 1.0), equal(wrap, uvec2(MIRROR)));
    return mix(clamp(mirrored, margin, 1.0 - margin), uv, equal(wrap, uvec2(REPEAT)));
}

// Lensing stretches a texture far more one way than the other, so it is read at points along the footprint, whose
// sides are `dx` and `dy`.
vec4 texture_colour(uint number, uvec2 wrap, vec2 uv, vec2 dx, vec2 dy) {
    const int TAPS = 4;
    if (number == 0) return vec4(1);
    vec2 longer = square(dx) > square(dy) ? dx : dy, shorter = square(dx) > square(dy) ? dy : dx;
    vec2 tap_length = 2.0 * longer / TAPS;
    // Half a texel of the coarser of the two mip levels that are read.
    float margin = clamp(max(length(tap_length), length(shorter)), 0.5 / textureSize(textures, 0).x, 0.5);
    vec4 sum = vec4(0);
    for (int i = 0; i < TAPS; i++) {
        vec2 place = wrapped(uv + longer * ((i + 0.5) / TAPS - 0.5), wrap, margin);
        sum += textureGrad(textures, vec3(place, number - 1), tap_length, shorter);
    }
    return sum / TAPS;
}

// The share of a pixel that the surface covers, where its texture has this `alpha`.
float coverage_of(Finish finish, float alpha) {
    if (finish.transparency == SEE_THROUGH) return alpha * finish.alpha_level;
    // Filtering can leave an alpha that is just at the level a little short of it.
    return float(finish.transparency != CUT_OUT || alpha >= finish.alpha_level - 1e-3);
}
