// The dense middle of a disc with height, and the gas that plunges from its inner rim.

#include "disc/clouds.glsl"
#include "disc/gas.glsl"
#include "disc/hot_spots.glsl"

// Plunging gas draws the clouds out along its way: radii are squeezed to this share, and the arms trail by this
// many more turns for each e-fold.
const float PLUNGE_SQUEEZE = 0.6, PLUNGE_TRAIL = 0.9;
// The change in ln T for one standard deviation of the billows, and for a factor of e in the filaments' light.
const float BILLOW_HEAT = 0.035, FILAMENT_HEAT = 0.07;
// The share of the light that does not come from filaments.
const float FILAMENT_FLOOR = 0.12;
// The optical depth of the dark lanes, on average, and how much ln T falls with each unit of it.
const float LANE_DEPTH = 0.3, LANE_COOLING = 0.05;
// A hot spot's ln T above the disc's peak.
const float SPOT_HEAT = 0.55;
// The gas above the core cools outward as this power of the radius, which is slower than the core does.
const float UPPER_GAS_COOLING = 0.5;

// Frequency seen over frequency in the disc's gas. Inside the innermost stable orbit the gas keeps that orbit's
// energy and angular momentum as it falls (Cunningham 1975). `outward` is the light's dr/dλ.
float gas_shift(Ray ray, float u, float outward) {
    if (u <= gas.stable_u) return disc_shift(ray, u);
    float a = scene.spin, r = 1.0 / u, delta = r * (r - 2.0) + a * a;
    vec2 light = vec2(dot(scene.energy, ray.photon), dot(scene.azimuthal, ray.photon) * scene.sin_inclination);
    vec2 matter = vec2(gas.stable_energy, gas.stable_momentum), radial = vec2(r * r + a * a, -a), around = vec2(-a, 1);
    float inflow = sqrt(2.0 / 3.0 * gas.stable_u) * power(u / gas.stable_u - 1.0, 1.5);
    float circling = dot(radial, light) * dot(radial, matter) / delta - dot(around, light) * dot(around, matter);
    return ray.frequency / max(circling * u * u + inflow * outward * r * r / delta, 0.02);
}

// The way that light leaves a crossing for the camera, for each unit of affine distance: outward, along the
// orbit, and away from the plane.
vec3 way_to_camera(Ray ray, Crossing crossing) {
    float a = scene.spin, u = max(crossing.u, 0.5 * scene.outer_u);
    float E = dot(scene.energy, ray.photon), L = dot(scene.azimuthal, ray.photon) * scene.sin_inclination;
    float carter = (square(scene.radius) + square(a * scene.cos_inclination)) * square(ray.photon.yz);
    float radial = square(E + a * (a * E - L) * u * u) - carter * u * u * (1.0 + u * (a * a * u - 2.0));
    float speed = sqrt(max(radial, 0.0));
    // The constants of motion leave the sign open. A straight line of the same length settles it, with no jump.
    float affine = 1.0 / max(crossing.nearness * ray.frequency, 1e-4);
    float straight = 0.5 * u * ((square(scene.radius) - 1.0 / (u * u)) / affine - E * E * affine);
    return vec3(clamp(1.3 * straight, -speed, speed), L * u, sqrt(max(carter - square(L - a * E), 1e-8)) * u);
}

// The clouds in the plane, at (turns, ln r).
vec4 core_clouds(vec2 place, float delay, float level, int detail_rounds) {
    float plunged = max(-log(gas.stable_u) - place.y, 0.0);
    place += vec2(-PLUNGE_TRAIL * plunged * saturate(4.0 * plunged), 1.0 - PLUNGE_SQUEEZE) * vec2(1, plunged);
    return banded_clouds(place, delay, 1.0, vec2(0), level, detail_rounds);
}

// Premultiplied light and opacity at 1/u, among these `clouds`, for light whose dr/dλ is `outward`.
vec4 core_light(Ray ray, float u, float nearness, vec4 clouds, float outward) {
    vec4 profile = profile_at(u);
    clouds *= scene.structure;
    float filaments = 1.0 + (1.0 - FILAMENT_FLOOR) * clouds.y, lane = LANE_DEPTH * clouds.w;
    float heat = BILLOW_HEAT * clouds.x + FILAMENT_HEAT * log(filaments) - LANE_COOLING * lane;
    float shift = scene.beaming * log(gas_shift(ray, u, outward));
    vec4 body = black_body(scene.ln_peak_temperature + profile.x + shift + heat);
    // Colour alone would lose its contrast in strongly blueshifted gas, so the clouds also scale the light.
    // With their heat, light then grows about in proportion to the filaments, so blurring them keeps its mean.
    float radiance = exp(body.w - lane) * power(filaments, 0.6) * scene.disc_brightness;
    // Only the most ragged gas, at the rims, has gaps between its filaments.
    float gaps = mix(1.0, filaments, saturate(2.0 * profile.z - 1.4));
    float optical_depth = profile.y * exp(0.6 * profile.z * clouds.x) * gaps * fade_in(ray, nearness);
    // Dark lanes hide as much as the gas beside them, or a bright image behind would show through in patches.
    float hidden = hiding(radiance * max(exp(lane) / filaments, 1.0), profile.w);
    return vec4(body.rgb * radiance, hidden) * opacity_of(optical_depth);
}

// The disc's light and opacity with no pattern, whether it has height or is flat.
vec4 smooth_disc_light(Ray ray, float u, float nearness) {
    return DISC_HAS_HEIGHT ? core_light(ray, u, nearness, vec4(0), 0.0) : gas_light(ray, u, nearness, 0.0);
}

// How much of the gas above the core, the wisps and the haze, there is at 1/u: 1, but for a fade at each rim.
float between_rims(float u) {
    float inside_outer_rim = smoothstep(scene.outer_u, 1.5 * scene.outer_u, u);
    return inside_outer_rim * (1.0 - smoothstep(0.6 * scene.inner_u, scene.inner_u, u));
}

// The black body of that gas, where its hottest part is `heat` above the disc's peak in ln T.
vec4 upper_gas_body(float u, float heat, float shift) {
    float cooling = UPPER_GAS_COOLING * min(log(2.0 * u * gas.inner_rim), 0.0);
    return black_body(scene.ln_peak_temperature + heat + cooling + scene.beaming * log(shift));
}

// The light of the hot spots at a crossing among these `clouds`, averaged over a range of u.
vec3 spot_light(Ray ray, Crossing crossing, DiscOverlap overlap, vec4 clouds) {
    float r = 1.0 / overlap.middle_u, turns = crossing.azimuth / TAU + scene.turns;
    float strength = hot_spots(r, turns, crossing.delay, 0.3 * overlap.width * r * r);
    if (strength == 0.0) return vec3(0);
    float shift = scene.beaming * log(gas_shift(ray, overlap.middle_u, 0.0));
    vec4 body = black_body(scene.ln_peak_temperature + SPOT_HEAT + shift);
    float filaments = 1.0 + 0.7 * scene.structure * clouds.y;
    return body.rgb * exp(body.w) * scene.disc_brightness * scene.structure * strength * filaments;
}
