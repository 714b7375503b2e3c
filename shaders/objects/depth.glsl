// How an object's affine distance d is kept in a depth buffer: as d/(d + OBJECT_DEPTH_SCALE).

// The distance that gets the depth 0.5. Depths are finest around and below it.
const float OBJECT_DEPTH_SCALE = 50.0;

float depth_at_distance(float d) { return d / (d + OBJECT_DEPTH_SCALE); }
float nearness_at_depth(float depth) { return (1.0 / max(depth, 1e-9) - 1.0) / OBJECT_DEPTH_SCALE; }
