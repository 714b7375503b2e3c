// Around a still hole every ray keeps to one plane, and a single angle ψ, swept from the camera, places it.

#include "common/scene.glsl"

// The direction from the hole at ψ, for the ray at (cos χ, sin χ).
vec3 swept(vec2 around, float psi) {
    vec3 start = vec3(scene.sin_inclination, 0, scene.cos_inclination);
    vec3 heading = vec3(-start.z * around.y, around.x, start.x * around.y);
    return mat2x3(start, heading) * unit_at(psi);
}

// The ψ of the crossing of the disc's plane that has `order` others before it.
float crossing_angle(vec2 around, int order) {
    return angle_of(vec2(-scene.sin_inclination * around.y, scene.cos_inclination)) + PI * order;
}
