//! The window's event loop, which runs on the main thread.

use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{panic, thread};

use anyhow::Result;
use glam::UVec2;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Fullscreen, WindowId};

use super::handle::{Request, SharedWindow};
use super::{Window, libraries};

/// X11 sends winit no event when a window is minimised or restored, so we ask this often. Asking more often
/// would resume drawing sooner, and wake the main thread more.
const MINIMISED_POLL_INTERVAL: Duration = Duration::from_millis(250);
/// The size of a main thread's stack. The drivers' shader compilers need more than a new thread's default.
const FRAME_THREAD_STACK_BYTES: usize = 8 << 20;

/// How the window opens.
#[derive(Clone, Debug)]
pub struct WindowOptions {
    /// What its title bar says.
    pub title: String,
    /// In pixels, when it is not full screen.
    pub size: UVec2,
    /// Whether it fills a monitor.
    pub fullscreen: bool,
    /// The monitor to fill, counted from 1; 0 is the primary one.
    pub monitor: u32,
}

/// Opens a window and runs `body` on a thread named "frames", so that dragging the window never stops it.
///
/// Call this once, on the main thread. `body` gets no window where none can open, and the log says why. This
/// returns when `body` does, and passes on its panic.
pub fn run_windowed<T: Send>(options: WindowOptions, body: impl FnOnce(Option<Window>) -> T + Send) -> T {
    let event_loop = create_event_loop().inspect_err(report_no_window).ok();
    let (window_sender, window_receiver) = mpsc::channel();
    let exit = event_loop.as_ref().map(|event_loop| ExitOnDrop(event_loop.create_proxy()));
    thread::scope(|scope| {
        let frames = thread::Builder::new().name("frames".into()).stack_size(FRAME_THREAD_STACK_BYTES);
        let frames = frames.spawn_scoped(scope, move || {
            let _exit = exit;
            body(window_receiver.recv().ok())
        });
        let frames = frames.expect("a process that has just started can start a thread");
        match event_loop {
            Some(event_loop) => {
                let (requests, window_sender) = (event_loop.create_proxy(), Some(window_sender));
                let mut handler = EventHandler { options, requests, window_sender, open: None };
                if let Err(error) = event_loop.run_app(&mut handler) {
                    tracing::error!("the window's event loop failed: {error}");
                    if let Some((_, events)) = handler.open {
                        let _ = events.send(WindowEvent::Destroyed);
                    }
                }
            }
            None => drop(window_sender),
        }
        frames.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
    })
}

fn create_event_loop() -> Result<EventLoop<Request>> {
    libraries::check()?;
    Ok(EventLoop::with_user_event().build()?)
}

/// Describes the monitors, as `audience.monitor` counts them. Call this on the main thread, in place of
/// [`run_windowed`].
pub fn probe_screen() -> Result<String> {
    struct MonitorList(Vec<String>);

    impl ApplicationHandler<Request> for MonitorList {
        fn resumed(&mut self, event_loop: &ActiveEventLoop) {
            for (monitor, number) in event_loop.available_monitors().zip(1..) {
                let size = monitor.size();
                self.0.push(format!("monitor {number} is {}x{}", size.width, size.height));
            }
            event_loop.exit();
        }

        fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
    }

    let mut monitors = MonitorList(vec!["a window can open".into()]);
    create_event_loop()?.run_app(&mut monitors)?;
    Ok(monitors.0.join("; "))
}

fn report_no_window(error: &anyhow::Error) {
    tracing::info!("no window can open: {error:#}");
}

/// Ends the event loop when the frame thread ends, by a return or by a panic.
struct ExitOnDrop(EventLoopProxy<Request>);

impl Drop for ExitOnDrop {
    fn drop(&mut self) {
        let _ = self.0.send_event(Request::Exit);
    }
}

struct EventHandler {
    options: WindowOptions,
    requests: EventLoopProxy<Request>,
    /// Dropping this unused tells the frame thread that there is no window.
    window_sender: Option<mpsc::Sender<Window>>,
    open: Option<(Arc<SharedWindow>, mpsc::Sender<WindowEvent>)>,
}

impl EventHandler {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<Window> {
        let size = self.options.size.max(UVec2::ONE);
        let attributes = winit::window::Window::default_attributes()
            .with_title(&self.options.title)
            .with_inner_size(PhysicalSize::new(size.x, size.y))
            .with_fullscreen(self.options.fullscreen.then(|| fullscreen(event_loop, self.options.monitor)));
        let shared = Arc::new(SharedWindow::new(event_loop.create_window(attributes)?)?);
        let (sender, events) = mpsc::channel();
        self.open = Some((shared.clone(), sender));
        event_loop.set_control_flow(ControlFlow::wait_duration(MINIMISED_POLL_INTERVAL));
        Ok(Window { shared, events, requests: self.requests.clone() })
    }
}

impl ApplicationHandler<Request> for EventHandler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(window_sender) = self.window_sender.take()
            && let Ok(window) = self.open(event_loop).inspect_err(report_no_window)
        {
            let _ = window_sender.send(window);
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some((shared, _))) = (cause, &self.open) {
            shared.check_minimised();
            event_loop.set_control_flow(ControlFlow::wait_duration(MINIMISED_POLL_INTERVAL));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((shared, events)) = &self.open else { return };
        match event {
            // The frame thread draws all the time, and needs no request.
            WindowEvent::RedrawRequested => return,
            // Wayland reports no moves, but a window that fills another monitor changes its size or its scale.
            WindowEvent::Moved(_) | WindowEvent::ScaleFactorChanged { .. } => shared.check_monitor(),
            WindowEvent::Resized(size) => {
                shared.resize(size);
                shared.check_monitor();
            }
            // Another program has destroyed the window.
            WindowEvent::Destroyed => {
                let _ = events.send(event);
                event_loop.set_control_flow(ControlFlow::Wait);
                self.open = None;
                return;
            }
            _ => {}
        }
        let _ = events.send(event);
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, request: Request) {
        match (request, &self.open) {
            (Request::Exit, _) => event_loop.exit(),
            (Request::Fullscreen { on, monitor }, Some((shared, _))) => {
                shared.winit.set_fullscreen(on.then(|| fullscreen(event_loop, monitor)));
            }
            (Request::Pointer { visible }, Some((shared, _))) => shared.winit.set_cursor_visible(visible),
            (_, None) => {}
        }
    }
}

/// A monitor that is switched off or unplugged must not stop the show, so the primary one is used then.
fn fullscreen(event_loop: &ActiveEventLoop, monitor: u32) -> Fullscreen {
    let chosen = monitor.checked_sub(1).and_then(|index| event_loop.available_monitors().nth(index as usize));
    if monitor > 0 && chosen.is_none() {
        tracing::warn!("there is no monitor {monitor}; using the primary one");
    }
    Fullscreen::Borderless(chosen.or_else(|| event_loop.primary_monitor()))
}
