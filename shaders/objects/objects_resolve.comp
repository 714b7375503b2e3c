// Resolves the samples of one drawn part of a view into its object layer: mean colour, and greatest nearness.
#version 460

#include "common/maths.glsl"
#include "common/tile_list.glsl"
#include "objects/depth.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

uniform sampler2DMS drawn_colour;
uniform sampler2DMS drawn_depth;
layout(rgba16f) uniform writeonly image2D colour;
layout(r16f) uniform writeonly image2D nearness;

// The tiles to resolve, as objects_list.comp has listed them.
readonly buffer Listed TILE_LIST listed;

layout(push_constant) uniform Pass { ivec2 corner; } pass;

const int SAMPLES = 4;

void main() {
    uint tile = listed.tiles[min(gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x, listed.count - 1)];
    ivec2 place = ivec2(unpack_tile(tile) * gl_WorkGroupSize.xy + gl_LocalInvocationID.xy);
    ivec2 texel = place - pass.corner;
    if (any(lessThan(texel, ivec2(0))) || any(greaterThanEqual(texel, textureSize(drawn_colour)))) return;
    if (any(greaterThanEqual(place, imageSize(colour)))) return;
    vec4 sum = vec4(0);
    float nearest = 1.0;
    for (int i = 0; i < SAMPLES; i++) {
        // Sprites' rims add up, and may pass full opacity.
        sum += min(texelFetch(drawn_colour, texel, i), vec4(HALF_LIMIT, HALF_LIMIT, HALF_LIMIT, 1.0));
        nearest = min(nearest, texelFetch(drawn_depth, texel, i).x);
    }
    imageStore(colour, place, sum / SAMPLES);
    imageStore(nearness, place, vec4(stored_nearness(nearness_at_depth(nearest))));
}
