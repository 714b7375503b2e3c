// Lists the tiles in which the disc or an object may show, so that foreground.comp can skip the rest.
#version 460

#include "lens.glsl"
#include "stereo.glsl"
#include "tile_list.glsl"

layout(local_size_x = 64) in;

// Judges a tile by points just outside its corners, at the nearest and the farthest that the disc can be.
bool may_show_disc(uvec2 tile) {
    float nearest = comfortable(1.0 / max(scene.radius - 1.0 / scene.outer_u, 1e-3));
    vec2 most_u = vec2(-1), sides = vec2(0), altitudes = vec2(1, 0);
    float least_u = 1e9, edge = 0.0;
    bool all_dark = true;
    for (int i = 0; i < (STEREO ? 8 : 4); i++) {
        vec2 pixel = vec2(tile * TILE) + vec2(i & 1, i >> 1 & 1) * (TILE + 4) - 2.0;
        Ray ray = ray_of(from_centre(gaze_through(pixel), i < 4 ? 0.0 : nearest));
        vec2 u = vec2(lens_crossing(ray, 0).x, lens_crossing(ray, 1).x);
        most_u = max(most_u, u);
        least_u = min(least_u, u.x);
        sides = max(sides, vec2(ray.around.y, -ray.around.y));
        altitudes = vec2(min(altitudes.x, ray.altitude), max(altitudes.y, ray.altitude));
        edge = max(edge, ray.edge);
        all_dark = all_dark && is_dark(ray);
    }
    // Between the corners may lie the sliver of an edge-on disc, or a whole distant hole.
    bool astride = min(sides.x, sides.y) > 0.0 && altitudes.x < 0.5 + float(scene.radius * scene.outer_u < 1.2);
    bool about_the_hole = altitudes.x < edge + (TILE + 4) * 0.5 * abs(view.pitch.y);
    bool missed = most_u.x < 0.7 * scene.outer_u && most_u.y < 0.0 && !about_the_hole;
    bool swallowed = all_dark && least_u > scene.last_u + 0.06;
    return astride || !(missed || swallowed);
}

void main() {
    uint tile = visible[pass.first_tile + min(gl_GlobalInvocationID.x, pass.tile_count - 1)];
    bool busy = HAS_OBJECTS || may_show_disc(unpack_tile(tile));
    if (busy && gl_GlobalInvocationID.x < pass.tile_count) {
        uint slot = atomicAdd(foreground.count, 1);
        foreground.tiles[slot] = tile;
        if (slot % LIST_WIDTH == 0) atomicMax(foreground.groups.y, slot / LIST_WIDTH + 1);
    }
}
