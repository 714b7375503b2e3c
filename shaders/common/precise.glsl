// Trigonometry to the last digits of a float. Vulkan promises only 5e-4, which is about a headset's pixel.

#include "common/maths.glsl"

// (cos, sin), by series about the nearest multiple of π.
vec2 precise_unit(float angle) {
    float halves = round(angle / PI), x = angle - halves * PI, q = x * x;
    float tail = 1.0 - q / 56.0 * (1.0 - q / 90.0 * (1.0 - q / 132.0));
    float cosine = 1.0 - q / 2.0 * (1.0 - q / 12.0 * (1.0 - q / 30.0 * tail));
    float sine = x * (1.0 - q / 6.0 * (1.0 - q / 20.0 * (1.0 - q / 42.0 * (1.0 - q / 72.0 * (1.0 - q / 110.0)))));
    return vec2(cosine, sine) * ((int(halves) & 1) == 0 ? 1.0 : -1.0);
}

// atan2, with one Newton step.
float precise_angle(vec2 v) {
    float rough = angle_of(v);
    vec2 unit = precise_unit(rough);
    return rough + perp_dot(unit, v) / max(dot(unit, v), 1e-30);
}
