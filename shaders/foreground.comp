// Lays the disc and the objects over a view's sky, front to back, each at its own stereo depth.
#version 460
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_vote : require

#include "exposure.glsl"
#include "gas.glsl"
#include "stereo.glsl"
#include "tile.glsl"

layout(STORAGE(0), rgba16f) uniform image2D light;
// The objects' premultiplied colour, and their depth d/(d + OBJECT_DEPTH_SCALE) at affine distance d.
layout(SAMPLED(7)) uniform sampler2D object_colour;
layout(SAMPLED(8)) uniform sampler2D object_depth;
const float OBJECT_DEPTH_SCALE = 50.0;

layout(BUFFER(2)) readonly buffer Exposure { Metered metered; };

// Within this many pixels of the shadow's edge, an image may be far thinner than a pixel.
const float HAIRLINE_ZONE = 10.0;
const int BELL_STEPS = 10;

// What the layers so far add up to, and the object that has yet to take its place among them.
vec4 stack = vec4(0), object = vec4(0);
float object_nearness = 0.0, disc_gain;

void lay(vec4 layer, float nearness) {
    if (HAS_OBJECTS && layer.a > 0.0 && object_nearness > nearness) {
        stack += (1.0 - stack.a) * object;
        object = vec4(0);
    }
    stack += (1.0 - stack.a) * layer;
}

// The ray that meets a crossing where this eye sees it: one Newton step from a guess at its nearness.
Ray aim(vec3 gaze, int order) {
    float guessed = comfortable(order == 0 ? scene.hole_nearness : scene.ring_nearness);
    Ray guess = ray_of(from_centre(gaze, guessed));
    if (!STEREO) return guess;
    float found = comfortable(nearness_of(guess, lens_crossing(guess, order)));
    // Raising the eye over a plane moves the point that it sees there, the more so the lower the camera.
    float slope = order == 0 && guess.around.y < 0.0 ? dot(eye_for(gaze), scene.disc_slope.xyz) : 0.0;
    // Light that has gone well round the hole makes a ring too thin to have depth across it. Its own
    // parallax would tear it, so it keeps the guess.
    float half_turns = order + 0.5 + 0.5 * normalize(vec2(scene.sin_inclination * guess.around.y, scene.cos_inclination + 1e-9)).x;
    float trust = smoothstep(-1.6, -1.2, -half_turns) / max(1.0 + slope, 0.5);
    return ray_of(from_centre(gaze, max(mix(guessed, found, trust), 0.0)));
}

// Lays one image of the disc, and says whether the ray goes on to cross the plane again.
bool lay_image(Ray ray, int order) {
    Crossing crossing = crossing_of(ray, lens_crossing(ray, order), order);
    // Seen exactly edge-on, a neighbour across the plane is on another image: the last term tells.
    vec4 here = vec4(crossing.azimuth / TAU, crossing.u, rise_of(ray), scene.cos_inclination < 2e-3 && ray.around.y < 0.0);
    vec4 dx = ACROSS(here), dy = DOWN(here);
    float rise_per_pixel = length(vec2(dx.z, dy.z));
    dx.xy = vec2(dx.x - round(dx.x), dx.y) * (dx.w == 0.0 ? pass.footprint : 0.0);
    dy.xy = vec2(dy.x - round(dy.x), dy.y) * (dy.w == 0.0 ? pass.footprint : 0.0);
    float half_width = 0.5 * length(vec2(dx.y, dy.y)), u = clamp(crossing.u, scene.outer_u, scene.inner_u);
    // Deep in the shadow u can jump between neighbours, with no disc in between.
    if (is_dark(ray)) half_width = min(half_width, 0.35 * abs(crossing.u));
    vec2 scale = vec2(1.0, -1.0 / u);
    float pattern = gas_pattern(here.x + scene.turns, -log(u), crossing.delay, dx.xy * scale, dy.xy * scale);

    // A broad image takes one step: the pixel's own range of u. A hairline is walked across, under a bell
    // a few pixels wide, since under a box it would show stairs. The steps are counted from the shadow's
    // edge, so that all pixels cut a ring alike and it cannot break into beads.
    float near_edge = saturate(0.5 * (HAIRLINE_ZONE - abs(here.z) / (rise_per_pixel + 1e-12)));
    float hairline = order > 0 ? near_edge : 0.0;
    bool walks = hairline > 0.0;
    float stride = (2.0 + 1.2 * hairline) * pass.footprint * rise_per_pixel / BELL_STEPS + 1e-12;
    float start = round(here.z / stride) - here.z / stride - 0.5 * BELL_STEPS;
    float from = walks ? lens_crossing(raised(ray, start * stride * rise_unit(ray)), order).x : crossing.u - half_width;
    vec4 sum = vec4(0);
    for (int i = 1; i <= (walks ? BELL_STEPS : 1); i++) {
        float to = walks ? lens_crossing(raised(ray, (start + i) * stride * rise_unit(ray)), order).x : crossing.u + half_width;
        vec2 part = on_disc(from, to);
        float weight = part.y * (walks ? (1.0 + cos(TAU * (start + i - 0.5) / BELL_STEPS)) / BELL_STEPS : 1.0);
        float nearness = walks ? scene.ring_nearness : crossing.nearness;
        if (weight > 0.0) sum += weight * gas_light(ray, part.x, nearness, pattern * (1.0 - hairline));
        from = to;
    }
    lay(vec4(sum.rgb * disc_gain, sum.a), crossing.nearness);
    return !is_past_the_end(crossing.u, ray) || near_edge > 0.0;
}

void main() {
    ivec2 texel = pixel_in(foreground.tiles[min(place_in_list(), foreground.count - 1)]);
    ivec2 within = min(texel, ivec2(view.size) - 1);
    if (HAS_OBJECTS) {
        object = texelFetch(object_colour, within, 0);
        object_nearness = (1.0 / max(texelFetch(object_depth, within, 0).x, 1e-9) - 1.0) / OBJECT_DEPTH_SCALE;
    }
    if (HAS_DISC) {
        disc_gain = metered.disc;
        vec3 gaze = gaze_through(texel + pass.jitter);
        // Whole subgroups go on or stop together, since differences need every thread of a quad.
        for (int order = 0; order < CROSSINGS; order++) {
            if (!subgroupAny(lay_image(aim(gaze, order), order) && stack.a < 1.0)) break;
        }
    }
    stack += (1.0 - stack.a) * object;
    if (is_written(texel, foreground.count)) {
        imageStore(light, texel, vec4(min(stack.rgb + (1.0 - stack.a) * imageLoad(light, texel).rgb, 6e4), 1.0));
    }
}
