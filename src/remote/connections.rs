//! Accepts connections, and bounds how many there are. Each has a thread of its own for its one request.

use std::collections::VecDeque;
use std::io::Write;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Weak};
use std::thread;

use super::address::LOOK_EVERY;
use super::api::Api;
use super::http::{Exchange, Response};

/// Beyond this many connections, a new one is refused at once.
const MOST_CONNECTIONS: usize = 64;
/// Of those, this many may be yet to send their headers. The oldest then gives way, so that clients which stall cannot
/// keep the guide out.
const MOST_UNHEARD: usize = 24;

/// Serves `api` until nobody holds `wanted`. `listener` must not block.
pub fn serve(listener: &TcpListener, api: &Arc<Api>, wanted: &Weak<()>) {
    // Each connection's thread holds a clone of this, and its own mark until it has heard the headers.
    let open = Arc::new(());
    let mut unheard: VecDeque<(Weak<()>, TcpStream)> = VecDeque::new();
    while wanted.strong_count() > 0 {
        let accepted = listener.accept();
        unheard.retain(|(mark, _)| mark.strong_count() > 0);
        let Ok((mut stream, _)) = accepted else {
            thread::sleep(LOOK_EVERY);
            continue;
        };
        if unheard.len() >= MOST_UNHEARD {
            unheard.pop_front().map(|(_, oldest)| oldest.shutdown(Shutdown::Both));
        }
        if Arc::strong_count(&open) > MOST_CONNECTIONS {
            let _ = stream.write(&Response::refusal(503, "there are too many connections").bytes());
            continue;
        }
        // On Windows a connection takes after its listener.
        let Ok(handle) = stream.set_nonblocking(false).and_then(|()| stream.try_clone()) else { continue };
        let (api, held, mark) = (api.clone(), open.clone(), Arc::new(()));
        unheard.push_back((Arc::downgrade(&mark), handle));
        let _ = thread::Builder::new().name("remote request".into()).spawn(move || {
            let (_held, mut exchange) = (held, Exchange::new(stream));
            let head = exchange.read_head();
            drop(mark);
            let response = head.map_or_else(|refusal| refusal, |head| api.answer(&head, &mut exchange));
            let _ = exchange.respond(&response);
        });
    }
}
