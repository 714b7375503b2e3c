// What a search for star images is given: the tiers of the stars, and where the views look.

#include "common/maths.glsl"

const int MOST_TIERS = 12, MOST_VIEWS = 4;
uniform StarSearch {
    // (first bin, rows, brightest magnitude, unused).
    vec4 tiers[MOST_TIERS];
    // Each view's axis, and the angle from it to its farthest corner.
    vec4 cones[MOST_VIEWS];
    // Each view's four sides: the inward normal of each, and the angle beyond it from which a star may reach in.
    vec4 sides[4 * MOST_VIEWS];
    uint tier_count;
    // From the outer part of the margins, which is this wide, only spikes and trails reach in.
    float spike_margin;
} search;

// About the angle by which a gaze lies inside the views and their margins. It is negative outside.
float depth_in_view(vec3 gaze) {
    float deepest = -PI;
    for (int i = 0; i < MOST_VIEWS; i++) {
        float depth = search.cones[i].w - 2.0 * asin(min(0.5 * distance(gaze, search.cones[i].xyz), 1.0));
        for (int side = 4 * i; side < 4 * i + 4; side++) depth = min(depth, dot(vec4(gaze, 1.0), search.sides[side]));
        deepest = max(deepest, depth);
    }
    return deepest;
}
