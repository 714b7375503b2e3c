// The chart fitted to the shadow (src/grid/chart.rs), and the place of a gaze's ray in it.
//
// A direction is at angle α from the shadow's centre, and at angle χ around it. `around` is (cos χ, sin χ).
// The *altitude* t/(1 + t), with t = tan(α/2), runs from 0 at the centre to 1 at the point opposite.

#include "atlas/size.glsl"
#include "common/scene.glsl"

// These repeat src/grid/chart.rs, which explains what each trades.
const float MARGIN = 2e-6, LINEAR_WEIGHT = 14.0, POLE_WEIGHT = 6.0, OFF_PLANE = 1e-8, CHORD_CORRECTION = 1.0 / 15.0;

// How many crossings of the disc's plane each ray holds.
const int CROSSINGS = 4;
// A dark ray's crossing counts as past the ray's end only when its u exceeds `scene.last_u` by this much.
// The margin leaves room for a pixel's footprint to reach back to the disc; more shades more empty pixels.
const float PAST_END_MARGIN = 0.06;

// By column, in x and y: the altitude of the shadow's edge, and the width over which it is blurred (zero but
// for the weak-field lens). By row, in z: the share x of the way from the edge to the pole.
uniform sampler2D chart;

// The share x at a fractional row. A sampler's weights come in 256ths, which moves a ray by up to 0.3
// arcminute. A headset cannot show that, but a narrow view would have stairs, so with FINE_WEIGHTS the shader
// interpolates rows and columns itself.
float share_at(float row) {
    if (!FINE_WEIGHTS) return textureLod(chart, vec2((row + 0.5) / COLUMNS, 0.5), 0.0).z;
    return mix(texelFetch(chart, ivec2(row, 0), 0).z, texelFetch(chart, ivec2(row + 1.0, 0), 0).z, fract(row));
}

// What to add to a straight line between texels, in second differences, so that it follows the curve. `place` counts
// texels along a patch of `count`. The patch's ends have no neighbour beyond them, so there it fades to nothing.
float bend_at(float place, float count) {
    float t = fract(place);
    return (CHORD_CORRECTION - 0.5 * t * (1.0 - t)) * clamp(min(place, count - 1.0 - place) - 1.0, 0.0, 1.0);
}

float bend_at_column(float column) { return bend_at(mod(column * COLUMNS - 0.5, HALF), HALF); }
float bend_at_row(float row) {
    return row < OUTER_ROWS ? bend_at(row, OUTER_ROWS) : bend_at(row - OUTER_ROWS, INNER_ROWS);
}

vec2 straight_edge_at(float column) { return textureLod(chart, vec2(column, 0.5), 0.0).xy; }

// The altitude of the shadow's edge and its blur, at a column's texture coordinate.
vec2 edge_at(float column) {
    vec2 edge = straight_edge_at(column);
    if (!FOLLOWS_CURVES) return edge;
    vec2 beside = straight_edge_at(column - 1.0 / COLUMNS) + straight_edge_at(column + 1.0 / COLUMNS);
    return edge + bend_at_column(column) * (beside - 2.0 * edge);
}

// The texture coordinate of the column at (cos χ, sin χ): the inverse of `around_of`.
float column_of(vec2 around) {
    float q = sqrt(abs(around.y) / (1.0 + abs(around.x))), s = q / (1.0 + q);
    return 0.5 * across_texels(around.x < 0.0 ? 1.0 - s : s, HALF) + (around.y < 0.0 ? 0.5 : 0.0);
}

// (cos χ, sin χ) of a column: tan(χ/2) = s²/(1 − s)², with s running from 0 to 1 across each half.
vec2 around_of(int column) {
    float s = float(column % HALF) / (HALF - 1);
    vec2 half_angle = normalize(max(vec2(square(1.0 - s), s * s), OFF_PLANE));
    return rotated(half_angle, half_angle) * vec2(1, column < HALF ? 1 : -1);
}

// Rows are evenly spaced in this function of the share x.
float row_spacing(float x) { return log(x) + LINEAR_WEIGHT * x - POLE_WEIGHT * sqrt(1.0 - x); }

// How far through a patch's rows, from 0 to 1, the share x lies.
float row_fraction(float x) {
    float first = row_spacing(MARGIN), last = row_spacing(1.0 - MARGIN);
    return (row_spacing(clamp(x, MARGIN, 1.0 - MARGIN)) - first) / (last - first);
}

// A look is a direction of gaze in the reference frame.
vec3 look_at_altitude(vec2 around, float y) {
    float scale = 1.0 / (y * y + square(1.0 - y)), sine = 2.0 * y * (1.0 - y) * scale;
    return vec3((2.0 * y - 1.0) * scale, -sine * around.y, sine * around.x);
}

