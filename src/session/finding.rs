//! Statements that have been checked, with all that a report will say of them.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::comparison::Comparison;
use crate::base::Name;
use crate::check::{Outcome, Status, Verdict};
use crate::claim::Kind;
use crate::kernel::{Extension, Grade};
use crate::proof::script::{Reason, Rule};
use crate::search::Attempt;
use crate::syntax::{Diagnostic, Source, Span};
use crate::theory::{Claim, InputError, Item};

/// How much to work out about a claim.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Verdict,
    /// The verdict, and for a claim that fails by a counterexample, the distributions of its two sides.
    Outcomes,
}

/// A claim, and what became of it.
#[derive(Clone)]
pub struct Checked {
    /// The claim that the report is about. For a family, this is the member that decides it.
    pub claim: Arc<Claim>,
    /// The family that `claim` decides, or else `claim` itself.
    whole: Arc<Claim>,
    /// The verdict, with the faults of the written proof and what each method did.
    pub outcome: Outcome,
    /// The two distributions, if [`Detail::Outcomes`] asked for them and the outcomes are few enough to list.
    pub comparison: Option<Comparison>,
}

/// What a proof rests on, beyond the axioms.
#[derive(Default)]
pub struct Support {
    /// The lemmas that the proof names.
    pub lemmas: BTreeSet<String>,
    /// The hypotheses that the proof needs, in the order in which they are given.
    pub hypotheses: Vec<String>,
    /// Whether the proof, or a lemma under it, has an invariant.
    pub invariant: bool,
    /// Whether the proof, or a lemma under it, has a `sorry`.
    pub sorry: bool,
    /// The rules that the proof needs and the paper does not have.
    pub rules: Vec<String>,
    /// The actions that are assumed to make progress.
    pub progress: Vec<String>,
}

impl Checked {
    /// Checks `claim`, unless it has been checked.
    pub fn new(claim: Arc<Claim>, detail: Detail) -> Self {
        let mut checked = Self::with(&claim, claim.outcome());
        if let Verdict::Refuted(found) = &checked.outcome.verdict
            && detail == Detail::Outcomes
            && checked.status() != Status::Holds
        {
            checked.comparison = Comparison::of(found);
        }
        checked
    }

    /// `claim`, if it has been checked. This starts no work and waits for none.
    pub fn known(claim: &Arc<Claim>) -> Option<Self> {
        Some(Self::with(claim, claim.known_outcome()?))
    }

    fn with(whole: &Arc<Claim>, outcome: Outcome) -> Self {
        Self {
            claim: whole.deciding_member().unwrap_or(whole).clone(),
            whole: whole.clone(),
            outcome,
            comparison: None,
        }
    }

    /// Whether the claim holds as written.
    pub fn status(&self) -> Status {
        self.claim.status(&self.outcome)
    }

    /// The warnings of the claim.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.claim.warnings(&self.outcome)
    }

    /// What each method did, if the options ask to be told.
    pub fn attempts(&self) -> Option<&[Attempt]> {
        let wanted = self.claim.options().explain;
        wanted.then_some(&self.outcome.attempts)
    }

    /// The proof, finished or not.
    pub fn proof(&self) -> Option<&Arc<Reason>> {
        match &self.outcome.verdict {
            Verdict::Proved(_, reason) | Verdict::Unfinished(_, reason) => Some(reason),
            _ => None,
        }
    }

    /// What the proof rests on, if there is one. For a family, it is all that any member's proof rests on.
    pub fn support(&self) -> Option<Support> {
        self.proof()?;
        let mut support = Support::default();
        support.add(&self.claim, &self.outcome.verdict);
        for member in &self.whole.members {
            if let Some(outcome) = member.known_outcome() {
                support.add(member, &outcome.verdict);
            }
        }
        let names = self.claim.given.iter().map(|(name, _)| name.to_string());
        let rules = Extension::TABLE.iter().map(|rule| rule.1.to_owned());
        Some(Support {
            hypotheses: names
                .filter(|name| support.hypotheses.contains(name))
                .collect(),
            rules: rules.filter(|rule| support.rules.contains(rule)).collect(),
            progress: self.outcome.progress.iter().map(Name::to_string).collect(),
            ..support
        })
    }
}

