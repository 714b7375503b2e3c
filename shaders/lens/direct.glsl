// The lens that integrates a geodesic for every ray that is looked up.

#include "lens/launch.glsl"

// The time until a great circle through this state next meets the plane, coming from `side`.
float time_to_plane(State y, float side) {
    float angular_speed = length(y[1].xyz) + 1e-9;
    return angle_of(vec2(-side * y[1].z, max(side * y[0].z, 0.0) * angular_speed)) / angular_speed;
}

// The error allowed in a step, in radians. Less costs steps, and soon meets the rounding of f32.
const float STEP_TOLERANCE = 1e-5;
// A ray stops when its goal is nearer than this time. The caller covers the rest along the tangent.
const float ARRIVED = 2e-3;
// No step may be long enough to hold two crossings. Only a ray on the shadow's very edge needs MOST_STEPS.
const float FIRST_STEP = 0.4, LONGEST_STEP = 1.2;
const int MOST_STEPS = 600;

// The step to try after one of length `taken` with this squared error. `h` was planned; an event may have
// cut it short, which is no reason to shorten the next.
float next_step(float h, float taken, float error) {
    const float SAFETY = 0.86, LEAST_GROWTH = 0.2, MOST_GROWTH = 3.0;
    float growth = SAFETY * power(square(STEP_TOLERANCE) / (error + 1e-30), 0.1);
    float wanted = growth > 1.0 ? max(h, taken * min(growth, MOST_GROWTH)) : taken * growth;
    // A step that overflowed shrinks as much as any.
    return min(is_finite(error) && growth > LEAST_GROWTH ? wanted : LEAST_GROWTH * taken, LONGEST_STEP);
}

// Follows a ray to the sky, to `last_u`, or to its crossing of this `order` (negative: none). Each step
// aims at the next event, so none needs interpolating. `crossed` counts the crossings left behind.
State follow(Geodesic g, State y, float last_u, int order, out int crossed) {
    float h = FIRST_STEP, side = 1.0;
    crossed = 0;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        float u = y[0].w, w = y[1].w;
        float to_end = (w > 0.0 ? last_u - u : u) / (abs(w) + 1e-12);
        float to_plane = crossed == order ? time_to_plane(y, side) : 1e9;
        if (min(to_end, to_plane) < ARRIVED) break;
        float taken = min(h, min(to_end, to_plane));
        State miss, next = on_radial_potential(g, cash_karp(g, y, taken, miss));
        float error = square(miss[0].xyz) + square(miss[1].xyz) + square(vec2(miss[0].w, miss[1].w) * u_weight(g))
            + square(miss[2].xyz * vec3(1, 1e-3, 1e-3));
        if (is_below(error, square(STEP_TOLERANCE))) {
            y = next;
            if (side * y[0].z < 0.0 && crossed != order) {
                crossed++;
                side = -side;
            }
        }
        h = next_step(h, taken, error);
    }
    return y;
}

// What the atlas's layer 0 would hold for this ray.
vec4 direct_escape(Ray ray) {
    if (is_dark(ray)) return vec4(1, 0, 0, 0);
    Launch l = launch(ray, false, 0.0);
    int crossed;
    State y = follow(l.geodesic, l.start, 1e9, -1, crossed);
    y += clamp(-y[0].w / y[1].w, -0.1, 0.1) * rates(l.geodesic, y);
    return vec4(y[0].xyz, y[2].x);
}

// What the atlas's layer 1 + `order` would hold for this ray.
vec4 direct_crossing(Ray ray, int order) {
    Launch l = launch(ray, true, 0.7 * scene.outer_u);
    Geodesic g = l.geodesic;
    if (never_entered(l)) return vec4(l.start[0].w, 0, 0, 0);

    int crossed;
    State y = follow(g, l.start, is_dark(ray) ? scene.last_u : 1e9, order, crossed);
    // The rest of the way is along the tangent. That is a tiny step if the ray reached the crossing. If it
    // ended first, it is a bounded extrapolation, as in src/spacetime/kerr/tracer/ray_record.rs.
    float side = crossed % 2 == 0 ? 1.0 : -1.0, angular_speed = length(y[1].xyz) + 1e-9;
    bool overshot = side * y[0].z < 0.0;
    float mino_time = overshot ? -y[0].z / y[1].z : time_to_plane(y, side) + (order - crossed) * PI / angular_speed;
    mino_time *= inversesqrt(1.0 + (square(y[1].w) + 1e-6) * square(4.0 * mino_time));
    State rate = rates(g, y);
    vec2 initial_normal = cross(l.start[0].xyz, l.start[1].xyz).xy, normal = cross(y[0].xyz, y[1].xyz).xy;
    float u = y[0].w + y[1].w * mino_time, short_time = clamp(mino_time, -0.1, 0.1);
    float precession = angle_of(vec2(dot(initial_normal, normal), perp_dot(initial_normal, normal)));
    float azimuth_offset = y[2].x + rate[2].x * mino_time + precession;
    float distance_slope = y[2].z + rate[2].z * short_time + kappa * l.start[1].w / l.start[0].w;
    vec2 unwound = vec2(azimuth_offset, y[2].y + rate[2].y * short_time) - winding(ray, u);
    float scaled_distance = (u * distance_slope - kappa * (y[1].w + rate[1].w * short_time)) / l.scale;
    return vec4(u, unwound.x, unwound.y * u, scaled_distance);
}
