//! Checks a written proof, step by step, in the kernel.

use std::collections::BTreeSet;

use super::diagnose;
use super::outcome::{Outcome, Premise, Undecided, Verdict};
use super::step::StepError::{self, False, Refused, StopsShort, Wrong};
use super::step::{Context, Fault, Mistake, Refusal};
use crate::base::Name;
use crate::base::budget::{Stop, WORK, spend, stop};
use crate::kernel::Theorem;
use crate::proof::script::{Claimed, Line, Reason};
use crate::proof::{Proof, algebra, common_system, rewrite, traced};
use crate::search::{self, Attempt, EGRAPH, Failure, INVARIANT, MODEL};
use crate::semantics::Counterexample;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{Equation, Features, Term};

/// Why a check stops if the progress of its loops cannot be worked out.
const UNTIMED: &str = "`unique` is not used under a hypothesis that has a variable";
/// The most lines that `--expand` writes for one step.
const MOST_EXPANDED: usize = 200_000;

/// A proof, and its reason with each search that `--no-search` refuses replaced by what it found.
pub(super) type Justified = Result<(Proof, Reason), StepError>;

/// Where a claim is written.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    /// The file that has the claim.
    pub source: &'a Source,
    /// The whole statement.
    pub statement: Span,
    /// The equation that is claimed.
    pub equation: Span,
    /// The proof, or the justification after `by`.
    pub proof: Span,
}

/// Checks the proof of one claim.
///
/// [`Self::justify`] turns a reason into a kernel proof of one equation, and calls itself for the lines of a chain and
/// for premises. A line that fails is noted as a [`Fault`] and assumed, so the chain goes on from the term that it
/// claims. The claim is proved only if no fault is left, and the theorem assumes nothing but the given hypotheses.
///
/// ```text
/// theorem t : a;(b & g) = a;g & a;b
/// proof
///   = a;b & a;g  by amp_seq     # a fault: the step is assumed, and the advice names `action_amp`
///   = a;g & a;b  by amp_comm    # checked all the same
/// qed
/// ```
pub struct Checker<'a> {
    /// The facts and the options that the step at hand may use.
    pub context: Context,
    /// Whether to refuse each step for which [`Reason::is_search`] holds.
    pub no_search: bool,
    /// Whether to write out every single axiom step, as `--expand` asks.
    pub expand: bool,
    written: Written<'a>,
    /// The steps that failed or are undecided, in order.
    pub(super) faults: Vec<Fault>,
    /// What each method did, in all the searches so far.
    pub(super) attempts: Vec<Attempt>,
}

impl<'a> Checker<'a> {
    /// A checker for the claim that is `written` there. It allows searches, and expands nothing.
    pub fn new(context: Context, written: Written<'a>) -> Self {
        Self {
            context,
            no_search: false,
            expand: false,
            written,
            faults: Vec::new(),
            attempts: Vec::new(),
        }
    }

    /// What `reason` makes of the claim `goal`.
    pub fn outcome(mut self, goal: &Equation, reason: &Reason) -> Outcome {
        let mut verdict = match self.justify(goal, reason) {
            Err(False(counterexample)) => Verdict::Refuted(counterexample.into()),
            Err(StepError::Undecided(why)) => Verdict::Unknown(why),
            result => {
                let (proof, found) = self.recover(goal, reason, result, None);
                self.verdict(goal, proof.theorem(), found)
            }
        };
        let mut progress = BTreeSet::new();
        if let Verdict::Proved(theorem, _) = &mut verdict {
            let checked = theorem.check_progress(&self.context.facts.durations);
            progress = checked.unwrap_or_else(|_| stop(Stop::TooLarge(UNTIMED)));
        }
        if (!progress.is_empty() || matches!(verdict, Verdict::Wrong))
            && let Some(counterexample) = self.counterexample(goal)
        {
            verdict = Verdict::Refuted(counterexample.into());
            progress.clear();
        }
        let wrong = self.faults.iter().filter(|fault| is_wrong(fault));
        Outcome {
            verdict,
            faults: wrong.map(diagnose::diagnostic).collect(),
            attempts: self.attempts,
            progress,
        }
    }

