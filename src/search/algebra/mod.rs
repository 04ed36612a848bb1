//! `by algebra`: both sides have one normal form under Table 1, with no unfolding.

mod cases;
mod lists;
mod normal;
mod sharing;

pub use normal::{Form, Normaliser};

use super::attempt::Failure;
use super::proof::{Proof, untraced};
use super::rewrite;
use super::script::Reason;
use super::size::bulk;
use super::stores::Abstraction;
use crate::base::budget::{announce, limited};
use crate::term::{Equation, Features};

/// Enough work for a goal that a person would write.
pub const SMALL: u64 = 500_000;
/// The work that a normal form takes for each node, when it does not explode.
const PER_NODE: u64 = 3_000;

/// Proves `goal` with about `work` for each kind of normal form.
pub fn prove(goal: &Equation, work: u64) -> Option<Proof> {
    decide(goal, work).ok()
}

/// [`prove`], with the reason for a failure.
pub fn decide(goal: &Equation, work: u64) -> Result<Proof, Failure> {
    if goal.has(Features::STORE) {
        let mut abstraction = Abstraction::default();
        let plain = untraced(|| decide(&abstraction.equation(goal), work))?;
        let theorem = abstraction
            .instance(plain.theorem())
            .map_err(|_| Failure::FoundNothing)?;
        return Ok(Proof::step(theorem, || Reason::Algebra));
    }
    announce("computing normal forms");
    if let Some((general, instance)) = sharing::generalised(goal)
        && let Ok(proof) = by_some_form(&general, SMALL + PER_NODE * bulk(&general))
        && let Some(proof) = proof.instantiate(instance)
    {
        return Ok(proof);
    }
    by_some_form(goal, work)
}

fn by_some_form(goal: &Equation, work: u64) -> Result<Proof, Failure> {
    let forms: &[Form] = if goal.has(Features::TEST) {
        &[Form::Cases, Form::Flat, Form::Tidy]
    } else {
        &[Form::Flat, Form::Tidy]
    };
    let mut open: Vec<_> = forms.iter().map(|&form| Normaliser::new(form)).collect();
    let mut failure = Failure::FoundNothing;
    // A modest round first, so that a form that explodes does not hold up one that succeeds.
    let modest = SMALL + PER_NODE * bulk(goal);
    for work in [modest.min(work), work.saturating_sub(modest)] {
        failure = Failure::FoundNothing;
        for mut normaliser in std::mem::take(&mut open) {
            match limited(work, || equate(&mut normaliser, goal)) {
                Ok(Some(proof)) => return Ok(proof),
                Ok(None) => {}
                Err(stop) => {
                    failure = Failure::of(stop);
                    open.push(normaliser);
                }
            }
        }
    }
    Err(failure)
}

/// What the sides share need not be normalised, so the part in which they differ is tried first.
fn equate(normaliser: &mut Normaliser, goal: &Equation) -> Option<Proof> {
    let in_part = rewrite::innermost(goal, &mut |part| normaliser.equate(part));
    in_part.or_else(|| normaliser.equate(goal))
}
