//! Checks the claims of a document in the background, and tells the editor what is wrong.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use gen_lsp_types::{
    Diagnostic, DiagnosticSeverity, PublishDiagnosticsNotification, PublishDiagnosticsParams, Uri,
};

use super::{position, transport};
use crate::base::budget::{self, Watch};
use crate::report::ci;
use crate::session::{Detail, Finding};
use crate::theory::{Item, Module};

/// How long to wait for the remaining claims before showing what is known.
const PATIENCE: Duration = Duration::from_millis(500);

/// Where the diagnostics of one version of a document go.
pub struct Publisher {
    /// The document that the diagnostics are about.
    pub uri: Uri,
    /// The editor's number for this version; `None` once the document is closed.
    pub version: Option<i32>,
    /// The watch that is interrupted once this version has been replaced. Nothing is published after that.
    pub watch: Arc<Watch>,
}

impl Publisher {
    /// Replaces the diagnostics that the editor shows for the document.
    pub fn publish(&self, mut diagnostics: Vec<Diagnostic>) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.range.start.line);
        let params = PublishDiagnosticsParams {
            uri: self.uri.clone(),
            version: self.version,
            diagnostics,
        };
        let is_current = || !self.watch.is_interrupted();
        transport::notify::<PublishDiagnosticsNotification>(params, is_current);
    }

    /// Checks the claims of `module`. Publishes at the end, and whenever that is long in coming.
    /// `found` is what is known to be wrong already.
    pub fn check(&self, module: &Module, mut found: Vec<Diagnostic>) {
        let (sender, receiver) = channel();
        std::thread::scope(|scope| {
            scope.spawn(move || budget::on_deep_stack(|| self.examine(module, &sender)));
            let mut has_news = true;
            let mut due = Instant::now() + PATIENCE;
            loop {
                match receiver.recv_timeout(due.saturating_duration_since(Instant::now())) {
                    Ok(diagnostic) => {
                        found.push(diagnostic);
                        has_news = true;
                    }
                    Err(RecvTimeoutError::Disconnected) => return self.publish(found),
                    Err(RecvTimeoutError::Timeout) => {
                        if std::mem::take(&mut has_news) {
                            self.publish(found.clone());
                        }
                        due += PATIENCE;
                    }
                }
            }
        });
    }

    /// Sends what is wrong with each statement, first for those that need no work.
    fn examine(&self, module: &Module, found: &Sender<Diagnostic>) {
        let mut items = Vec::from_iter(&module.items);
        items.sort_by_cached_key(|item| match item {
            Item::Claim(claim) => claim.known_outcome().is_none(),
            Item::Error(_) => false,
        });
        for item in items {
            if self.watch.is_interrupted() {
                return;
            }
            for diagnostic in of_finding(&Finding::of(item, Detail::Outcomes)) {
                found.send(diagnostic).ok();
            }
        }
    }
}

/// An error about the document as a whole.
pub fn of_document(message: String) -> Diagnostic {
    Diagnostic {
        severity: Some(DiagnosticSeverity::Error),
        source: Some("pka".to_owned()),
        message: message.into(),
        ..Default::default()
    }
}

fn of_finding(finding: &Finding) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    for diagnostic in ci::diagnostics(finding) {
        let mut shown = of_document(diagnostic.full_message());
        shown.range = position::range(finding.source(), diagnostic.span);
        if ci::is_warning(finding, &diagnostic) {
            shown.severity = Some(DiagnosticSeverity::Warning);
        }
        all.push(shown);
    }
    all
}
