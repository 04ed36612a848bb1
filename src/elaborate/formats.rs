//! Chooses between today's reading of a text and the reading that an earlier release gave it.
//!
//! In format 1, `1e-3` was `1*e - 3` and `floor(r)` was a product. In format 2, `sqrt` and most uses of `inf` were
//! names of parameters. Today's reading comes first. An earlier one serves in two cases, each with a warning:
//!
//! - the names that only it sees are all declared, as `e` is in `let f[e] = a +[1e-3] b`;
//! - today's reading is an error, and the earlier one is not.
//!
//! The error in `let g[w] = a +[floor(w)] b` shows only at a use such as `g[r]`. So a `let` with arguments keeps its
//! earlier reading beside today's.

use super::expand::Expander;
use super::passes::{self, Findings};
use super::resolve::{Meanings, Resolution, resolve};
use super::text::{Context, Readable};
use crate::base::budget::{self, Stop};
use crate::claim::{BuiltIn, Meaning, Names, Origin, Symbol};
use crate::syntax::ast::Parsed;
use crate::syntax::{Diagnostic, Span};

/// One way to read a text.
struct Reading<'a, T> {
    parsed: &'a Parsed<T>,
    resolution: Resolution,
}

/// Reads `parsed`. Once its names are resolved, `expand` says what it means.
pub fn elaborate<T: Readable, R>(
    context: &Context,
    parsed: &Parsed<T>,
    expand: impl Fn(&mut Expander, &T) -> R,
) -> Findings<R> {
    let chosen = budget::run(&context.limits, || choose(context, parsed, &expand));
    chosen
        .flatten()
        .unwrap_or_else(|stop| passes::stopped(parsed.span, &stop))
}

fn choose<T: Readable, R>(
    context: &Context,
    parsed: &Parsed<T>,
    expand: impl Fn(&mut Expander, &T) -> R,
) -> Result<Findings<R>, Stop> {
    let today = Reading::new(context, parsed, Meanings::Present)?;
    let run = |reading: &Reading<T>| {
        let Reading { parsed, resolution } = reading;
        let text = (parsed.value.text(), parsed.span);
        let warning = reading.warning(&today);
        // Nobody sees the errors of an earlier reading, so they need no advice.
        let mut context = context.clone();
        context.wanted.suggestions &= std::ptr::eq(reading, &today);
        passes::run(&context, text, resolution, warning, |expander| {
            expand(expander, &parsed.value)
        })
    };
    let first_faultless = |readings: &[Reading<T>]| {
        let mut results = readings.iter().map(run);
        results.find(|(value, _)| value.is_some())
    };
    let uses_two_readings = uses_a_let_with_two_readings(&today.resolution.names);
    let (preferred, spare): (Vec<_>, Vec<_>) = earlier_readings(context, &today)?
        .into_iter()
        .partition(|earlier| {
            !uses_two_readings && earlier.own_names(&today).all(|it| !it.1.is_undeclared())
        });
    if let Some(result) = first_faultless(&preferred) {
        return Ok(result);
    }
    let (value, mut found) = run(&today);
    if value.is_none() {
        return Ok(first_faultless(&spare).unwrap_or((value, found)));
    }
    if matches!(found.declared.as_slice(), [(_, Meaning::Macro(_))]) {
        found.earlier = first_faultless(&spare).map(|(_, earlier)| earlier.into());
    }
    Ok((value, found))
}

/// The readings of earlier formats that may differ from today's, oldest first.
fn earlier_readings<'a, T: Readable>(
    context: &Context,
    today: &Reading<'a, T>,
) -> Result<Vec<Reading<'a, T>>, Stop> {
    let mut readings = Vec::new();
    if let Some(parsed) = &today.parsed.in_format_1 {
        let reading = Reading::new(context, parsed, Meanings::Earlier)?;
        if !uses_a_constant_or_a_variable(&reading.resolution.names) {
            readings.push(reading);
        }
    }
    let has_infinity = today.resolution.names.has_built_in(BuiltIn::Infinity);
    let has_other_meanings = has_infinity || uses_a_let_with_two_readings(&today.resolution.names);
    let in_format_2 = today.parsed.in_format_2.as_deref();
    if let Some(parsed) = in_format_2.or(has_other_meanings.then_some(today.parsed)) {
        readings.push(Reading::new(context, parsed, Meanings::Earlier)?);
    }
    Ok(readings)
}

fn uses_a_let_with_two_readings(names: &Names) -> bool {
    let mut origins = names.symbols().map(|(_, symbol)| &symbol.origin);
    origins.any(|origin| matches!(origin, Origin::Scope(entry) if entry.earlier.is_some()))
}

/// Whether a text uses a constant or a variable. Format 1 had neither, so no file of that format has such a text.
fn uses_a_constant_or_a_variable(names: &Names) -> bool {
    let mut meanings = names.symbols().filter_map(|(_, symbol)| symbol.declared());
    meanings.any(|meaning| matches!(meaning, Meaning::Constant(_) | Meaning::Variable(_)))
}

impl<'a, T: Readable> Reading<'a, T> {
    fn new(context: &Context, parsed: &'a Parsed<T>, meanings: Meanings) -> Result<Self, Stop> {
        let job = || resolve(context, parsed, meanings);
        let resolution = passes::limited(job)?;
        Ok(Self { parsed, resolution })
    }

    /// The places where this reading sees a name and `today` sees none.
    fn own_names(&self, today: &Self) -> impl Iterator<Item = (Span, &Symbol)> {
        let uses = self.resolution.names.uses_of_symbols();
        let uses = uses.map(|(used, symbol)| (used.span, symbol));
        uses.filter(|(span, _)| today.resolution.names.id_at(*span).is_none())
    }

    /// The warning that this reading differs from that of `today`, if it does.
    fn warning(&self, today: &Self) -> Option<Diagnostic> {
        if std::ptr::eq(self, today) {
            return None;
        }
        let (span, symbol) = self.own_names(today).next()?;
        let name = &symbol.spelling;
        let (otherwise, keep) = match today.resolution.names.built_in_at(span) {
            Some(BuiltIn::Exponent) => (
                "the exponent of a number",
                format!("for the product, write `*` before `{name}`"),
            ),
            Some(BuiltIn::Infinity) => (
                "infinity",
                format!("for a parameter, declare `param {name}`"),
            ),
            Some(_) => (
                "a function",
                format!("for the product, write `{name} * (…)`"),
            ),
            None => ("a keyword", "for a name, choose another".to_owned()),
        };
        let why = if symbol.is_undeclared() {
            format!("as {otherwise} it would be an error here")
        } else {
            format!("for {otherwise}, give the declared `{name}` another name")
        };
        let message = format!("`{name}` is read as a name here, and not as {otherwise}");
        Some(Diagnostic::warning(span, message).note(keep).note(why))
    }
}
