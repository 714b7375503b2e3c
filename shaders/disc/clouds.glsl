// The pattern of gas that has volume (src/render/clouds.rs).

#include "disc/bands.glsl"

uniform sampler2D cloud_texture;
const float CLOUD_TEXTURE_SIZE = 1024.0;

// From (turns, ln r) to the texture: two repeats round the hole, and arms that trail.
const mat2 CLOUDS_FROM_DISC = mat2(2, 0, 0.5, 0.8);
// Finer detail is the same texture this many times smaller. It must be whole, or the turn would have a seam.
const float DETAIL_ZOOM = 7.0;
// Detail is read only where a pixel covers less than about 2^this of its texels, and has this much strength.
const float DETAIL_LEVEL = 3.5, DETAIL_STRENGTH = 0.6;

// By how many mip levels the shared picture's coarse level is coarser than its sharp one, at this pixel. It shows as
// much detail, only blurred, so that the pattern does not change as the fovea moves over it.
float coarser_levels = 0.0;

// Every part is 0 in smooth gas, and on average. x is billows of variance 1. The others are -1 where there are
// none of them: y is bright filaments, z is wisps, and w is dark lanes.
vec4 read_clouds(vec2 uv, float level) { return textureLod(cloud_texture, uv, level) * 8.0 - vec4(4, 1, 1, 1); }

// The mip level for a footprint whose sides are `dx` and `dy` in (turns, ln r). A slanted footprint is long and
// thin, and its longer side alone would blur away what the shorter one resolves.
float cloud_level(vec2 dx, vec2 dy) {
    float width = max(square(CLOUDS_FROM_DISC * dx), square(CLOUDS_FROM_DISC * dy));
    return 0.5 * log2(width * square(CLOUD_TEXTURE_SIZE) + 1e-12) - 0.5;
}

// The clouds at `uv`, with as many rounds of finer detail, up to `rounds`, as the mip `level` can show.
vec4 detailed_clouds(vec2 uv, float level, int rounds) {
    if (rounds == 0) return read_clouds(uv, level);
    vec4 clouds = vec4(0, 1, 1, 1);
    float detail_level = DETAIL_LEVEL + coarser_levels;
    int round = 0;
    float round_level;
    do {
        // If the level is carried from round to round, lavapipe 22.3 draws seams where threads leave the loop apart.
        round_level = level + round * log2(DETAIL_ZOOM);
        vec4 part = read_clouds(uv, round_level);
        float strength = DETAIL_STRENGTH * saturate(0.5 * (detail_level - round_level));
        if (round > 0) part = vec4(0.6 * part.x, part.yyy) * strength;
        clouds = vec4(clouds.x + part.x, clouds.yzw * (1.0 + part.yzw));
        uv = fract(uv) * DETAIL_ZOOM;
    } while (round++ < rounds && round_level + log2(DETAIL_ZOOM) < detail_level);
    return clouds - vec4(0, 1, 1, 1);
}

// Where a band's texture is read for `place`, which is (turns, ln r).
vec2 cloud_coordinates(vec2 place, float band, float delay, float pace) {
    return CLOUDS_FROM_DISC * vec2(place.x - band_advance(band, delay, pace), place.y) + band_offset(band);
}

// The clouds of the two bands at `place`. Neighbouring bands are shifted by `slant` in opposite directions. If
// that grows with height, their patterns cross, and make clumps in three dimensions.
vec4 banded_clouds(vec2 place, float delay, float pace, vec2 slant, float level, int detail_rounds) {
    float across = place.y * BANDS_PER_E_FOLD, inner = floor(across);
    vec4 sum = vec4(0);
    for (int i = 0; i < 2; i++) {
        float band = inner + i;
        vec2 uv = cloud_coordinates(place, band, delay, pace) + (mod(band, 2.0) - 0.5) * slant;
        sum += detailed_clouds(uv, level, detail_rounds) * band_weight(across, band);
    }
    return vec4(sum.x, max(sum.yzw, -1.0));
}
