//! What passes between a remote's thread and the frame thread.

use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::{Duration, Instant};

use image::RgbImage;
use serde_json::Value;

use super::command::Command;

/// A request that the frame thread has not taken by then is dropped, so that none acts long after it was sent.
const PATIENCE: Duration = Duration::from_secs(5);

pub enum Question {
    /// Answered with the state after it, or with why it was refused.
    Do(Command),
    State,
    Preview,
}

pub enum Answer {
    State(Arc<Value>),
    Preview(Arc<RgbImage>),
    Refused(String),
}

pub struct Request {
    pub question: Question,
    reply: SyncSender<Answer>,
    deadline: Instant,
}

impl Request {
    /// Asks the frame thread, and waits. None if it is too busy to answer.
    pub(super) fn ask(queue: &SyncSender<Self>, question: Question) -> Option<Answer> {
        let (reply, answer) = sync_channel(1);
        queue.try_send(Self { question, reply, deadline: Instant::now() + PATIENCE }).ok()?;
        answer.recv_timeout(PATIENCE).ok()
    }

    /// The same, for a sender that wants no answer. A refusal goes to `reply`.
    pub(super) fn tell(queue: &SyncSender<Self>, command: Command, reply: &SyncSender<Answer>) {
        let sent = queue.try_send(Self {
            question: Question::Do(command),
            reply: reply.clone(),
            deadline: Instant::now() + PATIENCE,
        });
        if sent.is_err() {
            let _ = reply.try_send(Answer::Refused("too many commands are waiting; send fewer".into()));
        }
    }

    pub fn is_stale(&self) -> bool {
        Instant::now() > self.deadline
    }

    /// This never waits.
    pub fn answer(self, answer: Answer) {
        let _ = self.reply.try_send(answer);
    }
}
