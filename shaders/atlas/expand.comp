// Evaluates a grid's Hermite spline at every texel of the chart, once, when the grid arrives.
// The spline is a tensor product, so one run goes along the traced rows and a second down all columns.
#version 460

layout(local_size_x = 8, local_size_y = 8) in;

// A texel as a weighted sum of six neighbouring knots (src/grid/axis.rs).
struct Stencil {
    uint first;
    float weights[6];
    uint unused;
};

readonly buffer Stencils { Stencil stencils[]; };
uniform sampler2DArray knots;
layout(rgba32f) uniform writeonly image2DArray texels;

layout(push_constant) uniform Expansion {
    // (1, 0) for the run along rows, and (0, 1) for the run down columns.
    ivec2 axis;
    ivec2 size;
    int layers;
} pass;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, pass.size))) return;
    Stencil stencil = stencils[texel.x * pass.axis.x + texel.y * pass.axis.y];
    ivec2 first = texel * pass.axis.yx + int(stencil.first) * pass.axis;
    for (int layer = 0; layer < pass.layers; layer++) {
        vec4 sum = vec4(0);
        for (int i = 0; i < 6; i++) {
            sum += stencil.weights[i] * texelFetch(knots, ivec3(first + i * pass.axis, layer), 0);
        }
        imageStore(texels, ivec3(texel, layer), sum);
    }
}
