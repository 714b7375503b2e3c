// Points: the small, plain star images of a foveated view, which are nearly all of them.
//
// A splat is general, and each costs a pixel three fetches. A point is the same Gaussian in the picture's own
// coordinates, and each tile holds a copy of it in one texel.

#include "stars/splat.glsl"

struct Point {
    // In pixels from the tile's corner.
    vec2 centre;
    // The light at an offset (x, y) is `peak` times 2 to the power of this dot (x², xy, y²).
    vec3 falloff;
    vec3 peak;
};

// For each tile, row by row, how many points were offered to it. Those beyond its slots became splats.
buffer PointCounts { uint point_counts[]; };

// The peak is stored times this, so that the faintest stars stay within the range of a 16-bit float.
const float PEAK_SCALE = 256.0;

// The place of a tile's point in their buffer, which holds every tile's first four points, then every second four, and
// so on. Four fill a line of the cache, and most tiles need no more.
const uint SLOTS_TOGETHER = 4;
uint point_index(uint tile, uint slot) {
    return (slot / SLOTS_TOGETHER * view.tiles.x * view.tiles.y + tile) * SLOTS_TOGETHER + slot % SLOTS_TOGETHER;
}

uvec4 packed_point(Point point) {
    vec3 peak = point.peak * PEAK_SCALE;
    return uvec4(packHalf2x16(point.centre), packHalf2x16(point.falloff.xy),
        packHalf2x16(vec2(point.falloff.z, peak.r)), packHalf2x16(peak.gb));
}

uvec4 with_centre(uvec4 words, vec2 centre) { return uvec4(packHalf2x16(centre), words.yzw); }

Point unpacked_point(uvec4 words) {
    vec2 middle = unpackHalf2x16(words.z);
    return Point(unpackHalf2x16(words.x), vec3(unpackHalf2x16(words.y), middle.x),
        vec3(middle.y, unpackHalf2x16(words.w)) / PEAK_SCALE);
}

// The point that looks like `splat` in a pinhole's picture, where that is at `pixel`. A short trail draws it out.
Point point_like(Splat splat, vec2 pixel) {
    mat3 axes = mat3(view.cabin_from_view);
    vec3 gaze = splat.gaze * axes, trail = splat.trail * axes;
    // How the gaze changes with each pixel across, and down.
    vec3 across = -gaze.z * view.pitch.x * (vec3(1, 0, 0) - gaze.x * gaze);
    vec3 down = -gaze.z * view.pitch.y * (vec3(0, 1, 0) - gaze.y * gaze);
    float half_trail = length(trail) + 1e-12, long_spread = splat.spread + 2.0 * half_trail / sqrt(TAU);
    vec2 along = vec2(dot(across, trail), dot(down, trail)) / half_trail;
    vec3 falloff = vec3(square(across), 2.0 * dot(across, down), square(down)) / square(splat.spread)
        + along.xxy * along.xyy * vec3(1, 2, 1) * (1.0 / square(long_spread) - 1.0 / square(splat.spread));
    return Point(pixel, -0.5 / log(2.0) * falloff, splat.flux / (SPLAT_KEPT * TAU * splat.spread * long_spread));
}

// Whether `point` is a fair likeness of `splat`, and can be stored.
bool serves_for(Point point, Splat splat) {
    bool is_plain = splat.spike_share == 0.0 && square(splat.trail) < square(splat.spread);
    return is_plain && all(lessThan(point.peak, vec3(HALF_LIMIT / PEAK_SCALE)));
}

// How many pixels from its centre a point gives light, along x and y.
vec2 reach_of(Point point) {
    vec3 falloff = -2.0 * log(2.0) * point.falloff;
    return SPLAT_RADIUS * sqrt(falloff.zx / (falloff.x * falloff.z - 0.25 * falloff.y * falloff.y));
}

// The share of its peak that a point gives a pixel of its tile.
float point_shape(Point point, vec2 pixel) {
    vec2 offset = pixel - point.centre;
    return max(exp2(dot(point.falloff, offset.xxy * offset.xyy)) - SPLAT_FLOOR, 0.0);
}
