//! Names, inside a proof, for the symbols of its statement that are hidden there.
//!
//! An abbreviation may bring in an action `a` from a place where `a` meant that, while here it means
//! something else. The proof may have to speak of that action, and calls it `a'`.

use std::collections::BTreeMap;

use super::elaborate::Elaborator;
use super::meaning::Meaning;
use super::renaming::{Renaming, Symbol};
use crate::base::budget::spend;
use crate::base::{Name, Set};
use crate::syntax::Span;
use crate::syntax::ast::{Definition, Justification, JustificationKind, Line};
use crate::term::{Condition, Connective, Symbols, Term};

impl Elaborator<'_> {
    /// The primed names for those of `symbols` that their own names do not reach throughout `proof`.
    pub(super) fn aliases(&self, symbols: &Symbols, proof: &Justification) -> Renaming {
        let mut redefined = Set::default();
        defined_in(proof, &mut redefined);
        let mut taken = symbols.names();
        let mut names = BTreeMap::new();
        for (name, symbol) in Symbol::each(symbols) {
            let is_hidden = redefined.contains(&name) || self.hides(&name, &symbol);
            let is_free = |alias: &Name| {
                self.meaning(alias).is_none()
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

    /// Starts on a proof, with `aliases` in scope as if they were declared at `span`.
    pub(super) fn enter_proof(&mut self, aliases: &Renaming, span: Span) {
        self.in_proof = true;
        for (symbol, alias) in aliases.changes() {
            let meaning = match symbol {
                Symbol::Step(term) => Meaning::Symbol(term.clone()),
                Symbol::Param(param) => Meaning::Param(param.clone()),
                Symbol::Test(name) => {
                    let test = Condition::new(Connective::Test(name.clone()));
                    Meaning::Abbreviation(Term::test(&test))
                }
            };
            self.locals.insert(alias.clone(), (meaning, span));
        }
    }

    /// Undoes [`Self::enter_proof`], for the next member of a family.
    pub(super) fn leave_proof(&mut self, aliases: &Renaming) {
        self.in_proof = false;
        for (_, alias) in aliases.changes() {
            self.locals.remove(alias);
        }
    }

    fn meaning(&self, name: &Name) -> Option<&Meaning> {
        let implicit = || self.implicit.get(name).map(|(meaning, _)| meaning);
        self.declared(name).or_else(implicit)
    }

    fn hides(&self, name: &Name, symbol: &Symbol) -> bool {
        match (self.meaning(name), symbol) {
            (None, _) | (Some(Meaning::Test), Symbol::Test(_)) => false,
            (Some(Meaning::Symbol(term)), Symbol::Step(own)) => term != own,
            (Some(Meaning::Param(param)), Symbol::Param(own)) => param != own,
            _ => true,
        }
    }
}

/// Adds the names that a `let` or a `system` defines anywhere in `proof`.
fn defined_in(proof: &Justification, names: &mut Set<Name>) {
    spend(1);
    match proof.kind() {
        JustificationKind::Cited(citations) => {
            for argument in citations.iter().flat_map(|cited| &cited.arguments) {
                defined_in(argument, names);
            }
        }
        JustificationKind::Block(lines) => {
            for line in lines {
                match line {
                    Line::Definition(Definition::Let(own)) => {
                        names.insert(own.name.value.clone());
                    }
                    Line::Definition(Definition::System(equations)) => {
                        names.extend(equations.iter().map(|(name, _)| name.value.clone()));
                    }
                    Line::Have(_, _, by) => defined_in(by, names),
                    Line::Step(step) => defined_in(&step.by, names),
                }
            }
        }
        JustificationKind::Omitted
        | JustificationKind::Certified(..)
        | JustificationKind::Premises(..) => {}
    }
}
