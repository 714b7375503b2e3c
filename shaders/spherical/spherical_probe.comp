// Answers `kerrscope probe` for a wormhole or a neutron star, through the same functions that the views use.
#version 460

#include "spherical/ray_end.glsl"

layout(local_size_x = 64) in;

struct SphericalAnswer {
    vec3 direction;
    float shift;
    float lag;
    // 0 outside the edge, and 1 inside.
    uint side;
};

readonly buffer Gazes { vec4 gazes[]; };
writeonly buffer Answers { SphericalAnswer answers[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= gazes.length()) return;
    Ray ray = ray_of(gazes[index].xyz);
    int side = ray.altitude < ray.edge ? INSIDE : OUTSIDE;
    RayEnd end = end_of(ray, side, abs(ray.altitude - ray.edge));
    answers[index] = SphericalAnswer(end.direction, end.shift, end.lag, side);
}
