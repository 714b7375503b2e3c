// Lists the coarse level's tiles that any view reads, and those of them in which gas may show. It empties the others.
#version 460

#include "disc/may_show.glsl"
#include "foveation/fovea.glsl"
#include "foveation/layer_images.glsl"

layout(local_size_x = LIST_WIDTH) in;

buffer CoarseSkyTiles TILE_LIST coarse_sky_tiles;
writeonly buffer Contents { uint contents[]; };

void main() {
    uint packed = tile_at(THREAD_PLACE);
    uvec2 tile = unpack_tile(packed);
    bool is_read = tile == clamp(tile, fovea.coarse_tiles_read.xy, fovea.coarse_tiles_read.zw);
    bvec2 disc = HAS_DISC ? may_show_disc(tile) : bvec2(false);
    bool has_gas = is_read && (disc.x || HAS_GLOW && may_show_glow(tile));
    if (THREAD_PLACE >= tile_count()) return;
    contents[tile_number(tile)] = !has_gas ? ONLY_SKY : disc.y ? BACK_TOO : FRONT_TOO;
    if (!is_read) return;

    ADD_TILE(coarse_sky_tiles, packed);
    if (has_gas && disc.y) ADD_TILE(ringed, packed)
    else if (has_gas) ADD_TILE(simple, packed)
    else if (HAS_DISC || HAS_GLOW) {
        for (uint i = 0; i < TILE * TILE; i++) store_layers(ivec2(tile * TILE + uvec2(i % TILE, i / TILE)), no_gas());
    }
}
