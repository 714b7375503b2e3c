// Streamers that are too fine for the glow chart. Each pixel lays them on a slice where its light comes from.

#include "common/tile.glsl"
#include "glow/jet.glsl"
#include "glow/read.glsl"

// The shares of the flow's light, the jet's and the disc's haze's that streamers give.
const float FLOW_STREAMERS = 0.45, JET_STREAMERS = 0.6, HAZE_STREAMERS = 0.6;
// How far the flow's streamers slide with height, and the haze's, so that they lie along the orbit from the side too.
const float FLOW_STREAMER_SLANT = 2.0, HAZE_STREAMER_SLANT = 3.0;
// The texture's repeats in KNOT_PERIOD along the jet, and from its axis to its sheath.
const float JET_REPEATS_ALONG = 4.0, JET_REPEATS_ACROSS = 0.17;

// A slice's source, as the chart's SOURCE_LAYERS hold it, and its change across one sample and down it.
struct Source {
    vec4 here;
    vec4 dx;
    vec4 dy;
};

// Call it from whole quads.
Source source_at(vec2 place, int slice) {
    vec4 here = glow_at(place, SOURCE_LAYERS + slice);
    return Source(here, ACROSS(here) * pass.footprint, DOWN(here) * pass.footprint);
}

// Streamers that turn at `pace` times the circular orbits' rate: -1 where there are none, and 0 on average.
float orbiting_streamers(Source s, float pace, float slant) {
    vec4 source = s.here, dx = s.dx, dy = s.dy;
    float r = length(source.xy) + 1e-6;
    vec2 place = vec2(angle_of(source.xy) / TAU + scene.turns, log(r));
    mat2 to_place = mat2(-source.y / TAU, source.x, source.x / TAU, source.y) / (r * r);
    vec2 slide = vec2(0, slant * gas.mirror / max(r, 1.0));
    float level = cloud_level(to_place * dx.xy + slide * dx.z, to_place * dy.xy + slide * dy.z);
    float across = place.y * BANDS_PER_E_FOLD, sum = 0.0;
    for (int i = 0; i < 2; i++) {
        float band = floor(across) + i;
        vec2 uv = cloud_coordinates(place, band, source.w, pace) + slide * source.z;
        sum += detailed_clouds(uv, level, 1).y * band_weight(across, band);
    }
    return max(sum, -1.0) * smoothstep(1.0, 2.0, r);
}

float jet_streamers(Source s) {
    vec4 source = s.here, dx = s.dx, dy = s.dy;
    // The camera is at azimuth 0, so it sees y across the jet, unless it looks down the axis.
    vec2 scale = vec2(JET_REPEATS_ALONG / KNOT_PERIOD, JET_REPEATS_ACROSS / jet_radius(abs(source.z) + 2.0));
    float level = log2(max(length(dx.zy * scale), length(dy.zy * scale)) * CLOUD_TEXTURE_SIZE + 1e-6);
    vec2 uv = vec2(jet_label(abs(source.z), source.w), source.y) * scale;
    return read_clouds(uv, level).y * smoothstep(0.0, 0.3, scene.sin_inclination);
}

// The factors on a slice's flow and jet: 1 on average.
vec2 radio_streamers(Source source) {
    float flow = HAS_FLOW ? orbiting_streamers(source, gas.rotation, FLOW_STREAMER_SLANT) : 0.0;
    float jet = HAS_JET ? jet_streamers(source) : 0.0;
    return 1.0 + vec2(FLOW_STREAMERS * gas.flow_structure * flow, JET_STREAMERS * gas.jet_knots * jet);
}

// The factor on a slice's haze, which needs streamers only as the disc's own pattern closes up.
float haze_streamers(Source source) {
    float edge_on = 1.0 - smoothstep(0.4, 1.0, scene.cos_inclination / NEARLY_EDGE_ON_COSINE);
    return 1.0 + HAZE_STREAMERS * scene.structure * edge_on * orbiting_streamers(source, 1.0, HAZE_STREAMER_SLANT);
}
