// Cuts a triangle into wedges around the axis, and projects the pieces.
//
// A point on the axis is seen as a ring, so a triangle near it is seen as a long arc, and its three corners
// alone would give a false triangle across the shadow. No piece spans more than one wedge, so pieces follow
// the arc. Neighbours cut the edge that they share at the same points, so there is no gap.

#include "objects/piece_list.glsl"
#include "objects/planar.glsl"

// This thread's triangle, with a column for each corner.
mat3 positions;

// A point of the triangle, with its barycentric weights.
struct Point {
    PlanarPoint place;
    vec3 weights;
};

// The stage that includes this file says how a point is projected.
Corner corner_at(Point point);

vec3 corner_weights(int corner) { return vec3(equal(ivec3(corner), ivec3(0, 1, 2))); }

Point own_point(int corner) { return Point(planar_point(positions[corner]), corner_weights(corner)); }

int wedge_of(vec3 position) {
    return int(floor(precise_angle(planar_point(position).around) * (WEDGES / TAU))) & (WEDGES - 1);
}

// How many borders an edge crosses, counted toward greater χ. The other way gives exactly the opposite.
int borders_between(int from, int to, ivec3 wedges) {
    int count = ((wedges[to] - wedges[from] + WEDGES / 2) & (WEDGES - 1)) - WEDGES / 2;
    if (count != -WEDGES / 2) return count;
    bool rising = wedges[from] < wedges[to];
    // The ends are half a turn apart, so the side on which the edge passes the axis decides.
    bool anticlockwise = perp_dot(positions[rising ? from : to].yz, positions[rising ? to : from].yz) > 0.0;
    return anticlockwise == rising ? -count : count;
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
    vec3 weights = mix(corner_weights(lesser), corner_weights(greater), t);
    return Point(PlanarPoint(around, vec2(point.x, length(point.yz))), weights);
}

// The corners' wedges in order round the triangle and back to the first, counted without wrapping. The last
// differs from the first by a whole turn if the axis pierces the triangle.
ivec4 unwrap(ivec3 wedges) {
    ivec4 path = wedges.xxxx;
    for (int i = 0; i < 3; i++) path[i + 1] = path[i] + borders_between(i, (i + 1) % 3, wedges);
    return path;
}

// The barycentric weights of the point where the axis pierces a triangle, if it does.
vec3 weights_on_axis(mat3 triangle) {
    vec3 areas = abs(cross(transpose(triangle)[1], transpose(triangle)[2])) + 1e-30;
    return areas / (areas.x + areas.y + areas.z);
}

// The outline of the triangle's part within one wedge. It is convex.
Point outline[7];
int outline_count;

void add_to_outline(Point point) { outline[outline_count++] = point; }

// Adds the part of each edge that lies within `wedge`. `path` comes from `unwrap`.
void outline_edges(int wedge, ivec4 path, bool pierced) {
    for (int from = 0; from < 3; from++) {
        int to = (from + 1) % 3, low = min(path[from], path[from + 1]), high = max(path[from], path[from + 1]);
        if (wedge < low || wedge > high) continue;
        bool rising = path[from] == low;
        int lesser = rising ? from : to, greater = rising ? to : from;
        add_to_outline(wedge == path[from] ? own_point(from) : on_border(lesser, greater, wedge + int(!rising)));
        if (wedge != path[from + 1]) add_to_outline(on_border(lesser, greater, wedge + int(rising)));
        else if (pierced && to == 0) add_to_outline(own_point(0));
    }
}

// Closes a pierced triangle's outline with the point on the axis, once for each border of the wedge. In the
// first and last wedge too it lies on a border, since the other image must meet it there.
void outline_axis(int wedge, ivec4 path, vec3 weights) {
    vec2 planar = vec2((positions * weights).x, 0.0);
    int entry = wedge + int(path.w < path.x), exit = wedge == path.w ? entry : wedge + int(path.w > path.x);
    add_to_outline(Point(PlanarPoint(border(exit), planar), weights));
    add_to_outline(Point(PlanarPoint(border(entry), planar), weights));
}

// Projects the outline, and adds it as a fan of triangles.
void add_outline_as_pieces() {
    Corner first, previous;
    for (int i = 0; i < outline_count; i++) {
        Corner corner = corner_at(outline[i]);
        if (i == 0) first = corner;
        if (i > 1) add_piece(first, previous, corner);
        previous = corner;
    }
}

// The first and the last wedge that the triangle reaches.
ivec2 wedge_range(ivec4 path) {
    return ivec2(min(min(path.x, path.y), min(path.z, path.w)), max(max(path.x, path.y), max(path.z, path.w)));
}

void add_part_in_wedge(int wedge, ivec4 path) {
    bool pierced = path.w != path.x;
    outline_count = 0;
    outline_edges(wedge, path, pierced);
    if (pierced) outline_axis(wedge, path, weights_on_axis(positions));
    add_outline_as_pieces();
}
