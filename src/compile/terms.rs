//! A graph as plain terms.
//!
//! The strongly connected parts are written one by one, each after those that it leads to. A step on no cycle
//! becomes a term over the terms of its successors. Any other part becomes a closed system, with a variable for
//! each step that has more than one way in. Every cycle has such a step, since it is entered from outside.
//!
//! With the root 1, the steps `1: Coin(1/2, 2, 3)`, `2: Action(a, 1)` and `3: End` have the parts `{3}` and `{1, 2}`.
//! Only step 1 has two ways in, so it is the one variable, and its term is `fix x. a;x +[1/2] skip`.

use super::graph::{Graph, Id, Step};
use crate::base::{Components, Map};
use crate::term::{Condition, Connective, Node, System, Term};

/// A system that breaks the rules for silent cycles, and the step that each part of its bodies comes from.
pub struct IllFormed {
    /// The system that is not well-formed.
    pub system: System,
    /// The step that each part of its bodies comes from.
    pub steps: Map<Term, Id>,
}

/// Writes the steps of one graph as plain terms.
pub struct Writer<'a> {
    graph: &'a Graph,
    /// The term for each `End`.
    end: &'a dyn Fn(Id) -> Term,
    /// For each step, how many edges and roots lead to it.
    ways_in: Vec<u32>,
    terms: Vec<Option<Term>>,
    components: Components,
}

impl<'a> Writer<'a> {
    /// A writer that will be asked for the terms of `roots`, and that writes `end(step)` for each step that is an end.
    pub fn new(
        graph: &'a Graph,
        roots: impl Iterator<Item = Id>,
        end: &'a dyn Fn(Id) -> Term,
    ) -> Self {
        let count = graph.steps.len();
        let mut ways_in = vec![0; count];
        for step in graph
            .steps
            .iter()
            .flat_map(|step| step.successors())
            .chain(roots)
        {
            ways_in[step as usize] += 1;
        }
        Self {
            graph,
            end,
            ways_in,
            terms: vec![None; count],
            components: Components::new(count),
        }
    }

    /// The term of one of the roots.
    pub fn term(&mut self, root: Id) -> Result<Term, IllFormed> {
        let steps = &self.graph.steps;
        self.components
            .add(root, |step| steps[step as usize].successors());
        let order = std::mem::take(&mut self.components.order);
        for part in std::mem::take(&mut self.components.parts) {
            self.complete(&order[part])?;
        }
        Ok(self.terms[root as usize]
            .clone()
            .expect("the part of a root is complete"))
    }

    /// Gives terms to the steps of `part`.
    fn complete(&mut self, part: &[Id]) -> Result<(), IllFormed> {
        if let &[only] = part
            && self.graph.steps[only as usize]
                .successors()
                .all(|next| next != only)
        {
            self.terms[only as usize] = Some(self.write(only));
            return Ok(());
        }
        let shared = part.iter().filter(|&&step| self.ways_in[step as usize] > 1);
        let variables: Vec<Id> = shared.copied().collect();
        for (index, &step) in variables.iter().enumerate() {
            self.terms[step as usize] = Some(Term::var(index));
        }
        // A step with one way in was seen after the step that leads to it. Nothing outside uses its term.
        for &step in part.iter().rev() {
            if self.terms[step as usize].is_none() {
                self.terms[step as usize] = Some(self.write(step));
            }
        }
        let system = System::new(variables.iter().map(|&step| self.write(step)).collect());
        if !system.component(0).is_well_formed() {
            let steps = part.iter().map(|&step| (self.write(step), step)).collect();
            return Err(IllFormed { system, steps });
        }
        for (index, &step) in variables.iter().enumerate() {
            self.terms[step as usize] = Some(system.component(index));
        }
        Ok(())
    }

    /// `step` as a term over those of its successors.
    fn write(&self, step: Id) -> Term {
        let graph = self.graph;
        let term = |next: Id| {
            self.terms[next as usize]
                .as_ref()
                .expect("a successor is written first")
        };
        match graph.steps[step as usize] {
            Step::Fail => Term::fail(),
            Step::End => (self.end)(step),
            Step::Go(next) => term(next).clone(),
            Step::Action(action, next) => then(
                Term::new(Node::Action(graph.actions[action].clone())),
                term(next),
            ),
            Step::Expr(expr, next) => then(graph.exprs[expr].clone(), term(next)),
            Step::Fork(first, second) => term(first).amp(term(second)),
            Step::Coin(_, first, second) | Step::Test(_, first, second)
                if term(first) == term(second) && term(first).is_closed() =>
            {
                term(first).clone()
            }
            Step::Coin(weight, first, second) => {
                term(first).choice(&graph.weights[weight], term(second))
            }
            Step::Test(test, yes, no) => {
                let holds = Condition::new(Connective::Test(graph.tests[test].clone()));
                match (term(yes), term(no)) {
                    (yes, no) if no.is_fail() => then(Term::test(&holds), yes),
                    (yes, no) if yes.is_fail() => then(Term::test(&holds.not()), no),
                    (yes, no) => Term::branch(&holds, yes, no),
                }
            }
        }
    }
}

/// `first;rest`, with no `skip` at its end.
fn then(first: Term, rest: &Term) -> Term {
    if rest.is_skip() {
        first
    } else {
        first.seq(rest)
    }
}
