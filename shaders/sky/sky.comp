// A view's background: the lensed sky map and the stars, outside the shadow.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

const int STAR_PIXELS = 1;

#include "lens/magnification.glsl"
#include "sky/pixel_rays.glsl"
#include "sky/sky_map.glsl"
#include "stars/starlight.glsl"

layout(rgba16f) uniform writeonly image2D light;

vec3 map_direction(Ray ray) { return mat3(scene.map_from_hole) * lens_sky(ray); }

// The quality filter over a square of the picture.
vec3 mean_over(vec2 centre, float side) {
    vec3 corners[4];
    for (int i = 0; i < 4; i++) {
        corners[i] = map_direction(rays_through(centre + side * (vec2(i == 1 || i == 2, i >= 2) - 0.5)).to_sky);
    }
    vec4 exact = polygon_mean(corners);
    if (exact.a == 1.0) return exact.rgb;
    // Where the polygon cannot be trusted, sixteen taps take over.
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
vec3 quality_map(vec2 pixel, float pixels_from_edge) {
    // More cuts are more exact, and cost their square.
    int cuts = pixels_from_edge < 3.0 ? 6 : pixels_from_edge < 12.0 ? 2 : 1;
    float side = pass.footprint / cuts, lit = 0.0;
    vec3 sum = vec3(0);
    for (int i = 0; i < cuts * cuts; i++) {
        vec2 centre = pixel + side * (vec2(i % cuts, i / cuts) - 0.5 * (cuts - 1));
        float weight = is_dark(rays_through(centre).to_shadow) ? 1e-3 : 1.0;
        sum += weight * mean_over(centre, side);
        lit += weight;
    }
    return sum / lit;
}

// For `effects.magnification`. The patch is 0.08 rad by two rows, and keeps clear of the edge and the pole.
float map_magnification(Ray ray) {
    vec2 place = vec2(angle_of(ray.around), clamp(outer_row_of(ray), 2.0, OUTER_ROWS - 7.0));
    const vec2 DIAGONAL = vec2(0.04, 1), ANTIDIAGONAL = vec2(0.04, -1);
    vec2 corners[4] = vec2[](place - DIAGONAL, place + ANTIDIAGONAL, place - ANTIDIAGONAL, place + DIAGONAL);
    return magnification(differential(corners), ray.frequency);
}

void main() {
    uint tile = own_tile();
    ivec2 texel = pixel_in(tile);
    vec2 pixel = texel + pass.jitter;
    PixelRays rays = rays_through(pixel);
    vec2 edge = lit_share(rays.to_shadow);
    float lit = edge.x, pixels_from_edge = edge.y;

    vec3 colour;
    if (POLYGON_FILTER) {
        colour = lit > 0.0 ? quality_map(pixel, pixels_from_edge) : vec3(0);
    } else {
        vec3 direction = map_direction(rays.to_sky);
        // Each of the last two pixels before the edge holds images of the whole sky. Differences between
        // pixels cannot measure that, so the filter is widened there, to a radian at the edge.
        float least_width = saturate(1.0 - 0.5 * pixels_from_edge);
        vec3 dx = ACROSS(direction) * pass.footprint, dy = DOWN(direction) * pass.footprint;
        colour = filtered_map(direction, dx, dy, least_width);
    }
    colour *= scene.map_brightness * lit;
    if (LENS != LENS_NONE) colour *= map_gain(sky_shift(rays.to_sky));
    if (MAGNIFY_MAP) colour *= map_magnification(rays.to_sky);
    if (HAS_STARS) colour += starlight(unpack_tile(tile), vec3[](gaze_through(pixel)))[0];
    float alpha = !KEEPS_NEARNESS ? 1.0 : STEREO ? sky_nearness(rays.to_shadow) : 0.0;
    if (is_written(texel)) imageStore(light, texel, vec4(storable(colour), alpha));
}
