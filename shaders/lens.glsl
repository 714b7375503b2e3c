// The two questions that shading may ask of a lens: where on the sky a ray started, and where it crossed
// the disc's plane. Every lens but `direct` and `none` answers from the atlas, which it fills once a frame.
#ifndef LENS_GLSL
#define LENS_GLSL

#include "chart.glsl"
#include "lens_direct.glsl"

// Over the chart: layer 0 is an Escape, and each later one a Crossing (src/spacetime/ray.rs).
layout(SAMPLED(1)) uniform sampler2DArray atlas;

vec4 atlas_at(float column, float row, int layer) {
    if (!FINE_WEIGHTS) return textureLod(atlas, vec3(column, (row + 0.5) / ROWS, layer), 0.0);
    vec2 place = vec2(column * COLUMNS - 0.5, row);
    ivec3 first = ivec3(clamp(ivec2(place), ivec2(0), ivec2(COLUMNS, ROWS) - 2), layer);
    vec2 t = place - first.xy;
    return mix(mix(texelFetch(atlas, first, 0), texelFetch(atlas, first + ivec3(1, 0, 0), 0), t.x),
        mix(texelFetch(atlas, first + ivec3(0, 1, 0), 0), texelFetch(atlas, first + ivec3(1, 1, 0), 0), t.x), t.y);
}

vec3 escape_direction(vec4 escape) { return normalize(vec3(turned(escape.xy, unit_at(escape.w)), escape.z)); }

// The unit vector toward the source, in the hole's frame.
vec3 lens_sky(Ray ray) {
    if (LENS == LENS_NONE) {
        vec3 look = -ray.photon.xyz;
        return vec3(turned(look.yx, vec2(scene.cos_inclination, -scene.sin_inclination)), look.z).xzy;
    }
    return escape_direction(LENS == LENS_DIRECT ? direct_escape(ray) : atlas_at(ray.column, outer_row_of(ray), 0));
}

// (u, twist, lag, span) of the crossing that has `order` others before it.
vec4 lens_crossing(Ray ray, int order) {
    return LENS == LENS_DIRECT ? direct_crossing(ray, order) : atlas_at(ray.column, row_of(ray), 1 + order);
}

// A crossing as the observer sees it. Azimuth and delay are the ingoing ones.
struct Crossing {
    float u;
    float azimuth;
    float delay;
    // One over the affine distance.
    float nearness;
};

float nearness_of(Ray ray, vec4 raw) { return max(raw.x, 0.0) / max(raw.w * ray.frequency, 1e-7); }

Crossing crossing_of(Ray ray, vec4 raw, int order) {
    vec2 node = -vec2(dot(scene.polar, ray.photon), dot(scene.azimuthal, ray.photon) * scene.cos_inclination);
    vec2 wound = winding(ray, raw.x);
    float delay = (raw.z + dot(scene.energy, ray.photon) * raw.w) / max(raw.x, 0.5 * scene.outer_u) + wound.y;
    return Crossing(raw.x, angle_of(node) + PI * order + raw.y + wound.x, delay, nearness_of(ray, raw));
}

// Frequency seen over frequency in gas on the circular orbit at 1/u.
float disc_shift(Ray ray, float u) {
    float kepler = u * sqrt(u), drag = scene.spin * kepler;
    float L = dot(scene.azimuthal, ray.photon) * scene.sin_inclination;
    float in_gas = (dot(scene.energy, ray.photon) * (1.0 + drag) - kepler * L) * inversesqrt(1.0 - 3.0 * u + 2.0 * drag);
    return ray.frequency / max(in_gas, 0.02);
}

// A place in the chart outside the edge is (χ, row).
vec3 sky_at_place(vec2 place) { return escape_direction(atlas_at(column_of(unit_at(place.x)), place.y, 0)); }
vec3 look_at_place(vec2 place) { return look_at(unit_at(place.x), place.y); }

// A point source on a caustic is magnified about this much, not without bound.
const float MOST_MAGNIFICATION = 200.0;

// How look and sky change along the two sides of a small patch of the chart.
struct Differential {
    mat2x3 look;
    mat2x3 sky;
    // How the sky's change along the first side varies along the second.
    vec3 warp;
};

// From the patch's corners, with the first side running fastest. A side of one texel or more makes the
// result continuous from texel to texel, so that no cell shows in the brightness.
Differential differential(vec2 corners[4]) {
    vec3 look[4], sky[4];
    for (int i = 0; i < 4; i++) {
        look[i] = look_at_place(corners[i]);
        sky[i] = sky_at_place(corners[i]);
    }
    return Differential(0.5 * mat2x3(look[1] - look[0] + (look[3] - look[2]), look[2] - look[0] + (look[3] - look[1])),
        0.5 * mat2x3(sky[1] - sky[0] + (sky[3] - sky[2]), sky[2] - sky[0] + (sky[3] - sky[1])), sky[3] - sky[2] - (sky[1] - sky[0]));
}

// Solid angle seen over solid angle on the sky, with aberration.
float magnification(Differential d, float frequency) {
    float shrink = length(cross(d.sky[0], d.sky[1])) / max(length(cross(d.look[0], d.look[1])), 1e-18);
    return 1.0 / (length(vec2(shrink, 1.0 / MOST_MAGNIFICATION)) * square(frequency));
}

#endif
