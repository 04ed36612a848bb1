//! When a system has only one solution: its rounds must make progress.
//!
//! Unfold a solution again and again. If, up to each depth, every agent almost surely stops coming to
//! variables, then nothing of that solution is left in the limit, and it is the least one.

use std::collections::{BTreeMap, BTreeSet};

use super::error::Error;
use crate::base::Name;
use crate::compile::Compiled;
use crate::term::silent::{Graph, Move};
use crate::term::{Bdd, Equation, Features, System, Term};
use crate::weight::{Field, Polynomial, Rational};

/// Whether `system` uses the store. Its paths then depend on the store, so the worst is assumed of them.
fn uses_store(system: &System) -> bool {
    system.bodies().iter().any(|body| body.has(Features::STORE))
}

/// For each place, the cases in which it can come to a variable.
fn recurring(graph: &Graph) -> Vec<Bdd> {
    graph.reaching(|place| Bdd::constant(matches!(graph.moves()[place], Move::Variable(_))))
}

/// For each place, the cases in which all its agents come to one of the `exits` with positive probability.
fn leaving(graph: &Graph, exits: &[Bdd]) -> Vec<Bdd> {
    graph.least(|place, leaves| {
        let step = &graph.moves()[place];
        let onwards = match *step {
            Move::Fork(e, f) => leaves[e].and(&leaves[f]),
            // Any case may come next.
            Move::Pass(_, next) | Move::Expr(next) => Bdd::constant(leaves[next].is(true)),
            _ => (step.edges().iter()).fold(Bdd::constant(false), |any, (case, next)| {
                any.or(&case.and(&leaves[*next]))
            }),
        };
        exits[place].or(&onwards)
    })
}

/// For each variable, the cases in which it is *stuck*: it is dead, and unfolding does not show that, because its
/// agents may come to variables for ever. There the system may have solutions other than `fail`.
///
/// ```text
/// x = x                 stuck in every case: any term solves it
/// x = t;x & !t;a        stuck where t holds
/// x = x +[1/2] fail     dead but never stuck: an agent leaves the cycle almost surely
/// ```
pub fn stuck_cases(system: &System) -> Vec<Bdd> {
    let count = system.bodies().len();
    if !system.is_silent() {
        return vec![Bdd::constant(false); count];
    }
    if uses_store(system) {
        return vec![Bdd::constant(true); count];
    }
    let graph = Graph::of(system.bodies());
    let (live, recurring) = (graph.live(), recurring(&graph));
    let leaves = leaving(&graph, &Vec::from_iter(recurring.iter().map(Bdd::not)));
    // Dead agents may multiply faster than they leave.
    let mut multiplies = Bdd::constant(false);
    for step in graph.moves() {
        if let Move::Fork(e, f) = *step {
            multiplies = multiplies.or(&recurring[e].and(&recurring[f]));
        }
    }
    let stuck = |index: usize| live[index].not().and(&leaves[index].not().or(&multiplies));
    (0..count).map(stuck).collect()
}

/// How long each action takes. One that is not listed takes one unit.
///
/// Under hypotheses an action may do nothing, so a loop through it need not make progress. Durations show that it does:
/// if both sides of each hypothesis take the same time, any model can be given a clock, which an action of positive
/// duration advances. The hypothesis `a;a = a` forces the duration of `a` to be 0, and `a` then *vanishes*.
#[derive(Clone, Debug, Default)]
pub struct Durations(pub BTreeMap<Name, Rational>);

/// A sum of the durations of actions.
pub type Time = Polynomial<Name, Rational>;

impl Durations {
    /// Whether `action` takes no time.
    pub fn vanishes(&self, action: &Name) -> bool {
        self.0.get(action).is_some_and(Field::is_zero)
    }

    /// Checks that no duration is negative, and that each hypothesis still holds with a clock.
    pub(super) fn check(&self, hypotheses: &[Equation]) -> Result<(), Error> {
        let of = |action: &Name| self.0.get(action).cloned().unwrap_or_else(Rational::one);
        let is_zero = |time: Time| time.evaluate(|n| Some(n.clone()), of) == Some(Rational::zero());
        let fits = self
            .0
            .values()
            .all(|duration| *duration >= Rational::zero())
            && hypotheses.iter().flat_map(time_differences).all(is_zero);
        if fits { Ok(()) } else { Err(Error::Durations) }
    }

    /// The vanishing actions that `system` relies on to make progress. There is none if its rounds make progress even
    /// when those actions count as silent.
    pub fn missing_progress(&self, system: &System) -> BTreeSet<Name> {
        let vanishing = self.0.keys().filter(|action| self.vanishes(action));
        let vanishing: BTreeSet<_> = vanishing.cloned().collect();
        if vanishing.is_empty() || uses_store(system) {
            return vanishing;
        }
        let graph = Graph::passing(system.bodies(), &|action| self.vanishes(action));
        let (live, recurring) = (graph.live(), recurring(&graph));
        let matters = |place: usize| !recurring[place].is(false);
        let exits = (0..live.len()).map(|place| live[place].and(&recurring[place]).not());
        let leaves = leaving(&graph, &Vec::from_iter(exits));
        let all_leave = leaves[..system.bodies().len()]
            .iter()
            .all(|case| case.is(true));
        if all_leave && graph.forbidden_among(matters).is_none() {
            return BTreeSet::new();
        }
        let mut actions = BTreeSet::new();
        for (place, step) in graph.moves().iter().enumerate() {
            if let Move::Pass(action, _) = step
                && matters(place)
            {
                actions.insert(action.clone());
            }
        }
        actions
    }
}

/// The sums of durations that must be 0 for all paths to the end, on both sides of `hypothesis`, to take the same time.
/// For `a;b = c` that is `a + b - c`.
///
/// A hypothesis with an `expr` asks for nothing, and so does one with a side that cannot end. One with variables asks
/// for what its compiled cases do.
pub fn time_differences(hypothesis: &Equation) -> Vec<Time> {
    if hypothesis.has(Features::EXPR) {
        return Vec::new();
    }
    if hypothesis.has(Features::STORE) {
        let Ok(compiled) = Compiled::new(hypothesis) else {
            return vec![Time::one()];
        };
        let cases = compiled.cases().iter();
        return cases
            .flat_map(|case| time_differences(&case.sides))
            .collect();
    }
    let sides = hypothesis.sides().map(Term::clone);
    let graph = Graph::passing(&sides, &|_| true);
    let is_end = |place: &usize| matches!(graph.moves()[*place], Move::End);
    let ends = (0..graph.moves().len()).filter(is_end);
    // Back from the end, each place gets the time of the first path found, and any other must agree.
    let mut todo = Vec::from_iter(ends.map(|place| (place, Time::zero())));
    let mut to_end: BTreeMap<usize, Time> = BTreeMap::new();
    let mut differences = Vec::new();
    while let Some((place, time)) = todo.pop() {
        if let Some(first) = to_end.get(&place) {
            differences.push(first.minus(&time));
            continue;
        }
        for &source in graph.sources(place) {
            todo.push(match &graph.moves()[source] {
                Move::Pass(action, _) => (source, time.plus(&Time::variable(action.clone()))),
                _ => (source, time.clone()),
            });
        }
        to_end.insert(place, time);
    }
    let Some((left, right)) = to_end.get(&0).zip(to_end.get(&1)) else {
        return Vec::new();
    };
    differences.push(left.minus(right));
    differences
}
