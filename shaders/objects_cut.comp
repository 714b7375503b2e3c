// Cuts each triangle into wedges around the axis, and projects the pieces.
//
// A point on the axis is seen as a ring, so a triangle near it is seen as a long arc, and its three corners
// alone would give a false triangle across the shadow. No piece spans more than one wedge, so pieces follow
// the arc. Neighbours cut the edge that they share at the same points, so there is no gap.
#version 460

#include "objects.glsl"

layout(BUFFER(2)) readonly buffer Vertices { Vertex vertices[]; };
layout(BUFFER(3)) readonly buffer Triangles { uint indices[]; };
layout(BUFFER(4)) readonly buffer Places { Placed placed[]; };

mat3 positions, normals;
mat3x2 uvs;
mat3x4 paints;
uint texture_number;
vec3 spin;
bool secondary;

// A point of the triangle, with its barycentric weights.
struct Point {
    Place place;
    vec3 weights;
};

Corner corner_at(Point point) {
    Sight sight = sight_of(point.place, secondary, spin);
    return Corner(
        sight.gaze * sight.distance, log(sight.shift), uvs * point.weights, pack_paint(paints * point.weights),
        pack_direction(normals * point.weights), pack_direction(sight.departure), pack_direction(sight.outward),
        texture_number
    );
}

vec3 only(int corner) { return vec3(equal(ivec3(corner), ivec3(0, 1, 2))); }

Point own_point(int corner) { return Point(place_of(positions[corner]), only(corner)); }

int wedge_of(vec3 position) { return int(floor(precise_angle(place_of(position).around) * (WEDGES / TAU))) & (WEDGES - 1); }

// How many borders an edge crosses, counted toward greater χ. The other way gives exactly the opposite.
int borders_between(int from, int to, ivec3 wedges) {
    int count = ((wedges[to] - wedges[from] + WEDGES / 2) & (WEDGES - 1)) - WEDGES / 2;
    if (count != -WEDGES / 2) return count;
    bool rising = wedges[from] < wedges[to];
    return perp_dot(positions[rising ? from : to].yz, positions[rising ? to : from].yz) > 0.0 == rising ? -count : count;
}

// The direction of the border at which a wedge begins. Opposite borders are exactly opposite.
vec2 border(int wedge) {
    return precise_unit((wedge & (WEDGES / 2 - 1)) * (TAU / WEDGES)) * ((wedge & WEDGES / 2) == 0 ? 1.0 : -1.0);
}

// Where an edge, from its lesser χ to its greater, meets a border.
Point on_border(int lesser, int greater, int wedge) {
    vec2 around = border(wedge);
    vec3 a = positions[lesser], b = positions[greater];
    float before = max(perp_dot(a.yz, around), 0.0), after = max(perp_dot(around, b.yz), 0.0);
    float t = before / max(before + after, 1e-30);
    vec3 point = mix(a, b, t);
    return Point(Place(around, vec2(point.x, length(point.yz))), mix(only(lesser), only(greater), t));
}

void main() {
    uint triangle = gl_GlobalInvocationID.x, image = gl_GlobalInvocationID.y;
    if (triangle >= pass.count) return;
    secondary = image == 1;
    ivec3 wedges;
    for (int i = 0; i < 3; i++) {
        uint index = indices[3 * triangle + i];
        Vertex vertex = vertices[index];
        positions[i] = placed[2 * index + image].position.xyz;
        normals[i] = placed[2 * index + image].normal.xyz;
        uvs[i] = vertex.uv;
        paints[i] = min(vec4(vertex.colour * bodies[2 * vertex.body].colour, vertex.glow), 6e4);
        texture_number = vertex.texture;
        spin = bodies[2 * vertex.body].spin;
        wedges[i] = wedge_of(positions[i]);
    }
    vec3 face = cross(positions[1] - positions[0], positions[2] - positions[0]);
    if (normals[0] == vec3(0)) normals = mat3(face, face, face);

    // The corners' wedges on a walk round the triangle. It ends a turn away if the axis pierces it.
    ivec4 walk = wedges.xxxx;
    for (int i = 0; i < 3; i++) walk[i + 1] = walk[i] + borders_between(i, (i + 1) % 3, wedges);
    bool pierced = walk.w != walk.x;
    // The barycentric weights of the point where it does.
    vec3 hub = abs(cross(transpose(positions)[1], transpose(positions)[2])) + 1e-30;
    hub /= hub.x + hub.y + hub.z;

    int last = max(max(walk.x, walk.y), max(walk.z, walk.w));
    for (int wedge = min(min(walk.x, walk.y), min(walk.z, walk.w)); wedge <= last; wedge++) {
        // The outline of the piece is convex, and is drawn as a fan.
        Point outline[7];
        int count = 0;
        for (int from = 0; from < 3; from++) {
            int to = (from + 1) % 3, low = min(walk[from], walk[from + 1]), high = max(walk[from], walk[from + 1]);
            if (wedge < low || wedge > high) continue;
            bool rising = walk[from] == low;
            int lesser = rising ? from : to, greater = rising ? to : from;
            outline[count++] = wedge == walk[from] ? own_point(from) : on_border(lesser, greater, wedge + int(!rising));
            if (wedge != walk[from + 1]) outline[count++] = on_border(lesser, greater, wedge + int(rising));
            else if (pierced && to == 0) outline[count++] = own_point(0);
        }
        if (pierced) {
            // The point on the axis closes the outline twice, once for each side. It keeps to the borders
            // even where the walk begins and ends, since the other image must meet it there.
            vec2 planar = vec2((positions * hub).x, 0.0);
            int entry = wedge + int(walk.w < walk.x), exit = wedge == walk.w ? entry : wedge + int(walk.w > walk.x);
            outline[count] = Point(Place(border(exit), planar), hub);
            outline[count + 1] = Point(Place(border(entry), planar), hub);
            count += 2;
        }
        Corner first, previous;
        for (int i = 0; i < count; i++) {
            Corner corner = corner_at(outline[i]);
            if (i == 0) first = corner;
            if (i > 1) add_piece(first, previous, corner);
            previous = corner;
        }
    }
}
