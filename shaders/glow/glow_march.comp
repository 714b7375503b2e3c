// Fills the glow chart: follows each texel's geodesic back from the camera, and sums the light of the
// transparent gas along it, less what the gas nearer to the camera absorbs.
#version 460

#include "glow/chart.glsl"
#include "glow/flow.glsl"
#include "glow/haze.glsl"
#include "glow/steps.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba32f) uniform writeonly image2DArray glow_chart;

// The rows to fill.
layout(push_constant) uniform Pass {
    int first_row;
    int row_stride;
} pass;

// The first step's length. Each one is at most twice the last, so the gas round the camera is sampled finely.
const float FIRST_GAS_STEP = 0.02;
// A ray ends at the horizon, when this little of what lies behind would get through, or after this many steps.
const float LEAST_TRANSMISSION = 1e-3;
const int MOST_GAS_STEPS = 320;

// The near slice gives way to the far one between these two distances before the hole. From close by, it does so
// between these shares of the way to the hole.
const vec2 BORDER_GAPS = vec2(5.0, 1.5), BORDER_SHARES = vec2(0.45, 0.9);

// What the ray has gathered in one slice.
struct Slice {
    vec4 visible;
    vec4 radio;
    // Nearness times brightness, and brightness.
    vec2 weighted_nearness;
    // The place and the delay of the light's source, each times `source_weight`, and that weight.
    vec4 weighted_source;
    float weight;
};

// The share of the light from behind that gets through the disc's core at 1/u.
float through_core(Ray ray, float u, float range) {
    if (u < scene.outer_u || u > scene.inner_u) return 1.0;
    return 1.0 - smooth_disc_light(ray, u, 1.0 / range).a;
}

// 1, except for a ray's last step, which stands for the rest of the way to the horizon too. Over that stretch the
// flow's frequency goes as one over the root of the distance to the horizon.
float with_last_stretch(float from_r, float to_r) {
    vec2 gaps = vec2(from_r, to_r) - horizon_radius();
    if (gaps.y > HORIZON_GAP || gaps.y <= 0.0 || gaps.x <= HORIZON_GAP) return 1.0;
    return 1.0 / (1.0 - power(min(gaps.y / gaps.x, 0.9), 2.0 + 0.5 * gas.spectral_index));
}

// Roughly how much light sets out from a sample, with no turbulence, which would make a weighted mean wander.
float source_weight(Sample s, Metric m) {
    float weight = HAS_FLOW ? smooth_density(s) * square(square(m.lapse)) : 0.0;
    if (HAS_JET) weight += 0.1 * jet_outline(s);
    return DISC_HAS_HEIGHT ? weight + haze_density(s) * 100.0 / (s.r * s.r) : weight;
}

void add_to(inout Slice slice, float share, vec4 visible, vec4 radio, float nearness, vec4 source, float weight) {
    float brightness = luminance(visible.rgb) + dot(radio.xy, vec2(gas.flow_brightness, gas.jet_brightness));
    slice.visible += share * visible;
    slice.radio += share * radio;
    slice.weighted_nearness += share * brightness * vec2(nearness, 1);
    slice.weighted_source += share * weight * source;
    slice.weight += share * weight;
}

// Whether a ray has neither reached the horizon nor left the gas for good.
bool may_meet_gas(State y) {
    float r = 1.0 / y[0].w;
    return y[1].w > 0.0 ? r > horizon_radius() + HORIZON_GAP : r < gas.reach;
}

