// The telescope's scale bar, with "50 µas" under it. It is part of the picture, so it is true in every view.

#include "common/maths.glsl"

// In microarcseconds: the bar's middle and length, the width of its strokes, and the height of a small letter.
const vec2 BAR_CENTRE = vec2(72, -40);
const float BAR_LENGTH = 50.0, STROKE_WIDTH = 0.55, LETTER_HEIGHT = 3.2;

float distance_to_line(vec2 p, vec2 a, vec2 b) {
    return distance(p, mix(a, b, saturate(dot(p - a, b - a) / square(b - a))));
}

// The arc runs anticlockwise between the two angles, which are in turns.
float distance_to_arc(vec2 p, vec2 centre, vec2 radii, float from, float to) {
    float past_middle = angle_of((p - centre) / radii) / TAU - 0.5 * (from + to);
    float nearest = 0.5 * (from + to) + clamp(past_middle - round(past_middle), 0.5 * (from - to), 0.5 * (to - from));
    return distance(p, centre + radii * unit_at(TAU * nearest));
}

// In letter heights, from the left end of the baseline.
float distance_to_label(vec2 p) {
    // 5
    float d = distance_to_arc(p, vec2(0.4, 0.45), vec2(0.45), -0.42, 0.37);
    d = min(d, distance_to_line(p, vec2(0.1, 0.8), vec2(0.16, 1.4)));
    d = min(d, distance_to_line(p, vec2(0.16, 1.4), vec2(0.78, 1.4)));
    // 0
    d = min(d, distance_to_arc(p, vec2(1.6, 0.7), vec2(0.43, 0.7), 0.0, 1.0));
    // µ
    d = min(d, distance_to_line(p, vec2(2.9, 1), vec2(2.9, -0.45)));
    d = min(d, distance_to_arc(p, vec2(3.275, 0.38), vec2(0.375), 0.5, 1.0));
    d = min(d, distance_to_line(p, vec2(3.65, 1), vec2(3.65, 0)));
    // a
    d = min(d, distance_to_arc(p, vec2(4.45, 0.5), vec2(0.42, 0.5), 0.0, 1.0));
    d = min(d, distance_to_line(p, vec2(4.87, 1), vec2(4.87, 0)));
    // s
    d = min(d, distance_to_arc(p, vec2(5.57, 0.75), vec2(0.32, 0.25), 0.08, 0.75));
    return min(d, distance_to_arc(p, vec2(5.57, 0.25), vec2(0.34, 0.25), -0.42, 0.25));
}

// How much of a pixel of this width the bar and its label cover, at an offset from the hole.
float scale_bar(vec2 offset, float pixel) {
    vec2 p = offset - BAR_CENTRE;
    if (any(greaterThan(abs(p), vec2(0.6 * BAR_LENGTH, 4.0 * LETTER_HEIGHT)))) return 0.0;
    vec2 end = vec2(0.5 * BAR_LENGTH, 0);
    float bar = min(distance_to_line(p, -end, end), distance_to_line(abs(p), end, end + vec2(0, 1.2)));
    float label = LETTER_HEIGHT * distance_to_label(p / LETTER_HEIGHT + vec2(2.95, 2.3));
    return saturate(0.5 + (0.5 * STROKE_WIDTH - min(bar, label)) / pixel) * saturate(STROKE_WIDTH / pixel);
}
