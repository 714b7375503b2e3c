// Where in a view each piece of a list may show. The threads of a stage share the pieces among them.

#include "common/stereo.glsl"
#include "objects/pieces.glsl"

layout(local_size_x = 64) in;

readonly buffer Pieces {
    uint corner_count;
    uint instance_count;
    uint other_arguments[2];
    Corner corners[];
};

// A sample lies within this many pixels of its pixel's centre.
const float MARGIN_PIXELS = 1.5;

uint piece_count() { return min(corner_count, corners.length()) / 3; }

// From one of this thread's pieces to its next.
uint piece_stride() { return gl_NumWorkGroups.x * gl_WorkGroupSize.x; }

struct Bounds {
    bool is_seen;
    // Without a box, the piece may cover any pixel.
    bool has_box;
    vec2 low, high;
};

Bounds bounds_of(uint piece) {
    if (PROJECTION != PINHOLE) return Bounds(true, false, vec2(0), vec2(0));
    // Homogeneous pixels, as in objects.vert.
    vec2 size = vec2(view.size), low = size, high = vec2(0);
    vec4 most_within = vec4(-1);
    float least_ahead = 1.0;
    for (uint i = 3 * piece; i < 3 * piece + 3; i++) {
        float nearness = inversesqrt(max(square(corners[i].seen), 1e-20));
        vec3 v = from_eye(corners[i].seen * nearness, limit_nearness(nearness)) * mat3(view.cabin_from_view);
        vec2 pixel = (v.xy + view.corner * v.z) / view.pitch;
        most_within = max(most_within, vec4(pixel, -v.z * size - pixel) - v.z * MARGIN_PIXELS);
        least_ahead = min(least_ahead, -v.z);
        low = min(low, pixel / max(-v.z, 1e-6));
        high = max(high, pixel / max(-v.z, 1e-6));
    }
    // A piece whose corners are all beyond one edge of the view is not seen.
    return Bounds(!any(lessThan(most_within, vec4(0))), least_ahead > 0.0, low - MARGIN_PIXELS, high + MARGIN_PIXELS);
}
