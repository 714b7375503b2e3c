// Hot spots: patches of gas that flare up, orbit, shear into arcs and fade.

#include "common/gas_block.glsl"

// Each orbit has a new flare after this time, which divides CLOCK_PERIOD.
const float FLARE_PERIOD = 128.0;
// A flare takes the first time to light up, and the second to fade by a factor of e.
const float FLARE_RISE = 10.0, FLARE_DECAY = 50.0;
// A new spot's standard deviations across its orbit and along it, as shares of the orbit's radius.
const float SPOT_SIZE = 0.06, SPOT_LENGTH = 0.13;
// Each spot's orbit is this many times as wide as the one before. So only the nearest matters anywhere.
const float SPOT_SPACING = 1.5;
// Each flare starts this many turns from the last. Over CLOCK_PERIOD they add up to whole turns.
const float FLARE_STRIDE = 25.0 / 64.0;

// The spots' strength in the plane, `delay` ago: up to about 1 in the middle of a flare. It is averaged over
// radii with a standard deviation of `blur`.
float hot_spots(float r, float turns, float delay, float blur) {
    float number = clamp(round(log(r / gas.first_spot_orbit) / log(SPOT_SPACING)), 0.0, gas.spot_count - 1.0);
    float orbit = gas.first_spot_orbit * power(SPOT_SPACING, number);
    float flares = (gas.clock - delay) / FLARE_PERIOD + 0.3 + 0.382 * number, age = fract(flares) * FLARE_PERIOD;
    float strength = smoothstep(0.0, FLARE_RISE, age) * exp(-age / FLARE_DECAY) * (1.0 - square(fract(flares)));

    // Every radius turns at its own rate, and that is what draws the spot out.
    float variance = square(SPOT_SIZE * orbit) + blur * blur, sharpness = square(SPOT_SIZE * orbit) / variance;
    float turned = age * orbital_rate(mix(orbit, r, sharpness)) / TAU;
    float behind = turns - turned - FLARE_STRIDE * floor(flares) - 0.3 * number;
    float along = TAU * (behind - round(behind)) / SPOT_LENGTH;
    // It ends at three standard deviations, which is where the next spot's ring begins.
    float shape = max(exp(-0.5 * (square(r - orbit) / variance + along * along)) - exp(-4.5), 0.0);
    return gas.spot_brightness * strength * sqrt(sharpness) * shape;
}
