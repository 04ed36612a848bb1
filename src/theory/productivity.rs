//! Explains an unproductive loop by the path that has no action.

use super::wording::clip;
use crate::base::Name;
use crate::base::budget::spend;
use crate::syntax::{Diagnostic, Notation, Span};
use crate::term::{Node, System, Term, Var};

const LONGEST: usize = 12;

/// What a path with no action passes on its way through the nullable `term`.
fn through<'a>(term: &'a Term, passed: &mut Vec<&'a Term>) {
    spend(4);
    match term.node() {
        _ if passed.len() > LONGEST => {}
        Node::Seq(e, f) => [e, f].into_iter().for_each(|part| through(part, passed)),
        Node::Amp(e, f) | Node::Choice(_, e, f) => {
            through(if e.is_nullable() { e } else { f }, passed)
        }
        _ => passed.push(term),
    }
}

/// What a path with no action passes on its way from the top of `term` to `target`.
fn towards<'a>(mut term: &'a Term, mut target: Var, passed: &mut Vec<&'a Term>) {
    loop {
        term = match term.node() {
            Node::Seq(e, f) => {
                through(e, passed);
                f
            }
            Node::Amp(e, f) | Node::Choice(_, e, f) => {
                if e.unguarded().contains(&target) {
                    e
                } else {
                    f
                }
            }
            Node::Rec(system, _) => {
                target.binder += 1;
                let Some(body) = system
                    .bodies()
                    .iter()
                    .find(|body| body.unguarded().contains(&target))
                else {
                    return;
                };
                body
            }
            _ => return,
        };
    }
}

/// The error for `system`. `variables` are its names and their unguarded uses, unless it is a `*` or a `while`.
pub fn explain(
    system: &System,
    span: Span,
    variables: Option<(&[Name], Vec<Span>)>,
    notation: &Notation,
) -> Diagnostic {
    let (names, uses) = variables.unwrap_or_default();
    let name = |index: u32| {
        names
            .get(index as usize)
            .map_or_else(|| "the loop".to_owned(), Name::to_string)
    };
    let cycle = system.unproductive_cycle().unwrap_or_default();
    let (mut path, mut passed) = (
        Vec::from_iter(cycle.first().map(|&first| name(first))),
        Vec::new(),
    );
    for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)).take(LONGEST) {
        let earlier = passed.len();
        towards(
            &system.bodies()[from as usize],
            Var {
                binder: 0,
                index: to,
            },
            &mut passed,
        );
        let short = |term: &&Term| {
            if term.size() > 1000 {
                "…".to_owned()
            } else {
                clip(&notation.term(term), 40)
            }
        };
        path.extend(passed[earlier..].iter().map(short).chain([name(to)]));
    }
    path.extend((cycle.len() > LONGEST).then(|| "…".to_owned()));
    let hint = passed.iter().rev().find_map(|term| match term.node() {
        Node::Expr { name, .. } => Some(format!(
            "`{name}` might do no action; if it always does one, declare `expr {name} : productive`"
        )),
        Node::Rec(..) => Some("the inner loop can end with no action".to_owned()),
        _ => None,
    });
    let error = Diagnostic::new(span, "unproductive loop: it can go round without an action")
        .note(format!("the path with no action: {}", path.join(" → ")))
        .note(hint.unwrap_or_else(|| {
            "every cycle must pass an action; a test does not count, and a weight of 0 is no excuse".into()
        }));
    uses.into_iter()
        .fold(error, |error, at| error.label(at, "reached with no action"))
}
