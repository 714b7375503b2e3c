// The colours in which radio light is shown.

#include "common/gas_block.glsl"

// The flow runs from the first colour to the last as it brightens, like the Event Horizon Telescope's pictures.
const vec3 EMBER = vec3(1.0, 0.05, 0.015), FLAME = vec3(1.0, 0.36, 0.02), GOLD = vec3(1.0, 0.8, 0.42);
// The jet has colours of its own, so that it stands apart.
const vec3 VIOLET = vec3(0.16, 0.25, 1.0), ICE = vec3(0.5, 0.8, 1.0);
// For the eye, the flow's and the jet's light is deepened below these levels, and then has these gains. Shown in
// proportion, the faint outskirts would wash out the ring.
const vec2 RADIO_KNEES = vec2(2.5, 0.25), RADIO_GAINS = vec2(5.0, 2.0);
// For the eye, light below this level is left out, so that most tiles need no glow.
const float FAINTEST_RADIO = 5e-3;

// The colour at this `level` of the flow's light. That level is also its luminance.
vec3 flow_colour(float level) {
    vec3 colour = mix(mix(EMBER, FLAME, level / (level + 0.4)), GOLD, level * level / (level * level + 5.0));
    return colour * (level / luminance(colour));
}

vec3 jet_colour(float level) {
    vec3 colour = mix(VIOLET, ICE, level / (level + 0.25));
    return colour * (level / luminance(colour));
}

// The light for the glows of the flow and the jet, where the meter has this `gain`.
vec3 radio_light(vec2 glows, float gain) {
    vec2 levels = glows * vec2(gas.flow_brightness, gas.jet_brightness);
    levels = max(levels - FAINTEST_RADIO * gas.for_the_eye, 0.0) * gain;
    levels *= mix(vec2(1), RADIO_GAINS * levels / (levels + RADIO_KNEES), gas.for_the_eye);
    return (HAS_FLOW ? flow_colour(levels.x) : vec3(0)) + (HAS_JET ? jet_colour(levels.y) : vec3(0));
}
