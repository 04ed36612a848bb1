//! Runs the passes that follow `resolve` on one text, each within its limit on work.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::expand::{Expander, Expansion};
use super::lint::{self, Inherited};
use super::mentions::mentions;
use super::resolve::Resolution;
use super::text::{Context, Text};
use crate::base::Name;
use crate::base::budget::{self, Stop};
use crate::claim::{Gloss, Meaning, Mention, Names, Use};
use crate::syntax::ast::Ident;
use crate::syntax::{Diagnostic, Notation, Source, Span};

/// The work that resolving one text may take, and the work that expanding it may take.
const READING: u64 = 300_000_000;

/// All that reading a text has found, beside what it means.
#[derive(Default)]
pub struct Elaborated {
    /// What is wrong with the text.
    pub errors: Vec<Diagnostic>,
    /// The text's own warnings, and those of the declarations that it uses.
    pub warnings: Vec<Diagnostic>,
    /// How the undeclared names of the text were read, and where each was first used.
    pub implicit: Vec<(Name, Meaning, Span)>,
    /// How the user wrote the terms, for printing.
    pub notation: Notation,
    /// What each name in the text means, if that was wanted.
    pub mentions: Vec<Mention>,
    /// What later texts need to know of this one. It is empty for a claim.
    pub gloss: Gloss,
    /// The names that the text declares.
    pub declared: Vec<(Ident, Meaning)>,
    /// For a `let` with arguments, what an earlier format read it as, if that differs.
    pub earlier: Option<Box<Self>>,
}

/// What a text means, unless it has an error or uses a declaration that has one, and all else that was found.
pub type Findings<R> = (Option<R>, Elaborated);

/// The findings of a text at `span` whose reading was cut short: no meaning, and one error.
pub(super) fn stopped<R>(span: Span, stop: &Stop) -> Findings<R> {
    let errors = vec![Diagnostic::stopped(span, stop)];
    (
        None,
        Elaborated {
            errors,
            ..Elaborated::default()
        },
    )
}

/// Runs `pass`, unless it needs more work than reading may take.
pub(super) fn limited<T>(pass: impl FnOnce() -> T) -> Result<T, Stop> {
    budget::afresh(|| budget::at_most(READING, pass))
}

/// Expands `text` by `expand`, and then lints it. `span` is where it is written. If this is the reading of an
/// earlier format, `warning` says so, and is put before the warnings that `lint` finds.
pub(super) fn run<R>(
    context: &Context,
    (text, span): (Text, Span),
    resolution: &Resolution,
    warning: Option<Diagnostic>,
    expand: impl FnOnce(&mut Expander) -> R,
) -> Findings<R> {
    let mut expander = Expander::new(context, resolution);
    let result = limited(|| expand(&mut expander));
    let mut expansion = expander.finish();
    if let Err(stop) = &result {
        expansion.errors.push(Diagnostic::stopped(span, stop));
    }
    let value = result.ok().filter(|_| expansion.is_faultless());

    let names = &*resolution.names;
    let (mut own, mut inherited) = (Vec::new(), Inherited::default());
    if value.is_some() && (context.wanted.warnings || text.is_used_later()) {
        own.extend(warning);
        own.extend(lint::lint(context, text, names, &expansion.sightings));
        inherited = Inherited::by(text, names);
    }
    let mut gloss = Gloss::default();
    if text.is_used_later() {
        gloss = gloss_of(names, &mut expansion, context.source);
        gloss.warnings = inherited.passed_on_with(&own, context.source);
    }
    own.extend(inherited.at_their_uses(context.source));
    let found = Elaborated {
        warnings: own,
        implicit: expansion.implicit(names),
        mentions: mentions(context, resolution, &expansion),
        errors: expansion.errors,
        notation: expansion.notation,
        gloss,
        declared: expansion.declared,
        earlier: None,
    };
    (value, found)
}

/// The gloss of a declaration, but for its warnings.
fn gloss_of(names: &Names, expansion: &mut Expansion, source: &Arc<Source>) -> Gloss {
    let free = |used: &Use| {
        Some((
            names.id_at(used.span).filter(|&id| !names[id].is_bound())?,
            used.position,
        ))
    };
    let free = BTreeSet::from_iter(names.uses().filter_map(free));
    let variable = |(_, meaning): &(Ident, Meaning)| match meaning {
        Meaning::Variable(variable) => Some((variable.clone(), source.clone())),
        _ => None,
    };
    Gloss {
        variables: expansion.declared.iter().filter_map(variable).collect(),
        spellings: free
            .iter()
            .map(|&(id, position)| (names[id].spelling.clone(), position))
            .collect(),
        uses: free
            .iter()
            .filter_map(|&(id, _)| names[id].gloss().cloned())
            .collect(),
        warnings: Vec::new(),
        closed: std::mem::take(&mut expansion.closed),
    }
}
