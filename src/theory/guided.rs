//! A proof that is built a step at a time, from both ends.

use std::sync::Arc;

use super::{Claim, InputError, Theory};
use crate::base::budget::{self, Stop, spend};
use crate::elaborate::PartOf;
use crate::kernel::{Axiom, Grade};
use crate::proof::Facts;
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::syntax::{Diagnostic, Source, Span, ast};
use crate::term::{Equation, Node, System, Term};

const MOST_OFFERS: usize = 500;

/// One side of a goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// A rewrite that applies to one side of the goal, for the user to choose.
#[derive(Clone)]
pub struct Offer {
    /// The side that is rewritten.
    pub side: Side,
    /// The rule, the lemma or the hypothesis that rewrites it.
    pub rule: Rule,
    /// The whole side after the rewrite.
    pub result: Term,
}

/// An equation being proved, and the steps taken from each of its sides.
#[derive(Clone)]
struct Goal {
    equation: Equation,
    steps: [Vec<(Term, Reason)>; 2],
}

impl Goal {
    fn new(equation: Equation) -> Self {
        Self {
            equation,
            steps: Default::default(),
        }
    }

    /// The equation that is left to prove, between the last terms that the two sides have reached.
    fn gap(&self) -> Equation {
        let end = |side: Side| {
            self.steps[side as usize]
                .last()
                .map_or(self.equation.sides()[side as usize], |step| &step.0)
        };
        Equation::new(end(Side::Left), end(Side::Right))
    }

    /// The chain from the left side to the right, with `middle` for what is left to prove.
    fn chain(&self, middle: Reason) -> Reason {
        let (gap, [left, right]) = (self.gap(), &self.steps);
        let starts = [&self.equation.right]
            .into_iter()
            .chain(right.iter().map(|step| &step.0));
        let back: Vec<_> = starts
            .zip(right)
            .map(|(from, (_, by))| (from.clone(), by.clone()))
            .collect();
        let middle = (gap.left != gap.right).then_some((gap.right, middle));
        let steps = left
            .iter()
            .cloned()
            .chain(middle)
            .chain(back.into_iter().rev());
        let lines: Vec<_> = steps
            .map(|(term, by)| Line::new(Claimed::Step(term), by))
            .collect();
        if lines.is_empty() {
            Reason::Def
        } else {
            Reason::Chain(lines)
        }
    }
}

/// The state of a guided proof. It is a value, so undoing is going back to an earlier one.
///
/// Each step moves one side of the goal, and is checked at once. The proof is done when the sides meet, and the steps
/// from the right are then turned round:
///
/// ```text
/// goal     a & (b & fail) = b & a
/// left     = a & b  by amp_unit        the gap is a & b = b & a
/// right    = a & b  by amp_comm        the sides have met
/// proof    = a & b by amp_unit  = b & a by amp_comm  qed
/// ```
///
/// `unique` opens its premise as an inner goal. When the sides of that meet, it closes the gap of the goal around it.
#[derive(Clone)]
pub struct Guided {
    /// The theorem that is being proved.
    pub claim: Arc<Claim>,
    /// The main goal, then the premise of each `unique` that is open.
    goals: Vec<Goal>,
}

/// `term` with each of its subterms in turn replaced by each result of `rewrite`.
fn everywhere<T>(term: &Term, rewrite: &mut dyn FnMut(&Term) -> Vec<(T, Term)>) -> Vec<(T, Term)> {
    spend(20);
    let mut results = rewrite(term);
    if let Some((e, f)) = term.operands() {
        results.extend(
            everywhere(e, rewrite)
                .into_iter()
                .map(|(how, e)| (how, term.with_operands(&e, f))),
        );
        results.extend(
            everywhere(f, rewrite)
                .into_iter()
                .map(|(how, f)| (how, term.with_operands(e, &f))),
        );
    } else if let Node::Rec(system, index) = term.node() {
        let unknowns = Term::fresh_unknowns([term], system.bodies().len());
        for (place, body) in system.bodies().iter().enumerate() {
            for (how, new) in everywhere(&body.open(|i| unknowns[i].clone()), rewrite) {
                let mut bodies = system.bodies().to_vec();
                bodies[place] = crate::term::binding(&unknowns)(&new);
                results.push((how, System::new(bodies).component(*index as usize)));
            }
        }
    }
    results.retain(|(_, result)| result.is_well_formed());
    results.truncate(MOST_OFFERS);
    results
}

impl Guided {
    /// The start of a proof of `claim`.
    pub fn new(claim: Arc<Claim>) -> Self {
        Self {
            goals: vec![Goal::new(claim.equation.clone())],
            claim,
        }
    }

    fn goal(&self) -> &Goal {
        &self.goals[self.goals.len() - 1]
    }

    /// What is left to prove of the innermost goal.
    pub fn gap(&self) -> Equation {
        self.goal().gap()
    }

    /// How many uses of `unique` are waiting for their premises.
    pub fn nesting(&self) -> usize {
        self.goals.len() - 1
    }

    /// Whether the two sides of the main goal have met.
    pub fn is_done(&self) -> bool {
        self.gap().left == self.gap().right
    }

    /// The proof so far, with `sorry` for what is missing.
    pub fn reason(&self) -> Reason {
        let inside = |inner: Option<Reason>, goal: &Goal| {
            Some(goal.chain(inner.map_or(Reason::Sorry, |premise| Reason::Unique(premise.into()))))
        };
        self.goals
            .iter()
            .rev()
            .fold(None, inside)
            .unwrap_or(Reason::Sorry)
    }

