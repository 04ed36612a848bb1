//! Says what is the matter with a wrong step: that it is false, or which rule or weight would be right.
//!
//! Advice is worked out only for a step that has failed, and each piece has a limit on its work. If `choice_comm` is to
//! take `a +[1/3] b` to `b +[1/3] a`, one note says that the rule gives 2/3 in place of 1/3, and another gives a
//! counterexample to the step.

use std::collections::BTreeSet;

use super::step::{Context, Fault, Mistake, StepError};
use super::wording::sentence;
use crate::base::Name;
use crate::base::budget::{spend, within};
use crate::elaborate::describe_run_error;
use crate::kernel::{self, Axiom, Grade};
use crate::proof::script::{Reason, Rule};
use crate::proof::{Proof, rewrite};
use crate::search::{self, AUTO, Settled};
use crate::semantics::Counterexample;
use crate::syntax::wording::{clip, listed};
use crate::syntax::{Diagnostic, Notation, Span};
use crate::term::{Equation, Node, Term};
use crate::weight::Probability;

/// The most work to spend on one piece of advice.
const ADVICE: u64 = 20_000_000;

/// What a message calls a step of the user's chain that failed.
const THIS_STEP: &str = "this step";
/// What a message calls the proof of a premise that failed.
const THAT: &str = "that";

/// `term`, cut to a length that fits a message.
fn show(notation: &Notation, term: &Term) -> String {
    within(ADVICE / 10, || clip(&notation.term(term), 200)).unwrap_or_else(|| "…".into())
}

/// `equation`, cut to a length that fits a message.
pub fn show_equation(notation: &Notation, equation: &Equation) -> String {
    let [left, right] = equation.sides().map(|side| show(notation, side));
    format!("{left} = {right}")
}

/// The error for `fault`, with advice.
pub fn diagnostic(fault: &Fault) -> Diagnostic {
    Adviser::new(fault).diagnostic(THIS_STEP)
}

/// The warning for a proof that needs these `actions` to make progress, though they vanish.
pub fn progress(actions: &BTreeSet<Name>, span: Span) -> Diagnostic {
    let names = listed(actions.iter().map(|action| format!("`{action}`")));
    let message = format!("the proof assumes that {names} can guard a loop");
    Diagnostic::warning(span, message)
        .note(format!("under the hypotheses {names} can do nothing at all, so the claim may be false of programs"))
        .note("take out the proof to let pka look for one that assumes no progress")
}

/// Words the error for one fault, and looks for advice on it.
struct Adviser<'a> {
    fault: &'a Fault,
    context: &'a Context,
    notation: Notation,
}

impl<'a> Adviser<'a> {
    fn new(fault: &'a Fault) -> Self {
        Self {
            fault,
            context: &fault.context,
            notation: fault.context.layers.notation(),
        }
    }

    fn diagnostic(&self, subject: &str) -> Diagnostic {
        let (terms, by) = self.fault.spans;
        let span = if by.start == by.end { terms } else { by };
        let step = show_equation(&self.notation, &self.fault.goal);
        match &self.fault.error {
            StepError::False(found) => Diagnostic::new(terms, format!("{subject} is false"))
                .note(format!("the step: {step}"))
                .note(format!("it is {}", self.falsehood(found))),
            StepError::Wrong(mistake) => Diagnostic::new(span, self.describe(mistake, subject))
                .note(format!("the step: {step}"))
                .notes(within(ADVICE, || self.near_miss()).flatten())
                .notes(self.truth()),
            StepError::Refused(refusal) => Diagnostic::new(span, refusal.to_string()),
            StepError::Undecided(why) => Diagnostic {
                timed_out: true,
                ..Diagnostic::new(span, format!("{subject} is undecided: {why}"))
            },
            StepError::StopsShort => {
                let end = show(&self.notation, &self.fault.goal.right);
                Diagnostic::new(
                    span,
                    format!("the chain stops short: it must end at `{end}`"),
                )
                .note(format!("the missing step: {step}"))
                .notes(self.truth())
            }
        }
    }

    fn describe(&self, mistake: &Mistake, subject: &str) -> String {
        match mistake {
            Mistake::NotTheSame => "the two sides are not the same term".into(),
            Mistake::NotOneRewrite(rule) => format!("{subject} is not one rewrite by `{rule}`"),
            Mistake::NormalFormsDiffer => "the two sides have different normal forms".into(),
            Mistake::RulesDoNotJoin => {
                "no rewrites with these rules alone join the two sides".into()
            }
            Mistake::Forks => "`decide` is for sides in which no agent forks; with forks, write `stores` or `auto`".into(),
            Mistake::NeedsHypotheses => format!("`decide` and `stores` use no hypothesis, and without one {subject} is false"),
            Mistake::CannotRun(error) => {
                let why = describe_run_error(error, Span::default(), &self.notation).full_message();
                format!("{subject} cannot be run by itself: {why}")
            }
            Mistake::NoBisimulation => "no bisimulation between the two sides was found".into(),
            Mistake::NoFixpoint => "`unique` needs a `fix` on one side".into(),
            Mistake::NotOneEquation => "`unique(…)` is for one equation; \
                a system needs `unique { … }`, `unique[…]` or `auto`"
                .into(),
            Mistake::NotThePremises => {
                "these are not the premises of `unique` for this system".into()
            }
            Mistake::Stuck(case, candidate) => {
                let premise = Equation::new(&Term::test(case).seq(candidate), &Term::fail());
                format!(
                    "the loop never leaves its silent cycle in one case, so `unique` also needs `{}`; \
                     if that holds, give it as a `have` before this step",
                    show_equation(&self.notation, &premise)
                )
            }
            Mistake::NoPostcondition => {
                "`never` adds or drops a test `c`, as in `e = (e);c`".into()
            }
            Mistake::NotASubstitution => {
                "the two sides differ in more than the sides of these facts".into()
            }
            Mistake::Certificate(error) => error.to_string(),
            Mistake::Kernel(error) => error.to_string(),
            Mistake::Instance(lemma, error) => format!("`{lemma}` has this shape, but {error}"),
            Mistake::FalsePremise(premise, found) => {
                format!("{premise}, which is {}", self.falsehood(found))
            }
            Mistake::InPremise(premise, inner) => {
                format!("{premise}, but {}", self.describe(inner, THAT))
            }
            Mistake::Inside(fault) => Adviser::new(fault).diagnostic(subject).full_message(),
        }
    }

