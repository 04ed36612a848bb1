//! Picks the names that the printer writes for fixpoint variables and locals, which have none in a term.
//!
//! Each gets the user's own name if that is known and free. Else a fixpoint variable gets a usual one, such as `x`, and
//! a local keeps its own or gets `v`, with as many primes as make the name free.
//!
//! A name is free if nothing in the text has it and no enclosing binder does, so no binder captures anything. Thus a
//! loop on the action `x`, with no name from the user, is written `fix x'. x;x'`.

use super::Notation;
use crate::base::{Map, Name, Set};
use crate::term::{
    Assignment, Binder, Command, Symbols, System, Target, Term, Value, Var, Variable,
};

/// The binders around the place that is being printed.
pub(super) struct Binders<'a> {
    notation: &'a Notation,
    roots: Vec<&'a Term>,
    /// The names that a new binder must avoid, found when the first is met.
    taken: Option<Set<Name>>,
    /// The names of the variables of each enclosing system, innermost last.
    systems: Vec<Vec<Name>>,
    /// The names of the enclosing locals of each kind, innermost last.
    locals: Map<Variable, Vec<Name>>,
}

/// The name of variable `index` of `count`, under `depth` other binders: `x`, `y`, `z`, `x3`, or `y0`, `x3_0`.
fn usual_name(depth: usize, index: usize, count: usize) -> Name {
    Name::new(&match (["x", "y", "z"].get(depth), count) {
        (Some(letter), 1) => (*letter).to_owned(),
        (Some(letter), _) => format!("{letter}{index}"),
        (None, 1) => format!("x{depth}"),
        (None, _) => format!("x{depth}_{index}"),
    })
}

/// The locals with no name that `local` declares.
fn nameless(local: &Command) -> impl Iterator<Item = &Variable> {
    let declared = local.assigned().into_iter();
    declared.filter(|variable| matches!(variable.binder, Binder::Closed { .. }))
}

impl<'a> Binders<'a> {
    /// The binders at the top of a text that has the terms `roots` in it. There are none yet.
    pub fn new(notation: &'a Notation, roots: Vec<&'a Term>) -> Self {
        Self {
            notation,
            roots,
            taken: None,
            systems: Vec::new(),
            locals: Map::default(),
        }
    }

    /// Takes `name`, if it is free.
    fn claim(&mut self, name: &Name) -> bool {
        let roots = self.roots.iter().copied();
        let taken = self.taken.get_or_insert_with(|| Symbols::of(roots).names());
        !self.notation.reserved.contains(name) && taken.insert(name.clone())
    }

    fn release(&mut self, name: &Name) {
        if let Some(taken) = &mut self.taken {
            taken.remove(name);
        }
    }

    /// Goes inside a system whose variables have these names already.
    pub fn enter_named(&mut self, names: Vec<Name>) {
        self.systems.push(names);
    }

    /// Goes inside `system`, and gives the names of its variables.
    pub fn enter_system(&mut self, system: &System) -> Vec<Name> {
        let written = self.notation.binders.get(system);
        let count = system.bodies().len();
        let mut names = Vec::new();
        for index in 0..count {
            let own = written.and_then(|names| names.get(index));
            let usual = usual_name(self.systems.len(), index, count);
            names.push(match own {
                Some(own) if self.claim(own) => own.clone(),
                _ if self.claim(&usual) => usual,
                _ => usual.primed(|name| self.claim(name)),
            });
        }
        self.systems.push(names.clone());
        names
    }

    /// Undoes [`Self::enter_system`].
    pub fn leave_system(&mut self) {
        for name in self.systems.pop().unwrap_or_default() {
            self.release(&name);
        }
    }

    /// The name of a fixpoint variable, unless no enclosing system binds it.
    pub fn fixpoint_variable(&self, var: Var) -> Option<&Name> {
        let names = self.systems.iter().rev().nth(var.binder as usize)?;
        names.get(var.index as usize)
    }

    /// Goes inside `term`, which is the `local` that does `command`, and gives its bindings with names in them.
    pub fn enter_local(&mut self, term: &Term, command: &Command) -> Assignment {
        // The values are read outside.
        let outside = command.map_values(|value| self.value(value));
        let written = self.notation.local_names(term);
        for (position, kind) in nameless(command).enumerate() {
            let own = written.and_then(|names| names.get(position)).cloned();
            let own = own.unwrap_or_else(|| Name::new("v"));
            // Under a local named `floor` or `e3`, the texts `floor(x)` and `2e3` would be products.
            let misleads =
                own.looks_like_a_function() || own.looks_like_an_exponent() && own.len() > 1;
            let name = match !misleads && self.claim(&own) {
                true => own,
                false => own.primed(|name| self.claim(name)),
            };
            self.locals.entry(kind.clone()).or_default().push(name);
        }
        self.with_named_targets(outside.assignment())
    }

    /// Undoes [`Self::enter_local`].
    pub fn leave_local(&mut self, command: &Command) {
        for kind in nameless(command) {
            if let Some(name) = self.locals.get_mut(kind).and_then(Vec::pop) {
                self.release(&name);
            }
        }
    }

    /// The assignment that `command` makes, with names for its locals.
    pub fn assignment(&self, command: &Command) -> Assignment {
        self.with_named_targets(command.map_values(|value| self.value(value)).assignment())
    }

    fn with_named_targets(&self, assignment: &[(Target, Value)]) -> Assignment {
        let named = |(target, value): &(Target, Value)| {
            let target = Target {
                variable: self.variable(&target.variable),
                indices: target.indices.clone(),
            };
            (target, value.clone())
        };
        assignment.iter().map(named).collect()
    }

    /// `value` with names for its locals.
    pub fn value(&self, value: &Value) -> Value {
        match self.locals.is_empty() {
            true => value.clone(),
            false => value.map_variables(&|variable| self.variable(variable)),
        }
    }

    /// `variable` under the name that its `local` was given, or as it is if no enclosing `local` declares it.
    fn variable(&self, variable: &Variable) -> Variable {
        let names = self.locals.get(&variable.behind(0));
        match names.and_then(|names| names.iter().rev().nth(variable.outward() as usize)) {
            Some(name) => variable.renamed(name.clone(), Binder::Open(0)),
            None => variable.clone(),
        }
    }
}
