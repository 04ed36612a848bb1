//! Names that differ and look the same: a Latin and a Cyrillic `a`, or an `r` from each of two files.

use std::collections::{BTreeMap, BTreeSet};

use unicode_security::skeleton;

use super::linter::Linter;
use super::warning::Warning;
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::claim::{Free, Gloss};
use crate::elaborate::text::PartOf;
use crate::syntax::Span;
use crate::syntax::lexer::{Token, normal_name, tokens};
use crate::syntax::wording::listed;
use crate::term::{Equation, Symbols, Variable};

/// Unicode lists these as confusable with Latin letters, but mathematicians use both and tell them apart.
const DISTINCT_GREEK: &str = "αγινρσυ";

/// What is left of `name` when characters that look alike are made one.
fn shape(name: &str) -> String {
    let mut shape = String::new();
    for c in name.chars() {
        if DISTINCT_GREEK.contains(c) {
            shape.push(c);
        } else {
            shape.extend(skeleton(c.encode_utf8(&mut [0; 4])));
        }
    }
    shape
}

/// The code points of the characters of `name` that are not ASCII.
fn unusual_characters(name: &str) -> String {
    let unusual: BTreeSet<_> = name.chars().filter(|c| !c.is_ascii()).collect();
    let described = unusual
        .into_iter()
        .map(|c| format!("U+{:04X}", u32::from(c)));
    described.collect::<Vec<_>>().join(", ")
}

/// The symbols of all that the text claims or asks, and where that is written.
fn claimed(linter: &Linter) -> Option<(Symbols, Span)> {
    let statements = &linter.sightings.statements;
    let span = statements.first()?.span;
    let equations = statements
        .iter()
        .flat_map(|it| it.given.iter().map(|given| &given.0).chain([&it.equation]));
    Some((Symbols::of(equations.flat_map(Equation::sides)), span))
}

/// Warns of a name in a claim that looks like another there, or like one in scope.
pub fn confusable_names(linter: &mut Linter) {
    let scope = linter.context.scope;
    let is_unusual = |span: Span| scope.has_unusual_name() || !span.of(linter.source()).is_ascii();
    if !linter
        .sightings
        .statements
        .first()
        .is_some_and(|it| is_unusual(it.span))
    {
        return;
    }
    let Some((symbols, span)) = claimed(linter) else {
        return;
    };
    let mut used: BTreeSet<Name> = symbols.names().into_iter().collect();
    let written = names_at(span, linter.source());
    used.extend(written.keys().cloned());
    let mut by_shape: Map<String, BTreeSet<&Name>> = Map::default();
    for name in used.iter().chain(scope.names.keys()) {
        spend(20 * name.len() as u64);
        by_shape.entry(shape(name)).or_default().insert(name);
    }
    let mut groups: Vec<_> = by_shape.into_values().collect();
    groups.sort();
    for group in groups
        .iter()
        .filter(|group| group.iter().any(|name| used.contains(name)))
    {
        // `l` and `I` are told apart by anyone who has chosen to use both.
        let Some(&odd) = group.iter().rfind(|name| !name.is_ascii()) else {
            continue;
        };
        let Some(&other) = group.iter().find(|other| **other != odd) else {
            continue;
        };
        let at = written.get(odd).or(written.get(other)).copied();
        let unusual = [odd, other].into_iter().filter(|name| !name.is_ascii());
        let spellings = unusual
            .map(|name| format!("`{name}` is spelt with {}", unusual_characters(name)))
            .collect();
        let (odd, other) = (odd.clone(), other.clone());
        linter.warn(
            at.unwrap_or(span),
            Warning::Confusable {
                odd,
                other,
                spellings,
            },
        );
    }
}

/// The names that are written at `span` of `source`, each with its first place.
fn names_at(span: Span, source: &str) -> Map<Name, Span> {
    let text = span.of(source);
    let mut names = Map::default();
    for (_, at) in tokens(text)
        .into_iter()
        .filter(|token| token.0 == Token::Name)
    {
        let place = Span::new(span.start + at.start, span.start + at.end);
        names
            .entry(Name::new(&normal_name(at.of(text))))
            .or_insert(place);
    }
    names
}

/// Warns of two parameters or two variables of one spelling in one claim.
pub fn one_spelling(linter: &mut Linter) {
    // In a file with no declaration, each spelling has one meaning.
    if linter.context.scope.names.is_empty() {
        return;
    }
    let asked = || match linter.context.part_of {
        PartOf::Question(program, _) => Some((
            Symbols::of([&program.term]),
            linter.sightings.quantities.first()?.span,
        )),
        PartOf::Nothing | PartOf::Proof(_) => None,
    };
    let Some((mut symbols, span)) = claimed(linter).or_else(asked) else {
        return;
    };
    // A cost or a bound has parameters too.
    if !linter.sightings.quantities.is_empty() {
        symbols.params.extend(linter.names.declared_params());
    }
    let Some((name, sharing)) = Free::clashes(&symbols).pop_first() else {
        return;
    };
    let variables = sharing
        .iter()
        .filter(|it| matches!(it, Free::Variable(_)))
        .count();
    let kinds = match variables {
        0 => "parameters",
        _ if variables == sharing.len() => "variables",
        _ => "values",
    };
    let each = listed(sharing.iter().map(|it| it.meaning().describe()));
    let written = linter.names.free(&name).map(|id| linter.names[id].span);
    let at = written.filter(|written| span.contains(*written));
    linter.warn(
        at.unwrap_or(span),
        Warning::OneSpelling { name, kinds, each },
    );
}

/// Warns where two imports each declare a `var x` with the same range, and one claim uses both. They are one variable,
/// though neither file says that it shares its `x`.
pub fn shared_between_imports(linter: &mut Linter) {
    if !linter.context.scope.has_imports() {
        return;
    }
    let Some((symbols, span)) = claimed(linter).filter(|it| !it.0.variables.is_empty()) else {
        return;
    };
    let glosses = Gloss::reached(linter.uses().filter_map(|(_, symbol)| symbol.gloss()));
    let mut files: BTreeMap<&Variable, BTreeSet<&str>> = BTreeMap::new();
    for (variable, file) in glosses.iter().flat_map(|gloss| &gloss.variables) {
        if symbols.variables.contains(variable) && file.name != linter.context.source.name {
            files.entry(variable).or_default().insert(&file.name);
        }
    }
    if let Some((variable, files)) = files.iter().find(|(_, files)| files.len() > 1) {
        let name = variable.name.clone();
        let files = listed(files.iter().map(|file| format!("`{file}`")));
        linter.warn(span, Warning::SharedVariable { name, files });
    }
}
