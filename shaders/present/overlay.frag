// Colours the triangles of captions and panels. egui's colours are sRGB, premultiplied after encoding.
#version 460

#include "common/srgb.glsl"

layout(constant_id = 0) const bool TAKES_LINEAR = true;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 tint;
layout(location = 0) out vec4 colour;

uniform sampler2D glyphs;

void main() {
    // In steps of 1/16 texel, so that a glyph's pixels do not depend on where in the texture it happens to lie.
    vec2 steps = 16.0 * textureSize(glyphs, 0);
    colour = tint * textureLod(glyphs, round(uv * steps) / steps, 0.0);
    if (TAKES_LINEAR) colour.rgb = colour.a * decode_srgb(min(colour.rgb / max(colour.a, 1e-4), 1.0));
}
