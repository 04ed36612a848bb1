//! Verdicts for a terminal.

use std::collections::BTreeMap;

use super::escape::{COLOUR, one_line};
use super::{comparison, diagnostic};
use crate::check::{Status, Verdict, wording};
use crate::claim::{Kind, Meaning};
use crate::semantics::Counterexample;
use crate::session::{Checked, Comparison, Finding, Scope, SessionError, Settled, Support, Tally};
use crate::syntax::Notation;
use crate::syntax::wording::{clip, counted, listed};
use crate::theory::{Claim, InputError};

/// The most outcomes in a comparison.
const MOST_ROWS: usize = 12;
/// The most lines of a proof that are shown, unless every step was asked for.
const MOST_LINES: usize = 60;
const WIDEST_LINE: usize = 600;
/// The width of the widest cell that sets the width of its column. A wider cell does not push the next column out.
const WIDEST_CELL: usize = 60;

/// What is said of a depth that may not be the least.
pub const UNCONFIRMED: &str =
    "no shallower difference was found, but the shallower words are too many to rule one out";

/// Whether to use colour. The codes start with [`COLOUR`], and only the console makes them real.
#[derive(Clone, Copy)]
pub struct Paint(pub bool);

impl Paint {
    /// The paint for text with no colour.
    pub const PLAIN: Self = Self(false);

    /// `text` in the colour of `status`.
    pub fn status(self, status: Status, text: &str) -> String {
        if !self.0 {
            return text.to_owned();
        }
        let code = match status {
            Status::Holds => 32,
            Status::Undecided => 33,
            Status::Fails | Status::BadInput => 31,
        };
        format!("{COLOUR}[1;{code}m{text}{COLOUR}[0m")
    }

    /// The line that reports a failure which has no place in a text.
    pub fn failure(self, status: Status, text: &str) -> String {
        let word = match status {
            Status::Undecided => "unknown",
            _ => "error",
        };
        format!("{}: {text}\n", self.status(status, word))
    }

    /// The text that says why a request got no answer.
    pub fn session_error(self, error: &SessionError) -> String {
        match error {
            SessionError::Input(error) => self.input_error(error),
            _ => self.failure(error.status(), &error.to_string()),
        }
    }

    /// The errors of a statement, with their source lines.
    pub fn input_error(self, error: &InputError) -> String {
        if let (Status::Undecided, Some((name, _))) = (error.status(), &error.claim) {
            let why = self.failure(Status::Undecided, &error.message());
            let file = one_line(&error.source.name);
            return format!("{file}:{}: {name}: {why}", error.line());
        }
        let render = |one| diagnostic::render(&error.source, one, self.0);
        error.errors.iter().map(render).collect()
    }

    /// What is wrong with a written proof, and each warning, with their source lines.
    pub fn faults(self, checked: &Checked) -> String {
        let warnings = checked.warnings();
        let render = |fault| diagnostic::render(&checked.claim.source, fault, self.0);
        checked
            .outcome
            .faults
            .iter()
            .chain(&warnings)
            .map(render)
            .collect()
    }

    /// The verdict in a line. For a `refute`, also whether that is what it claims.
    pub fn headline(self, checked: &Checked) -> String {
        let support = || checked.support().as_ref().map(grounds).unwrap_or_default();
        let (word, rest) = match (&checked.outcome.verdict, checked.claim.kind()) {
            (Verdict::Proved(..), Kind::Refute(_)) => {
                let wrong = ", so the claim that it is false is wrong";
                ("proved", wrong.to_owned())
            }
            (Verdict::Proved(..), _) => ("proved", support()),
            (Verdict::Refuted(found), Kind::Refute(Some(claimed))) if claimed != found.depth() => {
                let depth = found.depth();
                let rest = format!(" at depth {depth}, but the claim says depth {claimed}");
                ("refuted", rest)
            }
            (Verdict::Refuted(found), _) => {
                let depth = found.depth();
                (
                    "refuted",
                    format!(" at depth {depth} (distance 2^-{depth})"),
                )
            }
            (Verdict::Unfinished(..), _) => ("unfinished", support()),
            (Verdict::Unknown(why), _) => ("unknown", format!(": {why}")),
            (Verdict::Computed(compared), _) => comparison::headline(&checked.claim, compared),
            (Verdict::Wrong, _) => ("wrong proof", String::new()),
        };
        self.status(checked.status(), word) + &member(checked) + &rest
    }

