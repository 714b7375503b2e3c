// The light of a mesh or a sprite, premultiplied.
#version 460

#include "black_body.glsl"
#include "objects_draw.glsl"
#include "scene.glsl"

layout(location = 0) centroid in vec3 uv_shift;
layout(location = 1) centroid in vec4 paint;
layout(location = 2) in vec3 normal;
layout(location = 3) in vec3 departure;
layout(location = 4) in vec3 outward;
layout(location = 5) flat in uint texture_number;
// Taken at the pixel's centre even outside the triangle, so that its differences are true.
layout(location = 6) in vec2 even_uv;
layout(location = 0) out vec4 colour;

layout(SAMPLED(9)) uniform sampler2DArray textures;

const float SPRITE_RADIANCE = 7.0;
// Paint has no spectrum, so a shift acts on it as on the daylight that it is seen by.
const float LN_DAYLIGHT = 8.78;

vec3 shifted(vec3 rgb) {
    vec4 sent = black_body(LN_DAYLIGHT), seen = black_body(LN_DAYLIGHT + scene.redshift * uv_shift.z);
    // A disc closes the exposure, and would leave things dim beside it.
    if (HAS_DISC) rgb *= 2.5;
    return min(rgb * seen.rgb / sent.rgb * exp(seen.w - sent.w), 6e4);
}

vec3 lamp(vec3 from, vec3 albedo, vec3 n, vec3 to_eye) {
    float gleam = pow(saturate(dot(n, normalize(from + to_eye + 1e-6))) + 1e-6, 48.0);
    return saturate(dot(n, from)) * (albedo + gleam * (0.25 + albedo));
}

// Stage lighting, not physics: a warm light from the hole, a white one over the shoulder, and a cool fill.
vec3 lit(vec3 albedo) {
    vec3 to_eye = normalize(departure), n = normalize(normal);
    n *= dot(n, to_eye) < 0.0 ? -1.0 : 1.0;
    vec3 key = normalize(to_eye + 0.9 * pass.pole - 0.9 * cross(pass.pole, to_eye));
    vec3 light = vec3(1.8, 1.75, 1.7) * lamp(key, albedo, n, to_eye);
    light += vec3(1.0, 0.55, 0.25) * (HAS_DISC ? 2.0 : 0.8) * lamp(-normalize(outward), albedo, n, to_eye);
    return light + albedo * vec3(0.1, 0.13, 0.2) * (1.0 + 2.0 * square(1.0 - dot(n, to_eye)));
}

// Lensing stretches a texture far more one way than the other, so it is read at points along the footprint.
vec3 painted() {
    const int TAPS = 4;
    vec2 dx = dFdx(even_uv) * pass.footprint, dy = dFdy(even_uv) * pass.footprint;
    if (texture_number == 0) return vec3(1);
    vec2 longer = square(dx) > square(dy) ? dx : dy, shorter = square(dx) > square(dy) ? dy : dx;
    vec3 sum = vec3(0);
    for (int i = 0; i < TAPS; i++) {
        vec2 uv = uv_shift.xy + longer * ((i + 0.5) / TAPS - 0.5);
        sum += textureGrad(textures, vec3(uv, texture_number - 1), 2.0 * longer / TAPS, shorter).rgb;
    }
    return sum / TAPS;
}

void main() {
    if (pass.coat == MESH) {
        vec3 albedo = paint.rgb * painted();
        colour = vec4(shifted(mix(lit(albedo), vec3(0), saturate(paint.a)) + paint.a * albedo), 1.0);
    } else {
        float depth = 1.0 - square(even_uv), opacity = paint.a * smoothstep(0.0, 0.6, depth);
        if (depth <= 0.0 || opacity > 0.999 != (pass.coat == CORE)) discard;
        // The ball pales toward its middle, as a hot thing does.
        vec3 light = mix(paint.rgb, vec3(max(paint.r, max(paint.g, paint.b))), 0.3 * pow(depth, 6.0));
        colour = vec4(shifted(light * (SPRITE_RADIANCE * paint.a * depth * depth)), opacity);
    }
    colour *= pass.coat == RIM_DEPTH ? 0.0 : pass.presence;
}
