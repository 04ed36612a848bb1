//! The state in which one statement is read: what its names mean, and all that is wrong with it.
//!
//! `expressions`, `values`, `weights`, `variables`, `families`, `abbreviation` and `justification` each add the
//! methods for one part of the syntax.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::meaning::Meaning;
use super::options::Options;
use super::scope::{Mention, Place, Scope};
use crate::base::budget::{Stop, spend, stop};
use crate::base::clock::{Countdown, Timeout};
use crate::base::{Map, Name, Set};
use crate::syntax::ast::Ident;
use crate::syntax::{Diagnostic, Notation, Source, Span, foreign_word, nearest};
use crate::term::{MAX_DEPTH, Node, TOO_DEEP, Term, Value};
use crate::weight::{Param, Range, Weight};

/// Where a name is used, which decides how it is read if it is not declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Expression,
    Weight,
    /// Any other value. No parameter may stand there.
    Value,
}

/// One binding or one use of a fixpoint variable.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    /// How many binders lie outside its own.
    pub level: usize,
    pub index: u32,
    pub span: Span,
}

/// The binders around the place being read. The body of a `let` with arguments has a frame of its own.
#[derive(Default)]
pub(super) struct Frame {
    /// For each name, the fixpoints that bind it, innermost last.
    pub variables: Map<Name, Vec<Occurrence>>,
    pub depth: usize,
    /// No action lies between here and the binders from this level on.
    pub unguarded_from: usize,
    /// Where variables were met with no action before them.
    pub unguarded: Vec<Occurrence>,
    /// What `for` and `local` have bound, innermost last.
    pub bound: Vec<(Ident, Meaning)>,
    /// Inside a `let` with arguments, the only other names there are.
    pub closed: Option<Map<Name, Meaning>>,
    /// The variables that those arguments use, which a `local` must not capture.
    pub foreign: Set<Name>,
}

/// A `let` with arguments that is being tried out on stand-ins, so that its errors show at once.
#[derive(Default)]
pub(super) struct Trial {
    /// The names that it uses.
    pub captured: Map<Name, Meaning>,
    /// The stand-ins for its arguments in brackets. What depends on one cannot be checked yet.
    pub stand_ins: Set<Param>,
}

/// Reads one statement.
pub struct Elaborator<'a> {
    pub(super) scope: &'a Scope,
    pub(super) source: &'a Arc<Source>,
    pub(super) options: &'a Options,
    tests: &'a Set<Name>,
    /// Whether to read as format 1 did, which had no constant and no variable.
    pub(super) in_format_1: bool,
    /// Whether this is inside a proof, where a weight may be undefined at some values.
    pub(super) in_proof: bool,
    pub(super) frame: Frame,
    nesting: u32,
    /// How many conditions on the store lie around this place. If any, a run may never get here.
    pub(super) guards: u32,
    pub(super) expansions: Map<(usize, Vec<Value>, Vec<Term>), Term>,
    /// The abbreviations inside which an error has arisen, innermost first.
    pub(super) failed_inside: Vec<Name>,
    /// Local definitions, and the arguments of a `let` that is being defined.
    pub(super) locals: Map<Name, (Meaning, Span)>,
    pub(super) local_names: Vec<Name>,
    /// The hypotheses and `have`s in scope.
    pub(super) facts: Vec<Ident>,
    pub(super) trial: Option<Trial>,
    /// In a family, how many of its claims have been read before this one.
    pub(super) member: Option<usize>,
    /// How the names with no declaration were read.
    pub(super) implicit: Map<Name, (Meaning, Span)>,
    pub notation: Notation,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Whether something that it uses had an error of its own.
    pub tainted: bool,
    pub mentions: Vec<Mention>,
    pub(super) countdown: Option<Countdown>,
}

/// Stands in for a term with an error. It is productive, so it causes no further errors.
pub(super) fn placeholder() -> Term {
    Term::new(Node::Action(Name::new("?")))
}

impl<'a> Elaborator<'a> {
    /// For a statement that uses `tests` in conditions.
    pub fn new(
        scope: &'a Scope,
        source: &'a Arc<Source>,
        tests: &'a Set<Name>,
        options: &'a Options,
    ) -> Self {
        Self {
            scope,
            source,
            options,
            tests,
            in_format_1: false,
            in_proof: false,
            frame: Frame::default(),
            nesting: 0,
            guards: 0,
            expansions: Map::default(),
            failed_inside: Vec::new(),
            locals: Map::default(),
            local_names: Vec::new(),
            facts: Vec::new(),
            trial: None,
            member: None,
            implicit: Map::default(),
            notation: Notation::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
            tainted: false,
            mentions: Vec::new(),
            countdown: options.limits.timeout.map(Timeout::start),
        }
    }

