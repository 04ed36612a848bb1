//! An open file, and what was last made of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use gen_lsp_types::{Diagnostic, TextDocumentContentChangeEvent as Change, TextDocumentItem, Uri};

use super::diagnostics::{self, Publisher};
use super::imports::{Import, Open, Overlay};
use super::position;
use crate::base::budget::Watch;
use crate::host::{clock, disk};
use crate::session::edit::Edit;
use crate::session::{Prelude, Session, reuse};
use crate::syntax::{Source, Span};
use crate::theory::{File, Module, Options};

/// The time limit of `simplify`, unless `--timeout` gives one.
const SIMPLIFYING: Duration = Duration::from_secs(3);

/// How long a reading may take before the server looks whether an edit has made it pointless.
const READING: Duration = Duration::from_millis(200);

/// What the command line asks of every document.
pub struct Setup {
    /// How a document is read and its claims are checked.
    pub options: Options,
    /// What `--load` puts in the scope of every document.
    pub preludes: Vec<Prelude>,
}

/// One version of a document, as it was read.
#[derive(Clone)]
pub struct Snapshot {
    /// The editor's name for the document.
    pub uri: Uri,
    pub module: Arc<Module>,
    /// The watch that is interrupted once this version has been replaced.
    pub watch: Arc<Watch>,
    open: Arc<Open>,
    setup: Arc<Setup>,
}

impl Snapshot {
    /// The edits that simplify what is `selected`. An editor asks whenever the cursor moves, so what
    /// takes long gives none.
    pub fn simplified(&self, selected: Span) -> Vec<Edit> {
        let mut options = self.setup.options.clone();
        options.readable = false;
        options.limits.watch = self.watch.clone();
        options
            .limits
            .timeout
            .get_or_insert(clock::timeout(SIMPLIFYING));
        let overlay = Overlay::new(&self.open);
        let mut session = Session::new(&overlay, options);
        let source = &self.module.source;
        let file = disk::file(Path::new(&source.name), source.text());
        let loaded = session.load(&self.setup.preludes);
        let edits = loaded.and_then(|()| session.simplify_in(file, selected));
        edits.unwrap_or_default()
    }
}

/// A file that the editor has open.
///
/// An edit only marks the document as stale, and interrupts the work on the old text. [`Document::analyse`] later reads
/// the new text into a [`Snapshot`], takes over the outcomes that the edit has not touched, and checks the other claims
/// on a thread of their own. Requests are answered from the snapshot.
pub struct Document {
    uri: Uri,
    /// The path of the file, which its imports are relative to.
    pub path: PathBuf,
    /// The text that the editor has, which may be newer than the snapshot.
    pub source: Arc<Source>,
    version: i32,
    snapshot: Option<Snapshot>,
    imports: Vec<Import>,
    is_stale: bool,
}

impl Drop for Document {
    fn drop(&mut self) {
        self.expire();
    }
}

impl Document {
    /// A document that has just been opened, and has yet to be read.
    pub fn new(item: TextDocumentItem) -> Self {
        Self {
            path: position::path(&item.uri),
            uri: item.uri,
            source: Source::new("", &item.text).into(),
            version: item.version,
            snapshot: None,
            imports: Vec::new(),
            is_stale: true,
        }
    }

    /// Whether the document must be read again.
    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    /// The version of the document that was read last, if any has been.
    pub fn snapshot(&self) -> Option<Snapshot> {
        self.snapshot.clone()
    }

    /// Stops the work on the present text.
    fn expire(&mut self) {
        self.is_stale = true;
        if let Some(snapshot) = &self.snapshot {
            snapshot.watch.interrupt(true);
        }
    }

    /// Applies the editor's `changes` to the text, which makes the document stale.
    pub fn change(&mut self, changes: Vec<Change>, version: i32) {
        self.expire();
        self.version = version;
        for change in changes {
            let text = match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let mut text = self.source.text().to_owned();
                    let replaced = position::span(&self.source, part.range);
                    text.replace_range(replaced.range(), &part.text);
                    text
                }
            };
            self.source = Source::new("", &text).into();
        }
    }

    /// Notes that another file has changed. The document is then stale if it has any import.
    pub fn other_changed(&mut self) {
        if !self.imports.is_empty() {
            self.expire();
        }
    }

    /// Notices changes to its imports that the editor has not told of.
    pub fn look_at_disk(&mut self) {
        if self.imports.iter().any(Import::has_changed_on_disk) {
            self.expire();
        }
    }

    /// If anything has changed, reads the text and starts checking the claims that this affects. A long reading
    /// is stopped once the text `is_outdated`.
    pub fn analyse(
        &mut self,
        open: &Arc<Open>,
        setup: &Arc<Setup>,
        mut is_outdated: impl FnMut() -> bool,
    ) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let watch = Arc::new(Watch::default());
        let (sender, receiver) = channel();
        let (path, text, own_watch) = (&self.path, self.source.text(), &watch);
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                sender
                    .send(read(disk::file(path, text), open, setup, own_watch))
                    .is_ok()
            });
            loop {
                match receiver.recv_timeout(READING) {
                    Err(RecvTimeoutError::Timeout) => watch.interrupt(is_outdated()),
                    result => return result,
                }
            }
        });
        let Ok((module, imports, found)) = result else {
            return;
        };
        if let Some(old) = &self.snapshot
            && self.imports == imports
        {
            reuse::adopt(&old.module, &module);
        }
        self.imports = imports;
        self.snapshot = Some(Snapshot {
            uri: self.uri.clone(),
            module: module.clone(),
            watch: watch.clone(),
            open: open.clone(),
            setup: setup.clone(),
        });
        let publisher = Publisher {
            uri: self.uri.clone(),
            version: Some(self.version),
            watch,
        };
        std::thread::spawn(move || publisher.check(&module, found));
    }
}

/// Reads `file`. It also gives the files that were imported, and the error of a prelude if there is one.
fn read(
    file: File,
    open: &Open,
    setup: &Setup,
    watch: &Arc<Watch>,
) -> (Arc<Module>, Vec<Import>, Vec<Diagnostic>) {
    let mut options = setup.options.clone();
    options.limits.watch = watch.clone();
    let overlay = Overlay::new(open);
    let mut session = Session::new(&overlay, options);
    let failure = session.load(&setup.preludes).err();
    let module = session.read(file);
    drop(session);
    let found = failure.map(|error| diagnostics::of_document(error.to_string()));
    (module, overlay.into_imports(), Vec::from_iter(found))
}
