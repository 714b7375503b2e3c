// The thin, glowing haze round a disc with height. Light that runs along the plane meets a lot of it, which makes
// the disc's bright limb, and the band that it is from edge on.

#include "disc/core.glsl"
#include "glow/sample.glsl"

// The optical depth from the plane straight up.
const float HAZE_DEPTH = 0.016;
// The haze is this much hotter, in ln T, than the disc's peak.
const float HAZE_HEAT = 0.1;
// The standard deviation of ln(density) at full structure, and the dust's share of the optical depth.
const float HAZE_CONTRAST = 0.6, HAZE_DUST = 0.8;
// How far the clouds' texture slides in one scale height.
const vec2 HAZE_SLANT = vec2(0.1, 0.12);

float scale_heights_up(Sample s) { return s.r * s.cosine / (scale_height(s.r) + 1e-6); }

// The smooth haze's optical depth for each unit of its own length.
float haze_density(Sample s) {
    // The profile ends at four scale heights. Its integral from the plane upward is about 1.25 of them.
    float profile = max(exp(-0.5 * square(scale_heights_up(s))) - exp(-8.0), 0.0);
    return HAZE_DEPTH * profile / (1.25 * scale_height(s.r) + 1e-6) * between_rims(1.0 / s.r);
}

// The emission, and in w the absorption, for each unit of affine distance.
vec4 haze_at(Ray ray, Sample s) {
    float u = 1.0 / s.r, density = haze_density(s);
    if (density <= 0.0) return vec4(0);
    vec2 slant = HAZE_SLANT * scale_heights_up(s) * gas.mirror;
    vec4 clouds = scene.structure * banded_clouds(vec2(s.turns, log(s.r)), s.delay, 1.0, slant, s.level, 0);

    float shift = gas_shift(ray, u, s.r_rate * u * u * ray.frequency);
    vec4 body = upper_gas_body(u, HAZE_HEAT, shift);
    float billows = exp(HAZE_CONTRAST * clouds.x - 0.5 * square(HAZE_CONTRAST * scene.structure));
    float glowing = billows * (1.0 + 0.6 * clouds.y);
    vec3 emission = body.rgb * exp(body.w) * scene.disc_brightness * glowing;
    return vec4(emission, glowing + HAZE_DUST * (1.0 + clouds.w)) * density * power(shift, -scene.beaming);
}
