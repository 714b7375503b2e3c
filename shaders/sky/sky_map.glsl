// The sky map, integrated over a pixel's footprint. Directions are in the map's frame.

#include "common/scene.glsl"

// Each level is blurred evenly over the sphere, so one angle chooses the level, at the poles too.
uniform sampler2D map;
// Running sums down each column, of light times solid angle, and in w of solid angle alone.
uniform sampler2D column_sums;

// The fast filter takes at most this many taps. A longer footprint is blurred across its width instead. A spherical
// lens draws out most of the view, so there each tap more costs far more, and its rings hide the blur.
const int MOST_TAPS = IS_SPHERICAL ? 2 : 6;
// The quality filter gives up on a polygon wider than this many texels, which bounds its time for a pixel.
const float MOST_COLUMNS = 96.0;

vec2 map_place(vec3 direction) { return 0.5 - longitude_latitude(direction) / vec2(TAU, PI); }

// The fast filter: a row of taps along the longer side of the footprint, whose sides are dx and dy. A texel of
// the largest of the `levels` spans the angle `texel`.
vec3 filtered(sampler2D levels, float texel, vec3 centre, vec3 dx, vec3 dy, float least_width) {
    vec3 major = square(dx) > square(dy) ? dx : dy;
    float reach = sqrt(square(major) + 1e-20);
    float width = max(length(cross(dx, dy)) / reach, max(texel, least_width));
    float taps = clamp(floor(reach / width + 0.4), 1.0, float(MOST_TAPS));
    // A bilinear tap is wider than a box of one texel, hence the bias.
    float level = log2(max(width, reach / taps) / texel) - 0.25;
    // Two levels are mixed only in the middle third between them, since reading one takes half the time.
    level = floor(level) + saturate(3.0 * fract(level) - 1.0);
    vec3 sum = vec3(0);
    float tap = 0.5;
    do {
        sum += textureLod(levels, map_place(centre + major * (tap / taps - 0.5)), level).rgb;
    } while (++tap < taps);
    return sum / taps;
}

vec3 filtered_map(vec3 centre, vec3 dx, vec3 dy, float least_width) {
    return filtered(map, scene.map_texel, centre, dx, dy, least_width);
}

// The sum from the north pole down to `y`, less the sum down to row `base`: subtracting first loses less to
// rounding.
vec4 sum_down_to(int column, float y, int base) {
    ivec2 size = textureSize(column_sums, 0);
    column = (column + 2 * size.x) % size.x;
    int row = clamp(int(y), 0, size.y - 2);
    vec4 top = texelFetch(column_sums, ivec2(column, base), 0);
    vec4 above = texelFetch(column_sums, ivec2(column, row), 0) - top;
    return mix(above, texelFetch(column_sums, ivec2(column, row + 1), 0) - top, y - row);
}

// The quality filter (Verbraeck and Eisemann 2021): the mean over the polygon between the rays through a
// pixel's corners. By Green's theorem that is a walk round its edges, with one column sum at each step.
// Alpha is how far the answer can be trusted: not below a texel, round a pole, or on a fold.
vec4 polygon_mean(vec3 corners[4]) {
    vec2 size = vec2(textureSize(column_sums, 0) - ivec2(0, 1)), p[4];
    vec2 low = vec2(1e9), high = vec2(-1e9);
    for (int i = 0; i < 4; i++) {
        p[i] = map_place(corners[i]) * size;
        p[i].x -= size.x * round((p[i].x - p[0].x) / size.x);
        low = min(low, p[i]);
        high = max(high, p[i]);
    }
    vec2 extent = high - low;
    // Round a pole, straight edges on the map are no longer straight on the sphere.
    if (!is_finite(p[0] + p[1] + p[2] + p[3]) || extent.x > min(MOST_COLUMNS, size.x / 24.0)) return vec4(0);

    vec4 sum = vec4(0);
    int base = clamp(int(p[0].y), 0, int(size.y));
    for (int i = 0; i < 4; i++) {
        vec2 from = p[i], to = p[(i + 1) % 4];
        float left = min(from.x, to.x), right = max(from.x, to.x);
        for (float x = floor(left); x < right && right > left; x++) {
            float enter = max(x, left), leave = min(x + 1.0, right);
            // Two points a column follow a steep edge across the rows.
            for (float t = 0.25; t < 1.0; t += 0.5) {
                float y = mix(from.y, to.y, (mix(enter, leave, t) - from.x) / (to.x - from.x));
                sum += sum_down_to(int(x), y, base) * (0.5 * (leave - enter) * sign(to.x - from.x));
            }
        }
    }
    float area = 0.5 * abs(perp_dot(p[2] - p[0], p[3] - p[1]));
    float unfolded = 0.5 * (abs(perp_dot(p[1] - p[0], p[3] - p[0])) + abs(perp_dot(p[1] - p[2], p[3] - p[2])));
    // The sum needs a polygon about a texel thick or more, and one whose two triangles do not cancel.
    float thickness = area / max(length(extent), 1e-6) * 1.4;
    float trust = smoothstep(0.5, 1.5, thickness) * smoothstep(0.6, 0.9, area / max(unfolded, 1e-9));
    return trust > 0.0 && sum.w != 0.0 ? vec4(max(sum.rgb / sum.w, 0.0), trust) : vec4(0);
}

// The map has no spectrum, so a frequency shift changes only its brightness: as g³ when red, and up to 3.
float map_gain(float shift) {
    float cubed = mix(1.0, min(shift * shift * shift, 1e6), scene.redshift);
    return 3.0 * cubed / (2.0 + cubed);
}
