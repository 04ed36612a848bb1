//! Sides of rules as egg patterns, whose variables each stand for one sort of thing.
//!
//! egg knows no sorts, so they are checked when a match is turned into terms. The left side `a;(e & f)` of `action_amp`
//! is the pattern `(; ?0 (& ?1 ?2))`. A match gives a term for each action in the class of `?0`, with the smallest
//! terms of their classes for `?1` and `?2`.

use egg::{ENodeOrVar, Id, Language, Pattern, PatternAst, SearchMatches, Searcher, Subst, Var};

use super::graph::{ENode, Leaf, ProofGraph};
use crate::base::Map;
use crate::base::budget::spend;
use crate::kernel::Axiom;
use crate::proof::modulo;
use crate::term::{Node, Term};

/// The most matches that are taken in one class.
const MOST_MATCHES: usize = 2_000;
/// The most terms that one match gives at each operator of the pattern.
const MOST_INSTANCES: usize = 16;

/// What a variable of a pattern stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Any,
    Action,
    Test,
    Fixpoint,
}

/// One side of a rule, as a pattern with a sort for each variable.
pub struct Shape {
    pattern: Pattern<ENode>,
    sorts: Map<Var, Sort>,
}

impl Shape {
    /// The left and the right side of `axiom`, where they are to be searched for.
    pub fn of_axiom(axiom: Axiom) -> [Option<Self>; 2] {
        let (left, right) = modulo::sides(axiom);
        let mut shapes = [Some(left), right].map(|side| side.as_ref().map(Self::of_term));
        if let (Axiom::Unfold | Axiom::Silent, Some(any)) = (axiom, &mut shapes[0]) {
            any.sorts
                .values_mut()
                .for_each(|sort| *sort = Sort::Fixpoint);
        }
        shapes
    }

    /// The shape of `term`, which is a side of a rule.
    pub fn of_term(term: &Term) -> Self {
        let mut builder = Builder::default();
        builder.add(term);
        Self {
            pattern: Pattern::new(builder.ast),
            sorts: builder.sorts,
        }
    }

    /// The ways in which this shape fits `class`.
    pub fn matches(&self, graph: &ProofGraph, class: Id) -> Vec<Subst> {
        // egg's search cannot be interrupted, so it is paid for beforehand.
        spend(self.combinations(self.pattern.ast.root(), class, graph) / 2);
        let found: Option<SearchMatches<ENode>> =
            self.pattern
                .search_eclass_with_limit(&graph.egraph, class, MOST_MATCHES);
        found.map_or_else(Vec::new, |found| found.substs)
    }

    /// In how many ways the operators of the pattern from `at` fit `class`, all of which a search may try.
    fn combinations(&self, at: Id, class: Id, graph: &ProofGraph) -> u64 {
        let ENodeOrVar::ENode(wanted) = &self.pattern.ast[at] else {
            return 1;
        };
        let mut count = 0u64;
        for node in graph.egraph[class]
            .iter()
            .filter(|node| wanted.matches(node))
        {
            spend(1);
            let operands = wanted.children().iter().zip(node.children());
            let ways = operands.map(|(&at, &class)| self.combinations(at, class, graph).max(1));
            count = count.saturating_add(ways.fold(1, u64::saturating_mul));
        }
        count
    }

    /// The classes of the variables, in the order in which those first occur.
    pub fn classes(&self, subst: &Subst) -> Vec<Id> {
        let variables = (0..self.sorts.len() as u32).map(Var::from_u32);
        variables.map(|var| subst[var]).collect()
    }

    /// The terms that a match stands for.
    pub fn instances(&self, graph: &ProofGraph, subst: &Subst) -> Vec<Term> {
        self.instances_at(self.pattern.ast.root(), graph, subst)
    }

    fn instances_at(&self, at: Id, graph: &ProofGraph, subst: &Subst) -> Vec<Term> {
        let ast = &self.pattern.ast;
        let pairs = |[e, f]: [Id; 2], join: &dyn Fn(&Term, &Term) -> Term| {
            let [firsts, seconds] = [e, f].map(|part| self.instances_at(part, graph, subst));
            let with_first = |e| seconds.iter().map(move |f| join(e, f));
            let all = firsts.iter().flat_map(with_first);
            all.take(MOST_INSTANCES).collect()
        };
        match &ast[at] {
            ENodeOrVar::Var(var) => self.values(*var, graph, subst),
            ENodeOrVar::ENode(ENode::Skip) => vec![Term::skip()],
            ENodeOrVar::ENode(ENode::Fail) => vec![Term::fail()],
            ENodeOrVar::ENode(ENode::Leaf(_)) => Vec::new(),
            ENodeOrVar::ENode(ENode::Amp(operands)) => pairs(*operands, &Term::amp),
            ENodeOrVar::ENode(ENode::Seq(operands)) => pairs(*operands, &Term::seq),
            ENodeOrVar::ENode(ENode::Choice([weight, e, f])) => {
                if let ENodeOrVar::Var(var) = &ast[*weight]
                    && let Some(Leaf::Weight(weight)) = graph.leaves(subst[*var]).next()
                {
                    return pairs([*e, *f], &|e, f| e.choice(weight, f));
                }
                Vec::new()
            }
        }
    }

    /// The smallest term of the class that `var` matched, or else each of its leaves of the right sort.
    fn values(&self, var: Var, graph: &ProofGraph, subst: &Subst) -> Vec<Term> {
        let (class, sort) = (subst[var], self.sorts.get(&var).copied());
        let leaves = graph.leaves(class).filter_map(|leaf| match leaf {
            Leaf::Term(term) if Some(sort_of(term)) == sort => Some(term.clone()),
            _ => None,
        });
        match sort {
            None | Some(Sort::Any) => Vec::from_iter(graph.smallest(class).cloned()),
            // The tests in one class are mostly equivalent, so a few of them will do.
            Some(Sort::Test) => leaves.take(2).collect(),
            Some(Sort::Action | Sort::Fixpoint) => leaves.collect(),
        }
    }
}

fn sort_of(leaf: &Term) -> Sort {
    match leaf.node() {
        Node::Action(_) => Sort::Action,
        Node::Test(_) => Sort::Test,
        Node::Rec(..) => Sort::Fixpoint,
        _ => Sort::Any,
    }
}

/// Makes the pattern of a term, with a variable for each leaf and each weight.
#[derive(Default)]
struct Builder {
    ast: PatternAst<ENode>,
    variables: Map<Leaf, Var>,
    sorts: Map<Var, Sort>,
}

impl Builder {
    fn add(&mut self, term: &Term) -> Id {
        spend(20);
        let node = match term.node() {
            Node::Skip => ENode::Skip,
            Node::Fail => ENode::Fail,
            Node::Amp(e, f) => ENode::Amp([self.add(e), self.add(f)]),
            Node::Seq(e, f) => ENode::Seq([self.add(e), self.add(f)]),
            Node::Choice(weight, e, f) => {
                let weight = self.variable(Leaf::Weight(weight.clone()), Sort::Any);
                ENode::Choice([weight, self.add(e), self.add(f)])
            }
            _ => return self.variable(Leaf::Term(term.clone()), sort_of(term)),
        };
        self.ast.add(ENodeOrVar::ENode(node))
    }

    fn variable(&mut self, leaf: Leaf, sort: Sort) -> Id {
        let fresh = Var::from_u32(self.variables.len() as u32);
        let var = *self.variables.entry(leaf).or_insert(fresh);
        self.sorts.insert(var, sort);
        self.ast.add(ENodeOrVar::Var(var))
    }
}
