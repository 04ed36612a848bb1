//! The search for an invariant, which either finds one or finds a sample on which the sides differ.
//!
//! It starts from the goal, steps each relation, and explains what is left by further relations. When a
//! guessed relation proves wrong, the failed case steers a new sample, so rare paths are found too.
//!
//! Take s = `(2a)*;(3a)*` and t = `(3a)*;(2a)*`, with u = `(2a)*` and v = `(3a)*`, in the counting reading:
//!
//! ```text
//! relation        after a              what is left
//! s - t           2s + 3v - 3t - 2u    3v - 2u - s, the next relation
//! 3v - 2u - s     6v - 4u - 2s         0
//! ```
//!
//! So the invariant is `s = t` and `s & 2u = 3v`.

use std::collections::{BTreeMap, BTreeSet};

use super::equations;
use crate::base::Name;
use crate::base::budget::{Stop, announce, stop};
use crate::kernel::{Combination, Head, Mark, Reading, Relations, State, States, Theorem};
use crate::proof::Proof;
use crate::proof::script::Reason;
use crate::search::evidence::Evidence;
use crate::semantics::{Sample, Top};
use crate::term::{Bdd, Equation, Features, Node};
use crate::weight::{Monomial, Polynomial, Residue, coincidence};

/// Samples of this height would see far past any difference, unless their prime hides it.
const HOPELESS_HEIGHT: u32 = 1 << 24;

/// Where a relation came from.
struct Origin {
    /// The relation whose step needed it, in which case, and after which action.
    parent: Option<(usize, Bdd, usize)>,
    /// The depth to which it must hold; `None` for all.
    depth: Option<u32>,
}

/// Relations that include `goal` and that every step preserves, for the words up to `depth` or for all; or else
/// a sample. The sample shows a difference, unless there are choices and the reading does not look into them.
fn decide(
    goal: &Equation,
    reading: Reading,
    depth: Option<u32>,
    evidence: &mut Evidence,
) -> Result<(Relations, States), Sample> {
    evidence.attempt(|evidence| decide_once(goal, reading, depth, evidence))
}

fn decide_once(
    goal: &Equation,
    reading: Reading,
    depth: Option<u32>,
    evidence: &mut Evidence,
) -> Result<(Relations, States), Sample> {
    let mut states = States::of(goal, reading);
    let relation = states.difference(goal);
    let terms = states.terms().to_vec();
    let is_linear = |state: &_| {
        states
            .head(state)
            .iter()
            .all(|(_, head)| head.degree() <= 1)
    };
    let linear = relation.degree() <= 1 && terms.iter().all(is_linear);
    if !linear {
        evidence.aim_at(goal, &mut states);
    }
    let mut search = Closure {
        states,
        evidence,
        linear,
        has_exprs: goal.has(Features::EXPR),
        relations: Relations::default(),
        origins: Vec::new(),
    };
    loop {
        search.relations = Relations::default();
        search.relations.add(&relation);
        search.origins = vec![Origin {
            parent: None,
            depth,
        }];
        let Err(sample) = search.close() else {
            return Ok((search.relations, search.states));
        };
        let [left, right] = goal
            .sides()
            .map(|side| Polynomial::variable(search.evidence.id(side)));
        if reading == Reading::Counting || search.evidence.pool.refutes(&left.minus(&right), sample)
        {
            return Err(sample);
        }
        // The difference lay deeper than the random samples reach, as others near it may.
        if !goal.has(Features::TEST) {
            search.evidence.height += search.evidence.height / 2;
        }
        if search.evidence.height > HOPELESS_HEIGHT {
            coincidence();
        }
    }
}

/// A sample on which the sides differ, no deeper than `depth`; `None` if there is none. No `expr` may stand
/// left of a `;`.
pub fn difference(goal: &Equation, depth: Option<u32>, evidence: &mut Evidence) -> Option<Sample> {
    let reading = if goal.has(Features::CHOICE) {
        Reading::Generating
    } else {
        Reading::Counting
    };
    decide(goal, reading, depth, evidence).err()
}

/// A proof of `goal` by an invariant; `None` if it is false. No `expr` may stand left of a `;`.
pub fn prove(goal: &Equation, evidence: &mut Evidence) -> Option<(Proof, Reason)> {
    announce("looking for an invariant");
    // Counting takes polynomial time however large the multiplicities grow, so it is tried even with choices.
    let counting = decide(goal, Reading::Counting, None, &mut Evidence::new(goal)).ok();
    let generating = || {
        goal.has(Features::CHOICE)
            .then(|| decide(goal, Reading::Generating, None, evidence).ok())?
    };
    let (relations, mut states) = counting.or_else(generating)?;
    let written = relations
        .list()
        .iter()
        .map(|relation| equations::equation(&mut states, relation))
        .collect::<Option<Vec<_>>>();
    let mut certificate = written.unwrap_or_else(|| {
        stop(Stop::TooLarge(
            "an invariant cannot be written as equations",
        ))
    });
    // The first relation is the goal, which is shorter as written.
    certificate.splice(..certificate.len().min(1), [goal.clone()]);
    let theorem = Theorem::invariant(goal, &certificate)
        .unwrap_or_else(|error| stop(Stop::Rejected(error.to_string())));
    let reason = Reason::Invariant(Some(certificate));
    Some((Proof::step(theorem, || reason.clone()), reason))
}

/// The relations so far, while they are closed under steps.
struct Closure<'a> {
    states: States,
    evidence: &'a mut Evidence,
    /// Whether every step is linear. Then the relations that are needed can be read off, with no guessing.
    linear: bool,
    has_exprs: bool,
    relations: Relations,
    /// The origin of each of the relations, in the same order.
    origins: Vec<Origin>,
}

