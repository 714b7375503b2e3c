// Turns each candidate into an image: its exact place, brightness, colour and trail. All views share these.
// With gravity off there is nothing to find, and star number i is image number i.
#version 460

#include "black_body.glsl"
#include "star_search.glsl"

layout(local_size_x = IMAGE_GROUP) in;

layout(BUFFER(7)) writeonly buffer Images { Image images[]; };

// Neighbouring cells share an image that lies this close to their border, so none is lost or doubled.
const float OVERLAP = 0.05;
const float LONGEST_TRAIL = 0.03;

// The step in a cell that moves the sky by `change`, in least squares. It stays finite on a critical curve.
vec2 step_for(Differential d, vec3 change) {
    mat2 gram = transpose(d.sky) * d.sky;
    gram += mat2(1e-6 * gram[0][0] + 1e-20, 0, 0, 1e-6 * gram[1][1] + 1e-20);
    vec2 scale = inversesqrt(vec2(gram[0][0], gram[1][1])), pull = change * d.sky * scale;
    float skew = gram[0][1] * scale.x * scale.y;
    return scale * (pull - skew * pull.yx) / (1.0 - skew * skew);
}

float share_of(uint cell, vec2 point) {
    vec2 from_border = 0.5 - abs(point - 0.5);
    if (cell == CAP) from_border = vec2(1.0, place_in_cell(cell, point).y / CELL.y - CELLS_OUTWARD);
    vec2 shares = clamp(0.5 + 0.5 * from_border / OVERLAP, 0.0, 1.0);
    return shares.x * shares.y;
}

// The flux of a black body after a shift and a magnification, faded out where it is too faint to matter.
vec3 flux_of(vec4 star, float shift, float gain) {
    vec2 own = magnitude_and_ln_temperature(star);
    vec4 seen = black_body(own.y + scene.redshift * log(shift));
    float magnitude = own.x - 1.0857 * (seen.w - black_body(own.y).w + log(gain));
    return seen.rgb * (scene.star_flux * exp(-magnitude / 1.0857) * saturate(scene.faintest - magnitude));
}

Image unlensed_image(vec4 star) {
    vec3 n = star.xyz * mat3(scene.catalog_from_hole);
    vec3 look = vec3(turned(n.xz, vec2(scene.cos_inclination, scene.sin_inclination)), n.y).yxz;
    return Image(gaze_of(look), vec4(flux_of(star, 1.0, 1.0), 1.0), vec4(0));
}

Image lensed_image(Candidate candidate) {
    vec4 star = star_at(candidate.star);
    vec3 source = star.xyz * mat3(scene.catalog_from_hole);
    uint cell = candidate.cell;
    vec2 point = candidate.point;

    // Newton's method. One step places nearly every image; near a caustic the magnification needs more.
    vec2 span = cell == CAP ? vec2(0.3) : vec2(2.0, 0.5), rising = 0.5 * span, falling = rising * vec2(1, -1);
    Differential d;
    vec3 look;
    for (int round = 0; round < 4; round++) {
        d = differential(vec2[](place_in_cell(cell, point - rising), place_in_cell(cell, point + falling),
            place_in_cell(cell, point - falling), place_in_cell(cell, point + rising)));
        vec2 place = place_in_cell(cell, point);
        vec2 move = clamp(step_for(d, source - sky_at_place(place)), -0.15 / span, 0.15 / span);
        look = normalize(look_at_place(place) + d.look * move);
        point += span * move;
        float doubt = abs(move.y) * length(d.warp) / length(d.sky[0]) + 0.004 * length(span * move) * magnification(d, 1.0);
        if (doubt < 0.003 && cell != CAP) break;
    }

    vec4 gaze = gaze_of(look);
    float shift = gaze.w / max(dot(scene.energy, vec4(-look, 1.0)), 1e-6);
    vec3 flux = flux_of(star, shift, magnification(d, gaze.w));

    vec3 drift = d.look * step_for(d, 0.5 * scene.sweep * vec3(source.y, -source.x, 0));
    drift *= min(1.0, LONGEST_TRAIL * gaze.w / (length(drift) + 1e-12));
    vec3 trail = gaze_of(normalize(look + drift)).xyz - gaze.xyz;
    return Image(gaze, vec4(flux, share_of(cell, point)), vec4(trail, 0));
}

void main() {
    int index = candidate_for(gl_GlobalInvocationID.x);
    Image image = LENS == LENS_NONE ? unlensed_image(star_at(index)) : lensed_image(candidates.list[index]);
    if (index == gl_GlobalInvocationID.x) images[index] = image;
}
