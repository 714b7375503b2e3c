// The two images of each vertex.

#include "objects/pieces.glsl"

struct VertexImage {
    Corner corner;
    // In straightened space.
    vec3 position;
    bool has_normal;
    // As in `Milestone`, with the rates as 16-bit floats.
    uvec2 rates;
    float ln_clock_rate;
};

buffer VertexImages { VertexImage vertex_images[]; };
