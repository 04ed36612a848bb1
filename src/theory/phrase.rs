//! Reads one statement or one argument in the scope of a theory, within the limits on work.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::claim::{Claim, Kind};
use super::declare::Theory;
use super::elaborate::Elaborator;
use super::item::InputError;
use super::meaning::Meaning;
use super::scope::Mention;
use super::settings::{Settings, SettingsError};
use crate::base::{Name, budget};
use crate::syntax::ast::{self, Parsed};
use crate::syntax::lexer::normal_name;
use crate::syntax::parse::{self, Phrase};
use crate::syntax::{Diagnostic, Notation, Source, Span};
use crate::weight::Weight;

/// The work that reading one statement may take.
const READING: u64 = 300_000_000;

/// All that reading something has found.
pub(super) struct Reading<R> {
    /// `None` if it was cut short.
    pub value: Option<R>,
    /// Whether it has no error, and uses nothing that has one.
    pub is_sound: bool,
    pub errors: Vec<Diagnostic>,
    pub implicit: BTreeMap<Name, (Meaning, Span)>,
    pub notation: Notation,
    pub mentions: Vec<Mention>,
}

impl Theory {
    /// Runs `read` on something parsed from `source`. A text that was right in format 1 keeps its meaning.
    pub(super) fn elaborate<T, R>(
        &self,
        source: &Arc<Source>,
        parsed: &Parsed<T>,
        mut read: impl FnMut(&mut Elaborator, &T) -> R,
    ) -> Reading<R> {
        let mut attempt = |parsed: &Parsed<T>, in_format_1| {
            let mut elaborator = Elaborator::new(&self.scope, source, &parsed.tests, &self.options);
            elaborator.in_format_1 = in_format_1;
            let job = || budget::at_most(READING, || read(&mut elaborator, &parsed.value));
            let result = budget::run(&self.reading_limits(), job);
            if let Err(stop) = &result {
                elaborator
                    .errors
                    .push(Diagnostic::stopped(parsed.span, stop));
            }
            Reading {
                value: result.ok(),
                is_sound: elaborator.is_sound(),
                implicit: elaborator.implicit_names(),
                errors: elaborator.errors,
                notation: elaborator.notation,
                mentions: elaborator.mentions,
            }
        };
        let earlier = parsed
            .in_format_1
            .as_ref()
            .map(|earlier| attempt(earlier, true));
        match earlier {
            Some(reading) if reading.is_sound => reading,
            _ => attempt(parsed, false),
        }
    }

    /// Parses `source` from the offset `from` as one phrase, and reads it with `read`.
    pub fn phrase<T: Phrase, R>(
        &self,
        source: &Arc<Source>,
        from: usize,
        read: impl FnMut(&mut Elaborator, &T) -> R,
    ) -> Result<R, InputError> {
        let error = |span, errors| InputError {
            source: source.clone(),
            span,
            errors,
            claim: None,
        };
        let parsed = parse::phrase::<T>(source.text(), from)
            .map_err(|failure| error(failure.span, failure.diagnostics))?;
        let reading = self.elaborate(source, &parsed, read);
        match reading.value {
            Some(value) if reading.is_sound => Ok(value),
            _ => Err(error(parsed.span, reading.errors)),
        }
    }

    /// Reads `e1 = e2 [given …] [by …]` from the offset `from`, as a theorem that is not added to the theory.
    pub fn goal(
        &self,
        source: &Arc<Source>,
        from: usize,
        name: &Name,
    ) -> Result<Arc<Claim>, InputError> {
        let claim = self.phrase::<Box<ast::Goal>, _>(source, from, |elaborator, goal| {
            let span = goal.equation.span().to(goal.proof_span());
            self.theorem(elaborator, name, goal, span).shared()
        });
        claim.map_err(|error| InputError {
            claim: Some((name.clone(), Kind::Theorem)),
            ..error
        })
    }
}

/// The constant that `text` is, if it is one.
fn number(text: &str) -> Option<Weight> {
    let mut parsed = parse::phrase::<ast::Value>(text, 0).ok()?;
    parsed.in_format_1 = None;
    let source = Source::new("", text).into();
    let reading = Theory::new(Arc::default()).elaborate(&source, &parsed, |elaborator, value| {
        elaborator.weight(value)
    });
    reading.value?.filter(|weight| weight.constant().is_some())
}

impl Settings {
    /// Reads `name=value` pairs, several to a string if commas part them.
    pub fn parse(pairs: &[String]) -> Result<Self, SettingsError> {
        let mut settings = Self::default();
        for pair in pairs.iter().flat_map(|pairs| pairs.split(',')) {
            let malformed = || SettingsError::Malformed(pair.to_owned());
            let (name, value) = pair.split_once('=').ok_or_else(malformed)?;
            let name = Name::new(&normal_name(name.trim()));
            match value.trim().parse() {
                Ok(truth) => settings.set_truth(name, truth),
                Err(_) => settings.set_number(name, number(value).ok_or_else(malformed)?),
            }
        }
        Ok(settings)
    }
}
