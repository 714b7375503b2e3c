// Finds the ray, from between the eyes, that meets the disc where one eye sees it.

#include "common/stereo.glsl"
#include "lens/lens.glsl"

// Light that has gone well round the hole makes a ring too thin to have depth across it, and a parallax
// of its own would tear it. So an image's own depth gives way to the rings' common depth between these
// numbers of half turns.
const float OWN_DEPTH_HALF_TURNS = 1.2, RING_DEPTH_HALF_TURNS = 1.6;

// Roughly how many half turns round the hole the ray makes before this crossing.
float half_turns_before(Ray ray, int order) {
    vec2 first_crossing = normalize(vec2(scene.sin_inclination * ray.around.y, scene.cos_inclination + 1e-9));
    return order + 0.5 + 0.5 * first_crossing.x;
}

// From 0 to 1, how far the image of this order stands at its own depth, and not at the rings'.
float own_depth(Ray ray, int order) {
    return smoothstep(-RING_DEPTH_HALF_TURNS, -OWN_DEPTH_HALF_TURNS, -half_turns_before(ray, order));
}

bool meets_near_side(Ray ray) { return ray.around.y < 0.0; }

// How fast the nearness of the disc's near side changes as an eye's parallax is applied. Raising the eye
// over a plane moves the point that it sees there, the more so the lower the camera.
float near_side_slope(vec3 gaze, Ray ray, int order) {
    return order == 0 && meets_near_side(ray) ? dot(eye_for(gaze), scene.disc_slope.xyz) : 0.0;
}

// The ray for this eye's `gaze` to the crossing that has `order` others before it. The parallax depends on
// the crossing's nearness, and that on the ray, so this takes one Newton step from a guess.
Ray ray_to_crossing(vec3 gaze, int order) {
    float guessed = limit_nearness(order == 0 ? scene.hole_nearness : scene.ring_nearness);
    Ray guess = ray_of(from_centre(gaze, guessed));
    if (!STEREO) return guess;

    float found = limit_nearness(nearness_of(guess, lens_crossing(guess, order)));
    float derivative = max(1.0 + near_side_slope(gaze, guess, order), LEAST_DERIVATIVE);
    float nearness = mix(guessed, found, own_depth(guess, order) / derivative);
    return ray_of(from_centre(gaze, max(nearness, 0.0)));
}
