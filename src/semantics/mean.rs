//! Finds one word whose expected count differs between two states, at a cost linear in its length.
//!
//! Expectation is linear, so this is a walk down a weighted automaton. Most differences show in a mean, and a
//! witness of one word is the smallest there is.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Id, Pool, State, Word};
use crate::base::budget::spend;
use crate::base::{Map, Name, scramble};
use crate::weight::{Field, Residue};

/// States, each with the expected number of agents in it; those of the right side count as negative.
type Agents = Vec<(Id, Residue)>;

struct Means<'a> {
    pool: &'a Pool,
    /// For each state, those that it leads to with no action, and with what share.
    moves: &'a [Agents],
    heights: Vec<Option<usize>>,
    sums: Map<(Id, u32), Residue>,
}

/// A shortest word, of one of these lengths, whose mean count differs between `roots` when no test holds, if there is one.
pub fn differing_word(
    pool: &Pool,
    [left, right]: [Id; 2],
    mut lengths: RangeInclusive<u32>,
) -> Option<Word> {
    let moves = |state: &State| match state {
        State::Amp(e, f) => vec![(*e, Residue::one()), (*f, Residue::one())],
        State::Choice(r, e, f) => vec![(*e, pool.weight(r)), (*f, pool.weight(&r.complement()))],
        State::Test(c, next) if c.meaning().value(|_| false) => vec![(*next, Residue::one())],
        State::Test(..) | State::Action(..) | State::Skip | State::Fail => Vec::new(),
    };
    let states = pool.automaton().states();
    let moves: Vec<_> = states.iter().map(moves).collect();
    let mut means = Means {
        pool,
        moves: &moves,
        heights: vec![None; states.len()],
        sums: Map::default(),
    };
    let mut agents = vec![(left, Residue::one()), (right, Residue::one().negated())];
    let mut word = Word::new();
    let length = lengths.find(|&length| means.differs(&agents, length))?;
    for remaining in (0..length).rev() {
        let (action, next) = means
            .after(agents)
            .into_iter()
            .find(|(_, next)| means.differs(next, remaining))?;
        word.push(action);
        agents = next;
    }
    Some(word)
}

impl Means<'_> {
    fn differs(&mut self, agents: &Agents, length: u32) -> bool {
        !self.total(agents, length).is_zero()
    }

    fn total(&mut self, agents: &Agents, length: u32) -> Residue {
        let mut total = Residue::zero();
        for (state, share) in agents {
            total = total.plus(&share.times(&self.sum(*state, length)));
        }
        total
    }

    /// A random combination of the mean counts of the words of this length.
    fn sum(&mut self, state: Id, length: u32) -> Residue {
        spend(4);
        if let Some(&sum) = self.sums.get(&(state, length)) {
            return sum;
        }
        spend(8);
        let sum = match &self.pool.automaton().states()[state] {
            State::Skip if length == 0 => Residue::one(),
            State::Action(action, next) if length > 0 => {
                let factor = Residue::random(scramble(action.seed(), u64::from(length - 1)));
                factor.times(&self.sum(*next, length - 1))
            }
            State::Skip | State::Action(..) | State::Fail => Residue::zero(),
            State::Test(..) | State::Amp(..) | State::Choice(..) => {
                self.total(&self.moves[state], length)
            }
        };
        self.sums.insert((state, length), sum);
        sum
    }

    fn height(&mut self, state: Id) -> usize {
        spend(1);
        if let Some(height) = self.heights[state] {
            return height;
        }
        let mut height = 0;
        for &(next, _) in &self.moves[state] {
            height = height.max(1 + self.height(next));
        }
        self.heights[state] = Some(height);
        height
    }

    /// The agents after each action. Highest states first, so that each is passed once, with all its share.
    fn after(&mut self, mut arriving: Agents) -> BTreeMap<Name, Agents> {
        let (mut waiting, mut after) = (BTreeMap::new(), BTreeMap::<_, Agents>::new());
        loop {
            for (state, share) in arriving {
                spend(10);
                let total = waiting
                    .entry((self.height(state), state))
                    .or_insert_with(Residue::zero);
                *total = total.plus(&share);
            }
            let Some(((_, state), share)) = waiting.pop_last() else {
                return after;
            };
            if let State::Action(action, next) = &self.pool.automaton().states()[state] {
                after
                    .entry(action.clone())
                    .or_default()
                    .push((*next, share));
            }
            arriving = self.moves[state]
                .iter()
                .map(|(next, part)| (*next, part.times(&share)))
                .collect();
        }
    }
}
