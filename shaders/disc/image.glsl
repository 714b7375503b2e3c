// The light of one image of the disc in one pixel, filtered over the pixel's footprint.
//
// A broad image is averaged over the range of u that the pixel covers. Next to the shadow's edge an image
// can be a *thin ring*, far thinner than a pixel. That is integrated in several steps under a bell-shaped
// filter a few pixels wide, since a box filter would show stairs.

#include "common/tile.glsl"
#include "disc/colour_code.glsl"
#include "disc/wisps.glsl"

// Images after the first count as thin rings within this many pixels of the shadow's edge, fading in over
// the outer two. A wider zone filters more pixels the slow way, and hides more of the gas's pattern.
const float RING_ZONE_PIXELS = 10.0;
// Steps across the bell. Each costs a read of the lens and of the gas; fewer make the filter coarser.
const int BELL_STEPS = 10;
// The bell's width in pixels, and what is added where a ring is fully thin. Wider is smoother and blurrier.
const float BELL_PIXELS = 2.0, EXTRA_BELL_PIXELS = 1.2;
// Below this cosine of the inclination the disc is edge-on, and pixels across its plane see different images.
const float EDGE_ON_COSINE = 2e-3;
// Deep in the shadow, u can jump between neighbouring pixels with no disc in between. So there a pixel's
// half range of u is at most this share of u.
const float MOST_DARK_SPREAD = 0.35;

// The most rounds of ever finer clouds on the first image. Later images are too far away to need any.
const int DETAIL_ROUNDS = 2;

// How a crossing changes from one pixel to the next.
struct PixelFootprint {
    // The change in (azimuth in turns, u) across one sample, and down it.
    vec2 dx;
    vec2 dy;
    // The ray's `relative_height` over the shadow's edge, and its change across one pixel.
    float height;
    float height_per_pixel;
};

// The first two of a neighbour's differences, scaled to one sample. Azimuth wraps, and a neighbour on the
// other side of an edge-on disc says nothing about this image.
vec2 change_on_disc(vec4 difference) {
    bool same_side = difference.w == 0.0;
    return vec2(difference.x - round(difference.x), difference.y) * (same_side ? pass.footprint : 0.0);
}

// This holds all of an image's quad operations, so all four threads of a quad must call it together.
PixelFootprint footprint_of(Ray ray, Crossing crossing) {
    bool below_edge_on_disc = scene.cos_inclination < EDGE_ON_COSINE && ray.around.y < 0.0;
    vec4 here = vec4(crossing.azimuth / TAU, crossing.u, relative_height(ray), below_edge_on_disc);
    vec4 dx = ACROSS(here), dy = DOWN(here);
    return PixelFootprint(change_on_disc(dx), change_on_disc(dy), here.z, length(vec2(dx.z, dy.z)));
}

// 1 next to the shadow's edge, and 0 beyond RING_ZONE_PIXELS from it.
float share_in_ring_zone(PixelFootprint footprint) {
    float pixels_from_edge = abs(footprint.height) / (footprint.height_per_pixel + 1e-12);
    return saturate(0.5 * (RING_ZONE_PIXELS - pixels_from_edge));
}

// Half the range of u that the pixel covers.
float half_range_of_u(Ray ray, Crossing crossing, PixelFootprint footprint) {
    float half_range = 0.5 * length(vec2(footprint.dx.y, footprint.dy.y));
    return is_dark(ray) ? min(half_range, MOST_DARK_SPREAD * abs(crossing.u)) : half_range;
}

// The sides of the footprint in (turns, ln r).
mat2 footprint_on_disc(Crossing crossing, PixelFootprint footprint) {
    vec2 scale = vec2(1.0, -1.0 / clamp(crossing.u, scene.outer_u, scene.inner_u));
    return mat2(footprint.dx * scale, footprint.dy * scale);
}

// The gas's turbulence at the crossing, blurred to the footprint: the clouds, or in x the flat disc's pattern.
vec4 filtered_pattern(Crossing crossing, PixelFootprint footprint, int detail_rounds) {
    vec2 place = vec2(crossing.azimuth / TAU + scene.turns, -log(clamp(crossing.u, scene.outer_u, scene.inner_u)));
    mat2 sides = footprint_on_disc(crossing, footprint);
    if (DISC_HAS_HEIGHT) return core_clouds(place, crossing.delay, cloud_level(sides[0], sides[1]), detail_rounds);
    return vec4(gas_pattern(place.x, place.y, crossing.delay, sides[0], sides[1]));
}

// The steps across a thin ring.
struct Bell {
    // One step, in relative height.
    float stride;
    // Where the first step begins, in steps from the pixel's own ray.
    float start;
};

// Steps fall on whole multiples of the stride from the shadow's edge. So all pixels cut a ring at the same
// places, and it cannot break into beads.
Bell bell_over(PixelFootprint footprint, float thinness) {
    float pixels = BELL_PIXELS + EXTRA_BELL_PIXELS * thinness;
    float stride = pixels * pass.footprint * footprint.height_per_pixel / BELL_STEPS + 1e-12;
    float steps_from_edge = footprint.height / stride;
    return Bell(stride, round(steps_from_edge) - steps_from_edge - 0.5 * BELL_STEPS);
}

