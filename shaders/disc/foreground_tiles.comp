// Lists the tiles in which the disc, the glow or an object may show, for foreground.comp.
#version 460

#include "disc/may_show.glsl"
#include "objects/object_tiles.glsl"

layout(local_size_x = LIST_WIDTH) in;

// Whether every listed tile must be shaded, even one that shows nothing.
layout(constant_id = 16) const bool IS_FOVEATED = false;

void main() {
    uint tile = tile_at(THREAD_PLACE);
    bvec2 disc = HAS_DISC ? may_show_disc(unpack_tile(tile)) : bvec2(false);
    bool has_foreground = IS_FOVEATED || disc.x || HAS_OBJECTS && may_hold_object(unpack_tile(tile))
        || HAS_GLOW && may_show_glow(unpack_tile(tile));
    if (!has_foreground || THREAD_PLACE >= tile_count()) return;
    if (disc.y) ADD_TILE(ringed, tile)
    else ADD_TILE(simple, tile)
}
