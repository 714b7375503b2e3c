// Works out the patch of sky that each cell of the chart shows, and lists the jobs of searching it for stars.
#version 460

#include "stars/search_jobs.glsl"

layout(local_size_x = 64) in;

// A cell whose corners lie further than this from its centre, as a chord on the sky, is skipped. It shows so
// much sky that its stars are too faint to see.
const float WIDEST_CELL = 0.9;
// A cell's images lie within this share of its diagonal from its centre.
const float CELL_REACH = 0.65;
// About the range of stars' temperatures.
const float COOLEST_KELVIN = 2800.0, HOTTEST_KELVIN = 40000.0;
// A job takes about this many bins of its last tier, in longitude and latitude. A cell has at most this many parts along
// each, since one thread lists them all.
const ivec2 JOB_BINS = ivec2(16, 4), MOST_PARTS = ivec2(16, 32);

void add_jobs(uint cell, CellSearch whole) {
    uint last_tier = 0;
    for (uint tier = 1; tier < MOST_TIERS; tier++) last_tier += uint(may_show_tier(whole.footprint, tier));
    whole.parts = clamp((bins_in(whole.box, last_tier).zw + JOB_BINS - 1) / JOB_BINS, ivec2(1), MOST_PARTS);
    uint further = whole.parts.x * whole.parts.y - 1;
    // If the list has no room for the parts, one job does them all.
    if (further > 0 && atomicAdd(jobs.further_count, further) + further + CAP >= jobs.list.length()) whole.parts = ivec2(1);
    cell_searches[cell] = whole;

    uint count = whole.parts.x * whole.parts.y, first = atomicAdd(jobs.count, count);
    atomicMax(jobs.groups.x, (first + count + JOB_GROUP - 1) / JOB_GROUP);
    for (uint part = 0; part < count; part++) jobs.list[first + part] = cell | part << 16;
}

void main() {
    uint thread = gl_GlobalInvocationID.x;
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
    vec2 middle = longitude_latitude(centre) + vec2(PI, 0.5 * PI);
    vec2 reach = min(reach_on_the_sky(f, radius), vec2(PI, radius));
    add_jobs(cell, CellSearch(f, bounds_of(f), vec4(middle - reach, middle + reach) / PI, ivec2(1)));
}
