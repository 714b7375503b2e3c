//! The live program, driven as its users drive it: through a simulated headset, a mouse and keys.
#![cfg(target_os = "linux")]

mod access;
mod commands;
mod desktop;
mod desktop_session;
mod headset;
mod remote;
mod shell;
mod sound;
