//! Keeping a picture on the displays, whatever happens to the headset, its runtime or the device.

mod displays;
mod fault_injection;
mod search;
mod watchdog;

pub use displays::Displays;
pub use fault_injection::inject_faults;
