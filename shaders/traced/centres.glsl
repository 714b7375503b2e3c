// The images of the sources' centres, from which the later stages start. Each source has two.

#include "traced/retarded.glsl"

layout(local_size_x = 64) in;

// The sources, vertices or triangles that a stage works on.
layout(push_constant) uniform Pass {
    uint first;
    uint count;
} pass;

struct Centre {
    Search search;
    Milestone point;
    // In straightened space.
    vec3 position;
    float presence;
    // The gaze in the cabin, times the affine distance.
    vec3 seen;
    float shift;
};

buffer Centres { Centre centres[]; };
