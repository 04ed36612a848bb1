//! The state in which one text is expanded: what its symbols stand for now, and all that has been found.

use std::sync::{Arc, LazyLock};

use super::error::ExpandError;
use super::sightings::Sightings;
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};
use crate::claim::{Meaning, Names, Origin, Position, Referent, SymbolId};
use crate::elaborate::resolve::{Resolution, ResolveError};
use crate::elaborate::text::Context;
use crate::syntax::ast::Ident;
use crate::syntax::{Diagnostic, Notation, Span};
use crate::term::{Closer, MAX_DEPTH, Node, TOO_DEEP, Term, Value};
use crate::weight::{Param, Range, Weight};

/// How many errors of one text may get the nearest known name as advice.
const MOST_SUGGESTED: usize = 10;

/// Expands one text.
///
/// The expander walks the syntax and builds terms from the leaves up. It computes what is constant as it goes, so with
/// `const N = 2`:
///
/// ```text
/// for i in 1..N do (if i < N then a[i] else b)      gives      a[1];b
/// ```
///
/// An error does not end the walk. It is noted in `made`, and its part gives `None` or a placeholder, so that one
/// reading finds several errors. What the walk gives counts only if [`Expansion::is_faultless`] says so.
pub struct Expander<'a> {
    /// The scope, the source and the settings that the text is read in.
    pub(super) context: &'a Context<'a>,
    /// What `resolve` has found out about the text.
    pub(super) resolution: &'a Resolution,
    /// The statement, or the body of the abbreviation that is being expanded for it.
    pub(super) frame: Frame,
    /// What lies around the present place, across all frames.
    pub(super) around: Around,
    /// The term that each abbreviation, by its address, has given for some arguments.
    pub(super) expansions: Map<(usize, Vec<Value>, Vec<Term>), Term>,
    /// What takes the names off locals. It remembers the terms that it has closed.
    pub(super) closer: Closer,
    /// All that has been found so far.
    pub(super) made: Expansion,
}

/// The text that is being expanded: a statement, or the body of a `let` with arguments at one use.
#[derive(Default)]
pub(super) struct Frame {
    /// What each name in this text refers to.
    pub names: Arc<Names>,
    /// What each symbol that the text binds stands for. An identity is never used twice, so nothing is unbound.
    pub bound: Map<SymbolId, Meaning>,
    /// The index of each `for` around this place, with its present value.
    pub indices: Vec<(Name, Value)>,
    /// How many fixpoints lie around this place.
    pub depth: u32,
    /// The level of the outermost fixpoint that no action separates from this place.
    pub unguarded_from: u32,
    /// Where fixpoint variables were met with no action before them.
    pub unguarded: Vec<Unguarded>,
    /// In the body of an abbreviation, where the statement uses it.
    pub call: Option<Span>,
}

/// A use of a fixpoint variable with no action before it.
pub(super) struct Unguarded {
    /// How many fixpoints lie outside the one that binds the variable.
    pub level: u32,
    /// The index of the variable in its system.
    pub index: u32,
    /// Where the use is written.
    pub span: Span,
}

/// What lies around the present place, across all frames.
#[derive(Default)]
pub(super) struct Around {
    nesting: u32,
    /// How many conditions on the store lie around this place. If there are any, a run may never get here.
    pub guards: u32,
    /// How many local variables are in scope.
    pub locals: u32,
    /// Inside an abbreviation that may be far too large, how many expansions there may be in all.
    pub most_expansions: Option<usize>,
    /// Whether this place is in a proof, where a weight may be undefined at some values.
    pub in_proof: bool,
    /// In a family, how many of its claims come before this one.
    pub member: Option<usize>,
    /// If a `let` with arguments is being tried on stand-ins, the meanings that it takes from its statement.
    pub trial: Option<Map<SymbolId, Meaning>>,
}

/// What expanding a text finds, beside its meaning.
#[derive(Default)]
pub struct Expansion {
    /// The errors, in the order in which they were found.
    pub errors: Vec<Diagnostic>,
    /// Whether the text uses a declaration that has an error of its own.
    pub uses_broken: bool,
    /// How the user wrote the terms, such as the names of fixpoint variables, for printing.
    pub notation: Notation,
    /// What has been noted for `lint`.
    pub sightings: Sightings,
    /// The names that the text declares.
    pub declared: Vec<(Ident, Meaning)>,
    /// The terms that the text defines, before and after their locals were closed.
    pub closed: Vec<(Term, Term)>,
    /// How each name with no declaration was read, and the use that decided it.
    pub(super) implicit: Map<SymbolId, (Meaning, Span)>,
    bound: Map<SymbolId, Meaning>,
}

impl Expansion {
    /// Whether the text has no error, and uses nothing that has one.
    pub fn is_faultless(&self) -> bool {
        self.errors.is_empty() && !self.uses_broken
    }

    /// What a symbol with no earlier declaration stood for last.
    pub fn meaning(&self, id: SymbolId) -> Option<&Meaning> {
        let implicit = || self.implicit.get(&id).map(|(meaning, _)| meaning);
        self.bound.get(&id).or_else(implicit)
    }

