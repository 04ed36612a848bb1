//! Questions about how a piece of syntax is written.

use crate::base::budget::spend;
use crate::syntax::ast::{self, ExprKind, ValueKind};
use crate::weight::{Field, Rational};

/// The operand that `expr` ends in, unless brackets close `expr` after it.
pub fn last_operand(expr: &ast::Expr) -> Option<&ast::Expr> {
    let last = match expr.kind() {
        ExprKind::Amp(_, e)
        | ExprKind::Seq(_, e)
        | ExprKind::Choice(_, _, e)
        | ExprKind::Copies(_, e) => e,
        _ => body(expr)?.1,
    };
    (last.span.end == expr.span.end).then_some(last)
}

/// `expr`, the operand that it ends in, the operand that this ends in, and so on.
pub fn endings(expr: &ast::Expr) -> impl Iterator<Item = &ast::Expr> {
    std::iter::successors(Some(expr), |expr| last_operand(expr)).inspect(|_| spend(1))
}

/// The [`endings`] of `expr` that no bracket closes, so that a reader may take what follows for a part of them.
pub fn open_endings(expr: &ast::Expr) -> impl Iterator<Item = &ast::Expr> {
    endings(expr).filter(|ending| last_operand(ending).is_some())
}

/// If `expr` is a `while`, a `for` or an `if`, the last part that it governs, with the word for that.
pub fn body(expr: &ast::Expr) -> Option<(&'static str, &ast::Expr)> {
    match expr.kind() {
        ExprKind::While(_, body) => Some(("while", body)),
        ExprKind::For(_, body) => Some(("for", body)),
        ExprKind::If(_, body, None) => Some(("if", body)),
        ExprKind::If(_, _, Some(body)) => Some(("else", body)),
        _ => None,
    }
}

/// The operand that `expr` starts with, past every `;`, `&` and coin that is not in brackets.
pub fn first_operand(mut expr: &ast::Expr) -> &ast::Expr {
    while let ExprKind::Seq(first, _) | ExprKind::Amp(first, _) | ExprKind::Choice(first, ..) =
        expr.kind()
        && first.span.start == expr.span.start
    {
        expr = first;
    }
    expr
}

/// The operator and the operands of `value`, if it has an infix operator and no brackets around it.
pub fn bare_binary(value: &ast::Value) -> Option<(ast::Operator, &ast::Value, &ast::Value)> {
    match value.kind() {
        ValueKind::Binary(operator, v, w) if w.span.end == value.span.end => {
            Some((*operator, v, w))
        }
        _ => None,
    }
}

/// The number that `value` is, if it is written with digits and perhaps a sign or one `/`.
pub fn numeral(value: &ast::Value) -> Option<Rational> {
    let digits = |value: &ast::Value| match value.kind() {
        ValueKind::Number(number) => Some(number.clone()),
        _ => None,
    };
    match value.kind() {
        ValueKind::Negative(v) => Some(digits(v)?.negated()),
        ValueKind::Binary(ast::Operator::Over, top, bottom) => digits(top)?.over(&digits(bottom)?),
        _ => digits(value),
    }
}
