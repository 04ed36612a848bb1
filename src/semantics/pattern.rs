//! Regular patterns of words, run deterministically so that no word is counted twice.

use std::collections::BTreeSet;

use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};

const MAX_STATES: usize = 200_000;

/// A place in a pattern.
enum Place {
    Accept,
    /// An action, or with `None` any action.
    Step(Option<Name>, usize),
    Fork(usize, usize),
}

/// A pattern, built from its end backwards. Each method takes the place to go on to, and gives a new one.
pub struct Pattern {
    places: Vec<Place>,
    /// The sets of places that have been reached, and their numbers.
    sets: Vec<BTreeSet<usize>>,
    numbers: Map<BTreeSet<usize>, usize>,
    moves: Map<(usize, Name), usize>,
}

impl Default for Pattern {
    fn default() -> Self {
        Self {
            places: vec![Place::Accept],
            sets: Vec::new(),
            numbers: Map::default(),
            moves: Map::default(),
        }
    }
}

impl Pattern {
    /// The place where a word has matched.
    pub const END: usize = 0;

    fn place(&mut self, place: Place) -> usize {
        spend(100);
        self.places.push(place);
        self.places.len() - 1
    }

    /// One action; with `None`, any.
    pub fn step(&mut self, action: Option<Name>, next: usize) -> usize {
        self.place(Place::Step(action, next))
    }

    /// Either way.
    pub fn fork(&mut self, first: usize, second: usize) -> usize {
        self.place(Place::Fork(first, second))
    }

    /// Any number of rounds of what `body` builds.
    pub fn star(&mut self, next: usize, body: impl FnOnce(&mut Self, usize) -> usize) -> usize {
        let top = self.fork(next, next);
        self.places[top] = Place::Fork(body(self, top), next);
        top
    }

    /// The deterministic state for being at all of `places`.
    pub(super) fn state(&mut self, mut places: Vec<usize>) -> usize {
        let mut set = BTreeSet::new();
        while let Some(place) = places.pop() {
            spend(10);
            if let (true, Place::Fork(first, second)) = (set.insert(place), &self.places[place]) {
                places.extend([first, second]);
            }
        }
        set.retain(|&place| !matches!(self.places[place], Place::Fork(..)));
        if self.sets.len() > MAX_STATES {
            stop(Stop::TooLarge("the pattern needs more than 200,000 states"));
        }
        *self.numbers.entry(set.clone()).or_insert_with(|| {
            self.sets.push(set);
            self.sets.len() - 1
        })
    }

    pub(super) fn accepts(&self, state: usize) -> bool {
        self.sets[state].contains(&Self::END)
    }

    /// The state after `action`, unless nothing can match from there.
    pub(super) fn after(&mut self, state: usize, action: &Name) -> Option<usize> {
        let key = (state, action.clone());
        if !self.moves.contains_key(&key) {
            let next = |&place: &usize| match &self.places[place] {
                Place::Step(wanted, next)
                    if wanted.as_ref().is_none_or(|wanted| wanted == action) =>
                {
                    Some(*next)
                }
                _ => None,
            };
            let reached = self.state(self.sets[state].iter().filter_map(next).collect());
            self.moves.insert(key.clone(), reached);
        }
        Some(self.moves[&key]).filter(|&reached| !self.sets[reached].is_empty())
    }
}
