// A star's image as one view draws it, and the lists that say which images touch each tile.

#include "common/view.glsl"

struct Splat {
    vec3 gaze;
    // The Gaussian's σ, in radians.
    float spread;
    vec3 flux;
    float spike_length;
    // Half the trail.
    vec3 trail;
    // The share of the flux that is in the spikes.
    float spike_share;
};

// A splat is fetched for every pixel near it, so it is stored in two texels. All but its gaze and spread are
// 16-bit floats, in units of the spread. The flux is stored as its square root, so that it fits their range.
uvec4[2] packed_splat(Splat splat) {
    vec4 light = vec4(min(sqrt(max(splat.flux, 0.0)) / splat.spread, HALF_LIMIT), splat.spike_share);
    vec4 shape = vec4(splat.trail, splat.spike_length) / splat.spread;
    return uvec4[](floatBitsToUint(vec4(splat.gaze, splat.spread)),
        uvec4(packHalf2x16(light.xy), packHalf2x16(light.zw), packHalf2x16(shape.xy), packHalf2x16(shape.zw)));
}

Splat unpacked_splat(uvec4 first, uvec4 second) {
    vec4 place = uintBitsToFloat(first), light = vec4(unpackHalf2x16(second.x), unpackHalf2x16(second.y));
    vec4 shape = vec4(unpackHalf2x16(second.z), unpackHalf2x16(second.w)) * place.w;
    vec3 root = light.rgb * place.w;
    return Splat(place.xyz, place.w, root * root, shape.w, shape.xyz, light.w);
}

// The Gaussian is lowered to meet zero at this many σ, so that a tile's border cannot show. More is closer
// to a true Gaussian, and touches more tiles.
const float SPLAT_RADIUS = 3.3;
// It is lowered by the first of these, which leaves the second share of its light.
const float SPLAT_FLOOR = exp(-0.5 * SPLAT_RADIUS * SPLAT_RADIUS);
const float SPLAT_KEPT = 1.0 - SPLAT_FLOOR * (1.0 + 0.5 * SPLAT_RADIUS * SPLAT_RADIUS);

// The first word counts the links. Then each tile has the first of its links, counted from 1.
// A link is (splat, next link).
buffer Heads {
    uint link_count;
    uint heads[];
};
