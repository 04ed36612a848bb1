//! Regular patterns of words, run deterministically so that no word is counted twice.

use std::collections::BTreeSet;

use super::actions::Actions;
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};

const MAX_STATES: usize = 200_000;

/// A place in a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    /// The pattern with this number has matched.
    Accept(usize),
    /// Any one of these actions.
    Step(Actions, usize),
    Fork(usize, usize),
}

/// Patterns, each built from its end backwards: a method takes the place to go on to, and gives a new one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Patterns {
    places: Vec<Place>,
    starts: Vec<usize>,
}

impl Patterns {
    /// The one pattern `_*`.
    pub fn everything() -> Self {
        let mut patterns = Self::default();
        patterns.add(|all, end| all.star(end, |all, top| all.step(Actions::All, top)));
        patterns
    }

    /// Adds the pattern that `build` makes in front of an end, and gives its number.
    pub fn add(&mut self, build: impl FnOnce(&mut Self, usize) -> usize) -> usize {
        let number = self.starts.len();
        let end = self.place(Place::Accept(number));
        let start = build(self, end);
        // The same pattern twice is one count, and not two that happen to agree.
        if let Some(earlier) = (0..number).find(|&other| self.is_copy(other, start, end)) {
            self.places.truncate(end);
            return earlier;
        }
        self.starts.push(start);
        number
    }

    /// Whether the places from `end` on, entered at `start`, are those of the pattern `other` moved along.
    fn is_copy(&self, other: usize, start: usize, end: usize) -> bool {
        spend(5);
        let Some(shift) = start
            .checked_sub(self.starts[other])
            .filter(|&shift| shift <= end)
        else {
            return false;
        };
        let same = |place: usize| match (&self.places[place - shift], &self.places[place]) {
            (Place::Accept(number), Place::Accept(_)) => *number == other,
            (Place::Step(a, i), Place::Step(b, j)) => a == b && i + shift == *j,
            (Place::Fork(i, k), Place::Fork(j, l)) => i + shift == *j && k + shift == *l,
            _ => false,
        };
        (end..self.places.len()).all(same)
    }

    fn place(&mut self, place: Place) -> usize {
        spend(100);
        self.places.push(place);
        self.places.len() - 1
    }

    /// Any one of `actions`.
    pub fn step(&mut self, actions: Actions, next: usize) -> usize {
        self.place(Place::Step(actions, next))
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
}

/// Runs all the patterns at once. A state is a set of places, made when it is first reached.
pub struct Matcher<'a> {
    places: &'a [Place],
    sets: Vec<BTreeSet<usize>>,
    numbers: Map<BTreeSet<usize>, usize>,
    moves: Map<(usize, Name), usize>,
}

impl<'a> Matcher<'a> {
    /// The state before any action.
    pub const START: usize = 0;

    /// A matcher that knows only its start.
    pub fn new(patterns: &'a Patterns) -> Self {
        let mut matcher = Self {
            places: &patterns.places,
            sets: Vec::new(),
            numbers: Map::default(),
            moves: Map::default(),
        };
        matcher.state(patterns.starts.clone());
        matcher
    }

    /// The state for being at all of `places`.
    fn state(&mut self, mut places: Vec<usize>) -> usize {
        let mut set = BTreeSet::new();
        while let Some(place) = places.pop() {
            spend(10);
            if set.insert(place)
                && let Place::Fork(first, second) = self.places[place]
            {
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

    /// The patterns that match a word which leads to `state`, in order.
    pub fn matches(&self, state: usize) -> Vec<usize> {
        let accepted = |&place: &usize| match self.places[place] {
            Place::Accept(number) => Some(number),
            Place::Step(..) | Place::Fork(..) => None,
        };
        self.sets[state].iter().filter_map(accepted).collect()
    }

    /// The state after `action`, unless nothing can match from there.
    pub fn after(&mut self, state: usize, action: &Name) -> Option<usize> {
        let key = (state, action.clone());
        let reached = match self.moves.get(&key) {
            Some(&reached) => reached,
            None => {
                let reached = self.state(self.places_after(state, action));
                self.moves.insert(key, reached);
                reached
            }
        };
        (!self.sets[reached].is_empty()).then_some(reached)
    }

    fn places_after(&self, state: usize, action: &Name) -> Vec<usize> {
        let mut after = Vec::new();
        for &place in &self.sets[state] {
            if let Place::Step(wanted, next) = &self.places[place]
                && wanted.contains(action)
            {
                after.push(*next);
            }
        }
        after
    }
}
