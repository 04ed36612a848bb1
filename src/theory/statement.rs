//! What each kind of statement means: the names that it declares, or the claim that it makes.

use std::sync::{Arc, Mutex};

use super::elaborate::Elaborator;
use super::justification::{METHODS, span_after};
use super::scope::{Layer, Origin};
use super::{Claim, Kind, Meaning, Place, Theory};
use crate::base::{Name, Set};
use crate::search::script::Reason;
use crate::syntax::ast::{self, Ident, StatementKind};
use crate::syntax::{Diagnostic, Source, Span, nearest};
use crate::term::{Equation, Node, Term};
use crate::weight::{End, Field, Param, Range, Weight};

/// What one statement adds.
#[derive(Default)]
pub struct Additions {
    pub names: Vec<(Ident, Meaning)>,
    pub claim: Option<Claim>,
}

impl Theory {
    /// What the statement at `span` adds. Its errors go to `elaborator`.
    pub(super) fn additions(
        &self,
        elaborator: &mut Elaborator,
        kind: &StatementKind,
        span: Span,
    ) -> Additions {
        let each = |names: &[Ident], meaning: &dyn Fn(Name) -> Meaning| {
            names
                .iter()
                .map(|name| (name.clone(), meaning(name.value.clone())))
                .collect()
        };
        let names: Vec<_> = match kind {
            StatementKind::Actions(names) => each(names, &|name| {
                Meaning::Symbol(Term::new(Node::Action(name)))
            }),
            StatementKind::Tests(names) => each(names, &|_| Meaning::Test),
            StatementKind::Exprs(names, kind) => {
                if let Some(word) = kind.as_ref().filter(|word| &*word.value != "productive") {
                    elaborator.errors.push(
                        Diagnostic::new(word.span, "expected `productive`")
                            .notes(nearest(&word.value, ["productive"])),
                    );
                }
                each(names, &|name| {
                    Meaning::Symbol(Term::new(Node::Expr {
                        name,
                        productive: kind.is_some(),
                    }))
                })
            }
            StatementKind::Params(names, None) => each(names, &|name| {
                Meaning::Param(Param::new(name, Range::default()))
            }),
            StatementKind::Params(names, Some(interval)) => match ends(elaborator, interval) {
                Some([low, high]) if low == high => {
                    each(names, &|_| Meaning::Weight(low.value.clone().into()))
                }
                Some([low, high]) => each(names, &|name| {
                    Meaning::Param(Param::new(name, Range::Interval(low.clone(), high.clone())))
                }),
                None => each(names, &|_| Meaning::Broken),
            },
            StatementKind::Dist(names) if names.len() == 1 => {
                each(names, &|_| Meaning::Weight(Weight::one()))
            }
            StatementKind::Dist(names) => {
                let range = Range::Dist(names.iter().map(|name| name.value.clone()).collect());
                each(names, &|name| {
                    Meaning::Param(Param::new(name, range.clone()))
                })
            }
            StatementKind::Definition(definition) => elaborator.definition(definition),
            StatementKind::Theorem(name, goal) => {
                self.check_claim_name(elaborator, name);
                return Additions {
                    claim: Some(self.theorem(elaborator, &name.value, goal, span)),
                    ..Additions::default()
                };
            }
            StatementKind::Refute(name, equation, depth) => {
                self.check_claim_name(elaborator, name);
                let kind = Kind::Refute(
                    depth
                        .as_ref()
                        .and_then(|(word, number)| least_depth(elaborator, word, number)),
                );
                let sides = elaborator.claimed(equation);
                let claim = self.claim(elaborator, &name.value, sides, span, equation.span());
                return Additions {
                    claim: Some(Claim { kind, ..claim }),
                    ..Additions::default()
                };
            }
            StatementKind::Import(_) | StatementKind::ImportBuiltIn(_) => Vec::new(),
        };
        let mut seen = Set::default();
        for (name, meaning) in &names {
            let earlier =
                self.scope.names.get(&name.value).filter(|entry| {
                    entry.origin != Origin::Imported && !entry.value.repeats(meaning)
                });
            if let Some(entry) = earlier {
                elaborator.errors.push(twice(
                    name,
                    &entry.place,
                    &entry.value.describe(),
                    elaborator.source,
                ));
            } else if !seen.insert(&name.value) && !matches!(kind, StatementKind::Definition(_)) {
                elaborator.errors.push(Diagnostic::new(
                    name.span,
                    format!("`{}` is listed twice", name.value),
                ));
            } else if let Some((_, at)) = elaborator.implicit.get(&name.value) {
                let error = Diagnostic::new(
                    *at,
                    format!("`{}` is used in its own definition", name.value),
                );
                elaborator
                    .errors
                    .push(error.note("for recursion, write `fix x. …` or `system { … }`"));
            }
            elaborator.mention(
                name.span,
                || format!("`{}` is {}", name.value, meaning.describe()),
                Some(elaborator.here(name.span)),
            );
        }
        Additions { names, claim: None }
    }