    fn run<T>(&self, job: impl FnOnce() -> T) -> Result<T, Stop> {
        budget::run(&self.claim.options().limits, job)
    }

    /// The rewrites that apply to either side.
    pub fn offers(&self) -> Result<Vec<Offer>, Stop> {
        self.run(|| {
            let facts = self.claim.context().facts;
            let rules: Vec<_> = Rule::built_in().chain(facts.rules()).collect();
            let offers = [Side::Left, Side::Right].into_iter().flat_map(|side| {
                let term = self.gap().sides()[side as usize].clone();
                let results = everywhere(&term, &mut |part| rewrites(&facts, &rules, part));
                results
                    .into_iter()
                    .filter(move |(_, result)| *result != term)
                    .map(move |(rule, result)| Offer { side, rule, result })
            });
            let mut seen = crate::base::Set::default();
            offers
                .filter(|offer| seen.insert((offer.side as usize, offer.result.clone())))
                .collect()
        })
    }

    /// Checks a step of one side to `term`. Gives the proof after that step, and `by` with any search replaced by what
    /// it found.
    pub fn step(&self, side: Side, term: &Term, by: &Reason) -> Result<(Self, Reason), Diagnostic> {
        let gap = self.gap();
        let step = if side == Side::Left {
            Equation::new(&gap.left, term)
        } else {
            Equation::new(term, &gap.right)
        };
        let checked = self.run(|| self.claim.checker().step(&step, by));
        let found = checked.map_err(|stop| Diagnostic::stopped(Span::default(), &stop))??;
        let mut next = self.clone();
        next.push(side, term.clone(), found.clone());
        Ok((next, found))
    }

    /// Adds a step to the innermost goal. If that finishes a premise, `unique` closes the goal around it.
    fn push(&mut self, side: Side, term: Term, by: Reason) {
        let last = self.goals.len() - 1;
        self.goals[last].steps[side as usize].push((term, by));
        if let Some(premise) = self
            .goals
            .pop_if(|goal| last > 0 && goal.gap().left == goal.gap().right)
        {
            self.push(
                Side::Left,
                self.gap().right,
                Reason::Unique(premise.chain(Reason::Def).into()),
            );
        }
    }

    /// Reduces `d = fix x. e` to `d = e[d/x]`. The fixpoint is on the given side, or else on whichever has one.
    pub fn unique(&self, side: Option<Side>) -> Option<Self> {
        let gap = self.gap();
        let premise = |side| match side {
            Side::Left => gap.flipped().premise_of_unique(),
            Side::Right => gap.premise_of_unique(),
        };
        let premise = side.map_or_else(
            || premise(Side::Right).or_else(|| premise(Side::Left)),
            premise,
        )?;
        let mut next = self.clone();
        match premise.left == premise.right {
            true => next.push(Side::Left, gap.right, Reason::Unique(Reason::Def.into())),
            false => next.goals.push(Goal::new(premise)),
        }
        Some(next)
    }

    /// Reads `= term [by J]` from the offset `from` of `source`, with the hypotheses of the goal in scope.
    pub fn read_step(
        &self,
        theory: &Theory,
        source: &Arc<Source>,
        from: usize,
    ) -> Result<(Term, Reason), InputError> {
        let read = theory.phrase::<Box<ast::Step>, _>(
            (source, PartOf::Proof(&self.claim)),
            from,
            |expander, step| {
                expander.enter_proof(&self.claim.proof().aliases);
                (expander.step(&step.term), expander.reason(&step.by))
            },
        );
        Ok(read?.value)
    }

    /// Reads a justification from the offset `from` of `source`, with the hypotheses of the goal in scope.
    pub fn read_reason(
        &self,
        theory: &Theory,
        source: &Arc<Source>,
        from: usize,
    ) -> Result<Reason, InputError> {
        let read = theory.phrase(
            (source, PartOf::Proof(&self.claim)),
            from,
            |expander, justification| {
                expander.enter_proof(&self.claim.proof().aliases);
                expander.reason(justification)
            },
        );
        Ok(read?.value)
    }
}

/// What each rule makes of the whole of `term`, in each direction in which that is determined.
fn rewrites(facts: &Facts, rules: &[Rule], term: &Term) -> Vec<(Rule, Term)> {
    let results = |rule: &Rule| {
        let forwards = facts
            .apply(rule, [Some(term), None], Grade::Invariant)
            .map(|step| step.end().clone());
        // A lemma with a lone `expr` on one side would apply everywhere.
        let everywhere = |side: &Term| matches!(side.node(), Node::Expr { .. });
        let (forwards, backwards) = match rule {
            Rule::Lemma(lemma, _) => (
                forwards.filter(|_| !everywhere(&lemma.equation().left)),
                !everywhere(&lemma.equation().right),
            ),
            _ => (
                forwards,
                !matches!(rule, Rule::Axiom(Axiom::AmpComm | Axiom::ChoiceComm)),
            ),
        };
        let backwards = backwards
            .then(|| facts.apply(rule, [None, Some(term)], Grade::Invariant))
            .flatten();
        [forwards, backwards.map(|step| step.equation().left.clone())]
            .into_iter()
            .flatten()
            .map(|result| (rule.clone(), result))
            .collect::<Vec<_>>()
    };
    rules.iter().flat_map(results).collect()
}
