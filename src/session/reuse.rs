//! Carries outcomes over an edit, so that only the claims it affects are checked again.
//!
//! An outcome is kept if the claim has the same text and the same terms as before, and every lemma that its proof names
//! has kept its outcome too. Say that `two` is proved `by one`, and `three` by the axioms alone. An edit to `one` has
//! `one` and `two` checked again, and not `three`. An undecided claim is checked again after an edit to any theorem
//! before it, since that one might help. A family is always checked again.

use std::sync::Arc;

use crate::base::{Map, Name};
use crate::check::{Outcome, Verdict};
use crate::claim::Kind;
use crate::proof::script::{Reason, Rule};
use crate::theory::{Claim, Module};

/// Gives each claim of `new` the outcome that it had in `old`, if nothing that the outcome rests on
/// has changed. The two must have the same imports.
pub fn adopt(old: &Module, new: &Module) {
    let before = Map::from_iter(old.claims().map(|claim| (&claim.name, claim)));
    let mut reuse = Reuse {
        old,
        new,
        kept: Map::default(),
        all_kept: true,
    };
    for claim in new.claims() {
        let mut is_kept = false;
        if let Some(earlier) = before.get(&claim.name)
            && let Some(outcome) = reuse.outcome(earlier, claim)
        {
            claim.adopt(outcome, earlier.span.start);
            is_kept = true;
        }
        if claim.kind() == Kind::Theorem {
            reuse.kept.insert(&claim.name, is_kept);
            reuse.all_kept &= is_kept;
        }
    }
}

/// The state of a walk over the claims of the new text, in order.
struct Reuse<'a> {
    old: &'a Module,
    new: &'a Module,
    /// For each theorem so far in the new text, whether it kept its outcome.
    kept: Map<&'a Name, bool>,
    all_kept: bool,
}

impl Reuse<'_> {
    /// The outcome of `earlier`, if it is that of `claim` too.
    fn outcome(&self, earlier: &Claim, claim: &Claim) -> Option<Outcome> {
        if !is_same(earlier, claim) || !self.stands(&claim.proof().reason) {
            return None;
        }
        let outcome = earlier.known_outcome()?;
        let stands = match &outcome.verdict {
            Verdict::Proved(_, found) | Verdict::Unfinished(_, found) => self.stands(found),
            Verdict::Refuted(_) if outcome.faults.is_empty() => true,
            Verdict::Computed(_) => true,
            // Any lemma might help a search, or the advice on a wrong step.
            _ => self.all_kept && earlier.lemmas().count() == claim.lemmas().count(),
        };
        stands.then_some(outcome)
    }

    /// Whether every lemma that `reason` names is as it was.
    fn stands(&self, reason: &Reason) -> bool {
        reason.rules().into_iter().all(|rule| {
            let Rule::Lemma(lemma, _) = rule else {
                return true;
            };
            match self.kept.get(lemma.name()) {
                Some(&kept) => kept,
                None => is_imported(self.old, lemma.name()) && is_imported(self.new, lemma.name()),
            }
        })
    }
}

/// Whether two claims are written alike and their names mean the same.
fn is_same(old: &Claim, new: &Claim) -> bool {
    let measures = old.measure().zip(new.measure());
    old.span.of(old.source.text()) == new.span.of(new.source.text())
        && old.equation == new.equation
        && new.members.is_empty()
        && old.given == new.given
        && measures.is_none_or(|(old, new)| old.means_the_same(new))
        && old.proof().reason.terms() == new.proof().reason.terms()
}

fn is_imported(module: &Module, name: &Name) -> bool {
    let entry = module.scope.claims.get(name);
    entry.is_some_and(|entry| !Arc::ptr_eq(&entry.place.source, &module.source))
}
