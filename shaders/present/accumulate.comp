// Adds one more jittered picture to a running mean, for supersampling.
#version 460

layout(local_size_x = 8, local_size_y = 8) in;

layout(rgba16f) uniform image2D light;
layout(rgba32f) uniform image2D mean;

layout(push_constant) uniform Pass { float weight; } pass;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, imageSize(light)))) return;
    vec4 value = imageLoad(light, texel);
    if (pass.weight < 1.0) value = mix(imageLoad(mean, texel), value, pass.weight);
    imageStore(mean, texel, value);
    imageStore(light, texel, value);
}
