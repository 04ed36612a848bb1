//! Where output goes, and the progress line.

use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::files::cause;
use crate::base::budget::Watch;
use crate::report::json;
use crate::report::text::Paint;
use crate::theory::{InputError, Status};

/// Why a command could not do its job.
pub enum CommandError {
    /// It has a place in some text.
    Input(InputError),
    Usage(String),
    /// Time ran out, or the user interrupted.
    Undecided(String),
}

impl From<InputError> for CommandError {
    fn from(problem: InputError) -> Self {
        Self::Input(problem)
    }
}

impl From<String> for CommandError {
    fn from(message: String) -> Self {
        Self::Usage(message)
    }
}

/// Standard output and standard error, or stand-ins for them.
pub struct Console<'a> {
    out: &'a mut dyn Write,
    err: &'a mut dyn Write,
    pub paint: Paint,
    pub json: bool,
    /// Whether standard error is a terminal, where progress can be shown.
    pub shows_progress: bool,
    progress: Option<(ProgressBar, Sender<()>)>,
    /// The first failure to write. Nothing is printed after it.
    failure: Option<std::io::Error>,
}

impl<'a> Console<'a> {
    /// One with no colour and no progress line.
    pub fn new(out: &'a mut dyn Write, err: &'a mut dyn Write) -> Self {
        Self {
            out,
            err,
            paint: Paint(false),
            json: false,
            shows_progress: false,
            progress: None,
            failure: None,
        }
    }

    /// Writes to standard output.
    pub fn print(&mut self, text: &str) {
        if self.failure.is_none() && !text.is_empty() {
            let mut write = || {
                self.out
                    .write_all(text.as_bytes())
                    .and_then(|()| self.out.flush())
            };
            self.failure = if let Some((bar, _)) = &self.progress {
                bar.suspend(write)
            } else {
                write()
            }
            .err();
        }
    }

    /// Writes to standard error. If even that fails, there is nobody left to tell.
    pub fn warn(&mut self, text: &str) {
        let mut write = || self.err.write_all(text.as_bytes()).ok();
        if let Some((bar, _)) = &self.progress {
            bar.suspend(write)
        } else {
            write()
        };
    }

    /// Whether output has stopped.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Reports `error`, and says how bad it is.
    pub fn complain(&mut self, error: CommandError) -> Status {
        let (status, object, text) = match error {
            CommandError::Input(problem) => (
                problem.status(),
                json::problem(&problem),
                self.paint.problem(&problem),
            ),
            CommandError::Usage(message) => (
                Status::BadInput,
                json::error(&message),
                format!(
                    "{}: {message}\n",
                    self.paint.status(Status::BadInput, "error")
                ),
            ),
            CommandError::Undecided(why) => {
                let object = serde_json::json!({"verdict": "unknown", "ok": false, "reason": why});
                (
                    Status::Undecided,
                    object,
                    format!(
                        "{}: {why}\n",
                        self.paint.status(Status::Undecided, "unknown")
                    ),
                )
            }
        };
        match (self.json, status) {
            (true, _) => self.print(&format!("{object}\n")),
            (_, Status::Undecided) => self.print(&text),
            _ => self.warn(&text),
        }
        status
    }

    /// Runs `job`. If it takes long, a line on the terminal says what it is doing.
    pub fn working<T>(&mut self, watch: &Arc<Watch>, job: impl FnOnce(&mut Self) -> T) -> T {
        if !self.shows_progress || self.progress.is_some() {
            return job(self);
        }
        let style = ProgressStyle::with_template("{spinner} {prefix}{wide_msg} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let ((stop, stopped), bar) = (channel(), ProgressBar::hidden().with_style(style));
        self.progress = Some((bar.clone(), stop));
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let mut wait = Duration::from_millis(400);
                while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    if bar.is_hidden() {
                        bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    bar.set_message(watch.activity());
                    wait = Duration::from_millis(100);
                }
                bar.finish_and_clear();
            });
            let result = job(self);
            self.progress = None;
            result
        })
    }

    /// Puts `text` at the start of the progress line.
    pub fn reached(&self, text: impl FnOnce() -> String) {
        if let Some((bar, _)) = &self.progress {
            bar.set_prefix(text());
        }
    }

    /// The status of a run that would have had `status` if all its output had been written.
    pub fn finish(mut self, status: Status) -> Status {
        let Some(failure) = self
            .failure
            .take()
            .filter(|failure| failure.kind() != ErrorKind::BrokenPipe)
        else {
            return status;
        };
        self.warn(&format!(
            "error: cannot write the output: {}\n",
            cause(&failure)
        ));
        Status::BadInput
    }
}