    fn check_claim_name(&self, elaborator: &mut Elaborator, name: &Ident) {
        if let Some(entry) = self
            .scope
            .claims
            .get(&name.value)
            .filter(|entry| entry.origin == Origin::Declared)
        {
            elaborator.errors.push(twice(
                name,
                &entry.place,
                "the name of a claim",
                elaborator.source,
            ));
        }
    }

    pub(super) fn theorem(
        &self,
        elaborator: &mut Elaborator,
        name: &Name,
        goal: &ast::Goal,
        span: Span,
    ) -> Claim {
        let (sides, mut given, mut end) = (
            elaborator.claimed(&goal.equation),
            Vec::new(),
            goal.equation.span(),
        );
        for (name, written) in &goal.given {
            if given.iter().any(|(other, _)| *other == name.value)
                || METHODS.iter().any(|method| method.0 == &*name.value)
            {
                elaborator.errors.push(Diagnostic::new(
                    name.span,
                    format!("the name `{}` is taken", name.value),
                ));
            }
            let hypothesis = elaborator.equation(written);
            elaborator.facts.push(name.clone());
            given.push((name.value.clone(), hypothesis));
            end = written.span();
        }
        let (written, proof_span) = (elaborator.reason(&goal.proof), span_after(end, &goal.proof));
        Claim {
            given,
            written,
            proof_span,
            ..self.claim(elaborator, name, sides, span, goal.equation.span())
        }
    }

    /// A theorem with no hypothesis and no proof.
    fn claim(
        &self,
        elaborator: &mut Elaborator,
        name: &Name,
        equation: Equation,
        span: Span,
        equation_span: Span,
    ) -> Claim {
        let mut layers = self.scope.layers.clone();
        layers.0.push(
            Layer {
                notation: std::mem::take(&mut elaborator.notation),
                actions: Vec::new(),
            }
            .into(),
        );
        Claim {
            name: name.clone(),
            kind: Kind::Theorem,
            equation,
            given: Vec::new(),
            written: Reason::Auto,
            source: elaborator.source.clone(),
            span,
            equation_span,
            proof_span: Span::new(span.end, span.end),
            implicit: elaborator
                .implicit
                .iter()
                .map(|(name, (meaning, _))| (name.clone(), meaning.clone()))
                .collect(),
            local_names: elaborator.local_names.clone(),
            this: Default::default(),
            home: self.home,
            lemmas: self.scope.lemmas.clone(),
            layers,
            options: self.options.clone(),
            reading_took: elaborator.started.elapsed(),
            outcome: Mutex::default(),
        }
    }
}

fn twice(name: &Ident, first: &Place, what: &str, source: &Arc<Source>) -> Diagnostic {
    let error = Diagnostic::new(name.span, format!("`{}` is already {what}", name.value));
    if Arc::ptr_eq(&first.source, source) {
        error.label(first.span, "since here")
    } else {
        error
    }
}

fn least_depth(elaborator: &mut Elaborator, word: &Ident, number: &ast::Number) -> Option<u32> {
    if &*word.value != "depth" {
        return elaborator.error(Diagnostic::new(
            word.span,
            "expected `depth`, as in `at depth 3`",
        ));
    }
    let depth = number
        .value
        .small()
        .filter(|fraction| fraction.1 == 1)
        .and_then(|fraction| fraction.0.try_into().ok());
    depth.or_else(|| {
        elaborator.error(Diagnostic::new(
            number.span,
            "a depth must be a whole number below 2^32",
        ))
    })
}

fn ends(elaborator: &mut Elaborator, interval: &ast::Interval) -> Option<[End; 2]> {
    let [low, high] =
        interval.each_ref().map(
            |(written, closed)| match elaborator.weight(written)?.constant() {
                Some(value) => Some(End {
                    value: value.clone(),
                    closed: *closed,
                }),
                None => elaborator.error(Diagnostic::new(
                    written.span,
                    "the end of a range must be a number",
                )),
            },
        );
    let (low, high) = low.zip(high)?;
    if low.value > high.value || (low.value == high.value && !(low.closed && high.closed)) {
        return elaborator.error(Diagnostic::new(
            interval[0].0.span.to(interval[1].0.span),
            "this range is empty",
        ));
    }
    Some([low, high])
}
