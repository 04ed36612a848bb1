//! `by algebra`: both sides have one normal form under Table 1, with no unfolding.
//!
//! The proof rewrites each side to its normal form, one axiom at a time, and joins the two halves. `normal` does the
//! rewriting, with `lists` to sort and `cases` for tests. A normal form can be exponentially large, so each [`Form`]
//! gets a limit on its work, and the first form in which the sides meet gives the proof.

mod cases;
mod lists;
mod normal;
mod sharing;

pub use normal::{Form, Normaliser};

use super::abstraction::Abstraction;
use super::rewrite;
use super::script::Reason;
use super::size::bulk;
use super::trace::{Proof, untraced};
use crate::base::budget::{Stop, announce, limited, stop};
use crate::term::{Equation, Features, Term};

/// Enough work for a goal that a person would write.
pub const SMALL: u64 = 500_000;
/// The work for one step of `algebra` in a proof that a search writes.
const ONE_STEP: u64 = 10 * SMALL;
/// The work that a normal form takes for each node, when it does not explode.
const PER_NODE: u64 = 3_000;

/// Proves `goal` with about `work` for each kind of normal form.
pub fn prove(goal: &Equation, work: u64) -> Option<Proof> {
    decide(goal, work).ok().flatten()
}

/// Proves `from = to`, so that a chain shows it as one step of `algebra`.
pub fn by_algebra(from: &Term, to: &Term) -> Option<Proof> {
    if from == to {
        return Proof::try_start(from);
    }
    if !from.is_well_formed() || !to.is_well_formed() {
        return None;
    }
    let proof = untraced(|| prove(&Equation::new(from, to), ONE_STEP))?;
    Some(Proof::step(proof.theorem().clone(), || Reason::Algebra))
}

impl Proof {
    /// Goes on to `term`, by one step of `algebra`.
    pub fn algebra(self, term: &Term) -> Option<Self> {
        let step = by_algebra(self.end(), term)?;
        Some(self.then(step))
    }
}

/// Proves `goal` as [`prove`] does, but tells two failures apart: `None` if the normal forms differ, and an error if
/// one of them took too much work or grew too large.
pub fn decide(goal: &Equation, work: u64) -> Result<Option<Proof>, Stop> {
    if goal.has(Features::STORE) {
        let mut abstraction = Abstraction::default();
        let plain = untraced(|| decide(&abstraction.equation(goal), work))?;
        let theorem = plain.and_then(|plain| abstraction.instance(plain.theorem()).ok());
        return Ok(theorem.map(|theorem| Proof::step(theorem, || Reason::Algebra)));
    }
    announce("computing normal forms");
    if let Some((general, instance)) = sharing::generalised(goal)
        && let Ok(Some(proof)) = by_some_form(&general, SMALL + PER_NODE * bulk(&general))
        && let Some(proof) = proof.instantiate(instance)
    {
        return Ok(Some(proof));
    }
    by_some_form(goal, work)
}

/// Tries each kind of normal form that suits `goal`. It is an error if none proves it and one was cut short.
fn by_some_form(goal: &Equation, work: u64) -> Result<Option<Proof>, Stop> {
    let forms: &[Form] = if goal.has(Features::TEST) {
        &[Form::Cases, Form::Flat, Form::Tidy]
    } else {
        &[Form::Flat, Form::Tidy]
    };
    let mut open: Vec<_> = forms.iter().map(|&form| Normaliser::new(form)).collect();
    let mut failure = None;
    // A modest round first, so that a form that explodes does not hold up one that succeeds.
    let modest = SMALL + PER_NODE * bulk(goal);
    for work in [modest.min(work), work.saturating_sub(modest)] {
        failure = None;
        for mut normaliser in std::mem::take(&mut open) {
            match limited(work, || equate(&mut normaliser, goal)) {
                Ok(Some(proof)) => return Ok(Some(proof)),
                Ok(None) => {}
                Err(limit @ (Stop::Work | Stop::TooLarge(_))) => {
                    failure = Some(limit);
                    open.push(normaliser);
                }
                Err(other) => stop(other),
            }
        }
    }
    failure.map_or(Ok(None), Err)
}

/// Proves `goal` by one kind of normal form. What the sides share need not be normalised, so the part in which they
/// differ is tried first.
pub(super) fn equate(normaliser: &mut Normaliser, goal: &Equation) -> Option<Proof> {
    let in_part = rewrite::innermost(goal, &mut |part| normaliser.equate(part));
    in_part.or_else(|| normaliser.equate(goal))
}
