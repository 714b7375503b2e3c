// A colour grade for the disc with height. On a display, dim orange is brown, and reads as a painted surface. So
// dim gas is deepened and turned toward red, as in a photograph of a fire. Linear pictures are left true.

#include "common/gas_block.glsl"

// The most green and blue that gas may have for each unit of red: in the dark, and what is added in bright light.
const vec2 DARK_CEILING = vec2(0.14, 0.03), BRIGHT_CEILING = vec2(1.9, 2.4);
// Half of that is added at these luminances: green early and blue late, so that gas runs from red through gold
// to white as it brightens.
const vec2 CEILING_LEVELS = vec2(4.2, 7.0);
// Light is multiplied by the first in the dark, and by the second in bright light.
const float DARK_GAIN = 0.8, BRIGHT_GAIN = 1.8;
// A disc that is set hotter than the first temperature is graded less, and from the second not at all.
const float GRADED_BELOW = 5500.0, TRUE_ABOVE = 10000.0;

// `light` has been scaled by the meter.
vec3 graded(vec3 light) {
    if (!DISC_HAS_HEIGHT) return light;
    float level = luminance(light);
    vec2 rise = level / CEILING_LEVELS;
    rise.y *= sqrt(rise.y);
    vec2 ceiling = light.r * (DARK_CEILING + BRIGHT_CEILING * rise / (rise + 1.0));
    // A smooth minimum.
    vec2 ratio = min(light.gb / (ceiling + 1e-9), 1e3);
    vec2 limited = light.gb * inversesqrt(sqrt(1.0 + ratio * ratio * ratio * ratio));
    vec3 ember = vec3(light.r, limited) * mix(DARK_GAIN, BRIGHT_GAIN, level / (level + 0.5));
    float strength = 1.0 - smoothstep(log(GRADED_BELOW), log(TRUE_ABOVE), scene.ln_peak_temperature);
    return mix(light, ember, gas.for_the_eye * strength);
}
