// Sorts a view's visible tiles into sharp ones and the rest, and lists the coarse tiles that any of them reads.
#version 460

#include "common/stereo.glsl"
#include "foveation/fovea.glsl"
#include "lens/lens.glsl"
#include "objects/object_tiles.glsl"

layout(local_size_x = LIST_WIDTH) in;

buffer Sharp TILE_LIST sharp;
// The other tiles: those whose stars are all points, and those that splats touch too.
buffer Plain TILE_LIST plain;
buffer Splatted TILE_LIST splatted;
// The `Heads` of shaders/stars/splat.glsl.
uniform usamplerBuffer heads;
buffer Coarse TILE_LIST coarse;
// For each coarse tile, row by row, whether it is listed.
buffer CoarseMarks { uint coarse_marks[]; };

// The picture is sharp within the first number of pixels of the shadow's edge, where the thin rings are, and
// coarse beyond the second. The coarsest picture spreads a ring by about ten pixels.
const float SHARP_EDGE_PIXELS = 12.0, COARSE_EDGE_PIXELS = 22.0;

// The disc's pattern counts as bright from the first of these times its outer rim's u, and wholly from the second.
const vec2 BRIGHT_GAS = vec2(1.15, 1.55);

// From 0 to 1, how much a ray shows of the bright part of the disc, in its first two images.
float bright_gas_along(Ray ray) {
    vec2 u = vec2(lens_crossing(ray, 0).x, lens_crossing(ray, 1).x);
    vec2 shown = smoothstep(BRIGHT_GAS.x * scene.outer_u, BRIGHT_GAS.y * scene.outer_u, u);
    if (is_dark(ray)) shown *= 1.0 - smoothstep(scene.last_u, scene.last_u + PAST_END_MARGIN, u);
    return max(shown.x, shown.y);
}

// The angle from a ray to the shadow's edge, as the eye sees it.
float angle_to_edge(Ray ray) {
    float angle_per_altitude = 2.0 / (square(ray.altitude) + square(1.0 - ray.altitude));
    return abs(ray.altitude - ray.edge) * angle_per_altitude / ray.frequency;
}

// Whether any of the four tiles that meet at a corner may hold an object.
bool touches_object(uvec2 corner) {
    uvec2 low = max(corner, 1) - 1, high = min(corner, view.tiles - 1);
    return may_hold_object(low) || may_hold_object(high) || may_hold_object(uvec2(low.x, high.y))
        || may_hold_object(uvec2(high.x, low.y));
}

float coarse_share_at(uvec2 corner) {
    vec3 gaze = gaze_through(vec2(corner * TILE));
    float share = smoothstep(-cos(fovea.sharp_angle), -cos(fovea.coarse_angle), -dot(gaze, fovea.axis));
    if (LENS != LENS_NONE) {
        Ray ray = ray_of(from_centre(gaze, hole_nearness()));
        share *= smoothstep(SHARP_EDGE_PIXELS, COARSE_EDGE_PIXELS, angle_to_edge(ray) / fovea.pixel_angle);
        if (HAS_DISC && fovea.keeps_gas_sharp) share *= 1.0 - bright_gas_along(ray);
    }
    return HAS_OBJECTS && touches_object(corner) ? 0.0 : share;
}

// Lists the coarse tiles under a tile, and under the texel round it that a filter reaches. They are at most 2 by 2.
void list_coarse_tiles(uvec2 tile) {
    vec2 last = fovea.coarse_size - 1.0;
    ivec2 low = ivec2(clamp(coarse_place(vec2(tile * TILE)) * fovea.coarse_size - 1.0, vec2(0), last) / TILE);
    ivec2 high = ivec2(clamp(coarse_place(vec2((tile + 1) * TILE)) * fovea.coarse_size + 1.0, vec2(0), last) / TILE);
    uint row_length = uint(last.x) / TILE + 1;
    ivec2 at = low;
    do {
        if (atomicExchange(coarse_marks[at.y * row_length + at.x], 1) == 0) ADD_TILE(coarse, pack_tile(at));
        at = tile_after(at, low, high);
    } while (at.y <= high.y);
}

void main() {
    uint place = THREAD_PLACE;
    uvec2 tile = unpack_tile(listed.tiles[min(place, listed.count - 1)]);
    vec4 shares;
    for (int i = 0; i < 4; i++) shares[i] = coarse_share_at(tile + uvec2(i & 1, i >> 1));
    uint packed = packUnorm4x8(shares);
    if (place >= listed.count) return;

    uint head = 1 + tile_number(tile);
    if (packed != ~0u) {
        ADD_TILE(sharp, pack_tile(tile));
        coarse_shares[tile_number(tile)] = packed;
    } else if (HAS_STARS && texelFetch(heads, int(head / 4))[head % 4] != 0) {
        ADD_TILE(splatted, pack_tile(tile));
    } else {
        ADD_TILE(plain, pack_tile(tile));
    }
    if (packed != 0) list_coarse_tiles(tile);
}
