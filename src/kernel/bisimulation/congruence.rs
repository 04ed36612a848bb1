//! Checks a guess at which nodes of a flow graph are equal, where there are coins and forks.
//!
//! The *height* of a node is that of its longest silent path, and the *leader* of a class is its lowest node. Each
//! other node is checked against its leader. Their difference is a polynomial in the generating functions of
//! leaders, each after some word. Those are opened, one step at a time, until it is 0 in every case of the tests.
//!
//! Where a step leads to a node, the leader of that node is put for it. That is sound by induction, first on the
//! depth that is left and then on height: the node either comes after an action, or is lower than the one in hand.
//! The sides of a rewritten program differ in small ways all over, so each check opens only a few nodes, and never
//! meets all the tests and coins that can come before the next action.
//!
//! Take `a;b & a;c` and its leader `a;(b & c)`, and write `[e]_w` for the generating function of `e` after the word
//! `w`:
//!
//! ```text
//! [a;b & a;c] - [a;(b & c)]
//! [a;b] * [a;c] - [a;(b & c)]      the fork on the left is opened
//! [b]_a * [c]_a - [b & c]_a        the three actions are opened
//! 0                                the fork on the right is opened
//! ```

use std::cmp::Reverse;

use super::flow::{Flow, Id, Place};
use crate::base::budget::{both, spend};
use crate::base::{Map, Name};
use crate::term::Bdd;
use crate::weight::{Polynomial, Weight};

/// The most nodes that one check opens.
const MOST_OPENED: u32 = 400;
/// The most terms that the polynomial of one check may have.
const MOST_TERMS: usize = 400;
/// About how much work the check of one node takes, on average.
const WORK_PER_NODE: u64 = 100;

/// A guess at which nodes are equal. It comes from a search, and is not trusted.
pub struct Guess {
    /// For each node, the number of its class. It must be less than the number of nodes.
    pub classes: Vec<u32>,
    /// For each class, whether it is likely to cancel as it stands. This only decides what is opened first.
    pub is_shared: Vec<bool>,
}

/// The generating function of a leader, after the word with this number. 0 is the empty word.
type Atom = (u32, Id);
type Difference = Polynomial<Atom, Weight>;

/// The nodes that could not be shown equal to their leaders. If there is none, each class is a set of equal nodes.
/// `None` if the graph has a silent cycle.
pub fn doubtful(flow: &Flow, guess: &Guess) -> Option<Vec<Id>> {
    let heights = heights(flow)?;
    let nodes = 0..heights.len() as Id;
    let mut lowest: Vec<Option<Id>> = vec![None; heights.len()];
    for node in nodes.clone() {
        let leader = &mut lowest[guess.classes[node as usize] as usize];
        if leader.is_none_or(|leader| heights[node as usize] < heights[leader as usize]) {
            *leader = Some(node);
        }
    }
    let leader = |node: Id| lowest[guess.classes[node as usize] as usize];
    let leaders: Vec<_> = nodes.clone().map(leader).collect::<Option<_>>()?;
    let doubtful_among = |parity: Id| -> Vec<Id> {
        let mut checker = Checker {
            flow,
            guess,
            leaders: &leaders,
            heights: &heights,
            words: Map::default(),
            lengths: Vec::new(),
            cases: Vec::new(),
            fuel: 0,
        };
        let half = nodes.clone().filter(|node| node % 2 == parity);
        half.filter(|&node| !checker.follows_its_leader(node))
            .collect()
    };
    let work = WORK_PER_NODE * heights.len() as u64;
    let (even, odd) = both(work, || doubtful_among(0), || doubtful_among(1));
    let mut doubtful = [even, odd].concat();
    doubtful.sort_unstable();
    Some(doubtful)
}

/// The height of each node, which is the length of its longest silent path; `None` if there is a silent cycle.
pub fn heights(flow: &Flow) -> Option<Vec<u32>> {
    /// While a node is being visited, it has this height.
    const OPEN: u32 = u32::MAX;
    fn visit(flow: &Flow, node: Id, heights: &mut [Option<u32>]) -> Option<u32> {
        spend(2);
        if let Some(height) = heights[node as usize] {
            return (height != OPEN).then_some(height);
        }
        heights[node as usize] = Some(OPEN);
        let mut height = 0;
        for next in flow.at(node).silent_successors() {
            height = height.max(1 + visit(flow, next, heights)?);
        }
        heights[node as usize] = Some(height);
        Some(height)
    }
    let mut heights = vec![None; flow.places().len()];
    (0..heights.len() as Id)
        .map(|node| visit(flow, node, &mut heights))
        .collect()
}

