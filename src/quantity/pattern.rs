//! Regular patterns of words, run deterministically so that no word is counted twice.

use std::collections::BTreeSet;

use super::actions::Actions;
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name, Numbering};

const MAX_STATES: usize = 200_000;

/// A position in a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Position {
    /// The pattern with this number has matched.
    Accept(usize),
    /// Reads any one of these actions, and goes on to the position with this number.
    Step(Actions, usize),
    /// Goes on to both positions, and reads nothing.
    Fork(usize, usize),
}

/// The patterns of one question, as a nondeterministic automaton with a start for each.
///
/// A pattern is built from its end backwards: a method takes the position to go on to, and gives a new one in front of
/// it. So `a;b*` becomes these positions, and starts at 3:
///
/// ```text
/// 0: Accept(0)    1: Fork(2, 0)    2: Step(b, 1)    3: Step(a, 1)
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Patterns {
    positions: Vec<Position>,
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
        let end = self.position(Position::Accept(number));
        let start = build(self, end);
        // The same pattern twice is one count, and not two that happen to agree.
        if let Some(earlier) = (0..number).find(|&other| self.is_copy(other, start, end)) {
            self.positions.truncate(end);
            return earlier;
        }
        self.starts.push(start);
        number
    }

    /// Whether the positions from `end` on, entered at `start`, are those of the pattern `other` moved along.
    fn is_copy(&self, other: usize, start: usize, end: usize) -> bool {
        spend(5);
        let Some(shift) = start
            .checked_sub(self.starts[other])
            .filter(|&shift| shift <= end)
        else {
            return false;
        };
        let same = |position: usize| match (
            &self.positions[position - shift],
            &self.positions[position],
        ) {
            (Position::Accept(number), Position::Accept(_)) => *number == other,
            (Position::Step(a, i), Position::Step(b, j)) => a == b && i + shift == *j,
            (Position::Fork(i, k), Position::Fork(j, l)) => i + shift == *j && k + shift == *l,
            _ => false,
        };
        (end..self.positions.len()).all(same)
    }

    fn position(&mut self, position: Position) -> usize {
        spend(100);
        self.positions.push(position);
        self.positions.len() - 1
    }

    /// A position that reads any one of `actions`, and goes on to `next`.
    pub fn step(&mut self, actions: Actions, next: usize) -> usize {
        self.position(Position::Step(actions, next))
    }

    /// A position that goes on to both `first` and `second`, as `p | q` does.
    pub fn fork(&mut self, first: usize, second: usize) -> usize {
        self.position(Position::Fork(first, second))
    }

    /// A position that goes any number of times through what `body` builds, and then on to `next`.
    pub fn star(&mut self, next: usize, body: impl FnOnce(&mut Self, usize) -> usize) -> usize {
        let top = self.fork(next, next);
        self.positions[top] = Position::Fork(body(self, top), next);
        top
    }
}

/// Runs all the patterns at once. A state is a set of positions, made when it is first reached.
///
/// Each word leads to one state, however many ways it matches. So `a;a` counts once for `_*;a;_*`, though either `a`
/// could be the one in the middle.
pub struct Matcher<'a> {
    positions: &'a [Position],
    sets: Numbering<BTreeSet<usize>>,
    moves: Map<(usize, Name), usize>,
}

impl<'a> Matcher<'a> {
    /// The state before any action.
    pub const START: usize = 0;

    /// A matcher that knows only its start.
    pub fn new(patterns: &'a Patterns) -> Self {
        let mut matcher = Self {
            positions: &patterns.positions,
            sets: Numbering::default(),
            moves: Map::default(),
        };
        matcher.state(patterns.starts.clone());
        matcher
    }

    /// The state for being at all of `positions`, and at all that their forks lead to.
    fn state(&mut self, mut positions: Vec<usize>) -> usize {
        let mut set = BTreeSet::new();
        while let Some(position) = positions.pop() {
            spend(10);
            if set.insert(position)
                && let Position::Fork(first, second) = self.positions[position]
            {
                positions.extend([first, second]);
            }
        }
        set.retain(|&position| !matches!(self.positions[position], Position::Fork(..)));
        if self.sets.items().len() > MAX_STATES {
            stop(Stop::TooLarge("the pattern needs more than 200,000 states"));
        }
        self.sets.number(set) as usize
    }

    /// The patterns that match a word which leads to `state`, in order.
    pub fn matches(&self, state: usize) -> Vec<usize> {
        let accepted = |&position: &usize| match self.positions[position] {
            Position::Accept(number) => Some(number),
            Position::Step(..) | Position::Fork(..) => None,
        };
        self.sets.items()[state]
            .iter()
            .filter_map(accepted)
            .collect()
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
        (!self.sets.items()[reached].is_empty()).then_some(reached)
    }

    /// The positions that the steps of `state` go on to when they read `action`.
    fn places_after(&self, state: usize, action: &Name) -> Vec<usize> {
        let mut after = Vec::new();
        for &position in &self.sets.items()[state] {
            if let Position::Step(wanted, next) = &self.positions[position]
                && wanted.contains(action)
            {
                after.push(*next);
            }
        }
        after
    }
}
