//! The mean number of outputs from each node of a flow graph, under random tests and random values of the actions.
//!
//! Random tests seldom lead an agent to the end of a large program, so sampling makes most nodes look like `fail`.
//! Here each test is a coin with a random weight modulo a prime, and the mean is computed, so every path counts. Two
//! conditions on one silent path are taken to be independent, which they need not be: these are guesses.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::budget::spend;
use crate::base::{Map, Name, scramble};
use crate::kernel::bisimulation::{Flow, Id, Place};
use crate::quantity::linear::{Factors, Row};
use crate::semantics::{Environment, Probe, Word};
use crate::term::{Atom, Bdd, Condition, Symbols, Term};
use crate::weight::{Field, Residue, coincidence};

/// The most means that are kept for the words of all lengths: 256 MiB.
const MOST_MEANS: usize = 1 << 25;

/// The random numbers for one place in a word, with some tests fixed.
#[derive(Clone)]
struct Draw {
    seed: u64,
    fixed: Map<Name, bool>,
}

impl Draw {
    fn new(seed: usize) -> Self {
        Self {
            seed: seed as u64,
            fixed: Map::default(),
        }
    }

    fn of(&self, name: &Name) -> Residue {
        Residue::random(scramble(self.seed, name.seed()))
    }

    /// The weight of the cases in which `function` is true.
    fn chance<'a>(&self, function: &'a Bdd, known: &mut Map<&'a Bdd, Residue>) -> Residue {
        spend(4);
        let Some((Atom::Test(test), yes, no)) = function.decision() else {
            return Residue::of(function.is(true).into());
        };
        if let Some(&chance) = known.get(function) {
            return chance;
        }
        let holds = self
            .fixed
            .get(test)
            .map_or_else(|| self.of(test), |&value| Residue::of(value.into()));
        let (yes, no) = (self.chance(yes, known), self.chance(no, known));
        let chance = holds.times(&yes.minus(&no)).plus(&no);
        known.insert(function, chance);
        chance
    }
}

/// A graph, with the weights of its coins modulo the current prime.
pub struct Means<'a> {
    flow: &'a Flow<'a>,
    coins: Vec<Residue>,
    /// The nodes, each after all that it leads to with no action.
    order: Vec<Id>,
}

type Chances<'a> = Map<&'a Bdd, Residue>;

