// Turns each candidate into an image: its exact place, brightness, colour and trail. All views share these.
// With gravity off there is nothing to find, and star number i is image number i.
#version 460

#include "stars/image_flux.glsl"

layout(local_size_x = IMAGE_GROUP) in;

writeonly buffer Images { uvec4 images[][2]; };

layout(push_constant) uniform Pass {
    // The power to which the magnification acts: 1, or 0 for none.
    float magnification;
} pass;

// Newton's method moves at most this share of a cell in a step, so that it stays with its own image.
const float LONGEST_MOVE = 0.15;
// It stops once the magnification's estimated relative error is below this. Less costs more steps.
const float MAGNIFICATION_TOLERANCE = 0.003;
// In a sliver, a step along it also misses across it. So the last step on the sky, times the sliver's length over its
// width, must be below this too.
const float SLIVER_TOLERANCE = 0.02;
const int MOST_ROUNDS = 6;
// A candidate whose last move is longer than this share of a cell has found no image, and fades out.
const float LONGEST_LAST_MOVE = 0.1;

// The step in a cell that moves the sky by `change`, in least squares. It stays finite on a critical curve.
vec2 step_for(Differential d, vec3 change) {
    mat2 gram = transpose(d.sky) * d.sky;
    gram += mat2(1e-6 * gram[0][0] + 1e-20, 0, 0, 1e-6 * gram[1][1] + 1e-20);
    vec2 scale = inversesqrt(vec2(gram[0][0], gram[1][1])), projection = change * d.sky * scale;
    float skew = gram[0][1] * scale.x * scale.y;
    return scale * (projection - skew * projection.yx) / (1.0 - skew * skew);
}

// The share of an image's light that this cell draws.
float share_of(uint cell, vec2 point, float overlap) {
    vec2 from_border = 0.5 - abs(point - 0.5);
    if (cell == CAP) from_border = vec2(1.0, place_in_cell(cell, point).y / CELL.y - CELLS_OUTWARD);
    vec2 shares = clamp(0.5 + 0.5 * from_border / overlap, 0.0, 1.0);
    return shares.x * shares.y;
}

Image unlensed_image(vec4 star) {
    vec3 n = star.xyz * mat3(scene.catalog_from_hole);
    vec3 look = vec3(rotated(n.xz, vec2(scene.cos_inclination, scene.sin_inclination)), n.y).yxz;
    return Image(gaze_of(look).xyz, flux_of(star, 1.0, 1.0, 1.0), 1.0, vec3(0));
}

Image lensed_image(Candidate candidate) {
    vec4 star = star_at(candidate.star);
    vec3 source = star.xyz * mat3(scene.catalog_from_hole);
    uint cell = candidate.cell & ~(ONE_OF_A_PAIR | MIRRORED);
    vec2 point = candidate.point;

    // Newton's method. One step places nearly every image; near a caustic it takes more.
    vec2 patch_size = cell == CAP ? vec2(0.3) : vec2(2.0, 0.5);
    vec2 diagonal = 0.5 * patch_size, antidiagonal = diagonal * vec2(1, -1);
    Differential d;
    vec3 look;
    float last_move;
    vec2 limit = LONGEST_MOVE / patch_size, previous = vec2(0);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        d = differential(vec2[](place_in_cell(cell, point - diagonal), place_in_cell(cell, point + antidiagonal),
            place_in_cell(cell, point - antidiagonal), place_in_cell(cell, point + diagonal)));
        vec2 place = place_in_cell(cell, point);
        vec2 move = step_for(d, source - sky_at_place(place));
        last_move = length(move * patch_size);
        // Between two texels the slope is not quite the patch's, so steps can overshoot, back and forth.
        if (dot(move, previous) < 0.0) limit *= 0.5;
        previous = move = clamp(move, -limit, limit);
        look = normalize(look_at_place(place) + d.look * move);
        point += patch_size * move;
        // How much the magnification may have changed over this step: through the warp, and near a caustic.
        float error = abs(move.y) * length(d.warp) / length(d.sky[0])
            + 0.004 * length(patch_size * move) * magnification(d, 1.0);
        float longer_squared = max(square(d.sky[0]), square(d.sky[1])), area = length(cross(d.sky[0], d.sky[1]));
        bool is_placed = length(d.sky * move) * longer_squared < SLIVER_TOLERANCE * area;
        if (error < MAGNIFICATION_TOLERANCE && is_placed && last_move < LONGEST_LAST_MOVE && cell != CAP) break;
    }

    vec4 gaze = gaze_of(look);
    float shift = gaze.w / max(dot(scene.energy, vec4(-look, 1.0)), 1e-6);
    float gain = magnification(d, gaze.w);
    vec3 flux = flux_of(star, shift, gain, pass.magnification);

    // The image's motion over half the exposure, as the camera's azimuth turns the sky about +z.
    vec3 drift = d.look * step_for(d, 0.5 * scene.sweep * vec3(source.y, -source.x, 0));
    drift *= min(1.0, LONGEST_TRAIL * gaze.w / (length(drift) + 1e-12));
    vec3 trail = gaze_of(normalize(look + drift)).xyz - gaze.xyz;
    float overlap = overlap_for(magnitude_and_ln_temperature(star).x - MAGNITUDES_PER_E_FOLD * log(gain));
    // Both candidates of a pair may have come to the same image. It belongs to the one that is mirrored as it is.
    bool is_mirrored = dot(cross(d.sky[0], d.sky[1]), source) * determinant(mat3(scene.catalog_from_hole)) < 0.0;
    bool is_the_others = (candidate.cell & ONE_OF_A_PAIR) != 0 && is_mirrored != ((candidate.cell & MIRRORED) != 0);
    float found = 1.0 - smoothstep(LONGEST_LAST_MOVE, 2.0 * LONGEST_LAST_MOVE, last_move);
    return Image(gaze.xyz, flux, is_the_others ? 0.0 : found * share_of(cell, point, overlap), trail);
}

void main() {
    int index = candidate_for(gl_GlobalInvocationID.x);
    Image image = LENS == LENS_NONE ? unlensed_image(star_at(index)) : lensed_image(candidates.list[index]);
    if (index == gl_GlobalInvocationID.x) images[index] = packed_image(image);
}
