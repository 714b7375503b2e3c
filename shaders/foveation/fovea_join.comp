// Joins the coarse picture to the sharp tiles, and adds the stars, which keep every pixel.
//
// A thread takes a block of pixels, so that it fetches each star once for them all.
#version 460

const ivec2 BLOCK = ivec2(2, 4);
const int STAR_PIXELS = BLOCK.x * BLOCK.y;

#include "foveation/fovea.glsl"
#include "stars/points.glsl"
#include "stars/starlight.glsl"

layout(local_size_x = 32) in;
// Whether the listed tiles are sharp ones. The others show the coarse picture alone.
layout(constant_id = 17) const bool IS_SHARP = false;
// Whether splats may touch them, and whether there is any foreground.
layout(constant_id = 18) const bool HAS_SPLATS = false;
layout(constant_id = 19) const bool HAS_COVER = false;

layout(rgba16f) uniform image2D light;
// How much of the sky the foreground hides, in the sharp tiles and in the coarse picture.
layout(r32f) uniform readonly image2D cover;
uniform sampler2D coarse_light;
uniform sampler2D coarse_cover;
uniform usamplerBuffer points;

const uint BLOCKS_ACROSS = TILE / BLOCK.x, BLOCKS = TILE * TILE / STAR_PIXELS;

ivec2 offset_in_block(int pixel) { return ivec2(pixel % BLOCK.x, pixel / BLOCK.x); }

// The stars' light in the block whose first pixel is `first`.
vec3[STAR_PIXELS] stars_in_block(uvec2 tile, ivec2 first) {
    uint number = tile_number(tile);
    vec3 stars[STAR_PIXELS];
    for (int i = 0; i < STAR_PIXELS; i++) stars[i] = vec3(0);
    if (HAS_SPLATS && heads[number] != 0) {
        vec3 gazes[STAR_PIXELS];
        for (int i = 0; i < STAR_PIXELS; i++) gazes[i] = gaze_through(first + offset_in_block(i) + 0.5);
        stars = starlight(tile, gazes);
    }
    vec2 in_tile = first - ivec2(tile * TILE) + 0.5;
    uint count = min(point_counts[number], fovea.point_slots);
    if (count == 0) return stars;
    uint slot = 0;
    do {
        Point point = unpacked_point(texelFetch(points, int(point_index(number, slot))));
        for (int i = 0; i < STAR_PIXELS; i++) stars[i] += point.peak * point_shape(point, in_tile + offset_in_block(i));
    } while (++slot < count);
    return stars;
}

void main() {
    uint place = gl_WorkGroupID.y * LIST_WIDTH + gl_GlobalInvocationID.x / BLOCKS;
    uint block = gl_GlobalInvocationID.x % BLOCKS;
    uvec2 tile = unpack_tile(listed.tiles[min(place, listed.count - 1)]);
    ivec2 corner = ivec2(tile * TILE), first = corner + BLOCK * ivec2(block % BLOCKS_ACROSS, block / BLOCKS_ACROSS);

    vec3 stars[STAR_PIXELS];
    if (HAS_STARS) stars = stars_in_block(tile, first);

    vec2 from = coarse_place(first + 0.5), to = coarse_place(first + BLOCK - 0.5);
    vec4 shares = IS_SHARP ? unpackUnorm4x8(coarse_shares[tile_number(tile)]) : vec4(1);
    // A block is about one coarse pixel, so one read serves all its stars.
    float coarse_hidden = HAS_STARS && HAS_COVER ? textureLod(coarse_cover, 0.5 * (from + to), 0.0).x : 0.0;
    for (int i = 0; i < STAR_PIXELS; i++) {
        ivec2 offset = offset_in_block(i), texel = first + offset;
        vec2 uv = mix(from, to, vec2(offset) / max(BLOCK - 1, 1));
        vec4 colour = textureLod(coarse_light, uv, 0.0);
        float hidden = coarse_hidden;
        if (IS_SHARP) {
            vec2 t = (texel - corner + 0.5) / TILE, rows = mix(shares.xz, shares.yw, t.x);
            float share = mix(rows.x, rows.y, t.y);
            ivec2 within = min(texel, ivec2(view.size) - 1);
            colour = mix(imageLoad(light, within), colour, share);
            if (HAS_STARS && HAS_COVER) hidden = mix(imageLoad(cover, within).x, hidden, share);
        }
        if (HAS_STARS) colour.rgb = storable(colour.rgb + (1.0 - hidden) * stars[i]);
        if (place < listed.count && all(lessThan(texel, view.size))) imageStore(light, texel, colour);
    }
}
