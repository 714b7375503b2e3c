// Which of a view's tiles may hold an object. The object layer is resolved and read in those alone.

#include "common/view.glsl"

buffer ObjectMarks {
    // Set where a piece is too large, or too awkward, to mark its own tiles.
    uint everywhere;
    // Row by row.
    uint tiles[];
} object_marks;

bool may_hold_object(uvec2 tile) { return (object_marks.everywhere | object_marks.tiles[tile_number(tile)]) != 0; }
