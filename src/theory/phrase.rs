//! Reads one statement or one argument in the scope of a theory.

use std::sync::Arc;

use super::claim::{Claim, Setting};
use super::declare::Theory;
use super::item::InputError;
use crate::base::Name;
use crate::base::clock::{Countdown, Timeout};
use crate::claim::{Kind, Stated};
use crate::elaborate::{
    Context, Elaborated, Expander, PartOf, Readable, Settings, SettingsError, Wanted, elaborate,
};
use crate::proof::script::Home;
use crate::syntax::ast::{self, ValueKind};
use crate::syntax::parse::{self, Phrase};
use crate::syntax::{Diagnostic, Source};
use crate::term::whole;
use crate::weight::Weight;

/// After this many statements with errors, no more misspelt names are compared with all that are known.
const MOST_SUGGESTED: usize = 100;

/// A text that has been read with no error.
pub struct Read<R> {
    /// What the text means.
    pub value: R,
    /// All else that reading the text has found, such as its warnings.
    pub found: Elaborated,
    /// The part of `--timeout` that is left after reading the text.
    pub time_left: Option<Timeout>,
}

impl Theory {
    /// Runs `expand` on something parsed from `source`.
    pub(super) fn elaborate<T: Readable, R>(
        &self,
        (source, part_of): (&Arc<Source>, PartOf),
        parsed: &ast::Parsed<T>,
        expand: impl Fn(&mut Expander, &T) -> R,
    ) -> Result<Read<R>, Box<Elaborated>> {
        let countdown = self.options.limits.timeout.map(Timeout::start);
        let context = Context {
            scope: &self.scope,
            source,
            settings: &self.options.settings,
            limits: self.reading_limits(),
            part_of,
            wanted: Wanted {
                mentions: self.options.mentions,
                warnings: self.home == Home::Here,
                suggestions: self.interactive || self.rejected < MOST_SUGGESTED,
            },
        };
        match elaborate(&context, parsed, expand) {
            (Some(value), found) => Ok(Read {
                value,
                found,
                time_left: countdown.map(Countdown::left),
            }),
            (None, found) => Err(found.into()),
        }
    }

    /// Parses `source` from the offset `from` as one phrase, and reads it with `expand`.
    pub(super) fn phrase<T: Phrase + Readable, R>(
        &self,
        (source, part_of): (&Arc<Source>, PartOf),
        from: usize,
        expand: impl Fn(&mut Expander, &T) -> R,
    ) -> Result<Read<R>, InputError> {
        let error = |span, errors: Vec<Diagnostic>| InputError {
            source: source.clone(),
            span,
            errors,
            claim: None,
        };
        let parsed = parse::phrase::<T>(source.text(), from)
            .map_err(|failure| error(failure.span, failure.diagnostics))?;
        let read = self.elaborate((source, part_of), &parsed, expand);
        read.map_err(|found| error(parsed.span, found.errors))
    }

    /// The claim, or the family of claims, that has been `read`.
    pub(super) fn claim(&self, read: Read<Vec<Stated>>) -> Arc<Claim> {
        let Read {
            value: mut stated,
            found,
            time_left,
        } = read;
        let implicit = found
            .implicit
            .into_iter()
            .map(|(name, meaning, _)| (name, meaning));
        let implicit = Arc::from_iter(implicit);
        stated
            .iter_mut()
            .for_each(|claim| claim.implicit = Arc::clone(&implicit));
        let setting = Setting {
            home: self.home,
            lemmas: self.scope.lemmas.clone(),
            options: self.options.clone(),
            warnings: found.warnings,
            time_left,
        };
        Claim::of(stated, setting)
    }

    /// Reads `e1 = e2 [from …] [given …] [by …]` from the offset `from`, as a theorem that is not added to the theory.
    pub fn goal(
        &self,
        source: &Arc<Source>,
        from: usize,
        name: &Name,
    ) -> Result<Arc<Claim>, InputError> {
        let read =
            self.phrase::<Box<ast::Goal>, _>((source, PartOf::Nothing), from, |expander, goal| {
                vec![expander.theorem(name, goal, goal.equation.span().to(goal.proof_span()))]
            });
        read.map(|read| self.claim(read))
            .map_err(|error| InputError {
                claim: Some((name.clone(), Kind::Theorem)),
                ..error
            })
    }
}

/// The constant that `text` is, if it is one.
fn number(text: &str) -> Option<Weight> {
    let source = Source::new("", text).into();
    let read =
        Theory::new(Arc::default()).phrase((&source, PartOf::Nothing), 0, |expander, value| {
            expander.fixed(value)
        });
    read.ok()?
        .value
        .filter(|weight| weight.constant().is_some())
}

/// The name or the cell, such as `r` or `A[2]`, that `text` spells.
fn place(text: &str) -> Option<Name> {
    let written = parse::phrase::<ast::Value>(text, 0).ok()?.value;
    match written.kind() {
        ValueKind::Name(name) => Some(name.clone()),
        ValueKind::Index(cell) => {
            let index = |index: &ast::Value| whole(&number(index.span.of(text))?).ok();
            let indices: Vec<_> = cell.indices.iter().map(index).collect::<Option<_>>()?;
            Some(cell.name.value.indexed(&indices))
        }
        _ => None,
    }
}

/// The parts of `text` between the commas that stand in no brackets.
fn split_at_commas(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.split(move |c| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        c == ',' && depth <= 0
    })
}

/// Reads the `name=value` pairs of `--set`, several to a string if commas part them.
pub fn parse_settings(pairs: &[String]) -> Result<Settings, SettingsError> {
    let mut settings = Settings::default();
    for pair in pairs.iter().flat_map(|pairs| split_at_commas(pairs)) {
        let malformed = || SettingsError::Malformed(pair.to_owned());
        let (name, value) = pair.split_once('=').ok_or_else(malformed)?;
        let name = place(name).unwrap_or_else(|| Name::new(name.trim()));
        match value.trim().parse() {
            Ok(truth) => settings.set_truth(name, truth),
            Err(_) => settings.set_number(name, number(value).ok_or_else(malformed)?),
        }
    }
    Ok(settings)
}
