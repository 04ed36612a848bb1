//! Automata as the paper draws them, with many-way `&` and `⊕` states.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::{Automaton, Environment, State, Word};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name, Set};
use crate::term::{Condition, System, Term};
use crate::weight::{Field, Probability, Weight};

/// The label of a state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Skip,
    Fail,
    Action(Name),
    Test(Condition),
    Amp,
    Choice,
}

/// A state, and its successors: each with its multiplicity under `&`, its probability under `⊕`, and else 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex {
    pub label: Label,
    pub edges: Vec<(usize, Weight)>,
}

/// An automaton whose start is state 0, numbered breadth first.
pub struct Diagram {
    pub vertices: Vec<Vertex>,
}

fn summed(edges: impl IntoIterator<Item = (usize, Weight)>) -> Vec<(usize, Weight)> {
    let (mut sums, mut places) = (
        Vec::<(usize, Weight)>::new(),
        Map::<usize, usize>::default(),
    );
    for (to, weight) in edges {
        spend(10);
        let place = *places.entry(to).or_insert(sums.len());
        match sums.get_mut(place) {
            Some(sum) => sum.1 = sum.1.plus(&weight),
            None => sums.push((to, weight)),
        }
    }
    sums.retain(|edge| !edge.1.is_zero());
    sums
}

impl Diagram {
    /// The automaton of `term`, with bisimilar states merged.
    pub fn of(term: &Term) -> Self {
        let mut automaton = Automaton::default();
        automaton.add(term);
        let vertex = |state: &State| {
            let (label, weights) = match state {
                State::Skip => (Label::Skip, vec![]),
                State::Fail => (Label::Fail, vec![]),
                State::Action(name, _) => (Label::Action(name.clone()), vec![Weight::one()]),
                State::Test(condition, _) => (Label::Test(condition.clone()), vec![Weight::one()]),
                State::Amp(..) => (Label::Amp, vec![Weight::one(); 2]),
                State::Choice(r, ..) => (
                    Label::Choice,
                    vec![Weight::clone(r), Weight::one().minus(r)],
                ),
            };
            Vertex {
                label,
                edges: summed(state.successors().zip(weights)),
            }
        };
        let mut diagram = Self {
            vertices: automaton.states().iter().map(vertex).collect(),
        }
        .merged(|state| state);
        loop {
            let (classes, before) = (diagram.bisimilar(), diagram.vertices.len());
            diagram = diagram.merged(|state| classes[state]);
            if diagram.vertices.len() == before {
                return diagram;
            }
        }
    }

    /// For each state, the length of its longest path to an action or an end.
    pub fn heights(&self) -> Vec<usize> {
        fn height(diagram: &Diagram, state: usize, known: &mut [Option<usize>]) -> usize {
            spend(2);
            let Vertex { label, edges } = &diagram.vertices[state];
            let below = edges.iter().filter(|_| !matches!(label, Label::Action(_)));
            let result = known[state].unwrap_or_else(|| {
                below
                    .map(|edge| 1 + height(diagram, edge.0, known))
                    .max()
                    .unwrap_or(0)
            });
            *known[state].insert(result)
        }
        let mut known = vec![None; self.vertices.len()];
        (0..known.len())
            .map(|state| height(self, state, &mut known))
            .collect()
    }

    /// The same behaviour with each state replaced by `equal` to it, and each unshared `&` under `&` or
    /// `⊕` under `⊕` inlined.
    /// A replacement must be no higher than what it replaces, so that every cycle still passes an action.
    pub fn merged(&self, equal: impl Fn(usize) -> usize) -> Self {
        let (heights, mut resolved) = (self.heights(), Vec::from_iter(0..self.vertices.len()));
        let mut by_height = resolved.clone();
        by_height.sort_by_key(|&state| (heights[state], equal(state) != state));
        for state in by_height {
            // A state with one sure successor is that successor.
            resolved[state] = match (
                &self.vertices[state].label,
                self.vertices[state].edges.as_slice(),
            ) {
                _ if equal(state) != state => resolved[equal(state)],
                (Label::Amp | Label::Choice, [(only, weight)]) if weight.is_one() => {
                    resolved[*only]
                }
                _ => state,
            };
        }
        let (mut uses, mut todo) = (vec![0; resolved.len()], vec![resolved[0]]);
        while let Some(state) = todo.pop() {
            uses[state] += 1;
            todo.extend(
                self.vertices[state]
                    .edges
                    .iter()
                    .filter(|_| uses[state] == 1)
                    .map(|edge| resolved[edge.0]),
            );
        }
        let (mut order, mut vertices) = (vec![resolved[0]], Vec::new());
        let mut numbers = Map::from_iter([(order[0], 0)]);
        while let Some(&state) = order.get(vertices.len()) {
            let label = &self.vertices[state].label;
            let (mut inner, mut edges) = (VecDeque::from([(state, Weight::one())]), Vec::new());
            while let Some((state, share)) = inner.pop_front() {
                for (to, weight) in self.vertices[state]
                    .edges
                    .iter()
                    .map(|(to, weight)| (resolved[*to], share.times(weight)))
                {
                    spend(20);
                    match (label, &self.vertices[to].label) {
                        (Label::Amp, Label::Fail) => {}
                        (Label::Amp, Label::Amp) | (Label::Choice, Label::Choice)
                            if uses[to] == 1 =>
                        {
                            inner.push_back((to, weight))
                        }
                        _ => edges.push((to, weight)),
                    }
                }
            }
            let mut number = |to| {
                *numbers.entry(to).or_insert_with(|| {
                    order.push(to);
                    order.len() - 1
                })
            };
            let edges = summed(edges.into_iter().map(|(to, weight)| (number(to), weight)));
            vertices.push(Vertex {
                label: if edges.is_empty() && *label == Label::Amp {
                    Label::Fail
                } else {
                    label.clone()
                },
                edges,
            });
        }
        Self { vertices }
    }

