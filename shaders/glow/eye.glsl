// The glow as one eye sees it: each slice stands at its own light-weighted depth.

#include "common/stereo.glsl"
#include "common/tile.glsl"
#include "disc/ember.glsl"
#include "glow/false_colour.glsl"
#include "glow/streamers.glsl"

// The march has dimmed the slices by all the gas before them, the disc too. So they add up, over the disc.
struct Glow {
    // Premultiplied.
    vec4 light;
    // The slices' nearnesses, each weighted by how much of the pixel it takes; and the sum of those weights.
    vec2 nearness;
};

// The share of a pixel that a slice takes, for the headset's depth: it is opaque, or outshines the sky.
float presence_of(vec4 light) { return max(light.a, saturate(4.0 * luminance(light.rgb))); }

// `object` is the premultiplied object in the pixel, which hides the slices behind it. Call it from whole quads.
Glow glow_through(vec3 gaze, float gain, vec4 object, float object_nearness) {
    Ray guess = ray_of(from_centre(gaze, hole_nearness()));
    float height = relative_height(guess);
    float pixel_height = length(vec2(ACROSS(height), DOWN(height))) * pass.footprint * height_unit(guess) + 1e-12;
    vec2 place = glow_place(guess);
    vec2 nearnesses = STEREO || HAS_OBJECTS ? glow_at(place, NEARNESS_LAYER).xy : vec2(0);

    vec4 visible_sum = vec4(0), radio_sum = vec4(0);
    vec2 nearness_sum = vec2(0);
    for (int slice = 0; slice < 2; slice++) {
        float nearness = limit_nearness(nearnesses[slice]);
        Ray ray = guess;
        if (STEREO) {
            ray = ray_of(from_centre(gaze, nearness));
            place = glow_place(ray);
        }
        float shown = HAS_OBJECTS && object_nearness > nearnesses[slice] ? 1.0 - object.a : 1.0;
        // The coarse level's pixels would enlarge the far haze's thin ring into beads, which crawl as the head turns.
        bool filters_ring = PROJECTION == SHARED && slice == 1;
        vec4 visible = !DISC_HAS_HEIGHT ? vec4(0)
            : shown * (filters_ring ? filtered_glow(ray, place, VISIBLE_LAYERS + slice, pixel_height)
                                    : glow_at(place, VISIBLE_LAYERS + slice));
        vec4 radio = HAS_RADIO ? shown * filtered_glow(ray, place, RADIO_LAYERS + slice, pixel_height) : vec4(0);
        if (HAS_RADIO || NEARLY_EDGE_ON) {
            Source source = source_at(place, slice);
            if (HAS_RADIO) radio.xy *= radio_streamers(source);
            if (NEARLY_EDGE_ON) visible.rgb *= haze_streamers(source);
        }
        visible_sum += visible;
        radio_sum += radio;
        if (KEEPS_NEARNESS) {
            vec4 light = vec4(visible.rgb * gain + radio_light(radio.xy, gain), visible.a + radio.a);
            // The views that read the shared picture limit its nearnesses themselves.
            nearness_sum += presence_of(light) * vec2(PROJECTION == SHARED ? nearnesses[slice] : nearness, 1);
        }
    }
    vec3 light = graded(visible_sum.rgb * gain) + (HAS_RADIO ? radio_light(radio_sum.xy, gain) : vec3(0));
    return Glow(vec4(light, min(visible_sum.a + radio_sum.a, 1.0)), nearness_sum / max(nearness_sum.y, 1.0));
}
