// Makes a foveated view's light: the shared picture's layers, each shifted by its nearness, with the view's own gas and
// its stars. It also fills the first level of the bloom pyramid, which saves reading all that light again.
//
// A thread takes a block of pixels, so that it finds the shifts and fetches each star once for them all.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

const ivec2 BLOCK = ivec2(2, 4);
const int STAR_PIXELS = BLOCK.x * BLOCK.y;

#include "foveation/coarse_shares.glsl"
#include "stars/points.glsl"
#include "stars/starlight.glsl"

const uint BLOCKS_ACROSS = TILE / BLOCK.x, BLOCKS = TILE * TILE / STAR_PIXELS;
layout(local_size_x = 4 * BLOCKS) in;

// What the listed tiles may show, besides coarse sky and points.
layout(constant_id = 16) const bool HAS_FRONT = false;
layout(constant_id = 17) const bool HAS_BACK = false;
layout(constant_id = 18) const bool HAS_SPLATS = false;
layout(constant_id = 19) const bool HAS_OWN_GAS = false;
// Whether they have coarse shares. Without, their sky is coarse, and their gas is all of one kind.
layout(constant_id = 20) const bool IS_MIXED = false;

// Alpha is the nearness at which the eye sees each pixel, for the headset's depth image. At first the image holds the
// view's own gas, and `cover` how much of the sky that hides.
layout(rgba16f) uniform image2D light;
layout(r16f) uniform readonly image2D cover;
layout(rgba16f) uniform writeonly image2D bloom;
// Alpha is the sky's nearness.
uniform sampler2D coarse_sky;
uniform sampler2D sharp_sky;
// As shaders/foveation/layer_images.glsl writes them.
uniform sampler2D coarse_front;
uniform sampler2D coarse_back;
uniform sampler2D nearnesses;
uniform usamplerBuffer points;

// Filtering can leave an opacity of 1 a little short, and a bright star would show through. This makes it up.
const float ROUNDING = 1.001;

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

// The nearnesses of the sky, the front and the back. A layer's shift depends on its nearness, and that on the place, so
// they are read at a guess. The front takes a Newton step from there, as in shaders/disc/parallax.glsl.
vec3 nearnesses_along(Sight sight) {
    vec2 guess = coarse_place(tangents_at(sight, hole_nearness()));
    vec4 found = HAS_FRONT ? textureLod(nearnesses, guess, 0.0) : vec4(0);
    vec3 disc_slope = scene.disc_slope.xyz;
    float slope = dot(view.eye - fovea.head, disc_slope) / max(1.0 + dot(fovea.head, disc_slope), LEAST_DERIVATIVE);
    float front = mix(hole_nearness(), limit_nearness(found.x), 1.0 / max(1.0 + found.w * slope, LEAST_DERIVATIVE));
    return vec3(textureLod(coarse_sky, guess, 0.0).a, clamp(front, 0.0, most_nearness()), found.y);
}

// The change of the coarse level's texture coordinates for each unit of the tangents there.
vec2 coarse_slope(vec2 tangents) {
    vec2 root = inversesqrt(1.0 + SQUEEZE * tangents * tangents);
    return root * root * root * fovea.coarse_density / fovea.coarse_size;
}

// A premultiplied layer at this nearness, over light whose alpha is its nearness.
vec4 laid_over(vec4 behind, vec4 layer, float nearness) {
    float opacity = min(ROUNDING * layer.a, 1.0);
    return vec4(layer.rgb, opacity * nearness) + (1.0 - opacity) * behind;
}

// A texel of the bloom is the mean of two blocks, whose threads are neighbours in a quad. A bad pixel's block gives no
// light, as in shaders/present/bloom.comp.
void store_bloom(ivec2 first, vec3 block_sum, bool is_listed) {
    vec3 half_mean = is_finite(block_sum) ? block_sum / (2 * STAR_PIXELS) : vec3(0);
    vec3 mean = half_mean + subgroupQuadSwapHorizontal(half_mean);
    ivec2 texel = first / BLOCK.y;
    if (is_listed && first.x % BLOCK.y == 0 && all(lessThan(texel, imageSize(bloom)))) imageStore(bloom, texel, vec4(mean, 0));
}

void main() {
    uint place = gl_WorkGroupID.y * LIST_WIDTH + gl_GlobalInvocationID.x / BLOCKS;
    uint block = gl_GlobalInvocationID.x % BLOCKS;
    uvec2 tile = unpack_tile(tile_at(place));
    ivec2 corner = ivec2(tile * TILE), first = corner + BLOCK * ivec2(block % BLOCKS_ACROSS, block / BLOCKS_ACROSS);

    vec3 stars[STAR_PIXELS];
    if (HAS_STARS) stars = stars_in_block(tile, first);
    uvec2 shares = IS_MIXED ? shares_of(tile) : uvec2(ALL_COARSE, 0);

    vec2 centre = min(first + 0.5 * BLOCK, vec2(view.size));
    Sight sight = sight_through(centre);
    vec3 nearness = nearnesses_along(sight);
    vec2 to_sky = tangents_at(sight, nearness.x), slope = coarse_slope(to_sky);
    vec2 sky_place = coarse_place(to_sky), front_place = coarse_place(tangents_at(sight, nearness.y));
    vec2 back_place = coarse_place(tangents_at(sight, nearness.z));

    vec3 block_sum = vec3(0);
    for (int i = 0; i < STAR_PIXELS; i++) {
        ivec2 texel = first + offset_in_block(i), within = min(texel, ivec2(view.size) - 1);
        vec2 offset = sight.steps * (within + 0.5 - centre), in_tile = (texel - corner + 0.5) / TILE;
        vec3 sky = textureLod(coarse_sky, sky_place + slope * offset, 0.0).rgb;
        // What has no share has not been shaded, and may hold anything.
        if (IS_MIXED && shares.x != ALL_COARSE) {
            vec3 sharp = textureLod(sharp_sky, sharp_pixel(to_sky + offset) / fovea.sharp_size, 0.0).rgb;
            sky = mix(sharp, sky, share_in_tile(shares.x, in_tile));
        }
        if (HAS_STARS) sky += stars[i];

        vec4 total = vec4(sky, nearness.x);
        if (HAS_FRONT) {
            vec4 front = textureLod(coarse_front, front_place + slope * offset, 0.0);
            // Glow hides little, but where it outshines the sky the eye follows it.
            total.a = mix(total.a, nearness.y, saturate(4.0 * luminance(front.rgb)));
            if (HAS_BACK) total = laid_over(total, textureLod(coarse_back, back_place + slope * offset, 0.0), nearness.z);
            total = laid_over(total, front, nearness.y);
        }
        if (HAS_OWN_GAS && shares.y != ALL_COARSE) {
            // A spherical world's own light is all but the stars.
            vec3 behind = !IS_SPHERICAL ? (1.0 - imageLoad(cover, within).x) * sky : HAS_STARS ? stars[i] : vec3(0);
            vec4 own = imageLoad(light, within) + vec4(behind, 0);
            total = IS_MIXED ? mix(own, total, share_in_tile(shares.y, in_tile)) : own;
        }
        total.rgb = storable(total.rgb);
        block_sum += total.rgb;
        if (place < tile_count() && texel == within) imageStore(light, texel, total);
    }
    store_bloom(first, block_sum, place < tile_count());
}
