// Finds one image of a moving point: the moment at which its light left, and the ray that it took.

#include "traced/sighting.glsl"
#include "traced/source.glsl"
#include "traced/straighten.glsl"

const int MOST_MOMENTS = 16;
const float TIME_TOLERANCE = 3e-3, LONGEST_LEAP = 3000.0;
// A straightening is carried on to a point whose direction is at most this far from the last one's.
const float NEARBY = 0.15;

// Where a search begins, or has ended.
struct Search {
    Straightening straightening;
    vec3 direction;
    float time;
    // How fast the time at which the light would arrive changes with the time at which it leaves.
    float slope;
};

Search new_search() {
    float now = -leads_at(ln_height_of(max(1.0 / camera.u, camera.outer_horizon + 1.0))).y;
    return Search(new_straightening(), vec3(0), now, 1.0);
}

struct Image {
    // As it was when its light left.
    Milestone point;
    Straightened straightened;
};

Image find_image(Source source, vec3 offset, bool secondary, inout Search search) {
    Image image;
    RootSearch moment = search_from(search.time, search.slope);
    for (int i = 0; i < MOST_MOMENTS; i++) {
        image.point = point_at(source, offset, moment.x);
        if (distance(image.point.place.xyz, search.direction) > NEARBY) search.straightening = new_straightening();
        search.direction = image.point.place.xyz;
        image.straightened = straighten(fan_at(image.point.place.w, secondary), search.direction, search.straightening);
        advance(moment, moment.x - image.straightened.link.time, LONGEST_LEAP);
        if (abs(moment.step) < TIME_TOLERANCE || source.kind == STILL) break;
    }
    search.time = moment.x;
    search.slope = clamp(moment.slope, 0.1, 3.0);
    return image;
}

float presence_of(Image image) { return image.point.presence * image.straightened.presence; }
vec3 straight_position_of(Image image) { return image.straightened.direction * radius_at(image.point.place.w); }

float shift_of(Image image) {
    return shift_along(image.straightened.link, image.point.place.w, image.point.rates, image.point.ln_clock_rate);
}
