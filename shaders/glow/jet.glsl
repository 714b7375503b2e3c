// A jet along each pole: a spine in a sheath that widens like a parabola. Its gas streams along the axis.

#include "disc/clouds.glsl"
#include "glow/sample.glsl"

// The sheath's radius is JET_WIDTH r^JET_FLARE. That power is M87's (Asada and Nakamura 2012).
const float JET_WIDTH = 0.62, JET_FLARE = 0.58;
// The standard deviations of the sheath's wall and of the spine along its middle, as shares of its radius.
const float JET_WALL = 0.18, SPINE_WIDTH = 0.2;
// The spine's density over the wall's. Both fall as this power of the sheath's radius.
const float JET_SPINE = 7.0, JET_FADING = 1.8;
// The gas lights up between these distances above the horizon.
const float JET_STARTS = 0.5, JET_LIT = 6.0;
// The most of its light that is shown to a camera inside it.
const float SHOWN_FROM_INSIDE = 0.02;
// The usual spectral index of synchrotron light from a jet.
const float JET_SPECTRAL_INDEX = 0.7;
// Knots follow each other at about this distance, which divides KNOT_PERIOD.
const float KNOT_SPACING = 512.0 / 52.0;
// So many strands wind once round the jet in this distance, which also divides KNOT_PERIOD.
const float STRANDS = 3.0, STRAND_PITCH = 512.0 / 12.0;

float jet_radius(float r) { return JET_WIDTH * power(r, JET_FLARE); }

// From 0 at the horizon to 1 where the gas has lit up.
float jet_ignition(float r) { return smoothstep(JET_STARTS, JET_LIT, r - horizon_radius()); }

// Roughly where the jet's light is, with no pattern.
float jet_outline(Sample s) {
    float width = jet_radius(s.r);
    return exp(-square(s.r * s.sine / width)) * jet_ignition(s.r) / (width * width);
}

// The light's frequency in gas that moves away from the plane, past an observer with no angular momentum.
float frequency_in_jet(Sample s, Metric m) {
    float upward = (s.r_rate * s.cosine * inversesqrt(m.delta) + s.cosine_rate) * inversesqrt(m.sigma);
    float at_rest = (s.energy - m.drag * s.momentum) / m.lapse;
    return max(at_rest - gas.jet_speed * sign(s.cosine) * upward, 1e-6) * inversesqrt(1.0 - square(gas.jet_speed));
}

// The gas's place along the jet, which it keeps as it moves.
float jet_label(float height, float delay) { return height - gas.jet_travel + gas.jet_speed * delay; }

// Knots at uneven distances: 1 on average. `pole` is 1 or -1, so that the two jets differ.
float knots_at(float label, float pole) {
    vec2 phases = TAU * fract(label * vec2(11, 19) / KNOT_PERIOD);
    float uneven = 0.9 * sin(phases.x + pole) + 0.6 * sin(phases.y);
    float wave = 0.5 + 0.5 * unit_at(TAU * label / KNOT_SPACING + uneven + pole).x;
    // The mean of the fourth power is 35/128.
    return square(square(wave)) * 128.0 / 35.0;
}

// Ragged strands that wind round the sheath: 1 on average.
float strands_at(Sample s, float label, float pole) {
    float twist = s.turns + label / STRAND_PITCH;
    vec4 clouds = read_clouds(vec2(0.25 * (label / STRAND_PITCH + pole), twist), s.level);
    float wave = 0.5 + 0.5 * unit_at(TAU * STRANDS * twist + 0.5 * clouds.x).x;
    // The mean of the square is 3/8.
    return wave * wave * 8.0 / 3.0 * (1.0 + 0.5 * clouds.y);
}

// How much of the jet's light from this distance is shown. To a camera inside the jet it would be a bright fog that
// hid the hole, so for such a camera it is dimmed, and most of all nearby.
float jet_shown(float range) {
    float inside = 1.0 - smoothstep(1.0, 2.0, scene.radius * scene.sin_inclination / jet_radius(scene.radius));
    return mix(1.0, SHOWN_FROM_INSIDE * (0.2 + 0.8 * smoothstep(0.1, 1.0, range * scene.hole_nearness)), inside);
}

// The emission for each unit of affine distance. The jet absorbs nothing.
float jet_at(Sample s, Metric m) {
    float width = jet_radius(s.r), across = s.r * s.sine / width;
    if (across > 1.0 + 3.0 * JET_WALL) return 0.0;
    float wall = max(exp(-0.5 * square((across - 1.0) / JET_WALL)) - exp(-4.5), 0.0);
    float spine = JET_SPINE * max(exp(-0.5 * square(across / SPINE_WIDTH)) - exp(-8.0), 0.0);
    if (gas.jet_knots > 0.0) {
        float label = jet_label(s.r * abs(s.cosine), s.delay), pole = sign(s.cosine) * gas.mirror;
        wall *= mix(1.0, strands_at(s, label, pole), 0.75 * gas.jet_knots);
        spine *= mix(1.0, knots_at(label, pole), 0.75 * gas.jet_knots);
    }
    float shining = jet_ignition(s.r) * (1.0 - smoothstep(0.4, 1.0, s.r / gas.jet_length));
    return (wall + spine) * shining * power(width, -JET_FADING) * power(frequency_in_jet(s, m), -2.0 - JET_SPECTRAL_INDEX);
}
