// A neutron star's surface. Its X-rays are shown in a false colour that follows the temperature as it is seen.

#include "spherical/ray_end.glsl"

// The light for kT from COLDEST_KEV up, by doublings: ember red, violet, blue, and on to white.
const float COLDEST_KEV = 0.0085;
const int STEPS = 6;
const vec3 FALSE_COLOURS[STEPS] = vec3[](
    vec3(0.006, 0.0006, 0.001), vec3(0.014, 0.004, 0.016), vec3(0.055, 0.13, 0.42), vec3(3.5, 6.5, 12),
    vec3(45, 52, 64), vec3(120)
);

// The crust is mottled, so that its turning and its bent far side can be seen. This is an artist's touch. Its
// temperature varies by about this many doublings.
const float MOTTLING = 0.62;
const int OCTAVES = 5;

// A spot's rim is blurred over this share of its radius, and it warms the crust by up to so many doublings, out to so
// many radii.
const float RIM_SHARE = 0.14, WARMING = 0.85, WARMED_RADII = 2.6;

const float RULING = radians(30.0), LINE_HALF_WIDTH = radians(0.18);
const vec3 LINE_LIGHT = vec3(0.13, 0.17, 0.24);

vec3 false_colour_at(float doublings) {
    vec3 log_light = log2(FALSE_COLOURS[0]) + 3.0 * min(doublings, 0.0);
    for (int i = 1; i < STEPS; i++) {
        log_light += log2(FALSE_COLOURS[i] / FALSE_COLOURS[i - 1]) * saturate(doublings - i + 1);
    }
    return exp2(log_light);
}

// Veins between cooler plates, with a mean of about 0. Detail finer than `width` is left out.
float mottling(vec3 place, float width) {
    const mat3 TURN = mat3(0.0, 0.8, 0.6, -0.8, 0.36, -0.48, -0.6, -0.48, 0.64);
    float sum = 0.0, weight = 1.0, frequency = 5.0;
    place *= frequency;
    for (int octave = 0; octave < OCTAVES; octave++) {
        vec3 wrapped = place - TAU * round(place / TAU), sines = sin(wrapped), cosines = cos(wrapped);
        float vein = 1.0 / (1.0 + 7.0 * abs(dot(sines, cosines.yzx))) - 0.3;
        sum += weight * vein * saturate(1.5 - 4.0 * frequency * width);
        place = 2.1 * (TURN * (place + 0.45 * sines.zxy));
        frequency *= 2.1;
        weight *= 0.72;
    }
    return sum;
}

// How much of a pixel the lines at multiples of RULING cover. The angle changes by `width` across the pixel, and a
// line is `half_width` wide on each side.
float ruled_share(float angle, float width, float half_width) {
    float from_line = abs(angle - RULING * round(angle / RULING));
    float covered = min(from_line + 0.5 * width, half_width) - max(from_line - 0.5 * width, -half_width);
    return saturate(covered / width);
}

float ruling(vec3 place, mat2x3 footprint) {
    vec2 angles = longitude_latitude(place);
    float from_axis = max(length(place.xy), 1e-4);
    vec3 east = vec3(-place.y, place.x, 0) / from_axis, north = cross(place, east);
    float meridians = ruled_share(angles.x, length(east * footprint) / from_axis + 1e-6, LINE_HALF_WIDTH / from_axis);
    return max(meridians, ruled_share(angles.y, length(north * footprint) + 1e-6, LINE_HALF_WIDTH));
}

// The light of a pixel whose sides span `footprint` on the unit sphere.
vec3 surface_light(RayEnd end, mat2x3 footprint) {
    // Light that took longer left a star that had not yet turned so far.
    vec2 back = unit_at(spherical.angular_velocity * end.lag);
    mat3 star_from_hole = mat3(spherical.star_from_hole) * mat3(back.x, back.y, 0, -back.y, back.x, 0, 0, 0, 1);
    vec3 place = star_from_hole * end.direction;
    footprint = star_from_hole * footprint;
    float width = sqrt(max(square(footprint[0]), square(footprint[1])));

    vec3 axis = spherical.spot_axis;
    if (spherical.has_second_spot && dot(place, axis) < 0.0) axis = -axis;
    float from_spot = angle_of(vec2(dot(place, axis), length(cross(place, axis))));
    float rim = RIM_SHARE * spherical.spot_radius, blur = max(rim, min(width, 1.0));
    // A spot smaller than a pixel is spread out, and as much fainter.
    float in_spot = smoothstep(-blur, blur, spherical.spot_radius - from_spot)
        * min(square(spherical.spot_radius / blur), 1.0);
    float warmed = square(saturate((WARMED_RADII - from_spot / spherical.spot_radius) / (WARMED_RADII - 1.0)));

    float shifted = scene.redshift * log2(end.shift) - log2(COLDEST_KEV), veins = MOTTLING * mottling(place, width);
    float crust = log2(max(spherical.surface_kev, 1e-6)) + veins + WARMING * warmed * warmed + shifted;
    vec3 light = false_colour_at(crust);
    if (spherical.is_ruled) light += LINE_LIGHT * ruling(place, footprint);
    return mix(light, false_colour_at(log2(spherical.spot_kev) + 0.7 * veins + shifted), in_spot);
}
