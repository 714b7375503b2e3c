// A star's image as one view draws it, and the lists that say which images touch each tile.
#ifndef SPLAT_GLSL
#define SPLAT_GLSL

#include "view.glsl"

struct Splat {
    vec3 gaze;
    // The Gaussian's σ, in radians.
    float spread;
    vec3 flux;
    float spike_length;
    // Half the trail.
    vec3 trail;
    // The share of the flux that is in the spikes.
    float spike_share;
};

// The Gaussian is lowered to meet zero at this many σ, so that a tile's border cannot show.
const float SPLAT_RADIUS = 3.3;

// The first word counts the links. Then each tile has the first of its links, counted from 1.
// A link is (splat, next link).
layout(BUFFER(3)) buffer Heads {
    uint link_count;
    uint heads[];
};

#endif