// The stored crossing of the ray that is `steps` from the pixel's own.
vec4 crossing_at_step(Ray ray, int order, Bell bell, float steps) {
    return lens_crossing(with_altitude_offset(ray, steps * bell.stride * height_unit(ray)), order);
}

// The weight of step number `i`, counted from 1: a raised cosine, whose steps sum to 1.
float bell_weight(Bell bell, int i) { return (1.0 + cos(TAU * (bell.start + i - 0.5) / BELL_STEPS)) / BELL_STEPS; }

// The first and the last step that can meet the disc; at least one. The later an image is, the closer it keeps to the
// shadow's edge, so most steps across it would find nothing.
ivec2 useful_steps(Ray ray, int order, Bell bell) {
    vec2 steps = (altitudes_with_crossing(ray, order) - ray.altitude) / (bell.stride * height_unit(ray)) - bell.start;
    // A NaN converts to any whole number, so the loop's ends are bounded once more.
    return clamp(ivec2(clamp(steps + 1.0, 1.0, BELL_STEPS)), 1, BELL_STEPS);
}

// The image's premultiplied light and opacity. `thinness` is 0 for a broad image, and up to 1 for a thin
// ring.
// Both kinds share one loop, so that threads of either kind read the gas together.
vec4 filtered_gas(Ray ray, int order, bool is_first, Crossing crossing, PixelFootprint footprint, float thinness) {
    bool is_ring = !is_first && thinness > 0.0;
    float half_range = half_range_of_u(ray, crossing, footprint);
    vec4 pattern = filtered_pattern(crossing, footprint, is_first ? DETAIL_ROUNDS : 0) * (1.0 - thinness);
    float outward = DISC_HAS_HEIGHT && !is_ring ? way_to_camera(ray, crossing).x : 0.0;
    float nearness = is_ring ? scene.ring_nearness : crossing.nearness;
    Bell bell = bell_over(footprint, thinness);

    vec4 sum = vec4(0);
    ivec2 steps = is_ring ? useful_steps(ray, order, bell) : ivec2(1);
    int i = steps.x;
    vec4 from = is_ring ? crossing_at_step(ray, order, bell, bell.start + (i - 1)) : vec4(crossing.u - half_range);
    do {
        vec4 to = is_ring ? crossing_at_step(ray, order, bell, bell.start + i) : vec4(crossing.u + half_range);
        DiscOverlap overlap = overlap_with_disc(from.x, to.x);
        float weight = overlap.share * (is_ring ? bell_weight(bell, i) : 1.0);
        if (COLOUR_CODED) {
            // The first crossing shows the side that faces the camera, and each later one the other side.
            bool is_underside = (order % 2 == 1) != (gas.mirror < 0.0);
            float turns = crossing.azimuth / TAU + scene.turns;
            sum += weight * vec4(coded_colour(turns, overlap.middle_u, footprint.dx, footprint.dy, is_underside), 1.0);
        } else if (weight > 0.0 && DISC_HAS_HEIGHT) {
            sum += weight * core_light(ray, overlap.middle_u, nearness, pattern, outward);
            // A spot keeps its place and its time even in the thinnest ring, where its echo runs round.
            if (HAS_SPOTS) {
                Crossing middle = is_ring ? crossing_of(ray, 0.5 * (from + to), order) : crossing;
                sum.rgb += weight * spot_light(ray, middle, overlap, pattern);
            }
        } else if (weight > 0.0) {
            sum += weight * gas_light(ray, overlap.middle_u, nearness, pattern.x);
        }
        from = to;
    } while (++i <= steps.y);
    return sum;
}

struct DiscImage {
    // Premultiplied.
    vec4 light;
    // Those of the pixel's crossing, which may miss the disc.
    float u;
    float nearness;
    // Whether the pixel may hold an image of the next order too.
    bool has_next;
};

// The image at the ray's first crossing, where the eye's own gaze is `gaze`. Call it from whole quads.
DiscImage first_disc_image(Ray ray, vec3 gaze) {
    Crossing crossing = crossing_of(ray, lens_crossing(ray, 0), 0);
    PixelFootprint footprint = footprint_of(ray, crossing);

    vec4 light = filtered_gas(ray, 0, true, crossing, footprint, 0.0);
    if (DISC_HAS_HEIGHT) {
        vec4 eye_photon = scene.reference_from_cabin * vec4(-gaze, 1.0);
        vec3 eye_turn = STEREO ? eye_photon.xyz / eye_photon.w - ray.photon.xyz : vec3(0);
        mat2 sides = footprint_on_disc(crossing, footprint);
        light = with_wisps(ray, passage_at(ray, crossing, eye_turn, cloud_level(sides[0], sides[1])), light);
    }
    bool has_next = !is_past_the_end(crossing.u, ray) || share_in_ring_zone(footprint) > 0.0;
    return DiscImage(light, crossing.u, crossing.nearness, has_next);
}

// The image at a later crossing, which has `order` others before it. It is too thin to show wisps. Call it from
// whole quads.
DiscImage later_disc_image(Ray ray, int order) {
    Crossing crossing = crossing_of(ray, lens_crossing(ray, order), order);
    PixelFootprint footprint = footprint_of(ray, crossing);

    float thinness = share_in_ring_zone(footprint);
    vec4 light = filtered_gas(ray, order, false, crossing, footprint, thinness);
    return DiscImage(light, crossing.u, crossing.nearness, !is_past_the_end(crossing.u, ray) || thinness > 0.0);
}
