// Draws a wearer's eye to the headset's image, and how far away each pixel is seen to its depth image.
#version 460

#include "present/present.glsl"

layout(location = 0) out vec4 colour;

// The depth image starts at 1, and a pixel is drawn only if it is nearer. This is the largest float below 1.
const float FARTHEST = 1.0 - 1.0 / 16777216.0;

void main() {
    colour = displayed_colour();
    // The light's alpha is nearness along the gaze, and depth is measured along the view's axis.
    float nearness = textureLod(light, uv, 0.0).a * sqrt(1.0 + squared_offset());
    float depth = clamp(pass.depth_line.x + pass.depth_line.y * nearness, 0.0, FARTHEST);
    // A NaN must not leave a hole in the picture.
    gl_FragDepth = is_above(nearness, 0.0) ? depth : FARTHEST;
}
