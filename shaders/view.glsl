// One picture's projection (src/render/view.rs): from pixels to gazes in the cabin, and back.
#ifndef VIEW_GLSL
#define VIEW_GLSL

#include "scene.glsl"

layout(UNIFORM(1)) uniform View {
    mat4 cabin_from_view;
    // The eye, from the point that the lens was traced at.
    vec3 eye;
    // Below 1 in a narrow view, where stars and their spikes shrink as through a telescope.
    float zoom;
    // A pixel maps to `corner + pixel * pitch`: tangents, (longitude, latitude), or an equidistant disc.
    vec2 corner;
    vec2 pitch;
    uvec2 size;
    uvec2 tiles;
} view;

const uint TILE = 8;

vec3 gaze_through(vec2 pixel) {
    vec2 p = view.corner + pixel * view.pitch;
    vec3 gaze;
    if (PROJECTION == PINHOLE) {
        gaze = normalize(vec3(p, -1.0));
    } else if (PROJECTION == EQUIRECT) {
        gaze = vec3(sin(p.x) * cos(p.y), sin(p.y), -cos(p.x) * cos(p.y));
    } else {
        float angle = max(length(p), 1e-9);
        gaze = vec3(p * (sin(angle) / angle), -cos(angle));
    }
    return mat3(view.cabin_from_view) * gaze;
}

// Where a gaze lands, and the angles that a pixel spans there.
struct Spot {
    vec2 pixel;
    float widest;
    vec2 narrowest;
    bool ahead;
};

Spot spot_of(vec3 gaze) {
    vec3 v = gaze * mat3(view.cabin_from_view);
    vec2 pitch = abs(view.pitch), p;
    Spot spot = Spot(vec2(0), max(pitch.x, pitch.y), pitch, true);
    if (PROJECTION == PINHOLE) {
        float cosine = max(-v.z, 0.02);
        p = v.xy / cosine;
        spot.widest *= cosine;
        spot.narrowest *= cosine * cosine;
        spot.ahead = -v.z > 0.02;
    } else if (PROJECTION == EQUIRECT) {
        p = bearings(vec3(-v.z, v.x, v.y));
        spot.narrowest.x *= length(v.xz);
    } else {
        float sine = max(length(v.xy), 1e-9), angle = atan(sine, -v.z);
        p = v.xy * (angle / sine);
        spot.narrowest *= 0.6;
        spot.ahead = angle < 0.6 * PI;
    }
    spot.pixel = (p - view.corner) / view.pitch;
    return spot;
}

// A panorama's eye circles the centre as the gaze turns, and closes in toward the poles.
vec3 eye_for(vec3 gaze) {
    if (PROJECTION != EQUIRECT) return view.eye;
    return cross(gaze, view.cabin_from_view[1].xyz) * dot(view.eye, view.cabin_from_view[0].xyz);
}

#endif
