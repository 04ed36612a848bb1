//! Says what is the matter with a wrong step: that it is false, or which rule or weight would be right.

use super::check::{Checker, StepError};
use super::wording::{clip, sentence};
use crate::base::budget::{spend, within};
use crate::kernel::{self, Axiom, Grade};
use crate::search::refute::Effort;
use crate::search::script::{Reason, Rule};
use crate::search::{Answer, Proof, Strategy, auto, rewrite};
use crate::semantics::Counterexample;
use crate::syntax::{Diagnostic, Notation, Span};
use crate::term::{Equation, Node, Term};
use crate::weight::Probability;

/// The most work to spend on one piece of advice.
const ADVICE: u64 = 20_000_000;

fn show(notation: &Notation, term: &Term) -> String {
    within(ADVICE / 10, || clip(&notation.term(term), 200)).unwrap_or_else(|| "…".into())
}

fn show_equation(notation: &Notation, equation: &Equation) -> String {
    format!(
        "{} = {}",
        show(notation, &equation.left),
        show(notation, &equation.right)
    )
}

fn falsehood(counterexample: &Counterexample, notation: &Notation) -> String {
    format!(
        "false at depth {}: {}",
        counterexample.depth(),
        sentence(counterexample, notation)
    )
}

/// Whether `goal` is false, or what would prove it.
fn verdict(checker: &Checker, goal: &Equation, notation: &Notation) -> Option<String> {
    let by_rule = || {
        checker
            .facts
            .one_step(goal, Grade::Invariant)
            .map(|(_, rule)| format!("it is true by `{}`", rule.name()))
    };
    let searched = || match auto(
        goal,
        &checker.facts,
        &Strategy {
            readable: false,
            ..checker.strategy.clone()
        },
    ) {
        Answer::Proved(_, Reason::Algebra) => Some("it is true by `algebra`".to_owned()),
        Answer::Proved(..) => {
            Some("it is true by `auto`, and `pka record` can write out that proof".to_owned())
        }
        Answer::Refuted(counterexample) => {
            Some(format!("it is {}", falsehood(&counterexample, notation)))
        }
        Answer::Unknown(_) => None,
    };
    let unconditionally = || {
        let counterexample = checker.strategy.refute(goal, Effort::Quick).ok()?;
        Some(format!(
            "without the hypotheses it is {}",
            falsehood(&counterexample, notation)
        ))
    };
    within(ADVICE, by_rule)
        .flatten()
        .or_else(|| within(ADVICE, searched).flatten())
        .or_else(|| within(ADVICE, unconditionally)?)
}

/// The weights in which two terms differ, if they differ in nothing else.
fn other_weights(
    written: &Term,
    right: &Term,
    found: &mut Vec<(Probability, Probability)>,
) -> bool {
    spend(4);
    match (written.node(), right.node()) {
        _ if written == right => true,
        (Node::Choice(r, e, f), Node::Choice(s, g, h)) => {
            found.extend((r != s).then(|| (r.clone(), s.clone())));
            other_weights(e, g, found) && other_weights(f, h, found)
        }
        (Node::Seq(e, f), Node::Seq(g, h)) | (Node::Amp(e, f), Node::Amp(g, h)) => {
            other_weights(e, g, found) && other_weights(f, h, found)
        }
        _ => false,
    }
}

