// What shading reads from a lens: where on the sky a ray started, and where it crossed the disc's plane.
// Every lens but `direct` and `none` is read from the atlas, which it fills once a frame.

#include "atlas/chart.glsl"
#include "lens/direct.glsl"

// Over the chart: layer 0 is an Escape, and each later one a Crossing (src/spacetime/path.rs).
uniform sampler2DArray atlas;

vec4 bilinear_at(float column, float row, int layer) {
    if (!FINE_WEIGHTS) return textureLod(atlas, vec3(column, (row + 0.5) / ROWS, layer), 0.0);
    vec2 place = vec2(column * COLUMNS - 0.5, row);
    ivec3 first = ivec3(clamp(ivec2(place), ivec2(0), ivec2(COLUMNS, ROWS) - 2), layer);
    vec2 t = place - first.xy;
    return mix(mix(texelFetch(atlas, first, 0), texelFetch(atlas, first + ivec3(1, 0, 0), 0), t.x),
        mix(texelFetch(atlas, first + ivec3(0, 1, 0), 0), texelFetch(atlas, first + ivec3(1, 1, 0), 0), t.x), t.y);
}

vec4 atlas_at(float column, float row, int layer) {
    vec4 value = bilinear_at(column, row, layer);
    if (!FOLLOWS_CURVES) return value;
    vec4 across = bilinear_at(column - 1.0 / COLUMNS, row, layer) + bilinear_at(column + 1.0 / COLUMNS, row, layer);
    vec4 down = bilinear_at(column, row - 1.0, layer) + bilinear_at(column, row + 1.0, layer);
    return value + bend_at_column(column) * (across - 2.0 * value) + bend_at_row(row) * (down - 2.0 * value);
}

vec3 escape_direction(vec4 escape) { return normalize(vec3(rotated(escape.xy, unit_at(escape.w)), escape.z)); }

// The unit vector toward the source, in the hole's frame.
vec3 lens_sky(Ray ray) {
    if (LENS == LENS_NONE) {
        vec3 look = -ray.photon.xyz;
        return vec3(rotated(look.yx, vec2(scene.cos_inclination, -scene.sin_inclination)), look.z).xzy;
    }
    return escape_direction(LENS == LENS_DIRECT ? direct_escape(ray) : atlas_at(ray.column, outer_row_of(ray), 0));
}

// The crossing that has `order` others before it, as it is stored: (u, azimuth offset, u times the excess
// delay, u times the affine distance).
vec4 lens_crossing(Ray ray, int order) {
    if (LENS == LENS_DIRECT) return direct_crossing(ray, order);
    float last_row = (is_dark(ray) ? scene.last_inner_rows : scene.last_outer_rows)[order];
    return atlas_at(ray.column, min(row_of(ray), last_row), 1 + order);
}

// The least and the greatest altitude, in the ray's column, at which a ray may have that crossing.
vec2 altitudes_with_crossing(Ray ray, int order) {
    if (LENS == LENS_DIRECT) return vec2(0, 1);
    vec2 shares = vec2(share_at(scene.last_inner_rows[order]), share_at(scene.last_outer_rows[order]));
    return mix(vec2(ray.edge), vec2(0, 1), shares);
}

// A crossing as the observer sees it. Azimuth and delay are the ingoing ones.
struct Crossing {
    float u;
    float azimuth;
    float delay;
    // One over the affine distance.
    float nearness;
};

float nearness_of(Ray ray, vec4 stored) { return max(stored.x, 0.0) / max(stored.w * ray.frequency, 1e-7); }

// Adds back what a stored crossing leaves out, as `Crossing::azimuth_and_delay` does on the host.
Crossing crossing_of(Ray ray, vec4 stored, int order) {
    vec2 node = -vec2(dot(scene.polar, ray.photon), dot(scene.azimuthal, ray.photon) * scene.cos_inclination);
    vec2 wound = winding(ray, stored.x);
    float delay = (stored.z + dot(scene.energy, ray.photon) * stored.w) / max(stored.x, 0.5 * scene.outer_u) + wound.y;
    return Crossing(stored.x, angle_of(node) + PI * order + stored.y + wound.x, delay, nearness_of(ray, stored));
}

// Frequency seen over frequency in gas on the circular orbit at 1/u.
float disc_shift(Ray ray, float u) {
    float kepler_rate = u * sqrt(u), spin_term = scene.spin * kepler_rate;
    float L = dot(scene.azimuthal, ray.photon) * scene.sin_inclination;
    float E = dot(scene.energy, ray.photon);
    float in_gas = (E * (1.0 + spin_term) - kepler_rate * L) * inversesqrt(1.0 - 3.0 * u + 2.0 * spin_term);
    return ray.frequency / max(in_gas, 0.02);
}
