//! What grids and exact rays ask of a world.

use super::{Crossing, DiscHit, Look, Observer, Path, RayEnd, Reach};

/// A world, seen from one place at azimuth 0: all that the paths of light depend on.
///
/// The world chooses a *reference frame* at that place, in which looks are given and light has frequency 1. A look
/// is at angle α from −r, and at angle χ around it from +φ. One closed *edge* round −r parts the rays that end in one
/// way from those that end in another, as the outline of a shadow, a star or a wormhole's mouth does.
pub trait Spacetime: Copy + Sync {
    /// tan(α/2) on the edge.
    fn edge(&self, cos_chi: f64) -> f64;

    /// Where rays end outside the edge, and inside it.
    fn ends(&self) -> [RayEnd; 2];

    /// Whether the lower half of the view is the mirror image of the upper one.
    fn is_on_equator(&self) -> bool;

    /// Follows a batch of rays back to their ends, on this thread. `tolerance` is the error allowed in one step, in
    /// radians.
    fn trace<const CROSSINGS: usize>(
        &self,
        rays: &[(Look, RayEnd)],
        reach: Reach,
        tolerance: f64,
    ) -> Vec<Path<CROSSINGS>>;

    /// None in a world that holds no disc.
    fn disc(&self) -> Option<DiscView> {
        None
    }

    /// The gas at that crossing of a ray which has `order` others before it, as the reference frame sees it.
    fn disc_hit(&self, _ray: (Look, RayEnd), _order: usize, _crossing: &Crossing) -> Option<DiscHit> {
        None
    }
}

/// What decides how much an error on the disc shows.
pub struct DiscView {
    /// The least radius that the inner rim can have.
    pub inner_rim: f64,
    pub camera_radius: f64,
    /// The usual observers at this place, whose aberration magnifies some directions.
    pub observers: Vec<Observer>,
}