    /// A refutation of a claim whose proof is wrong or in doubt.
    fn counterexample(&mut self, goal: &Equation) -> Option<Box<Counterexample>> {
        if !self.context.facts.has_hypotheses() {
            return search::refute_quickly(goal, &self.context.strategy);
        }
        match self.found(goal, search::settle(MODEL, self.context.problem(goal))) {
            Err(False(counterexample)) => Some(counterexample),
            _ => None,
        }
    }

    /// The verdict on `goal`, from the `theorem` that its proof gave and the faults on the way.
    fn verdict(&self, goal: &Equation, theorem: &Theorem, reason: Reason) -> Verdict {
        let facts = &self.context.facts;
        if self.faults.iter().any(is_wrong) {
            return Verdict::Wrong;
        }
        if reason.has_sorry() {
            return Verdict::Unfinished(theorem.clone(), reason.into());
        }
        if let Some(why) = self.faults.iter().find_map(|fault| self.undecided(fault)) {
            return Verdict::Unknown(why);
        }
        // What is assumed and not given comes from a `sorry` in a lemma.
        let is_given = |assumed| facts.hypotheses().any(|given| given == assumed);
        if !theorem.hypotheses().iter().all(is_given) {
            return Verdict::Unfinished(theorem.clone(), reason.into());
        }
        if theorem.equation() != goal {
            stop(Stop::Rejected("the proof is of another equation".into()));
        }
        Verdict::Proved(theorem.clone(), reason.into())
    }

    /// Why the step of `fault` is undecided, with its line; `None` if the step is wrong.
    fn undecided(&self, fault: &Fault) -> Option<Undecided> {
        let StepError::Undecided(why) = &fault.error else {
            return None;
        };
        let line = |span: Span| self.written.source.line(span.start);
        let line = (line(fault.spans.0) + 1).saturating_sub(line(self.written.statement));
        Some(Undecided::AtLine(line, why.clone().into()))
    }

    /// Checks one step by itself. Gives its reason, with what each search found, or the first thing wrong.
    pub fn step(mut self, goal: &Equation, reason: &Reason) -> Result<Reason, Diagnostic> {
        let result = self.justify(goal, reason);
        let (_, found) = self.recover(goal, reason, result, Some(Default::default()));
        let first = self.faults.iter().min_by_key(|fault| !is_wrong(fault));
        first.map_or(Ok(found), |fault| Err(diagnose::diagnostic(fault)))
    }

    /// Notes a failure, and goes on as if the step held, so that one run reports every wrong step.
    fn recover(
        &mut self,
        goal: &Equation,
        reason: &Reason,
        result: Justified,
        spans: Option<(Span, Span)>,
    ) -> (Proof, Reason) {
        result.unwrap_or_else(|error| {
            self.faults.push(Fault {
                context: self.context.clone(),
                goal: goal.clone(),
                reason: reason.clone(),
                error,
                spans: spans.unwrap_or((self.written.equation, self.written.proof)),
            });
            (Proof::assume(goal), reason.clone())
        })
    }

    /// Proves `goal` by `reason`, if the options allow that kind of step.
    pub(super) fn justify(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        spend(20);
        if reason.is_search() && self.no_search {
            return Err(Refused(Refusal::Search));
        }
        if self.expand && matches!(reason, Reason::Algebra | Reason::Common(_)) {
            let (proof, _) = traced(|| self.by(goal, reason))?;
            let chain = self.single_steps(&proof);
            return Ok((proof, chain));
        }
        let (proof, found) = self.by(goal, reason)?;
        // In a chain, it is the step that needs the invariant that is refused.
        let is_chain = matches!(reason, Reason::Chain(_));
        if proof.theorem().grade() > self.context.strategy.worst() && !is_chain {
            return Err(Refused(Refusal::Invariant));
        }
        Ok((proof, found))
    }

