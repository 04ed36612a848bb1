//! What each kind of statement means: the names that it declares, or the claim that it makes.

use std::sync::Arc;

use super::claim::Claim;
use super::declare::Theory;
use super::elaborate::{Elaborator, Position};
use super::meaning::Meaning;
use super::scope::Place;
use crate::base::{Name, Set};
use crate::syntax::ast::{self, Ident, StatementKind};
use crate::syntax::{Diagnostic, Span, nearest};
use crate::term::{Node, Term, Value};
use crate::weight::{End, Field, Param, Range, Weight};

/// Names with their meanings.
type Names = Vec<(Ident, Meaning)>;

/// What one statement adds.
#[derive(Default)]
pub struct Additions {
    pub names: Names,
    pub claim: Option<Claim>,
}

fn each(names: &[Ident], meaning: impl Fn(Name) -> Meaning) -> Names {
    let entry = |name: &Ident| (name.clone(), meaning(name.value.clone()));
    names.iter().map(entry).collect()
}

impl Theory {
    /// What the statement at `span` adds. Its errors go to `elaborator`.
    pub(super) fn additions(
        &self,
        elaborator: &mut Elaborator,
        kind: &StatementKind,
        span: Span,
    ) -> Additions {
        let mut added = Additions::default();
        match kind {
            StatementKind::Import(_) | StatementKind::ImportBuiltIn(_) => {}
            StatementKind::Actions(names) => {
                added.names = each(names, |name| Meaning::Symbol(Term::new(Node::Action(name))));
            }
            StatementKind::Tests(names) => added.names = each(names, |_| Meaning::Test),
            StatementKind::Exprs(names, word) => {
                added.names = elaborator.declare_exprs(names, word.as_ref())
            }
            StatementKind::Params(names, range) => {
                added.names = elaborator.declare_params(names, range.as_ref())
            }
            StatementKind::Dist(names) => added.names = dist(names),
            StatementKind::Variables(groups) => added.names = elaborator.declare_variables(groups),
            StatementKind::Constants(constants) => {
                added.names = elaborator.declare_constants(constants)
            }
            StatementKind::Definition(definition) => {
                added.names = elaborator.definition(definition)
            }
            StatementKind::Theorem(heading, goal) => {
                added.claim = self.family(elaborator, heading, |elaborator, name| {
                    self.theorem(elaborator, name, goal, span)
                });
            }
            StatementKind::Refute(heading, denial) => {
                added.claim = self.family(elaborator, heading, |elaborator, name| {
                    self.refutation(elaborator, name, denial, span)
                });
            }
            StatementKind::Measure(heading, measure) => {
                added.claim = self.family(elaborator, heading, |elaborator, name| {
                    self.measurement(elaborator, name, measure, span)
                });
            }
        }
        let is_list = !matches!(kind, StatementKind::Definition(_));
        elaborator.check_new_names(&added.names, is_list);
        added
    }
}

fn dist(names: &[Ident]) -> Names {
    if names.len() == 1 {
        return each(names, |_| Meaning::Argument(Value::number(Weight::one())));
    }
    let range = Range::Dist(names.iter().map(|name| name.value.clone()).collect());
    each(names, |name| {
        Meaning::Param(Param::new(name, range.clone()))
    })
}

impl Elaborator<'_> {
    fn declare_exprs(&mut self, names: &[Ident], word: Option<&Ident>) -> Names {
        if let Some(word) = word.filter(|word| &*word.value != "productive") {
            let error = Diagnostic::new(word.span, "expected `productive`");
            self.errors
                .push(error.notes(nearest(&word.value, ["productive"])));
        }
        let productive = word.is_some();
        each(names, |name| {
            Meaning::Symbol(Term::new(Node::Expr { name, productive }))
        })
    }

    fn declare_params(&mut self, names: &[Ident], interval: Option<&ast::Interval>) -> Names {
        let range = match interval.map(|interval| self.ends(interval)) {
            None => Range::default(),
            Some(None) => return each(names, |_| Meaning::Broken),
            Some(Some([low, high])) if low == high => {
                return each(names, |_| {
                    Meaning::Argument(Value::number(low.value.clone()))
                });
            }
            Some(Some([low, high])) => Range::Interval(low, high),
        };
        each(names, |name| {
            Meaning::Param(Param::new(name, range.clone()))
        })
    }

    fn end(&mut self, (written, closed): &(ast::Value, bool)) -> Option<End> {
        let Some(value) = self.weight(written)?.constant().cloned() else {
            return self.error(Diagnostic::new(
                written.span,
                "the end of a range must be a number",
            ));
        };
        let closed = *closed;
        Some(End { value, closed })
    }

    fn ends(&mut self, interval: &ast::Interval) -> Option<[End; 2]> {
        let [low, high] = interval.each_ref().map(|end| self.end(end));
        let (low, high) = (low?, high?);
        if low.value > high.value || (low.value == high.value && !(low.closed && high.closed)) {
            let span = interval[0].0.span.to(interval[1].0.span);
            return self.error(Diagnostic::new(span, "this range is empty"));
        }
        Some([low, high])
    }

    fn declare_variables(&mut self, groups: &[(Vec<ast::Declared>, ast::Type)]) -> Names {
        let mut names = Vec::new();
        for (variables, type_) in groups {
            let domain = self.domain(type_);
            for variable in variables {
                let meaning = match self.declaration(variable, domain) {
                    Some(declaration) => Meaning::Variable(declaration.into()),
                    None => Meaning::Broken,
                };
                names.push((variable.name.clone(), meaning));
            }
        }
        names
    }

    /// Each constant may use those before it.
    fn declare_constants(&mut self, constants: &[(Ident, ast::Value)]) -> Names {
        let mut names = Vec::new();
        for (name, written) in constants {
            let value = self.fixed(written, Position::Value).map(Value::number);
            let value = self.options.settings.value(&name.value).or(value);
            let meaning = value.map_or(Meaning::Broken, Meaning::Constant);
            self.locals
                .insert(name.value.clone(), (meaning.clone(), name.span));
            names.push((name.clone(), meaning));
        }
        names
    }

    /// Reports each of `names` that this file has declared as something else, or that a list has twice.
    fn check_new_names(&mut self, names: &Names, is_list: bool) {
        let mut seen = Set::default();
        for (ident @ Ident { value: name, span }, meaning) in names {
            let earlier = self.scope.names.get(name);
            if let Some(entry) =
                earlier.filter(|entry| entry.is_own() && !entry.value.repeats(meaning))
            {
                self.already(ident, &entry.place, &entry.value.describe());
            } else if !seen.insert(name) && is_list {
                self.errors
                    .push(Diagnostic::new(*span, format!("`{name}` is listed twice")));
            } else if let (None, Some((_, at))) = (earlier, self.implicit.get(name)) {
                let error = Diagnostic::new(*at, format!("`{name}` is used in its own definition"));
                self.errors
                    .push(error.note("for recursion, write `fix x. …` or `system { … }`"));
            }
            let about = || format!("`{name}` is {}", meaning.describe());
            self.mention(*span, about, Some(self.here(*span)));
        }
    }

    /// Reports that `name` has been `what` since `first`.
    pub(super) fn already(&mut self, name: &Ident, first: &Place, what: &str) {
        let mut error = Diagnostic::new(name.span, format!("`{}` is already {what}", name.value));
        if Arc::ptr_eq(&first.source, self.source) {
            error = error.label(first.span, "since here");
        }
        self.errors.push(error);
    }
}
