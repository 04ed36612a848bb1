//! Finds the loop in a term that comes back to itself after some actions, though no part of it shows that.
//!
//! `(skip & a);(a;a)*` is `skip & a;(a;(a;a)* & (a;a)*)`, and what follows the `a` behaves like the whole. So
//! the whole is `fix x. skip & a;x`.

use super::judge::Fingerprint;
use crate::search::evidence::Evidence;
use crate::semantics::derivative::{as_term, derivative};
use crate::term::{Equation, Features, Node, Term, Var};

/// The most actions after which a term may come back.
const LONGEST_ROUND: usize = 4;

/// `term` written by its derivatives, with a loop wherever one of them behaves like an earlier one.
pub fn rolled(term: &Term) -> Term {
    let mut roller = Roller {
        evidence: Evidence::new(&Equation::new(term, term)),
        path: Vec::new(),
    };
    roller.roll(term)
}

struct Roller {
    evidence: Evidence,
    /// The derivatives on the way here, each of which has a binder.
    path: Vec<Fingerprint>,
}

impl Roller {
    fn roll(&mut self, term: &Term) -> Term {
        let fingerprint = self.evidence.fingerprint(term);
        if let Some(binder) = self.path.iter().rev().position(|seen| *seen == fingerprint) {
            let binder = binder as u32;
            return Term::new(Node::Var(Var { binder, index: 0 }));
        }
        if !term.has(Features::LOOP) || self.path.len() == LONGEST_ROUND {
            return term.clone();
        }
        self.path.push(fingerprint);
        let body = self.first_step(term);
        self.path.pop();
        if body.is_closed() {
            term.clone()
        } else {
            Term::fix(body)
        }
    }

    /// The derivative of `term`, with what follows each action rolled.
    fn first_step(&mut self, term: &Term) -> Term {
        let mut branches = derivative(term);
        for (first, follows) in branches.iter_mut().flat_map(|branch| &mut branch.after) {
            let rest = Term::all(
                follows
                    .iter()
                    .map(|(term, count)| term.copies(&(*count).into())),
            );
            let rest = match first.node() {
                Node::Action(_) => self.roll(&rest),
                _ => self.first_step(&rest),
            };
            *follows = vec![(rest, 1)];
        }
        as_term(&branches)
    }
}
