// Covers each block that may hold an object, at the greatest depth. Most of a view holds none, and is never resolved.
#version 460

#include "objects/object_blocks.glsl"
#include "objects/objects_draw.glsl"

// As objects_list.comp has marked them.
readonly buffer ObjectBlocks { uint object_blocks[]; };

const uvec2 CORNERS[6] = uvec2[](uvec2(0, 0), uvec2(1, 0), uvec2(0, 1), uvec2(0, 1), uvec2(1, 0), uvec2(1, 1));

void main() {
    uint number = gl_VertexIndex / 6;
    uvec2 block = uvec2(number % blocks_in_view().x, number / blocks_in_view().x);
    // An empty block's triangles have no area.
    vec2 pixel = vec2((block + object_blocks[number] * CORNERS[gl_VertexIndex % 6]) * BLOCK);
    gl_Position = vec4(2.0 * (pixel - pass.corner) / pass.size - 1.0, 1.0, 1.0);
}
