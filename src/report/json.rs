//! Results as JSON. Exact numbers are strings.

use serde_json::{Value, json};

use super::diagnostic::column;
use super::text::Support;
use crate::base::Name;
use crate::semantics::{self, Counterexample};
use crate::syntax::{Diagnostic, Notation, Source};
use crate::theory::{Claim, InputError, Kind, Outcome, Status, Verdict};
use crate::weight::Rational;

/// A word, as a list of actions.
pub fn word<'a>(actions: impl IntoIterator<Item = &'a Name>) -> Value {
    actions
        .into_iter()
        .map(|action| Value::from(&**action))
        .collect()
}

/// Words with their counts.
pub fn words(words: &[(Vec<Name>, Rational)]) -> Value {
    words
        .iter()
        .map(|(actions, count)| json!({"word": word(actions), "count": count.to_string()}))
        .collect()
}

fn counterexample(found: &Counterexample) -> Value {
    let (instance, plain) = (&found.instance, Notation::default());
    let params: serde_json::Map<_, _> = instance
        .params
        .iter()
        .map(|(param, value)| (param.name().to_string(), value.to_string().into()))
        .collect();
    let exprs: serde_json::Map<_, _> = instance
        .exprs
        .iter()
        .map(|(expr, value)| (plain.term(expr), plain.term(value).into()))
        .collect();
    let tests: Value = found
        .environment
        .after
        .iter()
        .map(|(after, tests)| json!({"after": word(after), "true": word(tests)}))
        .collect();
    json!({
        "depth": found.depth(),
        "kind": if found.kind() == semantics::Kind::Event { "event" } else { "moment" },
        "words": words(found.words()),
        "left": found.values()[0].to_string(),
        "right": found.values()[1].to_string(),
        "params": params,
        "exprs": exprs,
        "tests": tests,
        "least": found.least,
    })
}

fn kind(kind: Kind) -> &'static str {
    if kind == Kind::Theorem {
        "theorem"
    } else {
        "refute"
    }
}

fn errors(source: &Source, errors: &[Diagnostic]) -> Value {
    let error = |e: &Diagnostic| json!({"line": source.line(e.span.start), "column": column(source, e.span.start), "message": e.full_message()});
    errors.iter().map(error).collect()
}

/// The object for a claim.
pub fn claim(claim: &Claim, outcome: &Outcome) -> Value {
    let verdict = match outcome.verdict {
        Verdict::Proved(..) => "proved",
        Verdict::Refuted(_) => "refuted",
        Verdict::Unknown(_) | Verdict::Unfinished(..) => "unknown",
        Verdict::Wrong => "error",
    };
    let mut object = json!({
        "file": claim.source.name,
        "line": claim.line(),
        "name": &*claim.name,
        "claim": kind(claim.kind),
        "verdict": verdict,
        "ok": claim.status(outcome) == Status::Holds,
    });
    match &outcome.verdict {
        Verdict::Proved(theorem, reason) | Verdict::Unfinished(theorem, reason) => {
            let Support {
                lemmas,
                hypotheses,
                invariant,
                sorry,
            } = Support::of(claim, theorem, reason);
            match sorry {
                true => object["reason"] = "unfinished: the proof rests on a `sorry`".into(),
                false => object["grade"] = if invariant { "invariant" } else { "axioms" }.into(),
            }
            object["rests_on"] = json!({"lemmas": lemmas, "hypotheses": hypotheses, "invariant": invariant, "sorry": sorry});
        }
        Verdict::Refuted(found) => object["counterexample"] = counterexample(found),
        Verdict::Unknown(why) => object["reason"] = why.to_string().into(),
        Verdict::Wrong => {}
    }
    if !outcome.faults.is_empty() {
        object["message"] = outcome
            .faults
            .iter()
            .map(Diagnostic::full_message)
            .collect::<Vec<_>>()
            .join("\n")
            .into();
        object["errors"] = errors(&claim.source, &outcome.faults);
    }
    object
}

/// The object for a statement that could not be read.
pub fn problem(problem: &InputError) -> Value {
    let (verdict, key) = if problem.status() == Status::Undecided {
        ("unknown", "reason")
    } else {
        ("error", "message")
    };
    json!({
        "file": problem.source.name,
        "line": problem.line(),
        "name": problem.claim.as_ref().map(|claim| &*claim.0),
        "claim": problem.claim.as_ref().map(|claim| kind(claim.1)),
        "verdict": verdict,
        "ok": false,
        key: problem.message(),
        "errors": errors(&problem.source, &problem.errors),
    })
}

/// The object for an error that has no place in a text.
pub fn error(message: &str) -> Value {
    json!({"verdict": "error", "ok": false, "message": message})
}
