//! Rules as searches of the e-graph. A pattern only finds the shape; the kernel computes the other side,
//! with its exact weights and under its side conditions.

use egg::{Id, Subst};

use super::graph::{ENode, ProofGraph};
use super::pattern::Shape;
use super::saturation::Saturation;
use crate::base::Set;
use crate::base::budget::spend;
use crate::kernel::Axiom;
use crate::proof::Proof;
use crate::proof::script::Rule;
use crate::term::{Node, Term};

/// A larger side of a lemma is not searched for.
const LARGEST_PATTERN: u32 = 300;
/// How many new matches a rewrite may take in its first round.
const FIRST_QUOTA: usize = 100;

/// One direction of a rule.
pub struct Rewrite {
    rule: Rule,
    forwards: bool,
    shape: Shape,
    /// The terms that this rewrite has been applied to.
    tried: Set<Term>,
    /// The most new matches to take in a round. Rules that match everywhere must not crowd out the rest.
    quota: usize,
    /// Whether the last round used up the quota, so that matches may be left.
    waiting: bool,
}

fn shape_of_side(side: &Term) -> Option<Shape> {
    let matches_everything = matches!(side.node(), Node::Expr { .. });
    if matches_everything || side.size() >= LARGEST_PATTERN {
        return None;
    }
    Some(Shape::of_term(side))
}

impl Rewrite {
    /// The directions in which `rule` is searched for.
    pub fn of(rule: &Rule) -> Vec<Self> {
        let shapes = match rule {
            Rule::Axiom(axiom) => Shape::of_axiom(*axiom),
            Rule::Lemma(lemma, _) => lemma.equation().sides().map(shape_of_side),
            Rule::Boolean | Rule::Local(_) => [None, None],
        };
        let mut rewrites = Vec::new();
        for (shape, forwards) in shapes.into_iter().zip([true, false]) {
            let Some(shape) = shape else { continue };
            rewrites.push(Self {
                rule: rule.clone(),
                forwards,
                shape,
                tried: Set::default(),
                quota: FIRST_QUOTA,
                waiting: false,
            });
        }
        rewrites
    }

    /// Whether matches were left for a later round.
    pub fn is_waiting(&self) -> bool {
        self.waiting
    }

    /// The steps that are new in this round.
    pub fn steps(&mut self, graph: &ProofGraph, saturation: &Saturation) -> Vec<Proof> {
        let room = self.tried.len() + self.quota;
        let mut classes: Vec<_> = graph.egraph.classes().map(|class| class.id).collect();
        classes.sort();
        let mut steps = Vec::new();
        for class in classes {
            for term in self.instances(graph, class) {
                if self.tried.len() < room && self.tried.insert(term.clone()) {
                    steps.extend(self.step(&term, saturation));
                }
            }
            if self.tried.len() == room {
                break;
            }
        }
        self.waiting = self.tried.len() == room;
        if self.waiting {
            self.quota += self.quota / 2;
        }
        steps
    }

    fn instances(&self, graph: &ProofGraph, class: Id) -> Vec<Term> {
        spend(15);
        let mut terms = Vec::new();
        for subst in self.shape.matches(graph, class) {
            spend(30);
            if self.is_useful(graph, &subst) {
                terms.extend(self.shape.instances(graph, &subst));
            }
        }
        terms
    }

    fn step(&self, term: &Term, saturation: &Saturation) -> Option<Proof> {
        let sides = if self.forwards {
            [Some(term), None]
        } else {
            [None, Some(term)]
        };
        let step = saturation.facts.apply(&self.rule, sides, saturation.worst);
        step.filter(is_writable)
    }

    /// Whether a match is worth rewriting. `choice_idem` makes a class its own child, and reassociating through that
    /// would invent weights for ever.
    fn is_useful(&self, graph: &ProofGraph, subst: &Subst) -> bool {
        let Rule::Axiom(Axiom::ChoiceAssoc) = self.rule else {
            return true;
        };
        let ([weight, first, second], other) = match self.shape.classes(subst)[..] {
            [_, r, e, f, g] if self.forwards => ([r, e, f], g),
            [_, e, s, f, g] => ([s, f, g], e),
            _ => return false,
        };
        let inner = graph.egraph.lookup(ENode::Choice([weight, first, second]));
        first != second && ![first, second, other].map(Some).contains(&inner)
    }
}

/// Whether the new weights are defined on their whole range, as those in a script must be.
fn is_writable(step: &Proof) -> bool {
    let is_defined = |term: &Term| match term.node() {
        Node::Choice(weight, ..) => weight.check_defined().is_ok(),
        _ => true,
    };
    let mut operands = step
        .equation()
        .sides()
        .into_iter()
        .filter_map(Term::operands);
    operands.all(|(e, f)| is_defined(e) && is_defined(f))
}
