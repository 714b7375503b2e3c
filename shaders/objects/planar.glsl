// Points, by the plane of rays that they lie in.
//
// Positions are in the observer's (r, θ, φ) axes, so the observer stands on +x. The line through observer
// and hole is *the axis*. Each ray keeps to a plane that holds it, at an angle χ around it.

#include "common/precise.glsl"

// A point in the plane through the axis at (cos χ, sin χ) = `around`. `planar` is its position along the
// axis, and its distance from the axis, which may be negative.
struct PlanarPoint {
    vec2 around;
    vec2 planar;
};

PlanarPoint planar_point(vec3 position) {
    float off_axis = length(position.yz);
    return PlanarPoint(off_axis > 1e-15 ? position.yz / off_axis : vec2(1, 0), vec2(position.x, off_axis));
}

// The angle that a ray sweeps to a point. A negative distance from the axis continues it smoothly across the
// axis.
float swept_angle(PlanarPoint place, bool secondary) {
    float angle = precise_angle(place.planar);
    if (angle < -0.5 * PI) angle += TAU;
    return secondary ? TAU - angle : angle;
}
