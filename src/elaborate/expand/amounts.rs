//! Costs and the written side of a `measure`: weights that need not be probabilities, `inf`, and square roots.

use std::cmp::Ordering;

use super::error::ExpandError;
use super::expander::Expander;
use crate::claim::BuiltIn;
use crate::quantity::{Bound, Surd};
use crate::syntax::Span;
use crate::syntax::ast::{self, Each, Operator, ValueKind};
use crate::term::{MAX_EXPONENT, Value, truth, whole};
use crate::weight::{Field, Rational, Weight};

impl Expander<'_> {
    /// The number that `written` is.
    pub(super) fn amount(&mut self, written: &ast::Value) -> Option<Bound> {
        use Operator::{Minus, Over, Plus, Power, Times};
        let built_in = |this: &Self, span| this.frame.names.built_in_at(span);
        self.nested(|this| match written.kind() {
            ValueKind::Name(_) if built_in(this, written.span) == Some(BuiltIn::Infinity) => {
                Some(Bound::Infinite)
            }
            ValueKind::Apply(function, arguments)
                if built_in(this, function.span) == Some(BuiltIn::Sqrt) =>
            {
                this.root(arguments, written.span)
            }
            ValueKind::Negative(v) => Some(negated(this.amount(v)?)),
            ValueKind::Binary(operator @ (Plus | Minus | Times | Over | Power), v, w) => {
                let (first, second) = (this.amount(v), this.amount(w));
                this.combined((first?, v.span), *operator, (second?, w.span))
            }
            ValueKind::If(c, v, w) => match truth(&this.fixed(c)?) {
                Ok(holds) => this.amount(if holds { v } else { w }),
                Err(error) => this.error(c.span, ExpandError::Arithmetic(error)),
            },
            _ => this.fixed(written).map(Bound::Finite),
        })
    }

    fn root(&mut self, arguments: &[Each<ast::Value>], span: Span) -> Option<Bound> {
        let square = match arguments {
            [only] if only.loops.is_empty() => self.amount(&only.item)?,
            _ => return self.error(span, ExpandError::NoRoot),
        };
        match square {
            Bound::Surd(surd) if surd.is_positive() => Some(Bound::Surd(Surd::Root(surd.into()))),
            Bound::Finite(ref weight)
                if let Some(number) = weight.constant().filter(|it| **it >= Rational::zero()) =>
            {
                Some(match Surd::exact_root(number) {
                    Some(root) => Bound::Finite(root.into()),
                    None => Bound::Surd(Surd::Root(Surd::Rational(number.clone()).into())),
                })
            }
            _ => self.error(span, ExpandError::NoRoot),
        }
    }

    fn combined(
        &mut self,
        first: (Bound, Span),
        operator: Operator,
        second: (Bound, Span),
    ) -> Option<Bound> {
        let span = first.1.to(second.1);
        let result = match (first.0, second.0) {
            (Bound::Finite(v), Bound::Finite(w)) => {
                let value = self.binary(
                    (Value::number(v), first.1),
                    operator,
                    (Value::number(w), second.1),
                )?;
                value.known().map(Bound::Finite)
            }
            (v, w) if is_infinite(&v) || is_infinite(&w) => with_infinity(v, operator, w),
            (v, w) => with_roots(v, operator, w).map(Bound::Surd),
        };
        result.or_else(|| self.error(span, ExpandError::NoArithmetic))
    }
}

fn is_infinite(bound: &Bound) -> bool {
    matches!(bound, Bound::Infinite | Bound::MinusInfinite)
}

fn negated(bound: Bound) -> Bound {
    match bound {
        Bound::Finite(weight) => Bound::Finite(Weight::zero().minus(&weight)),
        Bound::Surd(surd) => Bound::Surd(Surd::Product([Surd::Rational((-1).into()), surd].into())),
        Bound::Infinite => Bound::MinusInfinite,
        Bound::MinusInfinite => Bound::Infinite,
    }
}

/// Whether `bound` lies above or below 0, if that is the same at all values of its parameters.
fn sign(bound: &Bound) -> Option<Ordering> {
    let is_positive = |bound: &Bound| match bound {
        Bound::Finite(weight) => {
            weight.check_nonnegative().is_ok() && weight.check_nonzero().is_ok()
        }
        Bound::Surd(surd) => surd.is_positive(),
        Bound::Infinite => true,
        Bound::MinusInfinite => false,
    };
    if is_positive(bound) {
        return Some(Ordering::Greater);
    }
    is_positive(&negated(bound.clone())).then_some(Ordering::Less)
}

/// `v operator w`, where one of the two is infinite. `None` where that has no one value, as `inf - inf` has not.
fn with_infinity(v: Bound, operator: Operator, w: Bound) -> Option<Bound> {
    let by_signs = |v, w| {
        Some(if sign(v)? == sign(w)? {
            Bound::Infinite
        } else {
            Bound::MinusInfinite
        })
    };
    match (is_infinite(&v), operator, is_infinite(&w)) {
        (_, Operator::Minus, _) => with_infinity(v, Operator::Plus, negated(w)),
        (true, Operator::Plus, true) => (v == w).then_some(v),
        (true, Operator::Plus, false) => Some(v),
        (false, Operator::Plus, true) => Some(w),
        (_, Operator::Times, _) | (true, Operator::Over, false) => by_signs(&v, &w),
        (false, Operator::Over, true) => Some(Bound::Finite(Weight::zero())),
        _ => None,
    }
}

/// `v operator w`, where one of the two has a root. `None` if the other has a parameter, or a divisor may be 0.
fn with_roots(v: Bound, operator: Operator, w: Bound) -> Option<Surd> {
    let surd = |bound| match bound {
        Bound::Surd(surd) => Some(surd),
        Bound::Finite(weight) => weight.constant().cloned().map(Surd::Rational),
        Bound::Infinite | Bound::MinusInfinite => None,
    };
    let inverse = |bound: Bound| {
        sign(&bound)
            .and(surd(bound))
            .map(|it| Surd::Inverse(it.into()))
    };
    match (operator, w) {
        (Operator::Plus, w) => Some(Surd::Sum([surd(v)?, surd(w)?].into())),
        (Operator::Minus, w) => Some(Surd::Sum([surd(v)?, surd(negated(w))?].into())),
        (Operator::Times, w) => Some(Surd::Product([surd(v)?, surd(w)?].into())),
        (Operator::Over, w) => Some(Surd::Product([surd(v)?, inverse(w)?].into())),
        (Operator::Power, Bound::Finite(exponent)) => {
            let exponent = whole(&exponent)
                .ok()
                .filter(|it| it.unsigned_abs() <= MAX_EXPONENT.unsigned_abs())?;
            let base = if exponent < 0 { inverse(v)? } else { surd(v)? };
            Some(Surd::Power(base.into(), exponent.unsigned_abs()))
        }
        _ => None,
    }
}
