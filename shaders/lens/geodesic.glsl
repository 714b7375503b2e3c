// The one integrator of light: Kerr null geodesics in backward Mino time, by the equations of
// src/spacetime/kerr/geodesic.rs. The direct lens, the glow and the rays to objects all step with it.
// Pure functions, with no bindings. Within about 1e-5 rad of the shadow's edge f32 has no digits left.

#include "common/maths.glsl"

// A ray's constants of motion.
struct Geodesic {
    // The spin axis, in the axes that the direction from the hole is given in.
    vec3 pole;
    float a;
    float E;
    // a²E - aL, and Carter's constant.
    float C;
    float K;
    // The radial potential is E² + c2 u² + 2K u³ + c4 u⁴.
    float c2;
    float c4;
    // If this is above 0, a ray that overshoots it or the sky coasts on, with no radial force.
    float deepest_u;
};

Geodesic geodesic_of(vec3 pole, float a, float E, float C, float K, float deepest_u) {
    return Geodesic(pole, a, E, C, K, 2.0 * E * C - K, C * C - a * a * K, deepest_u);
}

// Columns: the direction n from the hole with u = 1/r; their rates; and integrals along the ray.
#define State mat3x4

// The file that includes this one says what is integrated along its rays.
vec4 integrands(Geodesic g, State y);

// u'': half the slope of the radial potential.
float u_acceleration(Geodesic g, float u) {
    if (g.deepest_u > 0.0) u = u > g.deepest_u ? 0.0 : max(u, 0.0);
    return u * (g.c2 + u * (3.0 * g.K + 2.0 * g.c4 * u));
}

State rates(Geodesic g, State y) {
    vec3 n = y[0].xyz;
    float cosine = dot(n, g.pole), polar_force = square(g.a * g.E) * cosine;
    vec3 n_acceleration = polar_force * g.pole - (square(y[1].xyz) + polar_force * cosine) * n;
    return State(y[1], vec4(n_acceleration, u_acceleration(g, y[0].w)), integrands(g, y));
}

// One classical Runge-Kutta step, for rays whose steps are chosen beforehand. `middle` is the state halfway.
State runge_kutta(Geodesic g, State y, float h, out State middle) {
    State k1 = rates(g, y), k2 = rates(g, y + 0.5 * h * k1), k3 = rates(g, y + 0.5 * h * k2);
    State k4 = rates(g, y + h * k3);
    middle = y + h / 24.0 * (5.0 * k1 + 4.0 * (k2 + k3) - k4);
    return y + h / 6.0 * (k1 + 2.0 * (k2 + k3) + k4);
}

// One Cash-Karp step, with an estimate of its `error`.
State cash_karp(Geodesic g, State y, float h, out State error) {
    State k1 = h * rates(g, y);
    State k2 = h * rates(g, y + 0.2 * k1);
    State k3 = h * rates(g, y + 0.075 * k1 + 0.225 * k2);
    State k4 = h * rates(g, y + 0.3 * k1 - 0.9 * k2 + 1.2 * k3);
    State k5 = h * rates(g, y - 11.0 / 54.0 * k1 + 2.5 * k2 - 70.0 / 27.0 * k3 + 35.0 / 27.0 * k4);
    State k6 = h * rates(g, y + 1631.0 / 55296.0 * k1 + 175.0 / 512.0 * k2 + 575.0 / 13824.0 * k3
        + 44275.0 / 110592.0 * k4 + 253.0 / 4096.0 * k5);
    error = (37.0 / 378.0 - 2825.0 / 27648.0) * k1 + (250.0 / 621.0 - 18575.0 / 48384.0) * k3
        + (125.0 / 594.0 - 13525.0 / 55296.0) * k4 - 277.0 / 14336.0 * k5 + (512.0 / 1771.0 - 0.25) * k6;
    return y + (37.0 / 378.0 * k1 + 250.0 / 621.0 * k3 + 125.0 / 594.0 * k4 + 512.0 / 1771.0 * k6);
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
