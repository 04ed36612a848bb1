//! Says what each name of a text means, for an editor to show.

use super::expand::Expansion;
use super::resolve::{Cited, METHODS, Resolution};
use super::text::Context;
use crate::claim::{Location, Mention, Names, Origin, Referent, Use};
use crate::kernel::Axiom;
use crate::syntax::Span;
use crate::syntax::wording::clip;

/// How many characters of a statement are shown.
const MOST_SHOWN: usize = 600;

/// A mention for each name whose meaning is known, in the order of the text.
pub(super) fn mentions(
    context: &Context,
    resolution: &Resolution,
    expansion: &Expansion,
) -> Vec<Mention> {
    if !context.wanted.mentions {
        return Vec::new();
    }
    let names = &*resolution.names;
    let used = names
        .uses()
        .filter_map(|used| of_name(context, names, expansion, used));
    let citations = resolution.citations.iter();
    let cited = citations.filter_map(|(&span, cited)| of_citation(context, span, cited));
    let declared = expansion.declared.iter().map(|(name, meaning)| Mention {
        span: name.span,
        about: format!("`{}` is {}", name.value, meaning.describe()),
        declared: Some(here(context, name.span)),
    });
    let mut mentions = Vec::from_iter(declared.chain(used).chain(cited));
    mentions.sort_by_key(|mention| mention.span);
    mentions.dedup_by_key(|mention| mention.span);
    mentions
}

fn here(context: &Context, span: Span) -> Location {
    let source = context.source.clone();
    Location { source, span }
}

fn of_name(context: &Context, names: &Names, expansion: &Expansion, used: &Use) -> Option<Mention> {
    let (about, declared) = match used.referent {
        Referent::BuiltIn(_) => return None,
        Referent::Fixpoint(_, binder) => {
            let name = binder.of(context.source.text());
            let about = format!("`{name}` is a fixpoint variable");
            (about, Some(here(context, binder)))
        }
        Referent::Symbol(id) => {
            let symbol = &names[id];
            let meaning = symbol.declared().or_else(|| expansion.meaning(id))?;
            let about = format!("`{}` is {}", symbol.spelling, meaning.describe());
            match &symbol.origin {
                Origin::Undeclared { .. } => (about + ", read so because it is not declared", None),
                Origin::Scope(entry) => (about, Some(entry.place.clone())),
                _ => (about, Some(here(context, symbol.span))),
            }
        }
    };
    Some(Mention {
        span: used.span,
        about,
        declared,
    })
}

fn of_citation(context: &Context, span: Span, cited: &Cited) -> Option<Mention> {
    let text = context.source.text();
    let name = span.of(text);
    let (about, declared) = match cited {
        Cited::Fact(stated) => {
            let line = text[stated.start as usize..].lines().next();
            (
                quoted(line.unwrap_or_default()),
                Some(here(context, *stated)),
            )
        }
        Cited::Claim(entry) => {
            let statement = entry.value.as_ref()?.stated().statement();
            (quoted(statement), Some(entry.place.clone()))
        }
        Cited::Rule(_) => {
            let row = Axiom::TABLE.iter().find(|row| row.1 == name);
            let law = row.map_or("any equation of Boolean algebra", |row| row.2);
            (format!("rule `{name}`\n{}", quoted(law)), None)
        }
        Cited::Method(_) | Cited::Unique => {
            let (_, about) = METHODS.iter().find(|method| method.0 == name)?;
            (format!("`{name}`: {about}"), None)
        }
        Cited::Never | Cited::Each | Cited::Unknown => return None,
    };
    Some(Mention {
        span,
        about,
        declared,
    })
}

/// `text` as a block of code in Markdown.
fn quoted(text: &str) -> String {
    format!("```pkp\n{}\n```", clip(text, MOST_SHOWN))
}
