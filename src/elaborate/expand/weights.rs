//! Choices as written, with the range checks of their weights.

use super::error::ExpandError;
use super::expander::Expander;
use crate::base::budget::Stop;
use crate::syntax::ast::{self, Each, ValueKind};
use crate::syntax::wording::{clip, values};
use crate::syntax::{Diagnostic, Span};
use crate::term::{ArithmeticError, Command, MAX_EXPONENT, Node, Operator, Term, Value, whole};
use crate::weight::{Field, Poly, Probability, RangeError, Violation, Weight};

/// A power of a sum is multiplied out, so its degree is limited.
const MAX_DEGREE: u64 = 300;
/// How much of a weight a message shows.
const SHOWN: usize = 60;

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

fn shown(weight: &Weight) -> String {
    clip(&weight.to_string(), SHOWN)
}

/// Says why `weight` is no probability.
fn out_of_range(weight: &Weight, error: &RangeError) -> String {
    let text = shown(weight);
    match error {
        RangeError::Undefined(violation) => {
            format!("the weight {text} is undefined{}", whereabouts(violation))
        }
        RangeError::Outside(Violation::At(point)) if !point.is_empty() => {
            let value = weight
                .at(point)
                .map(|value| format!(" it is {}", shown(&value)));
            let (point, value) = (values(point), value.unwrap_or_default());
            format!("the weight {text} is outside [0,1]: at {point}{value}")
        }
        RangeError::Outside(violation) => format!(
            "the weight {text} is outside [0,1]{}",
            whereabouts(violation)
        ),
    }
}

/// The probability that is written like `0.5` or `1/3`, as most are. These need no [`Value`].
fn literal(written: &ast::Value) -> Option<Probability> {
    let number = match written.kind() {
        ValueKind::Number(number) => number.clone(),
        ValueKind::Binary(Operator::Over, top, bottom) => match (top.kind(), bottom.kind()) {
            (ValueKind::Number(top), ValueKind::Number(bottom)) => top.over(bottom)?,
            _ => return None,
        },
        _ => return None,
    };
    Probability::new(number.into()).ok()
}

/// One branch of a many-way choice.
struct Branch {
    term: Term,
    weight: Value,
    span: Span,
}

