// One sample of the gas along a marched ray.

#include "common/gas_block.glsl"

struct Sample {
    float r;
    // Of the angle from the shaders' +z.
    float cosine;
    float sine;
    // The ingoing azimuth in turns, and the time since the light was here.
    float turns;
    float delay;
    // The light's energy and angular momentum, and the rates of r and cos θ along it in Mino time. All are for
    // light that the observer sees at frequency 1, on its way to the observer.
    float energy;
    float momentum;
    float r_rate;
    float cosine_rate;
    // The mip level of the clouds that suits a texel of the chart here.
    float level;
};

// The metric at a sample, as an observer with no angular momentum measures it.
struct Metric {
    float delta;
    float sigma;
    float lapse;
    // That observer's dφ/dt.
    float drag;
    // g_φφ.
    float circumference_squared;
};

Metric metric_at(Sample s) {
    float a = scene.spin, r = s.r, outer = horizon_radius();
    float delta = max((r - outer) * (r - 2.0 + outer), 1e-7), sigma = r * r + square(a * s.cosine);
    float A = square(r * r + a * a) - square(a * s.sine) * delta;
    return Metric(delta, sigma, sqrt(delta * sigma / A), 2.0 * a * r / A, A * square(s.sine) / sigma + 1e-12);
}
