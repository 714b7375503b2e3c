// No light, and no opacity.
#version 460

layout(location = 0) out vec4 colour;

void main() { colour = vec4(0); }
