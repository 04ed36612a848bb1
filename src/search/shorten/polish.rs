//! Makes a chain read as a person would write it.
//!
//! Each step of bookkeeping joins a neighbour, the cheapest way through the terms that are left drops the detours, and
//! the terms lose the brackets and units that only the search needed. From `(skip & a);b`:
//!
//! ```text
//! = skip;b & a;b  by amp_seq      becomes      = b & a;b  by amp_seq
//! = b & a;b       by skip_seq
//! ```
//!
//! Every new step is tried before it is kept, though of a step by `never` only the shape is. The checker then follows
//! the polished chain, and keeps the old one if that fails.

use super::detours::without_unused;
use super::path::{Link, Shortcut, cheapest, haves_and_links};
use crate::base::budget::{announce, spend, within};
use crate::base::{Map, Name, Set};
use crate::kernel::{Axiom, Grade};
use crate::proof::algebra::{self, Form, Normaliser};
use crate::proof::modulo::{Gap, Tidier};
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::proof::{Facts, Proof, untraced};
use crate::term::{Equation, Features, Node, System, Term, subterms};

/// The work for finding a shorter way through one chain.
const SHORTCUTS: u64 = 20_000_000;
/// How many steps a shortcut may span.
const LONGEST_SHORTCUT: usize = 40;
/// What an ordinary step costs a reader. The costs are compared only with each other.
const COST_OF_A_STEP: usize = 2;
/// The cost of a step that only reshapes a condition, and so says nothing.
const COST_OF_A_CONDITION: usize = 3;
/// The cost of a shortcut by `algebra`. It is worth two steps that reshape a condition, or three ordinary ones.
const COST_OF_ALGEBRA: usize = 5;
/// The cost of a step that has premises of its own. It is high, so that a lemma is preferred.
const COST_OF_PREMISES: usize = 6;

/// `reason`, a proof of `goal`, made shorter and plainer. The terms that the user has `named` stay whole.
pub fn polish(goal: &Equation, reason: &Reason, facts: &Facts, named: &Set<Term>) -> Reason {
    announce("shortening the proof");
    let given = facts.hypotheses().chain([goal]).flat_map(Equation::sides);
    let mut polisher = Polisher {
        written: subterms(given).into_iter().cloned().collect(),
        // An imported lemma may itself be a search, so a proof that used it could not be recorded for good.
        facts: facts.without_imports(),
        named: named.clone(),
        tidier: Tidier::default(),
        plain: Map::default(),
        normal_forms: Map::default(),
        depth: 0,
    };
    polisher.reason(goal, reason)
}

/// What a step by `by` costs a reader. A step of `algebra` that the chain already has counts as an ordinary one.
fn cost_of(by: &Reason) -> usize {
    use Axiom::{TestCases, TestFalse, TestSeq, TestTrue};
    match by {
        Reason::Unique(_) | Reason::Premises(_) | Reason::Subst(_) => COST_OF_PREMISES,
        Reason::Rule(Rule::Boolean | Rule::Axiom(TestCases | TestFalse | TestSeq | TestTrue)) => {
            COST_OF_A_CONDITION
        }
        _ => COST_OF_A_STEP,
    }
}

/// What the polishing of one proof needs and remembers.
struct Polisher {
    /// The facts that a step may cite, with the `have`s of the chains around it.
    facts: Facts,
    tidier: Tidier,
    /// The parts of the claim, which stay as the user wrote them.
    written: Set<Term>,
    /// The terms that the user has given a name, which stay whole.
    named: Set<Term>,
    /// The result of [`Self::plainly`] for each term so far.
    plain: Map<Term, Term>,
    /// The normal form of each term so far, or `None` if it took too much work.
    normal_forms: Map<Term, Option<Term>>,
    /// How many chains enclose the present step.
    depth: usize,
}

