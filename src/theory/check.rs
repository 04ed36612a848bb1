//! Checks a written proof, step by step, in the kernel.

use super::{Claim, Outcome, Verdict, diagnose};
use crate::base::Name;
use crate::base::budget::{Stop, WORK, spend, stop};
use crate::kernel::{self, Grade, Theorem};
use crate::search::egraph::Saturation;
use crate::search::facts::{Facts, LemmaError};
use crate::search::refute::Effort;
use crate::search::script::{Claimed, Lemma, Line, Reason, Rule};
use crate::search::{Answer, LARGE, Miss, Proof, Strategy, algebra, auto, common, rewrite, traced};
use crate::semantics::Counterexample;
use crate::syntax::{Diagnostic, Span};
use crate::term::{Equation, Node};

const MOST_EXPANDED: usize = 200_000;

/// Why a reason does not prove its goal.
pub enum StepError {
    False(Box<Counterexample>),
    /// The goal may be true, but not for this reason.
    Wrong(String),
    /// This kind of step is not accepted here, whether or not it would succeed.
    Refused(String),
    Undecided(String),
}
use StepError::{False, Refused, Undecided, Wrong};

/// A proof, and its reason with each search replaced by what it found.
pub type Justified = Result<(Proof, Reason), StepError>;

/// Checks the proof of one claim.
pub struct Checker<'a> {
    pub claim: &'a Claim,
    pub facts: Facts,
    pub strategy: Strategy,
    expand: bool,
    faults: Vec<Diagnostic>,
    undecided: Option<String>,
}

fn assumed(goal: &Equation) -> Proof {
    let theorem =
        Theorem::assume(goal).unwrap_or_else(|error| stop(Stop::Rejected(error.to_string())));
    Proof::step(theorem, || Reason::Sorry)
}

fn answered(answer: Answer) -> Justified {
    match answer {
        Answer::Proved(proof, reason) => Ok((proof, reason)),
        Answer::Refuted(counterexample) => Err(False(counterexample)),
        Answer::Unknown(why) => Err(Undecided(why)),
    }
}

impl<'a> Checker<'a> {
    /// With the lemmas before `claim`, and its hypotheses.
    pub fn new(claim: &'a Claim) -> Self {
        let locals = claim
            .given
            .iter()
            .map(|(name, equation)| (name.clone(), assumed(equation).theorem().clone()))
            .collect();
        let facts = Facts {
            lemmas: claim.lemmas.clone(),
            locals,
        };
        Self {
            claim,
            facts,
            strategy: claim.strategy(),
            expand: false,
            faults: Vec::new(),
            undecided: None,
        }
    }

    /// One that writes out every single step.
    pub fn expanding(self) -> Self {
        Self {
            expand: true,
            ..self
        }
    }

    /// What `reason` makes of the claim.
    pub fn outcome(mut self, reason: &Reason) -> Outcome {
        let claim = self.claim;
        let (goal, spans) = (&claim.equation, (claim.equation_span, claim.proof_span));
        let (proof, reason) = match self.justify(goal, reason) {
            Err(False(counterexample)) => {
                return Outcome {
                    verdict: Verdict::Refuted(counterexample.into()),
                    faults: Vec::new(),
                };
            }
            Err(Undecided(why)) => {
                return Outcome {
                    verdict: Verdict::Unknown(why),
                    faults: Vec::new(),
                };
            }
            result => self.recover(goal, reason, result, Some(spans)),
        };
        let theorem = proof.theorem().clone();
        let open = theorem
            .hypotheses()
            .iter()
            .any(|assumed| claim.given.iter().all(|given| given.1 != *assumed));
        let mut sorry = false;
        reason.walk(&mut |reason| sorry |= matches!(reason, Reason::Sorry));
        let verdict = match self.undecided {
            _ if !self.faults.is_empty() => {
                let refuted = claim
                    .given
                    .is_empty()
                    .then(|| self.strategy.refute(goal, Effort::Quick).ok())
                    .flatten();
                refuted.map_or(Verdict::Wrong, |counterexample| {
                    Verdict::Refuted(counterexample.into())
                })
            }
            Some(why) if !sorry => Verdict::Unknown(why),
            _ if open || sorry => Verdict::Unfinished(theorem, reason.into()),
            _ if theorem.equation() == goal => Verdict::Proved(theorem, reason.into()),
            _ => stop(Stop::Rejected("the proof is of another equation".into())),
        };
        Outcome {
            verdict,
            faults: self.faults,
        }
    }

