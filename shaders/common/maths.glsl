// Small pure functions that many stages share.

const float PI = 3.14159265359;
const float TAU = 2.0 * PI;
// Light is clamped to this before it is stored as a 16-bit float, which overflows at 65504.
const float HALF_LIMIT = 6e4;

float square(float x) { return x * x; }
float square(vec2 v) { return dot(v, v); }
float square(vec3 v) { return dot(v, v); }
float saturate(float x) { return clamp(x, 0.0, 1.0); }
float perp_dot(vec2 a, vec2 b) { return a.x * b.y - a.y * b.x; }
float luminance(vec3 rgb) { return dot(rgb, vec3(0.2126, 0.7152, 0.0722)); }

// A compiler may assume that no float is a NaN, and then fold `isnan` away or turn a comparison round. So code that
// can meet one tests the bits. `min`, `max` and `clamp` may return either operand for a NaN.
bool is_finite(float x) { return (floatBitsToUint(x) & 0x7fffffff) < 0x7f800000; }
bool is_finite(vec2 v) { return is_finite(v.x + v.y); }
bool is_finite(vec3 v) { return is_finite(v.x + v.y + v.z); }
// Both are false unless x is finite.
bool is_below(float x, float limit) { return is_finite(x) && x < limit; }
bool is_above(float x, float limit) { return is_finite(x) && x > limit; }

// Light as an image can hold it. A NaN stays one: `min` alone would turn it into a flash on some devices, where later
// passes can leave it out, and a linear picture shows the fault.
vec3 storable(vec3 light) {
    return mix(min(light, HALF_LIMIT), light, greaterThan(floatBitsToUint(light) & 0x7fffffff, uvec3(0x7f800000)));
}

// `pow`, which the language leaves undefined unless the base is positive. Rounding can take a base below zero.
float power(float base, float exponent) { return pow(max(base, 1e-30), exponent); }
vec3 power(vec3 base, float exponent) { return pow(max(base, 1e-30), vec3(exponent)); }

// (cos, sin). Vulkan promises their accuracy only from -π to π, so the angle is wrapped first.
vec2 unit_at(float angle) {
    angle -= TAU * round(angle / TAU);
    return vec2(cos(angle), sin(angle));
}

// `v` turned by the angle whose (cos, sin) is `by`: the complex product.
vec2 rotated(vec2 v, vec2 by) { return vec2(v.x * by.x - v.y * by.y, v.x * by.y + v.y * by.x); }

// atan2, which the language leaves undefined at the origin.
float angle_of(vec2 v) { return atan(v.y, v.x == 0.0 ? 1e-20 : v.x); }

// (longitude, latitude) about +z.
vec2 longitude_latitude(vec3 v) { return vec2(angle_of(v.xy), angle_of(vec2(length(v.xy), v.z))); }

// The texture coordinate that runs from the first texel's centre to the last's as `t` runs from 0 to 1.
float across_texels(float t, float count) { return (0.5 + t * (count - 1.0)) / count; }
