//! What the text of a declaration says beyond its meaning.

use std::sync::Arc;

use crate::base::budget::spend;
use crate::base::{Name, Set, drop_deep};
use crate::syntax::{Diagnostic, Source};
use crate::term::{Term, Variable};

/// Where a name is used, which decides how it is read if it is not declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position {
    Expression,
    Weight,
    /// A value that is no weight, such as an index or a condition. No parameter may stand there.
    Value,
}

/// What later statements need to know of the text of a declaration.
///
/// A term forgets how it was written. After `let p = if false then a else q`, a warning may still ask whether `p`
/// mentions `a`, and a claim that uses `p` takes over the warnings of `q`. So the gloss of `p` lists the spellings `a`
/// and `q`, and points to the gloss of `q`.
#[derive(Default)]
pub struct Gloss {
    /// The names that the declaration mentions and does not bind, even in a branch that constants rule out.
    pub spellings: Vec<(Name, Position)>,
    /// The variables that it declares, each with the file that does so.
    pub variables: Vec<(Variable, Arc<Source>)>,
    /// The glosses of the declarations that it uses.
    pub uses: Vec<Arc<Gloss>>,
    /// The warnings of the declaration and of all that it uses, each with the text that it is about.
    pub warnings: Vec<(Arc<Source>, Diagnostic)>,
    /// Its terms before and after their locals were closed, so that no later statement closes them again.
    pub closed: Vec<(Term, Term)>,
}

impl Gloss {
    /// `glosses`, and those of all the declarations that they use, directly or through others.
    pub fn reached<'a>(glosses: impl IntoIterator<Item = &'a Arc<Self>>) -> Vec<&'a Self> {
        let mut todo = Vec::from_iter(glosses);
        let (mut seen, mut reached) = (Set::default(), Vec::new());
        while let Some(gloss) = todo.pop() {
            if seen.insert(Arc::as_ptr(gloss)) {
                spend(1 + gloss.spellings.len() as u64);
                reached.push(&**gloss);
                todo.extend(&gloss.uses);
            }
        }
        reached
    }
}

/// Drops the glosses one by one, since a chain of abbreviations may be too long for the stack.
impl Drop for Gloss {
    fn drop(&mut self) {
        drop_deep(std::mem::take(&mut self.uses));
    }
}
