//! Weights and numbers as written, with their range checks.

use super::elaborate::{Elaborator, Position};
use super::scope::Meaning;
use super::wording::{clip, values};
use crate::base::budget::Stop;
use crate::syntax::ast::{self, WeightKind};
use crate::syntax::{Diagnostic, Span};
use crate::term::{MAX_DEPTH, Term};
use crate::weight::{Field, Poly, Probability, RangeError, Violation, Weight};

const MAX_EXPONENT: i64 = 100_000;
const MAX_DEGREE: f64 = 300.0;

fn whereabouts(violation: &Violation) -> String {
    match violation {
        Violation::At(point) if point.is_empty() => String::new(),
        Violation::At(point) => format!(" at {}", values(point)),
        Violation::Between(from, to) => {
            format!(" somewhere between {} and {}", values(from), values(to))
        }
        Violation::Undecided => {
            " at some values, or else pka cannot show that it is not".to_owned()
        }
    }
}

impl Elaborator<'_> {
    /// A whole number that a term can be repeated by.
    pub(super) fn count(&mut self, number: &ast::Number, role: &str) -> Option<usize> {
        match (number.value.small(), number.value.parts().1 == 1.into()) {
            (Some((count, 1)), _) if count < MAX_DEPTH.into() => usize::try_from(count).ok(),
            (_, true) => self.error(Diagnostic::new(
                number.span,
                format!("too large: {role} must be below the limit of 100,000"),
            )),
            (_, false) => self.error(Diagnostic::new(
                number.span,
                format!("{role} must be a whole number"),
            )),
        }
    }

    /// A weight that is defined on the whole range of its parameters.
    pub fn weight(&mut self, weight: &ast::Weight) -> Option<Weight> {
        self.nested(|this| {
            let mut both = |v, w| {
                let (v, w) = (this.weight(v), this.weight(w));
                v.zip(w)
            };
            match weight.kind() {
                WeightKind::Number(number) => Some(number.clone().into()),
                WeightKind::Sum(v, w) => both(v, w).map(|(v, w)| v.plus(&w)),
                WeightKind::Difference(v, w) => both(v, w).map(|(v, w)| v.minus(&w)),
                WeightKind::Product(v, w) => both(v, w).map(|(v, w)| v.times(&w)),
                WeightKind::Quotient(v, w) => both(v, w)
                    .and_then(|(top, bottom)| Some(top.times(&this.inverse(&bottom, w.span)?))),
                WeightKind::Power(v, n) => both(v, n)
                    .and_then(|(base, exponent)| this.power(base, v.span, &exponent, n.span)),
                WeightKind::Negative(w) => this.weight(w).map(|w| w.negated()),
                WeightKind::Name(name) if this.is_variable(name) => this.error(Diagnostic::new(
                    weight.span,
                    format!("`{name}` is a fixpoint variable, but a weight is needed here"),
                )),
                WeightKind::Name(name) => match this.lookup(name, weight.span, Position::Weight)? {
                    Meaning::Param(param) => Some(param.weight()),
                    Meaning::Weight(value) => Some(value),
                    other => this.misplaced(name, weight.span, &other, "a weight"),
                },
            }
        })
    }

    /// Whether `weight` may still depend on the arguments of a `let`.
    fn is_provisional(&self, weight: &Weight) -> bool {
        self.capturing.is_some()
            && weight
                .params()
                .iter()
                .any(|param| param.name().starts_with('?'))
    }

    fn inverse(&mut self, divisor: &Weight, span: Span) -> Option<Weight> {
        match divisor.check_nonzero() {
            Err(violation) if !self.is_provisional(divisor) => self.error(Diagnostic::new(
                span,
                format!(
                    "division by zero: the denominator is 0{}",
                    whereabouts(&violation)
                ),
            )),
            _ => divisor.inverse(),
        }
    }

    fn power(
        &mut self,
        base: Weight,
        base_span: Span,
        exponent: &Weight,
        span: Span,
    ) -> Option<Weight> {
        let (top, bottom) = base.parts();
        let degree = [top, bottom]
            .iter()
            .filter(|part| part.terms().len() > 1)
            .map(Poly::degree)
            .max()
            .unwrap_or(0);
        let expanded = exponent
            .constant()
            .map_or(0.0, |n| n.approximate().abs() * degree as f64);
        if expanded > MAX_DEGREE {
            return self.error(Diagnostic::stopped(
                span,
                &Stop::TooLarge("a power of a sum has a degree above 300"),
            ));
        }
        match exponent
            .constant()
            .map(|n| (n.small(), n.parts().1 == 1.into()))
        {
            Some((Some((n @ 0..=MAX_EXPONENT, 1)), _)) => Some(base.power(n.unsigned_abs())),
            Some((Some((n @ ..0, 1)), _)) if n >= -MAX_EXPONENT => {
                Some(self.inverse(&base, base_span)?.power(n.unsigned_abs()))
            }
            Some((_, true)) => self.error(Diagnostic::new(
                span,
                "too large: an exponent must be within the limit of 100,000",
            )),
            _ if self.is_provisional(exponent) => Some(exponent.clone()),
            _ => self.error(Diagnostic::new(span, "an exponent must be a whole number")),
        }
    }

    fn in_range(&mut self, weight: Weight, span: Span) -> Option<Probability> {
        if self.is_provisional(&weight) {
            return Some(Probability::certain());
        }
        let text = || clip(&weight.to_string(), 60);
        let message = match Probability::new(weight.clone()) {
            Ok(probability) => return Some(probability),
            Err(RangeError::Undefined(violation)) => {
                format!(
                    "the weight {} is undefined{}",
                    text(),
                    whereabouts(&violation)
                )
            }
            Err(RangeError::Outside(Violation::At(point))) if !point.is_empty() => {
                let value = weight
                    .at(&point)
                    .map(|value| format!(" it is {}", clip(&value.to_string(), 60)))
                    .unwrap_or_default();
                format!(
                    "the weight {} is outside [0,1]: at {}{value}",
                    text(),
                    values(&point)
                )
            }
            Err(RangeError::Outside(violation)) => {
                format!(
                    "the weight {} is outside [0,1]{}",
                    text(),
                    whereabouts(&violation)
                )
            }
        };
        let hint = weight.params().first().map(|param| {
            format!(
                "`{0}` ranges over {1}; a declaration such as `param {0} in [0, 1/2]` narrows it",
                param.name(),
                param.range()
            )
        });
        self.error(Diagnostic::new(span, message).notes(hint))
    }

    /// A weight in [0,1].
    pub(super) fn probability(&mut self, written: &ast::Weight) -> Option<Probability> {
        let weight = self.weight(written)?;
        self.in_range(weight, written.span)
    }

    /// `choice(e1: w1, …)`
    pub(super) fn mixture(
        &mut self,
        written: &[(ast::Expr, ast::Weight)],
        span: Span,
    ) -> Option<Term> {
        let (mut branches, mut total) = (Vec::new(), Some(Weight::zero()));
        for (expr, weight) in written {
            let (term, value) = (self.expr(expr), self.weight(weight));
            let probability = value
                .clone()
                .and_then(|value| self.in_range(value, weight.span));
            total = total
                .zip(probability.as_ref().and(value))
                .map(|(total, value)| total.plus(&value));
            // The paper drops a branch of weight 0, but that must not excuse a loop with no action.
            let matters = |probability: &Probability| {
                !probability.is_zero() || !term.is_closed() || term.is_nullable()
            };
            branches.extend(
                probability
                    .filter(matters)
                    .map(|probability| (term, probability)),
            );
        }
        let total = total?;
        if !total.is_one() && !self.is_provisional(&total) {
            let error = Diagnostic::new(
                span,
                format!("the weights sum to {}, not 1", clip(&total.to_string(), 60)),
            );
            let hint = total.constant().is_none().then(|| {
                "parameters that sum to 1 are declared together: `dist p, q, r`".to_owned()
            });
            return self.error(error.notes(hint));
        }
        let term = Term::mixture(branches);
        self.notation.many_way.insert(term.clone());
        Some(term)
    }
}
