// The rays by which a pixel sees the shadow and the sky.

#include "common/stereo.glsl"
#include "common/tile.glsl"

// In stereo a pixel has two rays: one with the parallax of the shadow, and one with that of the sky.
struct PixelRays {
    Ray to_shadow;
    Ray to_sky;
};

PixelRays rays_through(vec2 pixel) {
    vec3 gaze = gaze_through(pixel);
    if (LENS == LENS_NONE || !STEREO) return PixelRays(ray_of(gaze), ray_of(gaze));
    Ray to_shadow = ray_of(from_centre(gaze, hole_nearness()));
    return PixelRays(to_shadow, ray_of(from_centre(gaze, sky_nearness(to_shadow))));
}

// How much of a pixel is lit, and how many pixels outside the shadow's edge it lies. Call it from whole quads.
vec2 lit_share(Ray to_shadow) {
    if (LENS == LENS_NONE) return vec2(1.0, 1e3);
    float height = relative_height(to_shadow);
    float slope = length(vec2(ACROSS(height), DOWN(height))) * pass.footprint;
    float pixels_from_edge = height / (slope + 1e-12);
    float across_blur = to_shadow.softness > 0.0 ? height * height_unit(to_shadow) / to_shadow.softness : 1.0;
    return vec2(saturate(pixels_from_edge + 0.5) * smoothstep(0.0, 1.0, across_blur), pixels_from_edge);
}
