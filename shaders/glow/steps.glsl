// Steps along a geodesic, of lengths that suit the gas that it passes through.

#include "disc/hot_spots.glsl"
#include "glow/jet.glsl"
#include "lens/launch.glsl"

// A step's length in ln r and angle together, in the gas and in the empty space beyond it.
const float GAS_STEP = 0.2, EMPTY_STEP = 0.6;
// A ray ends this near to the horizon. The flow needs the last stretch, since its frequency diverges there.
const float HORIZON_GAP = HAS_FLOW ? 4e-3 : 0.1;

// The length of the next step in Mino time. It varies smoothly from ray to ray, or the picture would have seams.
float step_length(State y) {
    float u = y[0].w, r = 1.0 / u, w = abs(y[1].w), z = abs(y[0].z), climb = abs(y[1].z), turn = length(y[1].xyz);
    float in_gas = 1.0 - smoothstep(gas.reach, 1.8 * gas.reach, r);
    float pace = length(vec2(w * r, turn)) / mix(EMPTY_STEP, GAS_STEP, in_gas)
        + 1.6 * w * r * r / max(abs(r - horizon_radius()), HORIZON_GAP) * (1.0 - smoothstep(2.0, 4.0, r));
    float layers = 0.0;
    if (HAS_FLOW) layers = gas.flatness / (0.9 + 0.25 * gas.flatness * z);
    if (HAS_FLOW && HAS_SPOTS) layers = max(layers, 1.0 / (SPOT_SIZE + 0.3 * z));
    if (DISC_HAS_HEIGHT) layers = max(layers, 1.0 / (0.7 * gas.thickness + 0.35 * z + 2e-3));
    pace += in_gas * climb * layers;
    if (HAS_JET) {
        float width = jet_radius(r), outside = max(r * length(y[0].xy) - 1.6 * width, 0.0);
        pace += in_gas * length(vec2(0.5 * w * r * r, turn * r)) / (1.2 * JET_WALL * width + 0.6 * outside);
    }
    return 1.0 / pace;
}

// `to_observer` turns the geodesic's scaled momentum into that of light seen at frequency 1.
Sample sample_at(Launch l, State y, float to_observer, float momentum, float footprint) {
    Geodesic g = l.geodesic;
    float r = 1.0 / y[0].w, affine = y[2].z + kappa * (l.start[1].w / l.start[0].w - y[1].w * r);
    vec3 n = normalize(y[0].xyz);
    return Sample(r, n.z, length(n.xy), (angle_of(n.xy) + y[2].x) / TAU + scene.turns, y[2].y + g.E * affine,
        g.E * to_observer, momentum, y[1].w * r * r * to_observer, -y[1].z * to_observer,
        log2(max(footprint / r, 0.02 * GAS_STEP) * CLOUD_TEXTURE_SIZE));
}
