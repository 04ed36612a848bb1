//! The whole strategy: which method is tried when, and for how long.

use std::sync::LazyLock;

use super::attempt::Settled;
use super::egraph::{self, ALL, OWN};
use super::method::Needs::*;
use super::method::{LARGE, MEDIUM, Method, Search, row};
use super::problem::Problem;
use super::stores::settle;
use super::{algebra, bisimulation, common_system, counterexample, hypotheses, invariant, shorten};
use crate::term::Features;

/// The table of `by auto`. What is cheap comes first, and `common system` before `invariant`, since its proofs are from
/// the axioms. Saturation with lemmas comes last, so that an earlier lemma never makes a claim harder.
///
/// The first six rows repeat those of `fixed.rs` on purpose: this table may change freely, and that one may not.
#[rustfmt::skip]
pub const AUTO: &[Method] = &[
    row("bisimulation",   &[LargeProgram],       |_| 4 * LARGE,         bisimulation::compare),
    row("algebra",        &[],                   algebra::share,        algebra::equate),
    row("counterexample", &[],                   counterexample::share, counterexample::quickly),
    row("common system",  &[MayHold],            common_system::share,  common_system::prove),
    row("invariant",      &[MayHold, Decidable], |_| LARGE,             invariant::prove),
    row("counterexample", &[MayFail],            |_| LARGE,             counterexample::thoroughly),
    row("elimination",    &[Hypotheses],         |_| LARGE,             hypotheses::eliminate),
    row("model",          &[Hypotheses],         |_| MEDIUM / 6,        hypotheses::refute),
    row("rewriting",      &[Hypotheses],         |_| LARGE,             hypotheses::rewrite),
    row("algebra",        &[MayHold],            |_| LARGE,             algebra::equate),
    row("one step",       &[MayFollow],          |_| MEDIUM,            egraph::one_step),
    row("saturation",     &[MayFollow],          |_| MEDIUM / 3,        |p, w| egraph::saturate(p, w, OWN)),
    row("model",          &[Hypotheses],         |_| LARGE,             hypotheses::refute),
    row("saturation",     &[MayFollow],          |_| LARGE,             |p, w| egraph::saturate(p, w, OWN.with_algebra())),
    row("saturation",     &[MayFollow, Lemmas],  |_| LARGE,             |p, w| egraph::saturate(p, w, ALL.with_algebra())),
];

/// The table of a `refute`: that of [`AUTO`], with the quick look for a counterexample before `algebra`.
pub static REFUTE: LazyLock<Vec<Method>> = LazyLock::new(|| {
    let mut methods = AUTO.to_vec();
    methods.swap(1, 2);
    methods
});

/// The table of `by invariant`. If there is no invariant, it looks for the counterexample.
#[rustfmt::skip]
pub const INVARIANT: &[Method] = &[
    row("invariant",      &[Decidable], |_| LARGE,             invariant::prove),
    row("counterexample", &[MayFail],   |_| LARGE,             counterexample::thoroughly),
];

/// The table of `by egraph`: saturation, between a quick and a thorough look for a counterexample.
#[rustfmt::skip]
pub const EGRAPH: &[Method] = &[
    row("counterexample", &[],          counterexample::share, counterexample::quickly),
    row("saturation",     &[MayFollow], |_| LARGE,             |p, w| egraph::saturate(p, w, ALL)),
    row("counterexample", &[MayFail],   |_| LARGE,             counterexample::thoroughly),
];

/// Settles `problem` by [`AUTO`], with a proof that reads well if one is wanted.
pub fn auto(problem: Problem) -> Search {
    let (goal, facts, strategy) = (problem.goal, problem.facts, problem.strategy);
    let mut search = settle(AUTO, problem);
    if strategy.readable
        && !goal.has(Features::STORE)
        && !facts.use_store()
        && let Ok(Settled::Proved(proof, reason)) = &search.answer
        && let Some((proof, reason)) =
            shorten::improve(&Problem::new(goal, facts, strategy), proof, reason)
    {
        search.answer = Ok(Settled::Proved(proof, reason));
    }
    search
}
