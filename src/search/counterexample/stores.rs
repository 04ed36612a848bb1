//! From a counterexample to a compiled equation to one with an initial store.
//!
//! Where there are several initial stores, the plain equation joins their cases by coins, each behind an action of its
//! own. It may also name the final store by a last action. Those actions are not the user's, so depths differ between
//! the two equations.

use super::refute::{Effort, refute};
use crate::base::budget::within;
use crate::base::{Name, Set};
use crate::compile::{Case, Compiled};
use crate::semantics::Counterexample;
use crate::term::Equation;

/// The work for compiling an equation that gets only a quick look, and for finding a known difference again.
const WORK: u64 = 100_000_000;

/// The depth in the plain equation that a bound on the user's depth comes to.
pub fn plain_depth(compiled: &Compiled, depth: Option<u32>) -> Option<u32> {
    let opening = u32::from(compiled.cases().len() > 1);
    Some(depth?.saturating_add(opening + compiled.ends().extra_depth()))
}

/// `found`, a counterexample to the plain equation, as one to the equation with variables.
pub fn from_a_store(
    compiled: &Compiled,
    found: Counterexample,
    taken: &Set<Name>,
) -> Option<Counterexample> {
    if compiled.cases().len() == 1 {
        return found.in_case(compiled, 0);
    }
    // Its values are mixed with those of the other cases, so the case that it names is searched by itself.
    let depth = found.depth().checked_sub(1)?;
    let in_case = |case: usize| {
        let sides = &compiled.cases()[case].sides;
        let mut own = refute(sides, Some(depth), Effort::Thorough(WORK), taken).ok()?;
        own.least = found.least && own.depth() == depth;
        own.in_case(compiled, case)
    };
    let openings = found.words().iter().filter_map(|(word, _)| word.first());
    openings
        .filter_map(|action| compiled.case_behind(action))
        .find_map(in_case)
}

/// A counterexample to `goal`, which has variables, if one is easy to find.
pub fn refute_quickly(
    goal: &Equation,
    depth: Option<u32>,
    taken: &Set<Name>,
) -> Option<Counterexample> {
    let compiled = within(WORK, || Compiled::new(goal))?.ok()?;
    let plain = compiled.plain();
    let effort = Effort::Quick(Effort::quick_work(plain));
    let found = refute(plain, plain_depth(&compiled, depth), effort, taken).ok()?;
    from_a_store(&compiled, found, taken)
}

/// Whether no case differs at a smaller depth than `found` has, in the model of `found`.
pub fn is_shallowest(compiled: &Compiled, found: &Counterexample, taken: &Set<Name>) -> bool {
    let Some(smaller) = found.depth().checked_sub(1) else {
        return true;
    };
    let agrees = |case: &Case| {
        let sides = match found.model() {
            Some(model) => model.of(&case.sides),
            None => Some(case.sides.clone()),
        };
        let search = |sides| refute(&sides, Some(smaller), Effort::Thorough(WORK), taken);
        matches!(sides.map(search), Some(Err(missed)) if !missed.out_of_work)
    };
    within(WORK, || compiled.cases().iter().all(agrees)) == Some(true)
}
