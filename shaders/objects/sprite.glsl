// One image of a sprite: a glowing ball, which lensing draws out into an arc or a ring.
//
// An image thinner than a pixel is widened and dimmed to match, so that it neither flickers nor is lost.

#include "objects/piece_list.glsl"
#include "objects/planar.glsl"

// The least half-width of an image, in pixels. Less is sharper, and flickers more.
const float LEAST_PIXELS = 1.6;
// The fewest straight parts that an arc is drawn in.
const int LEAST_COLUMNS = 4;

// The image of one point of the ball.
struct SpritePoint {
    vec3 gaze;
    float distance;
    float shift;
    // The unit step across the light, within its plane.
    vec2 across;
};

// The stage that includes this file says how a point is projected.
SpritePoint sprite_point(PlanarPoint place);

struct Arc {
    vec3 centre;
    float size;
    vec3 colour;
    // The share of the ball's light and opacity that shows.
    float presence;
    // The offset in the picture from the centre to the rim, around the axis.
    vec3 side;
    // How much longer than the true image it is drawn.
    float widening;
    // Its half-angle in χ, or 0 if it is drawn as a flat patch.
    float half_angle;
    int columns;
    // The angle of the finest view's pixel.
    float pixel;
};

// The offset from one gaze to another, in the plane that is tangent to the sphere at the first.
vec3 offset_between(vec3 gaze, vec3 other) { return other / max(dot(other, gaze), 0.2) - gaze; }

// The factor that brings an image of this half-width up to LEAST_PIXELS.
float widening(float half_width, float pixel) { return max(LEAST_PIXELS * pixel / max(half_width, 1e-12), 1.0); }

// `gaze` is that of the centre's image.
Arc arc_of(vec3 centre, vec3 gaze, float size, bool secondary, float pixel) {
    PlanarPoint middle = planar_point(centre);
    // On the observer's side of the hole the primary image is hardly bent.
    bool is_flat = !secondary && centre.x > 0.0;
    // The ball's width around the axis, by a central difference.
    float off_axis = max(middle.planar.y, 1e-9), nudge = is_flat ? size : min(size, 0.1 * off_axis);
    vec3 side = vec3(0), sideways = vec3(0, -middle.around.y, middle.around.x);
    for (float way = -1.0; way <= 1.0; way += 2.0) {
        side += 0.5 * way * offset_between(gaze, sprite_point(planar_point(centre + way * nudge * sideways)).gaze);
    }
    float longer = is_flat || size < off_axis ? widening(length(side) * size / nudge, pixel) : 1.0;
    float half_angle = asin(min(longer * size / off_axis, 1.0));
    // In front of the hole and on the axis, the ring's other half is the start of the third image.
    if (centre.x > 0.0 && size > off_axis) half_angle = PI;
    int columns = is_flat ? 2 * LEAST_COLUMNS : max(int(ceil(half_angle * WEDGES / PI)), LEAST_COLUMNS);
    return Arc(centre, size, vec3(1), 1.0, side, longer, is_flat ? 0.0 : half_angle, columns, pixel);
}

Corner sprite_corner(Arc arc, SpritePoint middle, vec3 offset, vec2 uv, float filled) {
    // Depth is taken toward the ball's near side, which is what hides things.
    vec3 seen = normalize(middle.gaze + offset) * max(middle.distance - 0.5 * arc.size, 0.5 * middle.distance);
    return Corner(seen, log(middle.shift), uv, pack_paint(vec4(arc.colour, filled * arc.presence)), 0, 0, 0, 0);
}

// A column is the ball's section by one plane of rays: one rim, its middle, and the other rim.
Corner[3] column_of_arc(Arc arc, int column) {
    float t = 2.0 * column / arc.columns - 1.0;
    PlanarPoint place = planar_point(arc.centre);
    vec3 along = t * arc.widening * arc.side;
    if (arc.half_angle > 0.0) {
        vec2 turn = precise_unit(t * arc.half_angle);
        float off_axis = max(place.planar.y, 1e-9);
        place = PlanarPoint(rotated(place.around, turn), vec2(arc.centre.x, off_axis * turn.x));
        t = off_axis * turn.y / (arc.widening * arc.size);
        along = vec3(0);
    }
    SpritePoint middle;
    vec3 up, down;
    // One loop for the three points, so that the shader holds their projection only once.
    for (int i = 0; i < 3; i++) {
        vec2 step = i == 0 ? vec2(0) : (i == 1 ? arc.size : -arc.size) * middle.across;
        SpritePoint point = sprite_point(PlanarPoint(place.around, place.planar + step));
        if (i == 0) middle = point;
        else if (i == 1) up = offset_between(middle.gaze, point.gaze);
        else down = offset_between(middle.gaze, point.gaze);
    }
    float wider = widening(0.5 * distance(up, down), arc.pixel), filled = 1.0 / (wider * arc.widening);
    vec3 extra = 0.5 * (wider - 1.0) * (up - down);
    return Corner[](
        sprite_corner(arc, middle, along + down - extra, vec2(t, -1), filled),
        sprite_corner(arc, middle, along, vec2(t, 0), filled),
        sprite_corner(arc, middle, along + up + extra, vec2(t, 1), filled)
    );
}

// Adds the pieces between two columns, and all those between.
void add_columns(Arc arc, int first, int last) {
    Corner before[3];
    for (int column = first; column <= last; column++) {
        Corner now[3] = column_of_arc(arc, column);
        for (int row = 0; row < 2 && column > first; row++) {
            add_piece(before[row], before[row + 1], now[row]);
            add_piece(now[row], before[row + 1], now[row + 1]);
        }
        before = now;
    }
}
