// The light of the accretion disc at one crossing.

#include "common/black_body.glsl"
#include "disc/bands.glsl"
#include "lens/lens.glsl"

// From the inner rim to the outer, evenly in ln r: ln(T / peak), optical depth, how ragged the gas is,
// and how far it has thinned.
uniform sampler2D disc_profile;
// Tiling turbulence of mean 0 and variance 1, with mip levels.
uniform sampler2D turbulence;

const float PROFILE_SIZE = 512.0, TURBULENCE_SIZE = 1024.0;
// Repeats of the texture for each e-fold of radius, and the turns by which its arms trail in one.
const float RADIAL_REPEATS = 0.9, ARM_TRAIL = 0.33;

// Thin gas that is this bright hides the sky fully. Less makes dim gas a darker silhouette.
const float HIDING_RADIANCE = 0.15;
// Gas fades in between these distances from the camera, so that passing through the plane is no flash.
const float CLEAR_DISTANCE = 0.02, SOLID_DISTANCE = 0.5;
// Makes dense gas exactly opaque, from an optical depth of about 6, so that no bright star shows through.
const float OPACITY_GAIN = 1.002;
// The change in ln T for one standard deviation of the turbulence. More gives the pattern more contrast.
const float TEMPERATURE_CONTRAST = 0.07;

// The flat disc's turbulence. `dx` and `dy` are the footprint in (turns, ln r).
float gas_pattern(float turns, float ln_r, float delay, vec2 dx, vec2 dy) {
    const mat2 TEXTURE_FROM_DISC = mat2(1, 0, ARM_TRAIL, RADIAL_REPEATS);
    float width = max(square(TEXTURE_FROM_DISC * dx), square(TEXTURE_FROM_DISC * dy));
    float level = 0.5 * log2(width * square(TURBULENCE_SIZE) + 1e-12);
    float place = ln_r * BANDS_PER_E_FOLD, inner = floor(place), sum = 0.0;
    for (int i = 0; i < 2; i++) {
        float band = inner + i;
        vec2 uv = TEXTURE_FROM_DISC * vec2(turns - band_advance(band, delay, 1.0), ln_r) + band_offset(band);
        sum += textureLod(turbulence, uv, level).x * band_weight(place, band);
    }
    return sum;
}

vec4 profile_at(float u) {
    float t = log(scene.inner_u / u) / log(scene.inner_u / scene.outer_u);
    return textureLod(disc_profile, vec2(across_texels(t, PROFILE_SIZE), 0.5), 0.0);
}

// How much of the gas at this nearness shows.
float fade_in(Ray ray, float nearness) {
    return smoothstep(CLEAR_DISTANCE, SOLID_DISTANCE, 1.0 / (nearness * ray.frequency + 1e-9));
}

float opacity_of(float optical_depth) { return saturate(OPACITY_GAIN * (1.0 - exp(-optical_depth))); }

// Gas that has `thinned` hides the sky only as far as it shines itself, or its dim side would be a black silhouette.
float hiding(float radiance, float thinned) {
    return mix(1.0, saturate(radiance / HIDING_RADIANCE), smoothstep(0.1, 0.5, thinned));
}

// Premultiplied light and opacity of the flat disc at 1/u, where the turbulence has the value `pattern`.
vec4 gas_light(Ray ray, float u, float nearness, float pattern) {
    vec4 profile = profile_at(u);
    pattern *= scene.structure;
    float opacity = opacity_of(profile.y * exp(profile.z * pattern) * fade_in(ray, nearness));
    // A black body at T, shifted by g, is a black body at gT: that is all of beaming and redshift.
    float ln_temperature_ratio = profile.x + scene.beaming * log(disc_shift(ray, u)) + TEMPERATURE_CONTRAST * pattern;
    vec4 body = black_body(scene.ln_peak_temperature + ln_temperature_ratio);
    float radiance = exp(body.w) * scene.disc_brightness;
    return vec4(body.rgb * radiance, hiding(radiance, profile.w)) * opacity;
}

// The part of a range of u that lies between the disc's rims.
struct DiscOverlap {
    float middle_u;
    float width;
    // Of the whole range.
    float share;
};

DiscOverlap overlap_with_disc(float a, float b) {
    float low = min(a, b), high = max(max(a, b), low + 1e-6);
    vec2 part = clamp(vec2(low, high), scene.outer_u, scene.inner_u);
    // A GPU divides a number by itself to a little under 1, and a bright star would show through.
    float share = part == vec2(low, high) ? 1.0 : (part.y - part.x) / (high - low);
    return DiscOverlap(0.5 * (part.x + part.y), part.y - part.x, share);
}

// Whether the ray ended well before this crossing, so that it has no later ones either.
bool is_past_the_end(float u, Ray ray) {
    return u < -0.5 * scene.outer_u || is_dark(ray) && u > scene.last_u + PAST_END_MARGIN;
}
