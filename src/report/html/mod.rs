//! One self-contained page for any number of claims. The playground shows the same sections.

mod proof;
mod prose;
mod refutation;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::prose::{LONGEST_TERM, aside, prose};
use super::text::{self, Paint, reading, summary};
use super::{comparison, data, plot};
use crate::base::budget::{Stop, bounded};
use crate::check::{Status, Verdict};
use crate::session::illustration::{Illustration, MOST_ILLUSTRATED};
use crate::session::{Checked, Finding, Tally};
use crate::syntax::wording::clip;
use crate::theory::Claim;

const MOST_COMMENT_LINES: usize = 40;

/// The page for these statements, each with its illustration if it has one.
pub fn page(findings: &[Finding], illustrations: &[Option<Illustration>]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "pka report" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body.report {
                @if findings.len() != 1 { (contents(findings)) }
                @for (index, finding) in findings.iter().enumerate() {
                    section id={ "claim-" (index) } data-verdict=(data::Verdict::of(finding)) {
                        (section(finding, illustrations[index].as_ref()))
                    }
                    "\n"
                }
            }
        }
    };
    page.into_string() + "\n"
}

/// The section of a page for one statement: its verdict, its text and its illustration.
pub fn section(finding: &Finding, illustration: Option<&Illustration>) -> Markup {
    html! {
        h2 { (title(finding)) ": " (headline(finding)) }
        @match finding {
            Finding::Error(error) => pre { (Paint::PLAIN.input_error(error)) },
            Finding::Claim(checked) => {
                (statement(checked))
                @if let Some(illustration) = illustration { (details(checked, illustration)) }
            }
        }
    }
}

fn contents(findings: &[Finding]) -> Markup {
    let tally = Tally::of(findings);
    html! {
        h1 { "pka report" }
        p class=(class(tally.status())) { (summary(&tally)) }
        @if findings.len() > MOST_ILLUSTRATED {
            p.soft {
                "Details are given for " (MOST_ILLUSTRATED) " claims, those that fail first; "
                "the rest have only their statements."
            }
        }
        table {
            tr { th { "claim" } th { "place" } th { "verdict" } }
            @for (index, finding) in findings.iter().enumerate() {
                tr {
                    td { a href={ "#claim-" (index) } { (title(finding)) } }
                    td.soft { (finding.source().name) ":" (finding.line()) }
                    td { (headline(finding)) }
                }
                "\n"
            }
        }
    }
}

/// The name that `page.css` has for a status.
pub fn class(status: Status) -> &'static str {
    match status {
        Status::Holds => "holds",
        Status::Undecided => "undecided",
        Status::Fails | Status::BadInput => "fails",
    }
}

fn title(finding: &Finding) -> String {
    match finding.name() {
        Some(name) => name.to_string(),
        None => format!("line {}", finding.line()),
    }
}

fn headline(finding: &Finding) -> Markup {
    let text = text::headline(finding);
    html! { span class=(class(finding.status())) { (prose(&text)) } }
}

/// The comment lines just above a claim.
fn comment(claim: &Claim) -> String {
    let before = &claim.source.text()[..claim.span.start as usize];
    let above = before.trim_end_matches([' ', '\t']).lines().rev();
    let comments = above.map_while(|line| line.trim().strip_prefix('#'));
    let mut lines = Vec::from_iter(comments.map(str::trim).take(MOST_COMMENT_LINES));
    lines.reverse();
    lines.join(" ")
}

fn statement(checked: &Checked) -> Markup {
    let comment = comment(&checked.claim);
    let reading = reading(&checked.claim);
    let faults = Paint::PLAIN.faults(checked);
    html! {
        @if !comment.is_empty() { p { (prose(&comment)) } }
        pre { (clip(checked.claim.statement(), LONGEST_TERM)) }
        @if !reading.is_empty() { (aside(&reading)) }
        @for line in comparison::remarks(checked) { p { (line) } }
        @if !faults.is_empty() { pre { (faults) } }
    }
}

fn details(checked: &Checked, illustration: &Illustration) -> Markup {
    let left_out = |stop: &Stop| aside(&format!("The details are left out: {stop}."));
    let claim = &checked.claim;
    let write = || match (illustration, &checked.outcome.verdict) {
        (Illustration::LeftOut(stop), _) => left_out(stop),
        (Illustration::Plot(curves), _) => html! { figure { (plot::picture(curves)) } },
        (Illustration::Refutation(contrast), Verdict::Refuted(found)) => {
            refutation::refutation(claim, found, contrast)
        }
        _ => html! { @if let Some(reason) = checked.proof() { (proof::proof(claim, reason)) } },
    };
    bounded(write).unwrap_or_else(|stop| left_out(&stop))
}
