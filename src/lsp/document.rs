//! An open file, and the checking of it in the background.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use lsp_server::{Message, Notification};
use serde_json::{Value, json};

use super::position;
use crate::base::budget::{self, Limits, Watch};
use crate::host::disk::{self as files, Disk};
use crate::report::ci;
use crate::session::{Detail, Finding, reuse};
use crate::syntax::Source;
use crate::theory::{File, Files, Item, Loader, Module, Options, Status, Theory, Verdict};

/// How long to wait for the remaining claims before showing what is known.
const PATIENCE: Duration = Duration::from_millis(500);

/// Imports, from the editor where a file is open and else from disk.
struct Overlay<'a> {
    open: &'a [(PathBuf, Arc<Source>)],
    /// The name and the text of each file that was read.
    read: RefCell<Vec<(String, String)>>,
}

impl Files for Overlay<'_> {
    fn read(&self, from: &str, path: &str) -> Result<File, String> {
        let wanted = files::resolve(from, path);
        let canonical = files::canonical(&wanted);
        let open = self
            .open
            .iter()
            .find(|open| files::canonical(&open.0) == canonical);
        let file = open.map_or_else(
            || Disk::default().read(from, path),
            |open| Ok(files::file(&wanted, open.1.text())),
        );
        self.read.borrow_mut().push((
            path.to_owned(),
            file.as_ref()
                .map(|file| file.source.text().to_owned())
                .unwrap_or_default(),
        ));
        file
    }
}

/// What was last made of a document.
struct Analysis {
    module: Arc<Module>,
    imports: Vec<(String, String)>,
    watch: Arc<Watch>,
}

impl Drop for Analysis {
    fn drop(&mut self) {
        self.watch.interrupt(true);
    }
}

/// A file that the editor has open.
pub struct Document {
    pub uri: String,
    pub path: PathBuf,
    pub source: Arc<Source>,
    version: Value,
    analysis: Option<Analysis>,
    stale: bool,
}

/// The message that replaces the diagnostics of a document.
pub fn publish(uri: &str, version: &Value, diagnostics: Vec<Value>) -> Message {
    let mut params = json!({"uri": uri, "diagnostics": diagnostics});
    if !version.is_null() {
        params["version"] = version.clone();
    }
    Notification::new("textDocument/publishDiagnostics".into(), params).into()
}

fn diagnostics(item: &Item) -> Vec<Value> {
    let unfinished = matches!(item, Item::Claim(claim) if matches!(claim.outcome().verdict, Verdict::Unfinished(..)));
    let severity = if unfinished || item.status() == Status::Undecided {
        2
    } else {
        1
    };
    let range = |span| position::range(item.source(), span);
    ci::diagnostics(&Finding::of(item, Detail::Outcomes)).iter().map(|found| json!({"range": range(found.span), "severity": severity, "source": "pka", "message": found.full_message()})).collect()
}

impl Document {
    /// One that has just been opened.
    pub fn new(uri: &str, text: &str, version: Value) -> Self {
        Self {
            uri: uri.to_owned(),
            path: position::path(uri),
            source: Source::new("", text).into(),
            version,
            analysis: None,
            stale: true,
        }
    }

    /// Applies edits, and stops the work on the old text.
    pub fn change(&mut self, changes: &[Value], version: Value) {
        for change in changes {
            let (mut text, new) = (
                self.source.text().to_owned(),
                change["text"].as_str().unwrap_or_default(),
            );
            let replaced = if change["range"].is_null() {
                0..text.len()
            } else {
                position::span(&self.source, &change["range"]).range()
            };
            text.replace_range(replaced, new);
            self.source = Source::new("", &text).into();
        }
        self.analysis
            .iter()
            .for_each(|analysis| analysis.watch.interrupt(true));
        (self.version, self.stale) = (version, true);
    }

    /// Another file has changed, which this one may import.
    pub fn import_changed(&mut self) {
        self.stale |= self
            .analysis
            .as_ref()
            .is_some_and(|analysis| !analysis.imports.is_empty());
    }

    /// Its statements, as last read.
    pub fn module(&self) -> Option<Arc<Module>> {
        Some(self.analysis.as_ref()?.module.clone())
    }

    /// If anything has changed, reads the text and starts checking the claims that the change affects.
    pub fn analyse(
        &mut self,
        open: &[(PathBuf, Arc<Source>)],
        options: &Options,
        send: impl Fn(Message) + Send + 'static,
    ) {
        if !std::mem::take(&mut self.stale) {
            return;
        }
        let (overlay, limits) = (
            Overlay {
                open,
                read: RefCell::default(),
            },
            Limits {
                timeout: options.limits.timeout,
                ..Limits::default()
            },
        );
        let mut loader = Loader::new(
            &overlay,
            Options {
                limits: limits.clone(),
                ..options.clone()
            },
        );
        let module = loader.load(
            files::file(&self.path, self.source.text()),
            Theory::new(loader.options.clone()),
        );
        let imports = overlay.read.take();
        if let Some(old) = self.analysis.take().filter(|old| old.imports == imports) {
            reuse::adopt(&old.module, &module);
        }
        self.analysis = Some(Analysis {
            module: module.clone(),
            imports,
            watch: limits.watch.clone(),
        });
        let (uri, version) = (self.uri.clone(), self.version.clone());
        std::thread::spawn(move || {
            check(&module, &limits.watch, |found| {
                send(publish(&uri, &version, found))
            })
        });
    }
}

/// Checks the claims of `module`, and shows the diagnostics at the end, and whenever that is long in coming.
fn check(module: &Module, watch: &Watch, show: impl Fn(Vec<Value>)) {
    let is_ready =
        |item: &&Item| !matches!(item, Item::Claim(claim) if claim.known_outcome().is_none());
    let (ready, waiting): (Vec<_>, Vec<_>) = module.items.iter().partition(is_ready);
    let (sender, receiver) = channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut live = ready
                .into_iter()
                .chain(waiting)
                .take_while(|_| !watch.is_interrupted());
            budget::on_deep_stack(|| {
                live.try_for_each(|item| sender.send((item.line(), diagnostics(item))).ok())
            });
        });
        let (mut found, mut shown, mut due) =
            (Vec::new(), None, std::time::Instant::now() + PATIENCE);
        loop {
            let next =
                receiver.recv_timeout(due.saturating_duration_since(std::time::Instant::now()));
            let ended = matches!(next, Err(RecvTimeoutError::Disconnected));
            if let Ok((line, more)) = next {
                found.extend(more.into_iter().map(|diagnostic| (line, diagnostic)));
                continue;
            }
            if !watch.is_interrupted() && (shown.replace(found.len()) != Some(found.len()) || ended)
            {
                found.sort_by_key(|(line, _)| *line);
                show(
                    found
                        .iter()
                        .map(|(_, diagnostic)| diagnostic.clone())
                        .collect(),
                );
            }
            if ended {
                return;
            }
            due += PATIENCE;
        }
    });
}
