// Draws one figure in the room over a view's light (src/render/figures.rs). It is made of capsules: rods with
// round ends, given in metres from the eye, the farthest first.
#version 460

#include "common/view.glsl"
#include "present/exposure.glsl"

layout(local_size_x = TILE, local_size_y = TILE) in;

struct Capsule {
    vec3 from;
    float radius;
    vec3 to;
    // Linear light, and opacity.
    vec4 paint;
};

layout(rgba16f) uniform image2D light;
readonly buffer Capsules { Capsule capsules[]; };
readonly buffer Exposure { Metered metered; };

layout(push_constant) uniform FigurePass {
    uvec2 corner;
    vec2 jitter;
    uint count;
    float scene_units_per_metre;
} pass;

const uint MOST_CAPSULES = 1024;
// A thinner rod is widened to this many pixels on each side, and made fainter to match.
const float LEAST_PIXELS = 0.8;

// A bit for each capsule that may touch this tile.
shared uint touching[MOST_CAPSULES / 32];

// How near a gaze passes to a capsule's middle line, and how far along the gaze that is.
vec2 approach(Capsule capsule, vec3 gaze) {
    vec3 from = cross(capsule.from, gaze), along = cross(capsule.to - capsule.from, gaze);
    float t = saturate(-dot(from, along) / (square(along) + 1e-14));
    return vec2(length(from + t * along), dot(mix(capsule.from, capsule.to, t), gaze));
}

void mark_touching_capsules(float pixel_angle) {
    if (gl_LocalInvocationIndex < touching.length()) touching[gl_LocalInvocationIndex] = 0;
    barrier();
    vec3 middle = gaze_through(pass.corner + (gl_WorkGroupID.xy + 0.5) * TILE);
    for (uint i = gl_LocalInvocationIndex; i < pass.count; i += TILE * TILE) {
        float reach = capsules[i].radius + TILE * pixel_angle * max(length(capsules[i].from), length(capsules[i].to));
        if (approach(capsules[i], middle).x < reach) atomicOr(touching[i / 32], 1u << i % 32);
    }
    barrier();
}

void main() {
    float pixel_angle = abs(view.pitch.y);
    mark_touching_capsules(pixel_angle);
    ivec2 texel = ivec2(pass.corner + gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, view.size))) return;
    vec3 gaze = gaze_through(texel + pass.jitter);
    vec4 pixel = imageLoad(light, texel);
    for (uint word = 0; word * 32 < pass.count; word++) {
        for (uint bits = touching[word]; bits != 0; bits &= bits - 1) {
            Capsule capsule = capsules[32 * word + findLSB(bits)];
            vec2 near = approach(capsule, gaze);
            float one_pixel = pixel_angle * max(near.y, 1e-3), radius = max(capsule.radius, LEAST_PIXELS * one_pixel);
            float cover = saturate((radius - near.x) / one_pixel + 0.5) * capsule.radius / radius * step(0.0, near.y);
            // Brighter where it faces the eye, with a pale rim that outlines even a black ball.
            float facing = sqrt(saturate(1.0 - square(near.x / radius)));
            vec3 colour = capsule.paint.rgb * (0.45 + 0.55 * facing) + 0.12 * power(1.0 - facing, 3.0);
            float nearness = 1.0 / max((near.y - facing * radius) * pass.scene_units_per_metre, 1e-3);
            pixel = mix(pixel, vec4(colour / metered.picture, KEEPS_NEARNESS ? nearness : 1.0), cover * capsule.paint.a);
        }
    }
    imageStore(light, texel, pixel);
}