impl<'a> Means<'a> {
    /// For a graph with these `heights`, and so with no silent cycle.
    pub fn new(flow: &'a Flow<'a>, heights: &[u32]) -> Self {
        let mut images = Map::default();
        let mut image = |place: &Place<'a>| {
            let Place::Coin(weight, ..) = *place else {
                return Residue::zero();
            };
            *images.entry(weight).or_insert_with(|| {
                let image = weight.evaluate(Residue::image, |param| Residue::random(param.seed()));
                image.unwrap_or_else(|| coincidence())
            })
        };
        let mut order = Vec::from_iter(0..heights.len() as Id);
        order.sort_by_key(|&node| heights[node as usize]);
        Self {
            flow,
            coins: flow.places().iter().map(&mut image).collect(),
            order,
        }
    }

    /// The nodes that `node` leads to with no action, each with its share of an agent.
    fn shares(
        &self,
        node: Id,
        draw: &Draw,
        chances: &mut Chances<'a>,
    ) -> [Option<(Id, Residue)>; 2] {
        spend(2);
        let either =
            |weight: Residue, e, f| [Some((e, weight)), Some((f, Residue::one().minus(&weight)))];
        match self.flow.at(node) {
            Place::Fail | Place::End | Place::Action(..) => [None, None],
            Place::Jump(next) => [Some((next, Residue::one())), None],
            Place::Fork(e, f) => [e, f].map(|next| Some((next, Residue::one()))),
            Place::Coin(_, e, f) => either(self.coins[node as usize], e, f),
            Place::Branch(condition, yes, no) => {
                either(draw.chance(condition.meaning(), chances), yes, no)
            }
        }
    }

    /// The mean of each node, over the words of all lengths.
    pub fn totals(&self) -> Vec<Residue> {
        let (draw, mut chances) = (Draw::new(0), Chances::default());
        let (mut rows, mut constants) = (Vec::new(), Vec::new());
        for (node, place) in (0..).zip(self.flow.places()) {
            let mut row = Row::new();
            if let Place::Action(action, next) = place {
                row.push((*next as usize, draw.of(action)));
            }
            let shares = self.shares(node, &draw, &mut chances).into_iter().flatten();
            row.extend(shares.map(|(next, share)| (next as usize, share)));
            rows.push(row);
            constants.push(Residue::of(matches!(place, Place::End).into()));
        }
        Factors::new(rows, |_| true)
            .unwrap_or_else(|| coincidence())
            .solve(constants)
    }

    /// The mean of each node over the words of one length, from those for all `shorter` ones.
    fn layer(&self, shorter: &[Vec<Residue>]) -> Vec<Residue> {
        let (draw, mut chances) = (Draw::new(shorter.len()), Chances::default());
        let mut means = vec![Residue::zero(); self.order.len()];
        for &node in &self.order {
            let mut mean = self.exit(node, &draw, shorter);
            let leads_on = |next: Id| !means[next as usize].is_zero();
            if self.flow.at(node).silent_successors().any(leads_on) {
                for (next, share) in self.shares(node, &draw, &mut chances).into_iter().flatten() {
                    mean = mean.plus(&share.times(&means[next as usize]));
                }
            }
            means[node as usize] = mean;
        }
        spend(means.len() as u64);
        means
    }

    /// The mean of an end or an action, over the words that are one longer than the `shorter` ones.
    fn exit(&self, node: Id, draw: &Draw, shorter: &[Vec<Residue>]) -> Residue {
        match (self.flow.at(node), shorter.last()) {
            (Place::End, None) => Residue::one(),
            (Place::Action(action, next), Some(rest)) if !rest[next as usize].is_zero() => {
                draw.of(action).times(&rest[next as usize])
            }
            _ => Residue::zero(),
        }
    }

    /// A shortest word, no longer than `most`, whose mean seems to differ between the sides; and tests for it.
    pub fn differing_word(&self, most: usize) -> Option<Probe> {
        let [left, right] = self.flow.roots();
        let mut layers = Vec::new();
        loop {
            let layer = self.layer(&layers);
            if layer[left as usize] != layer[right as usize] {
                break;
            }
            layers.push(layer);
            if layers.len() > most.min(self.order.len())
                || layers.len() * self.order.len() > MOST_MEANS
            {
                return None;
            }
        }
        // The agents of the right side count as negative.
        let mut agents = vec![(left, Residue::one()), (right, Residue::one().negated())];
        let (mut word, mut environment) = (Word::new(), Environment::default());
        loop {
            let draw = self.telling_case(&agents, &layers);
            let holding = draw.fixed.iter().filter(|entry| *entry.1);
            let holding = BTreeSet::from_iter(holding.map(|entry| entry.0.clone()));
            if !holding.is_empty() {
                environment.after.insert(word.clone(), holding);
            }
            let Some(rest) = layers.pop() else {
                let words = vec![word];
                return Some(Probe { words, environment });
            };
            let differs = |agents: &Agents| {
                let means = agents
                    .iter()
                    .map(|(node, share)| share.times(&rest[*node as usize]));
                !Residue::sum(means).is_zero()
            };
            let (action, moved) = self
                .by_action(&agents, &draw)
                .into_iter()
                .find(|entry| differs(&entry.1))?;
            word.push(action.clone());
            agents = moved;
        }
    }

    /// Where `agents` are on their silent paths: each node that they pass, from the highest, with its share.
    fn spread(&self, agents: &Agents, draw: &Draw) -> Agents {
        let mut chances = Chances::default();
        let mut shares = Map::<Id, Residue>::default();
        let mut passed = Vec::new();
        for &(node, _) in agents {
            self.visit(node, &mut shares, &mut passed);
        }
        let add = |shares: &mut Map<Id, Residue>, node, share: Residue| {
            shares
                .entry(node)
                .and_modify(|total| *total = total.plus(&share));
        };
        for &(node, share) in agents {
            add(&mut shares, node, share);
        }
        let mut spread = Vec::new();
        for &node in passed.iter().rev() {
            let share = shares[&node];
            for (next, part) in self.shares(node, draw, &mut chances).into_iter().flatten() {
                add(&mut shares, next, share.times(&part));
            }
            spread.push((node, share));
        }
        spread
    }

    /// Lists the nodes on the silent paths from `node`, each after those that it leads to.
    fn visit(&self, node: Id, seen: &mut Map<Id, Residue>, passed: &mut Vec<Id>) {
        spend(6);
        if seen.insert(node, Residue::zero()).is_none() {
            for next in self.flow.at(node).silent_successors() {
                self.visit(next, seen, passed);
            }
            passed.push(node);
        }
    }

    /// Fixes each test that `agents` ask, so that the mean still differs. It is linear in each, so one value does.
    fn telling_case(&self, agents: &Agents, shorter: &[Vec<Residue>]) -> Draw {
        let mut draw = Draw::new(shorter.len());
        let mut asked = BTreeSet::new();
        for (node, _) in self.spread(agents, &draw) {
            if let Place::Branch(condition, ..) = self.flow.at(node) {
                asked.extend(tests(condition));
            }
        }
        for test in asked {
            draw.fixed.insert(test.clone(), false);
            let spread = self.spread(agents, &draw).into_iter();
            let mean = Residue::sum(
                spread.map(|(node, share)| share.times(&self.exit(node, &draw, shorter))),
            );
            draw.fixed.insert(test, mean.is_zero());
        }
        draw
    }

    /// The agents that there are after each action.
    fn by_action(&self, agents: &Agents, draw: &Draw) -> BTreeMap<&'a Name, Agents> {
        let mut after = BTreeMap::<_, Agents>::new();
        for (node, share) in self.spread(agents, draw) {
            if let Place::Action(action, next) = self.flow.at(node)
                && !share.is_zero()
            {
                after.entry(action).or_default().push((next, share));
            }
        }
        after
    }
}

/// Nodes, each with the mean number of agents at it.
type Agents = Vec<(Id, Residue)>;

fn tests(condition: &Condition) -> BTreeSet<Name> {
    Symbols::of([&Term::test(condition)]).tests
}
