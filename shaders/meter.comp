// Meters the disc's light from all directions and moves the exposure toward what suits it.
// It ignores where the head points, so both eyes and the mirror share one steady exposure.
#version 460

#include "exposure.glsl"
#include "gas.glsl"

const int AROUND = 64, OUTWARD = ROWS / 8;
const int SHARES = 4, THREADS = AROUND * SHARES;
layout(local_size_x = AROUND, local_size_y = SHARES) in;

layout(BUFFER(0)) buffer Exposure { Metered metered; };
layout(push_constant) uniform Pass {
    // The share of the way to go in this frame.
    float adaptation;
} pass;

// The mean luminance at which the exposure starts to close.
const float COMFORTABLE = 0.03;

const float PICTURE_SHARE = 0.25;

shared float sums[THREADS];

void main() {
    vec2 around = unit_at(TAU * (gl_LocalInvocationID.x + 0.5) / AROUND);
    float sum = 0.0;
    for (uint i = gl_LocalInvocationID.y; i < OUTWARD; i += SHARES) {
        float row = (i + 0.5) * ROWS / OUTWARD - 0.5, reach = 0.5 * ROWS / OUTWARD - 0.5;
        vec3 look = look_at(around, row);
        Ray ray = ray_of(gaze_of(look).xyz);
        float solid_angle = distance(look_at(around, row - reach), look_at(around, row + reach)) * length(look.yz)
            * (TAU / AROUND) / square(ray.frequency);
        vec4 stack = vec4(0);
        for (int order = 0; order < 2; order++) {
            vec4 raw = lens_crossing(ray, order);
            vec2 part = on_disc(0.9 * raw.x, 1.1 * raw.x);
            stack += (1.0 - stack.a) * part.y * gas_light(ray, part.x, nearness_of(ray, raw), 0.0);
        }
        sum += luminance(stack.rgb) * solid_angle;
    }
    sums[gl_LocalInvocationIndex] = sum;
    barrier();
    if (gl_LocalInvocationIndex == 0) {
        for (int i = 1; i < THREADS; i++) sum += sums[i];
        // Closing less than fully lets a bright scene still feel bright.
        float wanted = -0.75 * log(1.0 + sum / (2.0 * TAU * COMFORTABLE));
        float level = mix(log(metered.picture * metered.disc), wanted, pass.adaptation);
        // A NaN fails the comparison, and so cannot lodge in the exposure.
        if (level > -30.0) metered = Metered(exp(PICTURE_SHARE * level), exp((1.0 - PICTURE_SHARE) * level));
    }
}