impl Expander<'_> {
    /// `top / bottom`, where `bottom` is written at `span`.
    pub(super) fn quotient(&mut self, top: &Weight, bottom: &Weight, span: Span) -> Option<Weight> {
        if self.around.in_proof && bottom.constant().is_none() {
            return top.over(bottom);
        }
        if let Err(violation) = bottom.check_nonzero() {
            return self.error(span, ExpandError::DivisionByZero(whereabouts(&violation)));
        }
        top.over(bottom)
    }

    /// `base` to the power `exponent`, which is written at `span` and must be a whole number within the limits.
    pub(super) fn power(
        &mut self,
        base: Weight,
        base_span: Span,
        exponent: &Weight,
        span: Span,
    ) -> Option<Weight> {
        let exponent = match whole(exponent) {
            Ok(exponent) if exponent.unsigned_abs() <= MAX_EXPONENT.unsigned_abs() => exponent,
            Ok(_) | Err(ArithmeticError::TooLarge(_)) => {
                let error = ExpandError::TooLarge("an exponent", "within the limit of 100,000");
                return self.error(span, error);
            }
            Err(_) => return self.error(span, ExpandError::NotWhole("an exponent")),
        };
        let (top, bottom) = base.parts();
        let sums = [&top, &bottom]
            .into_iter()
            .filter(|part| part.terms().len() > 1);
        let degree = sums.map(Poly::degree).max().unwrap_or(0);
        if degree.saturating_mul(exponent.unsigned_abs()) > MAX_DEGREE {
            let limit = Stop::TooLarge("a power of a sum has a degree above 300");
            return self.report(Diagnostic::stopped(span, &limit));
        }
        let base = match exponent {
            0.. => base,
            _ => self.quotient(&Weight::one(), &base, base_span)?,
        };
        Some(base.power(exponent.unsigned_abs()))
    }

    /// `weight`, if it lies in [0,1].
    pub(super) fn in_range(&mut self, weight: Weight, span: Span) -> Option<Probability> {
        if self.is_provisional(&weight) {
            return Probability::new(Weight::one().over(&2.into())?).ok();
        }
        let check = if self.around.in_proof {
            Probability::where_defined
        } else {
            Probability::new
        };
        let message = match check(weight.clone()) {
            Ok(probability) => return Some(probability),
            Err(error) => out_of_range(&weight, &error),
        };
        let param = weight.params().first().cloned();
        self.error(span, ExpandError::NoProbability { message, param })
    }

    /// The number that `weight` is, unless it is left for a run to compute, or to find fault with.
    fn settled(&self, weight: &Value) -> Option<Weight> {
        let number = weight.known()?;
        let may_be_unreached = self.around.guards > 0 && number.constant().is_some();
        if may_be_unreached && Probability::new(number.clone()).is_err() {
            return None;
        }
        Some(number)
    }

    /// Expands `e +[w] f`.
    pub(super) fn coin(&mut self, e: &ast::Expr, written: &ast::Value, f: &ast::Expr) -> Term {
        let first = self.expr(e);
        if let Some(probability) = literal(written) {
            return first.choice(&probability, &self.expr(f));
        }
        let weight = self.value(written);
        let second = self.expr(f);
        self.toss(
            first,
            weight.unwrap_or_else(|| Value::number(1)),
            second,
            written.span,
        )
    }

    /// The term `first +[weight] second`, where the weight is written at `span`. A run computes a weight that is not
    /// known.
    #[inline(never)]
    pub(super) fn toss(&mut self, first: Term, weight: Value, second: Term, span: Span) -> Term {
        let Some(number) = self.settled(&weight) else {
            let branches = vec![(first, weight.clone()), (second, weight.complement())];
            return Term::new(Node::Store(Command::Choose(branches)));
        };
        let probability = self.in_range(number, span);
        first.choice(&probability.unwrap_or_else(Probability::certain), &second)
    }

    /// Expands `choice(e1: w1, …)`.
    #[inline(never)]
    pub(super) fn mixture(
        &mut self,
        written: &[Each<(ast::Expr, ast::Value)>],
        span: Span,
    ) -> Option<Term> {
        let branches = self.each(written, |this, (expr, weight)| {
            Some(Branch {
                term: this.expr(expr),
                weight: this.value(weight)?,
                span: weight.span,
            })
        })?;
        let weights: Option<Vec<_>> = branches
            .iter()
            .map(|branch| self.settled(&branch.weight))
            .collect();
        let Some(weights) = weights else {
            let branches = branches
                .into_iter()
                .map(|branch| (branch.term, branch.weight));
            return Some(Term::new(Node::Store(Command::Choose(branches.collect()))));
        };
        let total = Weight::sum(weights.iter().cloned());
        let checked = branches.into_iter().zip(weights);
        let checked: Vec<_> = checked
            .map(|(branch, weight)| Some((branch.term, self.in_range(weight, branch.span)?)))
            .collect();
        let branches: Vec<_> = checked.into_iter().collect::<Option<_>>()?;
        let is_partial = self.in_trial() && written.iter().any(|each| !each.loops.is_empty());
        if !is_partial {
            self.check_total(&total, span)?;
        }
        Some(self.many_way(branches))
    }

    /// Checks that the weights of the choice at `span` sum to 1.
    pub(super) fn check_total(&mut self, total: &Weight, span: Span) -> Option<()> {
        if total.is_one() || self.is_provisional(total) {
            return Some(());
        }
        let (has_params, total) = (total.constant().is_none(), shown(total));
        self.error(span, ExpandError::WrongTotal { total, has_params })
    }

    /// Expands `uniform(e, f, …)`.
    pub(super) fn uniform(&mut self, written: &[Each<ast::Expr>], span: Span) -> Option<Term> {
        let terms = self.exprs(written)?;
        let Some(share) = Weight::from(terms.len() as i64).inverse() else {
            return self.error(span, ExpandError::NothingToChoose);
        };
        let share = Probability::new(share).ok()?;
        Some(
            self.many_way(
                terms
                    .into_iter()
                    .map(|term| (term, share.clone()))
                    .collect(),
            ),
        )
    }

    fn many_way(&mut self, mut branches: Vec<(Term, Probability)>) -> Term {
        // The paper drops a branch of weight 0, but that must not excuse a loop with no action.
        branches
            .retain(|(term, weight)| !weight.is_zero() || !term.is_closed() || term.is_nullable());
        let term = Term::mixture(branches);
        self.made.notation.many_way.insert(term.clone());
        term
    }
}
