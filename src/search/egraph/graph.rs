//! The e-graph, the term behind each of its ids, and the replay of its explanations in the kernel.

use std::rc::Rc;

use egg::{EGraph, Id, TreeTerm, define_language};

use crate::base::Map;
use crate::base::budget::spend;
use crate::proof::Proof;
use crate::term::{Equation, Node, Term};
use crate::weight::Probability;

/// The most pairs of terms for which a short explanation is looked for. They take about a twentieth of a second.
const MOST_PAIRS: u64 = 2_000_000;

define_language! {
    /// A node of the e-graph. A leaf holds its place in `ProofGraph::leaves`, since egg's symbols are global, and would
    /// make results depend on other work.
    pub enum ENode {
        "skip" = Skip,
        "fail" = Fail,
        "&" = Amp([Id; 2]),
        ";" = Seq([Id; 2]),
        "+" = Choice([Id; 3]),
        Leaf(usize),
    }
}

/// What a leaf stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Leaf {
    /// A term that the e-graph does not look into: an action, an `expr`, a test or a fixpoint.
    Term(Term),
    /// The weight of a choice.
    Weight(Probability),
}

/// An e-graph in which every term that was added has an id of its own, and every union has a proof.
///
/// egg explains why two terms are in one class by a path of unions and congruences. [`Self::explain`] replays that
/// path: it looks up the proof of each union by its equation, and has the kernel redo each congruence. So after a union
/// of `a;skip` with `a`, the goal `a;skip & b = a & b` is explained by that one proof, inside the first operand.
pub struct ProofGraph {
    /// The e-graph itself, for patterns to search. Only [`Self::union`] may merge its classes.
    pub egraph: EGraph<ENode, ()>,
    leaves: Vec<Leaf>,
    leaf_ids: Map<Leaf, Id>,
    terms: Vec<(Term, Id)>,
    ids: Map<Term, Id>,
    /// The smallest term of each class, as of the last rebuild.
    smallest: Map<Id, Term>,
    /// The proof of each union, by its equation.
    steps: Map<Equation, Proof>,
}

impl Default for ProofGraph {
    fn default() -> Self {
        let (leaves, leaf_ids, terms, ids, smallest, steps) = Default::default();
        Self {
            egraph: EGraph::new(()).with_explanations_enabled(),
            leaves,
            leaf_ids,
            terms,
            ids,
            smallest,
            steps,
        }
    }
}

impl ProofGraph {
    fn leaf(&mut self, leaf: Leaf) -> Id {
        *self.leaf_ids.entry(leaf.clone()).or_insert_with(|| {
            self.leaves.push(leaf);
            self.egraph
                .add_uncanonical(ENode::Leaf(self.leaves.len() - 1))
        })
    }

    /// Adds a closed term.
    pub fn add(&mut self, term: &Term) -> Id {
        spend(4);
        if let Some(&id) = self.ids.get(term) {
            return id;
        }
        spend(200);
        let node = match term.node() {
            Node::Skip => Some(ENode::Skip),
            Node::Fail => Some(ENode::Fail),
            Node::Amp(e, f) => Some(ENode::Amp([self.add(e), self.add(f)])),
            Node::Seq(e, f) => Some(ENode::Seq([self.add(e), self.add(f)])),
            Node::Choice(w, e, f) => Some(ENode::Choice([
                self.leaf(Leaf::Weight(w.clone())),
                self.add(e),
                self.add(f),
            ])),
            _ => None,
        };
        let id = match node {
            Some(node) => self.egraph.add_uncanonical(node),
            None => self.leaf(Leaf::Term(term.clone())),
        };
        self.ids.insert(term.clone(), id);
        self.terms.push((term.clone(), id));
        id
    }

    /// The class of `term`, which is added if need be.
    pub fn class(&mut self, term: &Term) -> Id {
        let id = self.add(term);
        self.egraph.find(id)
    }

    /// Every term that has been added.
    pub fn terms(&self) -> &[(Term, Id)] {
        &self.terms
    }

    /// The leaves in a class.
    pub fn leaves(&self, class: Id) -> impl Iterator<Item = &Leaf> {
        self.egraph[class].iter().filter_map(|node| {
            if let ENode::Leaf(number) = node {
                self.leaves.get(*number)
            } else {
                None
            }
        })
    }

    /// The smallest term in a class.
    pub fn smallest(&self, class: Id) -> Option<&Term> {
        self.smallest.get(&self.egraph.find(class))
    }

    /// Two numbers that stay the same only when nothing has happened.
    pub fn progress(&self) -> (usize, usize) {
        (self.egraph.total_size(), self.egraph.number_of_classes())
    }

