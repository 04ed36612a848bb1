//! What `:save` writes.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::host::disk::canonical;
use crate::session::{Prelude, edit};
use crate::theory::Claim;

/// One thing that the session did.
pub enum Entry {
    /// A statement or a comment, as it was typed.
    Text(String),
    /// The import of a file. The path is absolute, and is made relative to wherever the transcript is saved.
    Import(PathBuf),
    /// A statement that holds.
    Claim(Arc<Claim>),
    /// An equation that `prove` has settled, either way.
    Goal(Arc<Claim>),
    /// An equation that `prove` has settled under `--set`, where the text as typed would claim more than was shown.
    Instance(Arc<Claim>),
    /// Something that did not hold or was not finished. It is kept, but as a comment.
    Unsettled(String),
}

/// All that the session did.
pub struct Transcript {
    /// The entries, oldest first.
    pub entries: Vec<Entry>,
}

impl Transcript {
    /// A transcript that starts by importing `preludes`.
    pub fn new(preludes: &[Prelude]) -> Self {
        let import = |prelude: &Prelude| match prelude {
            Prelude::Standard => Entry::Text("import std".into()),
            Prelude::File(path) => Entry::Import(canonical(Path::new(path))),
        };
        let entries = preludes.iter().map(import).collect();
        Self { entries }
    }

    /// Adds an entry.
    pub fn add(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Adds the comments in `text`, which has nothing else.
    pub fn note(&mut self, text: &str) {
        if !text.trim().is_empty() {
            self.add(Entry::Text(text.trim().to_owned()));
        }
    }

    /// How many claims the transcript has.
    pub fn claims(&self) -> usize {
        let is_claim =
            |e: &&Entry| matches!(e, Entry::Claim(_) | Entry::Goal(_) | Entry::Instance(_));
        self.entries.iter().filter(is_claim).count()
    }

    /// The statements of the transcript as they were typed, to be read again.
    pub fn statements(&self) -> String {
        let typed = |entry: &Entry| match entry {
            Entry::Text(_) | Entry::Import(_) => entry.text(Path::new("")),
            Entry::Claim(claim) => format!("{}\n", claim.span.of(claim.source.text())),
            Entry::Goal(_) | Entry::Instance(_) | Entry::Unsettled(_) => String::new(),
        };
        self.entries.iter().map(typed).collect()
    }

    /// The whole transcript, as the text of a file in `folder`.
    pub fn text(&self, folder: &Path) -> String {
        let entries = self.entries.iter();
        entries.map(|entry| entry.text(folder)).collect()
    }
}

impl Entry {
    /// The lines of this entry, for a file in `folder`.
    pub fn text(&self, folder: &Path) -> String {
        match self {
            Self::Text(text) => format!("{text}\n"),
            Self::Import(path) => format!("import \"{}\"\n", relative(folder, path).display()),
            Self::Claim(claim) => format!("{}\n", edit::recorded(claim)),
            Self::Goal(claim) => format!("{}\n", edit::as_statement(claim)),
            Self::Instance(claim) => edit::as_instance(claim),
            Self::Unsettled(text) => text.lines().map(|line| format!("# {line}\n")).collect(),
        }
    }
}

/// The way from the folder `from` to `to`. If they share only the root, that is `to` itself.
fn relative(from: &Path, to: &Path) -> PathBuf {
    let from = Path::new(".").join(from).canonicalize().unwrap_or_default();
    let pairs = from.components().zip(to.components());
    let shared = pairs.take_while(|(a, b)| a == b).count();
    if shared <= 1 {
        return to.to_owned();
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}