    /// For each state, the first that is bisimilar to it. Only states next to a change are looked at again.
    fn bisimilar(&self) -> Vec<usize> {
        let count = self.vertices.len();
        let mut sources = vec![Vec::new(); count];
        for (from, vertex) in self.vertices.iter().enumerate() {
            vertex
                .edges
                .iter()
                .for_each(|edge| sources[edge.0].push(from));
        }
        let (mut class, mut sizes, mut dirty) =
            (vec![0; count], vec![count], BTreeSet::from_iter(0..count));
        while !dirty.is_empty() {
            let mut groups: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
            for state in std::mem::take(&mut dirty) {
                spend(40);
                let mut edges = summed(
                    self.vertices[state]
                        .edges
                        .iter()
                        .map(|(to, weight)| (class[*to], weight.clone())),
                );
                edges.sort();
                groups
                    .entry(class[state])
                    .or_default()
                    .entry((&self.vertices[state].label, edges))
                    .or_default()
                    .push(state);
            }
            for (old, groups) in groups {
                let mut groups: Vec<_> = groups.into_values().collect();
                groups.sort_by_key(Vec::len);
                // If no state is left untouched to keep the class, the largest group does.
                if groups.iter().map(Vec::len).sum::<usize>() == sizes[old] {
                    groups.pop();
                }
                for group in groups {
                    sizes[old] -= group.len();
                    for &state in &group {
                        class[state] = sizes.len();
                        dirty.extend(&sources[state]);
                    }
                    sizes.push(group.len());
                }
            }
        }
        let mut first = Map::default();
        class
            .into_iter()
            .enumerate()
            .map(|(state, class)| *first.entry(class).or_insert(state))
            .collect()
    }

    /// A system with an equation for each state that `named` accepts, which must take in state 0 and a state of
    /// every cycle.
    pub fn system(&self, named: impl Fn(usize) -> bool) -> System {
        let states: Vec<_> = (0..self.vertices.len())
            .filter(|&state| named(state))
            .collect();
        System::new(
            states
                .iter()
                .map(|&state| self.body(state, &states))
                .collect(),
        )
    }

    fn body(&self, state: usize, named: &[usize]) -> Term {
        spend(10);
        let Vertex { label, edges } = &self.vertices[state];
        let next = edges.iter().map(|(to, weight)| {
            (
                named
                    .binary_search(to)
                    .map_or_else(|_| self.body(*to, named), Term::var),
                weight,
            )
        });
        let then = |first: Term| {
            next.clone().fold(first, |first, (rest, _)| {
                if rest.is_skip() {
                    first
                } else {
                    first.seq(&rest)
                }
            })
        };
        match label {
            Label::Skip => Term::skip(),
            Label::Fail => Term::fail(),
            Label::Action(name) => then(Term::new(crate::term::Node::Action(name.clone()))),
            Label::Test(condition) => then(Term::test(condition)),
            Label::Amp => Term::all(next.filter_map(|(term, count)| {
                Some(term.copies(count.constant()?.parts().0.magnitude()))
            })),
            Label::Choice => Term::mixture(next.map(|(term, weight)| {
                (
                    term,
                    Probability::new(weight.clone())
                        .unwrap_or_else(|_| stop(Stop::TooLarge("a weight is too hard to check"))),
                )
            })),
        }
    }

    /// The edges, as pairs of states, along which an agent can output `word`.
    pub fn paths(&self, word: &Word, environment: &Environment) -> Set<(usize, usize)> {
        let mut search = Paths {
            diagram: self,
            word,
            environment,
            outputs: Map::default(),
            edges: Set::default(),
        };
        search.outputs(0, 0);
        search.edges
    }
}

struct Paths<'a> {
    diagram: &'a Diagram,
    word: &'a Word,
    environment: &'a Environment,
    outputs: Map<(usize, usize), bool>,
    edges: Set<(usize, usize)>,
}

impl Paths<'_> {
    fn outputs(&mut self, state: usize, done: usize) -> bool {
        spend(10);
        if let Some(&known) = self.outputs.get(&(state, done)) {
            return known;
        }
        let Vertex { label, edges } = &self.diagram.vertices[state];
        let onwards = match label {
            Label::Action(action) => (self.word.get(done) == Some(action)).then_some(done + 1),
            Label::Test(c) => c
                .meaning()
                .value(|test| self.environment.holds(&self.word[..done], test))
                .then_some(done),
            _ => Some(done),
        };
        let used: Vec<_> = edges
            .iter()
            .map(|edge| (state, edge.0))
            .filter(|edge| onwards.is_some_and(|done| self.outputs(edge.1, done)))
            .collect();
        let result = !used.is_empty() || (*label == Label::Skip && done == self.word.len());
        self.edges.extend(used);
        self.outputs.insert((state, done), result);
        result
    }
}