impl Polisher {
    /// Polishes `reason`, a proof of `goal`, if it is a chain: first its `have`s, and then its steps.
    fn reason(&mut self, goal: &Equation, reason: &Reason) -> Reason {
        let Reason::Chain(lines) = reason else {
            return reason.clone();
        };
        let outer = self.facts.locals.len();
        self.depth += 1;
        let (mut haves, steps) = haves_and_links(lines);
        for line in &mut haves {
            if let Claimed::Have(name, equation) = &line.claim {
                line.by = self.reason(equation, &line.by);
                self.facts.add_local(name, &Proof::assume(equation));
            }
        }
        let mut steps = self.absorbed(&goal.left, steps);
        if let Some(shorter) = within(SHORTCUTS, || self.shortest(&goal.left, &steps)) {
            steps = self.absorbed(&goal.left, shorter);
        }
        self.make_plain(&goal.left, &mut steps);
        self.facts.locals.truncate(outer);
        self.depth -= 1;
        let steps = steps
            .into_iter()
            .map(|(term, by)| Line::new(Claimed::Step(term), with_premise(by, &haves)));
        let lines = [haves.clone(), steps.collect()].concat();
        Reason::of_lines(without_unused(lines))
    }

    fn is_bookkeeping(&mut self, from: &Term, to: &Term) -> bool {
        self.tidier.tidy(from) == self.tidier.tidy(to)
    }

    /// A reason for `step`, which differs only in bookkeeping from one that `by` proves.
    fn again(&mut self, step: &Equation, by: &Reason) -> Option<Reason> {
        let mut gap = Gap::new(step, &mut self.tidier);
        if gap.is_bookkeeping() {
            return Some(
                gap.needed()
                    .map_or(Reason::Algebra, |axiom| Reason::Rule(Rule::Axiom(axiom))),
            );
        }
        let holds = match by {
            Reason::Rule(rule) => self
                .facts
                .rewrite_modulo(&mut gap, rule, Grade::Invariant)
                .is_some(),
            Reason::Algebra => algebra::prove(step, algebra::SMALL).is_some(),
            Reason::Never(_) => !gap.by_never().is_empty(),
            _ => false,
        };
        holds.then(|| by.clone())
    }

    /// `steps`, with each one of bookkeeping made part of the step before or after it.
    fn absorbed(&mut self, start: &Term, steps: Vec<Link>) -> Vec<Link> {
        let mut kept: Vec<Link> = Vec::new();
        for (term, mut by) in steps {
            while let Some((middle, earlier)) = kept.last() {
                let from = kept.iter().nth_back(1).map_or(start, |step| &step.0);
                let other = match (
                    self.is_bookkeeping(from, middle),
                    self.is_bookkeeping(middle, &term),
                ) {
                    (true, _) => &by,
                    (_, true) => earlier,
                    _ => break,
                };
                let Some(joined) = self.again(&Equation::new(from, &term), other) else {
                    break;
                };
                by = joined;
                kept.pop();
            }
            if *kept.last().map_or(start, |step| &step.0) != term {
                kept.push((term, by));
            }
        }
        kept
    }

    /// The cheapest way from `start` through some of the terms of `steps` to the last.
    fn shortest(&mut self, start: &Term, steps: &[Link]) -> Vec<Link> {
        let rules: Vec<_> = Rule::built_in().chain(self.facts.rules()).collect();
        let prove = |shortcut: &Shortcut| {
            // To replace the whole of a proof by `algebra` would be to give no reason at all.
            let is_part = shortcut.replaces.len() < steps.len() || self.depth > 1;
            self.shortcut(shortcut, &rules, is_part)
        };
        cheapest(start, steps, LONGEST_SHORTCUT, cost_of, prove)
    }

    /// The cost and the reason of one step that proves `shortcut`, unless none could be cheap enough.
    fn shortcut(
        &mut self,
        Shortcut { step, to_beat, .. }: &Shortcut,
        rules: &[Rule],
        may_use_algebra: bool,
    ) -> Option<(usize, Reason)> {
        // Bookkeeping is free, since a neighbour will take it in.
        if *to_beat > 0 && self.is_bookkeeping(&step.left, &step.right) {
            return Some((0, self.again(step, &Reason::Algebra)?));
        }
        if *to_beat > COST_OF_A_STEP
            && let Some(by) = self.one_step(step, rules)
        {
            return Some((cost_of(&by), by));
        }
        let is_algebra = may_use_algebra && *to_beat > COST_OF_ALGEBRA && self.is_algebra(step);
        is_algebra.then_some((COST_OF_ALGEBRA, Reason::Algebra))
    }

