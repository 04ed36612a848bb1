//! The edits that put found proofs in the place of searches.
//!
//! The written proof and the one that was found have the same shape, except where a search stood. The two are walked
//! together, and only the smallest parts that took a search are replaced, so the user's layout and comments stay:
//!
//! ```text
//! = a & b by amp_unit      stays as it is
//! = b & a                  becomes   = b & a by amp_comm
//! ```

use std::iter::zip;

use super::family::shared_proof;
use super::script::{self, Statement, Writer};
use crate::base::Name;
use crate::base::budget::{bounded, within};
use crate::check::Verdict;
use crate::claim::{Kind, Meaning};
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::semantics::Counterexample;
use crate::syntax::format::format;
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::{Notation, Source, Span};
use crate::term::{Condition, Connective, Equation, Term};
use crate::theory::Claim;

/// A proof of more lines than this is recorded as `decide`, if that will do.
const LONGEST_PROOF: usize = 200;

/// The work within which a proof that is not too long can be written.
const WRITING: u64 = 20_000_000;

/// New text for a span.
pub type Edit = (Span, String);

/// The edits, in order, that turn the written proof of `claim` into `found`. They use LF line ends.
fn record(claim: &Claim, found: &Reason) -> Vec<Edit> {
    let mut recorder = Recorder {
        claim,
        notation: None,
        edits: Vec::new(),
    };
    let (goal, at) = (&claim.equation, claim.proof_span);
    recorder.proof(&claim.proof().reason, found, goal, at, Role::Claim);
    recorder.edits
}

/// The edits for `claim`, if it is a theorem whose searches have found a proof. Otherwise there are none.
pub fn for_claim(claim: &Claim) -> Vec<Edit> {
    let (Verdict::Proved(_, found) | Verdict::Unfinished(_, found)) = claim.outcome().verdict
    else {
        return Vec::new();
    };
    if claim.kind() != Kind::Theorem {
        return Vec::new();
    }
    let edits = || match claim.members.as_slice() {
        [] => Some(record(claim, &found)),
        _ => Some(record(claim, &shared_proof(claim)?)),
    };
    bounded(edits).ok().flatten().unwrap_or_default()
}

/// The text of `claim`, with its proof in the place of each search.
pub fn recorded(claim: &Claim) -> String {
    let start = claim.span.start;
    let within = |(span, new): Edit| (Span::new(span.start - start, span.end - start), new);
    let edits = Vec::from_iter(for_claim(claim).into_iter().map(within));
    apply(claim.span.of(claim.source.text()), &edits, "\n")
}

/// A `theorem` or a `refute` that holds, from a goal that has been settled.
pub fn as_statement(goal: &Claim) -> String {
    match goal.outcome().verdict {
        Verdict::Refuted(found) => refutation(goal, goal.statement(), &found),
        _ => format!("theorem {} : {}", goal.name, recorded(goal)),
    }
}

/// A `theorem` or a `refute` for a settled goal that was read with values for some names. It states only that instance,
/// so it is written from the terms and not from the typed text.
pub fn as_instance(goal: &Claim) -> String {
    let mut writer = Writer::plain(goal.notation());
    // The values may have removed each `if` that showed an undeclared name to be a test.
    for (name, meaning) in goal.implicit.iter() {
        if matches!(meaning, Meaning::Test) {
            let test = Term::test(&Condition::new(Connective::Test(name.clone())));
            let spelling = Name::new(&format!("assert({name})"));
            writer.notation.abbreviations.insert(test, spelling);
        }
    }
    let statement = Statement::of(goal);
    let write = || match goal.outcome().verdict {
        _ if !goal.proof().aliases.is_empty() => None,
        Verdict::Proved(_, reason) => Some(writer.theorem(&statement, &reason)),
        Verdict::Refuted(found) => {
            Some(refutation(goal, &writer.statement(&statement), &found) + "\n")
        }
        _ => None,
    };
    match bounded(write) {
        Ok(Some(text)) => text,
        _ => format!(
            "# the instance that {} settled cannot be stated here\n",
            goal.name
        ),
    }
}

fn refutation(goal: &Claim, statement: &str, found: &Counterexample) -> String {
    let mut text = format!("refute {} : {statement}", goal.name);
    if found.least && goal.given.is_empty() {
        text += &format!(" at depth {}", found.depth());
    }
    text
}

/// `text` with the edits made. They are in order, and their line ends become `line_end`.
pub fn apply(text: &str, edits: &[Edit], line_end: &str) -> String {
    let mut result = String::new();
    let mut at = 0;
    for (span, new) in edits {
        result.extend([&text[at..span.start as usize], &new.replace('\n', line_end)]);
        at = span.end as usize;
    }
    result + &text[at..]
}

/// Collects the edits for the proof of one claim.
struct Recorder<'a> {
    claim: &'a Claim,
    /// The names to write terms with, which are gathered when they are first needed.
    notation: Option<Notation>,
    edits: Vec<Edit>,
}

/// Where a justification stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// After the statement of the claim.
    Claim,
    Have,
    Step,
}

