//! Says what is wrong with a program that cannot be compiled, in terms of the user's own variables.

use crate::compile::{Cause, CompileError, Event, MOST_STATES, Path};
use crate::syntax::wording::{clip, listed};
use crate::syntax::{Diagnostic, Notation, Span};
use crate::term::{Command, Node, Store, Term, Variable};

/// How many variables a refusal blames, and how many characters a part of a message may have.
const MOST_BLAMED: usize = 6;
const WIDEST: usize = 200;

/// The error for a program that is written at `span`.
pub fn describe_run_error(error: &CompileError, span: Span, notation: &Notation) -> Diagnostic {
    let limit = MOST_STATES / 1_000_000;
    match error {
        CompileError::Run(cause, path) => describe_run(cause, path, span, notation),
        CompileError::Unset(variables) => {
            let names = listed(variables.iter().map(|variable| format!("`{}`", variable.name)));
            let first = &variables[0];
            let (name, value) = (&first.name, first.domain.show(first.domain.bounds().low));
            Diagnostic::new(span, format!("this reads {names} before it sets a value"))
                .note(format!("give one by `local {name} := {value} in …`, or by `--set {name}={value}`"))
        }
        CompileError::TooManyInitialStores(counts) => {
            Diagnostic::new(span, format!("too large: there are more than {limit} million initial stores, which is the limit"))
                .note(format!("they come from {}", blamed(counts, "")))
                .note("a claim is about every value of a variable that it reads, or may leave unchanged; `local` gives it one")
        }
        CompileError::TooManyStates(counts) => {
            Diagnostic::new(span, format!("too large: the program has more than {limit} million states, which is the limit"))
                .note(format!("they come from {}", blamed(counts, "at least ")))
                .note("narrow a range, or set a variable anew as soon as its value is no longer needed")
        }
    }
}

fn blamed(counts: &[(Variable, u64)], hedge: &str) -> String {
    let one = |(variable, count): &(Variable, u64)| match *count {
        u64::MAX => format!("`{}` (more than 10^19 values)", variable.name),
        count => format!("`{}` ({hedge}{count} values)", variable.name),
    };
    let mut parts: Vec<_> = counts.iter().take(MOST_BLAMED).map(one).collect();
    if counts.len() > MOST_BLAMED {
        parts.push(format!("{} more", counts.len() - MOST_BLAMED));
    }
    listed(parts)
}

fn describe_run(cause: &Cause, path: &Path, span: Span, notation: &Notation) -> Diagnostic {
    let part = clip(&notation.term(&path.part), WIDEST);
    let message = match cause {
        Cause::Arithmetic(error) => error.to_string(),
        Cause::OutOfRange(variable, value) => {
            format!(
                "`{}` would get the value {value}, outside its range {}",
                variable.name, variable.domain
            )
        }
        Cause::Index(array, indices) => {
            let ranges = array.dimensions.iter().map(ToString::to_string);
            let (cell, ranges) = (
                array.name.indexed(indices),
                Vec::from_iter(ranges).join(", "),
            );
            format!(
                "there is no `{cell}`: the array is `{}[{ranges}]`",
                array.name
            )
        }
        Cause::Weight(weight) => format!("the weight {weight} is outside [0,1]"),
        Cause::Sum(total) => format!("the weights sum to {total}, not 1"),
        Cause::Draw(low, high) if low > high => {
            format!("`uniform({low}..{high})` has nothing to draw")
        }
        Cause::Draw(low, high) => {
            format!("too large: `uniform({low}..{high})` passes the limit of 2^24 values")
        }
        Cause::SilentCycle(_) => format!(
            "this can go round with no action, through {}",
            culprit(&path.part)
        ),
    };
    let mut error = Diagnostic::new(span, message)
        .note(format!("in `{part}`{}", store(", with ", &path.store)));
    let start = match path.start.0.as_slice() {
        [] => "from any store".to_owned(),
        _ => store("from the store ", &path.start),
    };
    error = match path.events.as_slice() {
        [] => error.note(format!("a run gets there at once, {start}")),
        events => error.note(format!(
            "a run gets there {start}, by: {}",
            steps(events, notation)
        )),
    };
    match cause {
        Cause::SilentCycle(events) if events.is_empty() => {
            error.note("it comes back there with nothing changed")
        }
        Cause::SilentCycle(events) => error.note(format!(
            "it comes back there by: {}",
            steps(events, notation)
        )),
        _ => error,
    }
}

/// What kind of thing `part` is, if no silent cycle may pass it.
fn culprit(part: &Term) -> &'static str {
    match part.node() {
        Node::Amp(..) => "a fork",
        Node::Expr { .. } => "an `expr` that may not act",
        _ => "a weight that can be 0 or 1",
    }
}

fn store(lead: &str, store: &Store) -> String {
    if store.0.is_empty() {
        return String::new();
    }
    format!("{lead}{}", clip(&store.to_string(), WIDEST))
}

fn steps(events: &[Event], notation: &Notation) -> String {
    let step = |event: &Event| match event {
        Event::Set(cells) => {
            let assignment = Term::new(Node::Store(Command::Assign(cells.assignment())));
            clip(&notation.term(&assignment), WIDEST)
        }
        Event::Did(term) => notation.term(term),
        Event::Asked(test, true) => test.to_string(),
        Event::Asked(test, false) => format!("!{test}"),
        Event::Omitted(count) => format!("… {count} more …"),
    };
    Vec::from_iter(events.iter().map(step)).join(" → ")
}
