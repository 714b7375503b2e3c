// The push constants of the stages that choose and draw the pieces in one part of a view (src/render/objects/draw.rs).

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

// Meshes are drawn once, with a `draw_mode` of 0. Sprites are drawn three times, so that their soft rims need no
// sorting: the opaque cores in this mode, then the rims' light, which leaves depth alone, and then the rims' depth.
const uint CORE = 1;
