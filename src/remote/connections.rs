//! The HTTP server. It takes one request on each connection, and bounds how many there are and how long they last.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::time::Duration;
use std::{io, net};

use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::{self, AbortHandle};
use tokio::time::{Instant, sleep, timeout};

use super::address::LOOK_EVERY;
use super::api::Api;
use super::http::{REQUEST_TIME, Response, read_body};

/// Beyond this many connections, a new one is refused at once.
const MOST_CONNECTIONS: usize = 64;
/// Of those, this many may be yet to send their headers. The oldest then gives way, so that clients which stall cannot
/// keep the guide out.
const MOST_WITHOUT_HEADERS: usize = 24;
const MOST_BUFFERED_BYTES: usize = 32 << 10;
/// Enough for a request to arrive and wait for a frame, and for its response to leave.
const LONGEST_CONNECTION: Duration = Duration::from_secs(9);
/// Closing a connection with bytes unread would reset it, and lose the response. They are read for this long.
const LINGER: Duration = Duration::from_millis(200);

/// It counts as open for as long as anything holds it.
struct Connection {
    api: Arc<Api>,
    request_deadline: Instant,
    has_headers: AtomicBool,
}

/// Serves `api` on this thread until nobody holds `keep_running`.
pub fn serve(listener: net::TcpListener, api: Api, keep_running: &Weak<()>) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let (listener, api) = (TcpListener::from_std(listener)?, Arc::new(api));
        let mut open = Vec::new();
        while keep_running.strong_count() > 0 {
            match timeout(LOOK_EVERY, listener.accept()).await {
                Ok(Ok((stream, _))) => admit(stream, &api, &mut open).await,
                // The process may have run out of files.
                Ok(Err(_)) => sleep(LOOK_EVERY).await,
                Err(_) => {}
            }
        }
        Ok(())
    })
}

/// `open` is oldest first.
async fn admit(mut stream: TcpStream, api: &Arc<Api>, open: &mut Vec<(Weak<Connection>, AbortHandle)>) {
    open.retain(|(connection, _)| connection.strong_count() > 0);
    let lacks_headers =
        |&index: &usize| open[index].0.upgrade().is_some_and(|it| !it.has_headers.load(Ordering::Relaxed));
    let without_headers = Vec::from_iter((0..open.len()).filter(lacks_headers));
    if without_headers.len() >= MOST_WITHOUT_HEADERS {
        open.remove(without_headers[0]).1.abort();
    }
    if open.len() >= MOST_CONNECTIONS {
        return refuse_unread(&mut stream, || Response::refusal(503, "there are too many connections")).await;
    }
    let request_deadline = Instant::now() + REQUEST_TIME;
    let connection = Arc::new(Connection { api: api.clone(), request_deadline, has_headers: false.into() });
    let counted = Arc::downgrade(&connection);
    open.push((counted, task::spawn(timeout(LONGEST_CONNECTION, connection.serve(stream))).abort_handle()));
    // Or a burst of newer connections would push this one out before it had been read.
    task::yield_now().await;
}

impl Connection {
    /// A client that has gone, or does not read, is no fault of ours, so no failure is reported.
    async fn serve(self: Arc<Self>, mut stream: TcpStream) {
        let respond = service_fn(|request| async { self.clone().respond(request).await.into_hyper() });
        let served = one_request().serve_connection(TokioIo::new(&mut stream), respond).await;
        if served.is_err_and(|error| error.is_timeout()) {
            refuse_unread(&mut stream, Response::too_slow).await;
        }
        let _ = timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
    }

    async fn respond(self: Arc<Self>, request: hyper::Request<Incoming>) -> Response {
        self.has_headers.store(true, Ordering::Relaxed);
        let (head, body) = request.into_parts();
        // A body is read only once its request has shown its right.
        let body = match self.api.admit(&head) {
            Ok(()) => read_body(body, self.request_deadline).await,
            Err(refusal) => Err(refusal),
        };
        match body {
            // An answer waits for a frame, and may read a file.
            Ok(body) => task::spawn_blocking(move || self.api.answer(&head, &body))
                .await
                .unwrap_or_else(|error| Response::refusal(503, error.to_string())),
            Err(refusal) => Api::in_form_asked_for(&head, refusal),
        }
    }
}

fn one_request() -> http1::Builder {
    let mut http = http1::Builder::new();
    http.keep_alive(false).half_close(true).max_buf_size(MOST_BUFFERED_BYTES);
    http.timer(TokioTimer::new()).header_read_timeout(REQUEST_TIME);
    http
}

