// The light of one image of a star.

#include "common/black_body.glsl"
#include "stars/star_search.glsl"

// The flux of a black body after a shift and a magnification, faded out where it is too faint to matter. The
// magnification acts to the power `gain_power`.
vec3 flux_of(vec4 star, float shift, float gain, float gain_power) {
    vec2 own = magnitude_and_ln_temperature(star);
    vec4 seen = black_body(own.y + scene.redshift * log(shift));
    float magnitude = own.x - MAGNITUDES_PER_E_FOLD * (seen.w - black_body(own.y).w + log(gain));
    float unmagnified = magnitude + (1.0 - gain_power) * MAGNITUDES_PER_E_FOLD * log(gain);
    // The search has left out images that the lens makes too faint, so those fade in either case.
    float fade = saturate(scene.faintest - max(magnitude, unmagnified));
    magnitude = unmagnified;
    return seen.rgb * (scene.star_flux * exp(-magnitude / MAGNITUDES_PER_E_FOLD) * fade);
}
