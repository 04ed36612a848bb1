//! A program where a value was meant, or the reverse.

use super::linter::Linter;
use super::shapes::{bare_binary, endings, first_operand};
use super::warning::Warning;
use crate::claim::{Meaning, Symbol};
use crate::syntax::Span;
use crate::syntax::ast::{self, ExprKind, Operator, ValueKind};
use crate::syntax::visit::{Part, walk};

const EQUALS: Operator = Operator::Compare([false, true, false]);

/// Warns of `x := 1 +[1/3] 0` and `b := c & d`, where the operator ends the assignment.
pub fn operator_between_values(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let (ExprKind::Choice(first, _, second) | ExprKind::Amp(first, second)) = expr.kind() else {
        return;
    };
    let Some(last) = endings(first).last() else {
        return;
    };
    let ExprKind::Assign(targets, values) = last.kind() else {
        return;
    };
    let ([target], [value]) = (&**targets, &**values) else {
        return;
    };
    let next = first_operand(second);
    let is_a_truth = || match next.kind() {
        ExprKind::Name(_) => linter.may_be_boolean(next.span),
        ExprKind::Call(call) => linter.may_be_boolean(call.name.span),
        ExprKind::Test(_) => !is_asserted(linter, next),
        _ => false,
    };
    let is_a_value = matches!(next.kind(), ExprKind::Number(_))
        || (linter.may_be_boolean(target.name.span) && is_a_truth());
    if value.span.end != last.span.end || !is_a_value {
        return;
    }
    let [target, first, second] =
        [target.span, value.span, next.span].map(|span| linter.quote(span));
    let warning = match expr.kind() {
        ExprKind::Choice(_, weight, _) => Warning::CoinBetweenValues {
            target,
            first,
            weight: linter.quote(weight.span),
            second,
        },
        _ => Warning::ForkBetweenValues {
            target,
            first,
            second,
        },
    };
    linter.warn(last.span.to(next.span), warning);
}

/// Whether the test `expr` is written with the word `assert`.
fn is_asserted(linter: &Linter, expr: &ast::Expr) -> bool {
    let text = expr.span.of(linter.source());
    text.trim_start_matches(|c: char| c == '(' || c.is_whitespace())
        .starts_with("assert")
}

/// Warns of `(x = x + 1)`, which compares and assigns nothing.
pub fn equals_for_an_assignment(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let ExprKind::Test(condition) = expr.kind() else {
        return;
    };
    let ValueKind::Binary(EQUALS, left, right) = condition.kind() else {
        return;
    };
    let is_a_place =
        |value: &ast::Value| matches!(value.kind(), ValueKind::Name(_) | ValueKind::Index(_));
    if !is_a_place(left) || is_a_place(right) || is_asserted(linter, expr) {
        return;
    }
    let spelt = |value: &ast::Value| value.span.of(linter.source()).replace([' ', '(', ')'], "");
    let (place, mut reads_itself) = (spelt(left), false);
    walk(vec![Part::Value(right)], |part| {
        reads_itself |=
            matches!(part, Part::Value(read) if is_a_place(read) && spelt(read) == place);
    });
    if reads_itself && !linter.between(left.span, right.span).contains("==") {
        let (target, value) = (linter.quote(left.span), linter.quote(right.span));
        linter.warn(expr.span, Warning::EqualsForAnAssignment { target, value });
    }
}

/// Warns of `x = 0 or 1`, where the `1` is a truth; and of `x = IDLE or BUSY`, where both are constants.
pub fn numeral_for_a_comparison(linter: &mut Linter, part: Part) {
    let Part::Value(value) = part else { return };
    let ValueKind::Binary(operator @ (Operator::Or | Operator::And), first, rest) = value.kind()
    else {
        return;
    };
    let Some((Operator::Compare(_), subject, compared)) = bare_binary(first) else {
        return;
    };
    let next = match bare_binary(rest) {
        Some((Operator::Or | Operator::And, next, _)) => next,
        _ => rest,
    };
    let is_constant = |value: &ast::Value| {
        let symbol = linter.names.symbol_at(value.span);
        matches!(value.kind(), ValueKind::Name(_))
            && matches!(
                symbol.and_then(Symbol::declared),
                Some(Meaning::Constant(_))
            )
    };
    let is_named_alike = *operator == Operator::Or
        && matches!(first.kind(), ValueKind::Binary(EQUALS, ..))
        && is_constant(compared)
        && is_constant(next);
    if matches!(next.kind(), ValueKind::Number(_)) || is_named_alike {
        let warning = Warning::NumeralForAComparison {
            opening: linter.quote(Span::new(subject.span.start, compared.span.start)),
            first: linter.quote(first.span),
            word: if *operator == Operator::Or {
                "or"
            } else {
                "and"
            },
            numeral: linter.quote(next.span),
        };
        linter.warn(next.span, warning);
    }
}

/// Warns of `x =! 1`, which is `x = !1`. Between two truths that comes to the same as `!=`, and gets no warning.
pub fn equals_before_not(linter: &mut Linter, part: Part) {
    if let Part::Value(value) = part
        && let ValueKind::Binary(EQUALS, left, right) = value.kind()
        && let ValueKind::Not(negated) = right.kind()
        && linter.between(left.span, right.span).ends_with('=')
        && right.span.of(linter.source()).starts_with('!')
        && !linter.may_be_boolean(left.span)
    {
        let (left, right) = (linter.quote(left.span), linter.quote(negated.span));
        linter.warn(value.span, Warning::EqualsBeforeNot { left, right });
    }
}
