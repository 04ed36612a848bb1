//! An undeclared name that is probably something else.

use super::linter::Linter;
use super::warning::Warning;
use crate::base::{Map, Name, Set};
use crate::claim::{Meaning, Origin, Position, Symbol, Use};
use crate::syntax::ast::{self, ExprKind, PatternKind};
use crate::syntax::visit::{Part, walk};
use crate::syntax::{Span, nearest};

/// The words of the language that can stand where a name does.
const WORDS: [&str; 5] = ["skip", "fail", "true", "false", "inf"];
/// A longer name is not tried as a product.
const LONGEST_PRODUCT: usize = 24;

/// The names of a text, arranged for comparing spellings.
#[derive(Default)]
struct Known<'a> {
    /// Each loop index and each local.
    binders: Map<&'a Name, &'a Origin<Meaning>>,
    /// A name that the text binds, or has used so far, for each spelling in lower case.
    lowercase: Map<String, &'a Name>,
    /// The names that stand in its weights.
    factors: Set<&'a str>,
}

/// Looks at the first use of each undeclared name.
pub fn probably_something_else(linter: &mut Linter) {
    let uses = linter.uses();
    if !uses.iter().any(|(_, symbol)| symbol.is_undeclared()) {
        return;
    }
    let mut known = Known::default();
    for &(used, symbol) in &uses {
        if matches!(symbol.origin, Origin::Index | Origin::Local { .. }) {
            known.binders.insert(&symbol.spelling, &symbol.origin);
        }
        if symbol.is_bound() {
            known
                .lowercase
                .insert(symbol.spelling.to_lowercase(), &symbol.spelling);
        }
        if used.position == Position::Weight {
            known.factors.insert(&symbol.spelling);
        }
    }
    let mut warned = Set::default();
    for &(used, symbol) in uses.iter().filter(|(_, symbol)| symbol.is_undeclared()) {
        let name = &symbol.spelling;
        let is_first = used.span == symbol.span;
        let warning = like_a_function(linter, used, name).or_else(|| {
            is_first.then_some(())?;
            out_of_scope(&known, used, name)
                .or_else(|| in_another_case(linter, &known, used, name))
                .or_else(|| run_together(linter, &known, used, name))
        });
        if let Some(warning) = warning.filter(|_| warned.insert(name)) {
            linter.warn(used.span, warning);
        }
        if is_first && letters(name) > 2 {
            known.lowercase.entry(name.to_lowercase()).or_insert(name);
        }
    }
}

fn letters(name: &str) -> usize {
    name.chars().filter(|c| c.is_alphabetic()).count()
}

/// `exp(1/4)`, `inf` or the `_000` of `1_000`, each of which is a parameter.
fn like_a_function(linter: &Linter, used: Use, name: &Name) -> Option<Warning> {
    if used.position != Position::Weight {
        return None;
    }
    let (before, after) = (
        &linter.source()[..used.span.start as usize],
        &linter.source()[used.span.end as usize..],
    );
    if name.looks_like_a_function() && after.trim_start().starts_with('(') {
        return Some(Warning::LikeAFunction(name.clone()));
    }
    let is_digits = name.starts_with('_')
        && name
            .bytes()
            .all(|byte| byte == b'_' || byte.is_ascii_digit());
    if is_digits && before.ends_with(|c: char| c.is_ascii_digit()) {
        return Some(Warning::LikeDigits(name.clone()));
    }
    (&**name == "inf").then_some(Warning::InfinityInAWeight)
}

/// The second `i` of `for i in 1..3 do a; b +[i/4] c`.
fn out_of_scope(known: &Known, used: Use, name: &Name) -> Option<Warning> {
    let binder = match (known.binders.get(name)?, used.position) {
        (Origin::Index, Position::Weight | Position::Value) => "for",
        (Origin::Local { is_bool: true }, _)
        | (Origin::Local { .. }, Position::Weight | Position::Value) => "local",
        _ => return None,
    };
    Some(Warning::OutOfScope {
        name: name.clone(),
        binder,
    })
}

