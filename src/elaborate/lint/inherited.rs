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
    /// The warnings that `text` takes over. A declaration that only its proof uses does not count.
    pub fn by(text: Text, names: &Names) -> Self {
        let mut glosses = names.symbols().filter_map(|(_, symbol)| symbol.gloss());
        if glosses.all(|gloss| gloss.warnings.is_empty()) {
            return Self::default();
        }
        let uses = text.uses_before_the_proof(names);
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

    /// The inherited warnings as warnings about the text in `here`, each at the name that brings it in.
    pub fn at_their_uses(self, here: &Arc<Source>) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(|taken| taken.at_its_use(here))
    }
}

impl Taken {
    /// The warning at the use in `here`. It also points to the text that it is about, or quotes that if it is
    /// in another file.
    fn at_its_use(self, here: &Arc<Source>) -> Diagnostic {
        let Self {
            source,
            warning,
            name,
            used_at,
        } = self;
        let at_use = Diagnostic::warning(used_at, format!("in `{name}`, {}", warning.message));
        if Arc::ptr_eq(&source, here) {
            return at_use.label(warning.span, "here").notes(warning.notes);
        }
        let first_line = warning.span.of(source.text()).lines().next();
        let text = clip(first_line.unwrap_or_default(), 60);
        let line = source.line(warning.span.start);
        let origin = format!("at `{text}`, in {}:{line}", source.name);
        at_use.note(origin).notes(warning.notes)
    }
}
