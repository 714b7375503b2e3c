// What every pass of a frame shares (src/render/scene_block.rs). Four-vectors are (r, θ, φ, t).
//
// The cabin is the observer's rest frame in OpenXR's axes: x right, y up, the hole toward -z. The hole's
// frame has the camera at azimuth 0 and above the equator; the matrices undo that turn and mirroring.

#include "common/maths.glsl"

struct Scene {
    mat4 reference_from_cabin;
    mat4 cabin_from_reference;
    mat4 map_from_hole;
    mat4 catalog_from_hole;
    // Covectors that take E, dr/dτ, dθ/dτ and L/sin θ from a momentum in the reference frame.
    vec4 energy;
    vec4 radial;
    vec4 polar;
    vec4 azimuthal;
    // The disc's normal in the cabin, over the camera's height above it.
    vec4 disc_slope;
    // For each crossing, the last rows of the atlas that are filled (src/render/rows_in_use.rs).
    vec4 last_outer_rows;
    vec4 last_inner_rows;

    // In a spherical world: the nearness of what lies straight away from the centre and straight toward it, and the
    // altitude of the edge.
    vec2 radial_nearnesses;
    float edge;
    float spin;
    float radius;
    float sin_inclination;
    float cos_inclination;

    // *Nearness* is one over a distance. These are the nearnesses at which the shadow and the photon rings
    // appear.
    float hole_nearness;
    float ring_nearness;
    // Nothing seems nearer than this: the comfort limit.
    float least_distance;
    // The azimuth that the camera turns while the shutter is open.
    float sweep;

    float map_brightness;
    // The angle of one texel of the map.
    float map_texel;
    // The power to which a frequency shift acts on the sky: 1, or 0 for none.
    float redshift;
    // The flux of a star of magnitude 0.
    float star_flux;

    // 1/r where the disc's gas begins and ends, and where a dark ray ends.
    float inner_u;
    float outer_u;
    float last_u;
    float ln_peak_temperature;

    // The settings `disc.beaming`, `disc.brightness` (scaled to a radiance) and `disc.structure`.
    float beaming;
    float disc_brightness;
    float structure;
    // The camera's azimuth in turns, and its time as a share of GAS_PERIOD in units of 2^-32.
    float turns;

    uint time;
    // The least angular spread of a star, and the share of a bright star's light in its spikes.
    float star_spread;
    float spike_share;
    // Images fainter than a star of this magnitude are left out, fading from one magnitude brighter.
    float faintest;

    // How far the farthest eye is from the point that the lens was traced at.
    float farthest_eye;
};

uniform SceneBlock { Scene stored_scene; };
// Each block is copied as a stage starts. Some drivers make a read of it slow inside a branch or a loop, and the
// others move the reads to where they suit them.
Scene scene = stored_scene;

// Specialisation: a pipeline holds only the code of its lens and its effects. A stage's own constants start at 16.
layout(constant_id = 0) const uint LENS = 0;
const uint LENS_ATLAS = 0, LENS_DIRECT = 1, LENS_NONE = 2, LENS_WORMHOLE = 3, LENS_STAR = 4;
// In these worlds something shows inside the edge, and there is no atlas (shaders/spherical/row.glsl).
const bool IS_SPHERICAL = LENS >= LENS_WORMHOLE;
layout(constant_id = 1) const uint PROJECTION = 0;
// SHARED is either level of the shared picture (shaders/foveation/fovea.glsl). One pipeline serves both, since there
// are fewer to compile before the first frame.
const uint PINHOLE = 0, EQUIRECT = 1, FISHEYE = 2, SHARED = 3;
layout(constant_id = 2) const bool STEREO = false;
layout(constant_id = 3) const bool HAS_STARS = false;
layout(constant_id = 4) const bool HAS_DISC = false;
layout(constant_id = 5) const bool HAS_OBJECTS = false;
layout(constant_id = 6) const bool POLYGON_FILTER = false;
layout(constant_id = 7) const bool MAGNIFY_MAP = false;
// How the atlas is read between its texels: see `share_at` and `bend_at` in shaders/atlas/chart.glsl.
layout(constant_id = 8) const uint INTERPOLATION = 0;
const bool FINE_WEIGHTS = (INTERPOLATION & 1) != 0, FOLLOWS_CURVES = (INTERPOLATION & 2) != 0;
// Whether the light's alpha holds the nearness at which the eye sees each pixel, for the headset's depth image.
layout(constant_id = 9) const bool KEEPS_NEARNESS = false;
