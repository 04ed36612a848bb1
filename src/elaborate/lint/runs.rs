//! Which states of a program its runs can come to, whatever the chances are.

use std::sync::Arc;

use crate::base::Set;
use crate::base::budget::spend;
use crate::claim::Measured;
use crate::semantics::{Graph, Id, State};
use crate::weight::Field;

/// The moves of a program that a run can make, where every test is false.
pub struct Runs {
    graph: Arc<Graph>,
    /// For each state, the states that can move to it.
    before: Vec<Vec<Id>>,
}

/// Where an agent can go from `state`.
fn moves(state: &State) -> Vec<Id> {
    match state {
        State::Choice(weight, first, _) if weight.is_one() => vec![*first],
        State::Choice(weight, _, second) if weight.is_zero() => vec![*second],
        State::Test(condition, _) if !condition.meaning().value(|_| false) => Vec::new(),
        _ => state.successors().collect(),
    }
}

impl Runs {
    /// The moves of `program`, indexed so that they can be followed backwards too.
    pub fn of(program: &Measured) -> Self {
        let graph = program.graph();
        spend(20 * graph.states.len() as u64);
        let mut before = vec![Vec::new(); graph.states.len()];
        for (id, state) in graph.states.iter().enumerate() {
            moves(state)
                .into_iter()
                .for_each(|next| before[next].push(id));
        }
        Self { graph, before }
    }

    /// Every state of the program with its number, whether or not a run can come to it.
    pub fn states(&self) -> impl Iterator<Item = (Id, &State)> {
        spend(self.before.len() as u64);
        self.graph.states.iter().enumerate()
    }

    /// For each state, whether it is among `seeds` or follows from one by `next`.
    fn spread(
        &self,
        seeds: impl IntoIterator<Item = Id>,
        mut next: impl FnMut(Id) -> Vec<Id>,
    ) -> Vec<bool> {
        let (mut marked, mut todo) = (vec![false; self.before.len()], Vec::from_iter(seeds));
        while let Some(id) = todo.pop() {
            if !std::mem::replace(&mut marked[id], true) {
                todo.extend(next(id));
            }
        }
        marked
    }

    /// The states that a run comes to from the start, if it leaves only those that `passes` accepts.
    pub fn reached(&self, passes: impl Fn(&State) -> bool) -> Vec<bool> {
        let states = &self.graph.states;
        self.spread([self.graph.start], |id| {
            if passes(&states[id]) {
                moves(&states[id])
            } else {
                Vec::new()
            }
        })
    }

    /// The states from which a run can come to a `goal`, if it leaves only those that `passes` accepts.
    fn leading_to(
        &self,
        goal: impl Fn(&State) -> bool,
        passes: impl Fn(&State) -> bool,
    ) -> Vec<bool> {
        let goals = self
            .states()
            .filter(|(_, state)| goal(state))
            .map(|(id, _)| id);
        let before = |id: Id| {
            self.before[id]
                .iter()
                .copied()
                .filter(|&it| passes(&self.graph.states[it]))
                .collect()
        };
        self.spread(goals, before)
    }

    /// The states from which a run can end, if it leaves only those that `passes` accepts.
    pub fn ending(&self, passes: impl Fn(&State) -> bool) -> Vec<bool> {
        self.leading_to(|state| matches!(state, State::Skip), passes)
    }

    /// The states from which an agent surely goes on for ever, and never gets out of reach of a paid action.
    ///
    /// A state *escapes* if a run can end from it, or can pay no more. So does one with a move to a state that
    /// escapes; but a fork does only if both its agents do. Those that are left are the answer.
    pub fn paying_for_ever(&self, is_paid: impl Fn(&State) -> bool) -> Vec<bool> {
        let (ending, paying) = (self.ending(|_| true), self.leading_to(is_paid, |_| true));
        let seeds = self
            .states()
            .map(|(id, _)| id)
            .filter(|&id| ending[id] || !paying[id]);
        let mut forks_half_lost = Set::default();
        let escapes = self.spread(seeds, |id| {
            let is_lost = |&it: &Id| {
                !matches!(self.graph.states[it], State::Amp(..)) || !forks_half_lost.insert(it)
            };
            self.before[id].iter().copied().filter(is_lost).collect()
        });
        escapes.into_iter().map(|escapes| !escapes).collect()
    }
}
