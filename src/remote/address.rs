//! Listening at an address, and saying where that can be reached.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::Weak;
use std::thread;
use std::time::Duration;

/// How often a thread that listens looks whether it is to stop.
pub const LOOK_EVERY: Duration = Duration::from_millis(100);
const RETRY_EVERY: Duration = Duration::from_millis(500);
/// The listener before may hold the port for a moment, so this many failures pass with no warning.
const QUIET_ATTEMPTS: u32 = 2;

/// Tries `bind` until it works, or until nobody holds `keep_running`. A network may come up after the exhibit has started.
pub fn bind_when_possible<'a, T>(
    key: &str,
    address: &'a str,
    keep_running: &Weak<()>,
    bind: impl Fn(&'a str) -> io::Result<T>,
) -> Option<T> {
    for attempt in (0u32..).take_while(|_| keep_running.strong_count() > 0) {
        match bind(address) {
            Ok(socket) => return Some(socket),
            Err(error) if attempt == QUIET_ATTEMPTS => tracing::warn!(
                "cannot listen at {address} ({error}); set {key} to an address of this machine with a free port. \
                 It will be tried again"
            ),
            Err(_) => {}
        }
        thread::sleep(RETRY_EVERY);
    }
    None
}

/// `bound` as another machine would name it. For "every address" that is the first on a network, a private one if possible.
pub fn reachable(bound: SocketAddr) -> SocketAddr {
    if !bound.ip().is_unspecified() {
        return bound;
    }
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
    let own = interfaces.iter().filter_map(|interface| match interface.ip() {
        IpAddr::V4(address) => {
            Some((address.is_loopback(), !interface.is_oper_up(), !address.is_private(), address))
        }
        IpAddr::V6(_) => None,
    });
    let best = own.min_by_key(|&(is_loopback, is_down, is_public, _)| (is_loopback, is_down, is_public));
    SocketAddr::new(best.map_or([127, 0, 0, 1].into(), |(.., address)| address.into()), bound.port())
}