// dα over the change of altitude.
float angle_per_altitude(float y) { return 2.0 / (square(y) + square(1.0 - y)); }

// The look at χ and a fractional row.
vec3 look_at(vec2 around, float row) {
    float edge = edge_at(column_of(around)).x;
    float x = share_at(row);
    return look_at_altitude(around, edge + x * (row < OUTER_ROWS ? 1.0 - edge : -edge));
}

// The gaze in the cabin that has this look, and in w the frequency seen there.
vec4 gaze_of(vec3 look) {
    vec4 photon = scene.cabin_from_reference * vec4(-look, 1.0);
    return vec4(-normalize(photon.xyz), photon.w);
}

// A gaze's light and its place in the chart, before any lens is applied.
struct Ray {
    // The light's momentum in the reference frame, at frequency 1.
    vec4 photon;
    // The frequency that the observer sees.
    float frequency;
    vec2 around;
    // A texture coordinate.
    float column;
    float altitude;
    // The altitude of the shadow's edge in this column, and its blur.
    float edge;
    float softness;
};

Ray ray_of(vec3 gaze) {
    Ray ray;
    vec4 photon = scene.reference_from_cabin * vec4(-gaze, 1.0);
    ray.frequency = 1.0 / photon.w;
    ray.photon = vec4(photon.xyz * ray.frequency, 1.0);
    // Light that runs exactly along the seam between the halves counts as above it.
    if (abs(ray.photon.y) < 1e-9) ray.photon.y = 1e-9;
    float sine = length(ray.photon.yz), cosine = ray.photon.x;
    ray.around = vec2(-ray.photon.z, ray.photon.y) / sine;
    // Measured from the nearer pole, since 1 + cos α has no digits left near the other.
    float from_pole = sine / (sine + 1.0 + abs(cosine));
    ray.altitude = cosine > 0.0 ? from_pole : 1.0 - from_pole;
    ray.column = column_of(ray.around);
    vec2 edge = LENS == LENS_NONE ? vec2(0) : IS_SPHERICAL ? vec2(scene.edge, 0) : edge_at(ray.column);
    ray.edge = edge.x;
    ray.softness = edge.y;
    return ray;
}

// A neighbouring ray in the same column.
Ray with_altitude_offset(Ray ray, float height) {
    ray.altitude = clamp(ray.altitude + height, 1e-7, 1.0);
    if (LENS == LENS_DIRECT) ray.photon.xyz = -look_at_altitude(ray.around, ray.altitude);
    return ray;
}

bool is_dark(Ray ray) { return ray.altitude < ray.edge; }

// A ray's altitude above the edge is `relative_height` times `height_unit`. The relative height runs from -1
// at the shadow's centre, through 0 at the edge, to 1 opposite. Unlike the product it has one value at each
// pole of the chart, so its differences between pixels are smooth there.
float height_unit(Ray ray) { return mix(ray.edge, 1.0 - ray.edge, ray.altitude); }
float relative_height(Ray ray) { return (ray.altitude - ray.edge) / height_unit(ray); }

// The ray's row outside the edge. A dark ray gets its mirror image's, for the edge's half-covered pixels.
float outer_row_of(Ray ray) { return row_fraction(abs(ray.altitude - ray.edge) / (1.0 - ray.edge)) * (OUTER_ROWS - 1); }

// The ray's fractional row, on its own side of the edge.
float row_of(Ray ray) {
    float height = ray.altitude - ray.edge;
    float fraction = row_fraction(abs(height) / (is_dark(ray) ? ray.edge : 1.0 - ray.edge));
    return is_dark(ray) ? OUTER_ROWS + fraction * (INNER_ROWS - 1) : fraction * (OUTER_ROWS - 1);
}

// The azimuth and the delay that a dark ray's crossings leave out (`Winding` in src/spacetime/kerr/ray.rs).
//
// Both hold the difference of two logarithms over the gap between the horizons, which in a fast hole would magnify a
// logarithm's rounding twentyfold. That difference is an atanh, so a Padé approximant of atanh(√w)/√w stands
// for it. On the disc w is below 0.12, and the approximant is good to 1e-7.
vec2 winding(Ray ray, float u) {
    u = min(u, scene.last_u);
    float ratio = u / (1.0 - u), w = (1.0 - square(scene.spin)) * square(ratio);
    float wound = 2.0 * ratio * (945.0 + w * (64.0 * w - 735.0)) / (945.0 + w * (225.0 * w - 1050.0));
    return is_dark(ray) ? vec2(-scene.spin * wound, 2.0 * (wound - log(square(1.0 - u) * (1.0 - w)))) : vec2(0);
}

// Frequency seen over frequency at infinity.
float sky_shift(Ray ray) { return ray.frequency / max(dot(scene.energy, ray.photon), 1e-6); }
