//! Proves that two terms commute, from the hypotheses that their atoms and tests do.
//!
//! One term is pushed through the other, part by part: past each factor of a sequence, into both operands of
//! a fork or a choice where that distributes, and through a loop by `unique`.
//!
//! Given `a;b = b;a`, the term `b;a*` unfolds to `b & b;a;a*`, and the hypothesis makes that `b & a;(b;a*)`. So by
//! `unique` it is `fix x. b & a;x`, which equals `a*;b` with no hypothesis.

use super::cases::is_atom;
use super::elimination::Elimination;
use super::notebook::Notebook;
use crate::base::Map;
use crate::proof::Proof;
use crate::proof::algebra::by_algebra;
use crate::term::{Equation, Node, Term, subterms};

/// A notebook that can also derive `e;f = f;e`.
pub struct Commuting<'a> {
    /// The proof so far, which gets a `have` for each pair that is shown to commute.
    pub notebook: Notebook<'a>,
    elimination: Option<Elimination>,
    /// The proof of `e;f = f;e` for each pair that has been tried, or `None` if none was found.
    known: Map<(Term, Term), Option<Proof>>,
}

fn is_test(term: &Term) -> bool {
    matches!(term.node(), Node::Test(_))
}

/// Whether `term` is an action, an `expr` or a test.
fn is_letter(term: &Term) -> bool {
    is_atom(term) || is_test(term)
}

impl<'a> Commuting<'a> {
    /// Prepares to commute terms that are made of the atoms of `goal` and of the hypotheses.
    pub fn new(goal: &Equation, mut notebook: Notebook<'a>) -> Self {
        Self {
            elimination: Elimination::new(goal, &mut notebook),
            notebook,
            known: Map::default(),
        }
    }

    /// Proves `goal` from the hypotheses about tests alone, and with `prove` for what is left of it.
    pub fn by_tests(
        &mut self,
        goal: &Equation,
        prove: impl FnOnce(&mut Notebook, &Term, &Term) -> Option<Proof>,
    ) -> Option<Proof> {
        let [left, right] = self.elimination.as_ref()?.sides(goal, &self.notebook)?;
        let middle = prove(&mut self.notebook, left.end(), right.end())?;
        Some(left.then(middle).then(right.flipped()))
    }

    /// Proves `e;f = f;e`, so that a chain shows it as one step.
    pub fn swap(&mut self, e: &Term, f: &Term) -> Option<Proof> {
        let key = (e.clone(), f.clone());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let proof = self.derive(e, f);
        let flipped = proof.clone().map(Proof::flipped);
        self.known.insert((f.clone(), e.clone()), flipped);
        self.known.insert(key, proof.clone());
        proof
    }

    fn derive(&mut self, e: &Term, f: &Term) -> Option<Proof> {
        let goal = Equation::new(&e.seq(f), &f.seq(e));
        if e == f || is_test(e) && is_test(f) {
            return by_algebra(&goal.left, &goal.right);
        }
        if e.has_unknowns() || f.has_unknowns() {
            return None;
        }
        let proof = match self.given(&goal) {
            Some(proof) => proof,
            None if is_letter(e) && is_letter(f) => {
                self.by_tests(&goal, |_, left, right| by_algebra(left, right))?
            }
            None if !self.letters_commute(e, f) => return None,
            // An action or a test distributes over everything, so it is the one to push.
            None if is_letter(f) => self.push(f, e)?.flipped(),
            None if is_letter(e) => self.push(e, f)?,
            None => self
                .push(e, f)
                .or_else(|| Some(self.push(f, e)?.flipped()))?,
        };
        self.notebook.cite("commute", &proof)
    }

    /// The proof of `goal`, if it is a hypothesis read in either direction.
    fn given(&self, goal: &Equation) -> Option<Proof> {
        let facts = self.notebook.given.iter();
        let mut facts = facts.flat_map(|fact| [fact.clone(), fact.clone().flipped()]);
        facts.find(|fact| fact.equation() == goal)
    }

    /// Whether each letter of `e` commutes with each letter of `f`.
    fn letters_commute(&mut self, e: &Term, f: &Term) -> bool {
        let [of_e, of_f] = [e, f].map(|term| {
            let parts = subterms([term]).into_iter();
            Vec::from_iter(parts.filter(|part| is_letter(part)))
        });
        (of_e.iter()).all(|x| of_f.iter().all(|y| self.swap(x, y).is_some()))
    }

    /// Proves `mover;term = term;mover`, by the structure of the closed `term`.
    fn push(&mut self, mover: &Term, term: &Term) -> Option<Proof> {
        let Node::Rec(system, index) = term.node() else {
            return self.push_into(mover, term, &[])?.algebra(&term.seq(mover));
        };
        let continued = system.continued(mover);
        if !self.notebook.facts.makes_progress(&continued) {
            return None;
        }
        let solution = system.solution();
        let mut premises = Vec::new();
        let values = Vec::from_iter(solution.iter().map(|component| mover.seq(component)));
        for (index, body) in system.bodies().iter().enumerate() {
            let unfolded = Proof::start(&values[index]).second(Proof::unfold);
            let pushed = unfolded.then(self.push_into(mover, body, &solution)?);
            premises.push(pushed.algebra(&continued.bodies()[index].at(&values))?);
        }
        let conclusions = Proof::try_unique(&continued, premises, &[]).ok()?;
        let inside = conclusions.into_iter().nth(*index as usize)?;
        let outside = self.notebook.plainly(inside.end(), &term.seq(mover))?;
        Some(inside.then(outside))
    }

    /// Moves `mover` from the front of `body` to its ends and its variables, which stand for `solution`.
    fn push_into(&mut self, mover: &Term, body: &Term, solution: &[Term]) -> Option<Proof> {
        let start = Proof::start(&mover.seq(&body.at(solution)));
        match body.node() {
            Node::Var(_) | Node::Skip | Node::Fail => Some(start),
            Node::Seq(first, rest) => {
                let swap = self.swap(mover, first)?;
                let onwards = self.push_into(mover, rest, solution)?;
                let grouped = mover.seq(first).seq(&rest.at(solution));
                let swapped = start.algebra(&grouped)?.first(|_| swap.clone());
                let regrouped = swapped.algebra(&first.seq(&onwards.equation().left))?;
                Some(regrouped.second(|_| onwards.clone()))
            }
            Node::Amp(e, f) | Node::Choice(_, e, f) => {
                let e = self.push_into(mover, e, solution)?;
                let f = self.push_into(mover, f, solution)?;
                let spread = body.with_operands(&e.equation().left, &f.equation().left);
                let distributed = self.notebook.plainly(start.end(), &spread)?;
                Some(distributed.then(Proof::operands(&spread, e, f)))
            }
            Node::Rec(..) if !body.is_closed() => None,
            _ => self.swap(mover, body),
        }
    }
}
