// Cuts each triangle into wedges, and projects the pieces through the tables.
#version 460

#include "objects/mesh.glsl"
#include "objects/objects.glsl"
#include "objects/wedges.glsl"

layout(BUFFER(4)) readonly buffer Places { Placed placed[]; };

// The rest of this thread's triangle, and which of its two images is being cut.
mat3 normals;
mat3x2 uvs;
mat3x4 paints;
uint surface;
vec3 angular_velocity;
bool secondary;

Corner corner_at(Point point) {
    PointImage image = image_of(point.place, secondary, angular_velocity);
    return Corner(
        image.gaze * image.distance, log(image.shift), uvs * point.weights, pack_paint(paints * point.weights),
        pack_direction(normals * point.weights), pack_direction(image.departure), pack_direction(image.outward),
        surface
    );
}

// Fills the globals above, and returns the wedge of each corner.
ivec3 load_triangle(uint triangle, uint image_index) {
    secondary = image_index == 1;
    ivec3 wedges;
    for (int i = 0; i < 3; i++) {
        uint index = indices[3 * triangle + i];
        Vertex vertex = vertices[index];
        positions[i] = placed[2 * index + image_index].position.xyz;
        normals[i] = placed[2 * index + image_index].normal.xyz;
        uvs[i] = vertex.uv;
        paints[i] = min(vec4(vertex.colour * bodies[2 * vertex.body].colour, vertex.glow), HALF_LIMIT);
        surface = surface_in_image(vertex.finish, secondary);
        angular_velocity = bodies[2 * vertex.body].angular_velocity;
        wedges[i] = wedge_of(positions[i]);
    }
    vec3 face = cross(positions[1] - positions[0], positions[2] - positions[0]);
    if (normals[0] == vec3(0)) normals = mat3(face, face, face);
    return wedges;
}

void main() {
    if (gl_GlobalInvocationID.x >= pass.count) return;
    ivec4 path = unwrap(load_triangle(gl_GlobalInvocationID.x, gl_GlobalInvocationID.y));
    ivec2 range = wedge_range(path);
    for (int wedge = range.x; wedge <= range.y; wedge++) add_part_in_wedge(wedge, path);
}
