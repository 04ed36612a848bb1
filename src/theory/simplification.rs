//! An expression to simplify, with its hypotheses.

use std::sync::Arc;

use super::claim::Claim;
use super::declare::Theory;
use super::item::InputError;
use crate::base::Name;
use crate::elaborate::PartOf;
use crate::search::simplify::{Trust, simplify};
use crate::syntax::{Notation, Source, Span, ast};
use crate::term::Term;

/// An expression to simplify. It is held as the claim that the expression equals itself, under its hypotheses.
pub struct Simplification(Arc<Claim>);

impl Theory {
    /// Reads `e [given …]`.
    pub fn simplification(&self, source: &Arc<Source>) -> Result<Simplification, InputError> {
        let read = self.phrase::<Box<ast::Assuming>, _>(
            (source, PartOf::Nothing),
            0,
            |expander, written| vec![expander.assuming(&Name::new("simplified"), written)],
        );
        Ok(Simplification(self.claim(read?)))
    }
}

impl Simplification {
    /// The expression as it was written.
    pub fn expression(&self) -> &str {
        self.0.equation_span.of(self.0.source.text())
    }

    /// The text after the expression, which has the hypotheses.
    pub fn given(&self) -> &str {
        Span::new(self.0.equation_span.end, self.0.span.end).of(self.0.source.text())
    }

    /// The names to write terms with.
    pub fn notation(&self) -> Notation {
        self.0.notation()
    }

    /// A smaller term that seems to be equal, if one is found.
    pub fn smaller(&self, trust: Trust) -> Option<Term> {
        let (context, term) = (self.0.context(), &self.0.equation.left);
        let found = simplify(term, &context.facts, &context.strategy, trust);
        (found != *term).then_some(found)
    }
}
