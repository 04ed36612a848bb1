//! Proofs and counterexamples from flow graphs.
//!
//! With coins or forks, a counterexample is a word whose mean differs. Its length is the least depth if the sides agree
//! on all shorter words. To show that, each action that no shorter word can have is replaced by `fail` on both sides,
//! which changes no shorter output, and the results are proved equal.
//!
//! For `a & b;g` against `a & b;h`, the word is `b;g`. No word of length 1 has `b`, `g` or `h`, so both sides become
//! `a & fail;fail`, and the depth 2 is confirmed.

use std::collections::BTreeMap;

use super::classes;
use crate::base::Name;
use crate::base::budget::{both, spend};
use crate::kernel::Theorem;
use crate::kernel::bisimulation::congruence::{self, Guess};
use crate::kernel::bisimulation::guarded::Difference;
use crate::kernel::bisimulation::{Flow, Place};
use crate::search::distances;
use crate::search::means::Means;
use crate::semantics::{Counterexample, Environment, Instance, Probe};
use crate::term::{Equation, Features, Node, Substitution, Term};
use crate::weight::Primes;

/// How often a guess is checked. Each time the nodes that fail are taken out of their classes.
const ROUNDS: usize = 3;

/// About how much work it takes to confirm a least depth, for each node of the graph.
const WORK_PER_NODE: u64 = 200;

/// A theorem; or a counterexample, if one is found and its depth is confirmed to be the least. With coins or forks, no
/// word longer than `most` is tried.
pub fn settle(flow: &Flow, most: Option<u32>) -> Result<Theorem, Option<Box<Counterexample>>> {
    if flow.is_guarded() {
        return settle_guarded(flow);
    }
    let guess = guessed(flow).ok_or(None)?;
    let [left, right] = flow.roots().map(|root| guess.classes[root as usize]);
    if left == right {
        return confirmed(flow, guess).ok_or(None);
    }
    Err(refute(flow, most))
}

/// Decides a graph with no coin and no fork. It gives a theorem or the shortest counterexample, however deep.
fn settle_guarded(flow: &Flow) -> Result<Theorem, Option<Box<Counterexample>>> {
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

/// The counterexample on `probe`, marked as being of the least depth. The caller has to know that it is.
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
    confirmed(flow, guessed(flow)?)
}

/// A guess at which nodes are equal. `None` if there is a silent cycle.
fn guessed(flow: &Flow) -> Option<Guess> {
    // The nodes have heights exactly if no cycle is silent.
    congruence::heights(flow)?;
    let guess = || classes::guess(flow, &Means::of_flow(flow));
    Some(Primes::of(flow.goal()).attempt(guess))
}

/// The theorem that the kernel makes of `guess`, or of what is left of it without the nodes that fail.
fn confirmed(flow: &Flow, mut guess: Guess) -> Option<Theorem> {
    for _ in 0..ROUNDS {
        match Theorem::congruent(flow, &guess) {
            Ok(theorem) => return Some(theorem),
            Err(doubtful) if doubtful.is_empty() => break,
            Err(doubtful) => guess = classes::without(flow, &guess, &doubtful),
        }
    }
    None
}

/// A counterexample of the least depth, for sides whose means differ. A goal with parameters gets none.
fn refute(flow: &Flow, most: Option<u32>) -> Option<Box<Counterexample>> {
    let goal = flow.goal();
    if goal.has(Features::PARAM) {
        return None;
    }
    // Means that agree on the words up to the number of nodes agree on all.
    let nodes = flow.places().len();
    let most = most.map_or(nodes, |most| nodes.min(most as usize));
    let probe = Primes::of(goal).attempt(|| Means::of_flow(flow).differing_word(0..=most))?;
    let (is_least, counterexample) = both(
        WORK_PER_NODE * nodes as u64,
        || agree_below(flow, probe.words[0].len()),
        || least(goal, probe.clone()),
    );
    counterexample.filter(|_| is_least)
}

/// Whether the sides are shown to agree on the words that are shorter than `length`.
fn agree_below(flow: &Flow, length: usize) -> bool {
    if length == 0 {
        return true;
    }
    let mut too_deep = Substitution::default();
    for (action, shortest) in shortest_words(flow) {
        if shortest.is_none_or(|shortest| shortest as usize >= length) {
            let action = Term::new(Node::Action(action.clone()));
            too_deep.terms.insert(action, Term::fail());
        }
    }
    let shallow = too_deep.equation(flow.goal());
    let flow = shallow.as_ref().and_then(Flow::of);
    flow.is_some_and(|flow| prove(&flow).is_some())
}

/// For each action, a lower bound on the length of a word that has it; `None` if no word has.
fn shortest_words<'a>(flow: &Flow<'a>) -> BTreeMap<&'a Name, Option<u32>> {
    let before = distances::from(flow.places(), &flow.roots());
    let after = distances::to_the_end(flow.places());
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
