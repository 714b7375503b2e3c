// Reports the hot flow's glow along given gazes, through the same lookup that the views use.
#version 460

#include "glow/read.glsl"

layout(local_size_x = 64) in;

readonly buffer Gazes { vec4 gazes[]; };
writeonly buffer Answers { float glows[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= gazes.length()) return;
    glows[index] = HAS_FLOW ? both_slices(glow_place(ray_of(gazes[index].xyz)), RADIO_LAYERS).x : 0.0;
}
