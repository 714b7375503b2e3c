// A geodesic that starts at the camera, in the hole's frame, and what is integrated along it.

#include "atlas/chart.glsl"
#include "lens/geodesic.glsl"

// Whether delay and distance are integrated, which only gas needs, and the u down to which they are exact.
bool is_timed;
float least_timed_u;
// 1/E², or 0 where E is too small to divide by.
float kappa;

// What an error in u counts for, beside one in angle.
float u_weight(Geodesic g) { return 1.0 / max(abs(g.E), 0.3 / scene.radius); }

// Frame dragging, excess delay and affine distance, in ingoing coordinates.
vec4 integrands(Geodesic g, State y) {
    float u = y[0].w, w = y[1].w, a2 = g.a * g.a, p = g.E + g.C * u * u;
    float B = (w > 0.0 ? p + w : g.K * u * u) / (w > 0.0 ? 1.0 + u * (a2 * u - 2.0) : p - w);
    vec4 sums = vec4(g.a * (g.E - B), 0, 0, 0);
    if (is_timed) {
        float r = 1.0 / max(u, 1e-9 - least_timed_u * w * u_weight(g));
        sums.y = 2.0 * (g.E * r + g.C * u + (2.0 - a2 * u) * B);
        sums.z = a2 * square(y[0].z) + (kappa > 0.0 ? kappa * u * (g.K + g.c4 * u) : r * r);
    }
    return sums;
}

struct Launch {
    Geodesic geodesic;
    State start;
    float scale;
};

// The constants and first state of a ray, scaled so that it turns about a radian in unit time. It also sets the
// globals above, so a thread follows one ray at a time.
Launch launch(Ray ray, bool timed, float least_u) {
    float a = scene.spin, u = 1.0 / scene.radius, sine = scene.sin_inclination, cosine = scene.cos_inclination;
    float energy = dot(scene.energy, ray.photon);
    float carter = (square(scene.radius) + square(a * cosine)) * square(ray.photon.yz);
    float scale = sqrt(carter + 9.0 * energy * energy);
    vec4 photon = ray.photon / scale;
    float E = energy / scale, K = carter / (scale * scale), azimuthal = dot(scene.azimuthal, photon);
    is_timed = timed;
    least_timed_u = least_u;
    kappa = abs(energy) > 0.1 ? 1.0 / (E * E) : 0.0;
    vec3 n_rate = vec3(-cosine, 0, sine) * dot(scene.polar, photon) - vec3(0, azimuthal, 0);
    State start = State(vec4(sine, 0, cosine, u), vec4(n_rate, dot(scene.radial, photon) * u * u), vec4(0));
    return Launch(geodesic_of(vec3(0, 0, 1), a, E, a * (a * E - azimuthal * sine), K, 0.0), start, scale);
}

// Inside the horizon, light whose P is negative there did not come in through it.
bool never_entered(Launch l) {
    Geodesic g = l.geodesic;
    float horizon_u = 1.0 / (1.0 + sqrt(1.0 - g.a * g.a));
    return l.start[0].w >= horizon_u && g.E + g.C * square(horizon_u) <= 1e-6;
}
