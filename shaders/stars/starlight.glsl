// The light of the stars in a thread's pixels, gathered from their tile's list. A stage first defines STAR_PIXELS:
// how many pixels a thread has.

#include "stars/splat.glsl"

uniform usamplerBuffer splats;
uniform usamplerBuffer links;

Splat splat_at(int index) {
    return unpacked_splat(texelFetch(splats, 2 * index), texelFetch(splats, 2 * index + 1));
}

// The directions of the spikes: 20° from the cabin's horizontal and vertical, however the head turns.
mat2x3 spike_axes(vec3 gaze) {
    vec3 level = normalize(vec3(-gaze.z, 0, gaze.x) + vec3(1e-9, 0, 0)), up = cross(level, gaze);
    return mat2x3(0.9397 * level + 0.3420 * up, 0.9397 * up - 0.3420 * level);
}

// An image's radiance for each unit of its flux, along nearby gazes. Over all gazes it integrates to 1.
float[STAR_PIXELS] splat_shape(Splat splat, vec3 gazes[STAR_PIXELS], mat2x3 axes) {
    float trail_squared = square(splat.trail) + 1e-20, falloff = -0.5 / square(splat.spread);
    float line_width = sqrt(TAU) * splat.spread;
    float core_peak = (1.0 - splat.spike_share)
        / (SPLAT_KEPT * line_width * (line_width + 2.0 * sqrt(trail_squared)));
    vec3 per_trail = splat.trail / trail_squared;
    float shape[STAR_PIXELS];
    for (int i = 0; i < STAR_PIXELS; i++) {
        vec3 offset = gazes[i] - splat.gaze;
        vec3 from_trail = offset - splat.trail * clamp(dot(offset, per_trail), -1.0, 1.0);
        shape[i] = core_peak * max(exp(falloff * square(from_trail)) - SPLAT_FLOOR, 0.0);
    }
    if (splat.spike_share == 0.0) return shape;

    // The integral of the taper along four arms, less where they overlap.
    float arms = 0.8 * splat.spike_length - 3.2 * splat.spread * (1.0 - 2.1 * splat.spread / splat.spike_length);
    float spike_peak = splat.spike_share / (line_width * arms), per_length = 1.0 / splat.spike_length;
    for (int i = 0; i < STAR_PIXELS; i++) {
        vec2 along = abs((gazes[i] - splat.gaze) * axes);
        float taper = max(1.0 - max(along.x, along.y) * per_length, 0.0);
        float across_arm = max(exp(falloff * square(min(along.x, along.y))) - SPLAT_FLOOR, 0.0);
        shape[i] += spike_peak * square(square(taper)) * across_arm;
    }
    return shape;
}

// The light of all the images that touch a tile, along each of these neighbouring gazes.
vec3[STAR_PIXELS] starlight(uvec2 tile, vec3 gazes[STAR_PIXELS]) {
    // The sums are in fixed point, so that they do not depend on the list's order, which differs from run to
    // run. `min` with `~sum` makes them saturate.
    const float UNIT = 65536.0;
    uvec3 sums[STAR_PIXELS];
    vec3 light[STAR_PIXELS];
    for (int i = 0; i < STAR_PIXELS; i++) {
        sums[i] = uvec3(0);
        light[i] = vec3(0);
    }
    uint link = heads[tile_number(tile)];
    if (link == 0) return light;
    mat2x3 axes = spike_axes(gazes[0]);
    do {
        // A texel holds two links.
        uvec4 pair = texelFetch(links, int(link - 1) / 2);
        uvec2 entry = link % 2 == 1 ? pair.xy : pair.zw;
        Splat splat = splat_at(int(entry.x));
        float shape[STAR_PIXELS] = splat_shape(splat, gazes, axes);
        for (int i = 0; i < STAR_PIXELS; i++) {
            sums[i] += min(uvec3(min(splat.flux * shape[i], HALF_LIMIT) * UNIT + 0.5), ~sums[i]);
        }
        link = entry.y;
    } while (link != 0);
    for (int i = 0; i < STAR_PIXELS; i++) light[i] = vec3(sums[i]) / UNIT;
    return light;
}
