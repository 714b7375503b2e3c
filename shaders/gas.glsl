// The light of the accretion disc at one crossing.
#ifndef GAS_GLSL
#define GAS_GLSL

#include "black_body.glsl"
#include "lens.glsl"

// From the inner rim to the outer, evenly in ln r: ln(T / peak), optical depth, how ragged the gas is,
// and how far it has thinned.
layout(SAMPLED(5)) uniform sampler2D disc_profile;
// Tiling turbulence of mean 0 and variance 1, with mip levels.
layout(SAMPLED(6)) uniform sampler2D turbulence;

const float PROFILE_SIZE = 512.0, TURBULENCE_SIZE = 1024.0;
// Every band's rate is a whole number of turns in this time, so the pattern never runs out of digits.
const float GAS_PERIOD = 262144.0;
const float BANDS_PER_E_FOLD = 6.0;
// Repeats of the texture for each e-fold of radius, and the turns by which its arms trail in one.
const float RADIAL_REPEATS = 0.9, TRAIL = 0.33;

const float HIDING_RADIANCE = 0.15;

// Turbulence that shears for ever and never winds up: bands of it turn rigidly, each at its own orbital
// rate, and neighbours cross-fade. `dx` and `dy` are the footprint in (turns, ln r).
float gas_pattern(float turns, float ln_r, float delay, vec2 dx, vec2 dy) {
    const mat2 TEXTURE_FROM_DISC = mat2(1, 0, TRAIL, RADIAL_REPEATS);
    float width = max(square(TEXTURE_FROM_DISC * dx), square(TEXTURE_FROM_DISC * dy));
    float level = 0.5 * log2(width * square(TURBULENCE_SIZE) + 1e-12);
    float place = ln_r * BANDS_PER_E_FOLD, inner = floor(place), sum = 0.0;
    for (int i = 0; i < 2; i++) {
        float band = inner + i;
        float rate = round(GAS_PERIOD / TAU / (scene.spin + exp(1.5 * band / BANDS_PER_E_FOLD)));
        float turned = float(uint(rate) * scene.time) * exp2(-32.0) - rate * delay / GAS_PERIOD;
        vec2 uv = TEXTURE_FROM_DISC * vec2(turns - turned, ln_r) + band * vec2(0.618, 0.382);
        // The squares of these weights sum to 1, so the contrast is the same between bands as on them.
        sum += textureLod(turbulence, uv, level).x * cos(0.5 * PI * (place - band));
    }
    return sum;
}

// Premultiplied light and opacity of the gas at 1/u, where the turbulence has the value `pattern`.
vec4 gas_light(Ray ray, float u, float nearness, float pattern) {
    float t = log(scene.inner_u / u) / log(scene.inner_u / scene.outer_u);
    vec4 profile = textureLod(disc_profile, vec2(across_texels(t, PROFILE_SIZE), 0.5), 0.0);
    pattern *= scene.structure;
    // The gas thins around the camera, so that passing through the plane is no flash.
    float depth = profile.y * exp(profile.z * pattern) * smoothstep(0.02, 0.5, 1.0 / (nearness * ray.frequency + 1e-9));
    float opacity = saturate(1.002 * (1.0 - exp(-depth)));
    // A black body at T, shifted by g, is a black body at gT: that is all of beaming and redshift.
    float warmth = profile.x + scene.beaming * log(disc_shift(ray, u)) + 0.07 * pattern;
    vec4 body = black_body(scene.ln_peak_temperature + warmth);
    float radiance = exp(body.w) * scene.disc_brightness;
    // Thin gas hides the sky only as far as it shines itself, or its dim side would be a black plate.
    float hiding = mix(1.0, saturate(radiance / HIDING_RADIANCE), smoothstep(0.1, 0.5, profile.w));
    return vec4(body.rgb * radiance, hiding) * opacity;
}

// The part of a footprint from u = `a` to `b` that lies on the disc: its middle, and its share.
vec2 on_disc(float a, float b) {
    float low = min(a, b), high = max(max(a, b), low + 1e-6);
    vec2 part = clamp(vec2(low, high), scene.outer_u, scene.inner_u);
    return vec2(0.5 * (part.x + part.y), (part.y - part.x) / (high - low));
}

// Whether the ray ended well before this crossing, so that it has no later ones either.
bool is_past_the_end(float u, Ray ray) {
    return u < -0.5 * scene.outer_u || is_dark(ray) && u > scene.last_u + 0.06;
}

#endif
