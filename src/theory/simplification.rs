//! An expression to simplify, with its hypotheses.

use std::sync::Arc;

use super::claim::Claim;
use super::declare::Theory;
use super::item::InputError;
use crate::base::Name;
use crate::search::simplify::{Trust, simplify};
use crate::syntax::{Notation, Source, Span, ast};
use crate::term::Term;

/// It is held as the claim that the expression equals itself.
pub struct Simplification(Claim);

impl Theory {
    /// Reads `e [given …]`.
    pub fn simplification(&self, source: &Arc<Source>) -> Result<Simplification, InputError> {
        self.phrase::<Box<ast::Assuming>, _>(source, 0, |elaborator, written| {
            let statement = elaborator.assuming(written);
            let last = written.given.last().map(|last| last.equation.span());
            let span = written.expr.span.to(last.unwrap_or(written.expr.span));
            Simplification(self.claim(elaborator, &Name::new("simplified"), statement, span))
        })
    }
}

impl Simplification {
    /// The expression as it was written.
    pub fn expression(&self) -> &str {
        self.0.equation_span.of(self.0.source.text())
    }

    /// All that was written after it.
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
