//! `by algebra`: both sides have one normal form under Table 1, with no unfolding.

mod cases;
mod lists;
mod normal;

pub use normal::{Form, Normaliser};

use super::{Miss, Proof, bulk, rewrite};
use crate::base::budget::{announce, within};
use crate::term::{Equation, Features};

/// Enough work for a goal that a person would write.
pub const SMALL: u64 = 500_000;

/// Proves `goal` with about `work` for each kind of normal form.
pub fn prove(goal: &Equation, work: u64) -> Option<Proof> {
    decide(goal, work).ok()
}

/// [`prove`], with the reason for a failure.
pub fn decide(goal: &Equation, work: u64) -> Result<Proof, Miss> {
    announce("computing normal forms");
    let forms = [Form::Cases, Form::Flat, Form::Tidy];
    let mut open: Vec<_> = forms[usize::from(!goal.has(Features::TEST))..]
        .iter()
        .map(|&form| Normaliser::new(form))
        .collect();
    let modest = SMALL + 3_000 * bulk(goal);
    // A modest round first, so that a form that explodes does not hold up one that succeeds.
    for work in [modest.min(work), work.saturating_sub(modest)] {
        for mut normaliser in std::mem::take(&mut open) {
            let attempt = || {
                rewrite::innermost(goal, &mut |here| normaliser.equate(here))
                    .or_else(|| normaliser.equate(goal))
            };
            match within(work, attempt) {
                Some(Some(proof)) => return Ok(proof),
                Some(None) => {}
                None => open.push(normaliser),
            }
        }
    }
    Err(if open.is_empty() {
        Miss::Different
    } else {
        Miss::TooLarge
    })
}
