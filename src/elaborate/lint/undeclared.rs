//! An undeclared name that is probably something else.

use super::linter::Linter;
use super::warning::Warning;
use crate::base::{Map, Name, Set};
use crate::claim::{Meaning, Origin, Position, Symbol, Use};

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

/// Warns of each undeclared name that is probably something else, such as a misspelling or a product.
pub fn probably_something_else(linter: &mut Linter) {
    if !linter
        .names
        .symbols()
        .any(|(_, symbol)| symbol.is_undeclared())
    {
        return;
    }
    // An action may be used a million times, and only its first use says anything.
    let is_telling = |(used, symbol): &(Use, &Symbol)| {
        used.span == symbol.span || used.position == Position::Weight
    };
    let uses = Vec::from_iter(linter.uses().filter(is_telling));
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
    for variable in linter.names.fixpoint_variables() {
        known.lowercase.insert(variable.to_lowercase(), variable);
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

/// How many letters `name` has.
pub fn letters(name: &str) -> usize {
    name.chars().filter(|c| c.is_alphabetic()).count()
}

/// The warning for `exp(1/4)`, `inf` or the `_000` of `1_000`, each of which is read as a parameter.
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

/// The warning for a name outside its binder, such as the second `i` of `for i in 1..3 do a; b +[i/4] c`.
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

/// The warning for `Skip`, or for `price` beside `const Price`. One letter is too short to tell: `N` and `n` are often
/// both meant.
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

/// The warning for the one name `rs`, where `r` and `s` are numbers.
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
