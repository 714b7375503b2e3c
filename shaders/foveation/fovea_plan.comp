// Sorts a view's visible tiles by what compositing them takes, and lists those that are to be sharp.
#version 460

#include "foveation/coarse_shares.glsl"

layout(local_size_x = LIST_WIDTH) in;
layout(constant_id = 16) const bool HAS_GAS = false;

// Each tile is in one of these. *Bare* tiles show only coarse sky and points, *hazy* ones the front too, and *layered*
// ones all that is coarse. *Gassy* tiles show the view's own gas over a coarse sky. *Mixed* ones may show anything.
buffer Bare TILE_LIST bare;
buffer Hazy TILE_LIST hazy;
buffer Layered TILE_LIST layered;
buffer Gassy TILE_LIST gassy;
buffer Mixed TILE_LIST mixed;
// The tiles in which the view shades its own gas and objects, or in a spherical world its own sky.
buffer Own TILE_LIST own;
// The `Heads` of shaders/stars/splat.glsl.
uniform usamplerBuffer heads;

// For each coarse tile of the shared picture, what it may show.
readonly buffer Contents { uint contents[]; };
// The tiles of its sharp level that are to be shaded, and for each tile whether it is among them.
buffer SharpSkyTiles TILE_LIST sharp_sky_tiles;
buffer SharpMarks { uint sharp_marks[]; };

// How many pixels from a point a filtered read reaches, with a margin.
const float FILTER_REACH = 1.0;

// The least tangents and the greatest that a tile reads, in layers up to this nearness.
vec4 tangents_read(Sight sight, float nearness) {
    vec2 far = tangents_at(sight, 0.0), near = tangents_at(sight, nearness);
    vec2 half_tile = 0.5 * TILE * (abs(sight.steps[0]) + abs(sight.steps[1]));
    return vec4(min(far, near) - half_tile, max(far, near) + half_tile);
}

// The first and the last tile, in a level of this size, that reads between two pixels touch.
ivec4 tiles_between(vec2 a, vec2 b, vec2 size) {
    return ivec4(clamp(vec4(min(a, b) - FILTER_REACH, max(a, b) + FILTER_REACH), vec4(0), size.xyxy - 1.0) / TILE);
}

// The most that the coarse level may show within these tangents.
uint contents_of(vec4 tangents) {
    ivec4 tiles = tiles_between(coarse_pixel(tangents.xy), coarse_pixel(tangents.zw), fovea.coarse_size);
    uint most = ONLY_SKY, row_length = uint(fovea.coarse_size.x) / TILE;
    ivec2 at = tiles.xy;
    do {
        most = max(most, contents[at.y * row_length + at.x]);
        at = tile_after(at, tiles.xy, tiles.zw);
    } while (at.y <= tiles.w);
    return most;
}

void ask_for_sharp_sky(vec4 tangents) {
    ivec4 tiles = tiles_between(sharp_pixel(tangents.xy), sharp_pixel(tangents.zw), fovea.sharp_size);
    uint row_length = uint(fovea.sharp_size.x) / TILE;
    ivec2 at = tiles.xy;
    do {
        if (atomicExchange(sharp_marks[at.y * row_length + at.x], 1) == 0) ADD_TILE(sharp_sky_tiles, pack_tile(at));
        at = tile_after(at, tiles.xy, tiles.zw);
    } while (at.y <= tiles.w);
}

void main() {
    uint packed = tile_at(THREAD_PLACE);
    uvec2 tile = unpack_tile(packed);
    uint sky = shares_of(tile).x, gas = shares_of(tile).y;
    Sight sight = sight_through((tile + 0.5) * TILE);
    uint shown = HAS_GAS ? contents_of(tangents_read(sight, most_nearness())) : ONLY_SKY, head = 1 + tile_number(tile);
    bool has_splats = HAS_STARS && texelFetch(heads, int(head / 4))[head % 4] != 0;
    if (THREAD_PLACE >= tile_count()) return;

    if (sky != ALL_COARSE) ask_for_sharp_sky(tangents_read(sight, most_sky_nearness()));
    if (gas != ALL_COARSE) ADD_TILE(own, packed);
    if (sky == ALL_COARSE && gas == ALL_COARSE) {
        if (has_splats || shown == BACK_TOO) ADD_TILE(layered, packed)
        else if (shown == FRONT_TOO) ADD_TILE(hazy, packed)
        else ADD_TILE(bare, packed)
    } else if (sky == ALL_COARSE && gas == 0) {
        ADD_TILE(gassy, packed);
    } else {
        ADD_TILE(mixed, packed);
    }
}
