//! An undeclared name that is asked about, and that the program does not mention.

use super::linter::Linter;
use super::undeclared::letters;
use super::warning::Warning;
use crate::base::Name;
use crate::base::budget::spend;
use crate::claim::{Meaning, Origin, Position, Symbol, Use};
use crate::syntax::ast::{self, ExprKind, PatternKind};
use crate::syntax::visit::{Part, walk};
use crate::syntax::{Span, nearest};

/// Warns of an undeclared name in a pattern, a cost or a bound, which the program does not mention.
pub fn not_in_the_program(linter: &mut Linter) {
    if linter.sightings.quantities.is_empty() {
        return;
    }
    let (mut programs, mut patterns) = (Vec::new(), Vec::new());
    walk(linter.parts(), |part| match part {
        Part::Quantity(quantity) => programs.push(quantity.program().span),
        Part::Pattern(pattern) => match pattern.kind() {
            PatternKind::Action(_) => patterns.push(pattern.span),
            PatternKind::Call(call) => patterns.push(call.name.span),
            _ => {}
        },
        _ => {}
    });
    // A measure that compares two programs may well ask both the same, so either may mention a name.
    check_actions(linter, &patterns, &programs, "the program");
    if let Some(ast::Measure {
        left,
        right: ast::Amount::Quantity(right),
        ..
    }) = linter.measure()
    {
        check_sides(linter, &patterns, [left, right]);
        check_sides(linter, &patterns, [right, left]);
    }
    // The answer to a question shows its parameters, so there one of its own misleads nobody.
    if linter.measure().is_some() {
        check_params(linter, &programs);
    }
}

/// Warns of an undeclared name after `hide`, which the body does not mention.
pub fn not_in_the_body(linter: &mut Linter, part: Part) {
    if let Part::Expr(expr) = part
        && let ExprKind::Hide(actions, body) = expr.kind()
        && !uses_an_argument(linter, body.span)
    {
        let names = Vec::from_iter(actions.iter().map(|action| action.name.span));
        check_actions(linter, &names, &[body.span], "the body of `hide`");
    }
}

/// Whether the text at `span` has an expression that a use of the `let` supplies, and that may do any action.
fn uses_an_argument(linter: &Linter, span: Span) -> bool {
    let mut inside = linter.uses().filter(|(used, _)| span.contains(used.span));
    inside.any(|(_, symbol)| matches!(symbol.origin, Origin::ExprArgument { .. }))
}

/// Advice to write the one of the `mentioned` names that is spelt nearly as `name`, if one is.
fn nearest_of<'a>(
    name: &Name,
    mentioned: impl Iterator<Item = &'a (Name, Position)>,
) -> Option<String> {
    nearest(
        name,
        mentioned.inspect(|_| spend(20)).map(|(other, _)| &**other),
    )
}

fn implicit_at<'a>(linter: &Linter<'a>, span: Span) -> Option<&'a Symbol> {
    linter
        .names
        .symbol_at(span)
        .filter(|symbol| symbol.is_implicit())
}

/// Warns of each undeclared action at `spans` that none of `programs` mentions.
fn check_actions(linter: &mut Linter, spans: &[Span], programs: &[Span], whose: &'static str) {
    let implicit = Vec::from_iter(
        spans
            .iter()
            .filter_map(|&span| Some((span, implicit_at(linter, span)?))),
    );
    if implicit.is_empty() {
        return;
    }
    let mentioned = linter.mentioned_at(programs);
    for (span, symbol) in implicit {
        let name = symbol.spelling.clone();
        if !mentioned.contains(&(name.clone(), Position::Expression)) {
            let actions = mentioned.iter().filter(|it| it.1 == Position::Expression);
            let nearest = nearest_of(&name, actions);
            linter.warn(
                span,
                Warning::NotMentioned {
                    name,
                    whose,
                    nearest,
                },
            );
        }
    }
}

/// Warns of an action that is asked of the `own` side and that only the `other` mentions, if the own program has
/// a name that is spelt nearly so, and that the other lacks.
fn check_sides(linter: &mut Linter, patterns: &[Span], [own, other]: [&ast::Quantity; 2]) {
    let [here, there] = [own, other].map(|side| linter.mentioned_at(&[side.program().span]));
    for &span in patterns.iter().filter(|span| own.span.contains(**span)) {
        let Some(symbol) = implicit_at(linter, span).filter(|it| letters(&it.spelling) > 2) else {
            continue;
        };
        let name = symbol.spelling.clone();
        let only_here = here
            .difference(&there)
            .filter(|it| it.1 == Position::Expression);
        if !here.contains(&(name.clone(), Position::Expression))
            && let nearest @ Some(_) = nearest_of(&name, only_here)
        {
            linter.warn(
                span,
                Warning::NotMentioned {
                    name,
                    whose: "this side's program",
                    nearest,
                },
            );
        }
    }
}

/// Warns of each undeclared parameter of a `measure` that none of its `programs` mentions.
fn check_params(linter: &mut Linter, programs: &[Span]) {
    let is_param = |used: &Use, symbol: &Symbol| {
        used.position == Position::Weight
            && symbol.is_implicit()
            && symbol
                .declared()
                .is_none_or(|meaning| matches!(meaning, Meaning::Param(_)))
            && !linter.context.settings.gives(&symbol.spelling)
            && !programs.iter().any(|program| program.contains(used.span))
    };
    let params = Vec::from_iter(
        linter
            .uses()
            .filter(|(used, symbol)| is_param(used, symbol)),
    );
    if params.is_empty() {
        return;
    }
    let mut mentioned = linter.mentioned_at(programs);
    for (used, symbol) in params {
        if mentioned.insert((symbol.spelling.clone(), Position::Weight)) {
            linter.warn(used.span, Warning::OnlyInAnAmount(symbol.spelling.clone()));
        }
    }
}
