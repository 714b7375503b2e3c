// Joins the points of each beacon's trail with a soft ribbon. A thread adds the part from one point to the next.
#version 460

#include "objects/piece_list.glsl"
#include "traced/beacon.glsl"
#include "traced/centres.glsl"

// As in src/render/objects/sources.rs.
const int TRAIL_POINTS = 32;
// The most straight parts from one point to the next, as in src/render/objects/pieces.rs.
const int MOST_PARTS = 6;
// A trail adds light and hides almost nothing: this is its opacity.
const float OPACITY = 0.05;
// The least half-width of a ribbon, in pixels, and the most, in radians.
const float LEAST_PIXELS = 1.6, WIDEST = 0.004;
// Behind the hole neighbouring points are seen far apart. The ribbon fades out between these gaps, in radians.
const float WHOLE_GAP = 0.08, BROKEN_GAP = 0.25;
// There a turn round the axis counts as a gap too, of this much for each radian.
const float GAP_PER_TURN = 0.35;

vec3 gaze_to(uint trail, int point) { return normalize(centres[2 * (trail + clamp(point, 0, TRAIL_POINTS - 1))].seen); }

// How far round the axis a trail swings from a point to its neighbours, if it is behind the hole.
float swing_at(uint trail, int point) {
    vec3 here = centres[2 * (trail + point)].position;
    float swing = 0.0;
    for (int way = -1; way <= 1; way += 2) {
        vec3 there = centres[2 * (trail + clamp(point + way, 0, TRAIL_POINTS - 1))].position;
        swing = max(swing, distance(planar_point(here).around, planar_point(there).around));
    }
    return swing * saturate(-3.0 * normalize(here).x);
}

// The ribbon at one point of a trail.
struct Knot {
    vec3 gaze;
    // The gaze's change from one point to the next.
    vec3 slope;
    vec4 paint;
    float range;
    float half_width;
};

// `trail` is the source that is its first point.
Knot knot_at(uint trail, int point) {
    Source source = sources[trail + point];
    Centre centre = centres[2 * (trail + point)];
    vec3 gaze = gaze_to(trail, point), before = gaze_to(trail, point - 1), after = gaze_to(trail, point + 1);
    float gap = max(distance(gaze, before), distance(gaze, after));
    float left = float(TRAIL_POINTS - 1 - point) / (TRAIL_POINTS - 1);
    gap = max(gap, GAP_PER_TURN * swing_at(trail, point));
    float range = length(centre.seen), true_width = min(source.size / range, WIDEST) * sqrt(left);
    float width = max(true_width, LEAST_PIXELS * camera.pixel), whole = 1.0 - smoothstep(WHOLE_GAP, BROKEN_GAP, gap);
    vec4 paint = beacon_paint(centre.shift);
    float strength = paint.a * centre.presence * left * (true_width / width) * whole;
    return Knot(gaze, 0.5 * (after - before), vec4(source.colour * paint.rgb / OPACITY, OPACITY * strength), range, width);
}

// The ribbon's two edges at `t`, from 0 to 1, along the cubic between two knots.
Corner[2] edges_at(Knot from, Knot to, float t) {
    float s = 1.0 - t, range = mix(from.range, to.range, t);
    vec3 chord = to.gaze - from.gaze, leaving = from.slope - chord, arriving = chord - to.slope;
    vec3 gaze = normalize(from.gaze + t * chord + s * t * (s * leaving + t * arriving));
    vec3 tangent = chord + s * (s - 2.0 * t) * leaving + t * (2.0 * s - t) * arriving;
    vec3 aside = normalize(cross(gaze, tangent) + 1e-12) * mix(from.half_width, to.half_width, t);
    uvec2 paint = pack_paint(mix(from.paint, to.paint, t));
    return Corner[](
        Corner((gaze - aside) * range, 0.0, vec2(0, -1), paint, 0, 0, 0, 0),
        Corner((gaze + aside) * range, 0.0, vec2(0, 1), paint, 0, 0, 0, 0)
    );
}

void main() {
    int point = int(gl_GlobalInvocationID.x) % TRAIL_POINTS;
    if (gl_GlobalInvocationID.x >= pass.count || point == 0) return;
    uint trail = pass.first + gl_GlobalInvocationID.x - point;
    Knot from = knot_at(trail, point - 1), to = knot_at(trail, point);
    if (!is_above(from.paint.a + to.paint.a, 0.0)) return;
    // Enough straight parts to keep within about a quarter of a pixel of the curve.
    float bend = length(cross(to.slope - from.slope, normalize(to.gaze - from.gaze + 1e-12)));
    int parts = clamp(int(ceil(sqrt(0.5 * bend / camera.pixel))), 1, MOST_PARTS);
    Corner before[2] = edges_at(from, to, 0.0);
    for (int part = 1; part <= parts; part++) {
        Corner now[2] = edges_at(from, to, float(part) / parts);
        add_piece(before[0], before[1], now[0]);
        add_piece(now[0], before[1], now[1]);
        before = now;
    }
}
