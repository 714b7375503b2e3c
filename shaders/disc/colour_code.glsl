// The colour-coded disc, after figure 3 of Verbraeck and Eisemann. Its hue tells the azimuth, its chequers the
// radius, and its underside is darker. It gives no physical light, and it does not turn.

#include "common/scene.glsl"

const float SECTORS = 24.0, RINGS = 6.0;
const float CODE_RADIANCE = 1.1, UNDERSIDE_SHADE = 0.3;

// From -1 to 1 in stripes of unit width, and 0 where the footprint is too wide to show them.
float stripes(float place, float footprint) {
    float from_edge = 0.5 - abs(mod(place, 2.0) - 1.0);
    return clamp(2.0 * from_edge / (footprint + 1e-6), -1.0, 1.0) * (1.0 - smoothstep(0.5, 1.0, footprint));
}

// `dx` and `dy` are the footprint in (turns, u).
vec3 coded_colour(float turns, float u, vec2 dx, vec2 dy, bool is_underside) {
    float rings_per_radius = RINGS / (1.0 / scene.outer_u - 1.0 / scene.inner_u);
    vec2 footprint = (abs(dx) + abs(dy)) * vec2(SECTORS, rings_per_radius / (u * u));
    float sector = turns * SECTORS, ring = (1.0 / u - 1.0 / scene.inner_u) * rings_per_radius;
    float nearest_border = round(sector), crossed = clamp((sector - nearest_border) / (footprint.x + 1e-6), -0.5, 0.5);
    vec3 hue = 0.5 + 0.5 * cos(TAU * (fract((nearest_border + crossed) / SECTORS) - vec3(0, 1, 2) / 3.0));
    float chequer = 0.65 + 0.35 * stripes(sector + 0.5, footprint.x) * stripes(ring + 0.5, footprint.y);
    return (hue * hue + 0.02) * (CODE_RADIANCE * chequer * (is_underside ? UNDERSIDE_SHADE : 1.0));
}
