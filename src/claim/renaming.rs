//! Gives other names to symbols whose own names mean something else where a proof is written.

use std::collections::{BTreeMap, BTreeSet};

use super::meaning::Meaning;
use crate::base::{Name, Set};
use crate::proof::script::Reason;
use crate::syntax::Notation;
use crate::term::{
    Binder, Closer, Command, Condition, Connective, Equation, Node, Substitution, Symbols, Term,
    Variable, replace,
};
use crate::weight::{Param, Range};

/// What a free name of a term stands for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Free {
    /// An action or an `expr`.
    Step(Term),
    Test(Name),
    Param(Param),
    /// The variable of a `var`.
    Variable(Variable),
}

impl Free {
    /// Each of `symbols` with its name. One parameter of a `dist` brings all the members of that `dist`.
    pub fn each(symbols: &Symbols) -> Vec<(Name, Self)> {
        // An action with indices is written with the name of its stem.
        let actions = BTreeSet::from_iter(
            symbols
                .actions
                .iter()
                .chain(&symbols.indexed)
                .map(Name::stem),
        );
        let actions = actions
            .into_iter()
            .map(|name| Term::new(Node::Action(name)));
        let steps = actions.chain(symbols.exprs.iter().cloned()).map(Self::Step);
        let tests = symbols.tests.iter().cloned().map(Self::Test);
        let all = steps.chain(tests).chain(Self::values(symbols));
        all.filter_map(Self::with_its_name).collect()
    }

    /// The parameters of `symbols`, with every member of a `dist`, and its variables that are not local.
    fn values(symbols: &Symbols) -> impl Iterator<Item = Self> {
        let params = symbols.params.iter().flat_map(Param::family);
        let globals = symbols.variables.iter().filter(|it| !it.is_local());
        params
            .map(Self::Param)
            .chain(globals.cloned().map(Self::Variable))
    }

    fn with_its_name(self) -> Option<(Name, Self)> {
        Some((self.name()?.clone(), self))
    }

    /// Each spelling that several parameters or variables of `symbols` share, with the ones that share it.
    pub fn clashes(symbols: &Symbols) -> BTreeMap<Name, BTreeSet<Self>> {
        let mut by_spelling: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (name, symbol) in Self::values(symbols).filter_map(Self::with_its_name) {
            by_spelling.entry(name).or_default().insert(symbol);
        }
        by_spelling.retain(|_, sharing| sharing.len() > 1);
        by_spelling
    }

    /// The meaning to give a name so that it stands for this symbol.
    pub fn meaning(&self) -> Meaning {
        match self {
            Self::Step(term) => Meaning::Symbol(term.clone()),
            Self::Param(param) => Meaning::Param(param.clone()),
            Self::Variable(variable) => Meaning::Variable(variable.clone()),
            Self::Test(name) => {
                Meaning::Abbreviation(Term::test(&Condition::new(Connective::Test(name.clone()))))
            }
        }
    }

    fn name(&self) -> Option<&Name> {
        match self {
            Self::Step(term) => match term.node() {
                Node::Action(name) | Node::Expr { name, .. } => Some(name),
                _ => None,
            },
            Self::Test(name) => Some(name),
            Self::Param(param) => Some(param.name()),
            Self::Variable(variable) => Some(&variable.name),
        }
    }
}

/// A new name for each of some symbols, so that a term can be written where their own names mean something else.
///
/// Say that an import has `let p = a;b`, and this file declares `param a`. A proof about `p` cannot write the action as
/// `a`. The renaming maps that action to `a'`, so `p` is written out as `a';b`, and the parameter keeps its name.
#[derive(Clone, Default)]
pub struct Renaming {
    changes: BTreeMap<Free, Name>,
    substitution: Substitution,
    variables: Vec<(Variable, Variable)>,
}

impl Renaming {
    /// A renaming after which no two symbols of `groups` share a name. Of two that do, the earlier keeps it.
    pub fn apart(groups: &[Symbols]) -> Self {
        let mut taken = Set::from_iter(groups.iter().flat_map(Symbols::names));
        let mut kept = Set::default();
        let mut names = BTreeMap::new();
        for (name, symbol) in groups.iter().flat_map(Free::each) {
            names.entry(symbol).or_insert_with(|| {
                if kept.insert(name.clone()) {
                    return name;
                }
                name.primed(|other| taken.insert(other.clone()))
            });
        }
        Self::new(names)
    }

    /// The renaming that gives each symbol its name in `changes`, which may be the name that it has.
    pub fn new(mut changes: BTreeMap<Free, Name>) -> Self {
        changes.retain(|symbol, name| symbol.name() != Some(name));
        let name_of = |param: &Param| {
            let changed = changes.get(&Free::Param(param.clone()));
            changed.unwrap_or(param.name()).clone()
        };
        let mut substitution = Substitution::default();
        let mut variables = Vec::new();
        for (symbol, name) in changes.clone() {
            match symbol {
                Free::Step(term) => {
                    let renamed = Term::new(match *term.node() {
                        Node::Expr { productive, .. } => Node::Expr { name, productive },
                        _ => Node::Action(name),
                    });
                    substitution.terms.insert(term, renamed);
                }
                Free::Test(old) => {
                    let renamed = Condition::new(Connective::Test(name));
                    substitution.tests.insert(old, renamed);
                }
                Free::Variable(old) => {
                    let renamed = old.renamed(name, Binder::Global);
                    variables.push((old, renamed));
                }
                // The range of a `dist` lists its members, so all of them change with one.
                Free::Param(param) => {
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
            variables,
        }
    }

    /// The part of this renaming that tells apart the [clashes](Free::clashes) of `symbols`.
    pub fn of_clashes(&self, symbols: &Symbols) -> Self {
        let clashes = Free::clashes(symbols);
        let mut changes = self.changes.clone();
        changes.retain(|symbol, _| clashes.values().any(|sharing| sharing.contains(symbol)));
        Self::new(changes)
    }

    /// The symbols that get another name, with that name.
    pub fn changes(&self) -> impl Iterator<Item = (&Free, &Name)> {
        self.changes.iter()
    }

    /// Whether the renaming changes no name.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// `term` with the new names.
    pub fn term(&self, term: &Term) -> Term {
        if self.is_empty() {
            return term.clone();
        }
        let renamed = self.substitution.apply_where_defined(term);
        let renamed = self.with_new_stems(&renamed.unwrap_or_else(|| term.clone()));
        if self.variables.is_empty() {
            return renamed;
        }
        Closer::renaming(self.variables.iter().cloned()).term(&renamed)
    }

    /// `term` with the new names in its actions that have indices.
    fn with_new_stems(&self, term: &Term) -> Term {
        let stem = |action: &Name| {
            self.changes
                .get(&Free::Step(Term::new(Node::Action(action.stem()))))
        };
        replace(|part, _| match part.node() {
            Node::Action(action) if !action.indices().is_empty() => Some(Term::new(Node::Action(
                stem(action)?.indexed(action.indices()),
            ))),
            Node::Store(Command::Act(action, indices)) => Some(Term::new(Node::Store(
                Command::Act(stem(action)?.clone(), indices.clone()),
            ))),
            _ => None,
        })(term)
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
