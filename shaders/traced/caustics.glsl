// Where the rays of all headings come together again, at each radius (docs/internals/physics.md).
//
// Round a still hole they meet on the line through camera and hole, after every half turn. With spin they only
// pass close to a point that frame dragging has carried off that line. A *focus* is such a point: number 0 is
// in front of the hole, number 1 behind it, and number 2 in front again, after a whole turn.

#include "traced/link.glsl"

// The table's radii are even in √(1/r), from the sky to the horizon.
const int FOCUS_RADII = 64, FOCI = 3;

struct Focus {
    // The sweep at which a ray of heading χ is nearest, as a Fourier series: terms in cos kχ and in sin kχ, for
    // k = 0 to 3.
    vec4 cosines;
    vec4 sines;
    // The focus's turn about the pole, in outgoing azimuth, since that is smooth at the horizon.
    float drag;
    // The angle round the focus within which a point can have more than two images.
    float size;
};

buffer Foci { Focus foci[]; };

float ln_height_of_row(int row) {
    return ln_height_of(camera.outer_horizon / square(max(float(row), 1.0) / (FOCUS_RADII - 1)) + 1e-3);
}

// The focus with this number. Its drag is in Boyer-Lindquist azimuth.
Focus focus_at(int number, float ln_height) {
    float place = sqrt(camera.outer_horizon / radius_at(ln_height)) * (FOCUS_RADII - 1);
    int row = min(int(place), FOCUS_RADII - 2);
    Focus a = foci[row * FOCI + number], b = foci[(row + 1) * FOCI + number];
    float t = place - row, drag = mix(a.drag, b.drag, t) + leads_at(ln_height).x;
    return Focus(mix(a.cosines, b.cosines, t), mix(a.sines, b.sines, t), drag, mix(a.size, b.size, t));
}

vec3 focus_direction(int number, float drag) { return turned_about_pole(vec3(number == 1 ? -1.0 : 1.0, 0, 0), drag); }

// The cosines and the sines of 0 to 3 times a heading.
void harmonics(vec2 heading, out vec4 cosines, out vec4 sines) {
    vec2 twice = rotated(heading, heading), thrice = rotated(twice, heading);
    cosines = vec4(1.0, heading.x, twice.x, thrice.x);
    sines = vec4(0.0, heading.y, twice.y, thrice.y);
}

float sweep_to(Focus focus, vec2 heading) {
    vec4 cosines, sines;
    harmonics(heading, cosines, sines);
    return dot(focus.cosines, cosines) + dot(focus.sines, sines);
}