/// Checks nodes against their leaders, one at a time.
struct Checker<'a> {
    flow: &'a Flow<'a>,
    guess: &'a Guess,
    leaders: &'a [Id],
    heights: &'a [u32],
    /// The number of each word of the present check but the empty one, from that of its prefix and its last action.
    words: Map<(u32, &'a Name), u32>,
    /// The length of each word.
    lengths: Vec<u32>,
    /// For each word, what is assumed of the tests after it.
    cases: Vec<Bdd>,
    /// How many more nodes the present check may open.
    fuel: u32,
}

impl<'a> Checker<'a> {
    /// Whether `node` is shown to be equal to its leader.
    fn follows_its_leader(&mut self, node: Id) -> bool {
        let leader = self.leaders[node as usize];
        if node == leader {
            return true;
        }
        self.words.clear();
        self.lengths = vec![0];
        self.cases = vec![Bdd::constant(true)];
        self.fuel = MOST_OPENED;
        // The node must be opened first: to put its leader for it would assume what is to be shown.
        let difference = Difference::variable((0, node)).minus(&self.value(0, leader));
        self.vanishes_when_opened(&difference, (0, node))
    }

    /// The generating function of `node` after `word`.
    fn value(&self, word: u32, node: Id) -> Difference {
        let leader = self.leaders[node as usize];
        if let Place::Fail = self.flow.at(leader) {
            return Difference::one();
        }
        Difference::variable((word, leader))
    }

    /// Whether `difference` is shown to be 0, by opening nodes while there is fuel.
    fn vanishes(&mut self, difference: &Difference) -> bool {
        if difference.is_zero() {
            return true;
        }
        if self.fuel == 0 || difference.terms().len() > MOST_TERMS {
            return false;
        }
        self.fuel -= 1;
        self.most_promising(difference)
            .is_some_and(|atom| self.vanishes_when_opened(difference, atom))
    }

    /// The atom to open next. It prefers, in this order, one that is not a common factor of all terms, one that is not
    /// shared, one after a shorter word, and one at a higher node. The end cannot be opened.
    fn most_promising(&self, difference: &Difference) -> Option<Atom> {
        let rank = |atom: &Atom| {
            let mut exponents = difference.terms().iter().map(|term| term.0.exponent(atom));
            let first = exponents.next();
            let is_factor = exponents.all(|exponent| Some(exponent) == first);
            let (word, node) = (atom.0 as usize, atom.1 as usize);
            let is_shared = self.guess.is_shared[self.guess.classes[node] as usize];
            (
                is_factor,
                is_shared,
                self.lengths[word],
                Reverse(self.heights[node]),
            )
        };
        let atoms = difference.variables().into_iter();
        atoms
            .filter(|atom| !matches!(self.flow.at(atom.1), Place::End))
            .min_by_key(rank)
    }

    /// Whether `difference` is 0, with `atom` replaced by the first step of its node.
    fn vanishes_when_opened(&mut self, difference: &Difference, atom: Atom) -> bool {
        let word = atom.0;
        let step = match self.flow.at(atom.1) {
            Place::End => return false,
            Place::Fail => Difference::one(),
            Place::Jump(next) => self.value(word, next),
            Place::Action(action, next) => {
                let longer = self.extended(word, action);
                self.value(longer, next)
            }
            Place::Fork(e, f) => self.value(word, e).times(&self.value(word, f)),
            Place::Coin(weight, e, f) => {
                let heads = self.value(word, e).scaled(weight);
                heads.plus(&self.value(word, f).scaled(&weight.complement()))
            }
            Place::Branch(condition, yes, no) => {
                let holds = condition.meaning();
                return self.vanishes_where(holds, difference, atom, yes)
                    && self.vanishes_where(&holds.not(), difference, atom, no);
            }
        };
        self.vanishes(&difference.with(&atom, &step))
    }

    /// Whether `difference` is 0 in the cases where `condition` holds after the word of `atom`, which then steps to
    /// `next`.
    fn vanishes_where(
        &mut self,
        condition: &Bdd,
        difference: &Difference,
        atom: Atom,
        next: Id,
    ) -> bool {
        let word = atom.0 as usize;
        let narrower = self.cases[word].and(condition);
        if narrower.is(false) {
            return true;
        }
        let wider = std::mem::replace(&mut self.cases[word], narrower);
        let result = self.vanishes(&difference.with(&atom, &self.value(atom.0, next)));
        self.cases[word] = wider;
        result
    }

    /// The number of the word that is `word` followed by `action`.
    fn extended(&mut self, word: u32, action: &'a Name) -> u32 {
        *self.words.entry((word, action)).or_insert_with(|| {
            self.lengths.push(self.lengths[word as usize] + 1);
            self.cases.push(Bdd::constant(true));
            self.cases.len() as u32 - 1
        })
    }
}
