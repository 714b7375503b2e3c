//! Ready-made looks: one word that sets the world, with the hole and all its gas, or the star.

use super::choices::{Motion, SceneLook, WorldKind};
use super::declarations::{Flow, HotSpots, Jet, NeutronStar, Settings};
use super::mass::Mass;

/// The key that chooses a look. It is read before the keys beside it, so that they can adjust the look.
pub(super) const LOOK_KEY: &str = "scene.look";

/// The default star is PSR J0030+0451. The masses and radii of both are NICER's, from Riley et al. (2019 and 2021), and
/// their spots are only an example.
fn psr_j0740() -> NeutronStar {
    NeutronStar { mass: 2.07, radius_km: 12.39, frequency_hz: 346.0, ..NeutronStar::default() }
}

impl Settings {
    /// Whether nothing of `scene.look` has been adjusted.
    pub fn is_whole_look(&self) -> bool {
        let mut restored = self.clone();
        restored.set_look(self.scene.look);
        restored == *self
    }

    /// Gives the world this look. The sky and the disc's own details stay as they are, and within one world the camera.
    pub fn set_look(&mut self, look: SceneLook) {
        let Settings { mut hole, mut flow, mut jet, mut hot_spots, .. } = Settings::default();
        // A ready-made star leaves nothing behind. The operator's own stays.
        if self.neutron_star == psr_j0740() {
            self.neutron_star = NeutronStar::default();
        }
        match look {
            SceneLook::Golden | SceneLook::Wormhole => {}
            SceneLook::PsrJ0030 => self.neutron_star = NeutronStar::default(),
            SceneLook::PsrJ0740 => self.neutron_star = psr_j0740(),
            SceneLook::SagittariusA => {
                (hole.mass, hole.spin) = (Mass::SagittariusA, 0.9);
                flow = Flow { enabled: true, scale: 3.5, ..flow };
                hot_spots = HotSpots { count: 3, radius: 3.0, ..hot_spots };
            }
            SceneLook::M87 => {
                (hole.mass, hole.spin) = (Mass::M87, 0.5);
                flow = Flow { enabled: true, scale: 3.5, spectral_index: 1.5, ..flow };
                jet = Jet { enabled: true, ..jet };
                hot_spots = HotSpots { count: 0, ..hot_spots };
            }
        }
        if self.lens_ignores_spin() {
            hole.spin = self.hole.spin;
        }
        (self.scene.look, self.disc.enabled) = (look, !flow.enabled);
        (self.hole, self.flow, self.jet, self.hot_spots) = (hole, flow, jet, hot_spots);
        self.enter_world_of(look);
    }

    /// Moves the camera to a good view, if it comes from another world or would be inside the new star.
    fn enter_world_of(&mut self, look: SceneLook) {
        let usual = Settings::default().camera;
        let (kind, radius, motion) = match look {
            SceneLook::Golden | SceneLook::SagittariusA | SceneLook::M87 => {
                (WorldKind::Kerr, usual.radius, usual.motion)
            }
            SceneLook::Wormhole => (WorldKind::Wormhole, 16.0, Motion::Orbit),
            SceneLook::PsrJ0030 | SceneLook::PsrJ0740 => (WorldKind::NeutronStar, 18.0, Motion::Hover),
        };
        let is_new = std::mem::replace(&mut self.spacetime.kind, kind) != kind;
        if is_new || self.star().is_some_and(|star| self.camera.radius <= star.radius) {
            (self.camera.radius, self.camera.motion) = (radius, motion);
        }
    }
}
