//! Precedence that people get wrong.

use super::layout::{Spot, looks_inside};
use super::linter::Linter;
use super::shapes::{bare_binary, body, last_operand, numeral, open_endings};
use super::warning::Warning;
use crate::syntax::Span;
use crate::syntax::ast::{self, ExprKind, Operator, ValueKind};
use crate::syntax::lexer::{Token, is_blank, tokens};
use crate::syntax::sugar::seems_fair_among;
use crate::syntax::visit::Part;
use crate::weight::Field;

/// Warns of `while c do a +[1/2] b`, where the coin chooses between the whole loop and `b`.
pub fn body_before_an_operator(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let (ExprKind::Choice(first, _, second) | ExprKind::Amp(first, second)) = expr.kind() else {
        return;
    };
    let mut governors = open_endings(first);
    let Some((governor, (word, body))) = governors.find_map(|it| Some((it, body(it)?))) else {
        return;
    };
    let between = linter.between(first.span, second.span);
    let Some((_, sign)) = tokens(between)
        .into_iter()
        .find(|token| token.0 != Token::Comment)
    else {
        return;
    };
    let offset = first.span.end + sign.start;
    // An operator that starts a line of its own says by its indentation where it belongs.
    let is_set_apart = Spot::of(linter, offset).is_some_and(Spot::starts_its_line)
        && looks_inside(linter, governor, body, offset) != Some(true);
    if !is_set_apart {
        let at = Span::new(offset, second.span.start);
        let operator = linter.quote(at);
        let at = Span::new(
            offset,
            offset + at.of(linter.source()).trim_end().len() as u32,
        );
        linter.warn(
            at,
            Warning::BodyBeforeAnOperator {
                word,
                body: linter.quote(body.span),
                operator,
            },
        );
    }
}

/// Warns of `a +[1/3] b +[1/3] c`, whose chances are not thirds.
pub fn unfair_chain(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let ExprKind::Choice(_, weight, rest) = expr.kind() else {
        return;
    };
    let Some(count) = numeral(weight).as_ref().and_then(seems_fair_among) else {
        return;
    };
    let (mut later, mut rest) = (Vec::new(), rest);
    while let ExprKind::Choice(branch, next, others) = rest.kind()
        && last_operand(rest).is_some()
    {
        if numeral(next) != numeral(weight) || later.len() >= count {
            return;
        }
        later.push(branch);
        rest = others;
    }
    // The first branch gets its fair share. If all the others are the same, it does not matter which is taken.
    let text = |branch: &ast::Expr| branch.span.of(linter.source());
    if later.len() + 2 == count && later.iter().any(|branch| text(branch) != text(rest)) {
        linter.warn(
            weight.span,
            Warning::UnfairChain {
                count,
                weight: linter.quote(weight.span),
            },
        );
    }
}

/// Warns of `1/2r`, which is `r/2`.
pub fn product_after_a_division(linter: &mut Linter, part: Part) {
    let Part::Value(value) = part else { return };
    if let ValueKind::Binary(Operator::Times, quotient, factor) = value.kind()
        && let Some((Operator::Over, top, bottom)) = bare_binary(quotient)
        && is_blank(linter.source(), quotient.span, factor.span)
    {
        let span = quotient.span.to(factor.span);
        let [top, bottom, factor] = [top, bottom, factor].map(|it| linter.quote(it.span));
        linter.warn(
            span,
            Warning::ProductAfterADivision {
                top,
                bottom,
                factor,
            },
        );
    }
}

/// Warns of `tick^2^n`, which is `(tick^2)^n`, though in a number `^` groups the other way.
pub fn power_of_a_power(linter: &mut Linter, part: Part) {
    let (base, inner, outer): (_, &ast::Value, &ast::Value) = match part {
        Part::Expr(expr)
            if let ExprKind::Power(power, outer) = expr.kind()
                && let ExprKind::Power(base, inner) = power.kind() =>
        {
            (base.span, inner, outer)
        }
        Part::Pattern(pattern)
            if let ast::PatternKind::Power(power, outer) = pattern.kind()
                && let ast::PatternKind::Power(base, inner) = power.kind() =>
        {
            (base.span, inner, outer)
        }
        _ => return,
    };
    if !linter.between(inner.span, outer.span).contains(')') {
        let span = base.to(outer.span);
        let [base, inner, outer] = [base, inner.span, outer.span].map(|span| linter.quote(span));
        linter.warn(span, Warning::PowerOfAPower { base, inner, outer });
    }
}

/// Warns of `1 & (a)`, which is one copy of the many-way `&(a)`.
pub fn copies_of_a_fork(linter: &mut Linter, part: Part) {
    if let Part::Expr(expr) = part
        && let ExprKind::Copies(count, e) = expr.kind()
        && (count.value.is_zero() || count.value.is_one())
        && e.span.of(linter.source()).starts_with("& ")
    {
        linter.warn(
            count.span.to(e.span),
            Warning::CopiesOfAFork(count.value.is_one().into()),
        );
    }
}
