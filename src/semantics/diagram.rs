//! Automata as the paper draws them, with many-way `&` and `⊕` states.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::{Automaton, Environment, State, Word};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name, Set};
use crate::term::{Condition, Node, System, Term};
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

/// An automaton with many-way states, whose start is state 0, numbered breadth first.
///
/// It is made to be read: nested forks and coins are joined, and equal states are merged. So `a & (b & a)` has one `&`
/// state, with an edge of multiplicity 2 to the state of `a`, and one of multiplicity 1 to that of `b`.
pub struct Diagram {
    pub vertices: Vec<Vertex>,
}

/// Adds up the weights of the edges to each state, and drops those that come to 0.
fn summed(edges: impl IntoIterator<Item = (usize, Weight)>) -> Vec<(usize, Weight)> {
    let mut sums: Vec<(usize, Weight)> = Vec::new();
    let mut places = Map::default();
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
            if let Some(height) = known[state] {
                return height;
            }
            let Vertex { label, edges } = &diagram.vertices[state];
            let mut highest = 0;
            if !matches!(label, Label::Action(_)) {
                for &(next, _) in edges {
                    highest = highest.max(1 + height(diagram, next, known));
                }
            }
            known[state] = Some(highest);
            highest
        }
        let mut known = vec![None; self.vertices.len()];
        (0..known.len())
            .map(|state| height(self, state, &mut known))
            .collect()
    }

    /// A diagram with the same behaviour, in which each state `s` is replaced by `equal(s)`. An `&` that only one `&`
    /// leads to is joined to it, and likewise a `⊕`.
    ///
    /// A replacement must be no higher than what it replaces, so that every cycle still passes an action.
    pub fn merged(&self, equal: impl Fn(usize) -> usize) -> Self {
        let resolved = self.resolved(equal);
        let uses = self.uses(&resolved);
        let mut order = vec![resolved[0]];
        let mut numbers = Map::from_iter([(order[0], 0)]);
        let mut vertices = Vec::new();
        while let Some(&state) = order.get(vertices.len()) {
            let mut edges = self.inlined_edges(state, &resolved, &uses);
            for (to, _) in &mut edges {
                *to = *numbers.entry(*to).or_insert_with(|| {
                    order.push(*to);
                    order.len() - 1
                });
            }
            let edges = summed(edges);
            let label = match &self.vertices[state].label {
                Label::Amp if edges.is_empty() => Label::Fail,
                label => label.clone(),
            };
            vertices.push(Vertex { label, edges });
        }
        Self { vertices }
    }

    /// For each state, the one that takes its place.
    fn resolved(&self, equal: impl Fn(usize) -> usize) -> Vec<usize> {
        let heights = self.heights();
        let mut resolved = Vec::from_iter(0..self.vertices.len());
        let mut by_height = resolved.clone();
        by_height.sort_by_key(|&state| (heights[state], equal(state) != state));
        for state in by_height {
            let Vertex { label, edges } = &self.vertices[state];
            if equal(state) != state {
                resolved[state] = resolved[equal(state)];
            } else if let (Label::Amp | Label::Choice, [(only, weight)]) = (label, &edges[..])
                && weight.is_one()
            {
                // A state with one sure successor is that successor.
                resolved[state] = resolved[*only];
            }
        }
        resolved
    }

    /// How many edges lead to each state, from the states that the start reaches. The start counts one more.
    fn uses(&self, resolved: &[usize]) -> Vec<usize> {
        let mut uses = vec![0; resolved.len()];
        let mut todo = vec![resolved[0]];
        while let Some(state) = todo.pop() {
            uses[state] += 1;
            if uses[state] == 1 {
                let edges = &self.vertices[state].edges;
                todo.extend(edges.iter().map(|edge| resolved[edge.0]));
            }
        }
        uses
    }

    /// The edges of `state`, followed through each unshared state of its own kind.
    fn inlined_edges(
        &self,
        state: usize,
        resolved: &[usize],
        uses: &[usize],
    ) -> Vec<(usize, Weight)> {
        let label = &self.vertices[state].label;
        let mut inner = VecDeque::from([(state, Weight::one())]);
        let mut edges = Vec::new();
        while let Some((from, share)) = inner.pop_front() {
            for (to, weight) in &self.vertices[from].edges {
                spend(20);
                let (to, weight) = (resolved[*to], share.times(weight));
                match (label, &self.vertices[to].label) {
                    (Label::Amp, Label::Fail) => {}
                    (Label::Amp, Label::Amp) | (Label::Choice, Label::Choice) if uses[to] == 1 => {
                        inner.push_back((to, weight));
                    }
                    _ => edges.push((to, weight)),
                }
            }
        }
        edges
    }

    /// For each state, the first state that is bisimilar to it.
    ///
    /// This is partition refinement. All states begin in one class, and a class is split where its states differ in
    /// their labels, or in the total weight of their edges to some class. After a split, only the states with an edge
    /// to one that has moved are looked at again.
    fn bisimilar(&self) -> Vec<usize> {
        let count = self.vertices.len();
        let mut sources = vec![Vec::new(); count];
        for (from, vertex) in self.vertices.iter().enumerate() {
            for &(to, _) in &vertex.edges {
                sources[to].push(from);
            }
        }
        let mut class = vec![0; count];
        let mut sizes = vec![count];
        let mut dirty = BTreeSet::from_iter(0..count);
        while !dirty.is_empty() {
            for (old, mut groups) in self.regrouped(std::mem::take(&mut dirty), &class) {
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
        let first_of_class = |(state, class)| *first.entry(class).or_insert(state);
        class.into_iter().enumerate().map(first_of_class).collect()
    }

    /// For each class, those of `states` that are in it, grouped by their labels and their edges to classes.
    fn regrouped(&self, states: BTreeSet<usize>, class: &[usize]) -> Vec<(usize, Vec<Vec<usize>>)> {
        let mut classes: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
        for state in states {
            spend(40);
            let Vertex { label, edges } = &self.vertices[state];
            let mut edges = summed(
                edges
                    .iter()
                    .map(|(to, weight)| (class[*to], weight.clone())),
            );
            edges.sort();
            let groups = classes.entry(class[state]).or_default();
            groups.entry((label, edges)).or_default().push(state);
        }
        let listed = classes.into_iter();
        listed
            .map(|(class, groups)| (class, groups.into_values().collect()))
            .collect()
    }

    /// The diagram as a system, with an equation for each state that `named` accepts. It must accept state 0, and a
    /// state of every cycle.
    pub fn system(&self, named: impl Fn(usize) -> bool) -> System {
        let states = Vec::from_iter((0..self.vertices.len()).filter(|&state| named(state)));
        let bodies = states.iter().map(|&state| self.body(state, &states));
        System::new(bodies.collect())
    }

    /// The term for `state`, in which each of the `named` states that it leads to is a variable.
    fn body(&self, state: usize, named: &[usize]) -> Term {
        spend(10);
        let Vertex { label, edges } = &self.vertices[state];
        let target = |to: usize| match named.binary_search(&to) {
            Ok(index) => Term::var(index),
            Err(_) => self.body(to, named),
        };
        let then = |first: Term| match edges.first().map(|edge| target(edge.0)) {
            Some(rest) if !rest.is_skip() => first.seq(&rest),
            _ => first,
        };
        let copies = |(to, count): &(usize, Weight)| {
            let (count, _) = count.constant()?.parts();
            Some(target(*to).copies(count.magnitude()))
        };
        let branch = |(to, weight): &(usize, Weight)| match Probability::new(weight.clone()) {
            Ok(probability) => (target(*to), probability),
            Err(_) => stop(Stop::TooLarge("a weight is too hard to check")),
        };
        match label {
            Label::Skip => Term::skip(),
            Label::Fail => Term::fail(),
            Label::Action(name) => then(Term::new(Node::Action(name.clone()))),
            Label::Test(condition) => then(Term::test(condition)),
            Label::Amp => Term::all(edges.iter().filter_map(copies)),
            Label::Choice => Term::mixture(edges.iter().map(branch)),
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

/// A search for the edges along which an agent can output one word.
struct Paths<'a> {
    diagram: &'a Diagram,
    word: &'a Word,
    environment: &'a Environment,
    outputs: Map<(usize, usize), bool>,
    edges: Set<(usize, usize)>,
}

impl Paths<'_> {
    /// Whether an agent in `state`, which has seen the first `done` actions of the word, can go on to output it.
    fn outputs(&mut self, state: usize, done: usize) -> bool {
        spend(10);
        if let Some(&known) = self.outputs.get(&(state, done)) {
            return known;
        }
        let Vertex { label, edges } = &self.diagram.vertices[state];
        let onwards = match label {
            Label::Action(action) => (self.word.get(done) == Some(action)).then_some(done + 1),
            Label::Test(condition) => {
                let holds = |test: &Name| self.environment.holds(&self.word[..done], test);
                condition.meaning().value(holds).then_some(done)
            }
            Label::Skip | Label::Fail | Label::Amp | Label::Choice => Some(done),
        };
        let mut result = *label == Label::Skip && done == self.word.len();
        for &(next, _) in edges {
            if onwards.is_some_and(|done| self.outputs(next, done)) {
                self.edges.insert((state, next));
                result = true;
            }
        }
        self.outputs.insert((state, done), result);
        result
    }
}