    /// The first thing that went wrong inside a `proof … qed`.
    pub fn first_fault(self) -> Option<Diagnostic> {
        self.faults.into_iter().next().or(self
            .undecided
            .map(|why| Diagnostic::new(Span::default(), why)))
    }

    /// Notes a failure, and goes on as if the step held, so that one run reports every wrong step.
    fn recover(
        &mut self,
        goal: &Equation,
        reason: &Reason,
        result: Justified,
        spans: Option<(Span, Span)>,
    ) -> (Proof, Reason) {
        let spans = spans.unwrap_or((self.claim.equation_span, self.claim.proof_span));
        match result {
            Ok(justified) => return justified,
            Err(Undecided(why)) => {
                let line = self.claim.source.line(spans.0.start) + 1 - self.claim.line();
                self.undecided
                    .get_or_insert(format!("at line {line} of the statement, {why}"));
            }
            Err(error) => self
                .faults
                .push(diagnose::fault(self, goal, reason, error, spans)),
        }
        (assumed(goal), reason.clone())
    }

    /// Proves `goal` by `reason`.
    pub fn justify(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        spend(20);
        if reason.is_search() && self.claim.options.no_search {
            return Err(Refused(
                "this step is a search, which `--no-search` does not allow; `pka record` writes out the proof".into(),
            ));
        }
        if self.expand && matches!(reason, Reason::Algebra | Reason::Common(_)) {
            let (proof, _) = traced(|| self.by(goal, reason))?;
            let chain = proof.chain(MOST_EXPANDED, &|name| self.facts.is_taken(name));
            return Ok((
                proof,
                chain.unwrap_or_else(|| {
                    stop(Stop::TooLarge(
                        "the proof has more than 200,000 single steps",
                    ))
                }),
            ));
        }
        let (proof, found) = self.by(goal, reason)?;
        if self.strategy.axioms_only
            && proof.theorem().grade() > Grade::Axioms
            && !matches!(reason, Reason::Chain(_))
        {
            return Err(Refused(
                "this step rests on an invariant, which `--axioms-only` does not accept".into(),
            ));
        }
        Ok((proof, found))
    }

    fn by(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        let as_written = |proof: Option<Proof>, why: &dyn Fn() -> String| {
            proof
                .map(|proof| (proof, reason.clone()))
                .ok_or_else(|| Wrong(why()))
        };
        match reason {
            Reason::Def => as_written(
                (goal.left == goal.right).then(|| Proof::start(&goal.left)),
                &|| "the two sides are not the same term".into(),
            ),
            Reason::Sorry => Ok((assumed(goal), Reason::Sorry)),
            Reason::Rule(Rule::Lemma(lemma, proofs)) => self.by_lemma(goal, lemma, proofs),
            Reason::Rule(rule) => {
                as_written(self.facts.rewrite(goal, rule, Grade::Invariant), &|| {
                    not_one_rewrite(rule.name())
                })
            }
            Reason::Algebra => match algebra::decide(goal, WORK / 3) {
                Err(Miss::TooLarge) => Err(Undecided("the normal forms are too large".into())),
                result => as_written(result.ok(), &|| {
                    "the two sides have different normal forms".into()
                }),
            },
            Reason::Unique(premise) => self.by_unique(goal, premise),
            Reason::Premises(names) => as_written(self.by_premises(goal, names), &|| {
                "these are not the premises of `unique` for this system".into()
            }),
            Reason::Common(certificate) => match common::check(goal, certificate) {
                Ok(proof) => Ok((proof, reason.clone())),
                Err(error) => Err(Wrong(error.to_string())),
            },
            Reason::Invariant(Some(certificate)) => {
                let by = |goal: &Equation| {
                    Ok(Proof::step(Theorem::invariant(goal, certificate)?, || {
                        reason.clone()
                    }))
                };
                let in_part = |error: kernel::Error| {
                    rewrite::innermost(goal, &mut |part| by(part).ok())
                        .ok_or(Wrong(error.to_string()))
                };
                Ok((by(goal).or_else(in_part)?, reason.clone()))
            }
            Reason::Chain(lines) => self.by_chain(goal, lines),
            Reason::Auto => answered(auto(goal, &self.facts, &self.strategy)),
            Reason::Invariant(None) => self.unless_assuming(self.strategy.invariant(goal)),
            Reason::Egraph => self.saturate(
                goal,
                &Saturation::everything(&self.facts, self.strategy.worst()),
                false,
            ),
            Reason::Rules(rules) => {
                let everything = Saturation::everything(&self.facts, self.strategy.worst());
                self.saturate(
                    goal,
                    &Saturation {
                        rules: rules.clone(),
                        unique: false,
                        ..everything
                    },
                    true,
                )
            }
        }
    }

