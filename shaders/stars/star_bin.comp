// Places each image in one view, at the stereo depth of the sky around it, and links it into its tiles.
#version 460

#include "stars/points.glsl"
#include "stars/star_search.glsl"
#include "common/stereo.glsl"

layout(local_size_x = IMAGE_GROUP) in;

uniform usamplerBuffer images;
writeonly buffer Splats { uvec4 splats[][2]; };
writeonly buffer Links { uvec2 links[]; };
writeonly buffer Points { uvec4 points[]; };

// Whether the view is foveated, and so takes points.
layout(constant_id = 16) const bool HAS_POINTS = false;

layout(push_constant) uniform Binning {
    // How far inside a tile's border its outermost samples lie, in pixels.
    float inset;
    // How many points each tile has room for.
    uint point_slots;
} pass;

// A Gaussian narrower than this many pixels would twinkle as it moves between them.
const float LEAST_SPREAD = 0.6;
// Spikes reach this length, in radians, at about magnitude -1.
const float LONGEST_SPIKE = 0.04;

// A point that reaches at most this many pixels touches at most 5 by 5 tiles, so a word has a bit for each.
const float LONGEST_POINT_REACH = 2.0 * TILE;

// This eye's gaze to what the centre sees along `gaze`. The sky's depth depends on the eye's own gaze, so a first guess
// is improved once. The shadow's edge is nearly the same beside both.
vec3 gaze_of_this_eye(vec3 gaze) {
    Ray first = ray_of(from_centre(gaze, hole_nearness()));
    Ray second = ray_of(from_centre(from_eye(gaze, sky_nearness(first)), hole_nearness()));
    second.edge = first.edge;
    return from_eye(gaze, sky_nearness(second));
}

// The splat that draws `image` along this eye's `gaze`, where a pixel spans `pixel_angle`. `brightness` is 1
// at magnitude 0.
Splat splat_of(Image image, vec3 gaze, float pixel_angle, float brightness) {
    float spread = max(scene.star_spread * view.zoom, LEAST_SPREAD * pixel_angle);
    // With the spread off, a star is as sharp as its pixels allow.
    if (scene.star_spread == 0.0) spread *= 0.6;
    // Spikes fade in and lengthen with each magnitude above the threshold. A trail longer than the spread
    // fades them out again.
    float excess = SPIKED_MAGNITUDE + MAGNITUDES_PER_E_FOLD * log(max(brightness, 1e-30));
    float share = scene.spike_share * saturate(0.7 * excess) * saturate(2.0 - length(image.trail) / spread);
    float spike_length = max(LONGEST_SPIKE * view.zoom * clamp(0.2 * excess + 0.15, 0.15, 1.2), 8.0 * spread);
    return Splat(gaze, spread, image.flux * image.share, spike_length, image.trail, share);
}

// How many pixels from its centre a splat can light a sample, along x and y.
vec2 reach_in_pixels(Splat splat, Projected projected) {
    float arms = max(length(splat.trail), splat.spike_share > 0.0 ? splat.spike_length : 0.0);
    float angle = SPLAT_RADIUS * splat.spread + arms;
    // Pixels narrow toward a panorama's poles, and toward the rim of a wide pinhole.
    vec2 narrowest = projected.narrowest * (PROJECTION == PINHOLE ? 1.0 / (1.0 + 3.0 * angle) : 1.0);
    if (PROJECTION == EQUIRECT) narrowest.x = max(narrowest.x - angle * abs(view.pitch.x), 1e-9);
    return min(angle / narrowest, vec2(view.size)) - pass.inset;
}

int tile_count(ivec2 low, ivec2 high) { return (high.x - low.x + 1) * (high.y - low.y + 1); }

// Puts a point into each tile from `low` to `high` that has room. Returns a bit for each that had.
uint put_into_tiles(Point point, ivec2 low, ivec2 high) {
    uvec4 words = packed_point(point);
    uint served = 0, bit = 1;
    ivec2 at = low;
    do {
        uint tile = tile_number(at), slot = atomicAdd(point_counts[tile], 1);
        if (slot < pass.point_slots) {
            points[point_index(tile, slot)] = with_centre(words, point.centre - at * TILE);
            served |= bit;
        }
        at = tile_after(at, low, high);
        bit <<= 1;
    } while (at.y <= high.y);
    return served;
}

// Adds a splat to the list of each tile from `low` to `high` that is not `served`, unless the links have run out.
void link_into_tiles(uint splat, ivec2 low, ivec2 high, uint served) {
    uint count = tile_count(low, high) - bitCount(served), link = atomicAdd(link_count, count);
    if (link + count > links.length()) return;
    for (ivec2 at = low; at.y <= high.y; at = tile_after(at, low, high), served >>= 1) {
        if ((served & 1) != 0) continue;
        links[link] = uvec2(splat, atomicExchange(heads[tile_number(at)], link + 1));
        link++;
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    int first_texel = 2 * candidate_for(index);
    Image image = unpacked_image(texelFetch(images, first_texel), texelFetch(images, first_texel + 1));
    vec3 gaze = STEREO && LENS != LENS_NONE ? gaze_of_this_eye(image.gaze) : image.gaze;
    Projected projected = project(gaze);
    float brightness = luminance(image.flux) / scene.star_flux;
    Splat splat = splat_of(image, gaze, projected.widest, brightness);

    Point point = point_like(splat, projected.pixel);
    bool is_point = HAS_POINTS && serves_for(point, splat) && is_below(reach_of(point).x, LONGEST_POINT_REACH)
        && is_below(reach_of(point).y, LONGEST_POINT_REACH);
    vec2 reach = is_point ? max(reach_of(point) - pass.inset, 0.0) : reach_in_pixels(splat, projected);
    vec2 from = projected.pixel - reach, to = projected.pixel + reach;
    bool wraps = PROJECTION == EQUIRECT && (from.x < 0.0 || to.x >= view.size.x);
    bool in_view = projected.ahead && all(greaterThanEqual(to, vec2(0))) && all(lessThan(from, vec2(view.size)));
    ivec2 low = max(ivec2(floor(from / TILE)), 0), high = min(ivec2(floor(to / TILE)), ivec2(view.tiles) - 1);
    if (wraps) {
        low.x = 0;
        high.x = int(view.tiles.x) - 1;
    }

    if (index >= candidate_count() || !in_view || !is_finite(gaze) || !is_above(brightness * image.share, 0.0)) return;
    uint served = is_point ? put_into_tiles(point, low, high) : 0;
    if (bitCount(served) == tile_count(low, high)) return;
    link_into_tiles(index, low, high, served);
    splats[index] = packed_splat(splat);
}
