//! The graph of all that a program can do.
//!
//! An agent computes until it must act, ask, fork, draw or end. Each state in which it must is one step of the
//! graph, with its dead cells cleared. The states at loops are remembered too: so no computation is made twice,
//! and one that comes back to itself is seen never to end, which is `fail`.
//!
//! So `n := 0; (while n < 3 do n := n + 1); a` makes just two steps, the action `a` and the end. The rounds of the loop
//! are only computing.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::error::Cause;
use super::layout::Words;
use super::machine::{Move, State};
use super::program::{self, Instruction, Program};
use crate::base::budget::spend;
use crate::base::{Name, Numbering};
use crate::term::Term;
use crate::weight::Probability;

/// The most states that may be steps, and the most that may be at loops.
pub const MOST_STATES: usize = 8_000_000;
/// The most steps, with the inner coins of mixtures.
const MOST_STEPS: usize = 6 * MOST_STATES;
/// The most words that all those states may take: 1 GiB.
const MOST_WORDS: usize = 1 << 27;

/// The number of a step.
pub type Id = u32;
/// The step that fails, which is the first of every graph.
pub const FAIL: Id = 0;

/// What happens in one state. Each `Id` is a step that follows. The first number of an action, an `expr`, a test or a
/// coin is an index into the list of those in the [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Fail,
    End,
    Go(Id),
    Action(u32, Id),
    Expr(u32, Id),
    /// A test, with the step where it holds and the step where it does not.
    Test(u32, Id, Id),
    /// A fork. Neither operand is the step that fails.
    Fork(Id, Id),
    /// A choice that takes the first step with its weight, which is not 0 or 1.
    Coin(u32, Id, Id),
}

impl Step {
    /// The steps that can follow.
    pub fn successors(self) -> impl Iterator<Item = Id> {
        let (both, count) = match self {
            Self::Fail | Self::End => ([FAIL; 2], 0),
            Self::Go(next) | Self::Action(_, next) | Self::Expr(_, next) => ([next; 2], 1),
            Self::Test(_, first, second)
            | Self::Fork(first, second)
            | Self::Coin(_, first, second) => ([first, second], 2),
        };
        both.into_iter().take(count)
    }
}

/// The steps of a program. Silent cycles may be among them.
#[derive(Default)]
pub struct Graph {
    /// The steps, each at its own number.
    pub steps: Vec<Step>,
    /// The actions that the steps refer to.
    pub actions: Numbering<Name>,
    /// The `expr`s that the steps refer to.
    pub exprs: Numbering<Term>,
    /// The tests that the steps refer to.
    pub tests: Numbering<Name>,
    /// The weights that the coins refer to.
    pub weights: Numbering<Probability>,
}

impl Graph {
    /// Whether a fork lies on a cycle that passes no action, or is led to by one.
    pub(super) fn may_fork_silently(&self) -> bool {
        let is_fork = |step: &Step| matches!(step, Step::Fork(..));
        if !self.steps.iter().any(is_fork) {
            return false;
        }
        let silent_moves = |id: usize| {
            let step = self.steps[id];
            step.successors()
                .filter(move |_| !matches!(step, Step::Action(..)))
        };
        let ids = 0..self.steps.len();
        let mut ways_in = vec![0u32; ids.len()];
        for next in ids.clone().flat_map(silent_moves) {
            ways_in[next as usize] += 1;
        }
        // Steps that nothing leads to are taken away one by one. That leaves the cycles and what follows them.
        let mut todo = Vec::from_iter(ids.clone().filter(|&id| ways_in[id] == 0));
        while let Some(id) = todo.pop() {
            spend(2);
            for next in silent_moves(id) {
                ways_in[next as usize] -= 1;
                if ways_in[next as usize] == 0 {
                    todo.push(next as usize);
                }
            }
        }
        ids.into_iter()
            .any(|id| ways_in[id] > 0 && is_fork(&self.steps[id]))
    }
}

/// Why exploring stopped.
pub enum Fault {
    /// This step has no meaning, for this reason.
    Error(Id, Cause),
    /// The graph has passed a limit on its size.
    TooLarge,
}

/// Builds the graph of a program.
///
/// [`Self::settle`] gives the step for a state, and adds a placeholder if that step is new. [`Self::finish`] fills in
/// the placeholders, which settles their successors in turn. States that differ only in dead cells are one state.
pub struct Explorer<'a> {
    /// The program that is explored.
    pub program: &'a Program,
    /// The mask of the live cells at each place.
    pub live: Vec<Words>,
    /// The steps found so far.
    pub graph: Graph,
    /// The states, each as its place and then the words of its store.
    keys: Vec<u64>,
    key_length: usize,
    /// The numbers of the states, found by the hash of their keys.
    table: HashTable<u32>,
    /// For each state, the step that it is or that it computes its way to.
    outcomes: Vec<Id>,
    /// For each step, the state that it is, or is a part of.
    origins: Vec<u32>,
    /// How many of the states are at loops, and so are not steps.
    loop_states: usize,
}

impl<'a> Explorer<'a> {
    /// An explorer with only the step that fails. Two ends are one step if they agree on the `observed` cells.
    pub fn new(program: &'a Program, observed: &Words) -> Self {
        let mut explorer = Self {
            program,
            live: program.live(observed),
            graph: Graph::default(),
            keys: Vec::new(),
            key_length: 1 + observed.len(),
            table: HashTable::new(),
            outcomes: Vec::new(),
            origins: Vec::new(),
            loop_states: 0,
        };
        let store = program.layout.empty();
        let (state, _) = explorer.intern(&State {
            place: program::FAIL,
            store,
        });
        explorer.add(Step::Fail, state);
        explorer
    }

