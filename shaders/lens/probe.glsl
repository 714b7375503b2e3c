// Reports what given gazes meet, through the same functions that the views use.

#include "lens/lens.glsl"

layout(local_size_x = 64) in;

struct Answer {
    // The direction in the hole's frame, and the shift. All zero for a dark ray.
    vec4 sky;
    // (u, azimuth, delay, distance) of each crossing, and its shift.
    vec4 crossings[CROSSINGS];
    vec4 shifts;
};

readonly buffer Gazes { vec4 gazes[]; };
writeonly buffer Answers { Answer answers[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= gazes.length()) return;
    Ray ray = ray_of(gazes[index].xyz);
    answers[index].sky = is_dark(ray) ? vec4(0) : vec4(lens_sky(ray), sky_shift(ray));
    for (int order = 0; order < CROSSINGS; order++) {
        Crossing c = HAS_DISC ? crossing_of(ray, lens_crossing(ray, order), order) : Crossing(0.0, 0.0, 0.0, 1.0);
        answers[index].crossings[order] = vec4(c.u, c.azimuth, c.delay, 1.0 / c.nearness);
        answers[index].shifts[order] = disc_shift(ray, clamp(c.u, scene.outer_u, scene.inner_u));
    }
}
