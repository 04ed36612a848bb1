//! The methods behind `by decide` and `by stores`.
//!
//! Those two steps are searches with a budget, and yet `--no-search` accepts them, and `pka record` writes them. So a
//! recorded proof holds only as long as these methods keep finding what they found. That is why they have a list of
//! their own, which no change to the table of `auto` touches. A row may be added at its end or get a larger share;
//! none may go. The tests check that every frozen file needs at most a quarter of each share.

use super::attempt::Settled;
use super::method::Needs::*;
use super::method::{LARGE, Method, Search, row};
use super::problem::{Problem, Strategy};
use super::{algebra, bisimulation, common_system, counterexample, invariant};
use crate::proof::Facts;
use crate::term::Equation;

/// The table of `decide` and `stores`. None of its methods uses a hypothesis or a lemma.
#[rustfmt::skip]
pub const FIXED: &[Method] = &[
    row("bisimulation",   &[LargeProgram],       |_| 4 * LARGE,         bisimulation::compare),
    row("algebra",        &[],                   algebra::share,        algebra::equate),
    row("counterexample", &[],                   counterexample::share, counterexample::quickly),
    row("common system",  &[MayHold],            common_system::share,  common_system::prove),
    row("invariant",      &[MayHold, Decidable], |_| LARGE,             invariant::prove),
    row("counterexample", &[MayFail],            |_| LARGE,             counterexample::thoroughly),
];

/// Settles `goal`, which has no variable, by the methods of [`FIXED`]. The methods for hypotheses end with this, once
/// they have used their hypotheses up.
pub fn settle(goal: &Equation, strategy: &Strategy) -> Option<Settled> {
    let facts = Facts::default();
    let search = Search::run(FIXED, Problem::new(goal, &facts, strategy));
    search.answer.ok()
}
