// One picture's projection (src/render/view.rs): from pixels to gazes in the cabin, and back.

#include "common/scene.glsl"

struct View {
    mat4 cabin_from_view;
    // The eye, from the point that the lens was traced at.
    vec3 eye;
    // Below 1 in a narrow view, where stars and their spikes shrink as through a telescope.
    float zoom;
    // A pixel maps to `corner + pixel * pitch`: tangents, two angles, or an equidistant disc.
    vec2 corner;
    vec2 pitch;
    uvec2 size;
    uvec2 tiles;
    // In the shared picture's coarse level, how many sharp pixels the central pixel spans. Otherwise 1.
    float coarseness;
};

uniform ViewBlock { View stored_view; };
View view = stored_view;

// The side of a tile, in pixels.
const uint TILE = 8;

// A tile's place among its view's, row by row.
uint tile_number(uvec2 tile) { return tile.y * view.tiles.x + tile.x; }

// The next of the tiles from `low` to `high`, row by row.
ivec2 tile_after(ivec2 tile, ivec2 low, ivec2 high) {
    return tile.x < high.x ? tile + ivec2(1, 0) : ivec2(low.x, tile.y + 1);
}

bool is_coarse() { return PROJECTION == SHARED && view.coarseness > 1.0; }

// The coarse level's columns and rows are evenly spaced in t/√(1 + SQUEEZE t²), where t is a pinhole's tangent. Out to
// 60° that is within 3% of the angle, and it is much cheaper. This repeats src/render/shared_layout.rs.
const float SQUEEZE = 0.6;
vec2 squeezed(vec2 tangents) { return tangents * inversesqrt(1.0 + SQUEEZE * tangents * tangents); }
vec2 unsqueezed(vec2 p) { return p * inversesqrt(max(1.0 - SQUEEZE * p * p, 1e-3)); }

vec3 gaze_through(vec2 pixel) {
    vec2 p = view.corner + pixel * view.pitch;
    vec3 gaze;
    if (PROJECTION == PINHOLE) {
        gaze = normalize(vec3(p, -1.0));
    } else if (PROJECTION == SHARED) {
        gaze = normalize(vec3(is_coarse() ? unsqueezed(p) : p, -1.0));
    } else if (PROJECTION == EQUIRECT) {
        gaze = vec3(sin(p.x) * cos(p.y), sin(p.y), -cos(p.x) * cos(p.y));
    } else {
        float angle = max(length(p), 1e-9);
        gaze = vec3(p * (sin(angle) / angle), -cos(angle));
    }
    return mat3(view.cabin_from_view) * gaze;
}

// Roughly how many sharp pixels a pixel of the coarse level spans.
float coarse_pixel_width(vec2 pixel) {
    return view.coarseness * (1.0 + 0.5 * square(unsqueezed(view.corner + pixel * view.pitch)));
}

// A pinhole sees nothing further from its axis than this cosine: about 89°.
const float LEAST_COSINE = 0.02;

// Where a gaze lands in the picture, the most and the least angle that a pixel spans there, and whether the
// projection can show that gaze at all.
struct Projected {
    vec2 pixel;
    float widest;
    vec2 narrowest;
    bool ahead;
};

Projected project(vec3 gaze) {
    vec3 v = gaze * mat3(view.cabin_from_view);
    vec2 pitch = abs(view.pitch), p;
    Projected projected = Projected(vec2(0), max(pitch.x, pitch.y), pitch, true);
    if (PROJECTION == PINHOLE) {
        float cosine = max(-v.z, LEAST_COSINE);
        p = v.xy / cosine;
        projected.widest *= cosine;
        projected.narrowest *= cosine * cosine;
        projected.ahead = -v.z > LEAST_COSINE;
    } else if (PROJECTION == EQUIRECT) {
        p = longitude_latitude(vec3(-v.z, v.x, v.y));
        projected.narrowest.x *= length(v.xz);
    } else {
        float sine = max(length(v.xy), 1e-9), angle = atan(sine, -v.z);
        p = v.xy * (angle / sine);
        // Along a fisheye's rim a pixel spans 2/π of its angle at the centre; this is a little less.
        projected.narrowest *= 0.6;
        projected.ahead = angle < 0.6 * PI;
    }
    projected.pixel = (p - view.corner) / view.pitch;
    return projected;
}

// A panorama's eye circles the centre as the gaze turns, and closes in toward the poles.
vec3 eye_for(vec3 gaze) {
    if (PROJECTION != EQUIRECT) return view.eye;
    return cross(gaze, view.cabin_from_view[1].xyz) * dot(view.eye, view.cabin_from_view[0].xyz);
}
