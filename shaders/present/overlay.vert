// Places the triangles of captions and panels.
#version 460

// egui's vertex. Scalars keep it 20 bytes long.
struct OverlayVertex {
    float x, y, u, v;
    uint colour;
};

readonly buffer Vertices { OverlayVertex vertices[]; };
layout(push_constant) uniform Pass { vec2 size_in_points; } pass;

layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;

void main() {
    OverlayVertex vertex = vertices[gl_VertexIndex];
    uv = vec2(vertex.u, vertex.v);
    tint = unpackUnorm4x8(vertex.colour);
    gl_Position = vec4(2.0 * vec2(vertex.x, vertex.y) / pass.size_in_points - 1.0, 0.0, 1.0);
}