/// `Skip`, or `price` beside `const Price`. One letter is too short to tell: `N` and `n` are often both meant.
fn in_another_case(linter: &Linter, known: &Known, used: Use, name: &Name) -> Option<Warning> {
    let lowercase = Some(name.to_lowercase()).filter(|_| letters(name) > 1)?;
    let word = WORDS
        .iter()
        .find(|word| **word == lowercase && (**word != "inf" || used.position == Position::Weight));
    let declared = linter.context.scope.in_any_case(name);
    let other = declared
        .or(known.lowercase.get(&lowercase).copied())
        .cloned();
    let other = other
        .or(word.map(|word| Name::new(word)))
        .filter(|other| other != name)?;
    Some(Warning::InAnotherCase {
        name: name.clone(),
        other,
    })
}

/// `rs`, where `r` and `s` are numbers.
fn run_together(linter: &Linter, known: &Known, used: Use, name: &Name) -> Option<Warning> {
    if used.position != Position::Weight || name.len() > LONGEST_PRODUCT {
        return None;
    }
    let is_factor = |part: &str| {
        let declared = linter.context.scope.names.get(&Name::new(part));
        part.len() < name.len()
            && (known.factors.contains(part) || declared.is_some_and(|it| it.value.is_value()))
    };
    // For each end of a part of the name, some factors that make up that part.
    let mut splits = Map::from_iter([(0, Vec::new())]);
    for end in (1..=name.len()).filter(|&end| name.is_char_boundary(end)) {
        let start =
            (0..end).find(|start| splits.contains_key(start) && is_factor(&name[*start..end]));
        if let Some(start) = start {
            splits.insert(end, [&splits[&start][..], &[&name[start..end]]].concat());
        }
    }
    let product = splits.get(&name.len())?.join("*");
    Some(Warning::RunTogether {
        name: name.clone(),
        product,
    })
}

/// An undeclared name in a pattern, a cost, a bound or `hide`, which the program does not mention.
pub fn not_in_the_program(linter: &mut Linter) {
    let mut programs = Vec::new();
    let (mut patterns, mut hidden) = (Vec::new(), Vec::new());
    walk(linter.parts(), |part| match part {
        Part::Quantity(quantity) => programs.push(quantity.program().span),
        Part::Pattern(pattern) => match pattern.kind() {
            PatternKind::Action(_) => patterns.push(pattern.span),
            PatternKind::Call(call) => patterns.push(call.name.span),
            _ => {}
        },
        Part::Expr(expr) if let ExprKind::Hide(actions, body) = expr.kind() => {
            hidden.push((actions, body.span))
        }
        _ => {}
    });
    // A measure that compares two programs may well ask both the same, so either may mention a name.
    check_actions(linter, &patterns, &programs, "the program");
    for (actions, body) in hidden
        .into_iter()
        .filter(|(_, body)| !uses_an_argument(linter, *body))
        .collect::<Vec<_>>()
    {
        let names = Vec::from_iter(actions.iter().map(|action: &ast::Indexed| action.name.span));
        check_actions(linter, &names, &[body], "the body of `hide`");
    }
    // The answer to a question shows its parameters, so there one of its own misleads nobody.
    if linter.measure().is_some() {
        check_params(linter, &programs);
    }
}

/// Whether the text at `span` has an expression that a use of the `let` supplies, and that may do any action.
fn uses_an_argument(linter: &Linter, span: Span) -> bool {
    let mut inside = linter
        .uses()
        .into_iter()
        .filter(|(used, _)| span.contains(used.span));
    inside.any(|(_, symbol)| matches!(symbol.origin, Origin::ExprArgument { .. }))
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
            let nearest = nearest(&name, actions.map(|it| &*it.0));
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
    let mut params = linter.uses();
    params.retain(|(used, symbol)| is_param(used, symbol));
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