impl Support {
    /// Adds what the `verdict` of `claim` rests on, if that is a proof.
    fn add(&mut self, claim: &Claim, verdict: &Verdict) {
        let (Verdict::Proved(theorem, reason) | Verdict::Unfinished(theorem, reason)) = verdict
        else {
            return;
        };
        let note = |names: &mut Vec<String>, name: &str| {
            if !names.iter().any(|known| known == name) {
                names.push(name.to_owned());
            }
        };
        let lemmas = reason
            .rules()
            .into_iter()
            .filter(|rule| matches!(rule, Rule::Lemma(..)));
        self.lemmas
            .extend(lemmas.map(|rule| rule.name().to_owned()));
        let used = claim
            .given
            .iter()
            .filter(|(_, equation)| theorem.hypotheses().contains(equation));
        used.for_each(|(name, _)| note(&mut self.hypotheses, name));
        let rules = Extension::TABLE.iter().filter(|rule| theorem.uses(rule.0));
        rules.for_each(|rule| note(&mut self.rules, rule.1));
        self.invariant |= theorem.grade() == Grade::Invariant;
        self.sorry |= matches!(verdict, Verdict::Unfinished(..));
    }
}

/// What became of a statement that has something to report.
///
/// A finding is what a session hands to `report`. Its claim has been checked, so wording it starts no search.
#[derive(Clone)]
pub enum Finding {
    Claim(Checked),
    Error(InputError),
}

impl Finding {
    /// Checks `item`, if it is a claim.
    pub fn of(item: &Item, detail: Detail) -> Self {
        match item {
            Item::Claim(claim) => Self::Claim(Checked::new(claim.clone(), detail)),
            Item::Error(error) => Self::Error(error.clone()),
        }
    }

    /// The text that the statement is in.
    pub fn source(&self) -> &Source {
        match self {
            Self::Claim(checked) => &checked.claim.source,
            Self::Error(error) => &error.source,
        }
    }

    /// The span of the whole statement.
    pub fn span(&self) -> Span {
        match self {
            Self::Claim(checked) => checked.claim.span,
            Self::Error(error) => error.span,
        }
    }

    /// The line that the statement starts on.
    pub fn line(&self) -> usize {
        self.source().line(self.span().start)
    }

    /// The name of the statement, if it is a claim or was meant as one.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Claim(checked) => Some(&checked.claim.name),
            Self::Error(error) => error.claim.as_ref().map(|(name, _)| name),
        }
    }

    /// How the statement has fared.
    pub fn status(&self) -> Status {
        match self {
            Self::Claim(checked) => checked.status(),
            Self::Error(error) => error.status(),
        }
    }
}

/// The counts of a run of `check`.
#[derive(Default)]
pub struct Tally {
    /// How many theorems hold.
    pub proved: usize,
    /// How many `refute`s hold.
    pub refuted: usize,
    /// How many `measure`s hold.
    pub computed: usize,
    /// How many claims fail.
    pub failed: usize,
    /// How many statements are undecided.
    pub unknown: usize,
    /// How many statements are bad input.
    pub errors: usize,
}

impl Tally {
    /// Counts `findings`.
    pub fn of(findings: &[Finding]) -> Self {
        let mut tally = Self::default();
        for finding in findings {
            let count = match (finding.status(), finding) {
                (Status::BadInput, _) => &mut tally.errors,
                (Status::Fails, _) => &mut tally.failed,
                (Status::Undecided, _) | (_, Finding::Error(_)) => &mut tally.unknown,
                (Status::Holds, Finding::Claim(checked)) => match checked.claim.kind() {
                    Kind::Theorem => &mut tally.proved,
                    Kind::Refute(_) => &mut tally.refuted,
                    Kind::Measure => &mut tally.computed,
                },
            };
            *count += 1;
        }
        tally
    }

    /// The worst status that was counted.
    pub fn status(&self) -> Status {
        if self.errors > 0 {
            Status::BadInput
        } else if self.failed > 0 {
            Status::Fails
        } else if self.unknown > 0 {
            Status::Undecided
        } else {
            Status::Holds
        }
    }
}
