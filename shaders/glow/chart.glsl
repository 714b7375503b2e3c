// The glow chart: a coarse chart round the shadow, over which transparent gas is marched for all views.
//
// It has the angles of shaders/atlas/chart.glsl, spaced to suit smooth light. Rows run from the shadow's centre,
// across its edge at `gas.inner_share` of the way, to `gas.top_altitude`, beyond which there is no gas. They
// crowd at the edge, where the photon ring is. Columns go once round, and the last repeats the first.

#include "atlas/chart.glsl"
#include "common/gas_block.glsl"

// Each ray's light is cut into a near and a far slice, whose layers follow each other. A visible slice holds
// premultiplied colour and opacity; a radio slice holds the flow's glow, the jet's, and in w their opacity. The
// first layer holds the two slices' nearnesses. The last two hold where and when the light set out, on
// average: the point, with the camera at azimuth 0, and the delay.
const int NEARNESS_LAYER = 0, VISIBLE_LAYERS = 1, RADIO_LAYERS = 3, SOURCE_LAYERS = 5;

// Within this share of the way from the edge to a pole, rows stop crowding. Less resolves thinner rings.
const float FINEST_SHARE = 3e-4;
// More gives fewer rows to the ring, and more to the rest.
const float OPEN_WEIGHT = 24.0;

// How far through its side's rows, from 0 to 1, lies the share x of the way from the edge.
float glow_row_fraction(float x) {
    return (log(1.0 + x / FINEST_SHARE) + OPEN_WEIGHT * sqrt(x)) / (log(1.0 + 1.0 / FINEST_SHARE) + OPEN_WEIGHT);
}

// From 0 at χ = -π to 1 at π. Columns crowd toward the plane, where an edge-on disc is a thin band.
float glow_column(float angle, vec2 around) { return 0.5 + (angle + gas.column_crowding * around.x * around.y) / TAU; }

// From 0 at the shadow's centre to 1 at the top.
float glow_row(float altitude, float edge) {
    bool is_inside = altitude < edge;
    float fraction = glow_row_fraction(min(abs(altitude - edge) / (is_inside ? edge : gas.top_altitude - edge), 1.0));
    return gas.inner_share + fraction * (is_inside ? -gas.inner_share : 1.0 - gas.inner_share);
}

// The inverse of `glow_row_fraction`, by Newton's method in √x.
float share_at_fraction(float fraction) {
    float root = 0.0, whole = log(1.0 + 1.0 / FINEST_SHARE) + OPEN_WEIGHT;
    for (int i = 0; i < 8; i++) {
        float slope = 2.0 * root / (FINEST_SHARE + root * root) + OPEN_WEIGHT;
        root = clamp(root - (glow_row_fraction(root * root) - fraction) * whole / slope, 0.3 * root, 1.0);
    }
    return root * root;
}

// The ray at a texel of the chart.
Ray ray_at(vec2 texel) {
    vec2 share = texel / (gas.chart_size - 1.0);
    float angle = TAU * (share.x - 0.5);
    for (int i = 0; i < 5; i++) {
        vec2 around = unit_at(angle);
        angle -= TAU * (glow_column(angle, around) - share.x) / (1.0 + gas.column_crowding * rotated(around, around).x);
    }
    Ray ray;
    ray.around = unit_at(angle);
    ray.column = column_of(ray.around);
    ray.edge = edge_at(ray.column).x;
    ray.softness = 0.0;
    float from_edge = share.y - gas.inner_share, span = from_edge < 0.0 ? -ray.edge : gas.top_altitude - ray.edge;
    float x = share_at_fraction(from_edge / (from_edge < 0.0 ? -gas.inner_share : 1.0 - gas.inner_share));
    // A ray on the edge itself would circle for ever.
    ray.altitude = ray.edge + max(x, 0.1 * FINEST_SHARE) * span;
    vec3 look = look_at_altitude(ray.around, ray.altitude);
    ray.photon = vec4(-look, 1);
    ray.frequency = gaze_of(look).w;
    return ray;
}
