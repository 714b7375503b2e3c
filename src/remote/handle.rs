//! The frame thread's side: it starts and stops the listeners as the settings say, and takes their requests.

use std::net::{SocketAddr, TcpListener, UdpSocket};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock, Weak};
use std::thread;

use anyhow::Result;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::address::{LOOK_EVERY, bind_when_possible, reachable};
use super::api::Api;
use super::request::Request;
use super::token::Token;
use super::{connections, osc};
use crate::settings;

/// Requests beyond this many in one frame are refused.
const MOST_WAITING: usize = 256;

/// Where the guide's page is.
pub struct Link {
    pub address: SocketAddr,
    /// With the token in it, so it is only for the panel.
    pub url: String,
}

/// A thread that listens for as long as this is held.
struct Listener<Address> {
    _keep_running: Arc<()>,
    /// Set once it has its socket.
    address: Arc<OnceLock<Address>>,
}

impl<Address: Send + Sync + 'static> Listener<Address> {
    fn start(
        name: &'static str,
        listen: impl FnOnce(&Weak<()>, &OnceLock<Address>) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let listener = Self { _keep_running: Arc::new(()), address: Arc::default() };
        let (keep_running, address) = (Arc::downgrade(&listener._keep_running), listener.address.clone());
        thread::Builder::new().name(name.into()).spawn(move || {
            listen(&keep_running, &address).unwrap_or_else(|error| tracing::warn!("{name} is off: {error:#}"))
        })?;
        Ok(listener)
    }
}

/// With both listeners off it has no thread and no socket.
pub struct Remote {
    records: Option<PathBuf>,
    /// The settings that the listeners were started with.
    settings: Option<settings::Remote>,
    http: Option<Listener<Link>>,
    osc: Option<Listener<SocketAddr>>,
    queue: SyncSender<Request>,
    requests: Receiver<Request>,
}

impl Remote {
    /// `records` is the folder for a generated token, which also holds the visit counts.
    pub fn new(records: Option<PathBuf>) -> Self {
        let (queue, requests) = sync_channel(MOST_WAITING);
        Self { records, settings: None, http: None, osc: None, queue, requests }
    }

    /// Starts and stops the listeners whose settings have changed. This never waits.
    pub fn follow(&mut self, new: &settings::Remote) -> Result<()> {
        if self.settings.as_ref() == Some(new) {
            return Ok(());
        }
        let old = self.settings.replace(new.clone());
        if old.as_ref().is_none_or(|old| {
            (old.enabled, &old.address, &old.token) != (new.enabled, &new.address, &new.token)
        }) {
            self.http = new.enabled.then(|| self.start_http(new.clone())).transpose()?;
        }
        if old.is_none_or(|old| {
            (old.osc, &old.osc_address, &old.osc_senders) != (new.osc, &new.osc_address, &new.osc_senders)
        }) {
            self.osc = new.osc.then(|| self.start_osc(new.clone())).transpose()?;
        }
        Ok(())
    }

    fn start_http(&self, settings: settings::Remote) -> Result<Listener<Link>> {
        let (queue, records) = (self.queue.clone(), self.records.clone());
        Listener::start("the guide's page", move |keep_running, link| {
            let token = Token::obtain(settings.token.reveal(), records.as_deref())?;
            let bound =
                bind_when_possible("remote.address", &settings.address, keep_running, TcpListener::bind);
            let Some(listener) = bound else { return Ok(()) };
            let address = reachable(listener.local_addr()?);
            tracing::info!("the guide's page is at {address}; the panel has its link");
            let url =
                format!("http://{address}/?token={}", utf8_percent_encode(token.reveal(), NON_ALPHANUMERIC));
            let _ = link.set(Link { address, url });
            Ok(connections::serve(listener, Api::new(token, queue, records), keep_running)?)
        })
    }

    fn start_osc(&self, settings: settings::Remote) -> Result<Listener<SocketAddr>> {
        let queue = self.queue.clone();
        Listener::start("OSC", move |keep_running, address| {
            let bound = bind_when_possible(
                "remote.osc_address",
                &settings.osc_address,
                keep_running,
                UdpSocket::bind,
            );
            let Some(socket) = bound else { return Ok(()) };
            socket.set_read_timeout(Some(LOOK_EVERY))?;
            let _ = address.set(socket.local_addr()?);
            tracing::info!("OSC is heard at {}", socket.local_addr()?);
            let senders =
                Vec::from_iter(settings.osc_senders.iter().filter_map(|sender| sender.parse().ok()));
            osc::listen(&socket, &senders, &queue, keep_running);
            Ok(())
        })
    }

    /// The requests that have come since the last call.
    pub fn requests(&self) -> impl Iterator<Item = Request> {
        self.requests.try_iter().take(MOST_WAITING).filter(|request| !request.is_stale())
    }

    /// None until the page is being served.
    pub fn link(&self) -> Option<&Link> {
        self.http.as_ref()?.address.get()
    }

    pub fn osc_address(&self) -> Option<SocketAddr> {
        self.osc.as_ref()?.address.get().copied()
    }
}
