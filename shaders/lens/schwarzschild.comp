// Fills the atlas of a still hole from the tables of src/tables/lens.rs, in constant time a texel.
// Rays run backward from the eye; ψ is the angle that they sweep, u is 1/r, and w is du/dψ.
#version 460

#include "atlas/chart.glsl"
#include "common/precise.glsl"
#include "lens/cubic.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba32f) uniform writeonly image2DArray atlas;

const int LINES = 256, STEPS = 256;
const uint LOST = 0, TURNS = 1, PLUNGES = 2;
// As in src/spacetime/kerr/tracer/ray_record.rs: the most that extrapolating past a ray's end changes u.
const float SKY_CONTINUATION = 0.25, DARK_CONTINUATION = 1.0;

// With no spin, all texels of a row of the chart have the same ray, in different planes.
struct Start {
    // A lost ray is dark, and too deep to meet the disc.
    uint kind;
    float line;
    // The camera's place in the deflection table, and the place where a dark ray ends.
    float step;
    float last_step;
    float u;
    float w;
    // 1/b.
    float e;
    float angular_momentum;
};

readonly buffer Starts { Start starts[]; };

layout(push_constant) uniform Pass {
    int layers;
    // The delay is exact down to this u, which lies beyond the disc. Further out it is kept finite.
    float least_u;
} pass;

vec4 read(Start ray, int table, float step) {
    int origin = (ray.kind == PLUNGES ? LINES * 2 * STEPS : 0) + table * STEPS;
    return bicubic(origin, 2 * STEPS, ivec2(STEPS, LINES), vec2(step, ray.line));
}

// (ψ, G, S) from the sky to a step of the ray's line.
vec3 deflection(Start ray, float step) { return read(ray, 0, step).xyz; }

// (u, |w|, G, S) at a share of the line's whole angle.
vec4 inverse_radius(Start ray, float share) { return read(ray, 1, share * (STEPS - 1)); }

// ln(from/u) on the way out, and its tangent beyond the disc.
float capped_log_ratio(float from, float u) {
    float least = min(pass.least_u, from);
    return log(from / max(u, least)) + max(1.0 - u / least, 0.0);
}

// Within this angle of the camera, differences of the tables would be mostly rounding. Further out, the
// series that replaces them would be too short.
const float NEAR_ANGLE = 4e-3;

// (u, excess delay, u times the affine distance) of a crossing within NEAR_ANGLE, by a series in ψ.
vec3 near_crossing(Start ray, float psi) {
    float u = ray.u + psi * (ray.w + 0.5 * psi * ray.u * (3.0 * ray.u - 1.0));
    float infall = ray.w > 0.0 ? (ray.e + ray.w) / (1.0 - 2.0 * u) : u * u / (ray.e - ray.w);
    return vec3(u, psi * (2.0 * ray.e / u + 4.0 * infall), psi / (ray.u * ray.angular_momentum));
}

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    Start ray = starts[texel.y];
    if (ray.kind == LOST) {
        for (int layer = 0; layer < pass.layers; layer++) imageStore(atlas, ivec3(texel, layer), vec4(ray.u, 0, 0, 0));
        return;
    }
    bool starts_inward = ray.w > 0.0, dark = starts_inward && ray.kind == PLUNGES;
    vec3 camera = deflection(ray, ray.step), end = deflection(ray, STEPS - 1);
    // The angle that the ray sweeps from the camera to its end.
    float total_angle = dark ? deflection(ray, ray.last_step).x - camera.x
        : starts_inward ? 2.0 * end.x - camera.x : camera.x;

    vec2 around = around_of(texel.x);
    vec3 start = vec3(scene.sin_inclination, 0, scene.cos_inclination);
    vec3 heading = vec3(-start.z * around.y, around.x, start.x * around.y);
    imageStore(atlas, ivec3(texel, 0), vec4(mat2x3(start, heading) * precise_unit(total_angle), 0));
    if (pass.layers == 1) return;

    float first_psi = max(precise_angle(vec2(-heading.z, start.z)), 0.0), apsis = inverse_radius(ray, 1.0).x;
    for (int order = 0; order < pass.layers - 1; order++) {
        float psi = first_psi + PI * order, psi_reached = min(psi, total_angle);
        bool outward = !starts_inward || !dark && camera.x + psi_reached > end.x;
        vec4 here = inverse_radius(ray, (outward ? total_angle - psi_reached : camera.x + psi_reached) / end.x);
        float u = here.x, w = outward ? -here.y : here.y;

        // The way in and the way out meet at the deepest point so far.
        vec3 deepest = !starts_inward ? vec3(ray.u, camera.yz) : outward ? vec3(apsis, end.yz) : here.xzw;
        vec2 integrals = 2.0 * deepest.yz - camera.yz - here.zw;
        float excess_delay = integrals.x + 2.0 * (log(deepest.x / ray.u) + capped_log_ratio(deepest.x, u));
        if (starts_inward) excess_delay -= 4.0 * log((1.0 - 2.0 * deepest.x) / (1.0 - 2.0 * ray.u));

        // A crossing that would come after the ray's end lies along its tangent at the end.
        float limit = dark ? DARK_CONTINUATION : SKY_CONTINUATION;
        float beyond = psi - psi_reached;
        float extrapolated_u = u + w * beyond * inversesqrt(1.0 + (w * w + 1e-6) * square(beyond / limit));
        float scaled_distance =
            (extrapolated_u * (integrals.y + ray.w / ray.u) - w) / (square(ray.e) * ray.angular_momentum);
        vec3 crossing = vec3(extrapolated_u, excess_delay, scaled_distance);

        if (psi * max(1.0, abs(ray.w) / ray.u) < NEAR_ANGLE) crossing = near_crossing(ray, psi);
        // A dark ray's crossings are stored without its `winding`, which readers add back.
        if (dark) crossing.y += 4.0 * log(1.0 - 2.0 * min(crossing.x, scene.last_u));
        imageStore(atlas, ivec3(texel, 1 + order), vec4(crossing.x, 0, crossing.y * crossing.x, crossing.z));
    }
}
