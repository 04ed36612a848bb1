//! The edits that put found proofs in the place of searches.

use super::script::{self, Writer};
use crate::base::budget::bounded;
use crate::search::script::{Claimed, Reason};
use crate::semantics::Counterexample;
use crate::syntax::format::format;
use crate::syntax::{Notation, Span};
use crate::term::{Equation, Term};
use crate::theory::{Claim, Kind, Verdict};

/// New text for a span.
pub type Edit = (Span, String);

/// The edits, in order, that turn the written proof of `claim` into `found`. They use LF line ends.
pub fn record(claim: &Claim, found: &Reason) -> Vec<Edit> {
    let mut recorder = Recorder {
        claim,
        notation: None,
        edits: Vec::new(),
    };
    recorder.proof(
        &claim.written,
        found,
        &claim.equation,
        claim.proof_span,
        false,
    );
    recorder.edits
}

/// The edits for `claim`, if it is a theorem that has a search and now has a proof.
pub fn for_claim(claim: &Claim) -> Vec<Edit> {
    match claim.outcome().verdict {
        Verdict::Proved(_, found) | Verdict::Unfinished(_, found)
            if claim.kind == Kind::Theorem =>
        {
            bounded(|| record(claim, &found)).unwrap_or_default()
        }
        _ => Vec::new(),
    }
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

/// The same for a goal that was read with values for some names. It states only that instance.
pub fn as_instance(goal: &Claim) -> String {
    let notation = goal.notation();
    let write = || match goal.outcome().verdict {
        Verdict::Proved(_, reason) => Some(script::theorem(goal, &reason, &notation)),
        Verdict::Refuted(found) => {
            let statement = Writer::plain(notation).statement(goal);
            Some(refutation(goal, &statement, &found) + "\n")
        }
        _ => None,
    };
    match bounded(write) {
        Ok(Some(text)) => text,
        _ => format!("# {} is too large to write out\n", goal.name),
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
    let (mut result, mut at) = (String::new(), 0);
    for (span, new) in edits {
        result.extend([&text[at..span.start as usize], &new.replace('\n', line_end)]);
        at = span.end as usize;
    }
    result + &text[at..]
}

struct Recorder<'a> {
    claim: &'a Claim,
    notation: Option<Notation>,
    edits: Vec<Edit>,
}

impl Recorder<'_> {
    fn proof(
        &mut self,
        written: &Reason,
        found: &Reason,
        goal: &Equation,
        span: Span,
        is_step: bool,
    ) {
        match (written, found) {
            _ if !written.has_search() => {}
            (Reason::Chain(written), Reason::Chain(found)) => {
                let mut reached: &Term = &goal.left;
                for (old, new) in written.iter().zip(found) {
                    let (goal, is_step) = match &old.claim {
                        Claimed::Step(term) => (
                            Equation::new(std::mem::replace(&mut reached, term), term),
                            true,
                        ),
                        Claimed::Have(_, equation) => (equation.clone(), false),
                    };
                    self.proof(
                        &old.by,
                        &new.by,
                        &goal,
                        old.spans.unwrap_or_default().1,
                        is_step,
                    );
                }
            }
            _ => self.replace(found, goal, span, is_step),
        }
    }

    fn replace(&mut self, found: &Reason, goal: &Equation, span: Span, is_step: bool) {
        let mut notation = self
            .notation
            .get_or_insert_with(|| self.claim.notation())
            .clone();
        notation
            .abbreviations
            .retain(|_, name| !self.claim.local_names.contains(name));
        notation.reserve(self.claim.given.iter().flat_map(|given| given.1.sides()));
        let proof = Writer::new(notation, goal, found).proof(found, &goal.right);
        // It is laid out as the end of a theorem, and then cut off again.
        const HEAD: &str = "theorem t : e = e";
        let (source, laid_out, is_block) = (
            &self.claim.source,
            format(&format!("{HEAD} {proof}")),
            !proof.starts_with("by "),
        );
        let justification = laid_out[HEAD.len()..].trim().trim_start_matches("by ");
        let before = source.text()[..span.start as usize].trim_end();
        let indent: String = source
            .line_before(span.start)
            .chars()
            .take_while(|c| c.is_whitespace())
            .collect();
        let is_top = span == self.claim.proof_span;
        // A whole proof starts its own line, in place of the `by`, unless a comment lies after that.
        let own_line = before.strip_suffix("by").filter(|_| {
            span.start < span.end && !source.line_before(before.len() as u32).contains('#')
        });
        let (span, lead, indent) = match own_line
            .map(str::trim_end)
            .filter(|rest| !source.line_before(rest.len() as u32).contains('#'))
        {
            _ if is_step || !is_block => (
                span,
                if span.start == span.end { " by " } else { "" }.to_owned(),
                indent,
            ),
            rest if span.start == span.end || rest.is_some() => {
                let indent = if is_top { String::new() } else { indent + "  " };
                (
                    Span::new(rest.map_or(span.start, |rest| rest.len() as u32), span.end),
                    format!("\n{indent}"),
                    indent,
                )
            }
            _ => (span, String::new(), indent),
        };
        self.edits.push((
            span,
            lead + &justification.replace('\n', &format!("\n{indent}")),
        ));
    }
}