/// hyper responds only to a request, so it is given an empty one in place of the client's.
async fn refuse_unread(stream: &mut TcpStream, refusal: fn() -> Response) {
    let exchange = TokioIo::new(tokio::io::join(&b"GET / HTTP/1.1\r\n\r\n"[..], stream));
    let refuse = service_fn(|_| async { refusal().into_hyper() });
    let _ = timeout(REQUEST_TIME, one_request().serve_connection(exchange, refuse)).await;
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::sync::mpsc::{Receiver, sync_channel};
    use std::thread::{self, JoinHandle};

    use super::*;
    use crate::remote::token::Token;
    use crate::remote::{Answer, Request};

    const POST: &str = "POST /api/action HTTP/1.1\r\nAuthorization: Bearer key\r\n";

    /// A server on loopback, for which the test stands in as the frame thread.
    struct Server {
        address: net::SocketAddr,
        requests: Receiver<Request>,
        keep_running: Arc<()>,
        thread: JoinHandle<io::Result<()>>,
    }

    impl Server {
        fn start() -> Self {
            let (listener, (queue, requests)) =
                (net::TcpListener::bind("127.0.0.1:0").unwrap(), sync_channel(256));
            let (address, keep_running) = (listener.local_addr().unwrap(), Arc::new(()));
            let (api, weak) =
                (Api::new(Token::obtain("key", None).unwrap(), queue, None), Arc::downgrade(&keep_running));
            Self {
                address,
                requests,
                keep_running,
                thread: thread::spawn(move || serve(listener, api, &weak)),
            }
        }

        fn send(&self, request: &str) -> net::TcpStream {
            let mut stream = net::TcpStream::connect(self.address).unwrap();
            stream.write_all(request.as_bytes()).unwrap();
            stream
        }
    }

    fn response(mut stream: net::TcpStream) -> String {
        let mut text = String::new();
        let _ = stream.read_to_string(&mut text);
        text
    }

    #[test]
    fn each_limit_on_a_request_is_refused_with_its_reason_and_the_security_headers() {
        let server = Server::start();
        let refusals = [
            (format!("{POST}Long: {}\r\n\r\n", "x".repeat(9000)), "431", "8192 bytes"),
            (format!("{POST}Content-Length: 4097\r\n\r\n"), "413", "4096 bytes"),
            (
                format!("{POST}Transfer-Encoding: chunked\r\n\r\n1001\r\n{:4097}\r\n0\r\n\r\n", ""),
                "413",
                "4096 bytes",
            ),
            ("GET / HTTP/1.1\r\n\r\n".into(), "401", "www-authenticate: Bearer"),
            (format!("{POST}Content-Length: 9\r\n\r\n{{"), "408", "within 2s"),
            (POST.into(), "408", "within 2s"),
            (String::new(), "408", "within 2s"),
        ];
        for (stream, status, reason) in
            refusals.map(|(request, status, reason)| (server.send(&request), status, reason))
        {
            let text = response(stream);
            let expected =
                [status, reason, "{\"error\"", "connection: close", "nosniff", "default-src 'none'"];
            assert!(expected.iter().all(|words| text.contains(words)), "{status}: {text}");
        }
    }

    #[test]
    fn stalled_clients_give_way_and_the_server_ends_when_it_is_let_go() {
        let server = Server::start();
        let _stalled = Vec::from_iter((0..100).map(|_| server.send("GET /api/st")));
        let guide = server.send("GET /api/state HTTP/1.1\r\nAuthorization: Bearer key\r\n\r\n");
        let request = server.requests.recv_timeout(Duration::from_secs(180)).unwrap();
        request.answer(Answer::State(Arc::new(serde_json::json!({}))));
        assert!(response(guide).starts_with("HTTP/1.1 200"));
        drop(server.keep_running);
        server.thread.join().unwrap().unwrap();
    }

    #[test]
    fn a_connection_beyond_the_limit_is_refused() {
        let api = Arc::new(Api::new(Token::obtain("key", None).unwrap(), sync_channel(1).0, None));
        let busy = Arc::new(Connection {
            api: api.clone(),
            request_deadline: Instant::now(),
            has_headers: true.into(),
        });
        let listener = net::TcpListener::bind("127.0.0.1:0").unwrap();
        let client = net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let (stream, _) = listener.accept().unwrap();
        stream.set_nonblocking(true).unwrap();
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
            let mut open =
                vec![(Arc::downgrade(&busy), task::spawn(async {}).abort_handle()); MOST_CONNECTIONS];
            admit(TcpStream::from_std(stream).unwrap(), &api, &mut open).await;
        });
        let text = response(client);
        assert!(text.starts_with("HTTP/1.1 503") && text.contains("too many connections"), "{text}");
    }
}
