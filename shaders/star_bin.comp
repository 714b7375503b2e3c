// Places each image in one view, at the stereo depth of the sky around it, and links it into its tiles.
#version 460

#include "splat.glsl"
#include "star_search.glsl"
#include "stereo.glsl"

layout(local_size_x = IMAGE_GROUP) in;

layout(TEXELS(2)) uniform usamplerBuffer images;
layout(BUFFER(2)) writeonly buffer Splats { uvec4 splats[][2]; };
layout(BUFFER(4)) writeonly buffer Links { uvec2 links[]; };

layout(push_constant) uniform Pass {
    // How far inside a tile's border its outermost samples lie, in pixels.
    float inset;
} pass;

// A Gaussian narrower than this many pixels would twinkle as it moves between them.
const float LEAST_SPREAD = 0.6;
// Spikes start to show at this magnitude, and reach their full length at about -1.
const float SPIKED_MAGNITUDE = 3.5, LONGEST_SPIKE = 0.04;

// Improves a guess at this eye's gaze to what the centre sees along `gaze`.
vec3 nearer(vec3 guess, vec3 gaze) { return from_eye(gaze, sky_nearness(ray_of(from_centre(guess, hole_nearness())))); }

void main() {
    uint index = gl_GlobalInvocationID.x;
    vec4 words[3];
    for (int i = 0; i < 3; i++) words[i] = uintBitsToFloat(texelFetch(images, 3 * candidate_for(index) + i));
    Image image = Image(words[0], words[1], words[2]);
    vec3 gaze = image.gaze.xyz;
    if (STEREO && LENS != LENS_NONE) {
        gaze = nearer(nearer(gaze, gaze), gaze);
    }
    Spot spot = spot_of(gaze);
    float brightness = luminance(image.flux.rgb) / scene.star_flux;

    float spread = max(scene.star_spread * view.zoom, LEAST_SPREAD * spot.widest);
    // With the spread off, a star is as sharp as its pixels allow.
    if (scene.star_spread == 0.0) spread *= 0.6;
    float excess = SPIKED_MAGNITUDE + 1.0857 * log(brightness);
    float share = scene.spike_share * saturate(0.7 * excess) * saturate(2.0 - length(image.trail.xyz) / spread);
    float spike_length = max(LONGEST_SPIKE * view.zoom * clamp(0.2 * excess + 0.15, 0.15, 1.2), 8.0 * spread);
    Splat splat = Splat(gaze, spread, image.flux.rgb * image.flux.w, spike_length, image.trail.xyz, share);

    float angle = SPLAT_RADIUS * spread + max(length(splat.trail), share > 0.0 ? spike_length : 0.0);
    // Pixels narrow toward a panorama's poles, and toward the rim of a wide pinhole.
    vec2 narrowest = spot.narrowest * (PROJECTION == PINHOLE ? 1.0 / (1.0 + 3.0 * angle) : 1.0);
    if (PROJECTION == EQUIRECT) narrowest.x = max(narrowest.x - angle * abs(view.pitch.x), 1e-9);
    vec2 reach = min(angle / narrowest, vec2(view.size)) - pass.inset;
    vec2 from = spot.pixel - reach, to = spot.pixel + reach;
    bool wraps = PROJECTION == EQUIRECT && (from.x < 0.0 || to.x >= view.size.x);
    bool in_view = spot.ahead && all(greaterThanEqual(to, vec2(0))) && all(lessThan(from, vec2(view.size)));
    ivec2 low = max(ivec2(floor(from / TILE)), 0), high = min(ivec2(floor(to / TILE)), ivec2(view.tiles) - 1);
    if (wraps) {
        low.x = 0;
        high.x = int(view.tiles.x) - 1;
    }

    if (index >= candidate_count() || !in_view || !(brightness * image.flux.w > 0.0)) return;
    splats[index] = packed_splat(splat);
    ivec2 extent = high - low + 1;
    uint first = atomicAdd(link_count, extent.x * extent.y);
    if (first + extent.x * extent.y > links.length()) return;
    for (ivec2 tile = low; tile.y <= high.y; first++) {
        links[first] = uvec2(index, atomicExchange(heads[tile.y * view.tiles.x + tile.x], first + 1));
        tile = tile.x < high.x ? tile + ivec2(1, 0) : ivec2(low.x, tile.y + 1);
    }
}
