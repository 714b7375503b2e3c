// Turbulence that shears for ever and never winds up: bands of it turn rigidly, each at its own orbital rate.

#include "common/scene.glsl"

// Every band makes a whole number of turns in this time. So time can wrap, and loses no digits in a long run.
const float GAS_PERIOD = 262144.0;
// More bands shear more smoothly, but cross-fade over less radius, which breaks up the arms.
const float BANDS_PER_E_FOLD = 6.0;

// How far something that makes this whole number of `turns` in GAS_PERIOD had got, `delay` ago.
float progress(float turns, float delay) {
    return float(uint(int(turns)) * scene.time) * exp2(-32.0) - turns * delay / GAS_PERIOD;
}

// The turns that a band had made, `delay` ago, at `pace` times the circular orbit's rate.
float band_advance(float band, float delay, float pace) {
    return progress(round(pace * GAS_PERIOD / TAU / (scene.spin + exp(1.5 * band / BANDS_PER_E_FOLD))), delay);
}

// Each band reads another part of its texture, in steps of the golden ratio.
vec2 band_offset(float band) { return band * vec2(0.618, 0.382); }

// The squares of two neighbours' weights sum to 1, so the contrast is the same between bands as on them.
float band_weight(float place, float band) { return cos(0.5 * PI * (place - band)); }
