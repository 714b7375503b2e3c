// Finds the brightest light in the telescope's picture, to which its colours are scaled.
#version 460

#include "telescope/sky_patch.glsl"

const int THREADS = 128;
layout(local_size_x = THREADS) in;
uniform sampler2D picture;
writeonly buffer Peak { float peak; };

shared float peaks[THREADS];

void main() {
    float most = 1e-12;
    for (int i = int(gl_LocalInvocationIndex); i < PATCH_TEXELS * PATCH_TEXELS; i += THREADS) {
        most = max(most, texelFetch(picture, ivec2(i % PATCH_TEXELS, i / PATCH_TEXELS), 0).x);
    }
    peaks[gl_LocalInvocationIndex] = most;
    barrier();
    if (gl_LocalInvocationIndex == 0) {
        for (int i = 1; i < THREADS; i++) most = max(most, peaks[i]);
        peak = most;
    }
}
