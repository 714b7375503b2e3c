// Places the nodes of a dome's warp mesh in the projector's picture.
#version 460

// As in the mesh's file. Scalars keep it 20 bytes long.
struct Node {
    float x, y, u, v, brightness;
};

readonly buffer Nodes { Node nodes[]; };
layout(push_constant) uniform WarpPass {
    // The size and then the corner of this eye's part of the master.
    vec4 source;
    float width_per_height;
} pass;

layout(location = 0) out vec2 uv;
layout(location = 1) out float brightness;

void main() {
    Node node = nodes[gl_VertexIndex];
    // The file's y and v run upward, and Vulkan's downward.
    uv = vec2(node.u, 1.0 - node.v) * pass.source.xy + pass.source.zw;
    brightness = node.brightness;
    gl_Position = vec4(node.x / pass.width_per_height, -node.y, 0.0, 1.0);
}
