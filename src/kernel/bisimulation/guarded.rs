//! Whether two programs with no coin and no fork are equal, by the algorithm of Hopcroft and Karp.
//!
//! In each case of the tests, an agent ends, fails, or does one action. Two nodes are equal if in each case they both
//! end or neither does, and after each action they are equal again; a side that does not do that action is then
//! `fail`. Pairs are taken breadth first, and one is passed over if earlier pairs join its nodes. A word that told
//! it apart would tell one of those apart, no later. So the first pair that differs gives a shortest word.
//!
//! Take `while t do a` and `if t then (a; while t do a) else skip`. Where `t` does not hold, both end. Where it holds,
//! both do `a` and come to the node of the loop, which is equal to itself. So one pair settles the equation.

use super::flow::{FAIL, Flow, Id, Place};
use super::tableau::{Literal, Samples, Tableau};
use crate::base::Name;
use crate::base::budget::spend;

/// A shortest word that only one side outputs.
pub struct Difference {
    /// The actions of the word, in order.
    pub word: Vec<Name>,
    /// The tests that hold before each action, and at the end.
    pub tests: Vec<Vec<Name>>,
}

/// A case of the tests, as its place in [`Search::cases`]; `None` if nothing is assumed.
type Case = Option<u32>;

/// Two nodes that must be equal.
struct Pair<'a> {
    nodes: [Id; 2],
    /// The pair that leads to these nodes, in which case, and by which action; `None` for the roots.
    origin: Option<(usize, Case, &'a Name)>,
}

struct Search<'a> {
    flow: &'a Flow<'a>,
    tableau: Tableau<'a>,
    pairs: Vec<Pair<'a>>,
    /// The position in `pairs` of the pair that is being compared.
    present: usize,
    /// The cases met so far. Each is an earlier case with one more condition.
    cases: Vec<(Case, Literal)>,
    /// The union-find forest of the nodes that have been joined, as the parent of each node.
    parents: Vec<Id>,
    /// For each node and side, whether the agent of that side has passed the node since its last action.
    passed: Vec<[bool; 2]>,
}

/// A shortest word that tells the sides apart, or `None` if they are equal. The graph must be
/// [guarded](Flow::is_guarded).
pub fn difference(flow: &Flow) -> Option<Difference> {
    let size = flow.places().len();
    let mut search = Search {
        flow,
        tableau: Tableau::new(),
        pairs: Vec::new(),
        present: 0,
        cases: Vec::new(),
        parents: (0..size as Id).collect(),
        passed: vec![[false; 2]; size],
    };
    search.require(flow.roots(), None);
    while let Some(pair) = search.pairs.get(search.present) {
        if let Err(case) = search.compare(pair.nodes, None, Samples::ALL) {
            return Some(search.retraced(case));
        }
        search.present += 1;
    }
    None
}

impl<'a> Search<'a> {
    fn root(&mut self, mut node: Id) -> Id {
        while self.parents[node as usize] != node {
            let grandparent = self.parents[self.parents[node as usize] as usize];
            self.parents[node as usize] = grandparent;
            node = grandparent;
        }
        node
    }

    /// Joins `nodes` and queues them to be compared, unless earlier pairs have joined them.
    fn require(&mut self, nodes: [Id; 2], origin: Option<(usize, Case, &'a Name)>) {
        let [left, right] = nodes.map(|node| self.root(node));
        if left != right {
            self.parents[left.max(right) as usize] = left.min(right);
            self.pairs.push(Pair { nodes, origin });
        }
    }

    /// Follows both agents to their next actions, in each part of `case`, which holds on these `samples`. The error is
    /// a case in which just one of them ends.
    fn compare(&mut self, nodes: [Id; 2], case: Case, samples: Samples) -> Result<(), Case> {
        spend(4);
        let places = nodes.map(|node| self.flow.at(node));
        for side in [0, 1] {
            let moved = |node| {
                if side == 0 {
                    [node, nodes[1]]
                } else {
                    [nodes[0], node]
                }
            };
            let node = nodes[side] as usize;
            match places[side] {
                // The agent is back at this loop and no test has changed, so it would go round for ever.
                Place::Jump(_) if self.passed[node][side] => {
                    return self.compare(moved(FAIL), case, samples);
                }
                Place::Jump(next) => {
                    self.passed[node][side] = true;
                    let result = self.compare(moved(next), case, samples);
                    self.passed[node][side] = false;
                    return result;
                }
                Place::Branch(condition, yes, no) => {
                    let literal = self.tableau.literal(condition);
                    self.compare_where(literal, moved(yes), case, samples)?;
                    return self.compare_where(!literal, moved(no), case, samples);
                }
                Place::Fail | Place::End | Place::Action(..) => {}
                Place::Fork(..) | Place::Coin(..) => unreachable!("the graph is guarded"),
            }
        }
        let present = self.present;
        match places {
            [Place::End, Place::End] => {}
            [Place::End, _] | [_, Place::End] => return Err(case),
            [Place::Action(a, e), Place::Action(b, f)] if a == b => {
                self.require([e, f], Some((present, case, a)))
            }
            _ => {
                for place in places {
                    if let Place::Action(action, next) = place {
                        self.require([next, FAIL], Some((present, case, action)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Compares `nodes` in the part of `case` where `literal` is true, if there is such a part.
    fn compare_where(
        &mut self,
        literal: Literal,
        nodes: [Id; 2],
        case: Case,
        samples: Samples,
    ) -> Result<(), Case> {
        match self.tableau.value(literal) {
            Some(true) => return self.compare(nodes, case, samples),
            Some(false) => return Ok(()),
            None => {}
        }
        let mark = self.tableau.mark();
        let samples = samples.and(self.tableau.samples(literal));
        let mut result = Ok(());
        if self.tableau.assume(literal)
            && (samples != Samples::NONE || self.tableau.example().is_some())
        {
            self.cases.push((case, literal));
            result = self.compare(nodes, Some(self.cases.len() as u32 - 1), samples);
        }
        self.tableau.undo(mark);
        result
    }

    /// The word and the tests that lead from the roots to the present pair, which differs in the `last` case.
    fn retraced(&mut self, last: Case) -> Difference {
        let mut difference = Difference {
            word: Vec::new(),
            tests: vec![self.tests_in(last)],
        };
        let mut pair = self.present;
        while let Some((earlier, case, action)) = self.pairs[pair].origin {
            difference.word.push(action.clone());
            difference.tests.push(self.tests_in(case));
            pair = earlier;
        }
        difference.word.reverse();
        difference.tests.reverse();
        difference
    }

    /// The tests that hold in one example of `case`.
    fn tests_in(&mut self, mut case: Case) -> Vec<Name> {
        while let Some(index) = case {
            let (earlier, literal) = self.cases[index as usize];
            self.tableau.assume(literal);
            case = earlier;
        }
        let holding = self.tableau.example().unwrap_or_default();
        self.tableau.undo(0);
        holding.into_iter().cloned().collect()
    }
}