/// What `rule` would give, where that differs from the step only in weights; or the side condition that fails.
fn near_miss(
    checker: &Checker,
    goal: &Equation,
    rule: &Rule,
    notation: &Notation,
) -> Option<String> {
    let mut places = std::iter::successors(Some(goal.clone()), |here| {
        Some(rewrite::difference(here)?.1)
    });
    places.find_map(|here| {
        let results = [[Some(&here.left), None], [None, Some(&here.left)]]
            .into_iter()
            .filter_map(|sides| {
                let step = checker.facts.apply(rule, sides, Grade::Invariant)?;
                Some(if sides[0].is_some() {
                    step.end().clone()
                } else {
                    step.equation().left.clone()
                })
            });
        for result in results {
            let mut weights = Vec::new();
            if other_weights(&here.right, &result, &mut weights) && !weights.is_empty() {
                let fixes = weights
                    .iter()
                    .take(4)
                    .map(|(written, right)| format!("{} in place of {}", **right, **written));
                let fixes = fixes.collect::<Vec<_>>().join(", and ");
                return Some(format!(
                    "wrong weight: `{}` gives `{}`, with {fixes}",
                    rule.name(),
                    show(notation, &result)
                ));
            }
        }
        let Rule::Axiom(axiom) = rule else {
            return None;
        };
        here.sides().into_iter().find_map(|side| {
            match (Proof::try_axiom(*axiom, side), side.node()) {
                (Err(error @ kernel::Error::CertainChoice(_)), _) => Some(error.to_string()),
                (Err(_), Node::Seq(first, rest))
                    if matches!(axiom, Axiom::ActionAmp | Axiom::ActionChoice) =>
                {
                    let spreads = matches!(rest.node(), Node::Amp(..) | Node::Choice(..))
                        && !matches!(first.node(), Node::Action(_));
                    spreads.then(|| {
                        format!(
                            "`{}` needs a single action left of the `;`, and `{}` is not one",
                            rule.name(),
                            show(notation, first)
                        )
                    })
                }
                _ => None,
            }
        })
    })
}

/// The error for a step whose terms are at `spans.0` and whose justification is at `spans.1`.
pub fn fault(
    checker: &Checker,
    goal: &Equation,
    reason: &Reason,
    error: StepError,
    spans: (Span, Span),
) -> Diagnostic {
    let notation = checker.claim.notation();
    let span = if spans.1.start == spans.1.end {
        spans.0
    } else {
        spans.1
    };
    let step = format!("the step: {}", show_equation(&notation, goal));
    match error {
        StepError::False(counterexample) => Diagnostic::new(spans.0, "this step is false")
            .note(step)
            .note(format!("it is {}", falsehood(&counterexample, &notation))),
        StepError::Refused(why) | StepError::Undecided(why) => Diagnostic::new(span, why),
        StepError::Wrong(why) => {
            let hint = match reason {
                Reason::Rule(rule) => {
                    within(ADVICE, || near_miss(checker, goal, rule, &notation)).flatten()
                }
                _ => None,
            };
            Diagnostic::new(span, why)
                .note(step)
                .notes(hint)
                .notes(verdict(checker, goal, &notation))
        }
    }
}

/// The failure of a step, from that of a premise which it `needs`.
pub fn in_premise(
    checker: &Checker,
    needs: &str,
    premise: &Equation,
    error: StepError,
) -> StepError {
    let notation = checker.claim.notation();
    let needs = format!("{needs}, `{}`", show_equation(&notation, premise));
    match error {
        StepError::False(counterexample) => StepError::Wrong(format!(
            "{needs}, which is {}",
            falsehood(&counterexample, &notation)
        )),
        StepError::Wrong(why) => StepError::Wrong(format!(
            "{needs}, but {}",
            why.replace("this step is", "that is")
        )),
        StepError::Refused(why) => StepError::Refused(why),
        StepError::Undecided(why) => StepError::Undecided(format!("{needs}, but {why}")),
    }
}

/// The error for a chain that ends at the left side of `gap`, and not at the right.
pub fn stops_short(checker: &Checker, gap: &Equation, span: Span) -> Diagnostic {
    let notation = checker.claim.notation();
    Diagnostic::new(
        span,
        format!(
            "the chain stops short: it must end at `{}`",
            show(&notation, &gap.right)
        ),
    )
    .note(format!(
        "the missing step: {}",
        show_equation(&notation, gap)
    ))
    .notes(verdict(checker, gap, &notation))
}
