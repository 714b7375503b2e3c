// A view's *blocks*: squares of tiles, in which the multisampled target is cleared if they may hold an object.

#include "common/view.glsl"

// The side of a block in pixels, as in src/render/objects/draw.rs.
const uint BLOCK = 8 * TILE;

uvec2 blocks_in_view() { return (view.size + BLOCK - 1) / BLOCK; }
uint block_number(uvec2 block) { return block.y * blocks_in_view().x + block.x; }
