//! Where a name was declared.

use std::sync::Arc;

use super::gloss::Gloss;
use crate::syntax::{Source, Span};

/// Where something was declared.
#[derive(Clone)]
pub struct Location {
    pub source: Arc<Source>,
    pub span: Span,
}

/// One use of a name, for an editor.
#[derive(Clone)]
pub struct Mention {
    pub span: Span,
    /// How the name is read there, in Markdown.
    pub about: String,
    pub declared: Option<Location>,
}

/// The same for every path to one file.
pub type Identity = Arc<str>;

/// A name's entry in a scope.
#[derive(Clone)]
pub struct Entry<T> {
    pub value: T,
    pub place: Location,
    /// The file that made it, unless that is this one. A file may give an imported name a new meaning.
    pub imported_from: Option<Identity>,
    /// Whether a definition used it with no declaration, so that it is read the same way from then on.
    pub is_implied: bool,
    /// What the text of its declaration says beyond its meaning, if anything.
    pub gloss: Option<Arc<Gloss>>,
    /// For a `let` with arguments, what an earlier format read it as, if that differs.
    pub earlier: Option<Arc<Self>>,
}

impl<T> Entry<T> {
    /// For a name that this file declares at `place`.
    pub fn declared(value: T, place: Location) -> Self {
        Self {
            value,
            place,
            imported_from: None,
            is_implied: false,
            gloss: None,
            earlier: None,
        }
    }

    /// Whether this file made it, and no import.
    pub fn is_own(&self) -> bool {
        self.imported_from.is_none()
    }
}
