//! Checks a written proof, step by step, in the kernel.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::diagnose;
use super::outcome::{Outcome, Premise, Undecided, Verdict};
use super::step::StepError::{False, Refused, StopsShort, Wrong};
use super::step::{Context, Fault, Mistake, Refusal, StepError};
use crate::base::Name;
use crate::base::budget::{Stop, WORK, spend, stop, within};
use crate::kernel::bisimulation::Flow;
use crate::kernel::{Error, Grade, Theorem, stuck_cases};
use crate::search::bisimulation;
use crate::search::methods::{self, Decidable, EGRAPH, INVARIANT, LARGE, MODEL, Planner, Search};
use crate::search::modulo::{Gap, Tidier, bookkeeping};
use crate::search::script::{Claimed, Lemma, LemmaError, Line, Reason, Rule};
use crate::search::stores::Abstraction;
use crate::search::{
    Attempt, Failure, Proof, Settled, algebra, common, polish, rewrite, traced, untraced,
};
use crate::semantics::Counterexample;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{Condition, Equation, Features, Node, System, Term};

const UNTIMED: &str = "`unique` is not used under a hypothesis that has a variable";
const MOST_EXPANDED: usize = 200_000;

/// A proof, and its reason with each search replaced by what it found.
type Justified = Result<(Proof, Reason), StepError>;

/// Where a claim is written.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub source: &'a Source,
    pub statement: Span,
    pub equation: Span,
    pub proof: Span,
}

/// Checks the proof of one claim.
pub struct Checker<'a> {
    pub context: Context,
    /// Fail every step that is a search.
    pub no_search: bool,
    /// Write out every single step.
    pub expand: bool,
    written: Written<'a>,
    /// The steps that failed or are undecided, in order.
    faults: Vec<Fault>,
    attempts: Vec<Attempt>,
}

