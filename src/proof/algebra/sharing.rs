//! Abbreviations can make a term exponentially larger than its text. What both sides of a goal share is then
//! taken as an unknown, so that it is never written out.
//!
//! If `big` is such an abbreviation, `(a & b);big = a;big & b;big` is proved as an instance of `(a & b);X = a;X & b;X`.

use crate::base::{Map, Set};
use crate::term::{Equation, Node, Substitution, Term, count_subterms, replace, subterms};

/// A goal counts as heavily shared only if it has at least this many nodes when written out.
const LEAST_SIZE: u64 = 2_000;
/// A heavily shared goal also has at least this many nodes, when written out, for each distinct subterm.
const LEAST_COPIES: u64 = 20;

/// A goal of which `goal` is an instance, and the substitution that makes it so, if `goal` is heavily shared.
pub fn generalised(goal: &Equation) -> Option<(Equation, Substitution)> {
    let size = u64::from(goal.left.size()) + u64::from(goal.right.size());
    let too_many = size / LEAST_COPIES + 1;
    if size < LEAST_SIZE || count_subterms(goal.sides(), too_many) == too_many {
        return None;
    }
    let on_the_left: Set<_> = subterms([&goal.left]).into_iter().collect();
    let mut shared = subterms([&goal.right]);
    shared.retain(|part| part.size() > 1 && part.is_closed() && on_the_left.contains(part));
    let unknowns = Term::fresh_unknowns(goal.sides(), shared.len());
    let stand_in = |(part, unknown): (&Term, Term)| match unknown.node() {
        Node::Expr { name, .. } => {
            let (name, productive) = (name.clone(), !part.is_nullable());
            (part.clone(), Term::new(Node::Expr { name, productive }))
        }
        _ => (part.clone(), unknown),
    };
    let stand_ins: Map<_, _> = shared.into_iter().zip(unknowns).map(stand_in).collect();
    let mut substitution = Substitution::default();
    let [left, right] = goal.sides().map(replace(|part, _| {
        let unknown = stand_ins.get(part)?;
        substitution.terms.insert(unknown.clone(), part.clone());
        Some(unknown.clone())
    }));
    let is_usable =
        left.is_well_formed() && right.is_well_formed() && !substitution.terms.is_empty();
    is_usable.then_some((Equation { left, right }, substitution))
}
