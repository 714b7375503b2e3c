// The patch of sky that one cell of the chart shows: its shape, its bounds, and how much it magnifies.

#include "stars/star_search.glsl"

// A cell's sides are not quite straight on the sky, so candidates may lie a little outside it. This *slack* is
// measured at the middles of two sides, multiplied by the first number, and held between the other two. The unit is
// the cell's side. Less loses more images, and more costs time.
const float SLACK_PER_BEND = 1.5, LEAST_SLACK = 0.004, MOST_SLACK = 0.25;
// Allows for a magnification within a cell that is above the estimate from its corners: in a straight cell,
// and in one so bent that it has this slack.
const vec2 MAGNIFICATION_MARGINS = vec2(1.1, 1.5);
const float BENT_SLACK = 0.1;
// A cell is taken to magnify at most this many times as much in one place as in another. Beside a critical curve it
// magnifies more, in a sliver; a star that would be too faint without that is left out. More finds such flashes in
// the photon rings, by testing nearly every star of the sky in each ring.
const float WIDEST_MAGNIFICATION_RANGE = 8.0;

// The share of a footprint's bow that straightening is taken to leave, since the bow is no true parabola.
const float BOW_LEFT = 0.25;
// The steepest slope that straightening takes out of a footprint's ends.
const float STEEPEST_BOW = 0.5;

// A cell's footprint on the plane that touches the sky at its centre. Beside a critical curve it is a sliver, which
// bows by more than its own width. So the plane is *straightened*, and there the footprint is origin + s across +
// t outward + st warp.
struct CellFootprint {
    // The first lies along the footprint, and the third is its centre.
    mat3 axes;
    // Straightening takes curvature (x² − half_length²/2) from y.
    float curvature;
    float half_length;
    vec2 origin;
    vec2 across;
    vec2 outward;
    vec2 warp;
    // In s and in t.
    vec2 slack;
    // The frequency shift there, and the faintest star that could show if it were 1.
    float shift;
    float faintest;
    // The faintest star of any colour that could show at that shift.
    float faintest_shifted;
};

// The footprint's two sides through its middle.
mat2 middle_sides(CellFootprint f) { return mat2(f.across + 0.5 * f.warp, f.outward + 0.5 * f.warp); }

vec2 straightened(CellFootprint f, vec2 point) {
    return vec2(point.x, point.y - f.curvature * (square(point.x) - 0.5 * square(f.half_length)));
}

// The middle of the footprint along a unit `axis` of its plane, and half its width with the slack and the bow.
vec2 extent_along(CellFootprint f, vec2 axis) {
    vec2 reach = 0.5 + WIDEST_OVERLAP + f.slack;
    float warp = dot(axis, f.warp), across = dot(axis, f.across), outward = dot(axis, f.outward);
    float half_width = dot(reach, abs(vec2(across, outward) + 0.5 * warp)) + reach.x * reach.y * abs(warp);
    float furthest = f.half_length * 2.0 * max(reach.x, reach.y);
    half_width += abs(axis.y * f.curvature) * (square(furthest) - 0.5 * square(f.half_length));
    return vec2(dot(axis, f.origin) + 0.5 * (across + outward) + 0.25 * warp, half_width);
}

// A rectangle that holds the footprint, as two covectors on the sky that are within -1 to 1 there.
mat2x3 bounds_of(CellFootprint f) {
    mat2x3 bounds;
    for (int i = 0; i < 2; i++) {
        vec2 axis = vec2(1 - i, i);
        vec2 extent = extent_along(f, axis);
        bounds[i] = f.axes * vec3(axis, -extent.x) / (extent.y + 1e-7);
    }
    return bounds;
}

// How far the footprint reaches from its centre in longitude and in latitude. It lies within the angle `radius`.
vec2 reach_on_the_sky(CellFootprint f, float radius) {
    float sine = abs(f.axes[2].z), cosine = length(f.axes[2].xy);
    if (cosine < 2.0 * sin(min(radius, 0.5 * PI))) return vec2(PI, radius);
    vec2 north = vec2(f.axes[0].z, f.axes[1].z) / cosine;
    vec2 across = extent_along(f, vec2(-north.y, north.x)), up = extent_along(f, north);
    vec2 reach = vec2(abs(across.x) + across.y, abs(up.x) + up.y);
    // Meridians converge, and parallels curve away from the plane's straight lines.
    return vec2(reach.x / max(cosine - reach.y * sine, 1e-3), reach.y + square(reach.x) * sine / cosine);
}