    fn falsehood(&self, found: &Counterexample) -> String {
        let sentence = sentence(found, &self.notation);
        format!("false at depth {}: {sentence}", found.depth())
    }

    /// A note that says whether the step is false, or what would prove it.
    fn truth(&self) -> Option<String> {
        let advice = [Self::by_a_rule, Self::by_a_search, Self::without_hypotheses];
        advice
            .iter()
            .find_map(|advise| within(ADVICE, || advise(self))?)
    }

    fn by_a_rule(&self) -> Option<String> {
        let facts = &self.context.facts;
        let (_, rule) = facts.one_step(&self.fault.goal, Grade::Invariant)?;
        Some(format!("it is true by `{}`", rule.name()))
    }

    fn by_a_search(&self) -> Option<String> {
        let search = search::settle(AUTO, self.context.problem(&self.fault.goal));
        Some(match search.answer.ok()? {
            Settled::Proved(_, Reason::Algebra) => "it is true by `algebra`".into(),
            Settled::Proved(_, Reason::Decide) => "it is true by `decide`".into(),
            Settled::Proved(_, Reason::Stores) => "it is true by `stores`".into(),
            Settled::Proved(..) => {
                "it is true by `auto`: write that here, and `pka record` then writes out the proof"
                    .into()
            }
            Settled::Refuted(found) => format!("it is {}", self.falsehood(&found)),
        })
    }

    fn without_hypotheses(&self) -> Option<String> {
        let found = search::refute_quickly(&self.fault.goal, &self.context.strategy)?;
        let falsehood = self.falsehood(&found);
        Some(format!("without the hypotheses it is {falsehood}"))
    }

    /// What the rule would give, where that differs from the step only in weights; or the side condition
    /// that fails.
    fn near_miss(&self) -> Option<String> {
        let Reason::Rule(rule) = &self.fault.reason else {
            return None;
        };
        let mut here = self.fault.goal.clone();
        loop {
            let advice = self.wrong_weight(rule, &here);
            let advice = advice.or_else(|| self.side_condition(rule, &here.left));
            let advice = advice.or_else(|| self.side_condition(rule, &here.right));
            if advice.is_some() {
                return advice;
            }
            here = rewrite::difference(&here)?;
        }
    }

    fn wrong_weight(&self, rule: &Rule, step: &Equation) -> Option<String> {
        let apply = |sides| self.context.facts.apply(rule, sides, Grade::Invariant);
        let forwards = apply([Some(&step.left), None]);
        let backwards = apply([None, Some(&step.left)]).map(Proof::flipped);
        for result in [forwards, backwards].into_iter().flatten() {
            let mut weights = Vec::new();
            if !other_weights(&step.right, result.end(), &mut weights) || weights.is_empty() {
                continue;
            }
            let fix = |(written, right): &(Probability, Probability)| {
                format!("{} in place of {}", **right, **written)
            };
            let fixes = Vec::from_iter(weights.iter().take(4).map(fix)).join(", and ");
            let (name, result) = (rule.name(), show(&self.notation, result.end()));
            return Some(format!(
                "wrong weight: `{name}` gives `{result}`, with {fixes}"
            ));
        }
        None
    }

    fn side_condition(&self, rule: &Rule, side: &Term) -> Option<String> {
        let Rule::Axiom(axiom) = rule else {
            return None;
        };
        let error = Proof::try_axiom(*axiom, side).err()?;
        if let kernel::Error::CertainChoice(_) = error {
            return Some(error.to_string());
        }
        let Node::Seq(first, rest) = side.node() else {
            return None;
        };
        let distributes = matches!(axiom, Axiom::ActionAmp | Axiom::ActionChoice)
            && matches!(rest.node(), Node::Amp(..) | Node::Choice(..));
        if !distributes || matches!(first.node(), Node::Action(_)) {
            return None;
        }
        let (name, first) = (rule.name(), show(&self.notation, first));
        Some(format!(
            "`{name}` needs a single action left of the `;`, and `{first}` is not one"
        ))
    }
}

/// Whether the terms `written` and `right` differ in nothing but weights. The pairs that differ go to `found`.
fn other_weights(
    written: &Term,
    right: &Term,
    found: &mut Vec<(Probability, Probability)>,
) -> bool {
    spend(4);
    match (written.node(), right.node()) {
        _ if written == right => true,
        (Node::Choice(r, e, f), Node::Choice(s, g, h)) => {
            if r != s {
                found.push((r.clone(), s.clone()));
            }
            other_weights(e, g, found) && other_weights(f, h, found)
        }
        (Node::Seq(e, f), Node::Seq(g, h)) | (Node::Amp(e, f), Node::Amp(g, h)) => {
            other_weights(e, g, found) && other_weights(f, h, found)
        }
        _ => false,
    }
}
