//! The fixpoint rule inside saturation: for a loop `fix x. e` and a likely `d`, add `e[d/x]`, and merge `d`
//! with the loop once that meets `d`.
//!
//! The likely terms are the *landmarks*: the parts of the goal and of its unfoldings. A landmark is paired with a loop
//! if their fingerprints agree, and under hypotheses a few pairs are tried blindly.
//!
//! For `a*;b = fix y. b & a;y`, the landmark `a*;b` is paired with the right side, and `b & a;(a*;b)` is added. Once
//! `unfold`, `amp_seq` and bookkeeping have merged that with `a*;b`, the rule `unique` merges the sides.

use super::graph::ProofGraph;
use super::saturation::Saturation;
use crate::base::Set;
use crate::base::budget::spend;
use crate::proof::{Proof, rewrite};
use crate::search::evidence::Evidence;
use crate::term::{Equation, Features, Node, System, Term, subterms};

/// The most loops that are considered.
const MOST_LOOPS: usize = 40;
/// The number of landmarks at which no more are looked for.
const MOST_LANDMARKS: usize = 400;
/// How many pairs of a landmark and a loop are tried under hypotheses, where fingerprints cannot choose.
const MOST_BLIND: usize = 120;

/// How many tests of the hypotheses are tried as invariants of a loop.
const MOST_TESTS: usize = 3;

/// A conclusion that waits for its premises.
struct Pending {
    premises: Vec<Equation>,
    inference: Inference,
}

/// How a conclusion follows from its premises.
enum Inference {
    /// The one premise says that a term solves this system.
    Unique(System),
    /// The bodies of the first system equal those of the second, at the solution of the first.
    AtSolution(System, System),
    /// The bodies of two systems are equal at these unknowns.
    UnderFix(Vec<Term>),
}

impl Pending {
    /// How `d` might come to equal `target`, which is a fixpoint.
    fn new(d: &Term, target: &Term, saturation: &Saturation) -> Option<Self> {
        let Node::Rec(to, index) = target.node() else {
            return None;
        };
        if saturation.unique
            && saturation.facts.makes_progress(to)
            && let Some(premise) = Equation::new(d, target).premise_of_unique()
        {
            return Some(Self {
                premises: vec![premise],
                inference: Inference::Unique(to.clone()),
            });
        }
        let Node::Rec(from, own) = d.node() else {
            return None;
        };
        if (own, from.bodies().len()) != (index, to.bodies().len()) {
            return None;
        }
        let (values, inference) = if !to.is_silent() && saturation.facts.makes_progress(to) {
            (
                from.solution(),
                Inference::AtSolution(from.clone(), to.clone()),
            )
        } else {
            let unknowns = Term::fresh_unknowns([d, target], from.bodies().len());
            (unknowns.clone(), Inference::UnderFix(unknowns))
        };
        let premise = |(left, right)| rewrite::opened([left, right], &values);
        let premises = from
            .bodies()
            .iter()
            .zip(to.bodies())
            .map(premise)
            .collect::<Option<_>>()?;
        Some(Self {
            premises,
            inference,
        })
    }

    /// Draws the conclusion if the premises hold. Says whether there is nothing left to wait for.
    fn settle(&self, graph: &mut ProofGraph) -> bool {
        let mut holds = |e: &Term, f: &Term| graph.class(e) == graph.class(f);
        if let Inference::Unique(to) = &self.inference
            && holds(&self.premises[0].left, &to.component(0))
        {
            return true;
        }
        if !self
            .premises
            .iter()
            .all(|premise| holds(&premise.left, &premise.right))
        {
            return false;
        }
        for conclusion in self.conclusions(graph).unwrap_or_default() {
            graph.union(conclusion);
        }
        graph.rebuild();
        true
    }

    fn conclusions(&self, graph: &mut ProofGraph) -> Option<Vec<Proof>> {
        let proofs = self.premises.iter().map(|premise| graph.explain(premise));
        let proofs = proofs.collect::<Option<_>>()?;
        match &self.inference {
            Inference::Unique(to) => Proof::try_unique(to, proofs, &[]).ok(),
            Inference::AtSolution(from, to) => rewrite::by_unique(from, to, proofs),
            Inference::UnderFix(unknowns) => Proof::under_fix(unknowns, proofs),
        }
    }
}

/// The uses of the fixpoint rule that might come up.
pub struct Fixpoints {
    landmarks: Vec<Term>,
    pending: Vec<Pending>,
}

