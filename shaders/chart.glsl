// The chart fitted to the shadow (src/grid/chart.rs), and the ray that a gaze sends through it.
#ifndef CHART_GLSL
#define CHART_GLSL

#include "scene.glsl"

const int HALF = 256, COLUMNS = 2 * HALF, OUTER_ROWS = 320, ROWS = OUTER_ROWS + 160, CROSSINGS = 4;
const float MARGIN = 2e-6;

// By column: the altitude of the shadow's edge, and how soft it is. By row, in z: the share x.
layout(SAMPLED(0)) uniform sampler2D chart;

// A sampler's weights come in 256ths, which moves a ray by up to 0.3 arcminute. A headset cannot show that,
// but a telescope's view would have stairs, so with FINE_WEIGHTS rows and columns are mixed by hand.
float share_at(float row) {
    if (!FINE_WEIGHTS) return textureLod(chart, vec2((row + 0.5) / COLUMNS, 0.5), 0.0).z;
    return mix(texelFetch(chart, ivec2(row, 0), 0).z, texelFetch(chart, ivec2(row + 1.0, 0), 0).z, fract(row));
}

// The texture coordinate of the column at (cos χ, sin χ).
float column_of(vec2 around) {
    float q = sqrt(abs(around.y) / (1.0 + abs(around.x))), s = q / (1.0 + q);
    return 0.5 * across_texels(around.x < 0.0 ? 1.0 - s : s, HALF) + (around.y < 0.0 ? 0.5 : 0.0);
}

vec2 around_of(int column) {
    float s = float(column % HALF) / (HALF - 1);
    vec2 half_angle = normalize(max(vec2(square(1.0 - s), s * s), 1e-8));
    return turned(half_angle, half_angle) * vec2(1, column < HALF ? 1 : -1);
}

float row_spacing(float x) { return log(x) + 14.0 * x - 6.0 * sqrt(1.0 - x); }

// How far through a patch's rows, from 0 to 1, the share x lies.
float depth_of(float x) {
    float first = row_spacing(MARGIN), last = row_spacing(1.0 - MARGIN);
    return (row_spacing(clamp(x, MARGIN, 1.0 - MARGIN)) - first) / (last - first);
}

// A look is a direction of gaze in the reference frame.
vec3 look_at_altitude(vec2 around, float y) {
    float scale = 1.0 / (y * y + square(1.0 - y)), sine = 2.0 * y * (1.0 - y) * scale;
    return vec3((2.0 * y - 1.0) * scale, -sine * around.y, sine * around.x);
}

// The row may be fractional.
vec3 look_at(vec2 around, float row) {
    float edge = textureLod(chart, vec2(column_of(around), 0.5), 0.0).x;
    float x = share_at(row);
    return look_at_altitude(around, edge + x * (row < OUTER_ROWS ? 1.0 - edge : -edge));
}

// The gaze in the cabin that has this look, and in w the frequency seen there.
vec4 gaze_of(vec3 look) {
    vec4 photon = scene.cabin_from_reference * vec4(-look, 1.0);
    return vec4(-normalize(photon.xyz), photon.w);
}

// All that is known of a gaze before the lens is asked.
struct Ray {
    // The light's momentum in the reference frame, at frequency 1.
    vec4 photon;
    // The frequency that the observer sees.
    float frequency;
    vec2 around;
    float column;
    float altitude;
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
    vec2 edge = LENS == LENS_NONE ? vec2(0) : textureLod(chart, vec2(ray.column, 0.5), 0.0).xy;
    ray.edge = edge.x;
    ray.softness = edge.y;
    return ray;
}

// A ray a little farther from the shadow's centre, in the same column.
Ray raised(Ray ray, float rise) {
    ray.altitude = clamp(ray.altitude + rise, 1e-7, 1.0);
    if (LENS == LENS_DIRECT) ray.photon.xyz = -look_at_altitude(ray.around, ray.altitude);
    return ray;
}

bool is_dark(Ray ray) { return ray.altitude < ray.edge; }

// The altitude above the edge is `rise_of` times `rise_unit`. The first runs from -1 to 1, and unlike the
// product it has one value at each pole of the chart, so its differences between pixels can be trusted.
float rise_unit(Ray ray) { return mix(ray.edge, 1.0 - ray.edge, ray.altitude); }
float rise_of(Ray ray) { return (ray.altitude - ray.edge) / rise_unit(ray); }

// The ray's row outside the edge. A dark ray gets its mirror image's, for the edge's half-covered pixels.
float outer_row_of(Ray ray) { return depth_of(abs(ray.altitude - ray.edge) / (1.0 - ray.edge)) * (OUTER_ROWS - 1); }

float row_of(Ray ray) {
    float rise = ray.altitude - ray.edge;
    float depth = depth_of(abs(rise) / (is_dark(ray) ? ray.edge : 1.0 - ray.edge));
    return is_dark(ray) ? OUTER_ROWS + depth * (ROWS - OUTER_ROWS - 1) : depth * (OUTER_ROWS - 1);
}

// The azimuth and the delay that a dark ray's crossings leave out (`Winding` in src/spacetime/ray.rs).
vec2 winding(Ray ray, float u) {
    float half_gap = sqrt(1.0 - square(scene.spin));
    vec2 horizons = 1.0 + vec2(half_gap, -half_gap), logs = log(1.0 - horizons * min(u, scene.last_u));
    return is_dark(ray) ? vec2(scene.spin * (logs.x - logs.y), 2.0 * dot(horizons, vec2(-logs.x, logs.y))) / half_gap : vec2(0);
}

// Frequency seen over frequency at infinity.
float sky_shift(Ray ray) { return ray.frequency / max(dot(scene.energy, ray.photon), 1e-6); }

#endif
