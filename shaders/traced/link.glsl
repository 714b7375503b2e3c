// The ray that leaves the camera on a given heading, and is at a given radius when it has swept a given angle.
//
// It is followed backward in Mino time, as u = 1/r and a direction n from the hole (docs/internals/physics.md). Vectors
// are in the camera's (r, θ, φ) axes. The *heading* is the way that n first moves, and the *sweep* is that
// first speed times the Mino time. The *tilt* is ln tan(α/2), for a ray at angle α from the hole as a falling
// observer sees it. A ray of more tilt is farther out after the same sweep, so just one tilt fits.

#include "common/precise.glsl"
#include "lens/geodesic.glsl"
#include "traced/camera.glsl"
#include "traced/root.glsl"

// Runge-Kutta steps along a ray of up to half a turn, and along a longer one. The error falls as their fourth power.
const int SHORT_STEPS = 16, LONG_STEPS = 24;
// Where the horizon's radius is more than this share of the camera's, rays begin steeply and get twice the steps.
const float NEAR_HORIZON = 0.6;
const int MOST_SHOTS = 24;
const float TILT_TOLERANCE = 4e-6, MOST_TILT = 20.0;
// A ray with no sweep would have no length.
const float LEAST_SWEEP = 1e-5;

// A radius is given as the logarithm of its height over the horizon, which keeps its digits close to the hole.
float radius_at(float ln_height) { return camera.outer_horizon + exp(ln_height); }
float ln_height_of(float r) { return log(max(r - camera.outer_horizon, 1e-6)); }

// How far the ingoing azimuth and advanced time are ahead of Boyer-Lindquist's. The outgoing ones are as far behind.
vec2 leads_at(float ln_height) {
    float outer = camera.outer_horizon, inner = 2.0 - outer, r = radius_at(ln_height), ln_inner = log(r - inner);
    vec2 logs = vec2(camera.spin * (ln_height - ln_inner), 2.0 * (outer * ln_height - inner * ln_inner));
    return logs / (outer - inner) + vec2(0.0, r);
}

vec3 turned_about_pole(vec3 v, float angle) {
    vec2 by = precise_unit(angle);
    return v * by.x + cross(camera.pole, v) * by.y + camera.pole * (dot(camera.pole, v) * (1.0 - by.x));
}

// -1 while a ray's azimuth and time are the ingoing ones, and 1 while they are the outgoing ones.
float gauge = -1.0;

// Azimuth from frame dragging, and time.
vec4 integrands(Geodesic g, State y) {
    float u = y[0].w, b = g.K / max(g.E + g.C * u * u + gauge * y[1].w, 1e-7);
    float advance = (1.0 + square(g.a * u)) * b - g.C + g.E * square(g.a * dot(y[0].xyz, g.pole));
    return vec4(g.a * (g.E - b * u * u), -advance, 0, 0);
}

// A ray's start, at frequency 1 in the falling frame.
struct Shot {
    vec4 photon;
    Geodesic geodesic;
    State start;
    // The length of a step, in Mino time.
    float h;
};

Shot shot_at(vec2 heading, float sweep, float tilt, int steps) {
    float tangent = exp(tilt), scale = 1.0 / (1.0 + tangent * tangent), a = camera.spin;
    vec2 across = normalize(heading / camera.turn_rates) * (2.0 * tangent * scale), n_rate = across * camera.turn_rates;
    vec4 photon = vec4(2.0 * scale - 1.0, -across.x, -across.y, 1.0);
    float E = dot(camera.energy, photon), L = n_rate.y * camera.pole.y;
    float K = square(n_rate.x) + square(n_rate.y - a * camera.pole.y * E);
    // A trial ray that overshoots must coast, so that its miss keeps its sign. r = 1 lies between the horizons.
    Geodesic geodesic = geodesic_of(camera.pole, a, E, a * (a * E - L), K, max(1.0, 1.01 * camera.u));
    State start = State(vec4(1, 0, 0, camera.u), vec4(0, n_rate, dot(camera.u_rate, photon)), vec4(0));
    return Shot(photon, geodesic, start, sweep / (length(n_rate) * steps));
}

// Only u is used, so a compiler leaves out the rest of each step.
float final_u(Shot shot, int steps) {
    State y = shot.start, middle;
    for (int i = 0; i < steps; i++) y = runge_kutta(shot.geodesic, y, shot.h, middle);
    // Inside the horizon, light with no energy in the horizon's turning frame did not come in from outside.
    bool is_from_beyond = camera.u * camera.outer_horizon > 1.0
        && shot.geodesic.E * square(camera.outer_horizon) + shot.geodesic.C <= 0.0;
    return is_from_beyond ? max(y[0].w, 2.0 * camera.u) : y[0].w;
}

