//! Where a name was declared.

use std::sync::Arc;

use super::gloss::Gloss;
use crate::syntax::{Source, Span};

/// Where something was declared.
#[derive(Clone)]
pub struct Location {
    /// The file that has the declaration.
    pub source: Arc<Source>,
    /// The place of the declaration in that file.
    pub span: Span,
}

/// One use of a name, for an editor.
#[derive(Clone)]
pub struct Mention {
    /// Where the name is used.
    pub span: Span,
    /// How the name is read there, in Markdown.
    pub about: String,
    /// Where the name is declared, if it has a declaration.
    pub declared: Option<Location>,
}

/// The identity of a file, which is the same for every path that leads to the file.
pub type Identity = Arc<str>;

/// A name's entry in a scope.
#[derive(Clone)]
pub struct Entry<T> {
    /// What the name stands for.
    pub value: T,
    /// Where the name was declared, or first used if it is implied.
    pub place: Location,
    /// The imported file that made the entry; `None` if this file did. A file may give an imported name a new meaning.
    pub imported_from: Option<Identity>,
    /// Whether a definition used the name with no declaration, so that it is read the same way from then on.
    pub is_implied: bool,
    /// What the text of the declaration says beyond its meaning, if anything.
    pub gloss: Option<Arc<Gloss>>,
    /// For a `let` with arguments, what an earlier format read it as, if that differs.
    pub earlier: Option<Arc<Self>>,
}

impl<T> Entry<T> {
    /// The entry for a name that this file declares at `place`.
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

    /// Whether this file made the entry, and no import did.
    pub fn is_own(&self) -> bool {
        self.imported_from.is_none()
    }
}
