//! Real units for a hole of a given mass.

use super::Mass;

/// GM/c² of the Sun, in kilometres.
const SUN_KILOMETRES: f64 = 1.476_625;
const LIGHT_KILOMETRES_PER_SECOND: f64 = 299_792.458;

impl Mass {
    /// The mass in suns.
    pub fn suns(self) -> f64 {
        match self {
            Mass::SagittariusA => 4.3e6,
            Mass::M87 => 6.5e9,
            Mass::Suns(suns) => suns,
        }
    }

    /// The length of 1 M.
    pub fn kilometres_per_m(self) -> f64 {
        self.suns() * SUN_KILOMETRES
    }

    /// The duration of 1 M.
    pub fn seconds_per_m(self) -> f64 {
        self.kilometres_per_m() / LIGHT_KILOMETRES_PER_SECOND
    }
}
