// Projects each image of a part of a torn star, as one soft ellipse (src/render/objects/debris.rs).
//
// A workgroup takes one image of one *strand*: a row of parts through the star. Each ellipse reaches toward its
// neighbours in the row, so the strand stays unbroken as it is drawn out.
#version 460

#include "common/black_body.glsl"
#include "objects/sprite.glsl"
#include "traced/retarded.glsl"

// As in src/objects/debris.rs.
const uint STRAND_PARTS = 128;
layout(local_size_x = STRAND_PARTS) in;

// Each part's first entry in `milestones`, and their number.
readonly buffer Parts { uvec2 parts[]; };

layout(push_constant) uniform DebrisPass {
    mat4 local_from_hole;
    // As in `Source`.
    float lag;
    float presence;
} pass;

// How a strand is drawn: its radius in M, its light, and ln T. Wide parts overlap, so only one in `stride` is needed.
struct Look {
    float size;
    float light;
    float ln_kelvin;
    uint stride;
};
// Of each six strands one is a wide haze, one a glow, and the rest are fine threads.
const Look HAZE = Look(1.5, 0.003, 8.55, 5), GLOW = Look(0.5, 0.03, 8.85, 2), THREAD = Look(0.085, 0.36, 9.15, 1);
// While the star is whole, no part is wider than this. It is full size once neighbours are the second length apart.
const float WHOLE_SIZE = 0.3, SPREAD_GAP = 0.08;
// One part of a thread in so many is a spark, which stays round and has this many times the light.
const uint SPARK_EVERY = 9;
const float SPARK_GAIN = 5.0;
// An ellipse reaches this many gaps along its strand.
const float REACH = 2.0;
// Gas that is drawn out is dimmer and cooler, by these powers of its stretch.
const float DIMMING = 0.4, COOLING = 0.13;
// A strand fades out where its parts lie between these angles apart, as the hole sees them.
const float WHOLE_GAP = 0.08, BROKEN_GAP = 0.24;
// Light goes as this power of the frequency shift. The true fourth would hide the side that moves away.
const float BEAMING = 1.8;
// A part adds light and hides little: this is its opacity.
const float OPACITY = 0.02;
// No ellipse reaches farther than this many radians, and none that is fainter than the second is drawn.
const float LONGEST = 0.15, FAINTEST = 2e-4;

shared vec3 gazes[STRAND_PARTS], positions[STRAND_PARTS];

bool secondary;
vec2 tilt;

SpritePoint sprite_point(PlanarPoint place) {
    float ln_height = ln_height_of(length(place.planar));
    vec3 seen = seen_along(link_in(fan_at(ln_height, secondary), place, tilt));
    return SpritePoint(normalize(seen), length(seen), 1.0, vec2(0));
}

// How an image's gaze changes for each M that its part moves: round the axis, and across the light within its plane.
mat2x3 lensed_axes(Image image, vec3 gaze) {
    vec3 centre = straight_position_of(image);
    PlanarPoint middle = planar_point(centre);
    vec2 leaving = leaving_along(image.straightened.link, image.point.place.w);
    vec2 departure = rotated(normalize(middle.planar), vec2(leaving.x, secondary ? leaving.y : -leaving.y));
    float nudge = !secondary && centre.x > 0.0 ? 0.02 : min(0.02, 0.1 * middle.planar.y + 1e-6);
    mat2x3 axes;
    for (int i = 0; i < 2; i++) {
        PlanarPoint place = PlanarPoint(middle.around, middle.planar + nudge * vec2(-departure.y, departure.x));
        if (i == 0) place = planar_point(centre + nudge * vec3(0, -middle.around.y, middle.around.x));
        axes[i] = offset_between(gaze, sprite_point(place).gaze) / nudge;
    }
    return axes;
}

vec3 light_of(Look look, float ln_stretch, float shift) {
    float ln_shift = camera.redshift * log(shift);
    // Deeper hues than a black body's pale ones, as a beacon has.
    vec3 hue = power(max(black_body(max(look.ln_kelvin - COOLING * ln_stretch + ln_shift, 7.0)).rgb, 1e-4), 3.0);
    return hue / max(hue.r, max(hue.g, hue.b)) * look.light * exp(BEAMING * min(ln_shift, 1.0) - DIMMING * ln_stretch);
}

// Clumps that travel with the gas. All strands share the large ones, and the threads have small ones of their own.
float clumps_at(float along, float strand) {
    float large = sin(0.29 * along + 0.12 * strand) + 0.8 * sin(0.71 * along - 0.2 * strand);
    return exp(0.45 * large + 0.7 * sin(1.3 * along + 11.0 * strand) - 0.2);
}

