// A view's background: the lensed sky map and the stars, outside the shadow.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

#include "lens.glsl"
#include "sky_map.glsl"
#include "starlight.glsl"
#include "stereo.glsl"
#include "tile.glsl"

layout(STORAGE(0), rgba16f) uniform writeonly image2D light;

// A gaze's ray as if at the hole's distance, which finds the shadow, and its ray to the sky.
struct Sight {
    Ray near;
    Ray far;
};

Sight sight_through(vec2 pixel) {
    vec3 gaze = gaze_through(pixel);
    if (LENS == LENS_NONE || !STEREO) return Sight(ray_of(gaze), ray_of(gaze));
    Ray near = ray_of(from_centre(gaze, hole_nearness()));
    return Sight(near, ray_of(from_centre(gaze, sky_nearness(near))));
}

vec3 map_direction(Ray ray) { return mat3(scene.map_from_hole) * lens_sky(ray); }

// The quality filter over a square of the picture.
vec3 mean_over(vec2 centre, float side) {
    vec3 corners[4];
    for (int i = 0; i < 4; i++) {
        corners[i] = map_direction(sight_through(centre + side * (vec2(i == 1 || i == 2, i >= 2) - 0.5)).far);
    }
    vec4 exact = polygon_mean(corners);
    if (exact.a == 1.0) return exact.rgb;
    vec3 sum = vec3(0);
    vec3 dx = 0.5 * (corners[1] + corners[2] - corners[0] - corners[3]);
    vec3 dy = 0.5 * (corners[2] + corners[3] - corners[0] - corners[1]);
    for (int i = 0; i < 16; i++) {
        vec2 t = (vec2(i % 4, i / 4) + 0.5) / 4.0;
        vec3 direction = mix(mix(corners[0], corners[1], t.x), mix(corners[3], corners[2], t.x), t.y);
        sum += filtered_map(direction, 0.25 * dx, 0.25 * dy, 0.0);
    }
    return mix(sum / 16.0, exact.rgb, exact.a);
}

// Near the edge a pixel's footprint is far from straight, so it is cut into smaller polygons.
vec3 quality_map(vec2 pixel, float clearance) {
    int cuts = clearance < 3.0 ? 6 : clearance < 12.0 ? 2 : 1;
    float side = pass.footprint / cuts, lit = 0.0;
    vec3 sum = vec3(0);
    for (int i = 0; i < cuts * cuts; i++) {
        vec2 centre = pixel + side * (vec2(i % cuts, i / cuts) - 0.5 * (cuts - 1));
        float weight = is_dark(sight_through(centre).near) ? 1e-3 : 1.0;
        sum += weight * mean_over(centre, side);
        lit += weight;
    }
    return sum / lit;
}

float map_magnification(Ray ray) {
    vec2 place = vec2(angle_of(ray.around), clamp(outer_row_of(ray), 2.0, OUTER_ROWS - 7.0));
    const vec2 RISING = vec2(0.04, 1), FALLING = vec2(0.04, -1);
    return magnification(differential(vec2[](place - RISING, place + FALLING, place - FALLING, place + RISING)), ray.frequency);
}

void main() {
    uint tile = visible[pass.first_tile + min(place_in_list(), pass.tile_count - 1)];
    ivec2 texel = pixel_in(tile);
    vec2 pixel = texel + pass.jitter;
    Sight sight = sight_through(pixel);

    // How many pixels outside the shadow's edge this one lies, and how much of it is lit.
    float clearance = 1e3, lit = 1.0;
    if (LENS != LENS_NONE) {
        float rise = rise_of(sight.near);
        float slope = length(vec2(ACROSS(rise), DOWN(rise))) * pass.footprint;
        clearance = rise / (slope + 1e-12);
        lit = saturate(clearance + 0.5) * smoothstep(0.0, 1.0, sight.near.softness > 0.0 ? rise * rise_unit(sight.near) / sight.near.softness : 1.0);
    }

    vec3 colour;
    if (POLYGON_FILTER) {
        colour = lit > 0.0 ? quality_map(pixel, clearance) : vec3(0);
    } else {
        vec3 direction = map_direction(sight.far);
        // The last pixels before the edge hold whole skies, which no difference can tell.
        float least_width = saturate(1.0 - 0.5 * clearance);
        colour = filtered_map(direction, ACROSS(direction) * pass.footprint, DOWN(direction) * pass.footprint, least_width);
    }
    colour *= scene.map_brightness * lit;
    if (LENS != LENS_NONE) colour *= map_gain(sky_shift(sight.far));
    if (MAGNIFY_MAP) colour *= map_magnification(sight.far);
    if (HAS_STARS) colour += starlight(unpack_tile(tile), gaze_through(pixel));
    if (is_written(texel, pass.tile_count)) imageStore(light, texel, vec4(min(colour, 6e4), 1.0));
}
