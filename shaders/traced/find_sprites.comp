// Projects each image of a sprite or a beacon. It runs twice.
//
// The first run works out each arc. A ring has many columns, each of which needs rays of its own, so the second
// run shares an arc's columns among several threads, along z.
#version 460

#include "objects/sprite.glsl"
#include "traced/beacon.glsl"
#include "traced/centres.glsl"

layout(constant_id = 0) const bool IS_SECOND_RUN = false;

buffer Arcs { Arc arcs[]; };

// A flash makes a beacon this much brighter, and this much larger.
const float FLASH_GAIN = 14.0, FLASH_GROWTH = 0.7;
// A beacon close by is drawn smaller than it is, so that its radius is at most this angle.
const float WIDEST_BEACON = 0.016;

Centre centre;
bool secondary, is_beacon;

SpritePoint sprite_point(PlanarPoint place) {
    float ln_height = ln_height_of(length(place.planar));
    Link link = link_in(fan_at(ln_height, secondary), place, centre.search.straightening.tilt);
    vec3 seen = seen_along(link);
    vec2 leaving = leaving_along(link, ln_height), outward = normalize(place.planar);
    bool sweeps_back = secondary != swept_angle(place, secondary) < 0.0;
    vec2 departure = rotated(outward, vec2(leaving.x, sweeps_back ? leaving.y : -leaving.y));
    // A beacon's shift is already in its colour.
    float shift = is_beacon ? 1.0 : shift_along(link, ln_height, centre.point.rates, centre.point.ln_clock_rate);
    return SpritePoint(normalize(seen), length(seen), shift, vec2(-departure.y, departure.x));
}

Arc arc_of_source(Source source) {
    float flash = is_beacon ? flash_at(centre.point.flashes) : 0.0;
    vec4 paint = is_beacon ? beacon_paint(centre.shift) : vec4(1);
    float size = is_beacon ? min(source.size, WIDEST_BEACON * length(centre.seen)) : source.size;
    size *= 1.0 + FLASH_GROWTH * flash;
    Arc arc = arc_of(centre.position, normalize(centre.seen), size, secondary, camera.pixel);
    arc.colour = source.colour * paint.rgb * (1.0 + FLASH_GAIN * flash);
    arc.presence = centre.presence * paint.a;
    if (!is_above(arc.presence, 0.0)) arc.columns = 0;
    return arc;
}

void main() {
    if (gl_GlobalInvocationID.x >= pass.count) return;
    uint index = pass.first + gl_GlobalInvocationID.x, image = 2 * gl_GlobalInvocationID.x + gl_GlobalInvocationID.y;
    centre = centres[2 * index + gl_GlobalInvocationID.y];
    secondary = gl_GlobalInvocationID.y == 1;
    is_beacon = sources[index].kind == BEACON;
    if (IS_SECOND_RUN) {
        Arc arc = arcs[image];
        int each = max((arc.columns + int(gl_NumWorkGroups.z) - 1) / int(gl_NumWorkGroups.z), 2 * LEAST_COLUMNS);
        int first = int(gl_WorkGroupID.z) * each;
        add_columns(arc, first, first < arc.columns ? min(first + each, arc.columns) : -1);
    } else {
        arcs[image] = arc_of_source(sources[index]);
    }
}
