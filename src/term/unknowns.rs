//! Unknowns: `expr`s that no user can name, which stand for the variables of a binder while it is open.

use super::node::{Features, Node, Term};
use super::symbols::Symbols;
use crate::base::Name;

/// The first level that [`Term::fresh_unknowns`] tries. Lower ones are for callers that use their depth of binders.
const FIRST_FRESH_LEVEL: u32 = 1 << 30;

impl Term {
    /// `count` unknowns. Each `level` has its own, which sort after those of lower levels.
    pub fn unknowns(level: u32, count: usize) -> Vec<Self> {
        let unknown = |index| {
            Self::new(Node::Expr {
                name: Name::reserved(u64::from(level) << 32 | index),
                productive: false,
            })
        };
        (0..count as u64).map(unknown).collect()
    }

    /// `count` unknowns that occur in none of `terms`.
    pub fn fresh_unknowns<'a>(
        terms: impl IntoIterator<Item = &'a Self>,
        count: usize,
    ) -> Vec<Self> {
        let used = Symbols::of(terms.into_iter().filter(|term| term.has(Features::EXPR))).exprs;
        let mut level = FIRST_FRESH_LEVEL;
        while Self::unknowns(level, count)
            .iter()
            .any(|unknown| used.contains(unknown))
        {
            level += 1;
        }
        Self::unknowns(level, count)
    }

    /// Whether an unknown occurs, so that the term cannot be written.
    pub fn has_unknowns(&self) -> bool {
        let is_unknown =
            |expr: &Self| matches!(expr.node(), Node::Expr { name, .. } if name.is_reserved());
        self.has(Features::EXPR) && Symbols::of([self]).exprs.iter().any(is_unknown)
    }
}
