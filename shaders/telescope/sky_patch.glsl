// The patch of Earth's sky that the telescope looks at (src/render/telescope.rs). Offsets from the hole are in
// microarcseconds, with north up and east to the left.

#include "glow/read.glsl"

// The blurred picture has this many texels along a side, and reaches this far from the hole.
const int PATCH_TEXELS = 256;
const float PATCH_REACH = 110.0;
const float PATCH_TEXEL = 2.0 * PATCH_REACH / PATCH_TEXELS;

// At the telescope's wavelength of 1.3 mm a jet is far fainter, against the ring, than the flight shows it.
const float JET_SHARE = 0.008;

layout(push_constant) uniform TelescopeAim {
    // Turns an offset, as a complex factor, into the tangents of a gaze in the cabin.
    vec2 cabin_from_offset;
    // Where in a pixel to sample.
    vec2 jitter;
    // The beam's standard deviation.
    float beam;
    // Each is 1 or 0.
    float scale_bar;
    float blurs_columns;
} pass;

// The radio light at an offset, with no blur but that of a pixel this wide.
float sharp_light(vec2 offset, float pixel) {
    Ray ray = ray_of(normalize(vec3(rotated(offset, pass.cabin_from_offset), -1)));
    vec2 place = glow_place(ray);
    // Near the shadow's centre, altitude is half the angle.
    float pixel_height = 0.5 * pixel * length(pass.cabin_from_offset);
    vec4 radio = glow_at(place, RADIO_LAYERS) + filtered_glow(ray, place, RADIO_LAYERS + 1, pixel_height);
    return dot(radio.xy, vec2(gas.flow_brightness, JET_SHARE * gas.jet_brightness));
}
