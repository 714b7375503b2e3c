// Sorts a view's visible tiles by what compositing them takes, and lists those that are to be sharp.
#version 460

#include "foveation/fovea.glsl"
#include "objects/object_tiles.glsl"

layout(local_size_x = LIST_WIDTH) in;
layout(constant_id = 16) const bool HAS_GAS = false;
// Whether the glow has streamers. Otherwise it is a smooth haze, which needs no sharp pixels.
layout(constant_id = 17) const bool HAS_STREAMERS = false;
// An audience looks anywhere, so at the best quality its view is sharp wherever the sky is bright, too.
layout(constant_id = 18) const bool IS_FOR_AUDIENCE = false;

// Each tile is in one of these. *Bare* tiles show only coarse sky and points, *hazy* ones the front too, and *layered*
// ones all that is coarse. *Gassy* tiles show the view's own gas over a coarse sky. *Mixed* ones may show anything.
buffer Bare TILE_LIST bare;
buffer Hazy TILE_LIST hazy;
buffer Layered TILE_LIST layered;
buffer Gassy TILE_LIST gassy;
buffer Mixed TILE_LIST mixed;
// The tiles in which the view shades its own gas and objects, or in a spherical world its own sky.
buffer Own TILE_LIST own;
// For each mixed tile, the coarse level's share of the sky and of the gas, at its four corners, in a byte each.
// Neighbours agree at their common corners, so no tile's border shows, and nothing jumps as it moves from tile to tile.
writeonly buffer CoarseShares { uvec2 coarse_shares[]; };
// The `Heads` of shaders/stars/splat.glsl.
uniform usamplerBuffer heads;

uniform sampler2D coarse_sky;
uniform sampler2D coarse_front;
uniform sampler2D coarse_back;
uniform sampler2D coarse_glow;
// For each coarse tile of the shared picture, what it may show.
readonly buffer Contents { uint contents[]; };
// The tiles of its sharp level that are to be shaded, and for each tile whether it is among them.
buffer SharpSkyTiles TILE_LIST sharp_sky_tiles;
buffer SharpMarks { uint sharp_marks[]; };

// The picture is sharp within the first number of pixels of the shadow's edge, where the thin rings are, and
// coarse beyond the second. The coarsest picture spreads a ring by about ten pixels.
const float SHARP_EDGE_PIXELS = 12.0, COARSE_EDGE_PIXELS = 22.0;
// At the best quality, a wormhole's rings are sharp out to these angles from its rim.
const vec2 RIM_ANGLES = radians(vec2(5.0, 9.0));

// The sky turns coarse within this many pixels of the sharp level's border, which the audience's view may cross.
const float BORDER_PIXELS = 16.0;
// How many pixels from a point a filtered read reaches, with a margin.
const float FILTER_REACH = 1.0;

// Blur shows in proportion to light. Each of these is a range of the brightest channel, as exposed, over which
// something turns sharp: gas in the fovea, gas elsewhere, and an audience's sky.
const vec2 VISIBLE_GAS = vec2(0.005, 0.015), BRIGHT_GAS = vec2(0.03, 0.08), BRIGHT_SKY = vec2(0.12, 0.2);

// The same for a wormhole's far sky in every view, since it has more fine detail than ours.
const vec2 BRIGHT_FAR_SKY = vec2(0.08, 0.15);
// Radio glow has softer detail than the disc, so with no disc the gas's ranges are this many times higher.
const float RADIO_TOLERANCE = 5.0;
// Over this range of the gas's opacity, the sky behind it turns coarse.
const vec2 HIDING_GAS = vec2(0.8, 0.95);

float share_above(vec2 range, float value) { return smoothstep(range.x, range.y, value); }
float brightest_of(vec3 light) { return fovea.exposure * max(light.r, max(light.g, light.b)); }

// The light of the gas that has fine detail, and the opacity of all the gas, at a place in the coarse level.
vec2 gas_at(vec2 place) {
    vec4 gas = textureLod(coarse_front, place, 0.0);
    if (HAS_DISC) gas += (1.0 - gas.a) * textureLod(coarse_back, place, 0.0);
    if (!HAS_STREAMERS) gas.rgb -= textureLod(coarse_glow, place, 0.0).rgb;
    return vec2(brightest_of(gas.rgb) / (HAS_DISC ? 1.0 : RADIO_TOLERANCE), gas.a);
}

// The angle from a ray to the shadow's edge, as the eye sees it.
float angle_to_edge(Ray ray) {
    return abs(ray.altitude - ray.edge) * angle_per_altitude(ray.altitude) / ray.frequency;
}

// Whether any of the four tiles that meet at a corner may hold an object.
bool touches_object(uvec2 corner) {
    uvec2 low = max(corner, 1) - 1, high = min(corner, view.tiles - 1);
    return may_hold_object(low) || may_hold_object(high) || may_hold_object(uvec2(low.x, high.y))
        || may_hold_object(uvec2(high.x, low.y));
}

