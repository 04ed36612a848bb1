//! Warns of names that differ and look the same, such as a Latin and a Cyrillic `a`.

use std::collections::BTreeSet;

use unicode_security::skeleton;

use super::elaborate::Elaborator;
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::syntax::lexer::{Token, normal_name, tokens};
use crate::syntax::{Diagnostic, Span};
use crate::term::{Symbols, Term};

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

impl Elaborator<'_> {
    /// Warns of each name in `terms` that looks like another there, or like one in scope. They are written at `span`.
    pub(super) fn warn_of_lookalikes<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        span: Span,
    ) {
        if !self.scope.has_unusual_name && span.of(self.source.text()).is_ascii() {
            return;
        }
        let mut used: BTreeSet<Name> = Symbols::of(terms).names().into_iter().collect();
        let written = self.names_at(span);
        used.extend(written.keys().cloned());
        let mut by_shape: Map<String, BTreeSet<&Name>> = Map::default();
        for name in used.iter().chain(self.scope.names.keys()) {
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
            let Some(odd) = group.iter().rfind(|name| !name.is_ascii()) else {
                continue;
            };
            let Some(other) = group.iter().find(|other| *other != odd) else {
                continue;
            };
            let at = written
                .get(odd)
                .or(written.get(other))
                .copied()
                .unwrap_or(span);
            let warning = Diagnostic::warning(
                at,
                format!("`{odd}` and `{other}` look alike, but are different names"),
            );
            let notes = [odd, other].into_iter().filter(|name| !name.is_ascii());
            let notes =
                notes.map(|name| format!("`{name}` is spelt with {}", unusual_characters(name)));
            self.warnings.push(warning.notes(notes));
        }
    }

    /// The names that are written at `span`, each with its first place.
    fn names_at(&self, span: Span) -> Map<Name, Span> {
        let text = span.of(self.source.text());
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
}
