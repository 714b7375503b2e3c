// The coarse level's share of a foveated view's sky and of its gas, at each corner of its tiles. Neighbours agree at
// their common corners, so no tile's border shows, and nothing jumps as it moves from tile to tile.

#include "foveation/fovea.glsl"

// Row by row. The sky's share is the first byte of a word, and the gas's the third.
buffer CoarseShares { uint coarse_shares[]; };

// A tile's four packed shares, where all its corners are wholly coarse.
const uint ALL_COARSE = ~0u;

uint corner_number(uvec2 corner) { return corner.y * (view.tiles.x + 1) + corner.x; }
uint packed_corner(vec2 shares) { return packUnorm4x8(vec4(shares.x, 0, shares.y, 0)); }

// The sky's shares at a tile's four corners, in a byte each, and the gas's.
uvec2 shares_of(uvec2 tile) {
    uint above = corner_number(tile), below = above + view.tiles.x + 1;
    uint top = coarse_shares[above] | coarse_shares[above + 1] << 8;
    uint bottom = coarse_shares[below] | coarse_shares[below + 1] << 8;
    return uvec2(top & 0xffff | bottom << 16, top >> 16 | bottom & 0xffff0000);
}

// A share at a place in its tile, from those at the tile's corners.
float share_in_tile(uint corners, vec2 place) {
    vec4 shares = unpackUnorm4x8(corners);
    vec2 rows = mix(shares.xz, shares.yw, place.x);
    return mix(rows.x, rows.y, place.y);
}
