// The least that a frame can do, for the benchmark's `floor`: one read of the map for each pixel, stored.
#version 460

layout(local_size_x = 8, local_size_y = 8) in;

uniform sampler2D map;
layout(rgba16f) uniform writeonly image2D light;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(light);
    // A quarter of the way round the sky, as a headset's eye shows.
    vec3 colour = textureLod(map, 0.25 + vec2(0.25, 0.5) * (texel + 0.5) / size, 0.0).rgb;
    if (all(lessThan(texel, size))) imageStore(light, texel, vec4(colour, 0));
}
