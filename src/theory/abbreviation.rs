//! `let` and `system`: defining them, and expanding a `let` with arguments at each use.

use std::sync::Arc;

use super::elaborate::{Elaborator, Position};
use super::scope::{Macro, Meaning};
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::syntax::ast::{self, Ident};
use crate::syntax::{Diagnostic, Span, nearest};
use crate::term::{Condition, Connective, Node, Term};
use crate::weight::{Param, Range, Weight};

impl Elaborator<'_> {
    /// A use of a `let` with arguments.
    pub(super) fn call(
        &mut self,
        name: &Ident,
        weights: &[ast::Weight],
        exprs: &[ast::Expr],
        span: Span,
    ) -> Option<Term> {
        let meaning = self.lookup(&name.value, name.span, Position::Expression);
        let weights: Vec<_> = weights.iter().map(|weight| self.weight(weight)).collect();
        let exprs: Vec<_> = exprs.iter().map(|expr| self.expr(expr)).collect();
        let Meaning::Macro(definition) = meaning? else {
            let known = self
                .scope
                .names
                .iter()
                .filter(|(_, entry)| matches!(entry.value, Meaning::Macro(_)));
            let hint = nearest(&name.value, known.map(|(name, _)| &**name))
                .unwrap_or_else(|| "for a sequence, write `;` before the `(`".into());
            return self.error(
                Diagnostic::new(name.span, format!("`{}` takes no arguments", name.value))
                    .note(hint),
            );
        };
        let written = &definition.definition;
        if (weights.len(), exprs.len()) != (written.weights.len(), written.exprs.len()) {
            let list = |names: &[Ident], open, close| match names
                .iter()
                .map(|name| &*name.value)
                .collect::<Vec<_>>()
                .join(", ")
            {
                names if names.is_empty() => names,
                names => format!("{open}{names}{close}"),
            };
            let usage = format!(
                "{}{}{}",
                name.value,
                list(&written.weights, '[', ']'),
                list(&written.exprs, '(', ')')
            );
            return self.error(Diagnostic::new(
                span,
                format!("wrong number of arguments: this is used as `{usage}`"),
            ));
        }
        let key = (
            Arc::as_ptr(&definition).addr(),
            weights.into_iter().collect::<Option<Vec<_>>>()?,
            exprs,
        );
        if !self.expansions.contains_key(&key) {
            let term = self.expand(&definition, &key.1, &key.2, span)?;
            self.expansions.insert(key.clone(), term);
        }
        self.expansions.get(&key).cloned()
    }

    /// The body of `definition` for these arguments. Its text may be in another file, so errors point at the use.
    fn expand(
        &mut self,
        Macro {
            definition,
            captured,
        }: &Macro,
        weights: &[Weight],
        exprs: &[Term],
        span: Span,
    ) -> Option<Term> {
        spend(10 * captured.len() as u64);
        let mut names = captured.clone();
        names.extend(
            definition
                .weights
                .iter()
                .zip(weights)
                .map(|(name, w)| (name.value.clone(), Meaning::Weight(w.clone()))),
        );
        names.extend(
            definition
                .exprs
                .iter()
                .zip(exprs)
                .map(|(name, e)| (name.value.clone(), Meaning::Abbreviation(e.clone()))),
        );
        let earlier = self.errors.len();
        let term = self.expr_among(names, &definition.body);
        let Some(error) = self.errors.drain(earlier..).next() else {
            return Some(term);
        };
        let message = format!(
            "with these arguments to `{}`, {}",
            definition.name.value,
            error.message.trim_start_matches("with these arguments to ")
        );
        self.error(Diagnostic::new(span, message).notes(error.notes))
    }

    /// The names that a `let` or a `system` defines.
    pub(super) fn definition(&mut self, definition: &ast::Definition) -> Vec<(Ident, Meaning)> {
        let errors = self.errors.len();
        let mut defined = match definition {
            ast::Definition::Let(written)
                if written.weights.is_empty() && written.exprs.is_empty() =>
            {
                vec![(
                    written.name.clone(),
                    Meaning::Abbreviation(self.term(&written.body)),
                )]
            }
            ast::Definition::Let(written) => {
                vec![(written.name.clone(), self.with_arguments(written))]
            }
            ast::Definition::System(equations) => {
                let span = equations
                    .iter()
                    .map(|(x, body)| x.span.to(body.span))
                    .reduce(Span::to)
                    .unwrap_or_default();
                let system = self.system(
                    &equations
                        .iter()
                        .map(|(x, body)| (x, body))
                        .collect::<Vec<_>>(),
                    span,
                );
                let system =
                    system.and_then(
                        |system| match self.settle(system.component(0), span).node() {
                            Node::Rec(settled, _) => Some(settled.clone()),
                            _ => None,
                        },
                    );
                let meaning = |index| {
                    system.as_ref().map_or(Meaning::Broken, |system| {
                        Meaning::Abbreviation(system.component(index))
                    })
                };
                equations
                    .iter()
                    .enumerate()
                    .map(|(index, (name, _))| (name.clone(), meaning(index)))
                    .collect()
            }
        };
        if self.errors.len() > errors || self.tainted {
            defined
                .iter_mut()
                .for_each(|(_, meaning)| *meaning = Meaning::Broken);
        }
        defined
    }

    /// Tries the body on harmless arguments, so that its errors show at once and its names are fixed.
    fn with_arguments(&mut self, written: &Arc<ast::Let>) -> Meaning {
        let mut locals = self.locals.clone();
        let mut seen = Map::default();
        for (argument, is_weight) in written
            .weights
            .iter()
            .map(|w| (w, true))
            .chain(written.exprs.iter().map(|e| (e, false)))
        {
            let name = argument.value.clone();
            let meaning = match is_weight {
                true => {
                    Meaning::Param(Param::new(Name::new(&format!("?{name}")), Range::default()))
                }
                false if self.is_used_as_test(&name) => Meaning::Abbreviation(Term::test(
                    &Condition::new(Connective::Test(name.clone())),
                )),
                false => Meaning::Symbol(Term::new(Node::Expr {
                    name: name.clone(),
                    productive: true,
                })),
            };
            if let Some(first) = seen.insert(name.clone(), argument.span) {
                self.errors.push(
                    Diagnostic::new(argument.span, format!("two arguments are named `{name}`"))
                        .label(first, "the first"),
                );
            }
            locals.insert(name, (meaning, argument.span));
        }
        let outer = std::mem::replace(&mut self.locals, locals);
        self.capturing = Some(Map::default());
        self.expr(&written.body);
        self.locals = outer;
        Meaning::Macro(Arc::new(Macro {
            definition: written.clone(),
            captured: self.capturing.take().unwrap_or_default(),
        }))
    }
}
