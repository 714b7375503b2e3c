//! Ready-made looks: one word that sets the hole and all its gas.

use super::choices::SceneLook;
use super::declarations::{Flow, HotSpots, Jet, Settings};
use super::mass::Mass;

/// The key that chooses a look. It is read before the keys beside it, so that they can adjust the look.
pub(super) const LOOK_KEY: &str = "scene.look";

impl Settings {
    /// Whether nothing of `scene.look` has been adjusted.
    pub fn is_whole_look(&self) -> bool {
        let mut restored = self.clone();
        restored.set_look(self.scene.look);
        restored == *self
    }

    /// Gives the hole and its gas this look. The camera, the sky and the disc's own details stay as they are.
    pub fn set_look(&mut self, look: SceneLook) {
        let Settings { mut hole, mut flow, mut jet, mut hot_spots, .. } = Settings::default();
        match look {
            SceneLook::Golden => {}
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
        (self.scene.look, self.disc.enabled) = (look, look == SceneLook::Golden);
        (self.hole, self.flow, self.jet, self.hot_spots) = (hole, flow, jet, hot_spots);
    }
}
