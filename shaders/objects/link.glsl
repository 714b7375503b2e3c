// The ray between a source and the observer, from a `LinkSlice` (src/tables/link_tables.rs).
#ifndef LINK_GLSL
#define LINK_GLSL

#include "common/bindings.glsl"
#include "common/precise.glsl"

layout(BUFFER(0)) readonly buffer LinkSlice { vec4 link_slice[]; };

#define TABLE link_slice
#include "common/cubic.glsl"

// The tables' mappings: src/tables/link_tables.rs explains them.
const int SOURCES = 64, ANGLES = 112;
const vec2 SOURCE_LOG_HEIGHTS = vec2(-6.0, 8.3);
const float GRADING = 3.0, WIDEST_ANGLE = TAU + 0.5, NEAR_ZERO = 0.04, NEAR_PI = 0.1;

// The language's own asinh has no digits left for large negative numbers.
float odd_asinh(float x) { return sign(x) * log(abs(x) + sqrt(x * x + 1.0)); }
float spacing(float angle) { return odd_asinh(angle / NEAR_ZERO) + odd_asinh((angle - PI) / NEAR_PI) + angle; }
float isotropic(float r) { return 0.5 * (r - 1.0 + sqrt(r * (r - 2.0))); }

// (arrival, departure, distance, delay) of the ray that sweeps `angle` from a source at radius `r` to an
// observer at radius `observer`, for which the slice must have been made.
vec4 link(float observer, float r, float angle) {
    r = clamp(r, 2.0 + exp(SOURCE_LOG_HEIGHTS.x), 2.0 + exp(SOURCE_LOG_HEIGHTS.y));
    int side = int(r > observer);
    float share = log((r - 2.0) / (observer - 2.0)) / (SOURCE_LOG_HEIGHTS[side] - log(observer - 2.0));
    float row = log(1.0 + max(share, 0.0) * (exp(GRADING) - 1.0)) / GRADING * (SOURCES - 1);
    float column = (spacing(angle) - spacing(0.0)) / (spacing(WIDEST_ANGLE) - spacing(0.0)) * (ANGLES - 1);
    vec4 residual = bicubic(side * SOURCES * ANGLES, ANGLES, ivec2(ANGLES, SOURCES), vec2(column, row));

    float near = isotropic(observer), far = isotropic(r), t2 = 0.25 * angle * angle;
    float gap = near - far, bulge = t2 * (near + far), chord = sqrt(gap * gap + 4.0 * near * far * t2 / (1.0 + t2));
    vec2 angles = vec2(precise_angle(vec2(bulge + gap, far * angle)), angle_of(vec2(bulge - gap, near * angle)));
    return vec4(angles + residual.xy, chord * exp(residual.zw));
}

#endif
