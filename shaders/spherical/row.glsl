// The lens of a wormhole or a neutron star: one row of rays on each side of the edge (src/render/spherical_row.rs).
//
// A ray's *share* is how far it lies from the edge, toward the pole on its own side. Its *place* counts the row's
// intervals, which are even in ln(e^(k share) − 1): even in the logarithm by the edge, and in the share beyond.

#include "atlas/chart.glsl"

// These repeat src/render/spherical_row.rs, which explains what each trades.
const int INTERVALS = 80;
const float EVEN_WEIGHT = 8.0, FIRST_SPACING = -11.0, LAST_SPACING = 7.99966448;
const float PLACES_PER_SPACING = INTERVALS / (LAST_SPACING - FIRST_SPACING);

// For each interval, the coefficients of a cubic. The lines hold the angle swept outside the edge, the same inside,
// and a surface's lag.
uniform sampler2D row_cubics;
const int OUTSIDE = 0, INSIDE = 1, LAG = 2;

float place_of(float share) {
    float spacing = log(max(exp(EVEN_WEIGHT * share) - 1.0, 1e-9));
    return clamp((spacing - FIRST_SPACING) * PLACES_PER_SPACING, 0.0, INTERVALS);
}

float share_of_place(float place) { return log(1.0 + exp(FIRST_SPACING + place / PLACES_PER_SPACING)) / EVEN_WEIGHT; }

float places_per_share(float place) {
    return PLACES_PER_SPACING * EVEN_WEIGHT * (1.0 + exp(-FIRST_SPACING - place / PLACES_PER_SPACING));
}

// The altitude of a side's pole, less that of the edge.
float span_of(int side) { return side == INSIDE ? -scene.edge : 1.0 - scene.edge; }

// A line's value, and its change for each interval.
vec2 row_at(int line, float place) {
    int interval = min(int(place), INTERVALS - 1);
    vec4 c = texelFetch(row_cubics, ivec2(interval, line), 0);
    float t = place - interval;
    return vec2(c.x + t * (c.y + t * (c.z + t * c.w)), c.y + t * (2.0 * c.z + 3.0 * t * c.w));
}

// The directions of r, θ and φ at the camera, in the hole's frame.
mat3 camera_axes() {
    float sine = scene.sin_inclination, cosine = scene.cos_inclination;
    return mat3(sine, 0, cosine, cosine, 0, -sine, 0, 1, 0);
}

// The unit vector across the radius, in the hole's frame, for a ray at (cos χ, sin χ). It is linear in that.
vec3 across_radius(vec2 around) { return camera_axes() * vec3(0, -around.y, around.x); }
