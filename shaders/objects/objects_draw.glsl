// The push constants of the stages that draw objects (src/render/objects/draw.rs).

layout(push_constant) uniform ObjectDraw {
    // The spin axis in the observer's (r, θ, φ) axes.
    vec3 pole;
    // The part of the view that the target holds, in pixels.
    vec2 corner;
    vec2 size;
    // Where in the pixel to sample, and how much of a pixel one sample stands for.
    vec2 jitter;
    float footprint;
    uint draw_mode;
} pass;

// The values of `draw_mode`. Meshes are drawn once, in mode 0. Sprites are drawn three times, so that their soft rims
// need no sorting: the opaque cores, then the rims' light, which leaves depth alone, and then the rims'
// depth.
const uint CORE = 1, RIM = 2, RIM_DEPTH = 3;
