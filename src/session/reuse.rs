//! Carries outcomes over an edit, so that only the claims it affects are checked again.

use std::sync::Arc;

use crate::base::{Map, Name};
use crate::search::script::{Reason, Rule};
use crate::theory::{Claim, Kind, Module, Verdict};

/// Whether two claims are written alike and their names mean the same.
fn same(old: &Claim, new: &Claim) -> bool {
    old.span.of(old.source.text()) == new.span.of(new.source.text())
        && (&old.equation, &old.given, old.written.terms())
            == (&new.equation, &new.given, new.written.terms())
}

/// Gives each claim of `new` the outcome that it had in `old`, if nothing that the outcome rests on has changed.
/// The two must have the same imports.
pub fn adopt(old: &Module, new: &Module) {
    let before: Map<_, _> = old.claims().map(|claim| (&claim.name, claim)).collect();
    // For each theorem so far in the new text, whether it kept its outcome.
    let (mut kept, mut all_kept) = (Map::<&Name, bool>::default(), true);
    let imported = |module: &Module, name: &Name| {
        module
            .scope
            .claims
            .get(name)
            .is_some_and(|entry| !Arc::ptr_eq(&entry.place.source, &module.source))
    };
    for claim in new.claims() {
        let stands = |rule: &Rule| match rule {
            Rule::Lemma(lemma, _) => kept
                .get(lemma.name())
                .copied()
                .unwrap_or_else(|| imported(old, lemma.name()) && imported(new, lemma.name())),
            _ => true,
        };
        let rests = |reason: &Reason| reason.rules().into_iter().all(stands);
        let earlier = before
            .get(&claim.name)
            .filter(|earlier| same(earlier, claim) && rests(&claim.written));
        let outcome = earlier.and_then(|earlier| {
            let outcome = earlier
                .known_outcome()
                .filter(|outcome| match &outcome.verdict {
                    Verdict::Proved(_, found) | Verdict::Unfinished(_, found) => rests(found),
                    Verdict::Refuted(_) if outcome.faults.is_empty() => true,
                    // Any lemma might help a search, or the advice on a wrong step.
                    _ => all_kept && earlier.lemmas().count() == claim.lemmas().count(),
                })?;
            Some((outcome, earlier.span.start))
        });
        if claim.kind == Kind::Theorem {
            all_kept &= outcome.is_some();
            kept.insert(&claim.name, outcome.is_some());
        }
        outcome
            .into_iter()
            .for_each(|(outcome, start)| claim.adopt(outcome, start));
    }
}
