//! The mean number of times that each word is output, and the search for a word whose mean differs between two nodes.
//!
//! Expectation is linear: the mean of a fork is the sum of those of its operands, and that of a coin is their mixture.
//! So one number can stand for the means of all the words of one length. Each action gets a random value modulo a
//! prime for each position in a word, and the number is the sum, over the words, of the mean times the product of
//! those values. If the numbers of two nodes differ, some word of that length has different means. The search then
//! finds it letter by letter, always taking an action after which the numbers still differ.
//!
//! For `a;b & a;c` against `a;b & a;b`, the numbers first differ at length 2. After `a`, the agents that are left are
//! `b + c - 2b`, and the first action that does not cancel is `b`. So the word is `a;b`, with the means 1 and 2.
//!
//! All of this only guesses: a counterexample computes its values anew, and exactly.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::distances;
use crate::base::budget::spend;
use crate::base::{Map, Name, Set, scramble};
use crate::kernel::bisimulation::{Flow, Id, Place};
use crate::quantity::linear::{Factors, Row};
use crate::semantics::{self, Environment, Pool, Probe, State, Word};
use crate::term::{Atom, Bdd, Symbols, Term};
use crate::weight::{Field, Probability, Residue, coincidence};

/// The search gives up once it has kept this many numbers.
const MOST_SUMS: usize = 1 << 24;

/// Nodes, each with the mean number of agents at it. The agents of the right side count as negative.
type Agents = Vec<(Id, Residue)>;

/// How a test is taken, until the search fixes it.
#[derive(Clone, Copy)]
enum Tests {
    /// Every test is false.
    False,
    /// A test is a coin with a random weight. Random truths would seldom lead an agent to the end of a large program,
    /// but with coins every path counts. Two conditions on one silent path count as independent, which they need
    /// not be.
    Coins,
}

/// The random values for one position in a word.
struct Draw<'a> {
    seed: u64,
    tests: Tests,
    /// The tests that the search has given a truth.
    fixed: Map<Name, bool>,
    chances: Map<&'a Bdd, Residue>,
}

impl<'a> Draw<'a> {
    /// The random value of an action, or the random weight of a test.
    fn of(&self, name: &Name) -> Residue {
        Residue::random(scramble(self.seed, name.seed()))
    }

    fn fix(&mut self, test: &Name, holds: bool) {
        self.fixed.insert(test.clone(), holds);
        self.chances.clear();
    }

    /// The weight of the cases in which `function` is true.
    fn chance(&mut self, function: &'a Bdd) -> Residue {
        spend(4);
        let Some((Atom::Test(test), yes, no)) = function.decision() else {
            return Residue::of(function.is(true).into());
        };
        if let Some(&chance) = self.chances.get(function) {
            return chance;
        }
        let holds = match (self.fixed.get(test), self.tests) {
            (Some(&holds), _) => Residue::of(holds.into()),
            (None, Tests::False) => return self.chance(no),
            (None, Tests::Coins) => self.of(test),
        };
        let (yes, no) = (self.chance(yes), self.chance(no));
        let chance = holds.times(&yes.minus(&no)).plus(&no);
        self.chances.insert(function, chance);
        chance
    }
}

/// A graph with no silent cycle, with the weights of its coins modulo the current prime.
pub struct Means<'a> {
    places: Vec<Place<'a>>,
    /// For each node that is a coin, its weight.
    coins: Vec<Residue>,
    /// The nodes of the two sides.
    roots: [Id; 2],
    tests: Tests,
}

impl<'a> Means<'a> {
    /// The means in the flow graph of an equation, with random values for its parameters and each test as a coin.
    pub fn of_flow(flow: &Flow<'a>) -> Self {
        let image = |weight: &Probability| {
            let image = weight.evaluate(Residue::image, |param| Residue::random(param.seed()));
            image.unwrap_or_else(|| coincidence())
        };
        Self::new(flow.places().to_vec(), image, flow.roots(), Tests::Coins)
    }

