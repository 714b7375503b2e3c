// What a pass over a list of tiles is given.

#include "common/tile_list.glsl"
#include "common/view.glsl"

struct TilePass {
    // Where in the pixel to sample, and how much of a pixel one sample stands for.
    vec2 jitter;
    float footprint;
    // The run of the list to work on. It ends early if the list does.
    uint first_tile;
    uint most_tiles;
};

layout(push_constant) uniform PassBlock { TilePass stored_pass; };
TilePass pass = stored_pass;

readonly buffer Listed TILE_LIST listed;

uint tile_count() { return min(pass.most_tiles, listed.count); }

// Places past the end repeat the last tile, and must write nothing. An early return would put every later read of
// a uniform in divergent code, which some drivers make slow.
uint tile_at(uint place) { return listed.tiles[pass.first_tile + min(place, tile_count() - 1)]; }
