// How an object's affine distance d is kept in a depth buffer: as d/(d + OBJECT_DEPTH_SCALE).

#include "common/scene.glsl"

// The distance that gets the depth 0.5. Depths are finest around and below it.
const float OBJECT_DEPTH_SCALE = 50.0;

float depth_at_distance(float d) { return d / (d + OBJECT_DEPTH_SCALE); }
float nearness_at_depth(float depth) { return (1.0 / max(depth, 1e-9) - 1.0) / OBJECT_DEPTH_SCALE; }

// A view's object layer keeps a nearness as a 16-bit float. Measured from the hole's, that is finest among the gas.
float stored_nearness(float nearness) { return min(nearness / scene.hole_nearness - 1.0, HALF_LIMIT); }
float restored_nearness(float stored) { return (stored + 1.0) * scene.hole_nearness; }
