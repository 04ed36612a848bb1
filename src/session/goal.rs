//! One equation to settle, outside any file.

use std::sync::Arc;

use super::error::SessionError;
use super::finding::Checked;
use super::script::{self, Statement, Writer};
use super::standalone;
use crate::base::budget::{Stop, bounded};
use crate::check::Verdict;
use crate::proof::script::Reason;
use crate::syntax::Source;
use crate::theory::{Claim, InputError, Theory};

/// A request to prove or refute an equation.
#[derive(Default)]
pub struct Goal<'a> {
    /// `e1 = e2`, perhaps followed by `given …` and `by …`.
    pub equation: &'a str,
    /// The justification to use in place of `auto`.
    pub by: Option<&'a str>,
    /// Whether to write the proof in single axiom steps.
    pub expand: bool,
}

impl Goal<'_> {
    /// Reads the goal as a theorem in the scope of `theory`, under a name that no claim has.
    pub(super) fn read(&self, theory: &Theory) -> Result<Arc<Claim>, InputError> {
        let text = match self.by {
            Some(by) => format!("{}\nby {by}", self.equation),
            None => self.equation.to_owned(),
        };
        let source = Source::new("equation", &text).into();
        theory.goal(&source, 0, &theory.fresh_name("goal"))
    }
}

/// What became of a [`Goal`].
pub struct Settled {
    /// The goal as a claim, with its outcome.
    pub checked: Checked,
    /// The finished proof, in the form that was asked for.
    pub proof: Option<Arc<Reason>>,
}

impl Settled {
    /// Takes the proof out of `checked`. With `expand`, the proof is written out in single steps.
    pub(super) fn new(checked: Checked, expand: bool) -> Result<Self, SessionError> {
        let proof = match &checked.outcome.verdict {
            Verdict::Proved(_, reason) if expand => {
                let expanded = checked.claim.expand(reason);
                Some(expanded.map_err(SessionError::Unwritten)?)
            }
            Verdict::Proved(_, reason) => Some(reason.clone()),
            _ => None,
        };
        Ok(Self { checked, proof })
    }

    /// The proof as `write` puts it, if there is a proof.
    pub fn written(&self, write: fn(&Claim, &Reason) -> String) -> Option<Result<String, Stop>> {
        let proof = self.proof.as_ref()?;
        Some(bounded(|| write(&self.checked.claim, proof)))
    }

    /// The proof as a `theorem` statement.
    pub fn theorem(&self) -> Option<Result<String, Stop>> {
        self.written(|claim, reason| {
            // Only a proof can name a hidden symbol, so a statement that has one stays as it was typed.
            let text = match claim.proof().aliases.is_empty() {
                true => Writer::plain(claim.notation()).statement(&Statement::of(claim)),
                false => claim.statement().to_owned(),
            };
            script::theorem(claim, &text, reason)
        })
    }

    /// The proof as a whole file that needs no search.
    pub fn file(&self) -> Option<Result<String, Stop>> {
        self.written(standalone::file)
    }
}
