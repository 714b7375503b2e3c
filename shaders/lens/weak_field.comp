// Fills the atlas by Einstein's approximation: a straight ray, bent by 4M/b as it passes the hole.
#version 460

#include "atlas/chart.glsl"
#include "lens/plane.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba32f) uniform writeonly image2DArray atlas;

layout(push_constant) uniform Pass {
    int layers;
    // tan(α/2) for a hovering observer, over the same in the reference frame.
    float aberration;
    float blend_distance;
} pass;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    // This lens's columns are those with a blurred edge. With `lens.wipe`, another lens fills the rest.
    if (texelFetch(chart, ivec2(texel.x, 0), 0).y == 0.0) return;
    vec2 around = around_of(texel.x);
    vec3 look = look_at(around, texel.y);
    float sine = length(look.yz), r = scene.radius;
    float tangent = pass.aberration * (look.x < 0.0 ? sine / (1.0 - look.x) : (1.0 + look.x) / sine);
    float alpha = 2.0 * atan(tangent), b = 2.0 * r * tangent / (1.0 + tangent * tangent);

    // 4M/b, less the part that lies behind the camera: (2M/b)(1 + cos α).
    float deflection = min(2.0 / (r * tangent), 0.5 * PI);
    deflection *= 1.0 - smoothstep(pass.blend_distance, 3.0 * pass.blend_distance, tangent < 1.0 ? b : r);
    float total_angle = PI - alpha + deflection;
    imageStore(atlas, ivec3(texel, 0), vec4(swept(around, total_angle), 0));

    for (int order = 0; order < pass.layers - 1; order++) {
        // Along a straight line u = sin(phase)/b. The deflection delays the phase around the closest
        // approach.
        float psi = crossing_angle(around, order), phase = alpha + psi - deflection * smoothstep(0.0, total_angle, psi);
        // A captured ray's gas is hidden by giving it zero distance. Changing its u instead would leave
        // a false rim at the shadow's edge.
        bool captured = texel.y >= OUTER_ROWS && phase > 0.5 * PI;
        float u = (phase < PI ? sin(phase) : PI - phase) / b;
        float energy = max(dot(scene.energy, vec4(-look, 1.0)), 0.1);
        float scaled_distance = clamp((r * cos(alpha) * u - cos(min(phase, PI))) / energy, 0.0, 1e3);
        vec4 crossing = vec4(clamp(u, -0.25, 1.0), 0, 0, captured ? 0.0 : scaled_distance);
        imageStore(atlas, ivec3(texel, 1 + order), crossing);
    }
}
