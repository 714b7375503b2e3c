// A view's background in a wormhole's world or a neutron star's: our sky outside the edge, the far sky or the surface
// inside it, and the stars.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

const int STAR_PIXELS = 1;

#include "sky/pixel_rays.glsl"
#include "sky/sky_map.glsl"
#include "spherical/surface.glsl"
#include "stars/starlight.glsl"

layout(rgba16f) uniform writeonly image2D light;
uniform sampler2D far_map;

// The quality filter takes so many samples along each side of a pixel.
const int QUALITY_SAMPLES = 3;

// How a ray's place in the chart changes across a sample, and down it.
struct Steps {
    vec2 altitude;
    mat2 around;
};

vec3 light_from(Ray ray, int side, float from_edge, Steps steps) {
    RayEnd end = end_of(ray, side, from_edge);
    // The row's own slope is right where differences between pixels fail, as where a pixel holds whole turns.
    mat2x3 footprint = outerProduct(end.per_altitude, steps.altitude)
        + end.sine * mat2x3(across_radius(steps.around[0]), across_radius(steps.around[1]));
    if (LENS == LENS_STAR && side == INSIDE) return surface_light(end, footprint);

    bool is_far = LENS == LENS_WORMHOLE && side == INSIDE;
    mat3 map_from_hole = is_far ? mat3(spherical.far_map_from_hole) : mat3(scene.map_from_hole);
    vec3 centre = map_from_hole * end.direction;
    footprint = map_from_hole * footprint;
    vec3 dx = footprint[0], dy = footprint[1];
    vec3 colour = is_far
        ? spherical.far_map_brightness * filtered(far_map, spherical.far_map_texel, centre, dx, dy, 0.0)
        : scene.map_brightness * filtered_map(centre, dx, dy, 0.0);
    return colour * map_gain(end.shift);
}

// A sample on the edge holds some of each side.
vec3 sample_light(Ray ray, Steps steps) {
    float width = length(steps.altitude) + 1e-12, height = ray.altitude - ray.edge;
    float outside = saturate(height / width + 0.5), from_edge = max(abs(height), 0.25 * width + 0.5 * abs(height));
    vec3 sum = vec3(0);
    if (outside > 0.0) sum += outside * light_from(ray, OUTSIDE, from_edge, steps);
    if (outside < 1.0) sum += (1.0 - outside) * light_from(ray, INSIDE, from_edge, steps);
    return sum;
}

void main() {
    uint tile = own_tile();
    ivec2 texel = pixel_in(tile);
    vec2 pixel = texel + pass.jitter;
    PixelRays rays = rays_through(pixel);
    Ray ray = rays.to_sky;
    const int SAMPLES = POLYGON_FILTER ? QUALITY_SAMPLES : 1;
    float side = pass.footprint / SAMPLES;
    Steps steps = Steps(side * vec2(ACROSS(ray.altitude), DOWN(ray.altitude)),
        side * mat2(ACROSS(ray.around), DOWN(ray.around)));

    vec3 colour = vec3(0);
    for (int i = 0; i < SAMPLES * SAMPLES; i++) {
        vec2 offset = side * (vec2(i % SAMPLES, i / SAMPLES) - 0.5 * (SAMPLES - 1));
        colour += sample_light(SAMPLES == 1 ? ray : rays_through(pixel + offset).to_sky, steps) / (SAMPLES * SAMPLES);
    }
    if (HAS_STARS) colour += starlight(unpack_tile(tile), vec3[](gaze_through(pixel)))[0];
    float alpha = !KEEPS_NEARNESS ? 1.0 : STEREO ? sky_nearness(rays.to_shadow) : 0.0;
    if (is_written(texel)) imageStore(light, texel, vec4(storable(colour), alpha));
}
