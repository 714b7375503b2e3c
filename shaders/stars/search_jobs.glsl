// The jobs into which the search for stars is cut.
//
// Most cells show a star or two, but one beside a critical curve must test thousands. A GPU's pass lasts as long as its
// slowest thread, so such a cell's box on the sky is cut into parts, and each part is a job for one thread.

#include "stars/cell_footprint.glsl"
#include "stars/in_view.glsl"

struct CellSearch {
    CellFootprint footprint;
    // As `bounds_of` gives them.
    mat2x3 bounds;
    // The least longitude and latitude of the box, and then the greatest, in half turns from RA 180° and the south pole.
    vec4 box;
    // Into how many parts it is cut along each.
    ivec2 parts;
};

buffer CellSearches { CellSearch cell_searches[]; };

const uint JOB_GROUP = 64;

buffer Jobs {
    uvec3 groups;
    uint count;
    // How many have been asked for, beyond the one that every cell has room for.
    uint further_count;
    // Each is a cell's number, and in the high half the number of a part.
    uint list[];
} jobs;

// The first bin of a tier that a box touches, and how many, in longitude and latitude. Longitudes wrap.
ivec4 bins_in(vec4 box, uint tier) {
    int rows = int(search.tiers[tier].y);
    ivec2 low = ivec2(floor(box.xy * rows)), high = ivec2(floor(box.zw * rows));
    low.y = clamp(low.y, 0, rows - 1);
    return ivec4(low, min(high - low + 1, ivec2(2 * rows, rows - low.y)));
}

// Whether a tier has stars that are bright enough to show in a cell.
bool may_show_tier(CellFootprint f, uint tier) {
    return tier < search.tier_count && search.tiers[min(tier, MOST_TIERS - 1)].z < f.faintest_shifted;
}

// The magnitudes by which a shift brightens a black body, judged at 555 nm.
float brightening(float kelvin, float shift) {
    // hc/λkT.
    float x = 25900.0 / kelvin;
    return MAGNITUDES_PER_E_FOLD * log((exp(x) - 1.0) / (exp(min(x / shift, 60.0)) - 1.0 + 1e-6));
}
