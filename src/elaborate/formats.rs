//! Chooses between today's reading of a text and the reading that an earlier release gave it.
//!
//! In format 1, `1e-3` was `1*e - 3` and `floor(r)` was a product. In format 2, `sqrt` and most uses of `inf` were
//! names of parameters. Today's reading comes first. An earlier one serves in two cases, each with a warning:
//!
//! - the names that only it sees are all declared, as `e` is in `let f[e] = a +[1e-3] b`;
//! - today's reading is an error, and the earlier one is not.

use super::expand::Expander;
use super::passes::{self, Findings};
use super::resolve::{Infinity, Resolution, resolve};
use super::text::{Context, Readable};
use crate::base::budget::{self, Stop};
use crate::claim::{BuiltIn, Meaning, Names, Referent, Symbol};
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
    let today = Reading::new(context, parsed, Infinity::InAmounts)?;
    let run = |reading: &Reading<T>| {
        let Reading { parsed, resolution } = reading;
        let text = (parsed.value.text(), parsed.span);
        let warning = reading.warning(&today);
        passes::run(context, text, resolution, warning, |expander| {
            expand(expander, &parsed.value)
        })
    };
    let first_faultless = |readings: &[Reading<T>]| {
        let mut results = readings.iter().map(run);
        results.find(|(value, _)| value.is_some())
    };
    let (declared, undeclared): (Vec<_>, Vec<_>) = earlier_readings(context, &today)?
        .into_iter()
        .partition(|earlier| earlier.own_names(&today).all(|it| !it.1.is_undeclared()));
    if let Some(result) = first_faultless(&declared) {
        return Ok(result);
    }
    let result = run(&today);
    if result.0.is_some() {
        return Ok(result);
    }
    Ok(first_faultless(&undeclared).unwrap_or(result))
}

/// The readings of earlier formats that may differ from today's, oldest first.
fn earlier_readings<'a, T: Readable>(
    context: &Context,
    today: &Reading<'a, T>,
) -> Result<Vec<Reading<'a, T>>, Stop> {
    let mut readings = Vec::new();
    if let Some(parsed) = &today.parsed.in_format_1 {
        let reading = Reading::new(context, parsed, Infinity::AsAWholeSide)?;
        if !uses_a_constant_or_a_variable(&reading.resolution.names) {
            readings.push(reading);
        }
    }
    let mut uses = today.resolution.names.uses();
    let has_infinity = uses.any(|used| used.referent == Referent::BuiltIn(BuiltIn::Infinity));
    let in_format_2 = today.parsed.in_format_2.as_deref();
    if let Some(parsed) = in_format_2.or(has_infinity.then_some(today.parsed)) {
        readings.push(Reading::new(context, parsed, Infinity::AsAWholeSide)?);
    }
    Ok(readings)
}

/// Format 1 had neither, so no file of that format has such a text.
fn uses_a_constant_or_a_variable(names: &Names) -> bool {
    let mut meanings = names.symbols().filter_map(|(_, symbol)| symbol.declared());
    meanings.any(|meaning| matches!(meaning, Meaning::Constant(_) | Meaning::Variable(_)))
}

impl<'a, T: Readable> Reading<'a, T> {
    fn new(context: &Context, parsed: &'a Parsed<T>, infinity: Infinity) -> Result<Self, Stop> {
        let job = || resolve(context, parsed, infinity);
        let resolution = passes::limited(job)?;
        Ok(Self { parsed, resolution })
    }

    /// The places where it sees a name and `today` sees none.
    fn own_names(&self, today: &Self) -> impl Iterator<Item = (Span, &Symbol)> {
        let uses = self.resolution.names.uses_of_symbols();
        let uses = uses.map(|(used, symbol)| (used.span, symbol));
        uses.filter(|(span, _)| today.resolution.names.id_at(*span).is_none())
    }

    /// The warning that it differs from the reading of `today`, if it does.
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
