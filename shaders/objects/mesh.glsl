// The scene's meshes (src/objects/mesh.rs).

struct Vertex {
    vec3 position;
    uint body;
    vec3 normal;
    // The number of its finish (shaders/objects/finish.glsl).
    uint finish;
    vec3 colour;
    float glow;
    vec2 uv;
};

readonly buffer Vertices { Vertex vertices[]; };
readonly buffer Triangles { uint indices[]; };
