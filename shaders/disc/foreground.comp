// Composites the glow, the disc and the objects over a view's sky, front to back, each at its own stereo depth.
// In a foveated view the sky comes later, so there this keeps how much of it they hide.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

#include "disc/ember.glsl"
#include "disc/later_images.glsl"
#include "disc/parallax.glsl"
#include "foveation/shared_haze.glsl"
#include "glow/eye.glsl"
#include "objects/depth.glsl"
#include "objects/object_tiles.glsl"
#include "present/exposure.glsl"

layout(rgba16f) uniform image2D light;
layout(r16f) uniform image2D cover;
// The objects' premultiplied colour, and their nearness. A foveated view has them in the two images above instead.
uniform sampler2D object_colour;
uniform sampler2D object_nearnesses;

readonly buffer Exposure { Metered metered; };

layout(constant_id = 17) const bool IS_FOVEATED = false;

// The premultiplied sum of the layers so far.
vec4 composite = vec4(0);
// The sum of their nearnesses, each weighted by how much of the layer shows.
float composite_nearness = 0.0;
// The pixel's object, until it is added.
vec4 pending_object = vec4(0);
float object_nearness = 0.0;

void add_behind(vec4 layer, float nearness) {
    if (KEEPS_NEARNESS) composite_nearness += (1.0 - composite.a) * layer.a * limit_nearness(nearness);
    composite += (1.0 - composite.a) * layer;
}

// Adds an image of the disc, after the object if that is nearer.
void add_disc_image(DiscImage image, float gain) {
    if (HAS_OBJECTS && image.light.a > 0.0 && object_nearness > image.nearness) {
        add_behind(pending_object, object_nearness);
        pending_object = vec4(0);
    }
    add_behind(vec4(graded(image.light.rgb * gain), image.light.a), image.nearness);
}

void main() {
    ivec2 texel = pixel_in(own_tile());
    ivec2 within = min(texel, ivec2(view.size) - 1);
    if (HAS_OBJECTS && may_hold_object(uvec2(texel) / TILE)) {
        pending_object = IS_FOVEATED ? imageLoad(light, within) : texelFetch(object_colour, within, 0);
        vec4 stored = IS_FOVEATED ? imageLoad(cover, within) : texelFetch(object_nearnesses, within, 0);
        object_nearness = restored_nearness(stored.x);
    }
    float gain = metered.disc;
    vec3 gaze = gaze_through(texel + pass.jitter);
    Glow glow = Glow(vec4(0), vec2(0));
    bool has_streamers = HAS_RADIO || NEARLY_EDGE_ON;
    if (HAS_GLOW && IS_FOVEATED && !has_streamers) glow = shared_haze_at(texel + 0.5, pending_object, object_nearness);
    else if (HAS_GLOW) glow = glow_through(gaze, gain, pending_object, object_nearness);
    if (HAS_DISC) {
        begin_images();
        DiscImage first = first_disc_image(ray_to_crossing(gaze, 0), gaze);
        add_disc_image(first, gain);
        int order = 1;
        if (HAS_LATER_IMAGES && tile_needs_next(first, 0, composite.a)) {
            DiscImage image;
            do {
                image = later_disc_image(ray_to_crossing(gaze, order), order);
                add_disc_image(image, gain);
            } while (tile_needs_next(image, order, composite.a) && ++order < CROSSINGS);
        }
    }
    add_behind(pending_object, object_nearness);
    if (is_written(texel)) {
        vec4 sky = IS_FOVEATED ? vec4(0, 0, 0, sky_nearness_along(gaze)) : imageLoad(light, texel);
        vec3 total = composite.rgb + (1.0 - composite.a) * sky.rgb;
        float alpha = KEEPS_NEARNESS ? composite_nearness + (1.0 - composite.a) * sky.a : 1.0;
        if (HAS_GLOW) total = glow.light.rgb + (1.0 - glow.light.a) * total;
        // Opaque gas keeps its own depth, since the eye follows its pattern rather than the haze before it.
        if (HAS_GLOW && KEEPS_NEARNESS) alpha += (1.0 - composite.a) * (glow.nearness.x - glow.nearness.y * sky.a);
        imageStore(light, texel, vec4(storable(total), alpha));
        if (IS_FOVEATED) imageStore(cover, texel, vec4(mix(composite.a, 1.0, glow.light.a)));
    }
}
