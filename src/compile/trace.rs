//! How a run comes to a step that has no meaning: a shortest path in the graph, run again with a whole store.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::blame;
use super::error::{Cause, CompileError, Event, Path};
use super::graph::{Explorer, Fault, Graph, Id, Step};
use super::layout::Words;
use super::machine::{Move, State};
use super::terms::IllFormed;
use crate::base::Map;
use crate::base::budget::spend;
use crate::term::{Node, Term, silent};

/// How many events are kept at the start of a path, and at its end.
const FIRST_EVENTS: usize = 6;
const LAST_EVENTS: usize = 14;

/// An initial store, and the first step of each term from it.
pub struct Start {
    /// The initial store, packed.
    pub store: Words,
    /// The first step of each term.
    pub roots: SmallVec<[Id; 2]>,
}

/// The error for `fault`. The cells of `initial` are those that matter at the start.
pub fn explain(
    explorer: &mut Explorer,
    starts: &[Start],
    initial: &Words,
    fault: Fault,
) -> CompileError {
    match fault {
        Fault::TooLarge => blame::states(explorer),
        Fault::Error(step, cause) => {
            CompileError::Run(cause, reach(explorer, starts, initial, step).0.into())
        }
    }
}

/// The error for a system with a silent cycle that is not allowed.
pub fn explain_cycle(
    explorer: &mut Explorer,
    starts: &[Start],
    initial: &Words,
    faulty: &IllFormed,
) -> CompileError {
    let places = silent::Graph::of(faulty.system.bodies());
    let culprit = places
        .forbidden()
        .and_then(|(place, _)| faulty.steps.get(places.term(place)));
    let step = *culprit
        .or(faulty.steps.values().min())
        .expect("a system has a step");
    let graph = &explorer.graph;
    let is_silent = |step| match step {
        Step::Action(..) => false,
        Step::Expr(expr, _) => graph.exprs[expr].is_nullable(),
        _ => true,
    };
    let cycle = shortest(
        graph,
        graph.steps[step as usize].successors(),
        step,
        is_silent,
    );
    let (path, mut replay) = reach(explorer, starts, initial, step);
    replay.follow(&cycle);
    CompileError::Run(Cause::SilentCycle(replay.take_events()), path.into())
}

/// A shortest path from one of `sources` to `target`, both included, that leaves only the steps that `passes` accepts.
fn shortest(
    graph: &Graph,
    sources: impl Iterator<Item = Id>,
    target: Id,
    passes: impl Fn(Step) -> bool,
) -> Vec<Id> {
    let mut todo = VecDeque::from_iter(sources);
    let mut parents: Map<Id, Option<Id>> = todo.iter().map(|&source| (source, None)).collect();
    while let Some(id) = todo.pop_front().filter(|_| !parents.contains_key(&target)) {
        spend(4);
        let step = graph.steps[id as usize];
        for next in step.successors().filter(|_| passes(step)) {
            parents.entry(next).or_insert_with(|| {
                todo.push_back(next);
                Some(id)
            });
        }
    }
    let mut path: Vec<_> = std::iter::successors(Some(target), |id| *parents.get(id)?).collect();
    path.reverse();
    path
}

/// A run to `target`, and the agent that has made it.
fn reach<'e, 'p>(
    explorer: &'e mut Explorer<'p>,
    starts: &[Start],
    initial: &Words,
    target: Id,
) -> (Path, Replay<'e, 'p>) {
    let program = explorer.program;
    let roots = starts.iter().flat_map(|start| start.roots.iter().copied());
    let steps = shortest(&explorer.graph, roots, target, |_| true);
    let leads_there = |start| Some((start, Start::side_of(start, steps[0])?));
    let (start, side) = starts
        .iter()
        .find_map(leads_there)
        .expect("every step is reached from a root");
    let mut replay = Replay {
        explorer,
        state: State {
            place: program.starts[side],
            store: start.store.clone(),
        },
        events: Vec::new(),
        omitted: 0,
    };
    replay.compute();
    replay.follow(&steps[1..]);
    let State { place, store } = replay.state.clone();
    let path = Path {
        side,
        start: program.layout.unpack(&start.store, initial),
        events: replay.take_events(),
        store: program.layout.unpack(&store, &replay.explorer.live[place]),
        part: program.sources[place].clone(),
    };
    (path, replay)
}

impl Start {
    fn side_of(&self, root: Id) -> Option<usize> {
        self.roots.iter().position(|&own| own == root)
    }
}

/// One agent that runs a path of the graph again, with the events that it has met.
struct Replay<'e, 'p> {
    explorer: &'e mut Explorer<'p>,
    state: State,
    events: Vec<Event>,
    omitted: usize,
}

impl Replay<'_, '_> {
    /// Records `event`. Of a long run, only the first few events and the last few are kept.
    fn note(&mut self, event: Event) {
        self.events.push(event);
        if self.events.len() > FIRST_EVENTS + LAST_EVENTS {
            self.events.remove(FIRST_EVENTS);
            self.omitted += 1;
        }
    }

    fn take_events(&mut self) -> Vec<Event> {
        let mut events = std::mem::take(&mut self.events);
        if self.omitted > 0 {
            events.insert(
                FIRST_EVENTS,
                Event::Omitted(std::mem::take(&mut self.omitted)),
            );
        }
        events
    }

    /// Goes on to the next step of the graph, and notes each assignment on the way.
    fn compute(&mut self) {
        let program = self.explorer.program;
        let mut before = self.state.store.clone();
        while program.advance(&mut self.state) {
            spend(1);
            if before != self.state.store {
                let changed: Words = before
                    .iter()
                    .zip(&self.state.store)
                    .map(|(old, new)| old ^ new)
                    .collect();
                let set = program.layout.unpack(&self.state.store, &changed);
                if !set.0.is_empty() {
                    self.note(Event::Set(set));
                }
                before.clone_from(&self.state.store);
            }
        }
    }

    /// Moves the agent along `steps`, by taking at each the option that leads there.
    fn follow(&mut self, steps: &[Id]) {
        for &next in steps {
            if self.explorer.is_inner(next) {
                continue;
            }
            for (event, state) in self.options() {
                if self
                    .explorer
                    .settle(state.clone())
                    .is_ok_and(|step| step == next)
                {
                    if let Some(event) = event {
                        self.note(event);
                    }
                    self.state = state;
                    self.compute();
                    break;
                }
            }
        }
    }

    /// Each state that the agent can move to, with what happens on the way.
    fn options(&self) -> Vec<(Option<Event>, State)> {
        match self.explorer.program.next_move(&self.state) {
            Err(_) | Ok(Move::Fail | Move::End) => Vec::new(),
            Ok(Move::Act(name, next)) => {
                vec![(Some(Event::Did(Term::new(Node::Action(name)))), next)]
            }
            Ok(Move::Expr(expr, next)) => vec![(Some(Event::Did(expr)), next)],
            Ok(Move::Ask(test, [yes, no])) => {
                let asked = |answer| Some(Event::Asked(test.clone(), answer));
                vec![(asked(true), yes), (asked(false), no)]
            }
            Ok(Move::Fork(both) | Move::Coin(_, both)) => both.map(|state| (None, state)).into(),
            Ok(Move::Mixture(outcomes)) => outcomes
                .into_iter()
                .map(|(_, state)| (None, state))
                .collect(),
        }
    }
}
