//! Proofs and counterexamples from flow graphs.
//!
//! With coins or forks, a difference is looked for in the means, and is the least if the sides agree one level higher.
//! An action that is on no path to the end within that depth can be replaced by `fail`, on both sides, without
//! changing what they output up to there. If that leaves them equal, the depth is confirmed.

use std::collections::BTreeMap;

use super::classes::{self, distances, edges, shortest_paths};
use super::means::Means;
use crate::base::Name;
use crate::base::budget::spend;
use crate::kernel::Theorem;
use crate::kernel::bisimulation::guarded::Difference;
use crate::kernel::bisimulation::{Flow, Id, Place, congruence};
use crate::semantics::{Counterexample, Environment, Instance, Probe};
use crate::term::{Equation, Features, Node, Substitution, Term};
use crate::weight::Primes;

/// How often a guess is checked. Each time the nodes that fail are taken out of their classes.
const ROUNDS: usize = 3;

/// A theorem, or the shortest counterexample, for a graph that is guarded.
pub fn settle_guarded(flow: &Flow) -> Result<Theorem, Option<Box<Counterexample>>> {
    let Difference { word, tests } = match Theorem::guarded(flow) {
        Ok(theorem) => return Ok(theorem),
        Err(difference) => difference.ok_or(None)?,
    };
    let mut environment = Environment::default();
    for (done, holding) in tests.into_iter().enumerate() {
        spend(done as u64);
        if !holding.is_empty() {
            environment
                .after
                .insert(word[..done].to_vec(), holding.into_iter().collect());
        }
    }
    let words = vec![word];
    Err(least(flow.goal(), Probe { words, environment }))
}

fn least(goal: &Equation, probe: Probe) -> Option<Box<Counterexample>> {
    let mut counterexample = Counterexample::new(goal, Instance::default(), probe)?;
    counterexample.least = true;
    Some(counterexample.into())
}

/// A theorem that the sides are equal, if one is found.
pub fn prove(flow: &Flow) -> Option<Theorem> {
    if flow.is_guarded() {
        return Theorem::guarded(flow).ok();
    }
    let heights = congruence::heights(flow)?;
    let mut guess =
        Primes::of(flow.goal()).attempt(|| classes::guess(flow, &Means::new(flow, &heights)));
    for _ in 0..ROUNDS {
        match Theorem::congruent(flow, &guess) {
            Ok(theorem) => return Some(theorem),
            Err(doubtful) if doubtful.is_empty() => break,
            Err(doubtful) => guess = classes::without(flow, &guess, &doubtful),
        }
    }
    None
}

/// A counterexample no deeper than `most`, if one is found and its depth is confirmed to be the least.
pub fn refute(flow: &Flow, most: Option<u32>) -> Option<Box<Counterexample>> {
    let goal = flow.goal();
    let heights = congruence::heights(flow).filter(|_| !goal.has(Features::PARAM))?;
    let most = most.map_or(usize::MAX, |most| most as usize);
    let probe = Primes::of(goal).attempt(|| {
        let means = Means::new(flow, &heights);
        let totals = means.totals();
        let [left, right] = flow.roots().map(|root| totals[root as usize]);
        if left == right {
            return None;
        }
        means.differing_word(most)
    })?;
    let mut too_deep = Substitution::default();
    for (action, shortest) in shortest_words(flow) {
        if shortest.is_none_or(|length| length as usize >= probe.words[0].len()) {
            too_deep
                .terms
                .insert(Term::new(Node::Action(action.clone())), Term::fail());
        }
    }
    if !probe.words[0].is_empty() {
        prove(&Flow::of(&too_deep.equation(goal)?)?)?;
    }
    least(goal, probe)
}

/// For each action, a lower bound on the length of a word that has it; `None` if no word has.
fn shortest_words<'a>(flow: &Flow<'a>) -> BTreeMap<&'a Name, Option<u32>> {
    let mut sources = vec![Vec::new(); flow.places().len()];
    let mut ends = Vec::new();
    for (node, &place) in (0..).zip(flow.places()) {
        for (next, length) in edges(place) {
            sources[next as usize].push((node, length));
        }
        if let Place::End = place {
            ends.push(node);
        }
    }
    let before = distances(flow, &flow.roots());
    let after = shortest_paths(sources.len(), &ends, |node: Id| {
        sources[node as usize].iter().copied()
    });
    let mut shortest = BTreeMap::new();
    for (node, place) in flow.places().iter().enumerate() {
        if let Place::Action(action, _) = *place {
            let through = before[node]
                .zip(after[node])
                .map(|(before, after)| before + after);
            let least: &mut Option<u32> = shortest.entry(action).or_default();
            *least = least.iter().copied().chain(through).min();
        }
    }
    shortest
}