/// For each action, the products of states that follow it in `head`, with the empty product.
pub fn after_each_action(head: &Head) -> BTreeMap<usize, BTreeSet<Monomial<State>>> {
    let mut after: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (action, monomial) in head
        .terms()
        .iter()
        .flat_map(|term| Mark::by_action(&term.0))
    {
        after
            .entry(action)
            .or_insert_with(|| [Monomial::one()].into())
            .insert(monomial);
    }
    after
}

/// What `head` says of the states after `action`, when everything else is cut off.
pub fn marginal(head: &Head, action: usize, reading: Reading) -> Combination {
    let only = |monomial| {
        Mark::by_action(monomial)
            .into_iter()
            .find(|part| part.0 == action)
            .map(|part| part.1)
    };
    let cut_off = (reading == Reading::Generating).then(Monomial::one);
    head.terms()
        .iter()
        .filter_map(|(m, c)| Some((only(m).or_else(|| cut_off.clone())?, c.clone())))
        .collect()
}

/// The monomials, and the single states in them: relations among those keep the degrees low.
fn candidates(monomials: &BTreeSet<Monomial<State>>) -> BTreeSet<Monomial<State>> {
    let singles = monomials
        .iter()
        .flat_map(Monomial::factors)
        .map(|factor| Monomial::of(factor.0));
    singles.chain(monomials.iter().cloned()).collect()
}

impl Closure<'_> {
    /// Explains the step of each relation, or gives a sample on which one fails. It goes breadth first, so that every
    /// relation to divide by holds at least as deep as it is needed.
    fn close(&mut self) -> Result<(), Sample> {
        let mut next = 0;
        while let Some(relation) = self.relations.list().get(next).cloned() {
            for (case, head) in self.states.step(&relation) {
                self.explain(next, &case, head)?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Adds relations until `head`, the step of relation `index` in `case`, reduces to 0.
    fn explain(&mut self, index: usize, case: &Bdd, mut head: Head) -> Result<(), Sample> {
        let depth = self.origins[index]
            .depth
            .map(|depth| depth.saturating_sub(1));
        if self.origins[index].depth == Some(0) {
            let nothing = self.states.nothing();
            head = head.compose(|&mark| {
                if mark.action().is_some() {
                    nothing.clone()
                } else {
                    Head::variable(mark)
                }
            });
        }
        loop {
            let rest = self.relations.reduce_after(&head);
            if rest.is_zero() {
                return Ok(());
            }
            let known = self.origins.len();
            for (action, monomials) in after_each_action(&rest) {
                self.relate(&rest, action, monomials, depth);
                let origin = || Origin {
                    parent: Some((index, case.clone(), action)),
                    depth,
                };
                self.origins
                    .resize_with(self.relations.list().len(), origin);
            }
            if self.origins.len() == known {
                return Err(self.steer(index, case, &rest));
            }
        }
    }

    /// Adds the relations that seem to hold among the products of states that follow `action` in `rest`.
    fn relate(
        &mut self,
        rest: &Head,
        action: usize,
        monomials: BTreeSet<Monomial<State>>,
        depth: Option<u32>,
    ) {
        if self.linear {
            self.relations
                .add(&marginal(rest, action, self.states.reading()));
            return;
        }
        for circuit in
            self.evidence
                .circuits(&self.states, &Vec::from_iter(candidates(&monomials)), depth)
        {
            // Exact coefficients are dear, and a multiple of a relation that has just been added needs none.
            let is_reduced = |term: &(Monomial<State>, _)| {
                self.relations.reduce(&term.0.clone().into()) == term.0.clone().into()
            };
            if circuit.iter().all(is_reduced)
                && let Some(relation) = self.evidence.lift(&self.states, &circuit, depth)
            {
                self.relations.add(&relation);
            }
        }
    }

    fn action(&self, label: usize) -> Name {
        match self.states.label(label).node() {
            Node::Action(name) => name.clone(),
            _ => Name::new(""),
        }
    }

    /// A random sample, to fill in whatever steering leaves open.
    fn background(&self, index: usize) -> Sample {
        // An `expr` counts as an action here, so it takes one more level to see.
        let height = if self.linear {
            u32::from(self.has_exprs)
        } else {
            self.evidence.height
        };
        Sample::random(
            height.min(self.origins[index].depth.unwrap_or(height)),
            self.evidence.kept(),
        )
    }

    /// Makes a sample on which relation `index` fails, since `rest` is not 0, and carries it up to the goal.
    fn steer(&mut self, mut index: usize, case: &Bdd, rest: &Head) -> Sample {
        let depth = self.origins[index]
            .depth
            .map(|depth| depth.saturating_sub(1));
        let mut open: Polynomial<Mark, Residue> = rest
            .terms()
            .iter()
            .map(|(m, c)| (m.clone(), self.evidence.pool.weight(c)))
            .collect();
        let mut top = Top::new(self.background(index), case);
        for (action, monomials) in after_each_action(rest) {
            for sample in self.evidence.samples(candidates(&monomials).iter(), depth) {
                let value = |&mark: &Mark| match mark {
                    Mark::After(a, state) if a == action => Polynomial::constant(
                        self.evidence
                            .value(&self.states, &Monomial::of(state), sample),
                    ),
                    _ => Polynomial::variable(mark),
                };
                let narrowed = open.compose(value);
                if !narrowed.is_zero() {
                    top.after.insert(self.action(action), sample);
                    open = narrowed;
                    break;
                }
            }
        }
        loop {
            let sample = self.evidence.pool.build(top);
            self.evidence.keep(sample);
            let Some((parent, case, action)) = &self.origins[index].parent else {
                return sample;
            };
            top = Top::new(self.background(*parent), case);
            top.after.insert(self.action(*action), sample);
            index = *parent;
        }
    }
}
