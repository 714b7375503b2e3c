// Composites the glow, the disc and the objects over a view's sky, front to back, each at its own stereo depth.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

#include "disc/ember.glsl"
#include "disc/image.glsl"
#include "disc/parallax.glsl"
#include "glow/eye.glsl"
#include "objects/depth.glsl"
#include "objects/object_tiles.glsl"
#include "present/exposure.glsl"

layout(rgba16f) uniform image2D light;
layout(r32f) uniform writeonly image2D cover;
// The objects' premultiplied colour, and their depth.
uniform sampler2D object_colour;
uniform sampler2D object_depth;

readonly buffer Exposure { Metered metered; };

// Whether the listed tiles may show images of the disc after the first.
layout(constant_id = 17) const bool HAS_LATER_IMAGES = true;

// The premultiplied sum of the layers so far.
vec4 composite = vec4(0);
// The sum of their nearnesses, each weighted by how much of the layer shows.
float composite_nearness = 0.0;
// The pixel's object, until it is added.
vec4 pending_object = vec4(0);
float object_nearness = 0.0;

// For each order, whether any pixel of the tile needs the image after it.
shared uint tile_goes_on[CROSSINGS];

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

// Whether any pixel of the tile needs the image after this one. The next image's differences need all four threads
// of each quad. Vulkan promises that threads come together again after a branch only if the whole workgroup
// entered it, so the tile decides as one.
bool tile_needs_next(DiscImage image, int order) {
    if (image.has_next && composite.a < 1.0) atomicOr(tile_goes_on[order], 1);
    barrier();
    return tile_goes_on[order] != 0;
}

void main() {
    ivec2 texel = pixel_in(own_tile());
    ivec2 within = min(texel, ivec2(view.size) - 1);
    if (HAS_OBJECTS && may_hold_object(uvec2(texel) / TILE)) {
        pending_object = texelFetch(object_colour, within, 0);
        object_nearness = nearness_at_depth(texelFetch(object_depth, within, 0).x);
    }
    float gain = metered.disc;
    vec3 gaze = gaze_through(texel + pass.jitter);
    if (is_coarse()) coarser_levels = log2(coarse_pixel_width(texel + pass.jitter));
    Glow glow = HAS_GLOW ? glow_through(gaze, gain, pending_object, object_nearness) : Glow(vec4(0), vec2(0));
    if (HAS_DISC) {
        if (HAS_LATER_IMAGES) {
            if (gl_LocalInvocationIndex < CROSSINGS) tile_goes_on[gl_LocalInvocationIndex] = 0;
            barrier();
        }
        DiscImage first = first_disc_image(ray_to_crossing(gaze, 0), gaze);
        add_disc_image(first, gain);
        int order = 1;
        if (HAS_LATER_IMAGES && tile_needs_next(first, 0)) {
            DiscImage image;
            do {
                image = later_disc_image(ray_to_crossing(gaze, order), order);
                add_disc_image(image, gain);
            } while (tile_needs_next(image, order) && ++order < CROSSINGS);
        }
    }
    add_behind(pending_object, object_nearness);
    if (is_written(texel)) {
        vec4 sky = imageLoad(light, texel);
        vec3 total = composite.rgb + (1.0 - composite.a) * sky.rgb;
        float alpha = KEEPS_NEARNESS ? composite_nearness + (1.0 - composite.a) * sky.a : 1.0;
        if (HAS_GLOW) total = glow.light.rgb + (1.0 - glow.light.a) * total;
        // Opaque gas keeps its own depth, since the eye follows its pattern rather than the haze before it.
        if (HAS_GLOW && KEEPS_NEARNESS) alpha += (1.0 - composite.a) * (glow.nearness.x - glow.nearness.y * sky.a);
        imageStore(light, texel, vec4(storable(total), alpha));
        if (KEEPS_COVER) imageStore(cover, texel, vec4(mix(composite.a, 1.0, glow.light.a)));
    }
}