    /// How the `names` with no declaration were read, in the order of their spellings.
    pub fn implicit(&self, names: &Names) -> Vec<(Name, Meaning, Span)> {
        let spelt = |(&id, (meaning, span)): (&SymbolId, &(Meaning, Span))| {
            (names[id].spelling.clone(), meaning.clone(), *span)
        };
        let mut implicit = Vec::from_iter(self.implicit.iter().map(spelt));
        implicit.sort_by(|first, second| first.0.cmp(&second.0));
        implicit
    }
}

/// Stands in for a term with an error. It is productive, so it causes no further errors.
pub(super) fn placeholder() -> Term {
    Term::new(Node::Action(Name::new("?")))
}

/// In a trial, every number that is not known yet. One serves for all, so that an abbreviation which uses
/// another twice has it tried only once.
static STAND_IN: LazyLock<Param> =
    LazyLock::new(|| Param::new(Name::reserved(0), Range::default()));

/// In a trial, a value that is not known yet.
pub(super) fn stand_in() -> Value {
    Value::number(STAND_IN.weight())
}

impl<'a> Expander<'a> {
    /// An expander for the text that `resolution` is about.
    pub(in crate::elaborate) fn new(context: &'a Context<'a>, resolution: &'a Resolution) -> Self {
        Self {
            context,
            resolution,
            frame: Frame {
                names: resolution.names.clone(),
                ..Frame::default()
            },
            around: Around::default(),
            expansions: Map::default(),
            closer: Closer::default(),
            made: Expansion::default(),
        }
    }

    /// Ends the expansion, and gives all that it has found.
    pub(in crate::elaborate) fn finish(self) -> Expansion {
        // If it was cut short inside an abbreviation, the symbols of the present frame are those of another text.
        let is_own = self.frame.call.is_none();
        Expansion {
            bound: if is_own {
                self.frame.bound
            } else {
                Map::default()
            },
            ..self.made
        }
    }

    /// Reports `error` at `span`.
    pub(super) fn error<T>(&mut self, span: Span, error: ExpandError) -> Option<T> {
        self.report(error.at(span))
    }

