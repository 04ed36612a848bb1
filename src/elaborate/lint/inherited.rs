//! The warnings that a text has because of the declarations that it uses.

use std::sync::Arc;

use crate::base::{Name, Set};
use crate::claim::Names;
use crate::elaborate::text::Text;
use crate::syntax::wording::clip;
use crate::syntax::{Diagnostic, Source, Span};

/// The most warnings that one text takes over, or passes on.
const MOST_INHERITED: usize = 20;

/// The warnings of the declarations that one text uses.
#[derive(Default)]
pub struct Inherited(Vec<Taken>);

/// A warning of a declaration, and the first use that leads to it.
struct Taken {
    source: Arc<Source>,
    warning: Diagnostic,
    name: Name,
    used_at: Span,
}

impl Inherited {
    /// Those that `text`, whose names are `names`, takes over. What only its proof uses does not count.
    pub fn by(text: Text, names: &Names) -> Self {
        let end = text.proof_start();
        let uses = names
            .uses_of_symbols()
            .take_while(|(used, _)| used.span.start < end);
        let warned = uses.filter_map(|(used, symbol)| Some((used.span, symbol, symbol.gloss()?)));
        let (mut seen, mut taken) = (Set::default(), Vec::new());
        for (used_at, symbol, gloss) in warned {
            for (source, warning) in &gloss.warnings {
                if taken.len() < MOST_INHERITED && seen.insert((Arc::as_ptr(source), warning.span))
                {
                    let (source, warning, name) =
                        (source.clone(), warning.clone(), symbol.spelling.clone());
                    taken.push(Taken {
                        source,
                        warning,
                        name,
                        used_at,
                    });
                }
            }
        }
        Self(taken)
    }

    /// What a declaration in `source` passes on, if it has these warnings of its `own` too.
    pub fn passed_on_with(
        &self,
        own: &[Diagnostic],
        source: &Arc<Source>,
    ) -> Vec<(Arc<Source>, Diagnostic)> {
        let own = own.iter().map(|warning| (source.clone(), warning.clone()));
        let taken = self
            .0
            .iter()
            .map(|it| (it.source.clone(), it.warning.clone()));
        own.chain(taken).take(MOST_INHERITED).collect()
    }

    /// Each as a warning about the text in `here`, at the name that brings it in.
    pub fn at_their_uses(self, here: &Arc<Source>) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(
            move |Taken {
                      source,
                      warning,
                      name,
                      used_at,
                  }| {
                let at_use =
                    Diagnostic::warning(used_at, format!("in `{name}`, {}", warning.message));
                let at_use = if Arc::ptr_eq(&source, here) {
                    at_use.label(warning.span, "here")
                } else {
                    let (line, text) = (
                        source.line(warning.span.start),
                        warning.span.of(source.text()),
                    );
                    let text = clip(text.lines().next().unwrap_or_default(), 60);
                    at_use.note(format!("at `{text}`, in {}:{line}", source.name))
                };
                at_use.notes(warning.notes)
            },
        )
    }
}