    /// The means of two states of the automaton of `pool`, where no test holds.
    pub fn of_pool(pool: &'a Pool, roots: [semantics::Id; 2]) -> Self {
        let states = pool.automaton().states();
        let fail = states.len() as Id;
        let place = |state: &'a State| match state {
            State::Skip => Place::End,
            State::Fail => Place::Fail,
            State::Action(action, next) => Place::Action(action, *next as Id),
            State::Test(condition, next) => Place::Branch(condition, *next as Id, fail),
            State::Amp(e, f) => Place::Fork(*e as Id, *f as Id),
            State::Choice(weight, e, f) => Place::Coin(weight, *e as Id, *f as Id),
        };
        let places = states.iter().map(place).chain([Place::Fail]).collect();
        let roots = roots.map(|root| root as Id);
        Self::new(places, |weight| pool.weight(weight), roots, Tests::False)
    }

    fn new(
        places: Vec<Place<'a>>,
        image: impl Fn(&Probability) -> Residue,
        roots: [Id; 2],
        tests: Tests,
    ) -> Self {
        let mut images = Map::default();
        let coin = |place: &Place<'a>| match *place {
            Place::Coin(weight, ..) => *images.entry(weight).or_insert_with(|| image(weight)),
            _ => Residue::zero(),
        };
        Self {
            coins: places.iter().map(coin).collect(),
            places,
            roots,
            tests,
        }
    }

    fn at(&self, node: Id) -> Place<'a> {
        self.places[node as usize]
    }

    /// The values for the position after which `remaining` actions are left.
    fn draw(&self, remaining: usize) -> Draw<'a> {
        Draw {
            seed: remaining as u64,
            tests: self.tests,
            fixed: Map::default(),
            chances: Map::default(),
        }
    }

    /// The nodes that `node` leads to with no action, each with its share of an agent.
    fn shares(&self, node: Id, draw: &mut Draw<'a>) -> impl Iterator<Item = (Id, Residue)> + use<> {
        let either = |weight: Residue| [weight, Residue::one().minus(&weight)];
        let shares = match self.at(node) {
            Place::Coin(..) => either(self.coins[node as usize]),
            Place::Branch(condition, ..) => either(draw.chance(condition.meaning())),
            _ => [Residue::one(); 2],
        };
        self.at(node).silent_successors().zip(shares)
    }

    /// For each node, one number for the means of the words of all lengths. It is only a hint at which nodes are equal.
    ///
    /// An action has the same value at every position here, so `a;b` and `b;a` get the same number. And where tests are
    /// coins, `c;c` and `c` get different ones.
    pub fn totals(&self) -> Vec<Residue> {
        let mut draw = self.draw(0);
        let (mut rows, mut constants) = (Vec::new(), Vec::new());
        for (node, place) in (0..).zip(&self.places) {
            spend(2);
            let mut row = Row::new();
            if let Place::Action(action, next) = place {
                row.push((*next as usize, draw.of(action)));
            }
            let shares = self.shares(node, &mut draw);
            row.extend(shares.map(|(next, share)| (next as usize, share)));
            rows.push(row);
            constants.push(Residue::of(matches!(place, Place::End).into()));
        }
        Factors::new(rows, |_| true)
            .unwrap_or_else(|| coincidence())
            .solve(constants)
    }

    /// A shortest word, of one of these `lengths`, whose mean seems to differ between the sides; and the tests that
    /// must hold along it.
    pub fn differing_word(&self, lengths: RangeInclusive<usize>) -> Option<Probe> {
        let [left, right] = self.roots;
        let mut agents = vec![(left, Residue::one()), (right, Residue::one().negated())];
        let mut sums = Sums {
            means: self,
            layers: Vec::new(),
            shortest: distances::to_the_end(&self.places),
            count: 0,
        };
        let mut remaining = sums.first_difference(&agents, lengths)?;
        let (mut word, mut environment) = (Word::new(), Environment::default());
        loop {
            let passed = self.passed_by(&agents);
            let mut draw = sums.telling_case(&agents, &passed, remaining);
            let holding = draw.fixed.iter().filter(|(_, holds)| **holds);
            let holding = BTreeSet::from_iter(holding.map(|(test, _)| test.clone()));
            if !holding.is_empty() {
                environment.after.insert(word.clone(), holding);
            }
            if remaining == 0 {
                let words = vec![word];
                return Some(Probe { words, environment });
            }
            remaining -= 1;
            let mut after = self.by_action(&agents, &passed, &mut draw).into_iter();
            let (action, moved) = after.find(|(_, moved)| sums.differ(moved, remaining))?;
            word.push(action.clone());
            agents = moved;
        }
    }

    /// The nodes on the silent paths of `agents`, each before all those that it leads to.
    fn passed_by(&self, agents: &Agents) -> Vec<Id> {
        let (mut seen, mut passed) = (Set::default(), Vec::new());
        for &(node, _) in agents {
            self.visit(node, &mut seen, &mut passed);
        }
        passed.reverse();
        passed
    }

    fn visit(&self, node: Id, seen: &mut Set<Id>, passed: &mut Vec<Id>) {
        spend(4);
        if seen.insert(node) {
            for next in self.at(node).silent_successors() {
                self.visit(next, seen, passed);
            }
            passed.push(node);
        }
    }

    /// The mean number of `agents` that come to each node of `passed`.
    fn spread(&self, agents: &Agents, passed: &[Id], draw: &mut Draw<'a>) -> Agents {
        let mut arrived = Map::<Id, Residue>::default();
        let mut arriving = agents.clone();
        let mut pass = |&node: &Id| {
            spend(6);
            for (next, share) in arriving.drain(..) {
                let total = arrived.entry(next).or_insert_with(Residue::zero);
                *total = total.plus(&share);
            }
            let share = arrived[&node];
            let onwards = self.shares(node, draw);
            arriving.extend(onwards.map(|(next, part)| (next, share.times(&part))));
            (node, share)
        };
        passed.iter().map(&mut pass).collect()
    }

    /// The agents that there are after each action.
    fn by_action(
        &self,
        agents: &Agents,
        passed: &[Id],
        draw: &mut Draw<'a>,
    ) -> BTreeMap<&'a Name, Agents> {
        let mut after = BTreeMap::<_, Agents>::new();
        for (node, share) in self.spread(agents, passed, draw) {
            if let Place::Action(action, next) = self.at(node)
                && !share.is_zero()
            {
                after.entry(action).or_default().push((next, share));
            }
        }
        after
    }
}

