// What the passes of foveated shading share (src/render/foveation.rs).
//
// A foveated view is shaded twice. The *coarse* picture has pixels of even angle, so it has far fewer than the view
// toward the rim. *Sharp* tiles are shaded at the view's own pixels: the fovea, the shadow's edge and objects, and at
// the best quality the disc's bright gas.

#include "common/tile_list.glsl"
#include "common/view.glsl"

struct Fovea {
    // Where the eye looks, in the cabin.
    vec3 axis;
    // The picture is sharp within the first angle of that, and coarse beyond the second.
    float sharp_angle;
    float coarse_angle;
    // The angle of the view's central pixel.
    float pixel_angle;
    // The coarse picture's size, and its edges as angles: the top left, and the way to the bottom right.
    vec2 coarse_size;
    vec2 coarse_corner;
    vec2 coarse_span;
    // How many points each tile has room for (shaders/stars/points.glsl).
    uint point_slots;
    // Whether the bright part of the disc is sharp too, wherever it is.
    bool keeps_gas_sharp;
};

layout(push_constant) uniform FoveaBlock { Fovea stored_fovea; };
Fovea fovea = stored_fovea;

readonly buffer Listed TILE_LIST listed;

// For each sharp tile, row by row, the coarse picture's share at its four corners, in a byte each. Neighbours agree
// at their common corners, so no tile's border shows, and nothing jumps as it moves from tile to tile.
buffer CoarseShares { uint coarse_shares[]; };

// The texture coordinates in the coarse picture of a point of the view. Each depends on one coordinate alone.
vec2 coarse_place(vec2 pixel) {
    return (atan(view.corner + pixel * view.pitch) - fovea.coarse_corner) / fovea.coarse_span;
}
