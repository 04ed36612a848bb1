//! Verdicts for a terminal.

use std::collections::{BTreeMap, BTreeSet};

use super::{Comparison, diagnostic};
use crate::kernel::{Grade, Theorem};
use crate::search::script::{Reason, Rule};
use crate::semantics::Counterexample;
use crate::syntax::Notation;
use crate::theory::wording::{self, clip, counted, listed};
use crate::theory::{Claim, InputError, Item, Kind, Outcome, Status, Verdict};

const ROWS: usize = 12;

/// Whether to use colour.
#[derive(Clone, Copy)]
pub struct Paint(pub bool);

impl Paint {
    /// `text` in the colour of `status`.
    pub fn status(self, status: Status, text: &str) -> String {
        let code = match status {
            Status::Holds => 32,
            Status::Undecided => 33,
            Status::Fails | Status::BadInput => 31,
        };
        if self.0 {
            format!("\x1b[1;{code}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    /// The errors of a statement, with their source lines.
    pub fn problem(self, problem: &InputError) -> String {
        match (problem.status(), &problem.claim) {
            (Status::Undecided, Some((name, _))) => {
                format!(
                    "{}:{}: {name}: {}: {}\n",
                    problem.source.name,
                    problem.line(),
                    self.status(Status::Undecided, "unknown"),
                    problem.message()
                )
            }
            _ => problem
                .errors
                .iter()
                .map(|error| diagnostic::render(&problem.source, error, self.0))
                .collect(),
        }
    }

    /// What is wrong with a written proof, with its source lines.
    pub fn faults(self, claim: &Claim, outcome: &Outcome) -> String {
        outcome
            .faults
            .iter()
            .map(|fault| diagnostic::render(&claim.source, fault, self.0))
            .collect()
    }

    /// The verdict in a line. For a `refute`, also whether that is what it claims.
    pub fn headline(self, claim: &Claim, outcome: &Outcome) -> String {
        let (word, rest) = match (&outcome.verdict, claim.kind) {
            (Verdict::Proved(..), Kind::Refute(_)) => (
                "proved",
                ", so the claim that it is false is wrong".to_owned(),
            ),
            (Verdict::Proved(theorem, reason), _) => {
                let grade = if theorem.grade() == Grade::Axioms {
                    " from the axioms"
                } else {
                    " with an invariant"
                };
                (
                    "proved",
                    format!("{grade}{}", Support::of(claim, theorem, reason).clause()),
                )
            }
            (Verdict::Refuted(found), Kind::Refute(Some(depth))) if depth != found.depth() => (
                "refuted",
                format!(
                    " at depth {}, but the claim says depth {depth}",
                    found.depth()
                ),
            ),
            (Verdict::Refuted(found), _) => (
                "refuted",
                format!(" at depth {0} (distance 2^-{0})", found.depth()),
            ),
            (Verdict::Unfinished(theorem, reason), _) => {
                ("unfinished", Support::of(claim, theorem, reason).clause())
            }
            (Verdict::Unknown(why), _) => ("unknown", format!(": {why}")),
            (Verdict::Wrong, _) => ("wrong proof", String::new()),
        };
        self.status(claim.status(outcome), word) + &rest
    }

    /// The entry of a claim in the output of `check`.
    pub fn entry(self, claim: &Claim, outcome: &Outcome) -> String {
        format!(
            "{}:{}: {}: {}",
            claim.source.name,
            claim.line(),
            claim.name,
            self.details(claim, outcome)
        )
    }

    /// The verdict, and for a claim that does not hold, why.
    pub fn details(self, claim: &Claim, outcome: &Outcome) -> String {
        let details = match &outcome.verdict {
            Verdict::Refuted(found) if claim.status(outcome) != Status::Holds => {
                counterexample(found, &claim.notation())
            }
            Verdict::Refuted(found) if !found.least => format!("  {UNCONFIRMED}\n"),
            _ => String::new(),
        };
        format!(
            "{}\n{details}{}",
            self.headline(claim, outcome),
            self.faults(claim, outcome)
        )
    }
}

/// What is said of a depth that may not be the least.
pub const UNCONFIRMED: &str =
    "no shallower difference was found, but the shallower words are too many to rule one out";

/// What a theorem rests on, beyond the axioms.
pub struct Support {
    pub lemmas: BTreeSet<String>,
    pub hypotheses: Vec<String>,
    pub invariant: bool,
    pub sorry: bool,
}

impl Support {
    /// For a proof of `claim`.
    pub fn of(claim: &Claim, theorem: &Theorem, reason: &Reason) -> Self {
        let lemmas = reason
            .rules()
            .into_iter()
            .filter(|rule| matches!(rule, Rule::Lemma(..)))
            .map(|rule| rule.name().to_owned())
            .collect();
        let used = claim
            .given
            .iter()
            .filter(|given| theorem.hypotheses().contains(&given.1));
        let sorry = matches!(claim.outcome().verdict, Verdict::Unfinished(..));
        Self {
            lemmas,
            hypotheses: used.map(|given| given.0.to_string()).collect(),
            invariant: theorem.grade() == Grade::Invariant,
            sorry,
        }
    }

    fn clause(&self) -> String {
        let kind = |one: &str, many: &str, names: Vec<&String>| {
            let noun = if names.len() == 1 { one } else { many };
            (!names.is_empty()).then(|| {
                format!(
                    "{noun} {}",
                    names
                        .into_iter()
                        .map(String::as_str)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            })
        };
        let parts = [
            kind("lemma", "lemmas", self.lemmas.iter().collect()),
            kind("hypothesis", "hypotheses", self.hypotheses.iter().collect()),
            self.sorry.then(|| "a `sorry`".to_owned()),
        ];
        Some(listed(parts.into_iter().flatten()))
            .filter(|all| !all.is_empty())
            .map(|all| format!("; rests on {all}"))
            .unwrap_or_default()
    }
}

/// How the undeclared names of `claim` were read, as a line; empty if there are none.
pub fn reading(claim: &Claim) -> String {
    let mut kinds: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (name, meaning) in &claim.implicit {
        kinds
            .entry(meaning.describe())
            .or_default()
            .push(name.to_string());
    }
    let group = |(kind, names): (String, Vec<String>)| {
        let plural = kind
            .replace("an action", "actions")
            .replace("a test", "tests")
            .replace("a parameter", "parameters");
        format!(
            "{} as {}",
            clip(&names.join(", "), 200),
            if names.len() == 1 { kind } else { plural }
        )
    };
    if kinds.is_empty() {
        String::new()
    } else {
        format!(
            "reading {}\n",
            kinds
                .into_iter()
                .rev()
                .map(group)
                .collect::<Vec<_>>()
                .join("; ")
        )
    }
}

/// Rows of cells in columns, indented.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .filter(|&width| width <= 60)
            .max()
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len))
        .map(|column| width(column).unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, width)| format!("  {cell:width$}"))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    rows.iter().map(line).collect()
}