    /// How many states there are.
    pub fn states(&self) -> u32 {
        self.outcomes.len() as u32
    }

    /// The state with this number.
    pub fn state(&self, number: u32) -> State {
        let key = &self.keys[number as usize * self.key_length..][..self.key_length];
        State {
            place: key[0] as usize,
            store: Words::from_slice(&key[1..]),
        }
    }

    /// The number of the state that `step` comes from.
    pub fn origin(&self, step: Id) -> u32 {
        self.origins[step as usize]
    }

    /// Whether `step` is a later coin of a mixture. It is no state of its own, and is complete when it is added.
    pub fn is_inner(&self, step: Id) -> bool {
        self.outcomes[self.origin(step) as usize] != step
    }

    /// The number of `state` with its dead cells cleared, and whether it is new.
    fn intern(&mut self, state: &State) -> (u32, bool) {
        spend(8 + self.key_length as u64);
        let start = self.keys.len();
        self.keys.push(state.place as u64);
        let words = state.store.iter().zip(&self.live[state.place]);
        self.keys.extend(words.map(|(word, mask)| word & mask));
        let (keys, length) = (&self.keys, self.key_length);
        let key = |&number: &u32| &keys[number as usize * length..][..length];
        let hash = FxBuildHasher.hash_one(&keys[start..]);
        if let Some(&number) = self
            .table
            .find(hash, |number| *key(number) == keys[start..])
        {
            self.keys.truncate(start);
            return (number, false);
        }
        let number = self.outcomes.len() as u32;
        self.table
            .insert_unique(hash, number, |number| FxBuildHasher.hash_one(key(number)));
        self.outcomes.push(FAIL);
        (number, true)
    }

    fn add(&mut self, step: Step, origin: u32) -> Id {
        self.graph.steps.push(step);
        self.origins.push(origin);
        self.graph.steps.len() as Id - 1
    }

    fn is_full(&self) -> bool {
        let step_states = self.outcomes.len() - self.loop_states;
        step_states.max(self.loop_states) > MOST_STATES
            || self.graph.steps.len() > MOST_STEPS
            || self.keys.len() > MOST_WORDS
    }

    fn is_loop(&self, state: &State) -> bool {
        matches!(self.program.instructions[state.place], Instruction::Loop(_))
    }

    /// The step that an agent in `state` computes its way to. If that is new, [`Self::finish`] will fill it in.
    pub fn settle(&mut self, mut state: State) -> Result<Id, Fault> {
        // The states that this call adds all lead to its result. Until then they lead to `FAIL`.
        let first_new = self.outcomes.len();
        let mut computed = 0;
        let step = loop {
            let is_loop = self.is_loop(&state);
            if !is_loop && self.program.advance(&mut state) {
                computed += 1;
                continue;
            }
            spend(std::mem::take(&mut computed));
            let (number, is_new) = self.intern(&state);
            if !is_new {
                break self.outcomes[number as usize];
            }
            if self.is_full() {
                return Err(Fault::TooLarge);
            }
            if !is_loop {
                break self.add(Step::Fail, number);
            }
            self.loop_states += 1;
            self.program.advance(&mut state);
        };
        self.outcomes[first_new..].fill(step);
        Ok(step)
    }

    /// Fills in every step, breadth first.
    pub fn finish(&mut self) -> Result<(), Fault> {
        let mut next = 0;
        while next < self.graph.steps.len() as Id {
            let origin = self.origin(next);
            if !self.is_inner(next) {
                let state = self.state(origin);
                let moved = self
                    .program
                    .next_move(&state)
                    .map_err(|cause| Fault::Error(next, cause))?;
                self.graph.steps[next as usize] = self.step(moved, origin)?;
            }
            next += 1;
        }
        Ok(())
    }

    fn step(&mut self, moved: Move, origin: u32) -> Result<Step, Fault> {
        Ok(match moved {
            Move::Fail => Step::Fail,
            Move::End => Step::End,
            Move::Act(name, next) => {
                Step::Action(self.graph.actions.number(name), self.settle(next)?)
            }
            Move::Expr(expr, next) => Step::Expr(self.graph.exprs.number(expr), self.settle(next)?),
            Move::Ask(test, [yes, no]) => Step::Test(
                self.graph.tests.number(test),
                self.settle(yes)?,
                self.settle(no)?,
            ),
            Move::Fork([first, second]) => match (self.settle(first)?, self.settle(second)?) {
                (FAIL, only) | (only, FAIL) => Step::Go(only),
                (first, second) => Step::Fork(first, second),
            },
            Move::Coin(weight, [first, second]) => Step::Coin(
                self.graph.weights.number(weight),
                self.settle(first)?,
                self.settle(second)?,
            ),
            Move::Mixture(outcomes) => self.mixture(outcomes, origin)?,
        })
    }

    /// A chain of coins, each of which takes one outcome or goes on to the rest.
    fn mixture(&mut self, outcomes: Vec<(Probability, State)>, origin: u32) -> Result<Step, Fault> {
        let (weights, states): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        let mut targets = Vec::new();
        for state in states {
            targets.push(self.settle(state)?);
        }
        let mut chain = Step::Go(targets.pop().unwrap_or(FAIL));
        let shares = Probability::conditionals(&weights);
        for (target, share) in targets.into_iter().zip(shares).rev() {
            let rest = match chain {
                Step::Go(last) => last,
                coin => self.add(coin, origin),
            };
            chain = Step::Coin(self.graph.weights.number(share), target, rest);
        }
        Ok(chain)
    }
}
