// The light of a beacon.
//
// Its colour is that of a hot black body, truly shifted. Its brightness goes as the square root of the shift.
// The true fourth power would put it out long before it is seen to stop.

#include "common/black_body.glsl"
#include "traced/camera.glsl"

// ln 20000 K, and ln 1000 K, below which the colour stays a deep red.
const float LN_BEACON_KELVIN = 9.9, LN_REDDEST = 6.9;
// Blueshift makes a beacon at most this much brighter.
const float MOST_GAIN = 2.0;
// A beacon dimmed by less than this hides what is behind it.
const float OPAQUE_FROM = 0.3;

// The colour, and the share of its light and opacity that shows.
vec4 beacon_paint(float shift) {
    float ln_shift = camera.redshift * log(shift), gain = min(exp(0.5 * ln_shift), MOST_GAIN);
    // Deeper hues than a black body's pale ones, so that the change is plain beside a golden disc.
    vec3 hue = power(max(black_body(max(LN_BEACON_KELVIN + ln_shift, LN_REDDEST)).rgb, 1e-4), 3.0);
    return vec4(hue / max(hue.r, max(hue.g, hue.b)) * max(gain, OPAQUE_FROM), min(gain / OPAQUE_FROM, 1.0));
}

// From 0 to about 0.8: a quick rise at each whole number, and a slower fall.
float flash_at(float flashes) {
    float phase = fract(flashes);
    return smoothstep(0.0, 0.04, phase) * exp(-6.0 * phase) * (1.0 - phase);
}
