// A workgroup shades one tile of a list. Its threads form quads, so that they can take differences
// between neighbouring pixels as fragment shaders do. Stages enable the quad extension, and
// src/gpu/quads.rs checks that the device makes its quads of consecutive threads.

#include "common/tile_pass.glsl"

layout(local_size_x = TILE * TILE) in;

uint place_in_list() { return gl_WorkGroupID.y * LIST_WIDTH + gl_WorkGroupID.x; }

uint own_tile() { return tile_at(place_in_list()); }

// This thread's pixel.
ivec2 pixel_in(uint tile) {
    uint i = gl_LocalInvocationIndex;
    return ivec2(unpack_tile(tile) * TILE + uvec2(i & 1 | i >> 1 & 6, i >> 1 & 1 | i >> 3 & 6));
}

bool is_written(ivec2 texel) { return place_in_list() < tile_count() && all(lessThan(texel, view.size)); }

// Differences to the neighbours in the quad. Their signs depend on the thread, so use them only where
// the sign does not matter. All four threads must reach them together.
#define ACROSS(value) (subgroupQuadSwapHorizontal(value) - (value))
#define DOWN(value) (subgroupQuadSwapVertical(value) - (value))
