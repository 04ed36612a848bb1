//! `by auto`: which method to try when, and for how long.

use super::egraph::Saturation;
use super::evidence::{Evidence, has_leading_expr};
use super::facts::Facts;
use super::refute::{Effort, refute};
use super::script::{Claimed, Reason, Rule};
use super::{Proof, algebra, bulk, common, invariant, rewrite, shorten};
use crate::base::budget::{Stop, stop, within};
use crate::base::{Name, Set};
use crate::kernel::Grade;
use crate::semantics::Counterexample;
use crate::term::{Equation, Features};

const COMMON: u64 = 30_000_000;
/// The work that the last resorts get.
pub const LARGE: u64 = 100_000_000;
/// A chain is looked for if the goal is at most this large, and kept if it is at most this long.
const READABLE_SIZE: u32 = 70;
const READABLE_LINES: usize = 24;

/// What became of an equation.
pub enum Answer {
    Proved(Proof, Reason),
    Refuted(Box<Counterexample>),
    /// With the reason, as a clause.
    Unknown(String),
}

/// What a search may do, and what it is for.
#[derive(Clone, Default)]
pub struct Strategy {
    /// Accept no proof that needs an invariant.
    pub axioms_only: bool,
    /// Someone will read the proof, so spend a little on a chain of named steps.
    pub readable: bool,
    /// Look for no counterexample deeper than this.
    pub depth: Option<u32>,
    /// Names that an instance of an `expr` must not use as actions.
    pub taken: Set<Name>,
}

impl Strategy {
    /// The worst grade that is accepted.
    pub fn worst(&self) -> Grade {
        if self.axioms_only {
            Grade::Axioms
        } else {
            Grade::Invariant
        }
    }

    /// A counterexample to `goal`, or why there is none to show.
    pub fn refute(&self, goal: &Equation, effort: Effort) -> Result<Box<Counterexample>, String> {
        refute(goal, self.depth, effort, &self.taken)
            .map(Box::new)
            .map_err(|tried| match tried {
                Some(depth) => format!("no counterexample was found up to depth {depth}"),
                None => "no counterexample was found".to_owned(),
            })
    }

    /// `by invariant`.
    pub fn invariant(&self, goal: &Equation) -> Answer {
        if has_leading_expr(goal) {
            return self.give_up(
                goal,
                "an invariant cannot follow an `expr` that stands left of a `;`",
            );
        }
        match within(LARGE, || by_invariant(goal, &mut Evidence::new(goal))) {
            Some(Some((proof, reason))) => Answer::Proved(proof, reason),
            _ => self.give_up(goal, "no invariant was found within the work budget"),
        }
    }

    /// The answer when a search for a proof has failed.
    pub fn give_up(&self, goal: &Equation, why: &str) -> Answer {
        self.refute(goal, Effort::Thorough).map_or_else(
            |none| Answer::Unknown(format!("{none}, and {why}")),
            Answer::Refuted,
        )
    }
}

/// `None` if the goal is false. Where the sides differ only in one part, that part is tried first.
fn by_invariant(goal: &Equation, evidence: &mut Evidence) -> Option<(Proof, Reason)> {
    let mut reason = Reason::Def;
    let mut part = |here: &Equation| {
        let (proof, found) =
            (here != goal).then(|| invariant::prove(here, &mut Evidence::new(here)))??;
        reason = found;
        Some(proof)
    };
    let proof = within(COMMON, || rewrite::innermost(goal, &mut part)).flatten();
    proof
        .map(|proof| (proof, reason))
        .or_else(|| invariant::prove(goal, evidence))
}

fn by_algebra(goal: &Equation, work: u64) -> Option<(Proof, Reason)> {
    Some((algebra::prove(goal, work)?, Reason::Algebra))
}

fn by_common_system(
    goal: &Equation,
    evidence: &mut Evidence,
    work: u64,
) -> Option<(Proof, Reason)> {
    let certificate = within(work, || common::find(goal, evidence))??;
    let proof = within(4 * work, || common::check(goal, &certificate))?;
    Some((
        proof.unwrap_or_else(|error| stop(Stop::Rejected(error.to_string()))),
        Reason::Common(certificate),
    ))
}

/// Settles `goal` if it can.
pub fn auto(goal: &Equation, facts: &Facts, strategy: &Strategy) -> Answer {
    if goal.left == goal.right {
        return Answer::Proved(Proof::start(&goal.left), Reason::Def);
    }
    match decide(goal, facts, strategy) {
        Answer::Proved(proof, reason) if strategy.readable => {
            // An imported lemma may itself be a search, and a proof that used it could not be recorded for good.
            let facts = &facts.without_imports();
            let better = readable(goal, facts, &reason)
                .filter(|better| better.0.theorem().grade() <= proof.theorem().grade());
            let (proof, reason) = better.unwrap_or((proof, reason));
            Answer::Proved(proof, reason)
        }
        answer => answer,
    }
}

