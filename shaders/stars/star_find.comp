// Finds the stars that each cell of the chart shows, through a hierarchy on the sky (src/sky/index.rs).
// Cost follows images, not pixels: a cell that shrinks the sky looks only at the brightest tiers.
#version 460

#include "stars/cell_footprint.glsl"
#include "stars/in_view.glsl"

layout(local_size_x = 64) in;

// For each tier, the first star of every bin of latitude and longitude.
uniform usamplerBuffer bins;

uint first_in(int bin) { return texelFetch(bins, bin / 4)[bin % 4]; }

// A cell whose corners lie further than this from its centre, as a chord on the sky, is skipped. It shows so
// much sky that its stars are too faint to see.
const float WIDEST_CELL = 0.9;
// A cell's images lie within this share of its diagonal from its centre.
const float CELL_REACH = 0.65;
// About the range of stars' temperatures.
const float COOLEST_KELVIN = 2800.0, HOTTEST_KELVIN = 40000.0;

void add_candidate(uint star, uint cell, vec2 point) {
    uint slot = atomicAdd(candidates.count, 1);
    if (slot < candidates.list.length()) {
        candidates.list[slot] = Candidate(star, cell, point);
        if (slot % IMAGE_GROUP == 0) atomicMax(candidates.groups.x, slot / IMAGE_GROUP + 1);
    }
}

// The magnitudes by which a shift brightens a black body, judged at 555 nm.
float brightening(float kelvin, float shift) {
    // hc/λkT.
    float x = 25900.0 / kelvin;
    return MAGNITUDES_PER_E_FOLD * log((exp(x) - 1.0) / (exp(min(x / shift, 60.0)) - 1.0 + 1e-6));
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

// Searches one tier's bins within `reach` of `middle`, both in (longitude, latitude).
void search_tier(CellFootprint f, mat2x3 bounds, uint cell, uint tier, vec2 middle, vec2 reach) {
    int first_bin = int(search.tiers[tier].x), rows = int(search.tiers[tier].y), columns = 2 * rows;
    ivec2 low = ivec2(floor((middle - reach + vec2(PI, 0.5 * PI)) * (rows / PI)));
    ivec2 high = ivec2(floor((middle + reach + vec2(PI, 0.5 * PI)) * (rows / PI)));
    int first_row = max(low.y, 0), last_row = min(high.y, rows - 1), row = first_row;
    int west = low.x & (columns - 1), east = west + min(high.x - low.x + 1, columns);
    // A row's stars are in order of longitude, so its bins are one run. What wraps past its end is a second sweep.
    do {
        Runs runs;
        uint count = 0;
        for (int i = 0; i < 4; i++) {
            int start = first_bin + min(row + i, last_row) * columns;
            uint from = first_in(start + west), to = first_in(start + min(east, columns));
            runs.offsets[i] = from - count;
            runs.ends[i] = count += row + i <= last_row ? to - from : 0;
        }
        search_runs(f, bounds, cell, runs);
        row += 4;
        if (row > last_row) {
            row = first_row;
            west = 0;
            east -= columns;
        }
    } while (east > 0);
}

void main() {
    // Nearly all the work is in the inner cells. So each half of the workgroups takes every other run of cells, and a
    // device that gives each core a block of workgroups keeps them all busy.
    uint evens = (gl_NumWorkGroups.x + 1) / 2, group = gl_WorkGroupID.x % evens * 2 + gl_WorkGroupID.x / evens;
    uint thread = group * gl_WorkGroupSize.x + gl_LocalInvocationID.x;
    // From the outside in, so that if the list of candidates fills, the faintest images go missing.
    uint cell = CAP - min(thread, CAP);
    vec3 sky[4], looks[4];
    for (int i = 0; i < 4; i++) {
        vec2 place = place_in_cell(cell, vec2(i & 1, i >> 1));
        sky[i] = mat3(scene.catalog_from_hole) * sky_at_place(place);
        looks[i] = look_at_place(place);
    }
    vec3 centre = normalize(sky[0] + sky[1] + sky[2] + sky[3]), look = normalize(looks[0] + looks[3]);
    vec4 gaze = gaze_of(look);
    float radius = 0.0;
    for (int i = 0; i < 4; i++) radius = max(radius, distance(sky[i], centre));
    CellFootprint f = footprint_of(cell, sky, centre);

    float gain = most_magnification(f, looks, gaze.w);
    f.shift = mix(1.0, gaze.w / max(dot(scene.energy, vec4(-look, 1.0)), 1e-6), scene.redshift);
    f.faintest = scene.faintest + MAGNITUDES_PER_E_FOLD * log(gain + 1e-20);
    // A blueshift does most for the coolest stars, and a redshift harms the hottest least.
    f.faintest_shifted = f.faintest + brightening(f.shift > 1.0 ? COOLEST_KELVIN : HOTTEST_KELVIN, f.shift);

    float diagonal = max(distance(looks[0], looks[3]), distance(looks[1], looks[2])) / gaze.w;
    float depth = depth_in_view(gaze.xyz) + CELL_REACH * diagonal;
    // While a star crosses the footprint by the narrowest way, its image moves no further than the cell's diagonal.
    float narrowest = least_area(f) / (2.0 * radius);
    float half_trail = min(0.5 * abs(scene.sweep) * diagonal / narrowest, LONGEST_TRAIL);
    if (depth + half_trail < search.spike_margin) f.faintest_shifted -= scene.faintest - SPIKED_MAGNITUDE;
    bool is_searchable = is_finite(f.axes[0]) && radius < WIDEST_CELL;
    if (thread > CAP || !is_searchable || !is_above(f.faintest_shifted, search.tiers[0].z) || depth < 0.0) return;

    radius = 2.0 * asin(0.5 * radius) * (1.0 + 2.0 * (WIDEST_OVERLAP + max(f.slack.x, f.slack.y)));
    mat2x3 bounds = bounds_of(f);
    vec2 middle = longitude_latitude(centre), reach = min(reach_on_the_sky(f, radius), vec2(PI, radius));
    uint tier = 0;
    do {
        search_tier(f, bounds, cell, tier, middle, reach);
    } while (++tier < search.tier_count && search.tiers[tier].z < f.faintest_shifted);
}
