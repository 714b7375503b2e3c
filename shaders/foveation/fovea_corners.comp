// Decides how sharp a view is to be at each corner of its tiles.
#version 460

#include "foveation/coarse_shares.glsl"
#include "objects/object_tiles.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(constant_id = 16) const bool HAS_GAS = false;
// Whether the glow has streamers. Otherwise it is a smooth haze, which needs no sharp pixels.
layout(constant_id = 17) const bool HAS_STREAMERS = false;
// An audience looks anywhere, so at the best quality its view is sharp wherever the sky is bright, too.
layout(constant_id = 18) const bool IS_FOR_AUDIENCE = false;

uniform sampler2D coarse_sky;
uniform sampler2D coarse_front;
uniform sampler2D coarse_back;
uniform sampler2D coarse_glow;

// The picture is sharp within the first number of pixels of the shadow's edge, where the thin rings are, and
// coarse beyond the second. The coarsest picture spreads a ring by about ten pixels.
const float SHARP_EDGE_PIXELS = 12.0, COARSE_EDGE_PIXELS = 22.0;
// At the best quality, a wormhole's rings are sharp out to these angles from its rim.
const vec2 RIM_ANGLES = radians(vec2(5.0, 9.0));

// The sky turns coarse within this many pixels of the sharp level's border, which the audience's view may cross.
const float BORDER_PIXELS = 16.0;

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

void main() {
    uvec2 corner = min(gl_GlobalInvocationID.xy, view.tiles);
    uint shares = packed_corner(coarse_shares_at(corner));
    if (corner == gl_GlobalInvocationID.xy) coarse_shares[corner_number(corner)] = shares;
}