    /// Proves `goal` by `reason`, without asking whether the options allow that kind of step.
    pub(super) fn by(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        let context = &self.context;
        let proof = match reason {
            Reason::Def if goal.left == goal.right => Proof::start(&goal.left),
            Reason::Def => return Err(Wrong(Mistake::NotTheSame)),
            Reason::Sorry => Proof::assume(goal),
            Reason::Decide | Reason::Stores => return self.by_deciding(goal, reason),
            Reason::Each(_) => unreachable!("each claim of a family has read its own reason"),
            Reason::Common(_) | Reason::Invariant(Some(_)) if uses_store(goal, reason) => {
                self.by_abstraction(goal, reason)?
            }
            Reason::Rule(rule) => return self.by_name(goal, rule),
            Reason::Algebra => by_algebra(goal)?,
            Reason::Bisimulation => self.by_bisimulation(goal)?,
            Reason::Unique(premise) => return self.by_unique(goal, premise),
            Reason::Never(premise) => return self.by_never(goal, premise),
            Reason::Subst(names) => {
                let step = context.facts.subst(goal, names);
                step.ok_or(Wrong(Mistake::NotASubstitution))?.0
            }
            Reason::Premises(names) => return self.by_premises(goal, names),
            Reason::Common(certificate) => common_system::check(goal, certificate)
                .map_err(|error| Wrong(Mistake::Certificate(error)))?,
            Reason::Invariant(Some(certificate)) => by_invariant(goal, certificate, reason)?,
            Reason::Chain(lines) => return Ok(self.by_chain(goal, lines)),
            Reason::Auto => return self.by_auto(goal),
            Reason::Egraph => {
                return self.found(goal, search::settle(EGRAPH, context.problem(goal)));
            }
            Reason::Invariant(None) => {
                return self.found(goal, search::settle(INVARIANT, context.problem(goal)));
            }
            Reason::Rules(rules) => return self.by_rules(goal, rules),
        };
        Ok((proof, reason.clone()))
    }

    /// The chain of all the single steps of the `traced` proof.
    pub(super) fn single_steps(&self, traced: &Proof) -> Reason {
        let chain = traced.chain(MOST_EXPANDED, &|name| self.context.facts.is_taken(name));
        chain.unwrap_or_else(|| {
            stop(Stop::TooLarge(
                "the proof has more than 200,000 single steps",
            ))
        })
    }

    /// Tries `prove` at each place where the sides differ, either way round. The error is the first that
    /// it gives, or `nowhere` if it fits no place.
    pub(super) fn somewhere(
        &mut self,
        goal: &Equation,
        nowhere: Mistake,
        mut prove: impl FnMut(&mut Self, &Equation) -> Option<Justified>,
    ) -> Justified {
        let mut found = Reason::Def;
        let mut first_error = None;
        let mut at = |here: &Equation| {
            let earlier = self.faults.len();
            let result = prove(self, here)?;
            match self.without_faults(earlier, result) {
                // What a search finds about an open body cannot be written down.
                Ok((_, reason)) if reason.terms().into_iter().any(Term::has_unknowns) => None,
                Ok((proof, reason)) => {
                    found = reason;
                    Some(proof)
                }
                Err(error) => {
                    first_error.get_or_insert(error);
                    None
                }
            }
        };
        match rewrite::somewhere(goal, &mut |here| rewrite::either_way(here, &mut at)) {
            Some(proof) => Ok((proof, found)),
            None => Err(first_error.unwrap_or(Wrong(nowhere))),
        }
    }

