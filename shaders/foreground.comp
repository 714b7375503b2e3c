// Lays the disc and the objects over a view's sky, front to back, each at its own stereo depth.
#version 460
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_vote : require

#include "gas.glsl"
#include "stereo.glsl"
#include "tile.glsl"

layout(STORAGE(0), rgba16f) uniform image2D light;
// The objects' premultiplied colour, and their depth d/(d + OBJECT_DEPTH_SCALE) at affine distance d.
layout(SAMPLED(7)) uniform sampler2D object_colour;
layout(SAMPLED(8)) uniform sampler2D object_depth;
const float OBJECT_DEPTH_SCALE = 50.0;

// Crossings from this order on are thin rings. They share one depth, and are sampled across their width.
const int FIRST_RING = 2;

// What the layers so far add up to, and the object that has yet to take its place among them.
vec4 stack = vec4(0), object = vec4(0);
float object_nearness = 0.0;

void lay(vec4 layer, float nearness) {
    if (HAS_OBJECTS && layer.a > 0.0 && object_nearness > nearness) {
        stack += (1.0 - stack.a) * object;
        object = vec4(0);
    }
    stack += (1.0 - stack.a) * layer;
}

// The ray that meets a crossing where this eye sees it: one Newton step from a guess at its nearness.
Ray aim(vec3 gaze, Ray guess, float guessed, int order) {
    if (!STEREO) return guess;
    float found = comfortable(nearness_of(guess, lens_crossing(guess, order)));
    // Raising the eye over a plane moves the point that it sees there, the more so the lower the camera.
    float slope = order == 0 && guess.around.y < 0.0 ? dot(eye_for(gaze), scene.disc_slope.xyz) : 0.0;
    return ray_of(from_centre(gaze, max(guessed + (found - guessed) / max(1.0 + slope, 0.5), 0.0)));
}

// Lays a broad image of the disc, and says whether the ray goes on to cross the plane again.
bool lay_image(Ray ray, int order) {
    Crossing crossing = crossing_of(ray, lens_crossing(ray, order), order);
    vec3 here = vec3(crossing.azimuth / TAU, crossing.u, sign(ray.around.y));
    vec3 dx = ACROSS(here), dy = DOWN(here);
    // Seen exactly edge-on, a neighbour across the plane is on another image.
    bool edge_on = scene.cos_inclination < 2e-3;
    dx *= edge_on && dx.z != 0.0 ? 0.0 : 1.0;
    dy *= edge_on && dy.z != 0.0 ? 0.0 : 1.0;
    dx.x -= round(dx.x);
    dy.x -= round(dy.x);

    float half_width = 0.5 * pass.footprint * length(vec2(dx.y, dy.y));
    vec2 part = on_disc(crossing.u - half_width, crossing.u + half_width);
    if (part.y > 0.0) {
        vec2 scale = pass.footprint * vec2(1.0, -1.0 / part.x);
        float pattern = gas_pattern(here.x + scene.turns, -log(part.x), crossing.delay, dx.xy * scale, dy.xy * scale);
        lay(part.y * gas_light(ray, part.x, crossing.nearness, pattern), crossing.nearness);
    }
    return !is_past_the_end(crossing.u, ray);
}

// Lays the photon rings, which may be far thinner than a pixel, by walking across the pixel.
void lay_rings(vec2 pixel) {
    float nearness = comfortable(scene.ring_nearness);
    Ray centre = ray_of(from_centre(gaze_through(pixel), nearness));
    float rise = centre.altitude - centre.edge;
    vec2 parity = 1.0 - 2.0 * vec2(gl_LocalInvocationIndex & 1, gl_LocalInvocationIndex >> 1 & 1);
    vec2 slope = vec2(ACROSS(rise), DOWN(rise)) * parity + 1e-12;
    // A bell a few pixels wide, since under a box a bright hairline shows steps.
    int steps = abs(rise) < 8.0 * length(slope) ? 10 : 1;
    vec2 across = (steps > 1 ? 3.2 : 1.5) * pass.footprint * normalize(slope);

    vec4 sum = vec4(0), before[CROSSINGS - FIRST_RING];
    for (int i = 0; i <= steps; i++) {
        Ray ray = ray_of(from_centre(gaze_through(pixel + across * (float(i) / steps - 0.5)), nearness));
        vec4 rings = vec4(0);
        for (int ring = 0; ring < CROSSINGS - FIRST_RING; ring++) {
            vec4 raw = lens_crossing(ray, FIRST_RING + ring);
            vec2 part = i > 0 ? on_disc(before[ring].x, raw.x) : vec2(0);
            if (part.y > 0.0) rings += (1.0 - rings.a) * part.y * gas_light(centre, part.x, scene.ring_nearness, 0.0);
            before[ring] = raw;
        }
        sum += rings * (steps > 1 ? 1.0 - cos(TAU * (i - 0.5) / steps) : 1.0);
    }
    lay(sum / steps, scene.ring_nearness);
}

void main() {
    if (place_in_list() >= foreground.count) return;
    ivec2 texel = pixel_in(foreground.tiles[place_in_list()]);
    vec2 pixel = texel + pass.jitter;
    bool inside = all(lessThan(texel, view.size));
    if (HAS_OBJECTS && inside) {
        object = texelFetch(object_colour, texel, 0);
        object_nearness = (1.0 / max(texelFetch(object_depth, texel, 0).x, 1e-9) - 1.0) / OBJECT_DEPTH_SCALE;
    }
    if (HAS_DISC) {
        vec3 gaze = gaze_through(pixel);
        Ray guess = ray_of(from_centre(gaze, hole_nearness()));
        // Whole subgroups go on or stop together, since differences need every thread of a quad.
        bool goes_on = true;
        for (int order = 0; order < FIRST_RING && goes_on; order++) {
            goes_on = subgroupAny(lay_image(aim(gaze, guess, hole_nearness(), order), order) && stack.a < 1.0);
        }
        if (goes_on) lay_rings(pixel);
    }
    stack += (1.0 - stack.a) * object;
    if (inside) imageStore(light, texel, vec4(min(stack.rgb + (1.0 - stack.a) * imageLoad(light, texel).rgb, 6e4), 1.0));
}
