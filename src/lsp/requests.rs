//! Hover, go to definition, completion, formatting and code actions.

use std::path::Path;
use std::sync::Arc;

use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command, CompletionItem,
    CompletionItemKind, Hover, Location, MarkupContent, MarkupKind, Position, TextEdit,
    WorkspaceEdit,
};

use super::client::{APPLY_EDIT, Client};
use super::document::Snapshot;
use super::position::{self, range};
use crate::check::Verdict;
use crate::check::wording::sentence;
use crate::claim::Kind;
use crate::report::text::{Paint, without_fences};
use crate::session::edit::{self, Edit};
use crate::session::vocabulary::{WordKind, completions, mention};
use crate::session::{Checked, rewrite};
use crate::syntax::Span;
use crate::syntax::encoding::line_end;
use crate::syntax::wording::clip;
use crate::theory::{Claim, Module};

const LONGEST_STATEMENT: usize = 600;
const LONGEST_TITLE: usize = 60;

fn claims_in(module: &Module, span: Span) -> impl Iterator<Item = &Arc<Claim>> {
    let claims = module.claims();
    claims.filter(move |claim| claim.span.start <= span.end && span.start <= claim.span.end)
}

/// The hover at a position: what the name there means, or on the head of a claim, its verdict.
pub fn hover(Snapshot { module, .. }: &Snapshot, at: Position, client: Client) -> Option<Hover> {
    let at = position::offset(&module.source, at);
    let (span, markdown) = match mention(module, at) {
        Some(mention) => (mention.span, mention.about.clone()),
        None => verdict(module, at)?,
    };
    let (kind, text) = if client.markdown {
        (MarkupKind::Markdown, markdown)
    } else {
        (MarkupKind::PlainText, without_fences(&markdown))
    };
    let value = text.trim_end().to_owned();
    Some(Hover {
        contents: MarkupContent { kind, value }.into(),
        range: Some(range(&module.source, span)),
    })
}

fn verdict(module: &Module, at: u32) -> Option<(Span, String)> {
    let mut claims = claims_in(module, Span::new(at, at));
    let claim = claims.find(|claim| at < claim.equation_span.start)?;
    let checked = Checked::known(claim)?;
    let statement = clip(claim.statement(), LONGEST_STATEMENT);
    let headline = Paint::PLAIN.headline(&checked);
    let mut text = format!("```pkp\n{statement}\n```\n{headline}\n\n");
    if let Verdict::Refuted(found) = &checked.outcome.verdict {
        text += &sentence(found, &claim.notation());
    }
    text += &crate::report::comparison::remarks(&checked).join("\n\n");
    Some((Span::new(claim.span.start, claim.equation_span.start), text))
}

/// Where a name is declared. The standard theory is no file, so its lemmas are nowhere.
pub fn definition(Snapshot { uri, module, .. }: &Snapshot, at: Position) -> Option<Location> {
    let at = position::offset(&module.source, at);
    let place = mention(module, at)?.declared.as_ref()?;
    let uri = if Arc::ptr_eq(&place.source, &module.source) {
        uri.clone()
    } else {
        position::uri(Path::new(&place.source.name))?
    };
    let range = range(&place.source, place.span);
    Some(Location { uri, range })
}

/// The completions: keywords, rules, and the names of the file. The editor narrows them down.
pub fn completion(Snapshot { module, .. }: &Snapshot, at: Position) -> Vec<CompletionItem> {
    let mut words = completions(module);
    // Half a word is read as a new action, which would be its own best completion.
    if let Some(typed) = new_name(module, position::offset(&module.source, at)) {
        words.retain(|&word, (kind, _)| word != typed || !matches!(kind, WordKind::Name));
    }
    let item = |(word, (kind, detail)): (&str, _)| CompletionItem {
        label: word.to_owned(),
        kind: Some(match kind {
            WordKind::Keyword => CompletionItemKind::Keyword,
            WordKind::Justification => CompletionItemKind::Function,
            WordKind::Name => CompletionItemKind::Variable,
        }),
        detail: Some(detail),
        ..Default::default()
    };
    words.into_iter().map(item).collect()
}

