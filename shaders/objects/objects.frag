// The light of a mesh or a sprite, premultiplied.
#version 460

#include "common/black_body.glsl"
#include "objects/finish.glsl"
#include "objects/objects_draw.glsl"
#include "objects/pieces.glsl"
#include "common/scene.glsl"

layout(location = 0) centroid in vec3 uv_shift;
layout(location = 1) centroid in vec4 paint;
layout(location = 2) in vec3 normal;
layout(location = 3) in vec3 departure;
layout(location = 4) in vec3 outward;
layout(location = 5) flat in uint surface;
// Taken at the pixel's centre even outside the triangle, so that its differences are true.
layout(location = 6) in vec2 even_uv;
layout(location = 7) centroid in float presence;
layout(location = 0) out vec4 colour;

// Whether the draw is that of the meshes. Sprites have pipelines of their own, without the textures and the lighting.
layout(constant_id = 16) const bool IS_MESH = false;

// The radiance at the middle of a white sprite.
const float SPRITE_RADIANCE = 7.0;
// A disc lowers the exposure, so objects are made this much brighter to stay visible beside it.
const float GAIN_WITH_DISC = 2.5;
// A colour has no spectrum, so a shift changes it as it would change daylight. This is ln 6500 K.
const float LN_DAYLIGHT = 8.78;
// Blueshift makes an object at most this much brighter. More would turn hairline images into flashes.
const float MOST_GAIN = 60.0;
// Interpolation and filtering can leave a value of 1 a little short, and the sky would show through. This makes it up.
const float ROUNDING = 1.02;

vec3 with_frequency_shift(vec3 rgb) {
    vec4 sent = black_body(LN_DAYLIGHT), seen = black_body(LN_DAYLIGHT + scene.redshift * uv_shift.z);
    if (HAS_DISC) rgb *= GAIN_WITH_DISC;
    return min(rgb * seen.rgb / sent.rgb * min(exp(seen.w - sent.w), MOST_GAIN), HALF_LIMIT);
}

// Diffuse light and a Blinn-Phong highlight, from a lamp in the direction `from`.
vec3 lamp(vec3 from, vec3 albedo, vec3 n, vec3 to_eye) {
    float highlight = power(saturate(dot(n, normalize(from + to_eye + 1e-6))), 48.0);
    return saturate(dot(n, from)) * (albedo + highlight * (0.25 + albedo));
}

// Lighting chosen to show shape, not physics: a warm light from the hole, a white one over the shoulder,
// and a cool fill.
vec3 lit(vec3 albedo) {
    vec3 to_eye = normalize(departure), n = normalize(normal);
    n *= dot(n, to_eye) < 0.0 ? -1.0 : 1.0;
    vec3 key = normalize(to_eye + 0.9 * pass.pole - 0.9 * cross(pass.pole, to_eye));
    vec3 light = vec3(1.8, 1.75, 1.7) * lamp(key, albedo, n, to_eye);
    light += vec3(1.0, 0.55, 0.25) * (HAS_DISC ? 2.0 : 0.8) * lamp(-normalize(outward), albedo, n, to_eye);
    return light + albedo * vec3(0.1, 0.13, 0.2) * (1.0 + 2.0 * square(1.0 - dot(n, to_eye)));
}

// The pixel's samples that a surface with this coverage fills. Surfaces then need no sorting.
int samples_covering(float coverage) {
    const float SAMPLES = 4.0;
    return (1 << int(round(SAMPLES * coverage))) - 1;
}

void main() {
    gl_SampleMask[0] = ~0;
    if (IS_MESH) {
        Finish finish = finishes[finish_number_in(surface)];
        vec2 uv = uv_shift.xy, dx = dFdx(even_uv) * pass.footprint, dy = dFdy(even_uv) * pass.footprint;
        vec4 texel = texture_colour(finish.colour_texture, finish.wrap, uv, dx, dy);
        // The lens shows a second image mirrored, so there the front of a surface runs the other way round.
        bool is_from_behind = gl_FrontFacing == is_second_image(surface);
        if (presence < 0.01 || finish.is_one_sided && is_from_behind) discard;
        gl_SampleMask[0] = samples_covering(coverage_of(finish, texel.a));

        vec3 albedo = paint.rgb * texel.rgb, reflected = lit(albedo);
        vec3 emitted = finish.emission * texture_colour(finish.emission_texture, finish.wrap, uv, dx, dy).rgb;
        vec3 light = finish.emits ? reflected + paint.a * emitted
                                  : mix(reflected, vec3(0), saturate(paint.a)) + paint.a * albedo;
        colour = vec4(with_frequency_shift(light), finish.transparency == PAINTED ? saturate(ROUNDING * texel.a) : 1.0);
    } else {
        float depth = 1.0 - square(even_uv), opacity = paint.a * smoothstep(0.0, 0.6, depth);
        if (depth <= 0.0 || opacity > 0.999 != (pass.draw_mode == CORE)) discard;
        // The ball pales toward its middle, as a hot thing does.
        vec3 light = mix(paint.rgb, vec3(max(paint.r, max(paint.g, paint.b))), 0.3 * power(depth, 6.0));
        colour = vec4(with_frequency_shift(light * (SPRITE_RADIANCE * paint.a * depth * depth)), opacity);
    }
    colour *= saturate(ROUNDING * presence);
}
