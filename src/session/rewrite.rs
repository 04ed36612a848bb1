//! The new text of a file, once it is laid out or its proofs are recorded.

use std::ops::ControlFlow;

use super::edit;
use super::error::SessionError;
use super::threads::{Threads, in_order};
use crate::base::budget::Limits;
use crate::check::Status;
use crate::claim::Kind;
use crate::syntax::encoding::line_end;
use crate::syntax::format::format;
use crate::syntax::parse;
use crate::theory::{Item, Module};

/// Whether `text` has no syntax error, so that it can be laid out.
pub fn parses(text: &str) -> bool {
    let statements = parse::statements(text, &Limits::default());
    statements.iter().all(Result::is_ok)
}

/// The text of `module` in the standard layout, with the line ends of `original`.
pub fn formatted(module: &Module, original: &str) -> String {
    format(module.source.text()).replace('\n', line_end(original))
}

/// A file with proofs in the place of its searches.
pub struct Recorded {
    /// The new text of the file.
    pub text: String,
    /// How many searches were replaced.
    pub proofs: usize,
}

/// Replaces each search in `module`, which was read from `original`, by the proof that it finds.
/// `read` reads a text as that same file.
pub fn recorded(
    module: &Module,
    original: &str,
    threads: &dyn Threads,
    read: impl FnOnce(&str) -> Vec<Item>,
) -> Result<Recorded, SessionError> {
    let claims = Vec::from_iter(module.claims());
    let mut edits = Vec::new();
    let collect = |batch: Vec<Vec<edit::Edit>>| {
        edits.extend(batch.into_iter().flatten());
        ControlFlow::Continue(())
    };
    in_order(threads, &claims, |claim| edit::for_claim(claim), collect);
    let text = edit::apply(original, &edits, line_end(original));

    // What is written must read back and hold, or the file is better left alone.
    if !edits.is_empty() {
        for (old, new) in module.items.iter().zip(read(&text)) {
            let is_theorem = matches!(old, Item::Claim(claim) if claim.kind() == Kind::Theorem);
            if is_theorem && old.status() == Status::Holds && new.status() >= Status::Fails {
                return Err(SessionError::DoesNotReadBack {
                    file: module.source.name.clone(),
                    line: old.line(),
                });
            }
        }
    }
    let proofs = edits.len();
    Ok(Recorded { text, proofs })
}
