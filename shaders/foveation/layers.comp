// Shades the front and the back of the shared picture's coarse level.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

#include "disc/ember.glsl"
#include "disc/later_images.glsl"
#include "disc/parallax.glsl"
#include "foveation/layer_images.glsl"
#include "glow/eye.glsl"
#include "present/exposure.glsl"

readonly buffer Exposure { Metered metered; };

// Glow that takes less of a pixel than this stands at the hole's depth.
const float FAINT_PRESENCE = 1e-3;

vec4 shown(DiscImage image) { return vec4(graded(image.light.rgb * metered.disc), image.light.a); }

// 1 wherever an image has gas. It fades beyond the rims, so that a layer's nearness never jumps.
float near_the_disc(DiscImage image) {
    return smoothstep(0.5 * scene.outer_u, 0.72 * scene.outer_u, image.u)
        * (1.0 - smoothstep(scene.last_u, scene.last_u + PAST_END_MARGIN, image.u));
}

void main() {
    ivec2 texel = pixel_in(own_tile());
    vec3 gaze = gaze_through(texel + 0.5);
    coarser_levels = log2(coarse_pixel_width(texel + 0.5));
    Layers layers = no_gas();
    if (HAS_GLOW) {
        Glow glow = glow_through(gaze, metered.disc, vec4(0), 0.0);
        vec2 weighted = glow.nearness + FAINT_PRESENCE * vec2(scene.hole_nearness, 1);
        layers.front = layers.glow = glow.light;
        layers.front_nearness = layers.glow_nearness = weighted.x / weighted.y;
    }
    if (HAS_DISC) {
        begin_images();
        Ray ray = ray_to_crossing(gaze, 0);
        DiscImage image = first_disc_image(ray, gaze);
        layers.front = over(layers.front, shown(image));
        layers.front_nearness = mix(layers.front_nearness, image.nearness, near_the_disc(image));
        layers.near_side = meets_near_side(ray) ? near_the_disc(image) : 0.0;
        int order = 1;
        // An eye may see past the front where this picture does not, so the front hides nothing yet.
        if (HAS_LATER_IMAGES && tile_needs_next(image, 0, 0.0)) {
            do {
                ray = ray_to_crossing(gaze, order);
                image = later_disc_image(ray, order);
                layers.back = over(layers.back, shown(image));
                // Only the second image is broad enough to have a depth of its own.
                float share = order == 1 ? own_depth(ray, order) * near_the_disc(image) : 0.0;
                if (share > 0.0) layers.back_nearness = mix(layers.back_nearness, limit_nearness(image.nearness), share);
            } while (tile_needs_next(image, order, layers.back.a) && ++order < CROSSINGS);
        }
    }
    if (is_written(texel)) store_layers(texel, layers);
}
