// Projects each image of a sprite: a glowing ball, which lensing draws out into an arc or a ring.
//
// An image thinner than a pixel is widened and dimmed to match, so that it neither flickers nor is lost.
#version 460

#include "objects.glsl"

// The least half-width of an image, in pixels.
const float LEAST_PIXELS = 1.6;
const int LEAST_COLUMNS = 4;

Body body;
bool secondary;

// The way from a gaze to its neighbour, in the plane that touches the first.
vec3 toward(vec3 gaze, Place place) {
    vec3 other = sight_of(place, secondary, body.spin).gaze;
    return other / max(dot(other, gaze), 0.2) - gaze;
}

float widening(float half_width) { return max(LEAST_PIXELS * pass.pixel / max(half_width, 1e-12), 1.0); }

// The step across the light, within its plane, from a place to the ball's rim.
vec2 across(Place place, Sight sight) {
    return body.size * vec2(-dot(sight.departure.yz, place.around), sight.departure.x);
}

Corner corner_at(Sight sight, vec3 offset, vec2 uv, float filled) {
    // The ball's near side is what hides things.
    vec3 seen = normalize(sight.gaze + offset) * max(sight.distance - 0.5 * body.size, 0.5 * sight.distance);
    return Corner(seen, log(sight.shift), uv, pack_paint(vec4(body.colour, filled)), 0, 0, 0, 0);
}

void main() {
    if (gl_GlobalInvocationID.x >= pass.count) return;
    body = bodies[2 * (pass.first_sprite + gl_GlobalInvocationID.x) + gl_GlobalInvocationID.y];
    secondary = gl_GlobalInvocationID.y == 1;
    vec3 centre = body.placement[3].xyz;
    Place middle = place_of(centre);
    Sight sight = sight_of(middle, secondary, body.spin);

    // On the observer's side of the hole the primary image is hardly bent, and a flat card serves.
    bool card = !secondary && centre.x > 0.0;
    vec3 sideways = vec3(0, -middle.around.y, middle.around.x);
    float reach = max(middle.planar.y, 1e-9), nudge = card ? body.size : min(body.size, 0.1 * reach);
    vec3 side = toward(sight.gaze, place_of(centre + nudge * sideways));
    side -= 0.5 * (side + toward(sight.gaze, place_of(centre - nudge * sideways)));
    float stretch = card || body.size < reach ? widening(length(side) * body.size / nudge) : 1.0;
    float half_arc = asin(min(stretch * body.size / reach, 1.0));
    // In front of the hole and on the axis, the ring's other half is the start of the third image.
    if (centre.x > 0.0 && body.size > reach) half_arc = PI;
    int columns = max(int(ceil(half_arc * WEDGES / PI)), LEAST_COLUMNS);
    if (card) columns = 2 * LEAST_COLUMNS;

    // Each column is the ball's section by one plane of rays: its middle, and its two rims.
    Corner before[3];
    for (int column = 0; column <= columns; column++) {
        float t = 2.0 * column / columns - 1.0;
        Place place = middle;
        if (!card) {
            vec2 turn = precise_unit(t * half_arc);
            place = Place(turned(middle.around, turn), vec2(centre.x, reach * turn.x));
            sight = sight_of(place, secondary, body.spin);
            t = reach * turn.y / (stretch * body.size);
        }
        vec2 step = across(place, sight);
        vec3 up = toward(sight.gaze, Place(place.around, place.planar + step));
        vec3 down = toward(sight.gaze, Place(place.around, place.planar - step));
        float swell = widening(0.5 * distance(up, down)), filled = 1.0 / (swell * stretch);
        vec3 along = card ? t * stretch * side : vec3(0), more = 0.5 * (swell - 1.0) * (up - down);
        Corner now[3] = Corner[](
            corner_at(sight, along + down - more, vec2(t, -1), filled),
            corner_at(sight, along, vec2(t, 0), filled),
            corner_at(sight, along + up + more, vec2(t, 1), filled)
        );
        for (int row = 0; row < 2 && column > 0; row++) {
            add_piece(before[row], before[row + 1], now[row]);
            add_piece(now[row], before[row + 1], now[row + 1]);
        }
        before = now;
    }
}