    /// Notes `error`, and gives `None` for the caller to return.
    pub(super) fn report<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.made.errors.push(error);
        None
    }

    /// Reports the fault that `resolve` found with the name at `span`, if there is one.
    pub(super) fn check_resolved(&mut self, span: Span) -> Option<()> {
        // An abbreviation with such a fault was rejected when it was defined.
        match self.resolution.faults.get(&span) {
            Some(fault) if self.frame.call.is_none() => self.report(fault.clone().at(span)),
            _ => Some(()),
        }
    }

    /// The names to write terms with, at this place.
    pub fn full_notation(&self) -> Notation {
        let mut notation = self.made.notation.clone();
        notation.learn(&self.context.scope.layers.notation());
        notation
    }

    /// Goes one level down a syntax tree.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        spend(5);
        self.around.nesting += 1;
        if self.around.nesting > MAX_DEPTH {
            stop(Stop::TooLarge(TOO_DEEP));
        }
        let result = read(self);
        self.around.nesting -= 1;
        result
    }

    /// Where to report a sighting at `span`. `None` if the place is not linted.
    pub(super) fn sighted_at(&self, span: Span) -> Option<Span> {
        let is_linted = !self.around.in_proof && !self.in_trial();
        is_linted.then(|| self.frame.call.unwrap_or(span))
    }

    /// Makes the symbol that is bound at `span` stand for `meaning`.
    pub(super) fn bind(&mut self, span: Span, meaning: Meaning) {
        self.frame
            .bound
            .extend(self.frame.names.id_at(span).zip(Some(meaning)));
    }

    /// What the name at `span` has been declared or bound as, if anything. This counts as no use of it.
    pub(super) fn declared(&self, span: Span) -> Option<&Meaning> {
        let id = self.frame.names.id_at(span)?;
        self.frame
            .bound
            .get(&id)
            .or(self.frame.names[id].declared())
    }

    /// The kind of place in which the name at `span` stands.
    pub(super) fn position(&self, span: Span) -> Position {
        let used = self.frame.names.at(span);
        used.map_or(Position::Value, |used| used.position)
    }

    /// What `name`, which is written at `span`, stands for. `needed` says what belongs in that place, such as
    /// "a weight", for the message of an error.
    pub(super) fn lookup(
        &mut self,
        name: &Name,
        span: Span,
        needed: &'static str,
    ) -> Option<Meaning> {
        let used = self.frame.names.at(span);
        let used = used.expect("`resolve` lists every name that `expand` can come to");
        let id = match used.referent {
            Referent::Symbol(id) => id,
            Referent::Fixpoint(..) => {
                let (name, what) = (name.clone(), "a fixpoint variable".into());
                return self.error(
                    span,
                    ExpandError::Misplaced {
                        name,
                        what,
                        needed,
                        decided: None,
                    },
                );
            }
            Referent::BuiltIn(_) => return self.error(span, ExpandError::NoArithmetic),
        };
        let meaning = match self.frame.bound.get(&id) {
            Some(meaning) => meaning.clone(),
            None => self.free_meaning(id, span, used.position)?,
        };
        if let Some(captured) = self
            .around
            .trial
            .as_mut()
            .filter(|_| self.frame.call.is_none())
            && self.frame.names[id].declared().is_none()
        {
            captured.insert(id, meaning.clone());
        }
        self.made.uses_broken |= matches!(meaning, Meaning::Broken);
        Some(meaning).filter(|meaning| !matches!(meaning, Meaning::Broken))
    }

    /// What a symbol that the text does not bind stands for. If it has no declaration, its first use decides.
    fn free_meaning(&mut self, id: SymbolId, span: Span, position: Position) -> Option<Meaning> {
        let names = self.frame.names.clone();
        let symbol = &names[id];
        let is_own_text = self.frame.call.is_none();
        let is_test = match &symbol.origin {
            Origin::Scope(entry) => {
                if entry.is_implied && is_own_text {
                    self.made
                        .implicit
                        .entry(id)
                        .or_insert((entry.value.clone(), span));
                }
                if let (Meaning::Abbreviation(_), Some(gloss)) = (&entry.value, &entry.gloss) {
                    gloss
                        .closed
                        .iter()
                        .for_each(|(open, closed)| self.closer.learn(open, closed));
                }
                return Some(entry.value.clone());
            }
            Origin::Undeclared { is_test } if is_own_text => *is_test,
            // Its binder had an error, which has been reported.
            _ => return Some(Meaning::Broken),
        };
        if let Some((meaning, _)) = self.made.implicit.get(&id) {
            return Some(meaning.clone());
        }
        let name = symbol.spelling.clone();
        let meaning = match position {
            _ if self.context.scope.strict => return self.undeclared(span),
            Position::Weight => Meaning::Param(Param::new(name, Range::default())),
            _ if is_test => Meaning::Test,
            Position::Expression => Meaning::Symbol(Term::new(Node::Action(name))),
            Position::Value => return self.undeclared(span),
        };
        self.made.implicit.insert(id, (meaning.clone(), span));
        Some(meaning)
    }

    /// What `name` stands for, in a place where only a name with a declaration will do.
    pub(super) fn lookup_declared(
        &mut self,
        name: &Ident,
        needed: &'static str,
    ) -> Option<Meaning> {
        if self.frame.names.id_at(name.span).is_some() && self.declared(name.span).is_none() {
            return self.undeclared(name.span);
        }
        self.lookup(&name.value, name.span, needed)
    }

    /// The spelling of the name at `span`, if nothing has given it a meaning.
    pub(super) fn unknown_name(&self, span: Span) -> Option<Name> {
        let id = self
            .frame
            .names
            .id_at(span)
            .filter(|_| self.frame.call.is_none())?;
        let is_unknown = self.declared(span).is_none() && !self.made.implicit.contains_key(&id);
        is_unknown.then(|| self.frame.names[id].spelling.clone())
    }

    /// The context for wording one more error. Looking for the nearest name takes long where there are many, so
    /// only the first errors get that.
    pub(super) fn advising(&self) -> Context<'a> {
        let mut context = self.context.clone();
        context.wanted.suggestions &= self.made.errors.len() < MOST_SUGGESTED;
        context
    }

    fn undeclared<T>(&mut self, span: Span) -> Option<T> {
        let names = &self.frame.names;
        let error = ResolveError::undeclared(
            &self.advising(),
            names,
            names.symbol_at(span)?,
            self.position(span),
        );
        self.report(error.at(span))
    }

    /// Reports that `name` is the wrong kind of thing for its place.
    pub(super) fn misplaced<T>(
        &mut self,
        name: &Name,
        span: Span,
        meaning: &Meaning,
        needed: &'static str,
    ) -> Option<T> {
        let id = self
            .frame
            .names
            .id_at(span)
            .filter(|_| self.frame.call.is_none());
        let decided = id.and_then(|id| Some(self.made.implicit.get(&id)?.1));
        let error = ExpandError::Misplaced {
            name: name.clone(),
            what: meaning.describe(),
            needed,
            decided: decided.filter(|&first| first != span),
        };
        self.error(span, error)
    }

    /// Whether a `let` with arguments is being tried on stand-ins.
    pub(super) fn in_trial(&self) -> bool {
        self.around.trial.is_some()
    }

    /// Whether `weight` depends on the arguments of a `let` that is being tried out.
    pub(super) fn is_provisional(&self, weight: &Weight) -> bool {
        self.in_trial() && weight.params().contains(&STAND_IN)
    }

    /// `term` with the names taken off its locals. The notation keeps them, for printing.
    pub(super) fn close(&mut self, term: &Term) -> Term {
        let closed = self.closer.term(term);
        for (open, closed) in self.closer.take_parts() {
            self.made.notation.carry_over(&open, &closed);
        }
        closed
    }
}
