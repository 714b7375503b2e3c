// The scene's meshes (src/objects/mesh.rs).
#ifndef MESH_GLSL
#define MESH_GLSL

#include "common/bindings.glsl"

struct Vertex {
    vec3 position;
    uint body;
    vec3 normal;
    // In place of the texture, the number of its finish (shaders/objects/finish.glsl).
    uint finish;
    vec3 colour;
    float glow;
    vec2 uv;
    vec2 unused;
};

layout(BUFFER(2)) readonly buffer Vertices { Vertex vertices[]; };
layout(BUFFER(3)) readonly buffer Triangles { uint indices[]; };

#endif
