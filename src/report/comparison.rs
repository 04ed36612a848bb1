//! What became of a `measure`, in words.

use super::number;
use crate::check::{Verdict, wording};
use crate::claim::Measure;
use crate::quantity::{Answer, Compared, Finding};
use crate::session::Checked;
use crate::syntax;
use crate::syntax::wording::clip;
use crate::theory::Claim;

/// The most characters of the right side that a headline quotes.
const LONGEST_QUOTE: usize = 40;

/// The first word of the verdict, and what follows it.
pub fn headline(claim: &Claim, compared: &Compared) -> (&'static str, String) {
    let Some(measure) = claim.measure() else {
        return ("computed", String::new());
    };
    let values = values(measure, compared);
    let right = Vec::from_iter(
        measure.sides[1]
            .1
            .of(claim.source.text())
            .split_whitespace(),
    );
    let quote = format!(
        "`{} {}`",
        measure.relation,
        clip(&right.join(" "), LONGEST_QUOTE)
    );
    let place = match &compared.finding {
        // A family holds, and the value is only that of one member, so it is not shown.
        Finding::Holds if claim.member.is_some() => return ("computed", String::new()),
        Finding::Holds => return ("computed", format!(": {values}")),
        Finding::Unknown(doubt) => return ("unknown", format!(": {doubt}")),
        Finding::Undefined(_) => return ("error", String::new()),
        Finding::FailsAt(point, _) if point.is_empty() => String::new(),
        Finding::FailsAt(point, _) => format!(" where {}", syntax::wording::values(point)),
        Finding::FailsBetween(from, to) => {
            let [from, to] = [from, to].map(syntax::wording::values);
            format!(" somewhere between {from} and {to}")
        }
    };
    (
        "computed",
        format!(": {values}, so {quote} is false{place}"),
    )
}

/// The value of the left side in words, and that of the right unless the claim spells it out.
fn values(measure: &Measure, compared: &Compared) -> String {
    let phrase = |answer: &Option<Answer>| match answer {
        Some(answer) => number::phrase(&answer.value),
        None => "a value with no formula".to_owned(),
    };
    let [left, right] = compared.answers.each_ref().map(phrase);
    if measure.is_against_a_value() {
        return left;
    }
    format!("{left} on the left and {right} on the right")
}

/// The lines under the headline; none unless `checked` is a `measure`.
pub fn remarks(checked: &Checked) -> Vec<String> {
    let (Some(measure), Verdict::Computed(compared)) =
        (&checked.claim.measure(), &checked.outcome.verdict)
    else {
        return Vec::new();
    };
    let mut lines = Vec::new();
    match &compared.finding {
        Finding::Holds if checked.claim.member.is_some() => return lines,
        Finding::Undefined(_) => return lines,
        Finding::FailsAt(point, values) if !point.is_empty() => {
            let [left, right] = values.each_ref().map(number::phrase);
            lines.push(format!(
                "there it is {left} on the left and {right} on the right"
            ));
        }
        Finding::Unknown(_) if compared.answers[0].is_some() => {
            lines.push(format!("computed: {}", values(measure, compared)));
        }
        _ => {}
    }
    for (answer, side) in compared.answers.iter().zip(["left", "right"]) {
        for (stratum, value) in answer.iter().flat_map(|answer| &answer.exceptions) {
            let (place, value) = (wording::stratum(stratum), number::phrase(value));
            lines.push(format!("where {place}, the {side} side is {value} instead"));
        }
    }
    lines
}
