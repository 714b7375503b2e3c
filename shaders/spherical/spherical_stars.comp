// Makes the images of one sky's stars through a spherical lens. Nothing need be searched for: a star at the angle θ
// from the camera's radius is seen by the rays that sweep θ, 2π − θ, 2π + θ and so on.
#version 460

#include "spherical/row.glsl"
#include "stars/image_flux.glsl"
#include "stars/in_view.glsl"

layout(local_size_x = IMAGE_GROUP) in;

writeonly buffer Images { uvec4 images[][2]; };

layout(push_constant) uniform SkyOfStars {
    mat4 catalog_from_hole;
    int side;
    uint count;
    // The power to which the magnification acts: 1, or 0 for none.
    float magnification;
} pass;

// Nearer than this to the radius, in radians, a direct image is magnified alike both ways.
const float NEARLY_RADIAL = 0.01;

// A long throat shows every star over and over, so the count is bounded, and the lists never fill
// (src/render/star_buffer.rs). Stars come in tiers, brightest first, and these end the fourth and the fifth.
int most_images(uint star) { return star < 2720 ? 24 : star < 10912 ? 4 : 2; }

// The place of the ray that sweeps this angle. The angle falls from the edge to the pole.
float place_sweeping(float angle) {
    int interval = 0;
    for (int stride = 64; stride > 0; stride /= 2) {
        int next = min(interval + stride, INTERVALS - 1);
        if (texelFetch(row_cubics, ivec2(next, pass.side), 0).x >= angle) interval = next;
    }
    float place = interval + 0.5;
    for (int step = 0; step < 3; step++) {
        vec2 swept = row_at(pass.side, place);
        place = clamp(place - (swept.x - angle) / min(swept.y, -1e-12), interval, interval + 1.0);
    }
    return place;
}

void add_image(Image image) {
    uint slot = atomicAdd(candidates.count, 1);
    if (slot < candidates.list.length()) {
        images[slot] = packed_image(image);
        if (slot % IMAGE_GROUP == 0) atomicMax(candidates.groups.x, slot / IMAGE_GROUP + 1);
    }
}

void main() {
    vec4 star = star_at(min(gl_GlobalInvocationID.x, pass.count - 1));
    vec3 in_hole = star.xyz * mat3(pass.catalog_from_hole), source = in_hole * camera_axes();
    float sine = max(length(source.yz), 1e-9), angle = atan(sine, source.x);
    vec2 toward = sine > 1e-9 ? source.yz / sine : vec2(1, 0), sideways = vec2(-toward.y, toward.x);
    // Its motion over half the exposure, as the camera's azimuth turns the sky about +z: in θ, and round the radius.
    vec3 moved = 0.5 * scene.sweep * vec3(in_hole.y, -in_hole.x, 0) * camera_axes();
    vec2 drift = vec2(dot(moved, vec3(-sine, source.x * toward)), dot(moved.yz, sideways) / sine);
    float most_swept = row_at(pass.side, 0.0).x, magnitude = magnitude_and_ln_temperature(star).x;
    if (gl_GlobalInvocationID.x >= pass.count) return;

    for (int order = 0; order < most_images(gl_GlobalInvocationID.x); order++) {
        float way = order % 2 == 0 ? 1.0 : -1.0, swept = (order + order % 2) * PI + way * angle;
        if (swept >= most_swept) return;
        float place = place_sweeping(swept), altitude = scene.edge + span_of(pass.side) * share_of_place(place);
        vec3 look = look_at_altitude(way * vec2(toward.y, -toward.x), altitude);
        float look_sine = length(look.yz);
        // dα over the angle swept.
        float swept_per_share = min(row_at(pass.side, place).y, -1e-12) * places_per_share(place);
        float spread = angle_per_altitude(altitude) * span_of(pass.side) / swept_per_share;
        float shrink = 1.0 / abs(spread * (swept < NEARLY_RADIAL ? spread : max(look_sine, 1e-9) / sine));
        vec4 gaze = gaze_of(look);
        float gain = magnification_of(shrink, gaze.w);
        // Later images are fainter still. The margin is for a shift, which may be blue on their side.
        if (order > 0 && magnitude + MAGNITUDES_PER_E_FOLD * log(shrink) > scene.faintest + 1.0) return;
        if (depth_in_view(gaze.xyz) < 0.0) continue;

        vec3 flux = flux_of(star, gaze.w / scene.energy.w, gain, pass.magnification);
        vec3 trail = spread * drift.x * vec3(way * look_sine, -look.x * toward)
            + vec3(0, way * look_sine * drift.y * sideways);
        trail *= min(1.0, LONGEST_TRAIL * gaze.w / (length(trail) + 1e-12));
        trail = gaze_of(normalize(look + trail)).xyz - gaze.xyz;
        if (luminance(flux) > 0.0) add_image(Image(gaze.xyz, flux, 1.0, trail));
    }
}
