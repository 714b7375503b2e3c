// Meters the gas's light from all directions and moves the exposure toward what suits it.
// It ignores where the head points, so both eyes and the mirror share one steady exposure.
#version 460

#include "present/exposure.glsl"
#include "disc/core.glsl"
#include "glow/read.glsl"

// Samples around the shadow, and along each column.
const int AROUND = 64, OUTWARD = ROWS / 8;
const int THREADS_OUTWARD = 4, THREADS = AROUND * THREADS_OUTWARD;
layout(local_size_x = AROUND, local_size_y = THREADS_OUTWARD) in;

buffer Exposure { Metered metered; };
layout(push_constant) uniform Pass {
    // The share of the way to the wanted exposure that this frame covers.
    float adaptation;
} pass;

// The mean luminance at which the exposure starts to fall.
const float KNEE_LUMINANCE = 0.03;

// The exposure falls as this power of the luminance. Less than 1 lets a bright scene still look bright.
const float COMPRESSION = 0.75;

// The share of the dimming, in stops, that the whole picture takes. More fades the stars near a bright disc.
const float PICTURE_SHARE = 0.25;

// Radio light counts for less, since its false colours deepen what is dim a second time.
const float RADIO_WEIGHT = 0.45;

// Far below what any scene needs. It keeps the exposure's logarithm finite.
const float LN_LEAST_EXPOSURE = -30.0;

shared float sums[THREADS];

void main() {
    vec2 around = unit_at(TAU * (gl_LocalInvocationID.x + 0.5) / AROUND);
    float sum = 0.0;
    for (uint i = gl_LocalInvocationID.y; i < OUTWARD; i += THREADS_OUTWARD) {
        float row = (i + 0.5) * ROWS / OUTWARD - 0.5, half_step = 0.5 * ROWS / OUTWARD - 0.5;
        vec3 look = look_at(around, row);
        Ray ray = ray_of(gaze_of(look).xyz);
        float solid_angle = distance(look_at(around, row - half_step), look_at(around, row + half_step))
            * length(look.yz) * (TAU / AROUND) / square(ray.frequency);
        vec4 composite = vec4(0);
        for (int order = 0; order < (HAS_DISC && !COLOUR_CODED ? 2 : 0); order++) {
            vec4 stored = lens_crossing(ray, order);
            DiscOverlap overlap = overlap_with_disc(0.9 * stored.x, 1.1 * stored.x);
            float u = overlap.middle_u, nearness = nearness_of(ray, stored);
            vec4 light = smooth_disc_light(ray, u, nearness);
            composite += (1.0 - composite.a) * overlap.share * light;
        }
        float radiance = luminance(composite.rgb);
        if (DISC_HAS_HEIGHT) radiance += luminance(both_slices(glow_place(ray), VISIBLE_LAYERS).rgb);
        if (HAS_RADIO) {
            vec2 glows = both_slices(glow_place(ray), RADIO_LAYERS).xy;
            radiance += RADIO_WEIGHT * dot(glows, vec2(gas.flow_brightness, gas.jet_brightness));
        }
        // One bad sample must not decide the exposure.
        if (is_above(radiance * solid_angle, 0.0)) sum += radiance * solid_angle;
    }
    sums[gl_LocalInvocationIndex] = sum;
    barrier();
    if (gl_LocalInvocationIndex == 0) {
        for (int i = 1; i < THREADS; i++) sum += sums[i];
        float wanted = -COMPRESSION * log(1.0 + min(sum, 1e30) / (2.0 * TAU * KNEE_LUMINANCE));
        float ln_exposure = max(mix(log(metered.picture * metered.disc), wanted, pass.adaptation), LN_LEAST_EXPOSURE);
        metered = Metered(exp(PICTURE_SHARE * ln_exposure), exp((1.0 - PICTURE_SHARE) * ln_exposure));
    }
}
