// The probe, with the samplers' weights rounded to 8 bits. A GPU's are, and a software device's are not.
#version 460

vec2 rounded(vec2 uv, vec2 texels) { return round(uv * texels * 256.0) / (texels * 256.0); }

vec4 read_rounded(sampler2D image, vec2 uv, float level) {
    return textureLod(image, rounded(uv, textureSize(image, 0)), level);
}

vec4 read_rounded(sampler2DArray image, vec3 place, float level) {
    return textureLod(image, vec3(rounded(place.xy, textureSize(image, 0).xy), place.z), level);
}

#define textureLod read_rounded

#include "lens/probe.glsl"
