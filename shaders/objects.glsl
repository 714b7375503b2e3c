// What the stages that place and project objects share (src/render/objects/project.rs).
//
// Positions are in the observer's (r, θ, φ) axes, so the observer stands on +x. The line through observer
// and hole is *the axis*. Each ray keeps to a plane that holds it, at an angle χ around it.
#ifndef OBJECTS_GLSL
#define OBJECTS_GLSL

#include "bindings.glsl"
#include "pieces.glsl"
#include "precise.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform Pass {
    // From the frame of an observer at rest here.
    mat4 cabin_from_static;
    float radius;
    // The angle of the finest view's pixel.
    float pixel;
    // How many vertices, triangles or sprites there are, and which body is the first sprite.
    uint count;
    uint first_sprite;
} pass;

struct Vertex {
    vec3 position;
    uint body;
    vec3 normal;
    uint texture;
    vec3 colour;
    float glow;
    vec2 uv;
    vec2 unused;
};

// Each body comes twice: as it was when the light of its primary image left its centre, and of its secondary.
struct Body {
    mat4 placement;
    vec3 spin;
    float delay;
    vec3 colour;
    float size;
};

// A vertex, likewise.
struct Placed {
    vec4 position;
    vec4 normal;
};

layout(BUFFER(0)) readonly buffer Sheet { vec4 sheet[]; };
layout(BUFFER(1)) readonly buffer Bodies { Body bodies[]; };

#define TABLE sheet
#include "cubic.glsl"

// The tables' mappings: src/tables/links.rs explains them.
const int SOURCES = 64, ANGLES = 112;
const vec2 SOURCE_LEVELS = vec2(-6.0, 8.3);
const float GRADING = 3.0, WIDEST_ANGLE = TAU + 0.5;

// The language's own asinh has no digits left for large negative numbers.
float odd_asinh(float x) { return sign(x) * log(abs(x) + sqrt(x * x + 1.0)); }
float spacing(float angle) { return odd_asinh(angle / 0.04) + odd_asinh((angle - PI) / 0.1) + angle; }
float isotropic(float r) { return 0.5 * (r - 1.0 + sqrt(r * (r - 2.0))); }

// (arrival, departure, distance, delay) of the ray that sweeps `angle` from a source at `r`.
vec4 link(float r, float angle) {
    r = clamp(r, 2.0 + exp(SOURCE_LEVELS.x), 2.0 + exp(SOURCE_LEVELS.y));
    int side = int(r > pass.radius);
    float share = log((r - 2.0) / (pass.radius - 2.0)) / (SOURCE_LEVELS[side] - log(pass.radius - 2.0));
    float row = log(1.0 + share * (exp(GRADING) - 1.0)) / GRADING * (SOURCES - 1);
    float column = (spacing(angle) - spacing(0.0)) / (spacing(WIDEST_ANGLE) - spacing(0.0)) * (ANGLES - 1);
    vec4 rest = bicubic(side * SOURCES * ANGLES, ANGLES, ivec2(ANGLES, SOURCES), vec2(column, row));

    float near = isotropic(pass.radius), far = isotropic(r), t2 = 0.25 * angle * angle;
    float gap = near - far, bow = t2 * (near + far), chord = sqrt(gap * gap + 4.0 * near * far * t2 / (1.0 + t2));
    vec2 angles = vec2(precise_angle(vec2(bow + gap, far * angle)), angle_of(vec2(bow - gap, near * angle)));
    return vec4(angles + rest.xy, chord * exp(rest.zw));
}

// A point by its plane: its height along the axis, and its reach toward `around`, which may be negative.
struct Place {
    vec2 around;
    vec2 planar;
};

Place place_of(vec3 position) {
    float reach = length(position.yz);
    return Place(reach > 1e-15 ? position.yz / reach : vec2(1, 0), vec2(position.x, reach));
}

// One image of a point.
struct Sight {
    // In the cabin.
    vec3 gaze;
    float distance;
    float delay;
    // Frequency seen over frequency sent.
    float shift;
    // At the source: the way that the light leaves, the way out from the hole, and the source's velocity.
    vec3 departure;
    vec3 outward;
    vec3 velocity;
};

// The angle that a ray sweeps to a place. A negative reach continues it smoothly across the axis.
float sweep_to(Place place, bool secondary) {
    float angle = precise_angle(place.planar);
    if (angle < -0.5 * PI) angle += TAU;
    return secondary ? TAU - angle : angle;
}

Sight sight_of(Place place, bool secondary, vec3 spin) {
    float r = max(length(place.planar), 1e-6), angle = sweep_to(place, secondary);
    vec4 found = link(r, abs(angle));
    vec2 heading = secondary != angle < 0.0 ? -place.around : place.around;
    vec2 arrival = precise_unit(found.x), departure = unit_at(found.y), swept = unit_at(abs(angle));
    vec4 photon = pass.cabin_from_static * vec4(arrival.x, -arrival.y * heading, 1.0);

    Sight sight;
    sight.gaze = -normalize(photon.xyz);
    sight.distance = found.z * photon.w;
    sight.delay = found.w;
    sight.outward = vec3(swept.x, swept.y * heading);
    sight.departure = -departure.x * sight.outward - departure.y * vec3(-swept.y, swept.x * heading);
    // What dips into the hole is drawn at the horizon, and redshifted to black.
    float lapse = sqrt(max(1.0 - 2.0 / r, 1e-6));
    sight.velocity = cross(spin, sight.outward) * (r / lapse);
    sight.velocity *= 0.99 / max(length(sight.velocity), 0.99);
    float doppler = sqrt(1.0 - square(sight.velocity)) / (1.0 - dot(sight.velocity, sight.departure));
    sight.shift = photon.w * doppler * lapse * inversesqrt(1.0 - 2.0 / pass.radius);
    return sight;
}

// Arcs around the axis are drawn in this many straight parts to the turn.
const int WEDGES = 128;

// The triangles to draw, after the arguments of their draw.
layout(BUFFER(5)) buffer Pieces {
    uint corner_count;
    uint other_arguments[3];
    Corner corners[];
};

void add_piece(Corner a, Corner b, Corner c) {
    uint first = atomicAdd(corner_count, 3);
    if (first + 3 > corners.length()) return;
    corners[first] = a;
    corners[first + 1] = b;
    corners[first + 2] = c;
}

#endif