// `texel_angle` is the angle from this ray to its neighbours.
void march(Ray ray, float texel_angle, inout Slice near, inout Slice far) {
    Launch l = launch(ray, true, 0.0);
    if (never_entered(l)) return;
    float to_observer = l.scale / ray.frequency, horizon = horizon_radius();
    float momentum = dot(scene.azimuthal, ray.photon) * scene.sin_inclination / ray.frequency;

    vec2 border = max(BORDER_SHARES / scene.hole_nearness, 1.0 / scene.hole_nearness - BORDER_GAPS);

    State y = l.start;
    float range = 0.0, transmission = 1.0, h = 0.5 * FIRST_GAS_STEP;
    if (!may_meet_gas(y)) return;
    int steps = 0;
    do {
        float r = 1.0 / y[0].w;
        h = min(step_length(y), 2.0 * h);
        State middle, next = on_radial_potential(l.geodesic, runge_kutta(l.geodesic, y, h, middle));
        float stride = h * (r / next[0].w + square(scene.spin * middle[0].z)) / to_observer;
        float centre = range + 0.5 * stride;
        Sample s = sample_at(l, middle, to_observer, momentum, centre / ray.frequency * texel_angle);

        // The part of the step beyond the plane is seen through the disc.
        float shown = 1.0, through = 1.0;
        if (HAS_DISC && y[0].z * next[0].z < 0.0) {
            float before = y[0].z / (y[0].z - next[0].z);
            through = through_core(ray, mix(y[0].w, next[0].w, before), range + before * stride + 1e-6);
            shown = mix(through, 1.0, before);
        }
        if (s.r > horizon && s.r < gas.reach) {
            Metric m = metric_at(s);
            // The sample lies a little inside the step's middle in ln r, where gas is denser. This makes up for it.
            float column = stride * s.r * inversesqrt(r / next[0].w);
            vec4 visible = DISC_HAS_HEIGHT ? column * haze_at(ray, s) : vec4(0), radio = vec4(0);
            if (HAS_FLOW) radio.xw = column * flow_at(s, m) * with_last_stretch(r, 1.0 / next[0].w);
            if (HAS_JET) radio.y = column * jet_at(s, m) * jet_shown(centre);
            // Exact for gas that is uniform over the step, however opaque.
            float depth = visible.a + radio.a, escaping = depth < 1e-3 ? 1.0 : (1.0 - exp(-depth)) / depth;
            float share = transmission * shown * escaping;
            float behind = smoothstep(border.x, border.y, centre);
            vec4 source = vec4(s.r * s.sine * unit_at(TAU * (s.turns - scene.turns)), s.r * s.cosine, s.delay);
            float weight = source_weight(s, m);
            add_to(near, share * (1.0 - behind), visible, radio, 1.0 / centre, source, stride * weight);
            add_to(far, share * behind, visible, radio, 1.0 / centre, source, stride * weight);
            transmission *= exp(-depth);
        }
        transmission *= through;
        range += stride;
        y = next;
    } while (++steps < MOST_GAS_STEPS && transmission > LEAST_TRANSMISSION && may_meet_gas(y));
}

// The slice's light-weighted nearness. With no light it is `usual`.
float nearness_of(Slice slice, float usual) {
    return (slice.weighted_nearness.x + 1e-3 * usual) / (slice.weighted_nearness.y + 1e-3);
}

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy) * ivec2(1, pass.row_stride) + ivec2(0, pass.first_row);
    if (any(greaterThanEqual(texel, gas.chart_size))) return;
    Ray ray = ray_at(texel);
    float texel_angle = max(length(ray.photon.yz), 2.0 * ray.edge) * TAU / gas.chart_size.x;
    Slice near = Slice(vec4(0), vec4(0), vec2(0), vec4(0), 1e-20), far = near;
    march(ray, texel_angle, near, far);

    // The far slice ends at the shadow's edge, so there it must stand at the shadow's depth.
    float own_depth = smoothstep(0.0, 0.6, (ray.altitude - ray.edge) / (ray.edge * (1.0 - ray.edge)));
    float far_nearness = mix(scene.hole_nearness, nearness_of(far, scene.hole_nearness), own_depth);
    float near_nearness = nearness_of(near, 1.5 * scene.hole_nearness);
    imageStore(glow_chart, ivec3(texel, NEARNESS_LAYER), vec4(near_nearness, far_nearness, 0, 0));
    if (DISC_HAS_HEIGHT) {
        imageStore(glow_chart, ivec3(texel, VISIBLE_LAYERS), near.visible);
        imageStore(glow_chart, ivec3(texel, VISIBLE_LAYERS + 1), far.visible);
    }
    if (HAS_RADIO) {
        imageStore(glow_chart, ivec3(texel, RADIO_LAYERS), near.radio);
        imageStore(glow_chart, ivec3(texel, RADIO_LAYERS + 1), far.radio);
    }
    imageStore(glow_chart, ivec3(texel, SOURCE_LAYERS), near.weighted_source / near.weight);
    imageStore(glow_chart, ivec3(texel, SOURCE_LAYERS + 1), far.weighted_source / far.weight);
}
