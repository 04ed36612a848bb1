//! Other spellings for the symbols of a claim whose own names are hidden.
//!
//! An abbreviation may bring in an action `a` from a place where `a` meant that, while here it means
//! something else. The proof may have to speak of that action, and calls it `a'`. A counterexample does the same
//! where two parameters, or two variables, have one spelling.

use std::collections::BTreeMap;

use super::expander::Expander;
use crate::base::budget::spend;
use crate::base::{Name, Set};
use crate::claim::{Free, Meaning, Renaming};
use crate::syntax::ast::{Justification, JustificationKind, Line};
use crate::term::Symbols;

impl Expander<'_> {
    /// The primed names for those `symbols` of a statement whose own names mean something else somewhere in its
    /// proof. That proof defines `local_names`.
    pub(super) fn aliases(
        &self,
        symbols: impl FnOnce() -> Symbols,
        local_names: &[Name],
    ) -> Renaming {
        let redefined = Set::from_iter(local_names.iter().cloned());
        // Only an abbreviation can bring in a symbol that the statement could not name itself.
        let mut meanings = self
            .frame
            .names
            .symbols()
            .filter_map(|(_, symbol)| symbol.declared());
        if redefined.is_empty()
            && !meanings.any(|it| matches!(it, Meaning::Abbreviation(_) | Meaning::Macro(_)))
        {
            return Renaming::default();
        }
        self.primed(&symbols(), &redefined)
    }

    /// The primed names that tell apart those parameters and variables of `symbols` that share a spelling.
    pub(super) fn respelling(&self, symbols: &Symbols) -> Renaming {
        if Free::clashes(symbols).is_empty() {
            return Renaming::default();
        }
        self.primed(symbols, &Set::default()).of_clashes(symbols)
    }

    /// The primed names for those of `symbols` whose own names are `redefined`, or mean something else here.
    fn primed(&self, symbols: &Symbols, redefined: &Set<Name>) -> Renaming {
        let mut taken = symbols.names();
        let mut names = BTreeMap::new();
        for (name, symbol) in Free::each(symbols) {
            let is_hidden = redefined.contains(&name) || self.hides(&name, &symbol);
            let is_free = |alias: &Name| {
                !self.is_index(alias)
                    && self.spelt(alias).is_none()
                    && !redefined.contains(alias)
                    && taken.insert(alias.clone())
            };
            let alias = || {
                if is_hidden {
                    name.primed(is_free)
                } else {
                    name
                }
            };
            names.entry(symbol).or_insert_with(alias);
        }
        Renaming::new(names)
    }

    /// Starts on a proof, in which each of `aliases` stands for its symbol.
    pub fn enter_proof(&mut self, aliases: &Renaming) {
        self.around.in_proof = true;
        for (symbol, alias) in aliases.changes() {
            self.frame
                .bound
                .extend(self.frame.names.free(alias).zip(Some(symbol.meaning())));
        }
    }

    /// Undoes [`Self::enter_proof`], for the next member of a family.
    pub(super) fn leave_proof(&mut self, aliases: &Renaming) {
        self.around.in_proof = false;
        for id in aliases
            .changes()
            .filter_map(|(_, alias)| self.resolution.names.free(alias))
        {
            self.frame.bound.remove(&id);
        }
    }

    /// Whether `name` is an index of the family.
    fn is_index(&self, name: &Name) -> bool {
        self.frame.indices.iter().any(|(index, _)| index == name)
    }

    /// What `name` would mean if the proof wrote it, unless it is an index of the family.
    fn spelt(&self, name: &Name) -> Option<&Meaning> {
        let declared = self.context.scope.names.get(name).map(|entry| &entry.value);
        declared.or_else(|| Some(&self.made.implicit.get(&self.frame.names.free(name)?)?.0))
    }

    /// Whether `name` means something else here than `symbol`, whose own name it is.
    fn hides(&self, name: &Name, symbol: &Free) -> bool {
        match (self.spelt(name), symbol) {
            _ if self.is_index(name) => true,
            (None, _) | (Some(Meaning::Test), Free::Test(_)) => false,
            (Some(Meaning::Symbol(term)), Free::Step(own)) => term != own,
            (Some(Meaning::Param(param)), Free::Param(own)) => param != own,
            (Some(Meaning::Variable(variable)), Free::Variable(own)) => variable != own,
            _ => true,
        }
    }
}

/// The names that a `let` or a `system` defines anywhere in `proof`.
pub(super) fn defined_in(proof: &Justification) -> Vec<Name> {
    let (mut names, mut todo) = (Vec::new(), vec![proof]);
    while let Some(proof) = todo.pop() {
        spend(1);
        match proof.kind() {
            JustificationKind::Cited(citations) => {
                todo.extend(citations.iter().flat_map(|cited| &cited.arguments));
            }
            JustificationKind::Block(lines) => {
                for line in lines {
                    match line {
                        Line::Definition(own) => {
                            names.extend(own.names().iter().map(|it| it.value.clone()))
                        }
                        Line::Have(_, _, by) => todo.push(by),
                        Line::Step(step) => todo.push(&step.by),
                    }
                }
            }
            JustificationKind::Omitted
            | JustificationKind::Certified(..)
            | JustificationKind::Premises(..) => {}
        }
    }
    names
}
