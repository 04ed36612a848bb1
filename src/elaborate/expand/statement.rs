//! What each kind of statement means: the names that it declares, or the claim that it makes.

use std::sync::Arc;

use super::error::ExpandError;
use super::expander::Expander;
use crate::base::Name;
use crate::claim::{Location, Meaning, Stated};
use crate::syntax::ast::{self, Ident, StatementKind};
use crate::syntax::{Span, nearest};
use crate::term::{Binder, Node, Term, Value};
use crate::weight::{End, Field, Param, Range, Weight};

/// Names with their meanings.
type Declared = Vec<(Ident, Meaning)>;

fn each(names: &[Ident], meaning: impl Fn(Name) -> Meaning) -> Declared {
    let entry = |name: &Ident| (name.clone(), meaning(name.value.clone()));
    names.iter().map(entry).collect()
}

fn dist(names: &[Ident]) -> Declared {
    if names.len() == 1 {
        return each(names, |_| Meaning::Argument(Value::number(Weight::one())));
    }
    let range = Range::Dist(names.iter().map(|name| name.value.clone()).collect());
    each(names, |name| {
        Meaning::Param(Param::new(name, range.clone()))
    })
}

impl Expander<'_> {
    /// The claim that the statement at `span` makes, or the members of its family. A declaration makes none, and
    /// leaves its names in the expansion.
    pub fn claims(&mut self, statement: &StatementKind, span: Span) -> Vec<Stated> {
        let claims = match statement {
            StatementKind::Theorem(heading, goal) => {
                self.family(heading, |this, name| this.theorem(name, goal, span))
            }
            StatementKind::Refute(heading, denial) => {
                self.family(heading, |this, name| this.refutation(name, denial, span))
            }
            StatementKind::Measure(heading, measure) => {
                self.family(heading, |this, name| this.measurement(name, measure, span))
            }
            declaration => {
                let names = self.declare(declaration);
                names
                    .iter()
                    .for_each(|(name, meaning)| self.check_is_new(name, meaning));
                self.made.declared = names;
                None
            }
        };
        claims.unwrap_or_default()
    }

    fn declare(&mut self, statement: &StatementKind) -> Declared {
        match statement {
            StatementKind::Actions(names) => {
                each(names, |name| Meaning::Symbol(Term::new(Node::Action(name))))
            }
            StatementKind::Tests(names) => each(names, |_| Meaning::Test),
            StatementKind::Exprs(names, word) => self.declare_exprs(names, word.as_ref()),
            StatementKind::Params(names, range) => self.declare_params(names, range.as_ref()),
            StatementKind::Dist(names) => dist(names),
            StatementKind::Variables(groups) => self.declare_variables(groups),
            StatementKind::Constants(constants) => self.declare_constants(constants),
            StatementKind::Definition(definition) => self.definition(definition),
            _ => Vec::new(),
        }
    }

    fn declare_exprs(&mut self, names: &[Ident], word: Option<&Ident>) -> Declared {
        if let Some(word) = word.filter(|word| &*word.value != "productive") {
            let hint = nearest(&word.value, ["productive"]);
            self.error::<()>(
                word.span,
                ExpandError::Expected {
                    word: "productive",
                    example: "",
                    hint,
                },
            );
        }
        let productive = word.is_some();
        each(names, |name| {
            Meaning::Symbol(Term::new(Node::Expr { name, productive }))
        })
    }

    fn declare_params(&mut self, names: &[Ident], interval: Option<&ast::Interval>) -> Declared {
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
        let Some(value) = self.fixed(written)?.constant().cloned() else {
            return self.error(written.span, ExpandError::EndOfInterval);
        };
        let closed = *closed;
        Some(End { value, closed })
    }

    fn ends(&mut self, interval: &ast::Interval) -> Option<[End; 2]> {
        let [low, high] = interval.each_ref().map(|end| self.end(end));
        let (low, high) = (low?, high?);
        if low.value > high.value || (low.value == high.value && !(low.closed && high.closed)) {
            let span = interval[0].0.span.to(interval[1].0.span);
            return self.error(span, ExpandError::EmptyInterval);
        }
        Some([low, high])
    }

    fn declare_variables(&mut self, groups: &[(Vec<ast::Declared>, ast::Type)]) -> Declared {
        let mut names = Vec::new();
        for (variables, type_) in groups {
            let domain = self.domain(type_);
            for variable in variables {
                let meaning = match self.declaration(variable, domain, Binder::Global) {
                    Some(declaration) => Meaning::Variable(declaration.into()),
                    None => Meaning::Broken,
                };
                names.push((variable.name.clone(), meaning));
            }
        }
        names
    }

    /// Declares the constants of one `const`. Each may use those before it.
    fn declare_constants(&mut self, constants: &[(Ident, ast::Value)]) -> Declared {
        let mut names = Vec::new();
        for (name, written) in constants {
            let value = self.fixed(written).map(Value::number);
            let value = self.context.settings.value(&name.value).or(value);
            let meaning = value.map_or(Meaning::Broken, Meaning::Constant);
            self.bind(name.span, meaning.clone());
            names.push((name.clone(), meaning));
        }
        names
    }

    /// Reports `name` if this file has declared it as something else, or if its own definition uses it.
    fn check_is_new(&mut self, name: &Ident, meaning: &Meaning) {
        let used = self
            .frame
            .names
            .free(&name.value)
            .and_then(|id| self.made.implicit.get(&id));
        match (self.context.scope.names.get(&name.value), used) {
            (Some(earlier), _) if earlier.is_own() && !earlier.value.repeats(meaning) => {
                self.already(name, &earlier.place, earlier.value.describe());
            }
            (None, Some(&(_, span))) => {
                self.error::<()>(span, ExpandError::Circular(name.value.clone()));
            }
            // The variables of a system have been checked with its equations.
            _ if matches!(meaning, Meaning::Broken) => {}
            _ => {
                self.check_resolved(name.span);
            }
        }
    }

    /// Reports that `name` has been `what` since `first`.
    pub(super) fn already(&mut self, name: &Ident, first: &Location, what: String) {
        let since = Arc::ptr_eq(&first.source, self.context.source).then_some(first.span);
        self.error::<()>(
            name.span,
            ExpandError::Already {
                name: name.value.clone(),
                what,
                since,
            },
        );
    }
}
