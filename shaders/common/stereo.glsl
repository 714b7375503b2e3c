// Flat-space stereo. Light is traced once, from between the eyes; each layer then stands at a distance,
// and an eye looks it up along the line from that centre to where its own gaze meets the layer.

#include "atlas/chart.glsl"
#include "common/view.glsl"

// Keeps a Newton step toward a layer's nearness to at most twice its plain length.
const float LEAST_DERIVATIVE = 0.5;

// Limits a nearness smoothly to 1/least_distance, the comfort limit: n/(1 + (n least_distance)⁴)^¼. The first
// line keeps the fourth power from overflowing.
float limit_nearness(float nearness) {
    nearness = min(nearness, 1e3 / max(scene.least_distance, 1e-3));
    return nearness * inversesqrt(sqrt(1.0 + square(square(nearness * scene.least_distance))));
}

// The gaze from the centre to what this eye sees at that nearness.
vec3 from_centre(vec3 gaze, float nearness) { return STEREO ? normalize(gaze + eye_for(gaze) * nearness) : gaze; }

// The inverse: this eye's gaze to what the centre sees.
vec3 from_eye(vec3 gaze, float nearness) {
    vec3 shift = eye_for(gaze) * nearness;
    float along = dot(gaze, shift);
    return STEREO ? gaze * (along + sqrt(max(1.0 - square(shift) + along * along, 0.0))) - shift : gaze;
}

float hole_nearness() { return limit_nearness(scene.hole_nearness); }

// 1 at the edge, and falling like cot(α/2) to 0 at the pole. Both altitudes count from the other pole. The fall is
// never narrower than any eye's parallax, or two gazes would see the same point of the sky.
float closeness_to_edge(float altitude, float edge_altitude) {
    float tangent = altitude / max(1.0 - altitude, 1e-6), edge = edge_altitude / (1.0 - edge_altitude);
    float fade = max(tangent - edge, 0.0) / max(edge, scene.farthest_eye * hole_nearness());
    return inversesqrt(1.0 + fade * fade);
}

// Each side of a spherical world's edge runs from the edge's nearness to that of its own pole: as a ball does while the
// side is small, and as the sky does once it is wide. So nothing jumps as a wormhole's two sides change places.
float spherical_nearness(Ray ray) {
    bool is_inside = ray.altitude < ray.edge;
    vec2 altitudes = is_inside ? 1.0 - vec2(ray.altitude, ray.edge) : vec2(ray.altitude, ray.edge);
    float on_ball = square((1.0 - altitudes.x) * altitudes.y / ((1.0 - altitudes.y) * altitudes.x));
    float closeness = mix(closeness_to_edge(altitudes.x, altitudes.y), on_ball, smoothstep(0.3, 0.7, altitudes.y));
    return mix(limit_nearness(scene.radial_nearnesses[int(is_inside)]), hole_nearness(), closeness);
}

// The sky has the hole's nearness at the shadow's edge, and recedes to infinity as its deflection fades. `ray` is the
// gaze as if at the hole's distance.
float sky_nearness(Ray ray) {
    return IS_SPHERICAL ? spherical_nearness(ray) : hole_nearness() * closeness_to_edge(ray.altitude, ray.edge);
}

// No part of the sky, or of a surface, is nearer than this.
float most_sky_nearness() {
    return limit_nearness(max(scene.hole_nearness, max(scene.radial_nearnesses.x, scene.radial_nearnesses.y)));
}

float sky_nearness_along(vec3 gaze) { return STEREO ? sky_nearness(ray_of(from_centre(gaze, hole_nearness()))) : 0.0; }
