// Chooses the pieces of a list that may show in one part of a view, so that the draws there skip the rest.
#version 460

#include "objects/objects_draw.glsl"
#include "objects/piece_bounds.glsl"

buffer Chosen {
    // The arguments of a draw.
    uint corner_count;
    uint instance_count;
    uint other_arguments[2];
    uint pieces[];
} chosen;

void main() {
    if (gl_GlobalInvocationID.x == 0) chosen.instance_count = instance_count;
    for (uint piece = gl_GlobalInvocationID.x; piece < piece_count(); piece += piece_stride()) {
        Bounds bounds = bounds_of(piece);
        bool misses = any(lessThan(bounds.high, pass.corner)) || any(greaterThan(bounds.low, pass.corner + pass.size));
        if (bounds.is_seen && !(bounds.has_box && misses)) chosen.pieces[atomicAdd(chosen.corner_count, 3) / 3] = piece;
    }
}
