//! Ready-made looks: one word that sets the hole and all its gas.

use super::{Flow, HotSpots, Jet, Mass, SceneLook, Settings};

/// The key that chooses a look. It is read before the keys beside it, so that they can adjust the look.
pub(super) const LOOK_KEY: &str = "scene.look";

impl Settings {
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

    /// These settings, with their look's value for every key that is at its default.
    pub(super) fn with_look_in_place_of_defaults(&self) -> Settings {
        let (defaults, mut settings) = (Settings::default(), Settings::default());
        settings.set_look(self.scene.look);
        settings.adopt_changes(&defaults, self);
        settings
    }
}
