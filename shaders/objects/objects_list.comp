// Lists the tiles that are marked as holding objects, for objects_resolve.comp, and marks their blocks. It borrows a
// list of the foreground's, which is not needed until later.
#version 460

#include "common/tile_pass.glsl"
#include "objects/object_blocks.glsl"
#include "objects/object_tiles.glsl"

layout(local_size_x = LIST_WIDTH) in;

buffer Covered TILE_LIST covered;
writeonly buffer ObjectBlocks { uint object_blocks[]; };

void main() {
    uint tile = tile_at(THREAD_PLACE);
    if (THREAD_PLACE >= tile_count() || !may_hold_object(unpack_tile(tile))) return;
    ADD_TILE(covered, tile);
    object_blocks[block_number(unpack_tile(tile) * TILE / BLOCK)] = 1;
}
