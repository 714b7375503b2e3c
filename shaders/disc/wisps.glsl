// Wisps above and below the disc. Each layer of them is a shallow cone, which the light meets a straight step
// away from its crossing of the plane. So the layers slide past each other as the camera or the eye moves.

#include "disc/core.glsl"

// The layers' heights in scale heights, from the camera's side of the plane to the other.
const int LAYERS_ABOVE = 3, LAYERS = 4;
const float LAYER_HEIGHTS[LAYERS] = float[](2.3, 1.45, 0.7, -1.3);
// The mean optical depths of a layer's glowing wisps and of its dust, straight through, next to the plane.
const float WISP_DEPTH = 0.04, DUST_DEPTH = 0.08;
// Light that slants through a layer meets more of it, up to this many times as much.
const float MOST_SLANT = 4.0;
// Wisps are this much hotter, in ln T, than the disc's peak.
const float WISP_HEAT = 0.16;

// A ray's passage through the layers round its first crossing.
struct Passage {
    float radius;
    float turns;
    float delay;
    // As `way_to_camera` gives it.
    vec3 way;
    // The affine distance to the camera.
    float range;
    float level;
    // From 0, where there are no wisps, to 1.
    float presence;
};

// `eye_turn` is the eye's own photon less the ray's, in the reference frame. Both meet the plane at one point.
Passage passage_at(Ray ray, Crossing crossing, vec3 eye_turn, float level) {
    vec3 way = way_to_camera(ray, crossing);
    vec2 meridian = rotated(eye_turn.yx, vec2(scene.cos_inclination, -scene.sin_inclination));
    way += vec3(rotated(vec2(meridian.x, eye_turn.z), unit_at(-crossing.azimuth)), meridian.y);
    // Crossings are known only a little beyond the disc's rims, so the wisps must have faded by there.
    float presence = smoothstep(0.72 * scene.outer_u, scene.outer_u, crossing.u)
        * (1.0 - smoothstep(0.75 * scene.last_u, scene.last_u, crossing.u));
    float radius = 1.0 / max(crossing.u, 0.5 * scene.outer_u), turns = crossing.azimuth / TAU + scene.turns;
    float range = 1.0 / max(crossing.nearness * ray.frequency, 1e-4);
    return Passage(radius, turns, crossing.delay, way, range, level, presence * scene.structure);
}

// The affine distance from the crossing to the cone at `height`. It is large where the light skims the cone.
float step_to_layer(Passage passage, float height) {
    float closing = passage.way.z - height * gas.thickness * passage.way.x;
    return height * scale_height(passage.radius) / max(closing, 1e-3);
}

// The point of the plane that lies under the ray, `reach` from the crossing. The crossing is on the x axis.
vec2 point_under(Passage passage, float reach) { return vec2(passage.radius, 0) + reach * passage.way.xy; }

// The colour and the logarithm of the luminance of the wisps at `height`.
vec4 wisp_body(Ray ray, Passage passage, float height) {
    float reach = clamp(step_to_layer(passage, height), -passage.radius, passage.radius);
    float u = clamp(inversesqrt(square(point_under(passage, reach))), scene.outer_u, gas.stable_u);
    return upper_gas_body(u, WISP_HEAT, disc_shift(ray, u));
}

// The premultiplied light and opacity of one layer, whose wisps shine as this black `body`.
vec4 wisp_layer(Passage passage, float height, vec4 body) {
    float reach = step_to_layer(passage, height);
    vec2 point = point_under(passage, reach);
    float u = inversesqrt(square(point));
    float amount = passage.presence * exp(-0.18 * height * height) * between_rims(u)
        * (1.0 - smoothstep(0.5, 1.0, abs(reach) / passage.radius))
        * smoothstep(CLEAR_DISTANCE, 2.0 * SOLID_DISTANCE, passage.range - reach);
    if (amount <= 0.0) return vec4(0);

    // A layer reads one band, and fades out between bands. Each layer has its gaps at other radii.
    vec2 place = vec2(passage.turns + angle_of(point) / TAU, -log(u));
    float stagger = height * gas.mirror * 3.7, across = 0.5 * BANDS_PER_E_FOLD * place.y + stagger;
    float band = 2.0 * (floor(across) + 0.5 - stagger);
    vec2 uv = cloud_coordinates(place, band, passage.delay - reach, 1.0) + stagger;
    vec4 clouds = detailed_clouds(uv, passage.level, 1) + 1.0;
    amount *= 1.6 * sin(PI * fract(across)) * min(length(passage.way) / max(passage.way.z, 1e-3), MOST_SLANT);

    // Wisps hide almost nothing, so they add up like flames and never look like a surface.
    float glowing = WISP_DEPTH * clouds.z * (0.25 + 0.75 * clouds.y) * amount;
    return vec4(body.rgb * exp(body.w) * scene.disc_brightness * glowing, 1.0 - exp(-DUST_DEPTH * clouds.w * amount));
}

// One premultiplied layer in front of another. If either is opaque, so is the result, exactly.
vec4 over(vec4 front, vec4 back) {
    return vec4(front.rgb + (1.0 - front.a) * back.rgb, 1.0 - (1.0 - front.a) * (1.0 - back.a));
}

// The `core`'s premultiplied light and opacity, with the wisps before and behind it.
vec4 with_wisps(Ray ray, Passage passage, vec4 core) {
    if (passage.presence <= 0.0) return core;
    // The layers' colours differ little, so they are interpolated between two.
    vec4 highest = wisp_body(ray, passage, LAYER_HEIGHTS[0]), lowest = wisp_body(ray, passage, 0.0);
    vec4 above = vec4(0), below = vec4(0);
    int layer = 0;
    do {
        float height = LAYER_HEIGHTS[layer];
        vec4 light = wisp_layer(passage, height, mix(lowest, highest, max(height / LAYER_HEIGHTS[0], 0.0)));
        if (layer < LAYERS_ABOVE) above = over(above, light);
        else below = over(below, light);
    } while (++layer < (core.a < 1.0 ? LAYERS : LAYERS_ABOVE));
    return over(above, over(core, below));
}
