// Finds the stars that each cell of the chart shows, through a hierarchy on the sky (src/sky/index.rs).
// Cost follows images, not pixels: a cell that shrinks the sky looks only at the brightest tiers.
#version 460

#include "stars/search_jobs.glsl"

layout(local_size_x = JOB_GROUP) in;

// For each tier, the first star of every bin of latitude and longitude.
uniform usamplerBuffer bins;

uint first_in(int bin) { return texelFetch(bins, bin / 4)[bin % 4]; }

void add_candidate(uint star, uint cell, vec2 point) {
    uint slot = atomicAdd(candidates.count, 1);
    if (slot < candidates.list.length()) {
        candidates.list[slot] = Candidate(star, cell, point);
        if (slot % IMAGE_GROUP == 0) atomicMax(candidates.groups.x, slot / IMAGE_GROUP + 1);
    }
}

// Adds a candidate for each point of the cell that the bilinear map takes to this star. Across a critical
// curve the map folds, and then both roots of the quadratic are images.
void propose_images(CellFootprint f, uint star, uint cell) {
    vec4 entry = star_at(star);
    vec2 own = magnitude_and_ln_temperature(entry);
    vec2 target = straightened(f, on_plane(f.axes, entry.xyz)) - f.origin;
    float a = perp_dot(f.warp, f.outward), c = perp_dot(target, f.across);
    float b = perp_dot(f.across, f.outward) + perp_dot(target, f.warp);
    float discriminant = b * b - 4.0 * a * c, q = -0.5 * (b + (b < 0.0 ? -1.0 : 1.0) * sqrt(max(discriminant, 0.0)));
    vec2 t = vec2(c / q, q / a), s;
    for (int root = 0; root < 2; root++) {
        vec2 side = f.across + t[root] * f.warp;
        s[root] = dot(target - t[root] * f.outward, side) / square(side);
    }
    vec2 reach = 0.5 + overlap_for(own.x + scene.faintest - f.faintest) + f.slack;
    // A degenerate cell has roots that are not finite.
    bvec2 within;
    for (int root = 0; root < 2; root++) {
        within[root] = is_below(abs(s[root] - 0.5), reach.x) && is_below(abs(t[root] - 0.5), reach.y);
    }
    if (discriminant < 0.0 || own.x > f.faintest + brightening(exp(own.y), f.shift)) within = bvec2(false);
    if (!any(within)) return;
    uint flags = all(within) ? ONE_OF_A_PAIR : 0;
    do {
        vec2 point = within.x ? vec2(s.x, t.x) : vec2(s.y, t.y);
        bool is_mirrored = perp_dot(f.across + point.y * f.warp, f.outward + point.x * f.warp) < 0.0;
        add_candidate(star, cell | flags | (is_mirrored ? MIRRORED : 0), point);
        within = bvec2(false, all(within));
    } while (within.y);
}

// The stars of four rows of bins, as one list.
struct Runs {
    // For each row: where its stars end in the list, and what turns a place in the list into a star's number.
    uvec4 ends;
    uvec4 offsets;
};

uint star_in(Runs runs, uint place) {
    uvec4 ends = runs.ends, offsets = runs.offsets;
    return place + (place < ends.y ? place < ends.x ? offsets.x : offsets.y : place < ends.z ? offsets.z : offsets.w);
}

// Most stars fail the cheap test against `bounds`, so that runs over a batch first, and threads stay in step.
void search_runs(CellFootprint f, mat2x3 bounds, uint cell, Runs runs) {
    const uint BATCH = 32;
    if (runs.ends.w == 0) return;
    uint batch = 0;
    do {
        uint passed = 0, i = batch;
        do {
            vec4 star = star_at(star_in(runs, i));
            vec2 place = abs(star.xyz * bounds);
            bool may_show = magnitude_and_ln_temperature(star).x <= f.faintest_shifted;
            passed |= uint(max(place.x, place.y) < 1.0 && may_show) << (i - batch);
        } while (++i < min(runs.ends.w, batch + BATCH));
        if (passed == 0) continue;
        do {
            propose_images(f, star_in(runs, batch + findLSB(passed)), cell);
            passed &= passed - 1;
        } while (passed != 0);
    } while ((batch += BATCH) < runs.ends.w);
}

// Searches one `part` of a cell's box in one tier.
void search_tier(CellSearch whole, uint cell, ivec2 part, uint tier) {
    int first_bin = int(search.tiers[tier].x), columns = 2 * int(search.tiers[tier].y);
    ivec4 box = bins_in(whole.box, tier);
    ivec2 low = box.xy + box.zw * part / whole.parts, end = box.xy + box.zw * (part + 1) / whole.parts;
    if (any(lessThanEqual(end, low))) return;
    int row = low.y, west = low.x & (columns - 1), east = west + end.x - low.x;
    // A row's stars are in order of longitude, so its bins are one run. What wraps past its end is a second sweep.
    do {
        Runs runs;
        uint count = 0;
        for (int i = 0; i < 4; i++) {
            int start = first_bin + min(row + i, end.y - 1) * columns;
            uint from = first_in(start + west), to = first_in(start + min(east, columns));
            runs.offsets[i] = from - count;
            runs.ends[i] = count += row + i < end.y ? to - from : 0;
        }
        search_runs(whole.footprint, whole.bounds, cell, runs);
        row += 4;
        if (row >= end.y) {
            row = low.y;
            west = 0;
            east -= columns;
        }
    } while (east > 0);
}

void main() {
    uint job = jobs.list[min(gl_GlobalInvocationID.x, jobs.count - 1)], cell = job & 0xffff;
    CellSearch whole = cell_searches[cell];
    ivec2 part = ivec2((job >> 16) % whole.parts.x, (job >> 16) / whole.parts.x);
    if (gl_GlobalInvocationID.x >= jobs.count) return;
    uint tier = 0;
    do {
        search_tier(whole, cell, part, tier);
    } while (may_show_tier(whole.footprint, ++tier));
}