    /// `result`, or an error if any fault was noted from number `earlier` on. Those faults are forgotten: a
    /// `proof … qed` notes its own, and they must not stay if it was only tried at the wrong place.
    pub(super) fn without_faults(&mut self, earlier: usize, result: Justified) -> Justified {
        let faults = self.faults.split_off(earlier);
        let justified = result?;
        let Some(fault) = faults.into_iter().min_by_key(|fault| !is_wrong(fault)) else {
            return Ok(justified);
        };
        Err(match self.undecided(&fault) {
            Some(why) => StepError::Undecided(why),
            None => Wrong(Mistake::Inside(fault.into())),
        })
    }

    /// The error of a step, from that of a premise which it needs.
    pub(super) fn in_premise(
        &self,
        of: Name,
        hypothesis: Option<Name>,
        premise: &Equation,
        error: StepError,
    ) -> StepError {
        let premise = Premise {
            of,
            hypothesis,
            text: diagnose::show_equation(&self.context.layers.notation(), premise),
        };
        match error {
            False(counterexample) => Wrong(Mistake::FalsePremise(premise, counterexample)),
            Wrong(mistake) => Wrong(Mistake::InPremise(premise, mistake.into())),
            StepError::Undecided(why) => {
                StepError::Undecided(Undecided::InPremise(premise, why.into()))
            }
            Refused(_) | StopsShort => error,
        }
    }

    /// Follows the `lines` of a chain from the left side of `goal`. It always gives a proof, since it notes and assumes
    /// each step that fails, and the missing step of a chain that stops short.
    fn by_chain(&mut self, goal: &Equation, lines: &[Line]) -> (Proof, Reason) {
        let outer = self.context.facts.locals.len();
        let mut proof = Proof::start(&goal.left);
        let mut found = Vec::new();
        for line in lines {
            let step = match &line.claim {
                Claimed::Step(term) => Equation::new(proof.end(), term),
                Claimed::Have(_, equation) => equation.clone(),
            };
            let result = self.justify(&step, &line.by);
            let (step, by) = self.recover(&step, &line.by, result, line.spans);
            match &line.claim {
                Claimed::Step(_) => proof = proof.then(step),
                Claimed::Have(name, _) => self.context.facts.add_local(name, &step),
            }
            found.push(Line { by, ..line.clone() });
        }
        self.context.facts.locals.truncate(outer);
        if *proof.end() != goal.right {
            let gap = Equation::new(proof.end(), &goal.right);
            let last = lines.last().and_then(|line| line.spans);
            let at = last.map_or(self.written.proof, |spans| spans.0);
            let (missing, _) = self.recover(&gap, &Reason::Def, Err(StopsShort), Some((at, at)));
            proof = proof.then(missing);
        }
        (proof, Reason::Chain(found))
    }
}

/// Whether `fault` makes the proof wrong, and does not merely leave it undecided.
fn is_wrong(fault: &Fault) -> bool {
    !matches!(fault.error, StepError::Undecided(_))
}

fn uses_store(goal: &Equation, reason: &Reason) -> bool {
    let mut terms = reason.terms().into_iter().chain(goal.sides());
    terms.any(|term| term.has(Features::STORE))
}

fn by_algebra(goal: &Equation) -> Result<Proof, StepError> {
    let too_large = |stop| StepError::Undecided(Undecided::NormalForms(Failure::of(stop)));
    let proof = algebra::decide(goal, WORK / 3).map_err(too_large)?;
    proof.ok_or(Wrong(Mistake::NormalFormsDiffer))
}

/// Proves `goal` by the invariant `certificate`, which is about the whole goal or about the one part in which its sides
/// differ.
fn by_invariant(
    goal: &Equation,
    certificate: &[Equation],
    reason: &Reason,
) -> Result<Proof, StepError> {
    let prove = |goal: &Equation| {
        let theorem = Theorem::invariant(goal, certificate)?;
        Ok(Proof::step(theorem, || reason.clone()))
    };
    prove(goal).or_else(|error| {
        let in_part = rewrite::innermost(goal, &mut |part| prove(part).ok());
        in_part.ok_or(Wrong(Mistake::Kernel(error)))
    })
}