// The area that the footprint would have if all of it were as narrow as its narrowest corner. Where a critical curve
// is near, this falls to nothing.
float least_area(CellFootprint f) {
    mat2 sides = middle_sides(f);
    float loss = 0.5 * (abs(perp_dot(f.warp, sides[0])) + abs(perp_dot(f.warp, sides[1])));
    return max(abs(determinant(sides)) - loss, 1e-20);
}

// `middles` are those of the two sides that meet at the origin, on the straightened plane.
vec2 slack_of(CellFootprint f, vec2 middles[2]) {
    mat2 sides = middle_sides(f);
    vec2 bend = BOW_LEFT * abs(f.curvature * square(f.half_length) * vec2(sides[1].x, sides[0].x));
    for (int side = 0; side < 2; side++) {
        vec2 miss = middles[side] - f.origin - 0.5 * (side == 0 ? f.across : f.outward);
        bend += abs(vec2(perp_dot(miss, sides[1]), perp_dot(miss, sides[0])));
    }
    vec2 slack = LEAST_SLACK + SLACK_PER_BEND * bend / least_area(f);
    return is_finite(slack) ? min(slack, MOST_SLACK) : vec2(MOST_SLACK);
}

vec2 on_plane(mat3 axes, vec3 direction) {
    vec3 local = direction * axes;
    return local.xy / max(local.z, 1e-3);
}

// The footprint of a cell whose corners show `sky`, with the first side running fastest. Its light is left to be set.
CellFootprint footprint_of(uint cell, vec3 sky[4], vec3 centre) {
    // Across a critical curve one side is no guide, so the longer one sets the axes.
    mat2x3 sides = mean_sides(sky);
    bool is_wide = square(sides[0]) > square(sides[1]);
    vec3 sideways = normalize(cross(centre, is_wide ? sides[0] : sides[1]));
    mat3 axes = mat3(cross(sideways, centre), sideways, centre);
    CellFootprint f = CellFootprint(axes, 0.0, 0.0, vec2(0), vec2(0), vec2(0), vec2(0), vec2(0), 1.0, 0.0, 0.0);
    vec2 corners[4], middles[2];
    for (int i = 0; i < 4; i++) {
        corners[i] = on_plane(f.axes, sky[i]);
        f.half_length = max(f.half_length, abs(corners[i].x));
    }
    for (int side = 0; side < 2; side++) {
        vec2 place = place_in_cell(cell, 0.5 * vec2(1 - side, side));
        middles[side] = on_plane(f.axes, mat3(scene.catalog_from_hole) * sky_at_place(place));
    }

    // The parabola through the ends and the middle of a long side.
    vec2 end = (is_wide ? corners[1] : corners[2]) - corners[0];
    vec2 middle = (is_wide ? middles[0] : middles[1]) - corners[0];
    float curvature = perp_dot(middle, end) / (middle.x * end.x * (end.x - middle.x));
    bool is_bow = cell != CAP && is_below(abs(2.0 * curvature * f.half_length), STEEPEST_BOW);
    f.curvature = is_bow ? curvature : 0.0;

    for (int i = 0; i < 4; i++) corners[i] = straightened(f, corners[i]);
    f.origin = corners[0];
    f.across = corners[1] - corners[0];
    f.outward = corners[2] - corners[0];
    f.warp = corners[3] - corners[2] - f.across;
    for (int side = 0; side < 2; side++) middles[side] = straightened(f, middles[side]);
    f.slack = cell == CAP ? vec2(BENT_SLACK) : slack_of(f, middles);
    return f;
}

// The most that a cell can magnify a star, for the looks at its corners and the `frequency` seen there. Where
// a critical curve crosses the cell, its area on the sky changes sign.
float most_magnification(CellFootprint f, vec3 looks[4], float frequency) {
    float inner = perp_dot(f.across, f.outward), outer = perp_dot(f.across + f.warp, f.outward + f.warp);
    float least = inner * outer > 0.0 ? min(abs(inner), abs(outer)) : 0.0;
    float sky_area = max(least, max(abs(inner), abs(outer)) / WIDEST_MAGNIFICATION_RANGE);
    float look_area = 0.5 * length(cross(looks[3] - looks[0], looks[2] - looks[1]));
    float margin = mix(MAGNIFICATION_MARGINS.x, MAGNIFICATION_MARGINS.y, saturate(f.slack.y / BENT_SLACK));
    return margin * min(look_area / (sky_area + 1e-20), MOST_MAGNIFICATION) / square(frequency);
}
