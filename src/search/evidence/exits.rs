//! Samples that lead a state to an output.
//!
//! Under a random environment, an agent deep in a large program seldom reaches the end, so most states look
//! like `fail`. These samples wander a few steps, and then set the tests along a shortest way out.
//!
//! In `c;a;d;b`, for instance, a sample with no wandering makes `c` hold at the start and `d` after `a`.

use std::collections::VecDeque;

use crate::base::budget::spend;
use crate::base::{Map, Name, scramble};
use crate::kernel::{Mark, State, States};
use crate::semantics::{Pool, Sample, Top};
use crate::term::{Bdd, Node, Term};

/// How many steps each sample of a state wanders.
const WANDERS: [u32; 5] = [0, 1, 1, 2, 4];

/// A case of the tests, and the action and state that it leads to; or `None` for an output.
type Transition = (Bdd, Option<(Name, State)>);

/// The moves of each state that can still reach an output, those on a shortest way first.
#[derive(Default)]
pub struct Exits {
    /// The moves of each state, by its number.
    moves: Vec<Vec<Transition>>,
    /// The sample for each state, number of steps to wander, and variant.
    samples: Map<(State, u32, usize), Sample>,
}

/// The moves of `term`, in each case of the tests.
fn moves(states: &mut States, term: &Term) -> Vec<Transition> {
    let mut moves = Vec::new();
    for (case, head) in states.head(term).iter() {
        for mark in head.variables() {
            let target = match mark {
                Mark::After(action, next)
                    if let Node::Action(name) = states.label(action).node() =>
                {
                    Some((name.clone(), next))
                }
                Mark::After(..) | Mark::End | Mark::Opaque(_) => None,
            };
            moves.push((case.clone(), target));
        }
    }
    moves
}

/// For each state, the fewest actions before an output, if it can reach one.
fn distances(all: &[Vec<Transition>]) -> Vec<Option<usize>> {
    let mut sources = vec![Vec::new(); all.len()];
    let mut todo = VecDeque::new();
    for (state, moves) in all.iter().enumerate() {
        for (_, target) in moves {
            spend(10);
            match target {
                Some((_, next)) => sources[*next].push(state),
                None => todo.push_back((state, 0)),
            }
        }
    }
    let mut distances = vec![None; all.len()];
    while let Some((state, distance)) = todo.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(distance);
            todo.extend(sources[state].iter().map(|&source| (source, distance + 1)));
        }
    }
    distances
}

impl Exits {
    /// Finds the ways out of all the states that `states` has and reaches.
    pub fn new(states: &mut States) -> Self {
        let mut all = Vec::new();
        while let Some(term) = states.terms().get(all.len()).cloned() {
            all.push(moves(states, &term));
        }
        let distances = distances(&all);
        let distance = |(_, target): &Transition| {
            target
                .as_ref()
                .map_or(Some(0), |(_, next)| Some(distances[*next]? + 1))
        };
        for moves in &mut all {
            moves.retain(|step| distance(step).is_some());
            moves.sort_by_key(distance);
        }
        Self {
            moves: all,
            samples: Map::default(),
        }
    }

    /// Samples on which `state` outputs something: one for each of [`WANDERS`], or none if it cannot.
    pub fn samples(&mut self, state: State, pool: &mut Pool) -> Vec<Sample> {
        WANDERS
            .iter()
            .enumerate()
            .filter_map(|(variant, &wander)| self.sample(state, wander, variant, pool))
            .collect()
    }

    /// A sample that takes `wander` random moves from `state`, and then a shortest way out.
    fn sample(
        &mut self,
        state: State,
        wander: u32,
        variant: usize,
        pool: &mut Pool,
    ) -> Option<Sample> {
        spend(4);
        if let Some(&sample) = self.samples.get(&(state, wander, variant)) {
            return Some(sample);
        }
        let moves = self.moves.get(state)?;
        let seed = scramble(scramble(state as u64, wander.into()), variant as u64);
        let chosen = match wander {
            0 => 0,
            _ => seed as usize % moves.len().max(1),
        };
        let (case, target) = moves.get(chosen)?.clone();
        let mut top = Top::new(Sample::random(1, (seed >> 44) as usize), &case);
        if let Some((action, next)) = target {
            let rest = self.sample(next, wander.saturating_sub(1), variant, pool)?;
            top.after.insert(action, rest);
        }
        let sample = pool.build(top);
        self.samples.insert((state, wander, variant), sample);
        Some(sample)
    }
}