    /// The entry of a claim in the output of `check`.
    pub fn entry(self, checked: &Checked) -> String {
        let claim = &checked.claim;
        let place = format!("{}:{}", one_line(&claim.source.name), claim.line());
        format!("{place}: {}: {}", claim.name, self.details(checked))
    }

    /// The verdict, and for a claim that does not hold, why.
    pub fn details(self, checked: &Checked) -> String {
        let headline = self.headline(checked);
        let faults = self.faults(checked);
        format!(
            "{headline}\n{}{}{faults}",
            attempts(checked),
            evidence(checked)
        )
    }

    /// What `prove` prints. With `whole`, a long proof is not cut short.
    pub fn settled(self, settled: &Settled, whole: bool) -> String {
        let checked = &settled.checked;
        let proof = match settled.theorem() {
            Some(Ok(theorem)) if whole => format!("\n{theorem}"),
            Some(Ok(theorem)) => format!("\n{}", shortened(&theorem)),
            Some(Err(stop)) => format!("  the proof is not shown: {stop}\n"),
            None => String::new(),
        };
        reading(&checked.claim) + &self.details(checked) + &proof
    }
}

/// For a family, the words that say which members the verdict is about, such as `for n = 2` or `in all 3 cases`.
fn member(checked: &Checked) -> String {
    let Some(member) = &checked.claim.member else {
        return String::new();
    };
    match (checked.status(), &checked.outcome.verdict) {
        (Status::Holds, Verdict::Refuted(_)) => {
            format!(" in all {} cases, and for {member}", member.count)
        }
        (Status::Holds, _) => format!(" in all {} cases", member.count),
        _ => format!(" for {member}"),
    }
}

/// The verdict on a statement, in a line with no colour.
pub fn headline(finding: &Finding) -> String {
    match finding {
        Finding::Claim(checked) => Paint::PLAIN.headline(checked),
        Finding::Error(error) if error.status() == Status::Undecided => "unknown".to_owned(),
        Finding::Error(_) => "error".to_owned(),
    }
}

/// `markdown` without its code fences, for where only plain text can be shown.
pub fn without_fences(markdown: &str) -> String {
    let lines = markdown.lines().filter(|line| !line.starts_with("```"));
    Vec::from_iter(lines).join("\n")
}

/// A table of what each method did, if that was asked for.
pub fn attempts(checked: &Checked) -> String {
    let Some(attempts) = checked.attempts() else {
        return String::new();
    };
    if attempts.is_empty() {
        return "  no method was tried\n".to_owned();
    }
    let mut rows = vec![["method", "work", "result"].map(str::to_owned).to_vec()];
    for attempt in attempts {
        let (work, result) = (attempt.work.to_string(), attempt.result.to_string());
        rows.push(vec![attempt.method.to_owned(), work, result]);
    }
    table(&rows)
}

/// For a refuted claim or a `measure`, what is worth saying under the headline.
pub fn evidence(checked: &Checked) -> String {
    let Verdict::Refuted(found) = &checked.outcome.verdict else {
        let remarks = comparison::remarks(checked);
        return remarks.iter().map(|line| format!("  {line}\n")).collect();
    };
    if checked.status() == Status::Holds {
        return doubt(found);
    }
    let outcomes = match &checked.comparison {
        Some(comparison) => format!("\n{}", distributions(comparison)),
        None => "  the outcomes are too many to list\n".to_owned(),
    };
    witness(found, &checked.claim.notation()) + &doubt(found) + &outcomes
}

/// The words after `proved` or `unfinished`, such as `from the axioms; rests on lemma swap`.
fn grounds(support: &Support) -> String {
    let grade = if support.sorry {
        ""
    } else if support.invariant {
        " with an invariant"
    } else {
        " from the axioms"
    };
    let mut parts = Vec::new();
    let mut name_all = |one: &str, many: &str, names: Vec<&str>| match names.as_slice() {
        [] => {}
        [name] => parts.push(format!("{one} {name}")),
        _ => parts.push(format!("{many} {}", names.join(", "))),
    };
    let lemmas = support.lemmas.iter().map(String::as_str);
    name_all("lemma", "lemmas", lemmas.collect());
    let hypotheses = support.hypotheses.iter().map(String::as_str);
    name_all("hypothesis", "hypotheses", hypotheses.collect());
    if support.sorry {
        parts.push("a `sorry`".to_owned());
    }
    if parts.is_empty() {
        return grade.to_owned();
    }
    format!("{grade}; rests on {}", listed(parts))
}

