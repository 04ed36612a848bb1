//! The whole strategy: which method is tried when, and for how long.

use std::sync::LazyLock;

use super::method::Needs::{self, *};
use super::method::{Finding, Method, Search};
use super::saturation::{ALL, OWN};
use super::{assumptions, counterexamples, flows, normal_forms, saturation, systems};
use crate::search::attempt::Settled;
use crate::search::facts::Facts;
use crate::search::problem::{Problem, Strategy};
use crate::search::refute::Effort;
use crate::search::size::bulk;
use crate::search::{algebra, readable};
use crate::term::{Equation, Features};

/// About a third of a second.
const MEDIUM: u64 = 30_000_000;
/// About a second: the share of a last resort.
pub const LARGE: u64 = 100_000_000;

/// `by auto`. What is cheap comes first, and proofs from the axioms before invariants. Lemmas come after all
/// that needs none, so that an earlier lemma never makes a claim harder.
#[rustfmt::skip]
pub const AUTO: &[Method] = &[
    row("bisimulation",   &[LargeProgram],       |_| 4 * LARGE,  flows::compare),
    row("algebra",        &[],                   by_size,        normal_forms::equate),
    row("counterexample", &[],                   by_samples,     counterexamples::quickly),
    row("common system",  &[MayHold],            by_states,      systems::common),
    row("invariant",      &[MayHold, Decidable], |_| LARGE,      systems::invariant),
    row("counterexample", &[MayFail],            |_| LARGE,      counterexamples::thoroughly),
    row("elimination",    &[Hypotheses],         |_| LARGE,      |p, w| assumptions::eliminate(p, w, plain)),
    row("model",          &[Hypotheses],         |_| MEDIUM / 6, |p, w| assumptions::refute(p, w, plain)),
    row("rewriting",      &[Hypotheses],         |_| LARGE,      |p, w| assumptions::rewrite(p, w, plain)),
    row("algebra",        &[MayHold],            |_| LARGE,      normal_forms::equate),
    row("one step",       &[MayFollow],          |_| MEDIUM,     saturation::one_step),
    row("saturation",     &[MayFollow],          |_| MEDIUM / 3, |p, w| saturation::run(p, w, OWN)),
    row("model",          &[Hypotheses],         |_| LARGE,      |p, w| assumptions::refute(p, w, plain)),
    row("saturation",     &[MayFollow],          |_| LARGE,      |p, w| saturation::run(p, w, OWN.with_algebra())),
    row("saturation",     &[MayFollow, Lemmas],  |_| MEDIUM / 3, |p, w| saturation::run(p, w, ALL)),
    row("saturation",     &[MayFollow, Lemmas],  |_| LARGE,      |p, w| saturation::run(p, w, ALL.with_algebra())),
];

/// `by decide` and `by stores`: the first rows of [`AUTO`], which use neither hypotheses nor lemmas.
pub const FIXED: &[Method] = AUTO.split_at(6).0;

/// For a claim whose written proof is in doubt.
#[rustfmt::skip]
pub const MODEL: &[Method] = &[
    row("model", &[Hypotheses], |_| LARGE, |p, w| assumptions::refute(p, w, plain)),
];

/// `refute`: as [`AUTO`], but the quick look for a counterexample comes before `algebra`.
pub static REFUTE: LazyLock<Vec<Method>> = LazyLock::new(|| {
    let mut methods = AUTO.to_vec();
    methods.swap(1, 2);
    methods
});

/// `by invariant`.
#[rustfmt::skip]
pub const INVARIANT: &[Method] = &[
    row("invariant",      &[Decidable], |_| LARGE, systems::invariant),
    row("counterexample", &[MayFail],   |_| LARGE, counterexamples::thoroughly),
];

/// `by egraph`.
#[rustfmt::skip]
pub const EGRAPH: &[Method] = &[
    row("counterexample", &[],          by_samples, counterexamples::quickly),
    row("saturation",     &[MayFollow], |_| LARGE,  |p, w| saturation::run(p, w, ALL)),
    row("counterexample", &[MayFail],   |_| LARGE,  counterexamples::thoroughly),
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

fn by_samples(problem: &Problem) -> u64 {
    Effort::quick_work(problem.goal)
}

fn by_states(problem: &Problem) -> u64 {
    MEDIUM + (2_000 * bulk(problem.goal)).min(LARGE)
}

/// Settles what a method for hypotheses has left of its goal.
pub fn plain(goal: &Equation, strategy: &Strategy) -> Option<Settled> {
    let facts = Facts::default();
    let search = Search::run(FIXED, Problem::new(goal, &facts, strategy));
    search.answer.ok()
}

/// Settles `problem` by [`AUTO`], with a proof that reads well if one is wanted.
pub fn auto(problem: Problem) -> Search {
    let (goal, facts, strategy) = (problem.goal, problem.facts, problem.strategy);
    let mut search = Search::run(AUTO, problem);
    if strategy.readable
        && !goal.has(Features::STORE)
        && !facts.use_store()
        && let Ok(Settled::Proved(proof, reason)) = &search.answer
        && let Some((proof, reason)) =
            readable::improve(&Problem::new(goal, facts, strategy), proof, reason, plain)
    {
        search.answer = Ok(Settled::Proved(proof, reason));
    }
    search
}
