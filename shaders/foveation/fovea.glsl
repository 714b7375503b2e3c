// The shared picture, and where a foveated view looks in it (src/render/foveation.rs).
//
// Most light is shaded once, from between the eyes, in three layers: the *front*, which is the glow and the disc's
// first image; the *back*, which is its later images; and the sky. Each view shifts each layer by its nearness, and
// composites them with its stars. The layers are whole, so an eye that sees past one finds the next.
//
// The picture has two levels. The *coarse* one has pixels of nearly even angle, and holds all that any view sees. The
// *sharp* one has an eye's own pixels. It holds only sky, and only in the tiles that a view asks for.
//
// Sharp gas is each view's *own*. Its wisps stand at several depths, and its streaks are as fine as the pixels, so no
// shift of one picture gives what each eye should see. A wormhole and a neutron star have no gas, and their
// sharpest parts take its place: a shift by part of a pixel would blur their rings and lines.

#include "common/stereo.glsl"
#include "common/tile_pass.glsl"

struct Fovea {
    mat4 shared_from_view;
    // The first coarse tile that any view reads, and the last. Only the shared picture's own block has them.
    uvec4 coarse_tiles_read;
    // From the point between the eyes to this view's eye, in the shared picture's axes.
    vec3 baseline;
    // How many points each tile has room for (shaders/stars/points.glsl).
    uint point_slots;
    // The point between the eyes, in the cabin.
    vec3 head;
    // Whether bright gas is sharp too, wherever it is.
    bool keeps_gas_sharp;
    // The point between the eyes, in the shared picture's axes.
    vec3 lean;
    // The factor of `effects.exposure`.
    float exposure;
    // Where the wearer looks, in the cabin.
    vec3 axis;
    // The picture is sharp within the first angle of that, and coarse beyond the second.
    float sharp_angle;
    float coarse_angle;
    // The angle of the sharp level's central pixel.
    float pixel_angle;
    // Whether all of the fovea's gas is sharp, even where a tile's corners show none. A thin disc can pass between
    // them.
    bool keeps_fovea_sharp;
    // Each level's size, its top left corner, and its pixels to a unit of its coordinates.
    vec2 sharp_size;
    vec2 sharp_corner;
    vec2 sharp_density;
    vec2 coarse_size;
    vec2 coarse_corner;
    vec2 coarse_density;
};

uniform FoveaBlock { Fovea stored_fovea; };
Fovea fovea = stored_fovea;

// What a coarse tile may show.
const uint ONLY_SKY = 0, FRONT_TOO = 1, BACK_TOO = 2;

// The line along which a point of the view looks into the shared picture.
struct Sight {
    // In the shared picture's axes.
    vec3 gaze;
    // The change of the shared picture's tangents for one pixel across the view, and down it.
    mat2 steps;
};

Sight sight_through(vec2 pixel) {
    mat3 axes = mat3(fovea.shared_from_view);
    vec3 toward = axes * vec3(view.corner + pixel * view.pitch, -1.0);
    float scale = 1.0 / max(-toward.z, LEAST_COSINE);
    vec2 tangents = toward.xy * scale, pitch = view.pitch * scale;
    mat2 steps = mat2((axes[0].xy + tangents * axes[0].z) * pitch.x, (axes[1].xy + tangents * axes[1].z) * pitch.y);
    return Sight(normalize(toward), steps);
}

// The tangents at which the shared picture has what the view sees at this nearness. The last term makes this shift and
// the picture's own, from the traced point to the head, add up to the eye's.
vec2 tangents_at(Sight sight, float nearness) {
    vec3 shift = fovea.baseline * nearness;
    vec3 toward = sight.gaze + shift - fovea.lean * (nearness * dot(sight.gaze, shift));
    return toward.xy / max(-toward.z, LEAST_COSINE);
}

vec2 sharp_pixel(vec2 tangents) { return (tangents - fovea.sharp_corner) * fovea.sharp_density; }
vec2 coarse_pixel(vec2 tangents) { return (squeezed(tangents) - fovea.coarse_corner) * fovea.coarse_density; }

vec2 coarse_place(vec2 tangents) { return coarse_pixel(tangents) / fovea.coarse_size; }

// No layer is shifted as if it were nearer than this.
float most_nearness() { return limit_nearness(1e9); }
