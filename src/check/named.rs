//! The steps that name a rule, a hypothesis or a lemma.

use std::sync::Arc;

use super::checker::{Checker, Justified};
use super::outcome::Undecided;
use super::step::StepError::{self, Refused, Wrong};
use super::step::{Mistake, Refusal};
use crate::base::Name;
use crate::base::budget::within;
use crate::kernel::{Grade, Theorem};
use crate::proof::modulo::{Gap, Tidier, bookkeeping};
use crate::proof::script::{Claimed, Lemma, LemmaError, Line, Reason, Rule};
use crate::proof::{Proof, rewrite, traced};
use crate::search::LARGE;
use crate::term::{Equation, Features, Node};

impl Checker<'_> {
    /// Proves `goal` by `rule`. If that fails or leaves something assumed, it tries a built-in rule of the same name,
    /// since a search may have used that one and has no other way to write it. The names `decide` and `stores` are
    /// tried likewise, where the rule fails.
    pub(super) fn by_name(&mut self, goal: &Equation, rule: &Rule) -> Justified {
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

    /// Proves `goal` by one rewrite with `rule`: exactly if that will do, and else modulo bookkeeping.
    fn by_rule(&mut self, goal: &Equation, rule: &Rule) -> Justified {
        let mistake = match self.by_exact_rule(goal, rule) {
            Err(mistake @ Wrong(Mistake::NotOneRewrite(_))) => mistake,
            result => return result,
        };
        if let Some(body) = in_a_command(goal) {
            // The steps of the bookkeeping would be about the body alone.
            let expand = std::mem::take(&mut self.expand);
            let result = self.somewhere(
                goal,
                Mistake::NotOneRewrite(Name::new(rule.name())),
                |this, here| (*here == body).then(|| this.by_rule(here, rule)),
            );
            self.expand = expand;
            return result;
        }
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
    pub(super) fn with_bookkeeping(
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

    /// Proves `goal` by one rewrite with `rule`, with no bookkeeping.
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

    /// Proves `goal` by one rewrite with `lemma`, or if that is a family, with the first of its members that fits.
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

    /// Proves `goal` by an instance of `lemma` at one place. `proofs` are for the first of its hypotheses.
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
}

fn unusable(lemma: Name, error: LemmaError) -> StepError {
    match error {
        LemmaError::Undecided => StepError::Undecided(Undecided::Lemma(lemma)),
        LemmaError::Unproved => Refused(Refusal::Unproved(lemma)),
        LemmaError::Refused(error) => Wrong(Mistake::Instance(lemma, error)),
    }
}

/// The bodies of the outermost `local` or choice on the store that is all that the sides of `goal` differ in.
fn in_a_command(goal: &Equation) -> Option<Equation> {
    let mut here = goal.has(Features::STORE).then(|| goal.clone())?;
    loop {
        let inner = rewrite::difference(&here)?;
        if matches!(here.left.node(), Node::Store(_)) {
            return Some(inner);
        }
        here = inner;
    }
}
