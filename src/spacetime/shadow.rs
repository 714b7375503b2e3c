//! The edge of a world's shadow, which gives a ray's end without tracing it.

use super::{Look, RayEnd, Spacetime};

/// What lies inside a world's edge, in its reference frame. It need not be dark.
#[derive(Clone, Copy, Debug)]
pub struct Shadow<S>(pub S);

impl<S: Spacetime> Shadow<S> {
    pub fn new(spacetime: S) -> Self {
        Self(spacetime)
    }

    /// See [`Spacetime::edge`].
    pub fn edge(&self, cos_chi: f64) -> f64 {
        self.0.edge(cos_chi)
    }

    /// Where the ray along this look ends.
    pub fn fate(&self, Look(look): Look) -> RayEnd {
        let across = look.y.hypot(look.z);
        let edge = self.edge(if across > 0.0 { look.z / across } else { 1.0 });
        let is_outside =
            if look.x > 0.0 { 1.0 + look.x > across * edge } else { across > (1.0 - look.x) * edge };
        let [outside, inside] = self.0.ends();
        if is_outside { outside } else { inside }
    }
}