    /// Merges the two sides of a theorem.
    pub fn union(&mut self, proof: Proof) {
        let [left, right] = proof.equation().sides().map(|side| self.add(side));
        self.egraph.union_trusted(left, right, "step");
        self.steps.entry(proof.equation().clone()).or_insert(proof);
    }

    /// Merges tests that are equal in Boolean algebra.
    pub fn merge_equivalent_tests(&mut self) {
        let mut first = Map::default();
        for leaf in self.leaves.clone() {
            if let Leaf::Term(term) = leaf
                && let Node::Test(c) = term.node()
                && let usual = first
                    .entry(c.meaning().clone())
                    .or_insert_with(|| c.clone())
                && usual != c
            {
                self.union(Proof::boolean(c, usual));
            }
        }
    }

    /// Restores congruence, and finds the smallest term of each class. Patterns can be searched for only after this.
    pub fn rebuild(&mut self) {
        spend(10 * self.terms.len() as u64);
        self.egraph.rebuild();
        self.smallest.clear();
        for (term, id) in &self.terms {
            let best = self
                .smallest
                .entry(self.egraph.find(*id))
                .or_insert_with(|| term.clone());
            if term.size() < best.size() {
                *best = term.clone();
            }
        }
    }

    /// A proof of `goal`, if its sides are in one class.
    pub fn explain(&mut self, goal: &Equation) -> Option<Proof> {
        let [left, right] = goal.sides().map(|side| self.add(side));
        if self.egraph.find(left) != self.egraph.find(right) {
            return None;
        }
        // Looking for a short explanation compares the terms of each class in pairs, and cannot be interrupted.
        let mut sizes = Map::<Id, u64>::default();
        for (_, id) in &self.terms {
            *sizes.entry(self.egraph.find(*id)).or_default() += 1;
        }
        let pairs: u64 = sizes.values().map(|size| size * size).sum();
        let egraph = std::mem::take(&mut self.egraph);
        self.egraph = if pairs < MOST_PAIRS {
            egraph.with_explanation_length_optimization()
        } else {
            egraph.without_explanation_length_optimization()
        };
        spend(pairs.min(MOST_PAIRS) / 10);
        spend(20 * self.terms.len() as u64);
        let explanation = self.egraph.explain_id_equivalence(left, right);
        self.replay(&explanation.explanation_trees, &mut Map::default())
    }

    /// Replays the tree form of an explanation. The flat form can be exponentially longer.
    fn replay(
        &self,
        trees: &[Rc<TreeTerm<ENode>>],
        done: &mut Map<*const TreeTerm<ENode>, Proof>,
    ) -> Option<Proof> {
        let mut proof: Option<Proof> = None;
        for tree in trees {
            let next = self.replay_tree(tree, done)?;
            proof = Some(match proof {
                None => next,
                Some(proof) if *proof.end() == next.equation().left => proof.then(next),
                Some(proof) => {
                    let gap = Equation::new(proof.end(), &next.equation().left);
                    let step = self
                        .steps
                        .get(&gap)
                        .cloned()
                        .or_else(|| Some(self.steps.get(&gap.flipped())?.clone().flipped()))?;
                    proof.then(step).then(next)
                }
            });
        }
        proof
    }

    fn replay_tree(
        &self,
        tree: &Rc<TreeTerm<ENode>>,
        done: &mut Map<*const TreeTerm<ENode>, Proof>,
    ) -> Option<Proof> {
        spend(20);
        if let Some(proof) = done.get(&Rc::as_ptr(tree)) {
            return Some(proof.clone());
        }
        let leaf = |node: &ENode| {
            if let ENode::Leaf(number) = node {
                self.leaves.get(*number)
            } else {
                None
            }
        };
        let proof = match (&tree.node, leaf(&tree.node), tree.child_proofs.as_slice()) {
            (ENode::Skip, ..) => Proof::start(&Term::skip()),
            (ENode::Fail, ..) => Proof::start(&Term::fail()),
            (_, Some(Leaf::Term(term)), _) => Proof::start(term),
            (node, _, [weight @ .., first, second]) => {
                let (first, second) = (self.replay(first, done)?, self.replay(second, done)?);
                let (e, f) = (&first.equation().left, &second.equation().left);
                let term = match (
                    node,
                    weight.first().and_then(|trees| leaf(&trees.first()?.node)),
                ) {
                    (_, Some(Leaf::Weight(weight))) => e.choice(weight, f),
                    (ENode::Amp(_), _) => e.amp(f),
                    _ => e.seq(f),
                };
                Proof::operands(&term, first, second)
            }
            _ => return None,
        };
        done.insert(Rc::as_ptr(tree), proof.clone());
        Some(proof)
    }
}
