// A corner of a triangle of an object's image. It is projected once a frame, and drawn in every view.

struct Corner {
    // The gaze in the cabin, times the affine distance.
    vec3 seen;
    float ln_shift;
    // In a texture; or across a sprite, whose rim is the unit circle.
    vec2 uv;
    // Four 16-bit floats: the colour, and a mesh's glow or the share of its area that a widened sprite truly
    // fills.
    uvec2 paint;
    // Directions in the observer's (r, θ, φ) axes, packed.
    uint normal;
    uint departure;
    uint outward;
    // The surface in the low half, and in the high half how far the image has faded out.
    uint surface_and_fade;
};

// Meshes are drawn once, with a `draw_mode` of 0. Sprites are drawn three times, so that their soft rims need no
// sorting: the opaque cores, then the rims' light, which leaves depth alone, and then the rims' depth.
const uint CORE = 1, RIM_DEPTH = 3;

// A *surface* is the number of a mesh's finish, with this bit set in the mesh's second image. A sprite's has a bit for
// each draw that it skips.
const uint SECOND_IMAGE = 0x8000;

uint surface_in_image(uint finish_number, bool secondary) { return finish_number | (secondary ? SECOND_IMAGE : 0); }
uint finish_number_in(uint surface) { return surface & ~SECOND_IMAGE; }
bool is_second_image(uint surface) { return surface >= SECOND_IMAGE; }

uint with_presence(uint surface, float presence) { return surface | packUnorm2x16(vec2(0, 1.0 - presence)); }
uint surface_of(Corner corner) { return corner.surface_and_fade & 0xffff; }
float presence_of(Corner corner) { return 1.0 - unpackUnorm2x16(corner.surface_and_fade).y; }

uvec2 pack_paint(vec4 paint) { return uvec2(packHalf2x16(paint.xy), packHalf2x16(paint.zw)); }
vec4 unpack_paint(uvec2 bits) { return vec4(unpackHalf2x16(bits.x), unpackHalf2x16(bits.y)); }

// A direction on the octahedron, with its lower half folded out.
vec2 folded(vec2 v) { return (1.0 - abs(v.yx)) * mix(vec2(1), vec2(-1), lessThan(v, vec2(0))); }

uint pack_direction(vec3 v) {
    v /= abs(v.x) + abs(v.y) + abs(v.z) + 1e-30;
    return packSnorm2x16(v.z < 0.0 ? folded(v.xy) : v.xy);
}

vec3 unpack_direction(uint bits) {
    vec2 v = unpackSnorm2x16(bits);
    float z = 1.0 - abs(v.x) - abs(v.y);
    return normalize(vec3(z < 0.0 ? folded(v) : v, z));
}
