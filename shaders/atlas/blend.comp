// Blends the grids around the camera into the frame's atlas. Their charts put every shadow's edge on the
// same row, so the result has one edge.
#version 460

#include "atlas/size.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(constant_id = 0) const int GRIDS = 4;

uniform sampler2DArray grid_0;
uniform sampler2DArray grid_1;
uniform sampler2DArray grid_2;
uniform sampler2DArray grid_3;
uniform sampler2DArray grid_4;
uniform sampler2DArray grid_5;
uniform sampler2DArray grid_6;
uniform sampler2DArray grid_7;
layout(rgba32f) uniform writeonly image2DArray atlas;

layout(push_constant) uniform Blending {
    // For each grid, its weight in x, and in y that for the first crossing's u (`GridWeights::for_nearby_gas`).
    vec2 weights[8];
    // What the blend gets wrong in a dark ray's azimuth and delay (`winding_left_by` in src/render/atlas.rs).
    vec2 winding;
    // Where this run of rows begins.
    int layer;
    int first_row;
} pass;

vec4 weights_of(int grid, int layer) { return layer == 1 ? pass.weights[grid].yxxx : pass.weights[grid].xxxx; }

void main() {
    int layer = pass.layer;
    ivec3 texel = ivec3(gl_GlobalInvocationID.xy, layer) + ivec3(0, pass.first_row, 0);
    vec4 sum = weights_of(0, layer) * texelFetch(grid_0, texel, 0);
    if (GRIDS > 1) sum += weights_of(1, layer) * texelFetch(grid_1, texel, 0);
    if (GRIDS > 2) sum += weights_of(2, layer) * texelFetch(grid_2, texel, 0);
    if (GRIDS > 3) sum += weights_of(3, layer) * texelFetch(grid_3, texel, 0);
    if (GRIDS > 4) sum += weights_of(4, layer) * texelFetch(grid_4, texel, 0);
    if (GRIDS > 5) sum += weights_of(5, layer) * texelFetch(grid_5, texel, 0);
    if (GRIDS > 6) sum += weights_of(6, layer) * texelFetch(grid_6, texel, 0);
    if (GRIDS > 7) sum += weights_of(7, layer) * texelFetch(grid_7, texel, 0);
    if (layer > 0 && texel.y >= OUTER_ROWS) sum.yz += pass.winding * vec2(1.0, sum.x);
    imageStore(atlas, texel, sum);
}
