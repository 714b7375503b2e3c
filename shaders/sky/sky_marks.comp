// Draws the teaching views over a view's sky (src/render/sky_marks.rs). They follow figures 8, 14 and 18 of
// Verbraeck and Eisemann.
#version 460
#extension GL_KHR_shader_subgroup_quad : require

#include "lens/lens.glsl"
#include "sky/pixel_rays.glsl"

layout(constant_id = 16) const bool RULED_SKY = false;
layout(constant_id = 17) const bool STREAMLINES = false;
layout(constant_id = 18) const bool GRID = false;

layout(rgba16f) uniform image2D light;
// For each column of the chart, and then each row: the traced ones on either side of it.
readonly buffer Cells { vec2 cells[]; };

const float RULING = radians(10.0), STREAMLINE_SPACING = radians(4.0), DASH = radians(8.0);
// The half-width of a line, in pixels.
const float LINE_PIXELS = 0.8;
const vec3 QUARTERS[4] = vec3[](
    vec3(0.05, 0.45, 0.12), vec3(0.65, 0.06, 0.05), vec3(0.04, 0.16, 0.7), vec3(0.75, 0.55, 0.04)
);

// How much of a pixel the nearest of some lines covers. `from_line` and `spacing` are in pixels. Lines too close
// together to be told apart become a tint.
float line_cover(float from_line, float spacing) {
    return mix(0.35, saturate(LINE_PIXELS + 0.5 - from_line), smoothstep(2.0, 5.0, spacing));
}

// The same for lines at whole values of a coordinate, which changes by `gradient` from pixel to pixel.
float ruling_cover(float coordinate, vec2 gradient) {
    float spacing = 1.0 / (length(gradient) + 1e-9);
    return line_cover(abs(coordinate - round(coordinate)) * spacing, spacing);
}

// From blue at 0, through green and yellow, to red at 1.
vec3 heat(float t) {
    t = saturate(t);
    return power(clamp(1.5 - abs(4.0 * (0.15 + 0.75 * t) - vec3(3, 2, 1)), vec3(0.15, 0.3, 0.15), vec3(1)), 2.0);
}

// A pixel's place on the sky, and how that changes across the pixel and down it.
struct SkyPlace {
    vec2 angles;
    vec2 longitude_gradient;
    vec2 latitude_gradient;
};

SkyPlace sky_place(Ray ray) {
    vec3 d = lens_sky(ray);
    // A camera below the equator sees the mirror image of what the lens holds.
    d.z *= sign(determinant(mat3(scene.catalog_from_hole)));
    mat2x3 change = mat2x3(ACROSS(d), DOWN(d));
    vec3 east = vec3(-d.y, d.x, 0) / max(square(d.xy), 1e-9), north = cross(d, normalize(east + 1e-12));
    return SkyPlace(longitude_latitude(d) + vec2(TAU * scene.turns, 0), east * change, north * change);
}

vec3 ruled_sky(SkyPlace place) {
    // The quarters meet behind a camera at azimuth 0.
    vec3 colour = QUARTERS[int(unit_at(place.angles.x).y > 0.0) + 2 * int(place.angles.y > 0.0)];
    float cover = max(
        ruling_cover(place.angles.x / RULING, place.longitude_gradient / RULING),
        ruling_cover(place.angles.y / RULING, place.latitude_gradient / RULING)
    );
    return mix(0.7 * colour, vec3(1), cover);
}

// As the camera orbits, each star runs along its parallel of latitude. So do the dashes.
vec4 streamline(SkyPlace place) {
    float area = abs(perp_dot(place.longitude_gradient, place.latitude_gradient)) + 1e-14;
    // The image's speed over the picture, as a multiple of the orbit's rate.
    float speed = abs(view.pitch.y) * length(place.latitude_gradient) / area;
    float dashes = 1.0 - smoothstep(0.1, 0.5, length(place.longitude_gradient) / DASH);
    float along = mix(0.4, 0.1 + 0.9 * square(fract(-place.angles.x / DASH)), dashes);
    float cover = ruling_cover(place.angles.y / STREAMLINE_SPACING, place.latitude_gradient / STREAMLINE_SPACING);
    return vec4(1.3 * heat(0.25 + 0.2 * log2(speed + 1e-6)), cover * along);
}

// The cover of the lines on each side of a cell, and its width in pixels.
vec2 cell_lines(float place, vec2 ends, float per_pixel) {
    float width = (ends.y - ends.x) / per_pixel;
    return vec2(line_cover(min(place - ends.x, ends.y - place) / per_pixel, width), width);
}

vec4 grid_lines(Ray ray) {
    float column = ray.column * COLUMNS - 0.5, row = row_of(ray);
    // Both halves of the chart run from the same side, so this has no seam.
    vec2 smooth_place = vec2(column > HALF - 0.5 ? column - HALF : column, row > OUTER_ROWS - 0.5 ? row - OUTER_ROWS : row);
    vec2 across = ACROSS(smooth_place), down = DOWN(smooth_place), per_pixel = sqrt(across * across + down * down) + 1e-6;
    vec2 columns = cell_lines(column, cells[clamp(int(column), 0, COLUMNS - 1)], per_pixel.x);
    vec2 row_ends = cells[COLUMNS + clamp(int(row), 0, ROWS - 1)], rows = cell_lines(row, row_ends, per_pixel.y);
    float degrees_wide = degrees(abs(view.pitch.y)) * sqrt(max(columns.y * rows.y, 1e-6));
    return vec4(1.2 * heat(0.5 - 0.2 * log2(degrees_wide)), row_ends.y > row_ends.x ? max(columns.x, rows.x) : 0.0);
}

void main() {
    ivec2 texel = pixel_in(own_tile());
    PixelRays rays = rays_through(texel + pass.jitter);
    float lit = lit_share(rays.to_shadow).x;
    SkyPlace place = sky_place(rays.to_sky);
    vec4 pixel = imageLoad(light, min(texel, ivec2(view.size) - 1));
    vec3 colour = RULED_SKY ? lit * ruled_sky(place) : 0.5 * pixel.rgb;
    if (STREAMLINES) {
        vec4 line = streamline(place);
        colour = mix(colour, line.rgb, lit * line.a);
    }
    if (GRID) {
        vec4 line = grid_lines(rays.to_shadow);
        colour = mix(colour, line.rgb, line.a);
    }
    if (is_written(texel)) imageStore(light, texel, vec4(colour, pixel.a));
}