/// How the undeclared names of `claim` were read, as a line; empty if there are none.
pub fn reading(claim: &Claim) -> String {
    let mut groups: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for (name, meaning) in claim.implicit.iter() {
        let plural = match meaning {
            Meaning::Test => "tests".to_owned(),
            Meaning::Param(param) => format!("parameters in {}", param.range()),
            _ => "actions".to_owned(),
        };
        let group = groups.entry((meaning.describe(), plural)).or_default();
        group.push(name);
    }
    if groups.is_empty() {
        return String::new();
    }
    let mut phrases = Vec::new();
    for ((singular, plural), names) in groups.into_iter().rev() {
        let kind = if names.len() == 1 { singular } else { plural };
        phrases.push(format!("{} as {kind}", clip(&names.join(", "), 200)));
    }
    format!("reading {}\n", phrases.join("; "))
}

/// `rows` as indented text, with the cells lined up in columns.
pub fn table(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (cell, width) in row.iter().zip(&mut widths) {
            let length = cell.chars().count();
            if length <= WIDEST_CELL {
                *width = length.max(*width);
            }
        }
    }
    let mut text = String::new();
    for row in rows {
        let cells = row.iter().zip(&widths);
        let line = String::from_iter(cells.map(|(cell, width)| format!("  {cell:width$}")));
        text += line.trim_end();
        text += "\n";
    }
    text
}

/// The instance that fails, and the quantity that differs.
fn witness(found: &Counterexample, notation: &Notation) -> String {
    let mut text = String::new();
    for phrase in wording::setting(found, notation) {
        text += &format!("  {phrase}\n");
    }
    let values = found.values().each_ref();
    let [left, right] = values.map(|value| clip(&value.to_string(), WIDEST_LINE));
    let quantity = wording::witness(found);
    text + &format!("  {quantity}\n    is {left} on the left and {right} on the right\n")
}

fn doubt(found: &Counterexample) -> String {
    if found.least {
        return String::new();
    }
    format!("  {UNCONFIRMED}\n")
}

/// The two distributions, cut to a screen.
fn distributions(comparison: &Comparison) -> String {
    let title = match comparison.scope {
        Scope::Depth(depth) => &format!("outcome up to depth {depth}"),
        Scope::Witness => "counts of those words (whole outcomes are too many to list)",
    };
    let mut rows = vec![["left", "", "right", title].map(str::to_owned).to_vec()];
    for (outcome, [left, right]) in comparison.rows.iter().take(MOST_ROWS) {
        rows.push(vec![
            clip(&left.to_string(), 24),
            if left == right { "" } else { "≠" }.to_owned(),
            clip(&right.to_string(), 24),
            clip(&wording::outcome(outcome), 90),
        ]);
    }
    let mut text = table(&rows);
    if comparison.rows.len() > MOST_ROWS {
        let hidden = counted(comparison.rows.len() - MOST_ROWS, "more outcome");
        let differing = comparison.differing_after(MOST_ROWS);
        text += &format!("  … and {hidden}, of which {differing} differ\n");
    }
    text
}

fn shortened(theorem: &str) -> String {
    let lines = theorem.lines().take(MOST_LINES);
    let shown = String::from_iter(lines.map(|line| clip(line, WIDEST_LINE) + "\n"));
    if shown == theorem {
        return shown;
    }
    shown + "# cut short: `--format pkp` prints all of it\n"
}

/// The last line of `check`.
pub fn summary(tally: &Tally) -> String {
    let Tally {
        proved,
        refuted,
        computed,
        failed,
        unknown,
        errors,
    } = *tally;
    let claims = counted(proved + refuted + computed + failed + unknown, "claim");
    let mut text = format!("{claims}: {proved} proved, {refuted} refuted as claimed");
    if computed > 0 {
        text += &format!(", {computed} computed as claimed");
    }
    text += &format!(", {failed} failed, {unknown} unknown");
    if errors > 0 {
        text += &format!("; {} with errors", counted(errors, "statement"));
    }
    text
}
