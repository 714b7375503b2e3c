// Marks the tiles that a list of pieces may cover.
#version 460

#include "objects/object_tiles.glsl"
#include "objects/piece_bounds.glsl"

// One thread marks no more tiles than this for a piece.
const int MOST_TILES = 4096;

void mark(Bounds bounds) {
    if (!bounds.is_seen) return;
    vec2 last = vec2(view.size) - 1.0;
    uvec2 from = uvec2(clamp(bounds.low, vec2(0), last)) / TILE;
    uvec2 span = uvec2(clamp(bounds.high, vec2(0), last)) / TILE - from + 1;
    if (!bounds.has_box || span.x * span.y > MOST_TILES) {
        object_marks.everywhere = 1;
        return;
    }
    for (uint i = 0; i < span.x * span.y; i++) object_marks.tiles[tile_number(from + uvec2(i % span.x, i / span.x))] = 1;
}

void main() {
    for (uint piece = gl_GlobalInvocationID.x; piece < piece_count(); piece += piece_stride()) mark(bounds_of(piece));
}
