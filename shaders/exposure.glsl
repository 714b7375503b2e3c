// What the meter asks for. The disc takes most of the dimming alone, so that the stars stay in the picture.
#ifndef EXPOSURE_GLSL
#define EXPOSURE_GLSL

struct Metered {
    float picture;
    float disc;
};

#endif
