// Folds the samples of a drawn part of a view into its object layer: mean colour, and nearest depth.
#version 460

#include "bindings.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(SAMPLED(0)) uniform sampler2DMS drawn_colour;
layout(SAMPLED(1)) uniform sampler2DMS drawn_depth;
layout(STORAGE(0), rgba16f) uniform writeonly image2D colour;
layout(STORAGE(1), r32f) uniform writeonly image2D depth;

layout(push_constant) uniform Pass { ivec2 corner; } pass;

const int SAMPLES = 4;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy), place = pass.corner + texel;
    if (any(greaterThanEqual(texel, textureSize(drawn_colour))) || any(greaterThanEqual(place, imageSize(colour)))) return;
    vec4 sum = vec4(0);
    float nearest = 1.0;
    for (int i = 0; i < SAMPLES; i++) {
        // Sprites' rims add up, and may pass full opacity.
        sum += min(texelFetch(drawn_colour, texel, i), vec4(6e4, 6e4, 6e4, 1.0));
        nearest = min(nearest, texelFetch(drawn_depth, texel, i).x);
    }
    imageStore(colour, place, sum / SAMPLES);
    imageStore(depth, place, vec4(nearest));
}