vec3 shortened(vec3 v) { return v * min(1.0, LONGEST / max(length(v), 1e-9)); }

// Adds the ellipse that spreads as far as the three `axes` together, in the plane that is tangent to a gaze.
// `skipped` is its surface.
void add_ellipse(vec3 seen, mat3 axes, vec3 light, float presence, uint skipped) {
    vec3 gaze = normalize(seen), right = normalize(cross(gaze, abs(gaze.y) < 0.9 ? vec3(0, 1, 0) : vec3(1, 0, 0)));
    vec3 up = cross(right, gaze), x = right * axes, y = up * axes;
    // One that is thinner than a pixel is widened, and dimmed to match.
    float blur = square(LEAST_PIXELS * camera.pixel), xx = square(x) + blur, yy = square(y) + blur;
    float true_area = length(cross(x, y)), area = sqrt(square(true_area) + blur * (xx + yy - blur));
    presence *= true_area / area;
    if (!is_above(presence * luminance(light), FAINTEST)) return;
    // The long axis and the short one, so that the quad is no larger than it need be.
    float longer = 0.5 * (xx + yy) + length(vec2(0.5 * (xx - yy), dot(x, y)));
    vec2 way = normalize((xx > yy ? vec2(longer - yy, dot(x, y)) : vec2(dot(x, y), longer - xx)) + vec2(1e-12, 0));
    vec3 along = (way.x * right + way.y * up) * sqrt(longer);
    vec3 across = (way.x * up - way.y * right) * (area / sqrt(longer));
    uvec2 paint = pack_paint(vec4(light / OPACITY, OPACITY * presence));
    Corner corners[4];
    for (int i = 0; i < 4; i++) {
        vec2 uv = vec2(i & 1, i >> 1) * 2.0 - 1.0;
        corners[i] = Corner((gaze + uv.x * along + uv.y * across) * length(seen), 0.0, uv, paint, 0, 0, 0, skipped);
    }
    add_piece(corners[0], corners[1], corners[2]);
    add_piece(corners[2], corners[1], corners[3]);
}

void main() {
    uint own = gl_LocalInvocationID.x, strand = gl_WorkGroupID.x;
    uvec2 path = parts[gl_GlobalInvocationID.x];
    secondary = gl_WorkGroupID.y == 1;
    Search search = new_search();
    Source source = Source(pass.local_from_hole, vec3(1), 0.0, DEBRIS, path.x, path.y, pass.lag);
    Image image = find_image(source, vec3(0), secondary, search);
    tilt = search.straightening.tilt;
    vec3 seen = seen_along(image.straightened.link), gaze = normalize(seen);
    mat2x3 lensed = lensed_axes(image, gaze);
    gazes[own] = gaze;
    positions[own] = image.point.place.xyz * radius_at(image.point.place.w);
    barrier();

    uint before = max(own, 1) - 1, after = min(own + 1, STRAND_PARTS - 1);
    float gap = 0.5 * (distance(positions[own], positions[before]) + distance(positions[own], positions[after]));
    bool is_thread = strand % 6 > 1, is_spark = is_thread && (own + 4 * strand) % SPARK_EVERY == 0;
    Look look = is_thread ? THREAD : strand % 6 == 0 ? HAZE : GLOW;
    if ((own + strand) % look.stride != 0) return;
    float size = mix(min(look.size, WHOLE_SIZE), look.size, smoothstep(0.0, SPREAD_GAP, gap));
    vec3 light = light_of(look, 0.5 * log(1.0 + square(REACH * gap / size)), shift_of(image));
    light *= is_spark ? SPARK_GAIN : clumps_at(own, strand);
    // It has the light of those that it stands for.
    light *= look.stride * length(vec2(size, REACH * gap)) / length(vec2(size, look.stride * REACH * gap));
    float unbroken = is_spark ? 1.0 : 1.0 - smoothstep(WHOLE_GAP, BROKEN_GAP, gap / length(positions[own]));
    vec3 reach = is_spark ? vec3(0) : 0.5 * REACH * (gazes[after] - gazes[before]);
    // Neighbours on the two sides of the axis are seen far apart, with nothing between.
    unbroken *= 1.0 - smoothstep(LONGEST, 2.0 * LONGEST, length(reach));
    mat3 axes = mat3(shortened(lensed[0] * size), shortened(lensed[1] * size), shortened(reach * look.stride));
    // Gas has no opaque core, and the threads alone give the stream its depth.
    uint skipped = 1u << CORE | (is_thread ? 0 : 1u << RIM_DEPTH);
    add_ellipse(seen, axes, light, presence_of(image) * pass.presence * unbroken, skipped);
}
