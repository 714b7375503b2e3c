// What the camera sees along a link.

#include "traced/link.glsl"

// The gaze in the cabin, times the affine distance.
vec3 seen_along(Link link) { return -(camera.cabin_from_falling * link.photon).xyz * link.distance; }

// Frequency seen over frequency sent, by a source whose place changes at these `rates`.
float shift_along(Link link, float ln_height, vec4 rates, float ln_clock_rate) {
    float over_inner_horizon = radius_at(ln_height) + camera.outer_horizon - 2.0;
    float sent = link.energy - link.radial * rates.w / over_inner_horizon - dot(link.angular, rates.xyz);
    return (camera.cabin_from_falling * link.photon).w * exp(ln_clock_rate) / max(sent, 0.02);
}

// The way that the light leaves its source: the parts outward, and across the radius.
vec2 leaving_along(Link link, float ln_height) {
    float delta = exp(ln_height) * (radius_at(ln_height) + camera.outer_horizon - 2.0);
    return normalize(vec2(link.radial, length(link.angular) * sqrt(delta) + 1e-12));
}
