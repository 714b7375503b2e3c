// Moves a point to where it would be if the hole did not twist its rays (docs/internals/physics.md).
//
// In *straightened* space each ray keeps to the plane of its heading, and the foci lie on the x axis, as they do
// round a still hole. So meshes are cut, and sprites drawn out into arcs, in the same way at every spin.

#include "objects/planar.glsl"
#include "traced/caustics.glsl"

const int MOST_CORRECTIONS = 14;
// In radians, as seen from the hole.
const float DIRECTION_TOLERANCE = 3e-5;
// A point within the first of these many sizes of a focus is placed by `roughly_straight` alone. Beyond the second
// it is exact.
const float ROUGH_WITHIN = 1.2, EXACT_BEYOND = 2.2;
// An image that is placed roughly fades out as its focus grows from the first of these sizes to the second.
const float FADES_FROM = 0.15, FADED_AT = 0.35;
// Of the focus after a whole turn, no more than this size is placed roughly.
const float WIDEST_ROUGH_FRONT = 0.02;
// The two foci that an image lies between are taken to be at most this far from opposite.
const float MOST_RELATIVE_DRAG = 2.0;

// The rays of one image that end at one radius.
struct Fan {
    bool secondary;
    float ln_height;
    Focus front;
    Focus back;
};

Fan fan_at(float ln_height, bool secondary) {
    Fan fan = Fan(secondary, ln_height, focus_at(secondary ? 2 : 0, ln_height), focus_at(1, ln_height));
    float relative = clamp(fan.back.drag - fan.front.drag, -MOST_RELATIVE_DRAG, MOST_RELATIVE_DRAG);
    if (secondary) fan.front.drag = fan.back.drag - relative;
    else fan.back.drag = fan.front.drag + relative;
    return fan;
}

// The ray to a straightened point, of which only the direction counts. `tilt` is as for `link_to`.
Link link_in(Fan fan, PlanarPoint place, inout vec2 tilt) {
    float angle = swept_angle(place, fan.secondary), half_turns = abs(angle) / PI;
    vec2 heading = fan.secondary != angle < 0.0 ? -place.around : place.around;
    float back = sweep_to(fan.back, heading), front = max(sweep_to(fan.front, heading), back + 1.0);
    float sweep = fan.secondary ? mix(back, front, half_turns - 1.0) : back * half_turns;
    // On the ring, where the two images meet, both take the same sweep and steps, so that there is no seam.
    if (place.planar.y == 0.0 && place.planar.x < 0.0) sweep = back;
    return link_to(heading, sweep, fan.ln_height, half_turns > 0.9999, tilt);
}

// A first guess of a direction's straightened one: the conformal map that puts both foci on the axis.
vec3 roughly_straight(Fan fan, vec3 direction) {
    float half_drag = 0.5 * (fan.back.drag - fan.front.drag);
    vec3 d = turned_about_pole(direction, -fan.front.drag - half_drag), front = focus_direction(0, -half_drag);
    // The foci lie equally far toward -φ. Aberration at this speed along φ makes them opposite.
    float speed = front.z;
    vec3 boosted = normalize(vec3(vec2(d.x, d.y) * sqrt(1.0 - speed * speed), d.z - speed));
    return vec3(rotated(vec2(boosted.x, boosted.y), normalize(vec2(front.x, -front.y))), boosted.z);
}

// A search for a straightened direction. It is carried from one point to the next, if they lie close together.
struct Straightening {
    // The exact direction, less the rough one.
    vec3 correction;
    // Broyden's estimate of how the exact direction changes with the rough one.
    mat3 slopes;
    vec2 tilt;
};

Straightening new_straightening() { return Straightening(vec3(0), mat3(1.0), vec2(0)); }

// How far a straightened direction is from the nearer focus, in that focus's sizes, and that size.
vec2 nearer_focus(Fan fan, vec3 straight) {
    float back = distance(straight, vec3(-1, 0, 0)) / fan.back.size, front_size = min(fan.front.size, WIDEST_ROUGH_FRONT);
    float front = fan.secondary ? distance(straight, vec3(1, 0, 0)) / front_size : UNBOUNDED;
    return back < front ? vec2(back, fan.back.size) : vec2(front, front_size);
}

// The focus after a whole turn is large at high spin, and an image within it is still placed exactly. But on a
// line through it, from north to south, two images are equally good and the one drawn would jump. This is 0 for
// a straightened direction close to that line, and 1 elsewhere.
float clear_of_second_caustic(Fan fan, vec3 straight) {
    float size = fan.front.size, angle = angle_of(vec2(straight.x, length(straight.yz)));
    vec2 place = abs(planar_point(straight).around) * (angle / size);
    float from_line = length(vec2(max(place.x - 1.0, 0.0), place.y));
    float is_large = fan.secondary ? smoothstep(0.5 * WIDEST_ROUGH_FRONT, WIDEST_ROUGH_FRONT, size) : 0.0;
    return mix(1.0, smoothstep(0.15, 0.4, from_line), is_large);
}

// Light from just above the horizon winds round without limit on its way to a camera inside, so it fades out.
// Spin winds it on its way to a camera just outside too, so with spin the fading starts farther out.
float seen_from_inside(Fan fan) {
    float is_inside = smoothstep(mix(0.98, 0.85, smoothstep(0.0, 0.1, camera.spin)), 1.0, camera.u * camera.outer_horizon);
    return mix(1.0, smoothstep(0.6, 1.4, exp(fan.ln_height)), is_inside);
}

struct Straightened {
    vec3 direction;
    Link link;
    // From 0, for an image that cannot be placed well enough to be shown, to 1.
    float presence;
};

Straightened straighten(Fan fan, vec3 direction, inout Straightening search) {
    vec3 rough = roughly_straight(fan, direction);
    vec2 focus = nearer_focus(fan, rough);
    float exactness = smoothstep(ROUGH_WITHIN, EXACT_BEYOND, focus.x), missed_by = 0.0;
    // Longer steps could cross the focus.
    float longest_step = min(0.5 * focus.x * focus.y, 0.4);

    vec3 straight = normalize(rough + (exactness > 0.0 ? search.correction : vec3(0))), step = vec3(0), last_miss = vec3(0);
    // One loop serves the search and the last, blended ray, so that the shader holds the tracer only once.
    bool is_last = exactness == 0.0;
    Link link;
    for (int i = 0; i <= MOST_CORRECTIONS; i++) {
        link = link_in(fan, planar_point(straight), search.tilt);
        if (is_last) break;
        vec3 miss = rough - roughly_straight(fan, link.direction), change = last_miss - miss;
        missed_by = length(miss);
        if (missed_by < DIRECTION_TOLERANCE || i == MOST_CORRECTIONS - 1) {
            search.correction = straight - rough;
            if (exactness == 1.0) break;
            straight = normalize(rough + exactness * search.correction);
            is_last = true;
            continue;
        }
        if (i > 0) search.slopes += outerProduct(step - search.slopes * change, change / (square(change) + 1e-14));
        step = search.slopes * miss;
        step = normalize(straight + step * min(1.0, longest_step / length(step))) - straight;
        straight += step;
        last_miss = miss;
    }
    float doubt = (1.0 - exactness) * smoothstep(FADES_FROM, FADED_AT, focus.y);
    float error = missed_by * exactness + link.miss;
    float found = is_below(error, 0.1) ? 1.0 - smoothstep(0.02, 0.1, error) : 0.0;
    float clear = min(clear_of_second_caustic(fan, rough), clear_of_second_caustic(fan, straight));
    return Straightened(straight, link, (1.0 - doubt) * found * clear * seen_from_inside(fan));
}
