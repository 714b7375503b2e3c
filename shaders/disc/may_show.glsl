// Tests of whether the disc or the glow may show in a tile, so that the stages that shade them can skip the rest.

#include "lens/lens.glsl"
#include "common/stereo.glsl"
#include "common/tile_pass.glsl"
#include "glow/false_colour.glsl"
#include "glow/read.glsl"

// Tiles that show no image of the disc but the first, and those that may show later ones.
buffer Simple TILE_LIST simple;
buffer Ringed TILE_LIST ringed;

// The test must never drop a tile that shows the disc. Each margin here keeps more tiles that do not.
// Rays are taken this many pixels outside a tile's corners.
const uint BORDER = 2;
// The outer rim is taken to be at this share of its true u.
const float OUTER_RIM_MARGIN = 0.7;
// Within this many times the disc's radius, an edge-on disc may show behind the camera too.
const float SURROUNDED_WITHIN = 1.2;

// Whether a tile may show the disc at all, and whether it may show an image after the first. This tests the rays at
// its corners, with the parallax of the farthest and the nearest that the disc can be.
bvec2 may_show_disc(uvec2 tile) {
    float nearest = limit_nearness(1.0 / max(scene.radius - 1.0 / scene.outer_u, 1e-3));
    // The largest u of the first two crossings; how far the rays reach to each side of the plane χ = 0, π;
    // and their least and largest altitude, and height above the edge.
    vec2 most_u = vec2(-1), sides = vec2(0), altitudes = vec2(1, 0), heights = vec2(1, -1), least_u = vec2(1e9);
    float edge = 0.0;
    bool all_dark = true;
    for (int i = 0; i < (STEREO ? 8 : 4); i++) {
        vec2 pixel = vec2(tile * TILE) + vec2(i & 1, i >> 1 & 1) * (TILE + 2 * BORDER) - BORDER;
        Ray ray = ray_of(from_centre(gaze_through(pixel), i < 4 ? 0.0 : nearest));
        vec2 u = vec2(lens_crossing(ray, 0).x, lens_crossing(ray, 1).x);
        most_u = max(most_u, u);
        least_u = min(least_u, u);
        sides = max(sides, vec2(ray.around.y, -ray.around.y));
        altitudes = vec2(min(altitudes.x, ray.altitude), max(altitudes.y, ray.altitude));
        heights = vec2(min(heights.x, ray.altitude - ray.edge), max(heights.y, ray.altitude - ray.edge));
        edge = max(edge, ray.edge);
        all_dark = all_dark && is_dark(ray);
    }
    // Between the corners may lie the sliver of an edge-on disc, or a whole distant hole.
    bool surrounded = scene.radius * scene.outer_u < SURROUNDED_WITHIN;
    bool spans_plane = min(sides.x, sides.y) > 0.0 && altitudes.x < 0.5 + float(surrounded);
    float tile_height = (TILE + 2 * BORDER) * 0.5 * abs(view.pitch.y);
    bool near_shadow = altitudes.x < edge + tile_height;
    bvec2 passes_outside = lessThan(most_u, vec2(OUTER_RIM_MARGIN * scene.outer_u));
    bool beyond_outer_rim = all(passes_outside) && !near_shadow;
    bool inside_inner_rim = all_dark && least_u.x > scene.last_u + PAST_END_MARGIN;

    bool near_edge = heights.x < tile_height && heights.y > -tile_height;
    bool second_misses = all_dark ? least_u.y > scene.last_u + PAST_END_MARGIN : passes_outside.y;
    return bvec2(spans_plane || !(beyond_outer_rim || inside_inner_rim), spans_plane || near_edge || !second_misses);
}

// Haze with less light and opacity than this, and radio gas with less opacity, changes no pixel.
const float FAINTEST_HAZE = 2e-4;
// A jet is nowhere much narrower than this. If a tile is wider, one could pass between its corners.
const float NARROWEST_JET = 1.5;

// The glow is smooth, so the rays at a tile's corners tell. The haze's thin band lies where the disc may show.
bool may_show_glow(uvec2 tile) {
    float tile_angle = (TILE + 2 * BORDER) * abs(view.pitch.y), least_altitude = 1.0, haze = 0.0;
    vec4 radio = vec4(0);
    for (int i = 0; i < 4; i++) {
        vec3 gaze = gaze_through(vec2(tile * TILE) + vec2(i & 1, i >> 1) * (TILE + 2 * BORDER) - BORDER);
        Ray guess = ray_of(from_centre(gaze, hole_nearness()));
        least_altitude = min(least_altitude, guess.altitude);
        vec4 nearnesses = glow_at(glow_place(guess), NEARNESS_LAYER);
        for (int slice = 0; slice < 2; slice++) {
            vec2 place = glow_place(ray_of(from_centre(gaze, limit_nearness(nearnesses[slice]))));
            vec4 visible = DISC_HAS_HEIGHT ? glow_at(place, VISIBLE_LAYERS + slice) : vec4(0);
            haze = max(haze, max(visible.r, visible.a));
            if (HAS_RADIO) radio = max(radio, glow_at(place, RADIO_LAYERS + slice));
        }
    }
    bool may_slip_through = HAS_RADIO && tile_angle > NARROWEST_JET * scene.hole_nearness
        && least_altitude < gas.top_altitude + tile_angle;
    vec2 levels = radio.xy * vec2(gas.flow_brightness, gas.jet_brightness);
    // Streamers and the sum of two slices make some pixels brighter than the chart.
    bool shows_radio = max(levels.x, levels.y) > 0.2 * FAINTEST_RADIO * gas.for_the_eye;
    return may_slip_through || shows_radio || max(haze, 0.2 * radio.a) > FAINTEST_HAZE;
}
