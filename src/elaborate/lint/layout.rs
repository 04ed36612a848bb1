//! Layout that says something else than the grammar does.

use super::linter::Linter;
use super::shapes::{bare_binary, body, first_operand, open_endings};
use super::warning::Warning;
use crate::syntax::Span;
use crate::syntax::ast::{self, ExprKind, Operator};
use crate::syntax::lexer::{Token, ends_line, is_blank, tokens, width};
use crate::syntax::visit::Part;

/// Where a token stands on the page.
#[derive(Clone, Copy)]
pub struct Spot {
    /// The index of the token's line.
    pub line: usize,
    /// The column at which the token starts.
    pub column: usize,
    /// The column at which its line starts.
    pub indent: usize,
}

/// The most bytes before a token whose layout counts. A longer line is not laid out by hand.
const WIDEST: usize = 1000;

impl Spot {
    /// The spot of the token at `offset`; `None` if it lies too far along its line.
    pub fn of(linter: &Linter, offset: u32) -> Option<Self> {
        let source = linter.context.source;
        let before = Some(source.line_before(offset)).filter(|before| before.len() <= WIDEST)?;
        Some(Self {
            line: source.line_index(offset),
            column: width(before),
            indent: width(&before[..before.len() - before.trim_start().len()]),
        })
    }

    /// Whether only space stands before the token on its line.
    pub fn starts_its_line(self) -> bool {
        self.column == self.indent
    }
}

/// Whether the layout puts the token at `next` inside the `body` of `governor`, which is a loop or an `if`.
pub fn looks_inside(
    linter: &Linter,
    governor: &ast::Expr,
    body: &ast::Expr,
    next: u32,
) -> Option<bool> {
    let opening = match governor.kind() {
        ExprKind::If(_, yes, Some(no)) => else_between(linter, yes.span, no.span)?.start,
        _ => governor.span.start,
    };
    let [opening, first, next] =
        [opening, body.span.start, next].map(|offset| Spot::of(linter, offset));
    let (opening, first, next) = (opening?, first?, next?);
    if first.starts_its_line() {
        return Some(first.column > opening.indent && next.indent >= first.column);
    }
    let is_under_the_keyword = opening.starts_its_line() && next.column > opening.column;
    Some(next.starts_its_line() && (next.column == first.column || is_under_the_keyword))
}

/// The `else` that stands between the two branches of an `if`.
fn else_between(linter: &Linter, yes: Span, no: Span) -> Option<Span> {
    let mut between = tokens(linter.between(yes, no)).into_iter();
    let (_, at) = between.find(|token| token.0 == Token::Else)?;
    Some(Span::new(yes.end + at.start, yes.end + at.end))
}

/// Warns of a step after `;` that is indented like the body before it.
pub fn indented_as_a_body(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let ExprKind::Seq(first, rest) = expr.kind() else {
        return;
    };
    for ending in open_endings(first) {
        if let Some((word, body)) = body(ending)
            && looks_inside(linter, ending, body, rest.span.start) == Some(true)
        {
            let next = first_operand(rest).span;
            let (body, step) = (linter.quote(body.span), linter.quote(next));
            return linter.warn(next, Warning::IndentedAsABody { word, body, step });
        }
    }
}

/// Warns of an `else` that is aligned with an outer `if`, and belongs to an inner one.
pub fn dangling_else(linter: &mut Linter, part: Part) {
    let Part::Expr(outer) = part else { return };
    let ExprKind::If(_, then, None) = outer.kind() else {
        return;
    };
    for inner in open_endings(then) {
        if let ExprKind::If(condition, yes, Some(no)) = inner.kind()
            && let Some(word) = else_between(linter, yes.span, no.span)
            && let [Some(outer), Some(inner), Some(at)] =
                [outer.span, inner.span, word].map(|span| Spot::of(linter, span.start))
            && at.starts_its_line()
            && (outer.indent..=outer.column).contains(&at.column)
            && at.column
                < if inner.line == outer.line {
                    inner.column
                } else {
                    inner.indent
                }
        {
            return linter.warn(word, Warning::DanglingElse(linter.quote(condition.span)));
        }
    }
}

/// Warns of `x := y` on one line and `(x > 5)` on the next, with no `;` between them.
pub fn product_across_lines(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let ExprKind::Assign(_, values) = expr.kind() else {
        return;
    };
    // In brackets no step can start, so there a product is all that can be meant.
    let mut todo = Vec::from_iter(
        values
            .last()
            .filter(|last| values.len() == 1 || last.span.end == expr.span.end),
    );
    while let Some(value) = todo.pop() {
        match value.kind() {
            ast::ValueKind::If(_, _, last)
            | ast::ValueKind::Negative(last)
            | ast::ValueKind::Not(last) => {
                todo.extend((last.span.end == value.span.end).then_some(last));
            }
            _ => {}
        }
        let Some((operator, v, w)) = bare_binary(value) else {
            continue;
        };
        todo.extend([v, w]);
        if operator == Operator::Times
            && linter.between(v.span, w.span).contains(ends_line)
            && is_blank(linter.source(), v.span, w.span)
        {
            let (first, second) = (linter.quote(v.span), linter.quote(w.span));
            linter.warn(w.span, Warning::ProductAcrossLines { first, second });
        }
    }
}
