//! Hover, go to definition, completion, formatting and code actions.

use std::sync::Arc;

use serde_json::{Value, json};

use super::position::{self, range};
use crate::base::budget::bounded;
use crate::kernel::Axiom;
use crate::report::text::Paint;
use crate::session::{Checked, edit};
use crate::syntax::encoding::line_end;
use crate::syntax::format::format;
use crate::syntax::lexer::KEYWORDS;
use crate::syntax::{Span, parse};
use crate::theory::wording::{clip, sentence};
use crate::theory::{Claim, Kind, METHODS, Mention, Module, Verdict};

/// The protocol's numbers for kinds of completion.
const FUNCTION: u8 = 3;
const VARIABLE: u8 = 6;
const KEYWORD: u8 = 14;

fn mention<'a>(module: &'a Module, params: &Value) -> Option<&'a Mention> {
    let at = position::offset(&module.source, &params["position"]);
    module
        .mentions
        .iter()
        .filter(|mention| (mention.span.start..=mention.span.end).contains(&at))
        .max_by_key(|mention| mention.span.start)
}

fn claims_in(module: &Module, span: Span) -> impl Iterator<Item = &Arc<Claim>> {
    module
        .claims()
        .filter(move |claim| claim.span.start <= span.end && span.start <= claim.span.end)
}

/// What a name means; or on the head of a claim, its verdict.
pub fn hover(_: &str, module: &Module, params: &Value) -> Option<Value> {
    let verdict = || {
        let at = position::offset(&module.source, &params["position"]);
        let claim =
            claims_in(module, Span::new(at, at)).find(|claim| at < claim.equation_span.start)?;
        let checked = Checked::known(claim)?;
        let witness = if let Verdict::Refuted(found) = &checked.outcome.verdict {
            sentence(found, &claim.notation())
        } else {
            String::new()
        };
        let text = format!(
            "```pkp\n{}\n```\n{}\n\n{witness}",
            clip(claim.statement(), 600),
            Paint(false).headline(&checked)
        );
        Some((Span::new(claim.span.start, claim.equation_span.start), text))
    };
    let (span, text) = mention(module, params)
        .map(|mention| (mention.span, mention.about.clone()))
        .or_else(verdict)?;
    Some(
        json!({"contents": {"kind": "markdown", "value": text.trim_end()}, "range": range(&module.source, span)}),
    )
}

/// Where a name is declared. The standard theory is no file, so there is nowhere to go for its lemmas.
pub fn definition(uri: &str, module: &Module, params: &Value) -> Option<Value> {
    let place = mention(module, params)?.declared.as_ref()?;
    let own = Arc::ptr_eq(&place.source, &module.source);
    let uri = if own {
        uri.to_owned()
    } else {
        position::uri(
            Some(&place.source.name).filter(|name| std::path::Path::new(name).is_absolute())?,
        )
    };
    Some(json!({"uri": uri, "range": range(&place.source, place.span)}))
}

/// Keywords, rules, and the names of the file. The editor narrows them down.
pub fn completion(_: &str, module: &Module, _: &Value) -> Option<Value> {
    let item = |label: &str, kind: u8, detail: &str| {
        (
            label.to_owned(),
            json!({"label": label, "kind": kind, "detail": detail}),
        )
    };
    let keywords = KEYWORDS
        .iter()
        .map(|keyword| keyword.0)
        .chain(["have", "productive", "depth", "std"])
        .map(|word| item(word, KEYWORD, "keyword"));
    let rules = Axiom::TABLE
        .iter()
        .map(|row| (row.1, row.2))
        .chain([("boolean", "Boolean algebra")])
        .chain(METHODS)
        .map(|(name, law)| item(name, FUNCTION, law));
    let used = module
        .mentions
        .iter()
        .map(|mention| item(mention.span.of(module.source.text()), VARIABLE, ""));
    let names = module
        .scope
        .names
        .iter()
        .map(|(name, entry)| item(name, VARIABLE, &entry.value.describe()));
    let lemmas = module
        .scope
        .claims
        .values()
        .filter_map(|entry| entry.value.as_ref())
        .filter(|claim| claim.kind == Kind::Theorem);
    let lemmas = lemmas.map(|claim| {
        item(
            &claim.name,
            FUNCTION,
            &clip(claim.equation_span.of(claim.source.text()), 200),
        )
    });
    let items: std::collections::BTreeMap<_, _> = used
        .chain(keywords)
        .chain(rules)
        .chain(names)
        .chain(lemmas)
        .collect();
    Some(items.into_values().collect())
}

/// The whole text in the standard layout, unless it has a syntax error.
pub fn formatting(_: &str, module: &Module, _: &Value) -> Option<Value> {
    let text = module.source.text();
    let parses = parse::statements(text, &Default::default())
        .iter()
        .all(Result::is_ok);
    let new = parses
        .then(|| format(text).replace('\n', line_end(text)))
        .filter(|new| new != text);
    Some(
        new.map(|new| json!({"range": range(&module.source, Span::new(0, text.len() as u32)), "newText": new}))
            .into_iter()
            .collect(),
    )
}

/// For each theorem in the range that has a search, an action that writes in the proof found.
pub fn code_actions(uri: &str, module: &Module, params: &Value) -> Option<Value> {
    let action = |claim: &Arc<Claim>| {
        let Verdict::Proved(_, found) = claim.outcome().verdict else {
            return None;
        };
        let change = |(span, new): edit::Edit| json!({"range": range(&module.source, span), "newText": new.replace('\n', line_end(module.source.text()))});
        let changes: Value = bounded(|| edit::record(claim, &found))
            .ok()?
            .into_iter()
            .map(change)
            .collect();
        Some(
            json!({"title": format!("Insert the proof of `{}`", claim.name), "kind": "quickfix", "edit": {"changes": {uri: changes}}}),
        )
    };
    let claims = claims_in(module, position::span(&module.source, &params["range"]));
    Some(
        claims
            .filter(|claim| claim.kind == Kind::Theorem && claim.written.has_search())
            .filter_map(action)
            .collect(),
    )
}