// The coarse level's share of the sky, and of the gas, at a corner of a tile.
vec2 coarse_shares_at(uvec2 corner) {
    // The last tiles reach beyond the view, where the shared picture may not be shaded.
    vec2 pixel = vec2(min(corner * TILE, view.size)), tangents = tangents_at(sight_through(pixel), hole_nearness());
    vec3 gaze = gaze_through(pixel);
    float in_fovea = smoothstep(cos(fovea.coarse_angle), cos(fovea.sharp_angle), dot(gaze, fovea.axis));
    float sharp_sky = in_fovea, sharp_gas = 0.0;
    Ray ray = ray_of(from_centre(gaze, hole_nearness()));
    bool is_far_sky = LENS == LENS_WORMHOLE && is_dark(ray);
    if ((IS_FOR_AUDIENCE || is_far_sky) && fovea.keeps_gas_sharp) {
        vec3 sky = textureLod(coarse_sky, coarse_place(tangents), 0.0).rgb;
        sharp_sky = max(sharp_sky, share_above(is_far_sky ? BRIGHT_FAR_SKY : BRIGHT_SKY, brightest_of(sky)));
    }
    if (HAS_GAS) {
        vec2 gas = gas_at(coarse_place(tangents));
        sharp_gas = in_fovea * (fovea.keeps_fovea_sharp ? 1.0 : share_above(VISIBLE_GAS, gas.x));
        if (fovea.keeps_gas_sharp) sharp_gas = max(sharp_gas, share_above(BRIGHT_GAS, gas.x));
        sharp_sky *= 1.0 - share_above(HIDING_GAS, gas.y);
    }
    if (LENS != LENS_NONE) {
        float at_edge = 1.0 - smoothstep(SHARP_EDGE_PIXELS, COARSE_EDGE_PIXELS, angle_to_edge(ray) / fovea.pixel_angle);
        if (IS_SPHERICAL) {
            float at_rim = 1.0 - share_above(RIM_ANGLES, angle_to_edge(ray));
            if (LENS == LENS_WORMHOLE && fovea.keeps_gas_sharp) at_edge = max(at_edge, at_rim);
            bool is_on_star = LENS == LENS_STAR && is_dark(ray) && fovea.keeps_gas_sharp;
            sharp_gas = is_on_star ? 1.0 : max(in_fovea, at_edge);
            // The shared picture fades out under the view's own, and is not shaded where that is whole.
            sharp_sky = sharp_gas < 1.0 ? sharp_sky : 0.0;
        } else {
            sharp_sky = is_dark(ray) ? at_edge : max(sharp_sky, at_edge);
            if (HAS_GAS) sharp_gas = max(sharp_gas, at_edge);
        }
    }
    vec2 place = sharp_pixel(tangents), inside = min(place, fovea.sharp_size - place) / BORDER_PIXELS;
    sharp_sky *= saturate(min(inside.x, inside.y));
    return 1.0 - vec2(sharp_sky, HAS_OBJECTS && touches_object(corner) ? 1.0 : sharp_gas);
}

// The least tangents and the greatest that a tile reads, in layers up to this nearness.
vec4 tangents_read(Sight sight, float nearness) {
    vec2 far = tangents_at(sight, 0.0), near = tangents_at(sight, nearness);
    vec2 half_tile = 0.5 * TILE * (abs(sight.steps[0]) + abs(sight.steps[1]));
    return vec4(min(far, near) - half_tile, max(far, near) + half_tile);
}

// The first and the last tile, in a level of this size, that reads between two pixels touch.
ivec4 tiles_between(vec2 a, vec2 b, vec2 size) {
    return ivec4(clamp(vec4(min(a, b) - FILTER_REACH, max(a, b) + FILTER_REACH), vec4(0), size.xyxy - 1.0) / TILE);
}

// The most that the coarse level may show within these tangents.
uint contents_of(vec4 tangents) {
    ivec4 tiles = tiles_between(coarse_pixel(tangents.xy), coarse_pixel(tangents.zw), fovea.coarse_size);
    uint most = ONLY_SKY, row_length = uint(fovea.coarse_size.x) / TILE;
    ivec2 at = tiles.xy;
    do {
        most = max(most, contents[at.y * row_length + at.x]);
        at = tile_after(at, tiles.xy, tiles.zw);
    } while (at.y <= tiles.w);
    return most;
}

void ask_for_sharp_sky(vec4 tangents) {
    ivec4 tiles = tiles_between(sharp_pixel(tangents.xy), sharp_pixel(tangents.zw), fovea.sharp_size);
    uint row_length = uint(fovea.sharp_size.x) / TILE;
    ivec2 at = tiles.xy;
    do {
        if (atomicExchange(sharp_marks[at.y * row_length + at.x], 1) == 0) ADD_TILE(sharp_sky_tiles, pack_tile(at));
        at = tile_after(at, tiles.xy, tiles.zw);
    } while (at.y <= tiles.w);
}

void main() {
    uint packed = tile_at(THREAD_PLACE);
    uvec2 tile = unpack_tile(packed);
    mat4x2 corners;
    for (int i = 0; i < 4; i++) corners[i] = coarse_shares_at(tile + uvec2(i & 1, i >> 1));
    uint sky = packUnorm4x8(transpose(corners)[0]), gas = packUnorm4x8(transpose(corners)[1]);
    Sight sight = sight_through((tile + 0.5) * TILE);
    uint shown = HAS_GAS ? contents_of(tangents_read(sight, most_nearness())) : ONLY_SKY, head = 1 + tile_number(tile);
    bool has_splats = HAS_STARS && texelFetch(heads, int(head / 4))[head % 4] != 0;
    if (THREAD_PLACE >= tile_count()) return;

    if (sky != ALL_COARSE) ask_for_sharp_sky(tangents_read(sight, most_sky_nearness()));
    if (gas != ALL_COARSE) ADD_TILE(own, packed);
    if (sky == ALL_COARSE && gas == ALL_COARSE) {
        if (has_splats || shown == BACK_TOO) ADD_TILE(layered, packed)
        else if (shown == FRONT_TOO) ADD_TILE(hazy, packed)
        else ADD_TILE(bare, packed)
    } else if (sky == ALL_COARSE && gas == 0) {
        ADD_TILE(gassy, packed);
    } else {
        ADD_TILE(mixed, packed);
        coarse_shares[tile_number(tile)] = uvec2(sky, gas);
    }
}
