// Cuts each triangle into wedges in straightened space. It runs twice.
//
// Most triangles are narrower than a wedge, and the first run adds those, with any cut interpolated. The others
// need a ray for each cut, so it only lists their wedges, and the second run has a thread for each.
#version 460

#include "objects/mesh.glsl"
#include "objects/wedges.glsl"
#include "traced/sighting.glsl"
#include "traced/straighten.glsl"
#include "traced/vertex_images.glsl"

layout(local_size_x = 64) in;
layout(constant_id = 0) const bool IS_SECOND_RUN = false;

layout(push_constant) uniform Pass {
    uint first;
    uint count;
} pass;

buffer ListedWedges {
    // The second run's dispatch.
    uvec3 groups;
    uint count;
    // Twice a triangle's number, plus 1 for its second image; and a wedge.
    ivec2 wedges[];
} listed;

// This thread's triangle, and which of its two images is being cut.
Corner ends[3];
mat3 normals;
mat3x4 place_rates;
vec3 ln_clock_rates;
bool secondary;
// The radius at which the axis pierces it, as its first image has that.
float pierced_radius;
// For each corner, whether the edge opposite spans more than a wedge. Both triangles on an edge agree.
bvec3 is_long;

// A cut in a short edge is interpolated, as it is in a neighbour that the first run has added.
bool needs_ray(Point point) {
    bvec3 is_on_edge = equal(point.weights, vec3(0));
    int edges = int(is_on_edge.x) + int(is_on_edge.y) + int(is_on_edge.z);
    // A corner that lies on the axis is seen in every wedge, but its own image is in only one.
    if (edges == 2) return distance(point.place.around, planar_point(positions * point.weights).around) > 1e-3;
    return edges == 0 || (is_on_edge.x ? is_long.x : is_on_edge.y ? is_long.y : is_long.z);
}

Corner corner_at(Point point) {
    vec3 seen = vec3(0), departure = vec3(0), outward = vec3(0);
    vec4 paint = vec4(0), uv_shift_presence = vec4(0);
    for (int i = 0; i < 3; i++) {
        float weight = point.weights[i];
        seen += weight * ends[i].seen;
        departure += weight * unpack_direction(ends[i].departure);
        outward += weight * unpack_direction(ends[i].outward);
        paint += weight * unpack_paint(ends[i].paint);
        uv_shift_presence += weight * vec4(ends[i].uv, ends[i].ln_shift, presence_of(ends[i]));
    }
    // The two images meet where the axis pierces a mesh behind the hole, but each is straightened with its own small
    // errors. So all points that close to the axis are put on it, at the first image's radius, rounded.
    float radius = length(point.place.planar);
    bool is_on_ring = point.place.planar.y < -1e-4 * point.place.planar.x && abs(radius / pierced_radius - 1.0) < 1e-3;
    if (IS_SECOND_RUN && (is_on_ring || needs_ray(point))) {
        float ln_height = is_on_ring ? round(ln_height_of(pierced_radius) * 4096.0) / 4096.0 : ln_height_of(radius);
        if (is_on_ring) point.place.planar.y = 0.0;
        // Each search starts afresh, so that all the pieces which share a point find the very same ray, and leave no crack.
        vec2 tilt = vec2(0);
        Link link = link_in(fan_at(ln_height, secondary), point.place, tilt);
        seen = seen_along(link);
        float ln_clock_rate = dot(ln_clock_rates, point.weights);
        uv_shift_presence.z = log(shift_along(link, ln_height, place_rates * point.weights, ln_clock_rate));
    }
    return Corner(
        seen, uv_shift_presence.z, uv_shift_presence.xy, pack_paint(paint), pack_direction(normals * point.weights),
        pack_direction(departure), pack_direction(outward),
        with_presence(surface_of(ends[0]), uv_shift_presence.w)
    );
}

// Fills the globals above, and returns the wedge of each corner.
ivec3 load_triangle(uint triangle, uint image_index) {
    secondary = image_index == 1;
    ivec3 wedges;
    bool has_normals;
    mat3 in_first_image;
    for (int i = 0; i < 3; i++) {
        VertexImage image = vertex_images[2 * indices[3 * triangle + i] + image_index];
        in_first_image[i] = vertex_images[2 * indices[3 * triangle + i]].position;
        ends[i] = image.corner;
        positions[i] = image.position;
        normals[i] = unpack_direction(image.corner.normal);
        place_rates[i] = unpack_paint(image.rates);
        ln_clock_rates[i] = image.ln_clock_rate;
        has_normals = image.has_normal;
        wedges[i] = wedge_of(positions[i]);
    }
    for (int i = 0; i < 3; i++) {
        vec2 one = planar_point(positions[(i + 1) % 3]).around, other = planar_point(positions[(i + 2) % 3]).around;
        is_long[i] = distance(one, other) > TAU / WEDGES;
    }
    pierced_radius = max(length(in_first_image * weights_on_axis(in_first_image)), 1e-6);
    vec3 face = cross(positions[1] - positions[0], positions[2] - positions[0]);
    if (!has_normals) normals = mat3(face, face, face);
    return wedges;
}

void list_wedges(ivec2 range) {
    uint count = range.y - range.x + 1, first = atomicAdd(listed.count, count);
    count = min(first + count, listed.wedges.length()) - min(first, listed.wedges.length());
    int image = int(2 * gl_GlobalInvocationID.x + gl_GlobalInvocationID.y);
    for (int i = 0; i < count; i++) listed.wedges[first + i] = ivec2(image, range.x + i);
    if (count > 0) atomicMax(listed.groups.x, (first + count + 63) / 64);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= (IS_SECOND_RUN ? min(listed.count, listed.wedges.length()) : pass.count)) return;
    ivec2 job = IS_SECOND_RUN ? listed.wedges[index] : ivec2(2 * index + gl_GlobalInvocationID.y, 0);
    ivec4 path = unwrap(load_triangle(job.x / 2, job.x % 2));
    // Where a corner has faded out, its image may be far from the others'.
    if (min(presence_of(ends[0]), min(presence_of(ends[1]), presence_of(ends[2]))) == 0.0) return;
    ivec2 range = IS_SECOND_RUN ? job.yy : wedge_range(path);
    if (!IS_SECOND_RUN && any(is_long)) list_wedges(range);
    else for (int wedge = range.x; wedge <= range.y; wedge++) add_part_in_wedge(wedge, path);
}