impl<'a> Checker<'a> {
    /// For the claim that is `written` there.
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
            return self.context.strategy.refute_quickly(goal);
        }
        match self.found(goal, Search::run(MODEL, self.context.problem(goal))) {
            Err(False(counterexample)) => Some(counterexample),
            _ => None,
        }
    }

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

    fn undecided(&self, fault: &Fault) -> Option<Undecided> {
        let StepError::Undecided(why) = &fault.error else {
            return None;
        };
        let line = |span: Span| self.written.source.line(span.start);
        let line = (line(fault.spans.0) + 1).saturating_sub(line(self.written.statement));
        Some(Undecided::AtLine(line, why.clone().into()))
    }

    /// Checks one step by itself. Gives its reason with no search left in it, or the first thing wrong.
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
    fn justify(&mut self, goal: &Equation, reason: &Reason) -> Justified {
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

    fn by(&mut self, goal: &Equation, reason: &Reason) -> Justified {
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
            Reason::Bisimulation => by_bisimulation(goal)?,
            Reason::Unique(premise) => return self.by_unique(goal, premise),
            Reason::Never(premise) => return self.by_never(goal, premise),
            Reason::Subst(names) => {
                let step = context.facts.subst(goal, names);
                step.ok_or(Wrong(Mistake::NotASubstitution))?.0
            }
            Reason::Premises(names) => return self.by_premises(goal, names),
            Reason::Common(certificate) => common::check(goal, certificate)
                .map_err(|error| Wrong(Mistake::Certificate(error)))?,
            Reason::Invariant(Some(certificate)) => by_invariant(goal, certificate, reason)?,
            Reason::Chain(lines) => return Ok(self.by_chain(goal, lines)),
            Reason::Auto => return self.by_auto(goal),
            Reason::Egraph => return self.found(goal, Search::run(EGRAPH, context.problem(goal))),
            Reason::Invariant(None) => {
                return self.found(goal, Search::run(INVARIANT, context.problem(goal)));
            }
            Reason::Rules(rules) => return self.by_rules(goal, rules),
        };
        Ok((proof, reason.clone()))
    }

    fn by_auto(&mut self, goal: &Equation) -> Justified {
        let result = self.found(goal, methods::auto(self.context.problem(goal)));
        let has_variables = goal.has(Features::STORE) || self.context.facts.use_store();
        if !has_variables || !matches!(result, Err(StepError::Undecided(_))) {
            return result;
        }
        let context = self.context.clone();
        for plan in Planner::PLANS {
            let mut planner = Planner::new(&context.problem(goal));
            let reason = plan(&mut planner);
            self.attempts.append(&mut planner.attempts);
            let Some(reason) = reason else { continue };
            let earlier = self.faults.len();
            let checked = self.justify(goal, &reason);
            if let Ok(justified) = self.without_faults(earlier, checked)
                && !context.facts.assumes_progress(justified.0.theorem())
            {
                return Ok(justified);
            }
        }
        result
    }

    /// `by decide` or `by stores`, about the whole goal.
    fn by_deciding(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        let decidable =
            Decidable::new(goal).map_err(|error| Wrong(Mistake::CannotRun(error.into())))?;
        if matches!(
            (reason, decidable.reason()),
            (Reason::Decide, Reason::Stores)
        ) {
            return Err(Wrong(Mistake::Forks));
        }
        match self.found(goal, decidable.settle(&self.context.strategy)) {
            Ok((proof, _)) => Ok((proof, reason.clone())),
            Err(False(_)) if self.context.facts.has_hypotheses() => {
                Err(Wrong(Mistake::NeedsHypotheses))
            }
            Err(error) => Err(error),
        }
    }

    /// Checks a certificate with a stand-in for each command.
    fn by_abstraction(&mut self, goal: &Equation, reason: &Reason) -> Result<Proof, StepError> {
        let abstraction = RefCell::new(Abstraction::default());
        let plain_goal = abstraction.borrow_mut().equation(goal);
        let plain_reason = reason.map_terms(&|term| abstraction.borrow_mut().term(term));
        let (plain, _) = untraced(|| self.by(&plain_goal, &plain_reason))?;
        let theorem = abstraction.borrow().instance(plain.theorem());
        let theorem = theorem.map_err(|error| Wrong(Mistake::Kernel(error)))?;
        Ok(Proof::step(theorem, || reason.clone()))
    }

    /// One rewrite by `lemma`, or if that is a family, by the first of its claims that fits.
    fn by_family(
        &mut self,
        goal: &Equation,
        lemma: &Arc<dyn Lemma>,
        proofs: &[Reason],
    ) -> Justified {
        let members = lemma.members();
        if members.is_empty() {
            return self.by_lemma(goal, lemma, proofs);
        }
        let mut error = Wrong(Mistake::NotOneRewrite(lemma.name().clone()));
        for member in &members {
            match self.by_lemma(goal, member, proofs) {
                Ok(justified) => return Ok(justified),
                Err(Wrong(Mistake::NotOneRewrite(_))) => {}
                Err(telling) => error = telling,
            }
        }
        Err(error)
    }

    /// By `rule`; or if that leaves a gap, by a built-in rule of the same name. A search may have
    /// used that one, and has no other way to write it.
    fn by_name(&mut self, goal: &Equation, rule: &Rule) -> Justified {
        let own = self.by_rule(goal, rule);
        if own.is_err()
            && let Some(procedure) = Reason::procedure(rule.name())
        {
            return self.by_deciding(goal, &procedure).or(own);
        }
        let Some(hidden) = rule.hidden_built_in() else {
            return own;
        };
        let is_given = |assumed| self.context.facts.hypotheses().any(|h| h == assumed);
        if let Ok((proof, _)) = &own
            && proof.theorem().hypotheses().iter().all(is_given)
        {
            return own;
        }
        self.by_rule(goal, &hidden).or(own)
    }

    fn found(&mut self, goal: &Equation, search: Search) -> Justified {
        self.attempts.extend(search.attempts);
        let unsettled = |why| StepError::Undecided(Undecided::Unsettled(why));
        self.polished(goal, search.answer.map_err(unsettled)?)
    }

    /// What a search has found. If someone will read it, it is polished, and checked again as it is then.
    fn polished(&mut self, goal: &Equation, settled: Settled) -> Justified {
        let (proof, reason) = match settled {
            Settled::Proved(proof, reason) => (proof, reason),
            Settled::Refuted(counterexample) => return Err(False(counterexample)),
        };
        if !self.context.strategy.readable || !matches!(reason, Reason::Chain(_)) {
            return Ok((proof, reason));
        }
        let earlier = self.faults.len();
        let again = within(LARGE, || {
            let named = self
                .context
                .layers
                .notation()
                .abbreviations
                .into_keys()
                .collect();
            let polished = polish(goal, &reason, &self.context.facts, &named);
            self.justify(goal, &polished)
        });
        let again = again.unwrap_or(Err(StopsShort));
        match self.without_faults(earlier, again) {
            Ok(better) if !self.context.facts.assumes_progress(better.0.theorem()) => Ok(better),
            _ => Ok((proof, reason)),
        }
    }

    /// One rewrite: exactly if that will do, and else modulo bookkeeping.
    fn by_rule(&mut self, goal: &Equation, rule: &Rule) -> Justified {
        let mistake = match self.by_exact_rule(goal, rule) {
            Err(mistake @ Wrong(Mistake::NotOneRewrite(_))) => mistake,
            result => return result,
        };
        let mut tidier = Tidier::default();
        let Some(mut gap) = within(LARGE, || Gap::new(goal, &mut tidier)) else {
            return Err(mistake);
        };
        if let Rule::Axiom(axiom) = rule
            && gap.needs(*axiom)
        {
            let (proof, steps) = self.in_single_steps(|| bookkeeping(goal)).ok_or(mistake)?;
            return Ok((proof, steps.unwrap_or_else(|| Reason::Rule(rule.clone()))));
        }
        let Some(exact) = self.context.facts.exact_step(&mut gap, rule) else {
            return Err(mistake);
        };
        let rewrite = self.by_exact_rule(&exact, rule)?;
        self.with_bookkeeping(goal, exact, rewrite).ok_or(mistake)
    }

    /// The proof of `goal`, from that of `exact`, whose sides differ from its own only in bookkeeping.
    fn with_bookkeeping(
        &self,
        goal: &Equation,
        exact: Equation,
        (rewrite, reason): (Proof, Reason),
    ) -> Option<(Proof, Reason)> {
        let ends = [(&goal.left, &exact.left), (&exact.right, &goal.right)];
        let [before, after] =
            ends.map(|(from, to)| self.in_single_steps(|| bookkeeping(&Equation::new(from, to))));
        let (before, after) = (before?, after?);
        let proof = before.0.then(rewrite).then(after.0);
        let Some((first, last)) = before.1.zip(after.1) else {
            return Some((proof, reason));
        };
        let mut steps = vec![
            (exact.left, first),
            (exact.right, reason),
            (goal.right.clone(), last),
        ];
        steps.retain(|step| !matches!(step.1, Reason::Def));
        let lines = steps
            .into_iter()
            .map(|(term, by)| Line::new(Claimed::Step(term), by));
        Some((proof, Reason::Chain(lines.collect())))
    }

    fn by_exact_rule(&mut self, goal: &Equation, rule: &Rule) -> Justified {
        if let Rule::Lemma(lemma, proofs) = rule {
            return self.by_family(goal, lemma, proofs);
        }
        let step = self.context.facts.rewrite(goal, rule, Grade::Invariant);
        let step = step.ok_or_else(|| Wrong(Mistake::NotOneRewrite(Name::new(rule.name()))))?;
        Ok((step, Reason::Rule(rule.clone())))
    }

    /// The proof that `prove` makes, with its chain if every single step is to be written out.
    fn in_single_steps(
        &self,
        prove: impl FnOnce() -> Option<Proof>,
    ) -> Option<(Proof, Option<Reason>)> {
        if !self.expand {
            return Some((prove()?, None));
        }
        let proof = traced(prove)?;
        let chain = self.single_steps(&proof);
        Some((proof, Some(chain)))
    }

    fn single_steps(&self, traced: &Proof) -> Reason {
        let chain = traced.chain(MOST_EXPANDED, &|name| self.context.facts.is_taken(name));
        chain.unwrap_or_else(|| {
            stop(Stop::TooLarge(
                "the proof has more than 200,000 single steps",
            ))
        })
    }

    fn by_rules(&mut self, goal: &Equation, rules: &[Rule]) -> Justified {
        let context = &self.context;
        if !context.facts.has_hypotheses()
            && let Some(counterexample) = context.strategy.refute_quickly(goal)
        {
            return Err(False(counterexample));
        }
        match methods::by_rules(&context.problem(goal), rules, LARGE) {
            Ok(settled) => self.polished(goal, settled),
            Err(Failure::FoundNothing) => Err(Wrong(Mistake::RulesDoNotJoin)),
            Err(failure) => Err(StepError::Undecided(Undecided::Rules(failure))),
        }
    }

    /// Tries `prove` at each place where the sides differ, either way round. The error is the first that
    /// it gives, or `nowhere` if it fits no place.
    fn somewhere(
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

    /// A `proof … qed` notes its own faults, but those of a wrong guess at the place must not stay. So the
    /// faults from number `earlier` on become the error of `result`.
    fn without_faults(&mut self, earlier: usize, result: Justified) -> Justified {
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

    fn by_lemma(
        &mut self,
        goal: &Equation,
        lemma: &Arc<dyn Lemma>,
        proofs: &[Reason],
    ) -> Justified {
        let name = lemma.name();
        self.somewhere(goal, Mistake::NotOneRewrite(name.clone()), |this, here| {
            let instance = this
                .context
                .facts
                .instance(&**lemma, here.sides().map(Some))?;
            Some(match instance {
                Ok((theorem, given)) => this.discharge(theorem, &given, lemma, proofs),
                Err(error) => Err(unusable(name.clone(), error)),
            })
        })
    }

    /// Proves the hypotheses `given` of an instance of `lemma`, the first of them by `proofs`.
    fn discharge(
        &mut self,
        mut theorem: Theorem,
        given: &[Equation],
        lemma: &Arc<dyn Lemma>,
        proofs: &[Reason],
    ) -> Justified {
        let mut found = Vec::new();
        for (index, hypothesis) in given.iter().enumerate() {
            let result = match proofs.get(index) {
                Some(written) => self.justify(hypothesis, written),
                None => match self.context.facts.obvious(hypothesis) {
                    Some(obvious) => Ok(obvious),
                    None => self.justify(hypothesis, &Reason::Auto),
                },
            };
            let (proof, reason) = result.map_err(|error| {
                let name = lemma.given()[index].0.clone();
                self.in_premise(lemma.name().clone(), Some(name), hypothesis, error)
            })?;
            theorem = theorem.discharge(proof.theorem());
            found.push(reason);
        }
        let reason = Reason::Rule(Rule::Lemma(lemma.clone(), found));
        Ok((Proof::step(theorem, || reason.clone()), reason))
    }

    /// The error of a step, from that of a premise which it needs.
    fn in_premise(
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

    fn by_unique(&mut self, goal: &Equation, premise: &Reason) -> Justified {
        self.somewhere(goal, Mistake::NoFixpoint, |this, here| {
            let Node::Rec(system, _) = here.right.node() else {
                return None;
            };
            Some(this.solves(here, system, premise))
        })
    }

    /// Proves `d = fix x. e` from a proof of `d = e[d/x]`.
    fn solves(&mut self, goal: &Equation, system: &System, premise: &Reason) -> Justified {
        let step = goal
            .premise_of_unique()
            .ok_or(Wrong(Mistake::NotOneEquation))?;
        let (proof, reason) = self.premise("unique", &step, premise)?;
        let conclusion = self.conclude_unique(system, vec![proof])?.remove(0);
        Ok((conclusion, Reason::Unique(Box::new(reason))))
    }

    /// `unique`, with a proof that each variable fails where it is stuck, if there is an obvious one.
    fn conclude_unique(
        &self,
        system: &System,
        premises: Vec<Proof>,
    ) -> Result<Vec<Proof>, StepError> {
        let mut failures = Vec::new();
        for (case, premise) in stuck_cases(system).iter().zip(&premises) {
            if !case.is(false) {
                failures.extend(self.context.facts.fails_in(case, &premise.equation().left));
            }
        }
        Proof::try_unique(system, premises, &failures).map_err(|error| match error {
            Error::Stuck(case, term) => Wrong(Mistake::Stuck(case, term)),
            _ => Wrong(Mistake::NotThePremises),
        })
    }

    fn by_never(&mut self, goal: &Equation, premise: &Reason) -> Justified {
        let mut mistake = match self.by_exact_never(goal, premise) {
            Err(mistake) => mistake,
            proved => return proved,
        };
        let steps = within(LARGE, || Gap::new(goal, &mut Tidier::default()).by_never());
        for exact in steps.unwrap_or_default() {
            match self.by_exact_never(&exact, premise) {
                Ok(step) => return self.with_bookkeeping(goal, exact, step).ok_or(mistake),
                Err(error) if matches!(mistake, Wrong(Mistake::NoPostcondition)) => mistake = error,
                Err(_) => {}
            }
        }
        Err(mistake)
    }

    fn by_exact_never(&mut self, goal: &Equation, premise: &Reason) -> Justified {
        self.somewhere(goal, Mistake::NoPostcondition, |this, here| {
            let Node::Seq(run, last) = here.right.node() else {
                return None;
            };
            let Node::Test(holds) = last.node() else {
                return None;
            };
            (*run == here.left).then(|| this.ensures(run, holds, premise))
        })
    }

    /// Proves `run = run;holds` from a proof that the opposite test fails after `run`.
    fn ensures(&mut self, run: &Term, holds: &Condition, premise: &Reason) -> Justified {
        let step = Equation::new(&run.seq(&Term::test(&holds.opposite())), &Term::fail());
        let (proof, reason) = self.premise("never", &step, premise)?;
        let conclusion = proof.never(holds);
        let conclusion = conclusion.map_err(|error| Wrong(Mistake::Kernel(error)))?;
        Ok((conclusion, Reason::Never(reason.into())))
    }

    /// Proves the premise `goal` of `rule`.
    fn premise(&mut self, rule: &str, goal: &Equation, reason: &Reason) -> Justified {
        let result = self.justify_either_way(goal, reason);
        result.map_err(|error| self.in_premise(Name::new(rule), None, goal, error))
    }

    /// A chain for a premise may start from either of its sides.
    fn justify_either_way(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        if reason.end() != Some(&goal.left) {
            return self.justify(goal, reason);
        }
        let (proof, found) = self.justify(&goal.flipped(), reason)?;
        Ok((proof.flipped(), found))
    }

    fn by_premises(&mut self, goal: &Equation, names: &[Name]) -> Justified {
        let premises = names.iter().map(|name| self.context.facts.local(name));
        let premises: Option<Vec<_>> = premises.collect();
        let premises = premises.ok_or(Wrong(Mistake::NotThePremises))?;
        self.somewhere(goal, Mistake::NotThePremises, |this, here| {
            let Node::Rec(system, index) = here.right.node() else {
                return None;
            };
            if premises.get(*index as usize)?.equation().left != here.left {
                return None;
            }
            let conclusions = this.conclude_unique(system, premises.clone());
            let reason = Reason::Premises(names.to_vec());
            Some(conclusions.map(|mut all| (all.swap_remove(*index as usize), reason)))
        })
    }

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

fn uses_store(goal: &Equation, reason: &Reason) -> bool {
    let mut terms = reason.terms().into_iter().chain(goal.sides());
    terms.any(|term| term.has(Features::STORE))
}

fn is_wrong(fault: &Fault) -> bool {
    !matches!(fault.error, StepError::Undecided(_))
}

fn unusable(lemma: Name, error: LemmaError) -> StepError {
    match error {
        LemmaError::Undecided => StepError::Undecided(Undecided::Lemma(lemma)),
        LemmaError::Unproved => Refused(Refusal::Unproved(lemma)),
        LemmaError::Refused(error) => Wrong(Mistake::Instance(lemma, error)),
    }
}

fn by_algebra(goal: &Equation) -> Result<Proof, StepError> {
    algebra::decide(goal, WORK / 3).map_err(|failure| match failure {
        Failure::FoundNothing => Wrong(Mistake::NormalFormsDiffer),
        failure => StepError::Undecided(Undecided::NormalForms(failure)),
    })
}

/// A certificate is about the whole goal, or about the one part in which its sides differ.
fn by_bisimulation(goal: &Equation) -> Result<Proof, StepError> {
    let theorem = Flow::of(goal).and_then(|flow| bisimulation::prove(&flow));
    let theorem = theorem.ok_or(Wrong(Mistake::NoBisimulation))?;
    Ok(Proof::step(theorem, || Reason::Bisimulation))
}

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
