// Marks the tiles that a list of pieces may cover. The threads share the pieces among them.
#version 460

#include "common/stereo.glsl"
#include "objects/object_tiles.glsl"
#include "objects/pieces.glsl"

layout(local_size_x = 64) in;

readonly buffer Pieces {
    uint corner_count;
    uint other_arguments[3];
    Corner corners[];
};

// One thread marks no more tiles than this for a piece.
const int MOST_TILES = 4096;
// A sample lies within this many pixels of its pixel's centre.
const float MARGIN_PIXELS = 1.5;

void mark(uint first) {
    // Homogeneous pixels, as in objects.vert.
    vec2 size = vec2(view.size), low = size, high = vec2(0);
    vec4 most_within = vec4(-1);
    float least_ahead = 1.0;
    for (uint i = first; i < first + 3; i++) {
        float nearness = inversesqrt(max(square(corners[i].seen), 1e-20));
        vec3 v = from_eye(corners[i].seen * nearness, limit_nearness(nearness)) * mat3(view.cabin_from_view);
        vec2 pixel = (v.xy + view.corner * v.z) / view.pitch;
        most_within = max(most_within, vec4(pixel, -v.z * size - pixel) - v.z * MARGIN_PIXELS);
        least_ahead = min(least_ahead, -v.z);
        low = min(low, pixel / max(-v.z, 1e-6));
        high = max(high, pixel / max(-v.z, 1e-6));
    }
    // A piece whose corners are all beyond one edge of the view is not seen.
    if (PROJECTION == PINHOLE && any(lessThan(most_within, vec4(0)))) return;
    uvec2 from = uvec2(clamp(low - MARGIN_PIXELS, vec2(0), size - 1.0)) / TILE;
    uvec2 span = uvec2(clamp(high + MARGIN_PIXELS, vec2(0), size - 1.0)) / TILE - from + 1;
    if (PROJECTION != PINHOLE || least_ahead <= 0.0 || span.x * span.y > MOST_TILES) {
        object_marks.everywhere = 1;
        return;
    }
    for (uint i = 0; i < span.x * span.y; i++) object_marks.tiles[tile_number(from + uvec2(i % span.x, i / span.x))] = 1;
}

void main() {
    uint end = min(corner_count, corners.length()), stride = 3 * gl_NumWorkGroups.x * gl_WorkGroupSize.x;
    for (uint first = 3 * gl_GlobalInvocationID.x; first + 3 <= end; first += stride) mark(first);
}
