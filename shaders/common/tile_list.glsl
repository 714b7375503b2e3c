// Lists of a view's tiles, each tile as x | y << 16 (src/render/tile_list.rs).

// Lists are dispatched in rows of this many tiles, since a device may allow only 65535 groups along one axis.
const uint LIST_WIDTH = 32;

// The place of this thread's tile among those dispatched, in a stage that has one thread for each.
#define THREAD_PLACE (gl_WorkGroupID.y * LIST_WIDTH + gl_LocalInvocationIndex)

// The members of a list's buffer. It starts with the arguments of three dispatches, for stages whose workgroups
// take different numbers of tiles. In each, y is the number of rows.
#define TILE_LIST { uvec4 dispatches[3]; uint count; uint tiles[]; }

// A macro, since a function cannot take a buffer.
#define ADD_TILE(list, tile) { \
    uint slot = atomicAdd(list.count, 1); \
    list.tiles[slot] = tile; \
    if (slot % LIST_WIDTH == 0) for (int i = 0; i < 3; i++) atomicMax(list.dispatches[i].y, slot / LIST_WIDTH + 1); \
}

uint pack_tile(uvec2 tile) { return tile.x | tile.y << 16; }
uvec2 unpack_tile(uint tile) { return uvec2(tile & 0xffff, tile >> 16); }
