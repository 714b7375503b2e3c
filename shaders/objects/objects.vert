// Takes the corners of objects' images from the cabin into one view.
#version 460

#include "objects/depth.glsl"
#include "objects/objects_draw.glsl"
#include "objects/pieces.glsl"
#include "common/stereo.glsl"

readonly buffer Pieces {
    uint arguments[4];
    Corner corners[];
};
// As objects_choose.comp has listed them.
readonly buffer Chosen {
    uint arguments[4];
    uint pieces[];
} chosen;

layout(location = 0) out vec3 uv_shift;
layout(location = 1) out vec4 paint;
layout(location = 2) out vec3 normal;
layout(location = 3) out vec3 departure;
layout(location = 4) out vec3 outward;
layout(location = 5) flat out uint surface;
layout(location = 6) out vec2 even_uv;
layout(location = 7) out float presence;

// Outside the clip volume: a triangle whose corners all go here is not drawn.
const vec4 NOWHERE = vec4(2, 2, 2, 1);

// This eye's gaze to a corner, in the view's axes.
vec3 gaze_to(uint corner) {
    vec3 seen = corners[corner].seen;
    float nearness = inversesqrt(max(square(seen), 1e-20));
    return from_eye(seen * nearness, limit_nearness(nearness)) * mat3(view.cabin_from_view);
}

void main() {
    uint own = gl_VertexIndex % 3, first = 3 * chosen.pieces[gl_VertexIndex / 3];
    gl_Position = NOWHERE;
    if (PROJECTION != EQUIRECT && gl_InstanceIndex > 0) return;
    Corner corner = corners[first + own];
    if (pass.draw_mode > 0 && (surface_of(corner) >> pass.draw_mode & 1) != 0) return;
    uv_shift = vec3(corner.uv, corner.ln_shift);
    even_uv = corner.uv;
    paint = unpack_paint(corner.paint);
    normal = unpack_direction(corner.normal);
    departure = unpack_direction(corner.departure);
    outward = unpack_direction(corner.outward);
    surface = surface_of(corner);
    presence = presence_of(corner);

    // Homogeneous coordinates in the projection's own plane.
    vec3 v = gaze_to(first + own), projected = vec3(v.xy, -v.z);
    if (PROJECTION != PINHOLE) {
        mat3 gazes = mat3(gaze_to(first), gaze_to(first + 1), gaze_to(first + 2));
        if (PROJECTION == EQUIRECT) {
            // A triangle on the seam behind is drawn whole at each border, as two instances.
            vec3 longitudes;
            for (int i = 0; i < 3; i++) longitudes[i] = angle_of(vec2(-gazes[i].z, gazes[i].x));
            vec3 turns = round((longitudes - longitudes.x) / TAU);
            if (gl_InstanceIndex > 0) {
                if (turns == vec3(0)) return;
                turns += sign(longitudes.x);
            }
            projected = vec3(longitudes[own] - TAU * turns[own], angle_of(vec2(length(v.xz), v.y)), 1.0);
        } else {
            // The point behind is a fisheye's whole rim, so a triangle near it would cover the picture.
            vec3 behind = transpose(gazes)[2];
            if (all(greaterThan(behind, vec3(0))) || any(greaterThan(behind, vec3(0.9)))) return;
            float sine = max(length(v.xy), 1e-9);
            projected = vec3(v.xy * (atan(sine, -v.z) / sine), 1.0);
        }
    }
    vec2 pixel = (projected.xy - view.corner * projected.z) / view.pitch
        + (0.5 - pass.jitter - pass.corner) * projected.z;
    float distance = length(corner.seen), depth = depth_at_distance(distance);
    gl_Position = distance * vec4(2.0 * pixel / pass.size - projected.z, projected.z * depth, projected.z);
}
