// How the lens stretches a small patch of the sky, from differences in the atlas.

#include "lens/lens.glsl"

// A place in the chart outside the edge is (χ, row).
vec3 sky_at_place(vec2 place) { return escape_direction(atlas_at(column_of(unit_at(place.x)), place.y, 0)); }
vec3 look_at_place(vec2 place) { return look_at(unit_at(place.x), place.y); }

// A point source on a caustic is magnified about this much, not without bound. More makes images flash
// brighter as they cross a critical curve.
const float MOST_MAGNIFICATION = 200.0;

// How look and sky change along the two sides of a small patch of the chart.
struct Differential {
    mat2x3 look;
    mat2x3 sky;
    // How the sky's change along the first side varies along the second.
    vec3 warp;
};

// A quadrilateral's two sides, each the mean of an opposite pair.
mat2x3 mean_sides(vec3 v[4]) { return 0.5 * mat2x3(v[1] - v[0] + (v[3] - v[2]), v[2] - v[0] + (v[3] - v[1])); }

// From the patch's corners, with the first side running fastest. A side of one texel or more makes the
// result continuous from texel to texel, so that no cell shows in the brightness.
Differential differential(vec2 corners[4]) {
    vec3 look[4], sky[4];
    for (int i = 0; i < 4; i++) {
        look[i] = look_at_place(corners[i]);
        sky[i] = sky_at_place(corners[i]);
    }
    return Differential(mean_sides(look), mean_sides(sky), sky[3] - sky[2] - (sky[1] - sky[0]));
}

// Solid angle seen over solid angle on the sky, with aberration. `shrink` is the sky's area over the look's.
float magnification_of(float shrink, float frequency) {
    return 1.0 / (length(vec2(shrink, 1.0 / MOST_MAGNIFICATION)) * square(frequency));
}

float magnification(Differential d, float frequency) {
    float shrink = length(cross(d.sky[0], d.sky[1])) / max(length(cross(d.look[0], d.look[1])), 1e-18);
    return magnification_of(shrink, frequency);
}