    /// A false equation may follow from hypotheses, so under them a counterexample settles nothing.
    fn unless_assuming(&self, answer: Answer) -> Justified {
        match answer {
            Answer::Refuted(_) if self.facts.has_hypotheses() => {
                Err(Undecided("no proof from the hypotheses was found".into()))
            }
            answer => answered(answer),
        }
    }

    fn saturate(&self, goal: &Equation, saturation: &Saturation, listed: bool) -> Justified {
        if let Some(counterexample) = (!self.facts.has_hypotheses())
            .then(|| self.strategy.refute(goal, Effort::Quick).ok())
            .flatten()
        {
            return Err(False(counterexample));
        }
        match saturation.decide(goal, LARGE) {
            Ok(found) => Ok(found),
            Err(Miss::Different) if listed => Err(Wrong(
                "no rewrites with these rules alone join the two sides".into(),
            )),
            Err(_) => self.unless_assuming(
                self.strategy
                    .give_up(goal, "saturation found no proof within its budget"),
            ),
        }
    }

    /// Tries `prove` at each place where the sides differ, either way round, and keeps the most telling failure.
    fn somewhere(
        &mut self,
        goal: &Equation,
        none: String,
        mut prove: impl FnMut(&mut Self, &Equation) -> Option<Justified>,
    ) -> Justified {
        let (mut found, mut failure) = (Reason::Def, None);
        let mut at = |here: &Equation| {
            let before = (self.faults.len(), self.undecided.clone());
            let result = prove(self, here)?;
            // A `proof … qed` notes its own faults, and those of a wrong guess at the place must not stay.
            let faults = self.faults.split_off(before.0);
            let undecided = std::mem::replace(&mut self.undecided, before.1);
            match result {
                Ok((proof, reason)) if faults.is_empty() && undecided == self.undecided => {
                    found = reason;
                    return Some(proof);
                }
                Ok(_) => failure.get_or_insert(faults.first().map_or_else(
                    || Undecided(undecided.unwrap_or_default()),
                    |fault| Wrong(fault.full_message()),
                )),
                Err(error) => failure.get_or_insert(error),
            };
            None
        };
        let proof = rewrite::somewhere(goal, &mut |here| rewrite::either_way(here, &mut at));
        proof
            .map(|proof| (proof, found))
            .ok_or_else(|| failure.unwrap_or(Wrong(none)))
    }

    fn by_lemma(
        &mut self,
        goal: &Equation,
        lemma: &std::sync::Arc<dyn Lemma>,
        proofs: &[Reason],
    ) -> Justified {
        let name = lemma.name();
        self.somewhere(goal, not_one_rewrite(name), |this, here| {
            Some(
                match this.facts.instance(&**lemma, here.sides().map(Some))? {
                    Err(LemmaError::Undecided) => {
                        Err(Undecided(format!("it uses `{name}`, which is undecided")))
                    }
                    Err(LemmaError::Unproved) => Err(Refused(format!(
                        "this step uses `{name}`, which is not proved"
                    ))),
                    Err(LemmaError::Refused(error)) => {
                        Err(Wrong(format!("`{name}` has this shape, but {error}")))
                    }
                    Ok((theorem, given)) => this.discharge(theorem, &given, lemma, proofs),
                },
            )
        })
    }

