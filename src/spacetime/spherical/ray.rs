//! A ray within its own plane.

/// A direction of gaze within its ray's plane, as a unit vector in the frame of an observer at rest.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    pub outward: f64,
    /// Never negative.
    pub across: f64,
}

/// What a ray does between the eye and its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Swept {
    /// Round the centre. It is not wrapped.
    pub angle: f64,
    /// How much longer than a radial ray it took from a surface. It is 0 for a sky.
    pub lag: f64,
}
