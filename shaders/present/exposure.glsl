// The meter's two gains: one for the whole picture, and a further one for the disc. The disc takes most of
// the dimming, so that the stars stay visible.

struct Metered {
    float picture;
    float disc;
};