    fn discharge(
        &mut self,
        mut theorem: Theorem,
        given: &[Equation],
        lemma: &std::sync::Arc<dyn Lemma>,
        proofs: &[Reason],
    ) -> Justified {
        let mut found = Vec::new();
        for (index, hypothesis) in given.iter().enumerate() {
            let obvious = || self.facts.obvious(hypothesis);
            let result = match (
                proofs.get(index),
                proofs.get(index).is_none().then(obvious).flatten(),
            ) {
                (_, Some(obvious)) => Ok(obvious),
                (written, None) => self.justify(hypothesis, written.unwrap_or(&Reason::Auto)),
            };
            let (proof, reason) = result.map_err(|error| {
                let needs = format!(
                    "`{}` needs its hypothesis `{}`",
                    lemma.name(),
                    lemma.given()[index].0
                );
                diagnose::in_premise(self, &needs, hypothesis, error)
            })?;
            theorem = theorem.discharge(proof.theorem());
            found.push(reason);
        }
        let reason = Reason::Rule(Rule::Lemma(lemma.clone(), found));
        Ok((Proof::step(theorem, || reason.clone()), reason))
    }

    fn by_unique(&mut self, goal: &Equation, premise: &Reason) -> Justified {
        self.somewhere(goal, "`unique` needs a `fix` on one side".into(), |this, here| {
            let Node::Rec(system, _) = here.right.node() else { return None };
            let Some(step) = rewrite::premise_of_unique(here) else {
                return Some(Err(Wrong(
                    "`unique(…)` is for one equation; a system needs `unique { … }`, `unique[…]` or `auto`".into(),
                )));
            };
            Some(match this.justify_either_way(&step, premise) {
                Ok((proof, reason)) => {
                    Ok((Proof::unique(system, vec![proof]).remove(0), Reason::Unique(Box::new(reason))))
                }
                Err(error) => Err(diagnose::in_premise(this, "`unique` needs its premise", &step, error)),
            })
        })
    }

    /// A chain for a premise may start from either of its sides.
    fn justify_either_way(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        match reason {
            Reason::Chain(_) if reason.end() == Some(&goal.left) => self
                .justify(&goal.flipped(), reason)
                .map(|(proof, reason)| (proof.flipped(), reason)),
            _ => self.justify(goal, reason),
        }
    }

    fn by_premises(&self, goal: &Equation, names: &[Name]) -> Option<Proof> {
        let premises = names
            .iter()
            .map(|name| self.facts.local(name))
            .collect::<Option<Vec<_>>>()?;
        let conclude = |here: &Equation| {
            let Node::Rec(system, index) = here.right.node() else {
                return None;
            };
            let conclusion = Proof::try_unique(system, premises.clone())
                .ok()?
                .into_iter()
                .nth(*index as usize)?;
            (conclusion.equation() == here).then_some(conclusion)
        };
        rewrite::somewhere(goal, &mut |here| rewrite::either_way(here, conclude))
    }

    fn by_chain(&mut self, goal: &Equation, lines: &[Line]) -> Justified {
        let (outer, mut proof, mut found) = (
            self.facts.locals.len(),
            Proof::start(&goal.left),
            Vec::new(),
        );
        for line in lines {
            let step = match &line.claim {
                Claimed::Step(term) => Equation::new(proof.end(), term),
                Claimed::Have(_, equation) => equation.clone(),
            };
            let result = self.justify(&step, &line.by);
            let (step, by) = self.recover(&step, &line.by, result, line.spans);
            match &line.claim {
                Claimed::Step(_) => proof = proof.then(step),
                Claimed::Have(name, _) => self
                    .facts
                    .locals
                    .push((name.clone(), step.theorem().clone())),
            }
            found.push(Line {
                claim: line.claim.clone(),
                by,
                spans: line.spans,
            });
        }
        self.facts.locals.truncate(outer);
        if *proof.end() != goal.right {
            let gap = Equation::new(proof.end(), &goal.right);
            let last = lines
                .last()
                .and_then(|line| line.spans)
                .map_or(self.claim.proof_span, |spans| spans.0);
            self.faults.push(diagnose::stops_short(self, &gap, last));
            proof = proof.then(assumed(&gap));
        }
        Ok((proof, Reason::Chain(found)))
    }
}

fn not_one_rewrite(name: &str) -> String {
    format!("this step is not one rewrite by `{name}`")
}