/// Whether checking `written` took a search. A lemma may need one for a hypothesis that it does not
/// mention, which shows only in what was `found`.
fn took_search(written: &Reason, found: &Reason) -> bool {
    match (written, found) {
        (Reason::Rule(Rule::Lemma(_, written)), Reason::Rule(Rule::Lemma(_, found))) => {
            let is_obvious =
                |by: &Reason| matches!(by, Reason::Algebra | Reason::Rule(Rule::Local(_)));
            let mut unwritten = found.iter().skip(written.len());
            !unwritten.all(is_obvious) || zip(written, found).any(|(w, f)| took_search(w, f))
        }
        (Reason::Unique(written), Reason::Unique(found))
        | (Reason::Never(written), Reason::Never(found)) => took_search(written, found),
        (Reason::Chain(written), Reason::Chain(found)) => {
            zip(written, found).any(|(w, f)| took_search(&w.by, &f.by))
        }
        _ => written.has_search(),
    }
}

impl Recorder<'_> {
    /// Keeps as much of `written` as it can, and replaces the smallest parts that have a search.
    fn proof(&mut self, written: &Reason, found: &Reason, goal: &Equation, at: Span, role: Role) {
        if !took_search(written, found) {
            return;
        }
        match (written, found) {
            (Reason::Chain(written), Reason::Chain(found)) => {
                self.chain(written, found, &goal.left);
            }
            (Reason::Unique(inner), Reason::Unique(found))
                if matches!(**inner, Reason::Chain(_)) =>
            {
                let premise = written.premise(goal);
                self.proof(inner, found, premise.as_ref().unwrap_or(goal), at, role);
            }
            _ if self.is_better_decided(found, goal) => {
                self.replace(&Reason::Decide, goal, at, role)
            }
            _ => self.replace(found, goal, at, role),
        }
    }

    /// Whether `found` is too long to be worth reading, and `decide` proves `goal` as well.
    fn is_better_decided(&mut self, found: &Reason, goal: &Equation) -> bool {
        let claim = self.claim;
        let Verdict::Proved(theorem, _) = claim.outcome().verdict else {
            return false;
        };
        if !claim.members.is_empty() || found.terms().is_empty() {
            return false;
        }
        let notation = self.notation.get_or_insert_with(|| script::notation(claim));
        let written = within(WRITING, || {
            Writer::new(notation.clone(), goal, found).justification(found, &goal.right)
        });
        let is_long = written.is_none_or(|text| text.lines().count() > LONGEST_PROOF);
        is_long && claim.is_proved_by(goal, &Reason::Decide, theorem.grade())
    }

    fn chain(&mut self, written: &[Line], found: &[Line], start: &Term) {
        let mut reached = start;
        for (old, new) in zip(written, found) {
            let (_, at) = old.spans.unwrap_or_default();
            match &old.claim {
                Claimed::Have(_, equation) => {
                    self.proof(&old.by, &new.by, equation, at, Role::Have)
                }
                Claimed::Step(term) => {
                    let step = Equation::new(reached, term);
                    self.proof(&old.by, &new.by, &step, at, Role::Step);
                    reached = term;
                }
            }
        }
    }

    /// Puts `found` in the place of the justification `at`, which is empty if none is written.
    fn replace(&mut self, found: &Reason, goal: &Equation, mut at: Span, role: Role) {
        let claim = self.claim;
        let notation = self.notation.get_or_insert_with(|| script::notation(claim));
        let (goal, found) = (
            &claim.proof().aliases.equation(goal),
            &claim.proof().aliases.reason(found),
        );
        let writer = Writer::new(notation.clone(), goal, found);
        let source = &*claim.source;
        let line = source.line_before(at.start);
        let mut indent = line[..line.len() - line.trim_start().len()].to_owned();
        let old = at.of(source.text());
        let mut lead = String::new();
        let comments = comments(old);
        let starts_line = role != Role::Step && writer.is_block(found);
        if starts_line && let Some(start) = start_of_by(source, at) {
            // A whole proof starts its own line, in the place of the `by`.
            at = Span::new(start, at.end);
            indent = match role {
                Role::Claim => String::new(),
                _ => indent + "  ",
            };
            lead = match comments.as_slice() {
                [] => format!("\n{indent}"),
                _ => "  ".to_owned(),
            };
        } else if old.is_empty() {
            lead += " by ";
        } else if !comments.is_empty() {
            indent += "  ";
        }
        // A comment inside the old justification goes before the new one.
        for comment in comments {
            lead += &format!("{comment}\n{indent}");
        }
        let justification = laid_out(&writer.justification(found, &goal.right));
        let indented = justification.replace('\n', &format!("\n{indent}"));
        self.edits.push((at, lead + &indented));
    }
}

fn comments(text: &str) -> Vec<&str> {
    let found = tokens(text)
        .into_iter()
        .filter(|(t, _)| *t == Token::Comment);
    found.map(|(_, span)| span.of(text).trim_end()).collect()
}

/// Where the code before the justification `at` ends, leaving out its `by`. `None` if a comment lies
/// between.
fn start_of_by(source: &Source, at: Span) -> Option<u32> {
    if at.start == at.end {
        return Some(at.start);
    }
    let is_code = |text: &&str| !source.line_before(text.len() as u32).contains('#');
    let before = Some(source.text()[..at.start as usize].trim_end()).filter(is_code)?;
    let code = Some(before.strip_suffix("by")?.trim_end()).filter(is_code)?;
    Some(code.len() as u32)
}

/// `justification` in the standard layout. It is laid out as the end of a theorem, and then cut off again.
fn laid_out(justification: &str) -> String {
    const HEAD: &str = "theorem t : e = e by";
    let theorem = format(&format!("{HEAD} {justification}"));
    theorem[HEAD.len()..].trim().to_owned()
}
