// The hot flow of Gold et al. (2020), as in src/spacetime/kerr/flow.rs, with turbulence and hot spots laid over it.

#include "disc/clouds.glsl"
#include "disc/hot_spots.glsl"
#include "glow/sample.glsl"

// The standard deviation of ln(density) at full structure, and the share of the light that filaments give.
const float FLOW_CONTRAST = 0.6, FLOW_FILAMENTS = 0.8;
// How far the clouds' texture slides from the equator to a pole. More makes the clumps flatter.
const vec2 FLOW_SLANT = vec2(0.5, 1.2);
// A hot spot's density at full strength, over that of the flow at its densest. Spots farther out are fainter.
const float SPOT_DENSITY = 20.0;

// The light's frequency in gas whose u_μ is proportional to (-1, 0, 0, l).
float frequency_in_flow(Sample s, Metric m) {
    float from_axis = s.r * s.sine, l = gas.rotation * from_axis * sqrt(from_axis) / (1.0 + from_axis);
    float dragged = 1.0 - m.drag * l, turning = square(m.lapse) * l / m.circumference_squared;
    float product = dragged * (s.energy - m.drag * s.momentum) - turning * s.momentum;
    return max(product, 1e-6) / m.lapse * inversesqrt(max(dragged * dragged - turning * l, 1e-4));
}

float smooth_density(Sample s) { return exp(-0.5 * (square(s.r / gas.flow_scale) + square(gas.flatness * s.cosine))); }

float flow_density(Sample s) {
    float density = smooth_density(s);
    if (gas.flow_structure == 0.0) return density;
    // Azimuth means nothing on the axis, and winds without end at the horizon, so the clouds fade at both.
    float structure = gas.flow_structure * smoothstep(0.0, 0.35, s.sine) * smoothstep(0.0, 0.4, s.r - horizon_radius());
    if (density > 1e-4) {
        vec2 slant = FLOW_SLANT * s.cosine * gas.mirror;
        vec4 clouds = structure * banded_clouds(vec2(s.turns, log(s.r)), s.delay, gas.rotation, slant, s.level, 0);
        float spread = FLOW_CONTRAST * structure;
        density *= exp(FLOW_CONTRAST * clouds.x - 0.5 * spread * spread) * (1.0 + FLOW_FILAMENTS * clouds.y);
    }
    if (HAS_SPOTS && abs(s.cosine) < 4.0 * SPOT_SIZE) {
        float across = exp(-0.5 * square(s.cosine / SPOT_SIZE)) / (1.0 + square(s.r / gas.flow_scale));
        density += SPOT_DENSITY * gas.flow_structure * across * hot_spots(s.r, s.turns, s.delay, 0.0);
    }
    return density;
}

// The emission and the absorption for each unit of affine distance.
vec2 flow_at(Sample s, Metric m) {
    float frequency = frequency_in_flow(s, m), emission = flow_density(s) * power(frequency, -2.0 - gas.spectral_index);
    return vec2(emission, gas.absorption * emission * sqrt(frequency));
}