fn single_loop(term: &Term) -> Option<&System> {
    if let Node::Rec(system, _) = term.node() {
        Some(system).filter(|system| system.bodies().len() == 1)
    } else {
        None
    }
}

/// The closed parts of the goal and of its unfoldings, and loops with what follows them moved inside.
fn landmarks(goal: &Equation, move_inside: bool, assumed: &[&Term]) -> Vec<Term> {
    let (mut found, mut seen) = (
        Vec::from(goal.sides().map(Term::clone)),
        Set::from_iter(goal.sides().map(Term::clone)),
    );
    let (mut next, parts) = (0, subterms(goal.sides()));
    while let Some(term) = found
        .get(next)
        .filter(|_| found.len() < MOST_LANDMARKS)
        .cloned()
    {
        let mut near: Vec<_> = term
            .operands()
            .into_iter()
            .flat_map(|(e, f)| [e.clone(), f.clone()])
            .collect();
        near.extend(term.unfolded().filter(|_| next < MOST_LOOPS));
        if let Some(system) = single_loop(&term).filter(|_| move_inside && parts.contains(&&term)) {
            // A test that the hypotheses speak of may hold at the start of every round.
            near.extend(
                assumed
                    .iter()
                    .flat_map(|test| [test.seq(&term), Term::fix(test.seq(&system.bodies()[0]))]),
            );
        }
        if let Node::Seq(first, k) = term.node() {
            near.extend(
                single_loop(first)
                    .filter(|_| move_inside)
                    .map(|system| system.continued(k).component(0)),
            );
            near.extend(
                first
                    .operands()
                    .filter(|_| first.same_operator(&term))
                    .map(|(e, f)| e.seq(&f.seq(k))),
            );
        }
        near.retain(Term::is_well_formed);
        found.extend(near.into_iter().filter(|part| seen.insert(part.clone())));
        next += 1;
    }
    found
}

/// The first few tests that the hypotheses speak of.
fn assumed_tests<'a>(saturation: &'a Saturation) -> Vec<&'a Term> {
    let facts = saturation.facts.locals.iter();
    let mut tests = subterms(facts.flat_map(|local| local.1.equation().sides()));
    tests.retain(|term| matches!(term.node(), Node::Test(_)));
    tests.truncate(MOST_TESTS);
    tests
}

/// Whether to pair `d` with the loop `target` blindly. Under hypotheses a loop may equal anything, but a part of itself
/// or a term with no loop is less likely.
fn is_worth_a_guess(d: &Term, target: &Term, goal: &Equation) -> bool {
    (goal.sides().contains(&d) || d.has(Features::LOOP))
        && !subterms(target.unfolded().iter()).contains(&d)
}

impl Fixpoints {
    /// Chooses the candidates for `goal`, and adds to `graph` what their premises need.
    pub fn new(goal: &Equation, saturation: &Saturation, graph: &mut ProofGraph) -> Self {
        let mut landmarks = landmarks(goal, saturation.unique, &assumed_tests(saturation));
        let is_loop = |term: &&Term| matches!(term.node(), Node::Rec(..));
        let loops: Vec<_> = landmarks.iter().filter(is_loop).take(MOST_LOOPS).collect();
        let mut guesses = if saturation.facts.has_hypotheses() {
            MOST_BLIND
        } else {
            0
        };
        let mut evidence = Evidence::new(goal);
        let mut pending = Vec::new();
        for d in &landmarks {
            for &target in loops.iter().filter(|&&target| target != d) {
                spend(10);
                if guesses > 0 && is_worth_a_guess(d, target, goal) {
                    guesses -= 1;
                } else if evidence.fingerprint(d) != evidence.fingerprint(target) {
                    continue;
                }
                pending.extend(Pending::new(d, target, saturation));
            }
        }
        landmarks.retain(|term| goal.sides().contains(&term));
        let premises = pending.iter().flat_map(|pending| &pending.premises);
        for term in premises.chain([goal]).flat_map(Equation::sides) {
            graph.add(term);
            landmarks.push(term.clone());
        }
        Self { landmarks, pending }
    }

    /// The sides of the goal and of the premises.
    pub fn landmarks(&self) -> &[Term] {
        &self.landmarks
    }

    /// Draws the conclusions whose premises now hold.
    pub fn advance(&mut self, graph: &mut ProofGraph) {
        self.pending.retain(|pending| !pending.settle(graph));
    }
}
