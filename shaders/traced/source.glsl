// The things that rays are traced to, and where each is at any time (src/render/objects/sources.rs).

#include "traced/link.glsl"

// The values of `Source.kind`.
const uint STILL = 0, ORBITING = 1, FALLING = 2, BEACON = 3, TRAIL = 4, DEBRIS = 5;

struct Source {
    // From a mesh's own axes to the camera's; for an orbiting one, to its (outward, forward, across) axes.
    // Its last column moves all of the source from its path. Debris has its path in the hole's axes, which this turns.
    mat4 orientation;
    vec3 colour;
    float size;
    uint kind;
    // Its entries in `milestones`.
    uint first;
    uint count;
    // A point of a trail follows the beacon's path by this much time.
    float lag;
};

// A point on a path. Between two of them the path is a cubic.
struct Milestone {
    // The direction from the hole and the logarithm of the height over the horizon, and their rates.
    vec4 place;
    vec4 rates;
    float time;
    // The body's own clock, in flashes, and the logarithm of the rate at which its proper time runs.
    float flashes;
    float ln_clock_rate;
    float presence;
};

readonly buffer Sources { Source sources[]; };
readonly buffer Milestones { Milestone milestones[]; };

// Where a source's centre is at a time. Before its path begins and after it ends, it stands at that end.
Milestone centre_at(Source source, float time) {
    time -= source.lag;
    uint low = source.first, high = source.first + source.count - 1;
    while (high - low > 1) {
        uint middle = (low + high) / 2;
        if (milestones[middle].time <= time) low = middle;
        else high = middle;
    }
    Milestone a = milestones[low], b = milestones[high];
    float span = max(b.time - a.time, 1e-9), t = saturate((time - a.time) / span), s = 1.0 - t;
    vec4 slope = (b.place - a.place) / span, leaving = a.rates - slope, arriving = slope - b.rates;
    vec4 place = mix(a.place, b.place, t) + span * s * t * (s * leaving + t * arriving);
    vec4 rates = slope + s * (s - 2.0 * t) * leaving + t * (2.0 * s - t) * arriving;
    place.xyz = normalize(place.xyz);
    return Milestone(
        place, rates, time, mix(a.flashes, b.flashes, t), mix(a.ln_clock_rate, b.ln_clock_rate, t),
        mix(a.presence, b.presence, t)
    );
}

// From a mesh's own axes to the camera's. An orbiting one keeps one face to the hole.
mat3 attitude_of(Source source, Milestone centre) {
    vec3 forward = normalize(centre.rates.xyz + 1e-12);
    mat3 orbit = mat3(centre.place.xyz, forward, cross(centre.place.xyz, forward));
    return (source.kind == ORBITING ? orbit : mat3(1.0)) * mat3(source.orientation);
}

// The logarithm of dτ/dt for a point that keeps its radius, from the metric. The far parts of a large body could
// outrun light, or reach into the ergosphere, so their clocks are kept from stopping.
float ln_clock_rate_at(vec4 place, vec3 turning) {
    float r = radius_at(place.w), a = camera.spin, sigma = r * r + square(a * dot(place.xyz, camera.pole));
    float around = a * dot(cross(camera.pole, place.xyz), turning);
    float squared = 1.0 - 2.0 * r / sigma * square(1.0 - around) - sigma * square(turning) - around * around;
    return 0.5 * log(max(squared, 0.02 * (1.0 - camera.outer_horizon / r) + 1e-9));
}

// Where the point of a source at `offset` from its centre, in its own axes, is at a time.
Milestone point_at(Source source, vec3 offset, float time) {
    Milestone point = centre_at(source, time);
    vec3 outward = point.place.xyz;
    float r = radius_at(point.place.w);
    offset = attitude_of(source, point) * offset + source.orientation[3].xyz;
    if (source.kind == FALLING) {
        // A body is flattened as it nears the horizon, and no part of it is ever seen to cross.
        float height = exp(point.place.w), flattening = 1.0 - camera.outer_horizon / r;
        vec3 position = r * outward + offset - (1.0 - flattening) * dot(offset, outward) * outward;
        float rise = flattening * (length(r * outward + offset) - r) / height;
        point.place = vec4(normalize(position), point.place.w + log(max(1.0 + rise, 1e-3)));
    } else if (source.kind <= ORBITING) {
        vec3 position = r * outward + offset, angular_velocity = cross(outward, point.rates.xyz);
        point.place = vec4(normalize(position + 1e-12), ln_height_of(length(position)));
        point.rates = vec4(cross(angular_velocity, point.place.xyz), 0.0);
        point.ln_clock_rate = ln_clock_rate_at(point.place, point.rates.xyz);
    } else if (source.kind == DEBRIS) {
        point.place.xyz = mat3(source.orientation) * point.place.xyz;
        point.rates.xyz = mat3(source.orientation) * point.rates.xyz;
    }
    return point;
}