fn decide(goal: &Equation, facts: &Facts, strategy: &Strategy) -> Answer {
    let proved = |(proof, reason)| Answer::Proved(proof, reason);
    let size = bulk(goal);
    let per_node = if goal.has(Features::LOOP) || goal.has(Features::TEST) {
        400
    } else {
        3_000
    };
    if let Some(found) = by_algebra(goal, (algebra::SMALL + per_node * size).min(3 * LARGE)) {
        return proved(found);
    }
    let refuted = |counterexample| match facts.has_hypotheses() {
        true => with_facts(goal, facts, strategy).map_or_else(
            || {
                Answer::Unknown(
                    "no proof from the hypotheses was found within the work budget".into(),
                )
            },
            proved,
        ),
        false => Answer::Refuted(counterexample),
    };
    if let Ok(counterexample) = strategy.refute(goal, Effort::Quick) {
        return refuted(counterexample);
    }
    let (mut evidence, decidable) = (Evidence::new(goal), !has_leading_expr(goal));
    let work = COMMON + 2_000 * size.min(50_000);
    if let Some(found) = by_common_system(goal, &mut evidence, work) {
        return proved(found);
    }
    let invariant = decidable
        .then(|| within(LARGE, || by_invariant(goal, &mut evidence)))
        .flatten();
    drop(evidence);
    let is_false = matches!(invariant, Some(None));
    let why = match invariant {
        Some(Some(found)) if !strategy.axioms_only => return proved(found),
        Some(Some(_)) => {
            "it holds by an invariant, but no proof from the axioms alone was found".to_owned()
        }
        _ => match strategy.refute(goal, Effort::Thorough) {
            Ok(counterexample) => return refuted(counterexample),
            Err(none) if is_false && strategy.depth.is_some() => none,
            Err(none) if decidable => format!("{none}, and no proof within the work budget"),
            Err(none) => format!(
                "{none} on the instances tried, and no proof: an `expr` stands left of a `;`, where pka has no decision procedure"
            ),
        },
    };
    let last = || by_algebra(goal, LARGE).or_else(|| with_facts(goal, facts, strategy));
    (!is_false || facts.has_hypotheses())
        .then(last)
        .flatten()
        .map_or(Answer::Unknown(why), proved)
}

/// Saturation with the lemmas and hypotheses: first in single steps, which read better, then with `algebra` too.
fn with_facts(goal: &Equation, facts: &Facts, strategy: &Strategy) -> Option<(Proof, Reason)> {
    let plain = Saturation::everything(facts, strategy.worst());
    let one_step = || {
        facts
            .one_step(goal, strategy.worst())
            .map(|(proof, rule)| (proof, Reason::Rule(rule)))
    };
    // Lemmas that happen to fit make detours, so the hypotheses get a turn by themselves.
    let mut local = Saturation::everything(facts, strategy.worst());
    local.rules.retain(|rule| !matches!(rule, Rule::Lemma(..)));
    let saturate = || {
        let alone = (local.rules.len() < plain.rules.len())
            .then(|| local.prove(goal, COMMON / 3))
            .flatten();
        alone.or_else(|| plain.prove(goal, COMMON / 3)).or_else(|| {
            Saturation {
                algebra: true,
                ..plain
            }
            .prove(goal, LARGE)
        })
    };
    let (proof, chain) = within(COMMON, one_step).flatten().or_else(saturate)?;
    Some((proof, shorten::with_algebra(&goal.left, chain)))
}

/// A proof that says more to a reader than `found` does, if one is cheap.
fn readable(goal: &Equation, facts: &Facts, found: &Reason) -> Option<(Proof, Reason)> {
    let (most, work) = match found {
        Reason::Algebra => (READABLE_LINES / 4, 0),
        Reason::Common(_) | Reason::Invariant(_) => (READABLE_LINES, 14 * algebra::SMALL),
        _ => return None,
    };
    if let Some((proof, rule)) =
        within(algebra::SMALL, || facts.one_step(goal, Grade::Axioms)).flatten()
    {
        return Some((proof, Reason::Rule(rule)));
    }
    let small = goal.left.size().saturating_add(goal.right.size()) <= READABLE_SIZE;
    // Where rewriting alone will do, `unique` would only find a way round.
    let attempt = |(unique, work)| {
        Saturation {
            unique,
            ..Saturation::everything(facts, Grade::Axioms)
        }
        .prove(goal, work)
    };
    let attempts = [(false, 2 * algebra::SMALL), (true, work)];
    let (proof, chain) = small.then(|| {
        attempts
            .into_iter()
            .filter(|attempt| attempt.1 > 0)
            .find_map(attempt)
    })??;
    let mut lines = 0;
    chain.walk(&mut |reason| {
        if let Reason::Chain(chain) = reason {
            lines += chain
                .iter()
                .filter(|line| matches!(line.claim, Claimed::Step(_)))
                .count();
        }
    });
    (lines <= most).then_some((proof, chain))
}
