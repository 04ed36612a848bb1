//! The whole strategy: which method is tried when, and for how long.

use std::sync::LazyLock;

use super::method::Needs::{self, *};
use super::method::{Finding, Method, Search};
use super::{counterexamples, normal_forms, saturation, systems};
use crate::search::attempt::Settled;
use crate::search::problem::Problem;
use crate::search::size::bulk;
use crate::search::{algebra, readable};
use crate::term::Features;

/// About a third of a second.
const MEDIUM: u64 = 30_000_000;
/// About a second: the share of a last resort.
pub const LARGE: u64 = 100_000_000;

/// `by auto`. What is cheap comes first, and proofs from the axioms before invariants.
#[rustfmt::skip]
pub const AUTO: &[Method] = &[
    row("algebra",        &[],                   by_size,        normal_forms::equate),
    row("counterexample", &[],                   |_| 0,          counterexamples::quickly),
    row("common system",  &[MayHold],            by_states,      systems::common),
    row("invariant",      &[MayHold, Decidable], |_| LARGE,      systems::invariant),
    row("counterexample", &[MayFail],            |_| 0,          counterexamples::thoroughly),
    row("algebra",        &[MayHold],            |_| LARGE,      normal_forms::equate),
    row("one step",       &[MayFollow],          |_| MEDIUM,     saturation::one_step),
    row("saturation",     &[MayFollow, Lemmas],  |_| MEDIUM / 3, saturation::without_lemmas),
    row("saturation",     &[MayFollow],          |_| MEDIUM / 3, saturation::in_single_steps),
    row("saturation",     &[MayFollow],          |_| LARGE,      saturation::with_algebra),
];

/// `refute`: as [`AUTO`], but the quick look for a counterexample comes first.
pub static REFUTE: LazyLock<Vec<Method>> = LazyLock::new(|| {
    let mut methods = AUTO.to_vec();
    methods.swap(0, 1);
    methods
});

/// `by invariant`.
#[rustfmt::skip]
pub const INVARIANT: &[Method] = &[
    row("invariant",      &[Decidable], |_| LARGE, systems::invariant),
    row("counterexample", &[MayFail],   |_| 0,     counterexamples::thoroughly),
];

/// `by egraph`.
#[rustfmt::skip]
pub const EGRAPH: &[Method] = &[
    row("counterexample", &[],          |_| 0,     counterexamples::quickly),
    row("saturation",     &[MayFollow], |_| LARGE, saturation::in_single_steps),
    row("counterexample", &[MayFail],   |_| 0,     counterexamples::thoroughly),
];

const fn row(
    name: &'static str,
    needs: &'static [Needs],
    share: fn(&Problem) -> u64,
    run: fn(&mut Problem, u64) -> Finding,
) -> Method {
    Method {
        name,
        needs,
        share,
        run,
    }
}

/// With loops or tests, normal forms seldom settle a goal, so they get less for each node.
fn by_size(problem: &Problem) -> u64 {
    let goal = problem.goal;
    let is_finite = !goal.has(Features::LOOP) && !goal.has(Features::TEST);
    let per_node = if is_finite { 3_000 } else { 400 };
    (algebra::SMALL + per_node * bulk(goal)).min(3 * LARGE)
}

fn by_states(problem: &Problem) -> u64 {
    MEDIUM + (2_000 * bulk(problem.goal)).min(LARGE)
}

/// Settles `problem` by [`AUTO`], with a proof that reads well if one is wanted.
pub fn auto(problem: Problem) -> Search {
    let (goal, facts, strategy) = (problem.goal, problem.facts, problem.strategy);
    let mut search = Search::run(AUTO, problem);
    if strategy.readable
        && let Ok(Settled::Proved(proof, reason)) = &search.answer
        && let Some((proof, reason)) = readable::improve(goal, facts, proof, reason)
    {
        search.answer = Ok(Settled::Proved(proof, reason));
    }
    search
}
