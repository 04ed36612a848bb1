//! The parts of a term and the names in it.

use std::collections::BTreeSet;

use super::{Node, Term};
use crate::base::budget::spend;
use crate::base::{Map, Name, Set};
use crate::weight::Param;

/// The distinct subterms of `roots`, open ones too, each after its own parts.
pub fn subterms<'a>(roots: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Term> {
    let (mut found, mut seen, mut systems) = (Vec::new(), Set::default(), Set::default());
    let mut todo: Vec<_> = roots.into_iter().map(|root| (root, false)).collect();
    todo.reverse();
    while let Some((term, parts_done)) = todo.pop() {
        spend(4);
        if parts_done {
            found.push(term);
        } else if seen.insert(term) {
            todo.push((term, true));
            match term.node() {
                Node::Rec(system, _) if systems.insert(system) => {
                    todo.extend(system.bodies().iter().rev().map(|body| (body, false)));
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
    pub actions: BTreeSet<Name>,
    pub exprs: BTreeSet<Term>,
    pub tests: BTreeSet<Name>,
    pub params: BTreeSet<Param>,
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
        self.actions
            .iter()
            .chain(&self.tests)
            .cloned()
            .chain(exprs)
            .chain(params)
            .collect()
    }
}
