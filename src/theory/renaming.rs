//! Gives other names to symbols whose own names mean something else where a proof is written.

use std::collections::BTreeMap;

use crate::base::{Name, Set};
use crate::search::script::Reason;
use crate::syntax::Notation;
use crate::term::{Condition, Connective, Equation, Node, Substitution, Symbols, Term};
use crate::weight::{Param, Range};

/// What a free name of a term stands for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    /// An action or an `expr`.
    Step(Term),
    Test(Name),
    Param(Param),
}

impl Symbol {
    /// Each of `symbols`, with its name. Of a `dist`, that is every member.
    pub fn each(symbols: &Symbols) -> Vec<(Name, Self)> {
        let actions = symbols.actions.iter().cloned();
        let actions = actions.map(|name| Term::new(Node::Action(name)));
        let steps = actions.chain(symbols.exprs.iter().cloned()).map(Self::Step);
        let tests = symbols.tests.iter().cloned().map(Self::Test);
        let params = symbols.params.iter().flat_map(Param::family);
        let all = steps.chain(tests).chain(params.map(Self::Param));
        all.filter_map(|symbol| Some((symbol.name()?.clone(), symbol)))
            .collect()
    }

    fn name(&self) -> Option<&Name> {
        match self {
            Self::Step(term) => match term.node() {
                Node::Action(name) | Node::Expr { name, .. } => Some(name),
                _ => None,
            },
            Self::Test(name) => Some(name),
            Self::Param(param) => Some(param.name()),
        }
    }
}

/// A new name for each of some symbols.
#[derive(Clone, Default)]
pub struct Renaming {
    changes: BTreeMap<Symbol, Name>,
    substitution: Substitution,
}

impl Renaming {
    /// One after which no two of these symbols share a name. Of two that do, the earlier keeps it.
    pub fn apart(groups: &[Symbols]) -> Self {
        let mut taken = Set::from_iter(groups.iter().flat_map(Symbols::names));
        let mut kept = Set::default();
        let mut names = BTreeMap::new();
        for (name, symbol) in groups.iter().flat_map(Symbol::each) {
            names.entry(symbol).or_insert_with(|| {
                if kept.insert(name.clone()) {
                    return name;
                }
                name.primed(|other| taken.insert(other.clone()))
            });
        }
        Self::new(names)
    }

    /// One that gives each symbol this name, which may be its own.
    pub(super) fn new(mut changes: BTreeMap<Symbol, Name>) -> Self {
        changes.retain(|symbol, name| symbol.name() != Some(name));
        let name_of = |param: &Param| {
            let changed = changes.get(&Symbol::Param(param.clone()));
            changed.unwrap_or(param.name()).clone()
        };
        let mut substitution = Substitution::default();
        for (symbol, name) in changes.clone() {
            match symbol {
                Symbol::Step(term) => {
                    let renamed = Term::new(match *term.node() {
                        Node::Expr { productive, .. } => Node::Expr { name, productive },
                        _ => Node::Action(name),
                    });
                    substitution.terms.insert(term, renamed);
                }
                Symbol::Test(old) => {
                    let renamed = Condition::new(Connective::Test(name));
                    substitution.tests.insert(old, renamed);
                }
                // The range of a `dist` lists its members, so all of them change with one.
                Symbol::Param(param) => {
                    let range = match param.range() {
                        Range::Dist(_) => Range::Dist(param.family().iter().map(name_of).collect()),
                        interval => interval.clone(),
                    };
                    for member in param.family() {
                        let renamed = Param::new(name_of(&member), range.clone());
                        substitution.params.insert(member, renamed.weight());
                    }
                }
            }
        }
        Self {
            changes,
            substitution,
        }
    }

    /// The symbols that get another name, with that name.
    pub(super) fn changes(&self) -> impl Iterator<Item = (&Symbol, &Name)> {
        self.changes.iter()
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// `term` with the new names.
    pub fn term(&self, term: &Term) -> Term {
        if self.is_empty() {
            return term.clone();
        }
        let renamed = self.substitution.apply_where_defined(term);
        renamed.unwrap_or_else(|| term.clone())
    }

    /// `equation` with the new names.
    pub fn equation(&self, equation: &Equation) -> Equation {
        Equation::new(&self.term(&equation.left), &self.term(&equation.right))
    }

    /// `notation`, for the renamed terms.
    pub fn notation(&self, mut notation: Notation) -> Notation {
        notation.reserved.extend(self.changes.values().cloned());
        let abbreviations = std::mem::take(&mut notation.abbreviations).into_iter();
        notation.abbreviations = abbreviations
            .map(|(term, name)| (self.term(&term), name))
            .collect();
        notation.many_way = notation
            .many_way
            .iter()
            .map(|term| self.term(term))
            .collect();
        notation
    }

    /// `reason` with the new names in all its terms.
    pub fn reason(&self, reason: &Reason) -> Reason {
        reason.map_terms(&|term| self.term(term))
    }
}