/// The witness, the instance, and the two distributions cut to a screen.
pub fn counterexample(found: &Counterexample, notation: &Notation) -> String {
    let mut text: String = wording::instance(found, notation)
        .iter()
        .map(|phrase| format!("  with {phrase}\n"))
        .collect();
    let [left, right] = found
        .values()
        .each_ref()
        .map(|value| clip(&value.to_string(), 600));
    text += &format!(
        "  {}\n    is {left} on the left and {right} on the right\n",
        wording::witness(found)
    );
    text.extend((!found.least).then(|| format!("  {UNCONFIRMED}\n")));
    let depth = found.depth();
    let whole = || {
        Comparison::at(found, depth).map(|table| (table, format!("outcome up to depth {depth}")))
    };
    let marginal = || {
        Comparison::of_witness(found).map(|table| {
            (
                table,
                "counts of those words (whole outcomes are too many to list)".to_owned(),
            )
        })
    };
    let Some((comparison, title)) = super::bounded(|| whole().or_else(marginal)).ok().flatten()
    else {
        return text + "  the outcomes are too many to list\n";
    };
    let row = |(outcome, values): &(Vec<_>, [_; 2])| {
        let [left, right] = values
            .each_ref()
            .map(|value: &crate::weight::Rational| clip(&value.to_string(), 24));
        vec![
            left,
            if values[0] == values[1] { "" } else { "≠" }.to_owned(),
            right,
            clip(&wording::outcome(outcome), 90),
        ]
    };
    let head = ["left", "", "right", &title].map(str::to_owned).to_vec();
    text += &format!(
        "\n{}",
        table(
            &[head]
                .into_iter()
                .chain(comparison.rows.iter().take(ROWS).map(row))
                .collect::<Vec<_>>()
        )
    );
    let hidden = comparison.rows.len().saturating_sub(ROWS);
    text.extend((hidden > 0).then(|| {
        format!(
            "  … and {}, of which {} differ\n",
            counted(hidden, "more outcome"),
            comparison.differing_after(ROWS)
        )
    }));
    text
}

/// The counts of a run of `check`.
#[derive(Default)]
pub struct Tally {
    pub proved: usize,
    pub refuted: usize,
    pub failed: usize,
    pub unknown: usize,
    pub errors: usize,
}

impl Tally {
    /// Counts a statement that has been checked.
    pub fn add(&mut self, item: &Item) {
        *match item.status() {
            Status::Holds if matches!(item, Item::Claim(claim) if claim.kind == Kind::Theorem) => {
                &mut self.proved
            }
            Status::Holds => &mut self.refuted,
            Status::Undecided => &mut self.unknown,
            Status::Fails => &mut self.failed,
            Status::BadInput => &mut self.errors,
        } += 1;
    }

    /// The worst that was counted.
    pub fn status(&self) -> Status {
        let counts = [
            (self.errors, Status::BadInput),
            (self.failed, Status::Fails),
            (self.unknown, Status::Undecided),
        ];
        counts
            .into_iter()
            .find(|count| count.0 > 0)
            .map_or(Status::Holds, |count| count.1)
    }

    /// The summary line.
    pub fn summary(&self) -> String {
        let errors = if self.errors > 0 {
            format!("; {} with errors", counted(self.errors, "statement"))
        } else {
            String::new()
        };
        let Self {
            proved,
            refuted,
            failed,
            unknown,
            ..
        } = self;
        let claims = counted(proved + refuted + failed + unknown, "claim");
        format!(
            "{claims}: {proved} proved, {refuted} refuted as claimed, {failed} failed, {unknown} unknown{errors}"
        )
    }
}
