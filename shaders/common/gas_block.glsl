// What the passes that draw gas with volume share (src/render/gas_block.rs).

#include "common/scene.glsl"

struct Gas {
    // The disc's scale height is `thickness` times the distance from `root_radius`.
    float thickness;
    float root_radius;
    // The innermost stable orbit's 1/r, energy and angular momentum, which plunging gas keeps.
    float stable_u;
    float stable_energy;

    float stable_momentum;
    // -1 where the shaders' +z is really south, and otherwise 1.
    float mirror;
    // The camera's time, modulo CLOCK_PERIOD.
    float clock;
    float spot_brightness;

    // The settings under `flow`. Its brightness is the radiance of a glow of 1.
    float flow_scale;
    float flatness;
    float rotation;
    float spectral_index;

    float absorption;
    float flow_structure;
    float flow_brightness;
    // 1 to grade the gas's colours for the eye, or 0 to keep its light linear for measuring.
    float for_the_eye;

    // The settings under `jet`.
    float jet_speed;
    float jet_length;
    float jet_knots;
    float jet_brightness;

    // How far the jet's gas has come, modulo KNOT_PERIOD.
    float jet_travel;
    // No gas lies beyond this radius.
    float reach;
    // The glow chart's layout, which shaders/glow/chart.glsl explains.
    float top_altitude;
    float inner_share;

    vec2 chart_size;
    float column_crowding;
    // The inner rim of the orbiting gas.
    float inner_rim;

    // The radius of the first hot spot's orbit, and how many there are.
    float first_spot_orbit;
    float spot_count;
    // Fills the last 16 bytes, since a driver may check bounds that many at a time.
    vec2 unused;
};

uniform GasBlock { Gas stored_gas; };
Gas gas = stored_gas;

const float CLOCK_PERIOD = 8192.0, KNOT_PERIOD = 512.0;

layout(constant_id = 10) const bool DISC_HAS_HEIGHT = false;
layout(constant_id = 11) const bool HAS_FLOW = false;
layout(constant_id = 12) const bool HAS_JET = false;
layout(constant_id = 13) const bool HAS_SPOTS = false;
// Whether a disc with height is seen from below this cosine of the inclination.
layout(constant_id = 14) const bool NEARLY_EDGE_ON = false;
// The disc is painted in sectors and rings, in place of its gas.
layout(constant_id = 15) const bool COLOUR_CODED = false;
const float NEARLY_EDGE_ON_COSINE = 0.11;
const bool HAS_RADIO = HAS_FLOW || HAS_JET;
// Whether any gas is marched over the glow chart.
const bool HAS_GLOW = DISC_HAS_HEIGHT || HAS_RADIO;

float horizon_radius() { return 1.0 + sqrt(1.0 - square(scene.spin)); }

// dφ/dt on the circular orbit.
float orbital_rate(float r) { return 1.0 / (scene.spin + r * sqrt(r)); }

float scale_height(float r) { return gas.thickness * max(r - gas.root_radius, 0.0); }