// A measure of u that falls about as fast as the tilt rises.
float steepness(float u, float sweep) {
    float slope = (u - camera.u) / (camera.u * min(sweep, 1.0));
    return sign(slope) * log(abs(slope) + sqrt(slope * slope + 1.0));
}

// A first guess of the tilt: that of a straight line, or of the shadow's edge if that is more.
float guess_tilt(float sweep, float r) {
    vec2 turn = unit_at(min(sweep, PI)), line = vec2(1.0 / camera.u - r * turn.x, r * abs(turn.y) + 1e-9);
    float straight = line.x > 0.0 ? line.y / (length(line) + line.x) : (length(line) - line.x) / line.y;
    float edge = min(2.6 * camera.u, 0.4) * min(0.4 * sweep, 1.0) * (1.0 + 0.4 * sqrt(r) * exp(-0.3 * sweep));
    return log(max(straight, edge));
}

// Improves `tilt`, a guess with the slope that goes with it, until the ray ends at radius r.
void find_tilt(vec2 heading, float sweep, float r, int steps, inout vec2 tilt) {
    float wanted = steepness(1.0 / r, sweep);
    RootSearch search = search_from(tilt.x, tilt.y);
    for (int i = 0; i < MOST_SHOTS; i++) {
        float reached = steepness(final_u(shot_at(heading, sweep, search.x, steps), steps), sweep);
        advance(search, wanted - reached, 0.3 + 0.3 * i);
        if (abs(search.step) < TILT_TOLERANCE || abs(search.x) > MOST_TILT) break;
    }
    tilt = vec2(clamp(search.x, -MOST_TILT, MOST_TILT), clamp(search.slope, 0.1, 1e3));
}

// A ray from a source to the camera.
struct Link {
    vec4 photon;
    float energy;
    // The source's direction from the hole, and the turn about the pole that frame dragging has put into it.
    // Azimuth is Boyer-Lindquist's, counted from the camera's ingoing azimuth.
    vec3 direction;
    float drag;
    // The Boyer-Lindquist time at which the light left, counted from the camera's advanced time.
    float time;
    float distance;
    // The light's momentum at the source: dr/dτ, and the part across the radius.
    float radial;
    vec3 angular;
    // By what share the ray misses its radius. It is more than rounding only if no ray was found.
    float miss;
};

// The integral of r² over a step, from u and u' at its ends. It is exact for a ray that runs straight out.
float affine_step(State from, State to, float h) {
    float first = from[0].w, last = max(to[0].w, 1e-4);
    float middle = max(0.5 * (first + to[0].w) + 0.125 * h * (from[1].w - to[1].w), 1e-4);
    return h * (2.0 * (first + last) / middle - 1.0) / (3.0 * max(first, 1e-4) * last);
}

// `tilt` is as for `find_tilt`. Give it a slope of 0 where there is no guess.
Link link_to(vec2 heading, float sweep, float ln_height, bool is_long, inout vec2 tilt) {
    float r = radius_at(ln_height), affine = 0.0;
    sweep = max(sweep, LEAST_SWEEP);
    if (tilt.y == 0.0) tilt = vec2(guess_tilt(sweep, r), exp(0.7 * sweep));
    int steps = is_long ? LONG_STEPS : SHORT_STEPS;
    if (camera.u * camera.outer_horizon > NEAR_HORIZON) steps *= 2;
    find_tilt(heading, sweep, r, steps, tilt);
    Shot shot = shot_at(heading, sweep, tilt.x, steps);

    State y = shot.start;
    gauge = -1.0;
    for (int i = 0; i < steps; i++) {
        // Outgoing coordinates are smooth along light that moves outward, and ingoing ones along the rest.
        // What lies between the two kinds has a closed form, and that holds all that diverges at the horizon.
        if (gauge * y[1].w < 0.0) {
            y[2].xy += 2.0 * gauge * leads_at(ln_height_of(1.0 / max(y[0].w, 1e-4)));
            gauge = -gauge;
        }
        State middle, next = runge_kutta(shot.geodesic, y, shot.h, middle);
        affine += affine_step(y, next, shot.h) + shot.h * square(camera.spin * dot(y[0].xyz, camera.pole));
        y = next;
    }
    float miss = abs(y[0].w - 1.0 / r) / max(1.0 / r, camera.u);
    vec2 sums = y[2].xy + gauge * leads_at(ln_height);
    vec3 direction = turned_about_pole(normalize(y[0].xyz), sums.x), angular = turned_about_pole(-y[1].xyz, sums.x);
    return Link(shot.photon, shot.geodesic.E, direction, sums.x, sums.y, affine, y[1].w * r * r, angular, miss);
}