/// The number of each node for each length, worked out when it is first needed.
struct Sums<'m, 'a> {
    means: &'m Means<'a>,
    /// For each length, its random values and the numbers so far.
    layers: Vec<(Draw<'a>, Map<Id, Residue>)>,
    /// For each node, the length of its shortest word. For every smaller length its number is 0.
    shortest: Vec<Option<u32>>,
    /// How many numbers the layers hold in all.
    count: usize,
}

impl<'a> Sums<'_, 'a> {
    /// The first of `lengths` at which the agents of the two sides do not cancel.
    fn first_difference(
        &mut self,
        agents: &Agents,
        lengths: RangeInclusive<usize>,
    ) -> Option<usize> {
        for length in lengths {
            while self.layers.len() <= length {
                let draw = self.means.draw(self.layers.len());
                self.layers.push((draw, Map::default()));
            }
            if self.differ(agents, length) {
                return Some(length);
            }
            if self.count > MOST_SUMS {
                break;
            }
        }
        None
    }

    /// Whether the numbers of `agents` for the words of this `length` fail to cancel.
    fn differ(&mut self, agents: &Agents, length: usize) -> bool {
        let parts = agents.iter();
        !Residue::sum(parts.map(|(node, share)| share.times(&self.sum(*node, length)))).is_zero()
    }

    /// The number of `node` for the words of this `length`.
    fn sum(&mut self, node: Id, length: usize) -> Residue {
        spend(3);
        if self.shortest[node as usize].is_none_or(|shortest| length < shortest as usize) {
            return Residue::zero();
        }
        if let Some(&sum) = self.layers[length].1.get(&node) {
            return sum;
        }
        spend(6);
        let at_an_exit = self.at_an_exit(node, length);
        let sum = at_an_exit.plus(&self.after_a_silent_move(node, length));
        self.layers[length].1.insert(node, sum);
        self.count += 1;
        sum
    }

    /// The number of `node` if it is a coin, a fork, a branch or a jump. Otherwise 0.
    fn after_a_silent_move(&mut self, node: Id, length: usize) -> Residue {
        let successors = self.means.at(node).silent_successors();
        let mut onwards = [Residue::zero(); 2];
        for (sum, next) in onwards.iter_mut().zip(successors) {
            *sum = self.sum(next, length);
        }
        // Most nodes have no word of a given length, and then their conditions need not be looked at.
        if onwards.iter().all(Residue::is_zero) {
            return Residue::zero();
        }
        let shares = self.means.shares(node, &mut self.layers[length].0);
        let parts = shares.zip(onwards);
        Residue::sum(parts.map(|((_, share), sum)| share.times(&sum)))
    }

    /// The number of `node` if a silent path ends there, at the end or at an action. Otherwise 0.
    fn at_an_exit(&mut self, node: Id, length: usize) -> Residue {
        match self.means.at(node) {
            Place::End if length == 0 => Residue::one(),
            Place::Action(action, next) if length > 0 => {
                let rest = self.sum(next, length - 1);
                self.layers[length].0.of(action).times(&rest)
            }
            _ => Residue::zero(),
        }
    }

    /// Gives a truth to each test that `agents` ask, so that the sides still differ. Unless a silent path asks a test
    /// twice, the difference is linear in its weight. So if it vanishes where the test is false, it does not where the
    /// test is true.
    fn telling_case(&mut self, agents: &Agents, passed: &[Id], length: usize) -> Draw<'a> {
        let mut draw = self.means.draw(length);
        let mut asked = BTreeSet::new();
        for &node in passed {
            if let (Place::Branch(condition, ..), Tests::Coins) = (self.means.at(node), draw.tests)
            {
                asked.extend(Symbols::of([&Term::test(condition)]).tests);
            }
        }
        for test in asked {
            draw.fix(&test, false);
            let spread = self.means.spread(agents, passed, &mut draw).into_iter();
            let exits = spread.map(|(node, share)| share.times(&self.at_an_exit(node, length)));
            let vanishes = Residue::sum(exits).is_zero();
            draw.fix(&test, vanishes);
        }
        draw
    }
}
