// The camera, as the stages that trace rays to objects need it (src/render/objects/traced.rs).

uniform Camera {
    // From the frame of an observer who falls from far away, which exists inside the horizon too.
    mat4 cabin_from_falling;
    // Covectors that take E, and u' going backward, from a momentum in the falling frame.
    vec4 energy;
    vec4 u_rate;
    // The spin axis.
    vec3 pole;
    float spin;
    // How fast the direction from the hole turns in Mino time, for light that runs along θ and along φ.
    vec2 turn_rates;
    // 1/r.
    float u;
    float outer_horizon;
    // The angle of the finest view's pixel.
    float pixel;
    // The power to which a frequency shift acts on a beacon: 1, or 0 for none.
    float redshift;
} camera;
