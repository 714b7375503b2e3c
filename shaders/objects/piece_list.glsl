// The list of pieces that the views will draw.

#include "common/maths.glsl"
#include "objects/pieces.glsl"

// Arcs around the axis are drawn in this many straight parts to the turn. More give rounder rings, and
// more triangles. It must be a power of two.
const int WEDGES = 128;

// The triangles to draw, after the arguments of their draw.
buffer Pieces {
    uint corner_count;
    uint other_arguments[3];
    Corner corners[];
};

void add_piece(Corner a, Corner b, Corner c) {
    // What a device draws for a corner that is not finite is undefined.
    if (!is_finite(a.seen + b.seen + c.seen)) return;
    uint first = atomicAdd(corner_count, 3);
    if (first + 3 > corners.length()) return;
    corners[first] = a;
    corners[first + 1] = b;
    corners[first + 2] = c;
}
