//! Where output goes, and the progress line.
//!
//! All output passes through here, so this is where a user's text is [escaped](escape).

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::disk::{FileError, cause};
use crate::base::budget::Watch;
use crate::check::Status;
use crate::report::data::Report;
use crate::report::escape;
use crate::report::text::Paint;
use crate::session::{Detail, SessionError};
use crate::theory::InputError;

/// How long work may take before a progress line is shown.
const QUIET_FOR: Duration = Duration::from_millis(400);
const REDRAW_EVERY: Duration = Duration::from_millis(100);

/// Why a command could not do its job.
pub enum CommandError {
    Session(SessionError),
    /// An error of a front end, or about a file.
    Usage(Box<dyn std::error::Error>),
}

impl From<SessionError> for CommandError {
    fn from(error: SessionError) -> Self {
        Self::Session(error)
    }
}

impl From<InputError> for CommandError {
    fn from(error: InputError) -> Self {
        Self::Session(error.into())
    }
}

impl From<FileError> for CommandError {
    fn from(error: FileError) -> Self {
        Self::Usage(error.into())
    }
}

/// Standard output and standard error, or stand-ins for them.
///
/// Results go to standard output, and errors and notes to standard error. With `json`, an error is a line of JSON on
/// standard output too. A failure to write is kept for [`Console::finish`], so no caller has to check for one.
pub struct Console<'a> {
    out: &'a mut dyn Write,
    err: &'a mut dyn Write,
    /// Whether output is in colour.
    pub paint: Paint,
    /// Whether results and errors are printed as JSON.
    pub json: bool,
    /// Whether standard error is a terminal that can redraw a line.
    is_terminal: bool,
    /// Whether standard output is a terminal of any kind.
    prints_to_terminal: bool,
    /// Whether the process ends with the command.
    owns_process: bool,
    /// The progress line, if one is running. Dropping the sender ends the thread that draws it.
    progress: Option<(ProgressBar, Sender<()>)>,
    /// The first failure to write. Nothing is printed after it.
    failure: Option<std::io::Error>,
}

impl<'a> Console<'a> {
    /// A console on these two streams, with no colour and no progress line.
    pub fn new(out: &'a mut dyn Write, err: &'a mut dyn Write) -> Self {
        Self {
            out,
            err,
            paint: Paint::PLAIN,
            json: false,
            is_terminal: false,
            prints_to_terminal: false,
            owns_process: false,
            progress: None,
            failure: None,
        }
    }

    /// The console of this process.
    pub fn standard(out: &'a mut std::io::Stdout, err: &'a mut std::io::Stderr) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_terminal = err.is_terminal() && !is_dumb;
        Self {
            paint: Paint(is_terminal && out.is_terminal() && !no_color),
            is_terminal,
            prints_to_terminal: out.is_terminal(),
            owns_process: true,
            ..Self::new(out, err)
        }
    }

    /// Frees what a command has made, unless the end of the process will, which is much quicker.
    pub fn release<T>(&self, made: T) {
        if self.owns_process {
            std::mem::forget(made);
        }
    }

    /// Obeys `--color`.
    pub fn set_color(&mut self, choice: ColorChoice) {
        if choice != ColorChoice::Auto {
            self.paint = Paint(choice == ColorChoice::Always);
        }
    }

    /// How much to work out about a claim. JSON has no table of outcomes, so there the verdict is enough.
    pub fn detail(&self) -> Detail {
        if self.json {
            Detail::Verdict
        } else {
            Detail::Outcomes
        }
    }

    /// Writes whole lines to standard output, with nothing in them that a terminal or a CI runner
    /// would obey but pka's own colours.
    pub fn print(&mut self, text: &str) {
        self.send(&self.escaped(text));
    }

    /// Writes to standard output what a program will read, and must get exactly. Only for a
    /// terminal are its control characters written out.
    pub fn print_exactly(&mut self, text: &str) {
        if self.prints_to_terminal {
            self.send(&escape::controls(text));
        } else {
            self.send(text);
        }
    }

    /// Writes to standard error, escaped as by [`Self::print`]. If even that fails, there is nobody left to tell.
    pub fn warn(&mut self, text: &str) {
        let text = self.escaped(text);
        write(self.err, &text, self.progress.as_ref()).ok();
    }

    /// Prints a remark to standard output, or to standard error if the output is JSON.
    pub fn remark(&mut self, text: &str) {
        if self.json {
            self.warn(text);
        } else {
            self.print(text);
        }
    }

    fn escaped(&self, text: &str) -> String {
        escape::commands(&match self.paint {
            Paint(true) => escape::coloured(text),
            Paint(false) => escape::controls(text),
        })
    }

    fn send(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = write(self.out, text, self.progress.as_ref()).err();
        }
    }

    /// Prints a line of JSON.
    pub fn report(&mut self, report: &Report) {
        self.print(&(report.to_json() + "\n"));
    }

    /// Whether a write has failed, so that nothing more reaches standard output.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Reports `error`, and says how bad it is.
    pub fn complain(&mut self, error: CommandError) -> Status {
        let (status, report, text) = match error {
            CommandError::Session(error) => {
                let text = self.paint.session_error(&error);
                (error.status(), Report::of_session_error(&error), text)
            }
            CommandError::Usage(error) => {
                let status = Status::BadInput;
                let text = self.paint.failure(status, &error.to_string());
                (status, Report::of_failure(status, error.to_string()), text)
            }
        };
        if self.json {
            self.report(&report);
        } else if status == Status::Undecided {
            self.print(&text);
        } else {
            self.warn(&text);
        }
        status
    }

    /// Runs `job`. If it takes long, a line on the terminal says what it is doing.
    pub fn working<T>(&mut self, watch: &Watch, job: impl FnOnce(&mut Self) -> T) -> T {
        if !self.is_terminal || self.progress.is_some() {
            return job(self);
        }
        let style = ProgressStyle::with_template("{spinner} {prefix}{wide_msg} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar = ProgressBar::hidden().with_style(style);
        let (stop, stopped) = channel();
        self.progress = Some((bar.clone(), stop));
        std::thread::scope(|scope| {
            let draw = move || show_progress(&bar, watch, &stopped);
            std::thread::Builder::new().spawn_scoped(scope, draw).ok();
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
        match self.failure.take() {
            Some(failure) if failure.kind() != ErrorKind::BrokenPipe => {
                let cause = cause(&failure);
                self.warn(&format!("error: cannot write the output: {cause}\n"));
                Status::BadInput
            }
            _ => status,
        }
    }
}

fn write(
    stream: &mut dyn Write,
    text: &str,
    progress: Option<&(ProgressBar, Sender<()>)>,
) -> std::io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    let mut write = || {
        stream.write_all(text.as_bytes())?;
        stream.flush()
    };
    match progress {
        Some((bar, _)) => bar.suspend(write),
        None => write(),
    }
}

fn show_progress(bar: &ProgressBar, watch: &Watch, stopped: &Receiver<()>) {
    let mut wait = QUIET_FOR;
    while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        if bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.set_message(watch.activity());
        wait = REDRAW_EVERY;
    }
    bar.finish_and_clear();
}
