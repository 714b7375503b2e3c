// How a tile goes through the disc's images after the first.

#include "disc/image.glsl"

// Whether the listed tiles may show any.
layout(constant_id = 16) const bool HAS_LATER_IMAGES = true;

// For each order, whether any pixel of the tile needs the image after it.
shared uint tile_goes_on[CROSSINGS];

void begin_images() {
    if (!HAS_LATER_IMAGES) return;
    if (gl_LocalInvocationIndex < CROSSINGS) tile_goes_on[gl_LocalInvocationIndex] = 0;
    barrier();
}

// Whether any pixel of the tile needs the image after this one, of which so much is `hidden`. The next image's
// differences need all four threads of each quad. Vulkan promises that threads come together again after a branch only
// if the whole workgroup entered it, so the tile decides as one.
bool tile_needs_next(DiscImage image, int order, float hidden) {
    if (image.has_next && hidden < 1.0) atomicOr(tile_goes_on[order], 1);
    barrier();
    return tile_goes_on[order] != 0;
}
