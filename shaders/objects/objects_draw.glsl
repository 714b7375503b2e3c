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
