// A workgroup shades one tile of a view's list. Its threads form quads, so that they can take differences
// between neighbouring pixels as fragment shaders do. Stages enable the quad and vote extensions.
#ifndef TILE_GLSL
#define TILE_GLSL

#include "view.glsl"

layout(local_size_x = TILE * TILE) in;

layout(push_constant) uniform Pass {
    // Where in the pixel to sample, and how much of a pixel one sample stands for.
    vec2 jitter;
    float footprint;
    uint first_tile;
    uint tile_count;
} pass;

// Lists are dispatched this many groups wide, since a device may allow only 65535 along one axis.
const uint LIST_WIDTH = 32;

uint place_in_list() { return gl_WorkGroupID.y * LIST_WIDTH + gl_WorkGroupID.x; }

uvec2 unpack_tile(uint tile) { return uvec2(tile & 0xffff, tile >> 16); }

ivec2 pixel_in(uint tile) {
    uint i = gl_LocalInvocationIndex;
    return ivec2(unpack_tile(tile) * TILE + uvec2(i & 1 | i >> 1 & 6, i >> 1 & 1 | i >> 3 & 6));
}

// Differences to the neighbours in the quad. Their signs vary, which no footprint minds.
#define ACROSS(value) (subgroupQuadSwapHorizontal(value) - (value))
#define DOWN(value) (subgroupQuadSwapVertical(value) - (value))

// The tiles that hold more than sky, with the arguments of their dispatch.
layout(BUFFER(1)) buffer Foreground {
    uvec3 groups;
    uint count;
    uint tiles[];
} foreground;

#endif
