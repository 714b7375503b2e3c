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

// The sky has the hole's nearness at the shadow's edge, and recedes to infinity as its deflection fades, like
// cot(α/2). `ray` is the gaze as if at the hole's distance. The fade is never narrower than any eye's
// parallax, or two gazes would see the same point of the sky.
float sky_nearness(Ray ray) {
    float tangent = ray.altitude / max(1.0 - ray.altitude, 1e-6), edge = ray.edge / (1.0 - ray.edge);
    float fade = max(tangent - edge, 0.0) / max(edge, scene.farthest_eye * hole_nearness());
    return hole_nearness() * inversesqrt(1.0 + fade * fade);
}

float sky_nearness_along(vec3 gaze) { return STEREO ? sky_nearness(ray_of(from_centre(gaze, hole_nearness()))) : 0.0; }