/// The name at an offset, if it is neither declared nor used anywhere else.
fn new_name(module: &Module, at: u32) -> Option<&str> {
    let text = module.source.text();
    let here = mention(module, at)?;
    let name = here.span.of(text);
    let is_declared = (here.declared.as_ref()).is_some_and(|place| place.span != here.span);
    let mut others = module.mentions.iter().filter(|it| it.span != here.span);
    let is_used = others.any(|other| other.span.of(text) == name);
    (!is_declared && !is_used).then_some(name)
}

/// The whole text in the standard layout, unless it has a syntax error.
pub fn formatting(Snapshot { module, .. }: &Snapshot) -> Vec<TextEdit> {
    let text = module.source.text();
    if !rewrite::parses(text) {
        return Vec::new();
    }
    let new_text = rewrite::formatted(module, text);
    if new_text == text {
        return Vec::new();
    }
    let range = range(&module.source, Span::new(0, text.len() as u32));
    vec![TextEdit { range, new_text }]
}

/// A code action, before it is put in the form that the editor takes.
struct Action {
    title: String,
    kind: CodeActionKind,
    edits: Vec<Edit>,
}

/// For each theorem in the range that has a search, an action that writes in the proof found;
/// and one that simplifies the expression there.
pub fn code_actions(
    snapshot: &Snapshot,
    params: &CodeActionParams,
    client: Client,
) -> Vec<CodeActionResponse> {
    let module = &snapshot.module;
    let span = position::span(&module.source, params.range);
    let only = params.context.only.as_deref();
    let is_wanted = |kind: CodeActionKind| only.is_none_or(|only| only.contains(&kind));
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QuickFix) {
        actions.extend(claims_in(module, span).filter_map(|claim| insert_proof(claim)));
    }
    if is_wanted(CodeActionKind::Refactor) || is_wanted(CodeActionKind::RefactorRewrite) {
        actions.extend(simplify(snapshot, span));
    }
    let offer = |action: Action| action.offer(snapshot, client);
    actions.into_iter().filter_map(offer).collect()
}

fn simplify(snapshot: &Snapshot, selected: Span) -> Option<Action> {
    let edits = snapshot.simplified(selected);
    let title = match edits.as_slice() {
        [] => return None,
        [(_, new)] => format!("Simplify to `{}`", clip(new, LONGEST_TITLE)),
        _ => "Simplify both sides".to_owned(),
    };
    let kind = CodeActionKind::RefactorRewrite;
    Some(Action { title, kind, edits })
}

fn insert_proof(claim: &Claim) -> Option<Action> {
    if claim.kind() != Kind::Theorem || !claim.proof().reason.has_search() {
        return None;
    }
    let is_proved = matches!(claim.outcome().verdict, Verdict::Proved(..));
    let edits = is_proved.then(|| edit::for_claim(claim));
    Some(Action {
        title: format!("Insert the proof of `{}`", claim.name),
        kind: CodeActionKind::QuickFix,
        edits: edits.filter(|edits| !edits.is_empty())?,
    })
}

impl Action {
    /// The action in the form that the editor can take; `None` if the editor has no way to make an edit.
    fn offer(self, snapshot: &Snapshot, client: Client) -> Option<CodeActionResponse> {
        let source = &snapshot.module.source;
        let text_edit = |(span, new): Edit| TextEdit {
            range: range(source, span),
            new_text: new.replace('\n', line_end(source.text())),
        };
        let edits = self.edits.into_iter().map(text_edit).collect();
        let edit = WorkspaceEdit {
            changes: Some([(snapshot.uri.clone(), edits)].into()),
            ..Default::default()
        };
        if client.action_literals {
            return Some(CodeActionResponse::CodeAction(CodeAction {
                title: self.title,
                kind: Some(self.kind),
                edit: Some(edit),
                ..Default::default()
            }));
        }
        if !client.applies_edits {
            return None;
        }
        Some(CodeActionResponse::Command(Command {
            title: self.title,
            command: APPLY_EDIT.to_owned(),
            arguments: Some(vec![serde_json::to_value(edit).ok()?]),
            tooltip: None,
        }))
    }
}
