//! Line editing: history and completion.

use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Result};

/// Completes names, and paths after `:load` and `:save`.
#[derive(Default)]
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context) -> Result<(usize, Vec<Pair>)> {
        if [":load ", ":save ", "import \""]
            .iter()
            .any(|command| line.starts_with(command))
        {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let start = line[..at]
            .trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c))
            .len();
        let start = if &line[..start] == ":" { 0 } else { start };
        let matching = self
            .0
            .iter()
            .filter(|word| word.starts_with(&line[start..at]));
        Ok((
            start,
            matching
                .map(|word| Pair {
                    display: word.clone(),
                    replacement: word.clone(),
                })
                .collect(),
        ))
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
}

impl Editor {
    /// With the history in `$PKA_HISTORY`, or else in `~/.pka_history`.
    pub fn new() -> Result<Self> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(5_000)?
            .build();
        let mut inner = rustyline::Editor::with_config(config)?;
        let history = std::env::var_os("PKA_HISTORY")
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(".pka_history")));
        // History is a convenience: a home that cannot be read or written must not stop the session.
        history
            .as_ref()
            .and_then(|path| inner.load_history(path).ok());
        Ok(Self { inner, history })
    }

    /// Reads a line, completing from `words`.
    pub fn read(&mut self, prompt: &str, words: Vec<String>) -> Result<String> {
        self.inner.set_helper(Some(Words(words)));
        self.inner.readline(prompt)
    }

    /// Adds to the history, on disk too, so that even a crash loses nothing that was typed.
    pub fn remember(&mut self, input: &str) {
        if self.inner.add_history_entry(input).unwrap_or(false) {
            self.history
                .as_ref()
                .and_then(|path| self.inner.append_history(path).ok());
        }
    }
}
