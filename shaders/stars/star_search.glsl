// What the star passes share: the mesh over the chart in which images are sought, and their lists.

#include "lens/magnification.glsl"

// 2.5/ln 10.
const float MAGNITUDES_PER_E_FOLD = 1.0857;

// Cells are even in χ and two rows deep. One more cell, the cap, covers the point opposite the shadow.
// Smaller cells are closer to bilinear on the sky, and each costs a thread.
const uint CELLS_AROUND = 192, CELLS_OUTWARD = OUTER_ROWS / 2 - 2, CAP = CELLS_AROUND * CELLS_OUTWARD;
const vec2 CELL = vec2(TAU / CELLS_AROUND, 2.0);

// The place in the chart of a point of a cell, which is the unit square.
vec2 place_in_cell(uint cell, vec2 point) {
    vec2 from_pole = point - 0.5;
    vec2 place = cell == CAP ? vec2(angle_of(from_pole), OUTER_ROWS - 1.0 - 6.0 * sqrt(length(from_pole)))
                             : (vec2(cell % CELLS_AROUND, cell / CELLS_AROUND) + point) * CELL;
    return vec2(place.x, clamp(place.y, 0.0, OUTER_ROWS - 1.0));
}

// A direction in the catalogue's frame, and in w its magnitude and ln T in fixed point (src/sky/index.rs).
uniform usamplerBuffer stars;

vec4 star_at(uint index) { return uintBitsToFloat(texelFetch(stars, int(index))); }

vec2 magnitude_and_ln_temperature(vec4 star) {
    uint bits = floatBitsToUint(star.w);
    return vec2((bits & 0xffff) / 1024.0 - 32.0, 7.0 + (bits >> 16 & 0x3fff) / 4096.0);
}

// Neighbouring cells share an image that lies this close to their border, so none is lost or doubled. A wider overlap
// hides more of any disagreement between them, which only a bright image would show, and draws more images twice.
const float WIDEST_OVERLAP = 0.05, NARROWEST_OVERLAP = 0.01;

// The overlap for an image that the lens has brought to this magnitude.
float overlap_for(float magnitude) { return mix(WIDEST_OVERLAP, NARROWEST_OVERLAP, smoothstep(5.0, 7.0, magnitude)); }

// A star that a cell may hold an image of, and about where.
struct Candidate {
    uint star;
    // The cell's number, and above it the flags below.
    uint cell;
    vec2 point;
};

// Set on each of two candidates for one star, which lie on either side of a fold. One image is a mirror image.
const uint ONE_OF_A_PAIR = 1u << 31, MIRRORED = 1u << 30;

// Spikes start to show on an image of this magnitude.
const float SPIKED_MAGNITUDE = 3.5;
// The most that half a trail spans, in radians. Longer trails touch more tiles.
const float LONGEST_TRAIL = 0.03;

// An image as the centre between the eyes sees it.
struct Image {
    vec3 gaze;
    vec3 flux;
    // The share of the flux that this entry draws.
    float share;
    // Half the trail.
    vec3 trail;
};

// Every view fetches every image, so it is stored in two texels. The trail is scaled to suit 16-bit floats.
const float TRAIL_SCALE = 1024.0;

uvec4[2] packed_image(Image image) {
    vec3 trail = image.trail * TRAIL_SCALE;
    return uvec4[](floatBitsToUint(vec4(image.gaze, image.flux.r)),
        uvec4(floatBitsToUint(image.flux.gb), packHalf2x16(trail.xy), packHalf2x16(vec2(trail.z, image.share))));
}

Image unpacked_image(uvec4 first, uvec4 second) {
    vec2 last = unpackHalf2x16(second.w);
    vec3 flux = uintBitsToFloat(uvec3(first.w, second.xy)), trail = vec3(unpackHalf2x16(second.z), last.x);
    return Image(uintBitsToFloat(first.xyz), flux, last.y, trail / TRAIL_SCALE);
}

const uint IMAGE_GROUP = 64;

buffer Candidates {
    uvec3 groups;
    uint count;
    Candidate list[];
} candidates;

uint candidate_count() { return min(candidates.count, candidates.list.length()); }

// The threads past the end repeat the last candidate, and write nothing.
int candidate_for(uint thread) { return int(min(thread, candidate_count() - 1)); }
