// Finds both images of each vertex, starting from those of its mesh's centre.
#version 460

#include "objects/mesh.glsl"
#include "traced/centres.glsl"
#include "traced/vertex_images.glsl"

void main() {
    uint index = gl_GlobalInvocationID.x, image_index = gl_GlobalInvocationID.y;
    if (index >= pass.count) return;
    Vertex vertex = vertices[index];
    Source source = sources[vertex.body];
    Search search = centres[2 * vertex.body + image_index].search;
    Image image = find_image(source, source.size * vertex.position, image_index == 1, search);

    Link link = image.straightened.link;
    vec2 leaving = leaving_along(link, image.point.place.w);
    vec3 departure = leaving.x * link.direction + leaving.y * normalize(link.angular + 1e-12);
    vec3 normal = attitude_of(source, centre_at(source, search.time)) * vertex.normal;
    Corner corner = Corner(
        seen_along(link), log(shift_of(image)), vertex.uv,
        pack_paint(min(vec4(vertex.colour * source.colour, vertex.glow), HALF_LIMIT)), pack_direction(normal),
        pack_direction(departure), pack_direction(link.direction),
        with_presence(surface_in_image(vertex.finish, image_index == 1), presence_of(image))
    );
    vertex_images[2 * index + image_index] = VertexImage(
        corner, straight_position_of(image), vertex.normal != vec3(0), pack_paint(image.point.rates),
        image.point.ln_clock_rate
    );
}