    /// Whether `algebra` proves `step`. Remembered normal forms rule out most steps before a proof is tried.
    fn is_algebra(&mut self, step: &Equation) -> bool {
        let [left, right] = step.sides().map(|side| {
            if side.has(Features::STORE) {
                return None;
            }
            let normal = || untraced(|| Normaliser::new(Form::Cases).normal(side).end().clone());
            let known = self.normal_forms.entry(side.clone());
            known
                .or_insert_with(|| within(algebra::SMALL, normal))
                .clone()
        });
        left.is_some() && left == right && algebra::prove(step, algebra::SMALL).is_some()
    }

    /// The first of `rules` that proves `step` in one rewrite, modulo bookkeeping.
    fn one_step(&mut self, step: &Equation, rules: &[Rule]) -> Option<Reason> {
        let mut gap = Gap::new(step, &mut self.tidier);
        let fits = |rule: &&Rule| {
            self.facts
                .rewrite_modulo(&mut gap, rule, Grade::Axioms)
                .is_some()
        };
        rules.iter().find(fits).cloned().map(Reason::Rule)
    }

    /// Writes the term between each two steps plainly, if both steps still hold then.
    fn make_plain(&mut self, start: &Term, steps: &mut [Link]) {
        for at in 0..steps.len().saturating_sub(1) {
            let plain = self.plainly(&steps[at].0);
            if plain == steps[at].0 || !plain.is_well_formed() {
                continue;
            }
            let from = at.checked_sub(1).map_or(start, |before| &steps[before].0);
            let (into, onwards) = (
                Equation::new(from, &plain),
                Equation::new(&plain, &steps[at + 1].0),
            );
            if let Some(first) = self.again(&into, &steps[at].1)
                && let Some(second) = self.again(&onwards, &steps[at + 1].1)
            {
                (steps[at], steps[at + 1].1) = ((plain, first), second);
            }
        }
    }

    /// `term` with no needless bracket or unit, in the same order.
    fn plainly(&mut self, term: &Term) -> Term {
        spend(5);
        if self.written.contains(term) || self.named.contains(term) {
            return term.clone();
        }
        if let Some(known) = self.plain.get(term) {
            return known.clone();
        }
        let plain = match (term.node(), term.operands()) {
            (Node::Rec(system, index), _) => {
                let bodies = system.bodies().iter().map(|body| self.plainly(body));
                System::new(bodies.collect()).component(*index as usize)
            }
            (_, Some((e, f))) => {
                let (e, f) = (self.plainly(e), self.plainly(f));
                self.joined(term, &e, &f)
            }
            _ => term.clone(),
        };
        self.plain.insert(term.clone(), plain.clone());
        plain
    }

    /// The operator of `like` on two plain terms.
    fn joined(&self, like: &Term, e: &Term, f: &Term) -> Term {
        spend(5);
        let is_unit = match like.node() {
            Node::Seq(..) => Term::is_skip,
            Node::Amp(..) => Term::is_fail,
            _ => return like.with_operands(e, f),
        };
        if is_unit(e) || is_unit(f) {
            return if is_unit(e) { f } else { e }.clone();
        }
        match e.operands() {
            Some((first, second)) if e.same_operator(like) && !self.has_a_shape(e) => {
                like.with_operands(first, &self.joined(like, second, f))
            }
            _ => like.with_operands(e, f),
        }
    }

    /// Whether `term` reads as one thing: the user named it, or it is a conditional.
    fn has_a_shape(&self, term: &Term) -> bool {
        let is_guarded = |(e, f): (&Term, &Term)| e.guarded().is_some() && f.guarded().is_some();
        self.named.contains(term)
            || matches!(term.node(), Node::Amp(..)) && term.operands().is_some_and(is_guarded)
    }
}

/// Turns `unique(h)` into `unique(J)` if `h` is one of `haves` and its proof J is a single step. Any other reason
/// stays as it is.
fn with_premise(by: Reason, haves: &[Line]) -> Reason {
    let proof_of = |name: &Name| {
        let is_it = |line: &&Line| matches!(&line.claim, Claimed::Have(own, _) if own == name);
        haves.iter().find(is_it).map(|line| &line.by)
    };
    if let Reason::Unique(premise) = &by
        && let Reason::Rule(Rule::Local(name)) = &**premise
        && let Some(single @ (Reason::Rule(_) | Reason::Algebra)) = proof_of(name)
    {
        return Reason::Unique(single.clone().into());
    }
    by
}