    /// How the names with no declaration were read, in their order.
    pub(super) fn implicit_names(&self) -> BTreeMap<Name, (Meaning, Span)> {
        self.implicit.clone().into_iter().collect()
    }

    pub(super) fn error<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.push(error);
        None
    }

    /// Whether all that has been read so far is right.
    pub(super) fn is_sound(&self) -> bool {
        self.errors.is_empty() && !self.tainted
    }

    pub(super) fn mention(
        &mut self,
        span: Span,
        about: impl FnOnce() -> String,
        declared: Option<Place>,
    ) {
        if self.options.mentions && self.frame.closed.is_none() {
            self.mentions.push(Mention {
                span,
                about: about(),
                declared,
            });
        }
    }

    pub(super) fn here(&self, span: Span) -> Place {
        Place {
            source: self.source.clone(),
            span,
        }
    }

    /// The names to write terms with, at this place.
    pub(super) fn full_notation(&self) -> Notation {
        let mut notation = self.notation.clone();
        notation.learn(&self.scope.layers.notation());
        notation
    }

    /// Goes one level down a syntax tree.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        spend(5);
        self.nesting += 1;
        if self.nesting > MAX_DEPTH {
            stop(Stop::TooLarge(TOO_DEEP));
        }
        let result = read(self);
        self.nesting -= 1;
        result
    }

    fn bound(&self, name: &Name) -> Option<&(Ident, Meaning)> {
        self.frame
            .bound
            .iter()
            .rfind(|(bound, _)| bound.value == *name)
    }

    /// What `name` has been declared as, if anything. This counts as no use of it.
    pub(super) fn declared(&self, name: &Name) -> Option<&Meaning> {
        if let Some((_, meaning)) = self.bound(name) {
            return Some(meaning);
        }
        if let Some(closed) = &self.frame.closed {
            return closed.get(name);
        }
        match self.locals.get(name) {
            Some((meaning, _)) => Some(meaning),
            None => self.scope.names.get(name).map(|entry| &entry.value),
        }
    }

    /// What `name` means, if it is no fixpoint variable.
    pub(super) fn lookup(
        &mut self,
        name: &Name,
        span: Span,
        position: Position,
    ) -> Option<Meaning> {
        let (meaning, place) = self.resolve(name, span, position)?;
        let how = match place {
            Some(_) => "",
            None => ", read so because it is not declared",
        };
        self.mention(
            span,
            || format!("`{name}` is {}{how}", meaning.describe()),
            place,
        );
        let is_outer = self.frame.closed.is_none() && self.bound(name).is_none();
        if is_outer && let Some(trial) = &mut self.trial {
            trial.captured.insert(name.clone(), meaning.clone());
        }
        let is_new = matches!(meaning, Meaning::Variable(_) | Meaning::Constant(_));
        if matches!(meaning, Meaning::Broken) || (is_new && self.in_format_1) {
            self.tainted = true;
            return None;
        }
        Some(meaning)
    }

    /// What `name` means, and where it was declared.
    fn resolve(
        &mut self,
        name: &Name,
        span: Span,
        position: Position,
    ) -> Option<(Meaning, Option<Place>)> {
        if let Some((bound, meaning)) = self.bound(name) {
            return Some((meaning.clone(), Some(self.here(bound.span))));
        }
        if let Some(closed) = &self.frame.closed {
            return Some((closed.get(name).cloned().unwrap_or(Meaning::Broken), None));
        }
        if let Some((meaning, at)) = self.locals.get(name) {
            return Some((meaning.clone(), Some(self.here(*at))));
        }
        if let Some(entry) = self.scope.names.get(name) {
            if entry.is_implied {
                self.implicit
                    .entry(name.clone())
                    .or_insert((entry.value.clone(), span));
            }
            return Some((entry.value.clone(), Some(entry.place.clone())));
        }
        if let Some((meaning, _)) = self.implicit.get(name) {
            return Some((meaning.clone(), None));
        }
        let meaning = match position {
            _ if self.scope.strict => return self.undeclared(name, span, position),
            Position::Weight => Meaning::Param(Param::new(name.clone(), Range::default())),
            _ if self.tests.contains(name) => Meaning::Test,
            Position::Expression => Meaning::Symbol(Term::new(Node::Action(name.clone()))),
            Position::Value => return self.undeclared(name, span, position),
        };
        self.implicit.insert(name.clone(), (meaning.clone(), span));
        Some((meaning, None))
    }

    pub(super) fn undeclared<T>(
        &mut self,
        name: &Name,
        span: Span,
        position: Position,
    ) -> Option<T> {
        let strictly = |keyword| {
            format!(
                "this file declares its actions, so it must declare every name: `{keyword} {name}`"
            )
        };
        let advice = match position {
            Position::Weight => strictly("param"),
            _ if self.tests.contains(name) && self.scope.strict => strictly("test"),
            Position::Expression => strictly("action"),
            Position::Value => {
                format!(
                    "declare it first, as in `var {name} : 0..9`, `var {name} : bool` or `const {name} = 3`"
                )
            }
        };
        if let Some(hint) = foreign_word(name).filter(|_| position == Position::Value) {
            return self
                .error(Diagnostic::new(span, format!("`{name}` is not declared")).note(hint));
        }
        let hint = self.as_product(name).or_else(|| self.nearest_name(name));
        let error = Diagnostic::new(span, format!("`{name}` is not declared"));
        self.error(error.notes(hint).note(advice))
    }

    /// A note for `rs`, where `r` and `s` are parameters.
    fn as_product(&self, name: &Name) -> Option<String> {
        let letters: Vec<_> = name.chars().map(String::from).collect();
        let is_param =
            |letter: &String| matches!(self.declared(&Name::new(letter)), Some(Meaning::Param(_)));
        if !letters.iter().all(is_param) {
            return None;
        }
        Some(format!(
            "`{name}` is one name; for a product write `{}`",
            letters.join("*")
        ))
    }

    fn nearest_name(&self, name: &Name) -> Option<String> {
        spend(20 * self.scope.names.len() as u64);
        let bound = self.frame.bound.iter().map(|(name, _)| &name.value);
        let declared = self.scope.names.keys().chain(self.locals.keys());
        let known = declared.chain(self.frame.variables.keys()).chain(bound);
        nearest(name, known.map(|name| &**name).chain(["skip", "fail"]))
    }

    /// Reports that `name` is the wrong kind of thing for its place.
    pub(super) fn misplaced<T>(
        &mut self,
        name: &Name,
        span: Span,
        meaning: &Meaning,
        needed: &str,
    ) -> Option<T> {
        let what = meaning.describe();
        let mut error = Diagnostic::new(
            span,
            format!("`{name}` is {what}, but {needed} is needed here"),
        );
        if let Some(&(_, first)) = self.implicit.get(name)
            && first != span
        {
            error = error.label(
                first,
                "it is not declared, and this use decided how it is read",
            );
        }
        self.error(error)
    }

    /// The nearest fixpoint that binds `name`.
    pub(super) fn binder(&self, name: &Name) -> Option<Occurrence> {
        self.frame.variables.get(name)?.last().copied()
    }

    /// What `name` means in a value, where `needed` is wanted. A fixpoint variable hides no variable of the store.
    pub(super) fn lookup_value(
        &mut self,
        name: &Name,
        span: Span,
        position: Position,
        needed: &str,
    ) -> Option<Meaning> {
        let is_value = matches!(
            self.declared(name),
            Some(Meaning::Variable(_) | Meaning::Constant(_))
        );
        if self.binder(name).is_some() && !is_value {
            let message = format!("`{name}` is a fixpoint variable, but {needed} is needed here");
            return self.error(Diagnostic::new(span, message));
        }
        self.lookup(name, span, position)
    }

    /// Whether an argument named `name` is used as a condition.
    pub(super) fn is_used_as_test(&self, name: &Name) -> bool {
        self.tests.contains(name)
    }

    /// Whether `weight` depends on the arguments of a `let` that is being tried out.
    pub(super) fn is_provisional(&self, weight: &Weight) -> bool {
        let Some(trial) = &self.trial else {
            return false;
        };
        weight
            .params()
            .iter()
            .any(|param| trial.stand_ins.contains(param))
    }
}
