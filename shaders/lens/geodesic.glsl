// Kerr null geodesics in backward Mino time: the equations of src/spacetime/stepper.rs, in f32.
// Pure functions, with no bindings. Within about 1e-5 rad of the shadow's edge f32 has no digits left.
#ifndef GEODESIC_GLSL
#define GEODESIC_GLSL

#include "common/maths.glsl"

// Constants of motion, scaled so that the ray turns about a radian in unit time. `Constants` and `Stepper` in
// src/spacetime/stepper.rs explain them.
struct Geodesic {
    float a;
    float E;
    float C;
    float K;
    float c2;
    float c4;
    // 1/E², or 0 where E is too small to divide by.
    float kappa;
    float least_u;
    float u_weight;
    // Whether to integrate delay and distance, which only the disc needs.
    bool timed;
};

// Columns: (n, u), their rates, and the integrals (frame dragging, excess delay, affine distance, unused).
#define State mat3x4

// u'': half the slope of the radial potential.
float u_acceleration(Geodesic g, float u) { return u * (g.c2 + u * (3.0 * g.K + 2.0 * g.c4 * u)); }

State rates(Geodesic g, State y) {
    vec3 n = y[0].xyz;
    float u = y[0].w, w = y[1].w, a2 = g.a * g.a, p = g.E + g.C * u * u, polar_force = a2 * g.E * g.E * n.z;
    vec3 n_acceleration = vec3(0, 0, polar_force) - (square(y[1].xyz) + polar_force * n.z) * n;
    float B = (w > 0.0 ? p + w : g.K * u * u) / (w > 0.0 ? 1.0 + u * (a2 * u - 2.0) : p - w);
    vec4 integrands = vec4(g.a * (g.E - B), 0, 0, 0);
    if (g.timed) {
        float r = 1.0 / max(u, 1e-9 - g.least_u * w * g.u_weight);
        integrands.y = 2.0 * (g.E * r + g.C * u + (2.0 - a2 * u) * B);
        integrands.z = a2 * n.z * n.z + (g.kappa > 0.0 ? g.kappa * u * (g.K + g.c4 * u) : r * r);
    }
    return State(y[1], vec4(n_acceleration, u_acceleration(g, u)), integrands);
}

// Moves a state back onto the radial potential, so that rays near the edge meet the right fate.
State on_radial_potential(Geodesic g, State y) {
    float u = y[0].w, w = y[1].w, acceleration = u_acceleration(g, u);
    float residual = w * w - g.E * g.E - u * u * (g.c2 + u * (2.0 * g.K + g.c4 * u));
    float correction = residual / (2.0 * (w * w + acceleration * acceleration) + 1e-12);
    y[0].w += correction * acceleration;
    y[1].w -= correction * w;
    return y;
}

// One Cash-Karp step, and the square of its error.
State cash_karp(Geodesic g, State y, float h, out float error) {
    State k1 = h * rates(g, y);
    State k2 = h * rates(g, y + 0.2 * k1);
    State k3 = h * rates(g, y + 0.075 * k1 + 0.225 * k2);
    State k4 = h * rates(g, y + 0.3 * k1 - 0.9 * k2 + 1.2 * k3);
    State k5 = h * rates(g, y - 11.0 / 54.0 * k1 + 2.5 * k2 - 70.0 / 27.0 * k3 + 35.0 / 27.0 * k4);
    State k6 = h * rates(g, y + 1631.0 / 55296.0 * k1 + 175.0 / 512.0 * k2 + 575.0 / 13824.0 * k3
        + 44275.0 / 110592.0 * k4 + 253.0 / 4096.0 * k5);
    State difference = (37.0 / 378.0 - 2825.0 / 27648.0) * k1 + (250.0 / 621.0 - 18575.0 / 48384.0) * k3
        + (125.0 / 594.0 - 13525.0 / 55296.0) * k4 - 277.0 / 14336.0 * k5 + (512.0 / 1771.0 - 0.25) * k6;
    error = square(difference[0].xyz) + square(difference[1].xyz)
        + square(vec2(difference[0].w, difference[1].w) * g.u_weight) + square(difference[2].xyz * vec3(1, 1e-3, 1e-3));
    y += 37.0 / 378.0 * k1 + 250.0 / 621.0 * k3 + 125.0 / 594.0 * k4 + 512.0 / 1771.0 * k6;
    return on_radial_potential(g, y);
}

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
        float error, taken = min(h, min(to_end, to_plane));
        State next = cash_karp(g, y, taken, error);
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

#endif
