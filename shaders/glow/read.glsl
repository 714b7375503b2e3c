// Reading the glow chart.

#include "glow/chart.glsl"

// Only `gas.chart_size` texels of it are in use.
uniform sampler2DArray glow_chart;

// The texture coordinates of a ray.
vec2 glow_place(Ray ray) {
    vec2 share = vec2(glow_column(angle_of(ray.around), ray.around), glow_row(ray.altitude, ray.edge));
    return (0.5 + share * (gas.chart_size - 1.0)) / textureSize(glow_chart, 0).xy;
}

vec4 glow_at(vec2 place, int layer) { return textureLod(glow_chart, vec3(place, layer), 0.0); }

// The sum of the two slices whose `layers` these are.
vec4 both_slices(vec2 place, int layers) { return glow_at(place, layers) + glow_at(place, layers + 1); }

// Rings next to the shadow's edge are thinner than a pixel. So within this many pixels of it, the chart is
// averaged over as many taps.
const float GLOW_RING_PIXELS = 6.0;
const int GLOW_RING_TAPS = 6;

// A layer's mean over a pixel that spans `pixel_height` in altitude.
vec4 filtered_glow(Ray ray, vec2 place, int layer, float pixel_height) {
    float pixels_from_edge = abs(ray.altitude - ray.edge) / pixel_height;
    float spread = 1.5 * pixel_height * saturate(0.5 * (GLOW_RING_PIXELS - pixels_from_edge));
    int taps = spread > 0.0 ? GLOW_RING_TAPS : 1, tap = 0;
    vec4 sum = vec4(0);
    do {
        float row = glow_row(ray.altitude + spread * ((tap + 0.5) / taps - 0.5), ray.edge);
        sum += glow_at(vec2(place.x, (0.5 + row * (gas.chart_size.y - 1.0)) / textureSize(glow_chart, 0).y), layer);
    } while (++tap < taps);
    return sum / taps;
}
