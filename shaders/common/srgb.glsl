// The sRGB transfer function.

#include "common/maths.glsl"

vec3 encode_srgb(vec3 linear) {
    return mix(1.055 * power(linear, 1.0 / 2.4) - 0.055, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
}

vec3 decode_srgb(vec3 encoded) {
    return mix(power((encoded + 0.055) / 1.055, 2.4), encoded / 12.92, lessThan(encoded, vec3(0.04045)));
}
