// Puts each vertex where it was when the light of each of its two images left it.
#version 460

#include "objects.glsl"

layout(BUFFER(2)) readonly buffer Vertices { Vertex vertices[]; };
layout(BUFFER(4)) writeonly buffer Places { Placed placed[]; };

vec3 turned_about(vec3 v, vec3 axis, float angle) {
    vec2 by = precise_unit(angle);
    return v * by.x + cross(axis, v) * by.y + axis * (dot(axis, v) * (1.0 - by.x));
}

void main() {
    uint index = gl_GlobalInvocationID.x, image = gl_GlobalInvocationID.y;
    if (index >= pass.count) return;
    Vertex vertex = vertices[index];
    Body body = bodies[2 * vertex.body + image];
    vec3 position = (body.placement * vec4(body.size * vertex.position, 1.0)).xyz;
    vec3 normal = mat3(body.placement) * vertex.normal;

    float rate = length(body.spin);
    if (rate > 0.0) {
        // Newton's method, from the centre's delay. Far parts are seen earlier, so a fast body looks turned.
        float earlier = 0.0;
        for (int i = 0; i < 3; i++) {
            Place then = place_of(turned_about(position, body.spin / rate, -rate * earlier));
            Sight sight = sight_of(then, image == 1, body.spin);
            earlier += (sight.delay - body.delay - earlier) / max(1.0 - dot(sight.velocity, sight.departure), 0.25);
        }
        position = turned_about(position, body.spin / rate, -rate * earlier);
        normal = turned_about(normal, body.spin / rate, -rate * earlier);
    }
    placed[2 * index + image] = Placed(vec4(position, 1.0), vec4(normal, 0.0));
}
