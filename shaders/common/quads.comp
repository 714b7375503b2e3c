// Reports which threads the device pairs in its quads (src/gpu/quads.rs), in a workgroup of a tile's size.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

layout(local_size_x = 64) in;
writeonly buffer Neighbours { uvec2 neighbours[]; };

void main() {
    uint own = gl_LocalInvocationIndex;
    neighbours[own] = uvec2(subgroupQuadSwapHorizontal(own), subgroupQuadSwapVertical(own));
}
