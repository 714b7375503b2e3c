// Draws a wearer's eye to the headset's image, and how far away each pixel is seen to its depth image.
#version 460

#include "present/present.glsl"

layout(location = 0) out vec4 colour;

void main() {
    colour = displayed_colour();
    // The light's alpha is nearness along the gaze, and depth is measured along the view's axis.
    float nearness = textureLod(light, uv, 0.0).a * sqrt(1.0 + squared_offset());
    float depth = saturate(pass.depth_line.x + pass.depth_line.y * nearness);
    // A NaN counts as far away.
    gl_FragDepth = is_above(nearness, 0.0) ? depth : 1.0;
}
