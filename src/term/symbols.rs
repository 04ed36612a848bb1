//! The parts of a term and the names in it.

use std::collections::BTreeSet;

use super::{Command, Form, Node, Term, Value, Variable};
use crate::base::budget::spend;
use crate::base::{Map, Name, Set};
use crate::weight::Param;

/// The distinct subterms of `roots`, open ones too, each after its own parts.
pub fn subterms<'a>(roots: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Term> {
    first_subterms(roots, usize::MAX)
}

/// How many distinct subterms `roots` have, or `enough` if that is less.
pub fn count_subterms<'a>(roots: impl IntoIterator<Item = &'a Term>, enough: u64) -> u64 {
    first_subterms(roots, enough.try_into().unwrap_or(usize::MAX)).len() as u64
}

fn first_subterms<'a>(roots: impl IntoIterator<Item = &'a Term>, most: usize) -> Vec<&'a Term> {
    let (mut found, mut seen, mut systems) = (Vec::new(), Set::default(), Set::default());
    let mut todo: Vec<_> = roots.into_iter().map(|root| (root, false)).collect();
    todo.reverse();
    while found.len() < most
        && let Some((term, parts_done)) = todo.pop()
    {
        spend(4);
        if parts_done {
            found.push(term);
        } else if seen.insert(term) {
            todo.push((term, true));
            match term.node() {
                Node::Rec(system, _) if systems.insert(system) => {
                    todo.extend(system.bodies().iter().rev().map(|body| (body, false)));
                }
                Node::Store(command) => {
                    todo.extend(command.terms().into_iter().rev().map(|part| (part, false)));
                }
                _ => todo.extend(
                    term.operands()
                        .into_iter()
                        .flat_map(|(e, f)| [(f, false), (e, false)]),
                ),
            }
        }
    }
    found
}

/// The free names of some terms.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// The actions whose whole name is known without a store.
    pub actions: BTreeSet<Name>,
    /// The `expr`s, each as a term.
    pub exprs: BTreeSet<Term>,
    /// The tests, in conditions and in values.
    pub tests: BTreeSet<Name>,
    /// The parameters, in weights and in values.
    pub params: BTreeSet<Param>,
    /// The variables of the store, local ones too.
    pub variables: BTreeSet<Variable>,
    /// The actions whose indices read the store.
    pub indexed: BTreeSet<Name>,
}

impl Symbols {
    /// The names in `terms`.
    pub fn of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        let (mut symbols, mut conditions) = (Self::default(), Map::default());
        for term in subterms(terms) {
            match term.node() {
                Node::Action(name) => symbols.actions.extend([name.clone()]),
                Node::Expr { .. } => symbols.exprs.extend([term.clone()]),
                Node::Choice(weight, ..) => symbols.params.extend(weight.params()),
                Node::Test(condition) if condition.reads_store() => {
                    symbols.add_value(&condition.value())
                }
                Node::Store(command) => symbols.add_command(command),
                Node::Test(condition) => {
                    let mut note = |name: &Name| {
                        symbols.tests.insert(name.clone());
                        None
                    };
                    condition.substitute(&mut note, &mut conditions);
                }
                _ => {}
            }
        }
        symbols
    }

    fn add_command(&mut self, command: &Command) {
        if let Command::Act(name, _) = command {
            self.indexed.insert(name.clone());
        }
        for (target, _) in command.assignment() {
            self.variables.insert(target.variable.clone());
        }
        for value in command.values() {
            self.add_value(value);
        }
    }

    /// Adds the names in `value`.
    pub fn add_value(&mut self, value: &Value) {
        for form in value.forms() {
            match form {
                Form::Number(weight) => self.params.extend(weight.params()),
                Form::Test(name) => self.tests.extend([name.clone()]),
                Form::Read(target) => self.variables.extend([target.variable.clone()]),
                _ => {}
            }
        }
    }

    /// Every name, of whatever kind.
    pub fn names(&self) -> Set<Name> {
        let exprs = self.exprs.iter().filter_map(|term| match term.node() {
            Node::Expr { name, .. } => Some(name.clone()),
            _ => None,
        });
        let params = self
            .params
            .iter()
            .flat_map(Param::family)
            .map(|param| param.name().clone());
        let variables = self.variables.iter().map(|variable| variable.name.clone());
        let named = self.actions.iter().chain(&self.indexed).chain(&self.tests);
        named
            .map(Name::stem)
            .chain(variables)
            .chain(exprs)
            .chain(params)
            .collect()
    }
}
