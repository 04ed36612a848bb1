//! Takes the names off local variables, so that two terms which differ only in those are the same term.
//!
//! While a term is read, each `local` has a name and a number of its own: it is *open*. Closing replaces both by
//! a de Bruijn index. Locals are of one *kind* if they have the same range and the same position in their
//! `local`, and the index counts the locals of its kind that lie between a use and its declaration:
//!
//! ```text
//! local x : 0..3 := 1 in local y : 0..3 := x in out[x, y]
//! local # : 0..3 := 1 in local # : 0..3 := #0 in out[#1, #0]
//! ```
//!
//! So nothing can capture a local, and the printer is free to call it whatever is not taken.

use super::{
    Assignment, Binder, Command, Condition, Features, Node, System, Target, Term, Value, Variable,
};
use crate::base::budget::spend;
use crate::base::{Map, Name};

/// Closes the locals of terms, and remembers its work from one term to the next.
#[derive(Default)]
pub struct Closer {
    /// The global variables to replace while closing, each with its replacement.
    renamed: Map<Variable, Variable>,
    /// How many `local`s of each kind lie around the present place.
    levels: Map<Variable, u32>,
    /// For each open local in scope, its kind and the level of its `local`, innermost last.
    open: Map<Variable, Vec<(Variable, u32)>>,
    /// A number that identifies the present `levels` and `open`. It is part of the key of each remembered result.
    scope: usize,
    /// The last number that was given to a scope.
    scopes: usize,
    terms: Map<(Term, usize), Term>,
    systems: Map<(System, usize), System>,
    /// Terms with no free local, which close in the same way in every scope.
    whole: Map<Term, Term>,
    /// The pairs that [`Self::take_parts`] has yet to hand out.
    parts: Vec<(Term, Term)>,
}

impl Closer {
    /// A closer that also renames global variables: it puts the second of each pair for the first.
    pub fn renaming(renamed: impl IntoIterator<Item = (Variable, Variable)>) -> Self {
        Self {
            renamed: renamed.into_iter().collect(),
            ..Self::default()
        }
    }

    /// Notes that `open`, which has no free local, has been closed to `closed` before.
    pub fn learn(&mut self, open: &Term, closed: &Term) {
        if open.has(Features::STORE) {
            self.whole.insert(open.clone(), closed.clone());
        }
    }

    /// The subterms that have been closed since the last call, each as a pair of its open and its closed form.
    pub fn take_parts(&mut self) -> Vec<(Term, Term)> {
        std::mem::take(&mut self.parts)
    }

    /// `term` with every local closed.
    pub fn term(&mut self, term: &Term) -> Term {
        spend(4);
        if !term.has(Features::STORE) {
            return term.clone();
        }
        let key = (term.clone(), self.scope);
        if let Some(closed) = self.whole.get(term).or_else(|| self.terms.get(&key)) {
            return closed.clone();
        }
        let closed = match term.node() {
            Node::Seq(e, f) | Node::Amp(e, f) | Node::Choice(_, e, f) => {
                term.with_operands(&self.term(e), &self.term(f))
            }
            Node::Rec(system, index) => self.system(system).component(*index as usize),
            Node::Test(condition) => {
                Term::test(&Condition::holding(&self.value(&condition.value())))
            }
            Node::Store(command) => Term::new(Node::Store(self.command(command))),
            Node::Fail | Node::Skip | Node::Action(_) | Node::Expr { .. } | Node::Var(_) => {
                term.clone()
            }
        };
        self.terms.insert(key, closed.clone());
        self.parts.push((term.clone(), closed.clone()));
        closed
    }

    fn system(&mut self, system: &System) -> System {
        let key = (system.clone(), self.scope);
        if let Some(closed) = self.systems.get(&key) {
            return closed.clone();
        }
        let closed = System::new(system.bodies().iter().map(|body| self.term(body)).collect());
        self.systems.insert(key, closed.clone());
        closed
    }

    fn command(&mut self, command: &Command) -> Command {
        // The values of a `local` are read outside it, like those of any other command.
        let outside = command.map_values(|value| self.value(value));
        match outside {
            Command::Assign(assignment) => Command::Assign(self.targets(assignment)),
            Command::Local(assignment, body) => {
                let declared = self.enter(command.assigned());
                self.scopes += 1;
                let outer = std::mem::replace(&mut self.scope, self.scopes);
                let closed = Command::Local(self.targets(assignment), self.term(&body));
                self.scope = outer;
                self.leave(&declared);
                closed
            }
            Command::Act(..) | Command::Choose(_) => outside.map_terms(|part| self.term(part)),
        }
    }

    /// Goes inside a `local` that sets `variables`, and gives the open ones among them.
    fn enter(&mut self, variables: Vec<&Variable>) -> Vec<Variable> {
        let is_open = |variable: &&Variable| matches!(variable.binder, Binder::Open(_));
        let declared = Vec::from_iter(variables.into_iter().filter(is_open).cloned());
        for (variable, position) in declared.iter().zip(0..) {
            let binder = Binder::Closed {
                position,
                outward: 0,
            };
            let kind = variable.renamed(Name::new("a local"), binder);
            let level = self.levels.entry(kind.clone()).or_default();
            *level += 1;
            let scopes = self.open.entry(variable.clone()).or_default();
            scopes.push((kind, *level));
        }
        declared
    }

    /// Comes out of the `local` that [`Self::enter`] went into.
    fn leave(&mut self, declared: &[Variable]) {
        for variable in declared {
            if let Some((kind, level)) = self.open.get_mut(variable).and_then(Vec::pop) {
                self.levels.insert(kind, level - 1);
            }
        }
    }

    fn targets(&self, assignment: Assignment) -> Assignment {
        let closed = |(Target { variable, indices }, value)| {
            let variable = self.variable(&variable);
            (Target { variable, indices }, value)
        };
        assignment.into_iter().map(closed).collect()
    }

    fn value(&self, value: &Value) -> Value {
        value.map_variables(&|variable| self.variable(variable))
    }

    /// The closed form of `variable` at the present place, or its replacement if it is a renamed global.
    fn variable(&self, variable: &Variable) -> Variable {
        match self.open.get(variable).and_then(|scopes| scopes.last()) {
            Some((kind, level)) => kind.behind(self.levels[kind] - level),
            None => self.renamed.get(variable).unwrap_or(variable).clone(),
        }
    }
}
