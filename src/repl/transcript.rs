//! What `:save` writes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::report::edit;
use crate::syntax::Span;
use crate::theory::{Claim, Verdict};

/// One thing that the session did.
pub enum Entry {
    /// A statement or a comment, as it was typed.
    Text(String),
    /// The import of a file, wherever the transcript is saved.
    Import(PathBuf),
    /// A claim that holds. `typed` says that it was written as a statement, and not as `prove`.
    Claim { claim: Arc<Claim>, typed: bool },
    /// Something that did not hold or was not finished. It is kept, but as a comment.
    Unsettled(String),
}

/// The way from the folder `from` to `to`.
fn relative(from: &Path, to: &Path) -> PathBuf {
    let from = if from.as_os_str().is_empty() {
        Path::new(".")
    } else {
        from
    }
    .canonicalize()
    .unwrap_or_default();
    let shared = from
        .components()
        .zip(to.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = from
        .components()
        .skip(shared)
        .map(|_| std::path::Component::ParentDir);
    if shared <= 1 {
        to.to_owned()
    } else {
        up.chain(to.components().skip(shared)).collect()
    }
}

/// The statement for `claim`, with its proof in place of each search.
fn statement(claim: &Claim, typed: bool) -> String {
    let (text, name) = (claim.source.text(), &claim.name);
    match claim.outcome().verdict {
        Verdict::Refuted(found) if !typed => {
            format!(
                "refute {name} : {} at depth {}",
                claim.equation_span.of(text),
                found.depth()
            )
        }
        _ => {
            let edits = edit::for_claim(claim);
            let within = |(span, new): edit::Edit| {
                (
                    Span::new(span.start - claim.span.start, span.end - claim.span.start),
                    new,
                )
            };
            let recorded = edit::apply(
                claim.span.of(text),
                &Vec::from_iter(edits.into_iter().map(within)),
                "\n",
            );
            if typed {
                recorded
            } else {
                format!("theorem {name} : {recorded}")
            }
        }
    }
}

/// The entries as a file in `folder`.
pub fn text(entries: &[Entry], folder: &Path) -> String {
    let entry = |entry: &Entry| match entry {
        Entry::Text(text) => format!("{text}\n"),
        Entry::Import(path) => format!("import \"{}\"\n", relative(folder, path).display()),
        Entry::Claim { claim, typed } => format!("{}\n", statement(claim, *typed)),
        Entry::Unsettled(text) => text.lines().map(|line| format!("# {line}\n")).collect(),
    };
    entries.iter().map(entry).collect()
}
