//! Reading lines from a terminal, with history and completion.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, CompletionType, Config, Context, Result};

use super::command::{Command, Input};
use crate::base::budget::Watch;
use crate::host::{output, signals};
use crate::report::escape::is_control;
use crate::syntax::lexer::Token;

const MOST_REMEMBERED: usize = 5_000;
/// The terminals on which rustyline edits nothing, and cannot see Ctrl-C.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

/// Completes names, and paths after `:load`, `:save` and `import`.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context) -> Result<(usize, Vec<Pair>)> {
        let input = Input::new(&line[..at]);
        let takes_path = match input.command {
            Command::Load | Command::Save => !input.rest().is_empty(),
            _ => input.first == Some(Token::Import) && input.rest().contains('"'),
        };
        if takes_path {
            let (start, mut paths) = FilenameCompleter::new().complete_path(line, at)?;
            // rustyline would send such a name to the terminal as it is.
            paths.retain(|path| !path.replacement.contains(is_control));
            return Ok((start, paths));
        }
        let before = line[..at].trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
        let start = if before == ":" { 0 } else { before.len() };
        let pair = |word: &String| Pair {
            display: word.clone(),
            replacement: word.clone(),
        };
        let matching = self.0.iter().filter(|w| w.starts_with(&line[start..at]));
        Ok((start, matching.map(pair).collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}

/// A line editor whose history outlives the session.
pub struct Editor {
    inner: rustyline::Editor<Words, DefaultHistory>,
    history: Option<PathBuf>,
    /// On a plain terminal: each line, and each Ctrl-C, as it comes.
    plain: Option<Receiver<Result<String>>>,
    watch: Arc<Watch>,
}

impl Editor {
    /// An editor with its history in `$PKA_HISTORY`, or else in `~/.pka_history`. A Ctrl-C while no line is being read
    /// interrupts `watch`.
    pub fn new(watch: Arc<Watch>) -> Result<Self> {
        let config = Config::builder()
            .behavior(Behavior::PreferTerm)
            .completion_type(CompletionType::List)
            .max_history_size(MOST_REMEMBERED)?
            .build();
        let history = match std::env::var_os("PKA_HISTORY") {
            Some(path) => Some(PathBuf::from(path)),
            None => std::env::home_dir().map(|home| home.join(".pka_history")),
        };
        let mut editor = Self {
            inner: rustyline::Editor::with_config(config)?,
            history: history.clone(),
            plain: None,
            watch: watch.clone(),
        };
        if let Some(path) = &history {
            editor.load_history(path);
        }

        let (events, received) = channel();
        let term = std::env::var("TERM").unwrap_or_default().to_lowercase();
        if PLAIN_TERMINALS.contains(&term.as_str()) {
            let lines = events.clone();
            signals::deferred(|| std::thread::Builder::new().spawn(move || forward_lines(&lines)))?;
            editor.plain = Some(received);
        }
        let on_ctrl_c = move || {
            watch.interrupt(true);
            events.send(Err(ReadlineError::Interrupted)).ok();
        };
        signals::deferred(|| ctrlc::set_handler(on_ctrl_c)).ok();
        Ok(editor)
    }

    /// Reads the history at `path`. History is a convenience, so a home that cannot be read or written must not stop
    /// the session.
    fn load_history(&mut self, path: &Path) {
        let Err(ReadlineError::Io(error)) = self.inner.load_history(path) else {
            return;
        };
        // rustyline stops at a line that is not UTF-8, and would lose all that follow it.
        if error.kind() == ErrorKind::InvalidData
            && let Ok(bytes) = std::fs::read(path)
            && output::replace(path, String::from_utf8_lossy(&bytes).as_bytes()).is_ok()
        {
            self.inner.clear_history().ok();
            self.inner.load_history(path).ok();
        }
    }

    /// Reads a line, or all that is pasted, completing from `words`.
    pub fn read(&mut self, prompt: &str, words: Vec<String>) -> Result<String> {
        let Some(events) = &self.plain else {
            self.inner.set_helper(Some(Words(words)));
            return self.inner.readline(prompt);
        };
        self.watch.interrupt(false);
        show(prompt)?;
        loop {
            match events.recv().unwrap_or(Err(ReadlineError::Eof)) {
                // This Ctrl-C was meant for the work before the prompt.
                Err(ReadlineError::Interrupted) if !self.watch.is_interrupted() => {}
                Err(end @ (ReadlineError::Interrupted | ReadlineError::Eof)) => {
                    show("\n")?;
                    return Err(end);
                }
                line => return line,
            }
        }
    }

    /// Adds to the history, on disk too, so that even a crash loses nothing that was typed.
    pub fn remember(&mut self, input: &str) {
        let is_new = self.inner.add_history_entry(input.trim_end());
        if let (Ok(true), Some(path)) = (is_new, &self.history) {
            self.inner.append_history(path).ok();
        }
    }
}

/// Writes for the person at the terminal, and never into a file of results.
fn show(text: &str) -> io::Result<()> {
    let mut out = io::stdout();
    if !out.is_terminal() {
        return io::stderr().write_all(text.as_bytes());
    }
    out.write_all(text.as_bytes())?;
    out.flush()
}

fn forward_lines(events: &Sender<Result<String>>) {
    for line in io::stdin().lines() {
        if events.send(line.map_err(ReadlineError::Io)).is_err() {
            return;
        }
    }
    events.send(Err(ReadlineError::Eof)).ok();
}
