// Fills the table of foci. A workgroup finds one focus at one radius, with a thread for each heading.
#version 460

#include "traced/caustics.glsl"

const int HEADINGS = 16, ROUNDS = 3;
layout(local_size_x = HEADINGS) in;

// A ray's track over the sphere is taken as straight between its sweep and this much more.
const float NUDGE = 0.01;
// A focus is never taken to be smaller than this, which covers the errors of the table itself.
const float LEAST_SIZE = 0.003;

shared vec4 shares[HEADINGS];

vec4 mean_over_headings(vec4 value) {
    barrier();
    shares[gl_LocalInvocationID.x] = value;
    barrier();
    vec4 sum = vec4(0);
    for (int i = 0; i < HEADINGS; i++) sum += shares[i];
    return sum / float(HEADINGS);
}

void main() {
    int row = int(gl_WorkGroupID.x), number = int(gl_WorkGroupID.y);
    vec2 heading = precise_unit(TAU * (gl_LocalInvocationID.x + 0.5) / HEADINGS), tilt = vec2(0);
    float ln_height = ln_height_of_row(row), sweep = PI * number, drag = 0.0, miss = 0.0;
    for (int round = 0; round < ROUNDS; round++) {
        Link link;
        vec3 ahead;
        for (int i = 0; i < 2; i++) {
            link = link_to(heading, sweep + (i == 0 && number > 0 ? NUDGE : 0.0), ln_height, number == 2, tilt);
            if (i == 0) ahead = link.direction;
        }
        // Rays over the poles are dragged by about the right amount; those round the equator by more and less.
        float over_pole = square(square(heading.x));
        vec4 weighted = mean_over_headings(vec4(link.drag * over_pole, over_pole, 0, 0));
        if (round == 0) drag = weighted.x / weighted.y;
        if (number == 0) break;

        // The focus moves round the pole to where the tracks miss it least, and each ray to its nearest point.
        vec3 track = (ahead - link.direction) / NUDGE, side = normalize(cross(link.direction, track));
        vec3 focus = focus_direction(number, drag);
        float leverage = dot(cross(camera.pole, focus), side);
        vec4 sums = mean_over_headings(vec4(-dot(focus, side) * leverage, leverage * leverage, 0, 0));
        drag += clamp(sums.x / (sums.y + 0.01), -0.3, 0.3);
        focus = focus_direction(number, drag);
        miss = dot(focus, side);
        float along = angle_of(vec2(dot(focus, link.direction), dot(focus, normalize(track))));
        // Rays with the spin are dragged so far that they can be past the focus by more than half a turn.
        if (round == 0) along += TAU * floor(0.5 + ((link.drag - drag) * heading.y * camera.pole.y - along) / TAU);
        sweep = clamp(sweep + along / length(track), 0.4 * PI * number, 1.4 * PI * number);
    }

    vec4 cosines, sines;
    harmonics(heading, cosines, sines);
    Focus focus;
    focus.cosines = mean_over_headings(sweep * cosines) * vec4(1, 2, 2, 2);
    focus.sines = mean_over_headings(sweep * sines) * 2.0;
    focus.drag = drag - leads_at(ln_height).x;
    // The caustic is an astroid, whose cusps are twice as far out as its rays' widest miss.
    float error = square(miss) + square(sweep - sweep_to(focus, heading));
    focus.size = sqrt(8.0 * mean_over_headings(vec4(error)).x + square(LEAST_SIZE));
    if (gl_LocalInvocationID.x == 0) foci[row * FOCI + number] = focus;
}
