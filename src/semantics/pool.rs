//! Values of generating functions, modulo a prime.
//!
//! Mark each word `w` with a variable `t_w`. The generating function of a state is the expected product of
//! `t_w` to the multiplicity of `w`. A [`Sample`] gives a number to the marks, and a truth value to the
//! tests, at all words up to some length; longer words are marked 1. Each sample is a real assignment, so
//! states that differ on one differ in truth.
//!
//! Two states can so be told apart with no list of their outcomes. With `t` for the mark of the word `a`:
//!
//! ```text
//! 2(a +[1/2] fail)    ((t + 1)/2)^2    which is 4 at t = 3
//! 2a +[1/2] fail      (t^2 + 1)/2      which is 5
//! ```

use std::collections::BTreeMap;

use super::{Automaton, Id, State};
use crate::base::budget::spend;
use crate::base::{Map, Name, scramble};
use crate::term::{Bdd, Term};
use crate::weight::{
    Field, Monomial, Param, Point, Polynomial, Prime, Residue, Weight, coincidence,
};

/// How many wired samples a family has at each height. It is a prime, so that every affine map permutes them.
const WIDTH: u64 = 17;
/// How many samples are drawn from one family before the next is opened.
const DRAWN: u64 = 8;
/// How many values are kept, which bounds the memory.
const MOST_REMEMBERED: usize = 7_000_000;

/// An assignment to the marks and tests at each word.
///
/// Think of it as a tree with an edge for each action. The root has the mark and the tests of the empty word, and the
/// subtree after an action is a sample again. The tree is never stored whole: a [`Pool`] computes the parts that it
/// needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sample {
    /// Every mark is 1, and so is every value.
    Ones,
    /// A random sample with the subtrees on each level shared, so that the cost is linear in the height.
    Wired { height: u32, index: u64 },
    /// A random sample with no sharing: it misses no difference, at a cost exponential in the height.
    Tree { height: u32, seed: u64 },
    /// The sample with this number among those that [`Pool::build`] has put together.
    Built(usize),
}

impl Sample {
    /// The `number`th random sample that sees the words up to length `height`.
    pub fn random(height: u32, number: usize) -> Self {
        let number = number as u64;
        Self::Wired {
            height,
            index: number / DRAWN * WIDTH + number % DRAWN,
        }
    }
}

/// The root of a built sample: what is chosen at the empty word, and below each action.
#[derive(Clone, Debug)]
pub struct Top {
    /// The mark of the empty word, if it is chosen.
    pub mark: Option<Residue>,
    /// The tests that have a chosen value.
    pub tests: BTreeMap<Name, bool>,
    /// The subtrees that are chosen.
    pub after: BTreeMap<Name, Sample>,
    /// The sample that decides everything else.
    pub otherwise: Sample,
}

impl Top {
    /// A top that is like that of `otherwise`, except that its tests have values which make `case` hold.
    pub fn new(otherwise: Sample, case: &Bdd) -> Self {
        Self {
            mark: None,
            tests: case.example_tests().collect(),
            after: BTreeMap::new(),
            otherwise,
        }
    }
}

/// An automaton, and the values of its states on samples.
#[derive(Default)]
pub struct Pool {
    automaton: Automaton,
    /// Parameters not listed here take random values.
    point: Point,
    /// The prime that `weights` and `values` were computed with.
    prime: Option<Prime>,
    /// The value of the weight of each state that is a choice, once it has been needed.
    weights: Vec<Option<Residue>>,
    /// The top and the height of each built sample.
    built: Vec<(Top, u32)>,
    values: Map<(Sample, Id), Residue>,
}

impl Pool {
    /// The state for `term`, which is added to the automaton with all that it reaches.
    pub fn add(&mut self, term: &Term) -> Id {
        let id = self.automaton.add(term);
        self.weights.resize(self.automaton.states().len(), None);
        id
    }

    /// The automaton of all that has been added.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// Sets the values of the parameters. If they change, the values of the states are forgotten.
    pub fn set_point(&mut self, point: Point) {
        if point != self.point {
            self.point = point;
            self.weights.fill(None);
            self.forget();
        }
    }

    /// Frees the values computed so far.
    pub fn forget(&mut self) {
        self.values = Map::default();
    }

    /// The value of a weight modulo the current prime. It ends the attempt if that prime is seen to hide a number.
    pub fn weight(&self, weight: &Weight) -> Residue {
        let param = |param: &Param| {
            self.point
                .get(param)
                .and_then(Residue::image)
                .unwrap_or_else(|| Residue::random(param.seed()))
        };
        let Some(value) = weight.evaluate(Residue::image, param) else {
            coincidence()
        };
        // At a chosen point a weight may well be 0.
        if value.is_zero() && !weight.is_zero() && self.point.is_empty() {
            coincidence()
        }
        value
    }

    /// The sample with this top.
    pub fn build(&mut self, top: Top) -> Sample {
        spend(100 + 10 * (top.after.len() + top.tests.len()) as u64);
        let below = top
            .after
            .values()
            .filter_map(|&sample| Some(self.height(sample)? + 1));
        let height = below.chain(self.height(top.otherwise)).max().unwrap_or(0);
        self.built.push((top, height));
        Sample::Built(self.built.len() - 1)
    }

    /// The sample that marks only `word`.
    pub fn along(&mut self, word: &[Name]) -> Sample {
        let top = Top::new(Sample::Ones, &Bdd::constant(true));
        let end = self.build(Top {
            mark: Some(Residue::random(0)),
            ..top.clone()
        });
        word.iter().rev().fold(end, |rest, action| {
            self.build(Top {
                after: [(action.clone(), rest)].into(),
                ..top.clone()
            })
        })
    }

    /// The length of the longest word that `sample` marks, if it marks any.
    pub fn height(&self, sample: Sample) -> Option<u32> {
        match sample {
            Sample::Ones => None,
            Sample::Wired { height, .. } | Sample::Tree { height, .. } => Some(height),
            Sample::Built(index) => Some(self.built[index].1),
        }
    }

    /// The mark that `sample` gives to the empty word.
    pub fn mark(&self, sample: Sample) -> Residue {
        match sample {
            Sample::Ones => Residue::one(),
            Sample::Wired {
                height,
                index: seed,
            }
            | Sample::Tree { height, seed } => Residue::random(scramble(seed, height.into())),
            Sample::Built(index) => self.built[index]
                .0
                .mark
                .unwrap_or_else(|| self.mark(self.built[index].0.otherwise)),
        }
    }

    /// Whether `sample` makes `test` hold at the empty word.
    pub fn holds(&self, sample: Sample, test: &Name) -> bool {
        match sample {
            Sample::Ones => false,
            Sample::Wired {
                height,
                index: seed,
            }
            | Sample::Tree { height, seed } => {
                scramble(scramble(seed, height.into()), test.seed()) & 1 == 1
            }
            Sample::Built(index) => {
                let top = &self.built[index].0;
                top.tests
                    .get(test)
                    .copied()
                    .unwrap_or_else(|| self.holds(top.otherwise, test))
            }
        }
    }

    /// What is left of `sample` after `action`.
    pub fn after(&self, sample: Sample, action: &Name) -> Sample {
        match sample {
            Sample::Ones | Sample::Wired { height: 0, .. } | Sample::Tree { height: 0, .. } => {
                Sample::Ones
            }
            Sample::Tree { height, seed } => Sample::Tree {
                height: height - 1,
                seed: scramble(seed, action.seed()),
            },
            // Each action permutes the level. Drawing with replacement would collapse it.
            Sample::Wired { height, index } => {
                let (family, place) = (index / WIDTH, index % WIDTH);
                let wiring = scramble(scramble(family, height.into()), action.seed());
                let place = (place * (1 + wiring % (WIDTH - 1)) + (wiring >> 32)) % WIDTH;
                Sample::Wired {
                    height: height - 1,
                    index: family * WIDTH + place,
                }
            }
            Sample::Built(index) => {
                let top = &self.built[index].0;
                top.after
                    .get(action)
                    .copied()
                    .unwrap_or_else(|| self.after(top.otherwise, action))
            }
        }
    }

    /// The generating function of `state` at `sample`.
    pub fn value(&mut self, state: Id, sample: Sample) -> Residue {
        let prime = Some(Prime::current());
        if self.prime != prime {
            self.prime = prime;
            self.weights.fill(None);
            self.forget();
        }
        self.remembered(state, sample)
    }

    /// The value of `state` at `sample`, from the table if it is there.
    fn remembered(&mut self, state: Id, sample: Sample) -> Residue {
        spend(4);
        if sample == Sample::Ones {
            return Residue::one();
        }
        let is_end = matches!(self.automaton.states()[state], State::Skip | State::Fail);
        if is_end {
            return self.computed(state, sample);
        }
        if let Some(&value) = self.values.get(&(sample, state)) {
            return value;
        }
        spend(12);
        let value = self.computed(state, sample);
        if self.values.len() == MOST_REMEMBERED {
            self.values.clear();
        }
        self.values.insert((sample, state), value);
        value
    }

    /// The value of `state` at `sample`, from those of its successors: a fork multiplies them, and a coin mixes them.
    #[inline]
    fn computed(&mut self, state: Id, sample: Sample) -> Residue {
        match self.automaton.states()[state] {
            State::Fail => Residue::one(),
            State::Skip => self.mark(sample),
            State::Action(ref action, next) => self.remembered(next, self.after(sample, action)),
            State::Test(ref condition, next) => {
                if condition.meaning().value(|test| self.holds(sample, test)) {
                    self.remembered(next, sample)
                } else {
                    Residue::one()
                }
            }
            State::Amp(e, f) => {
                let left = self.remembered(e, sample);
                left.times(&self.remembered(f, sample))
            }
            State::Choice(ref weight, e, f) => {
                let r = self.weights[state].unwrap_or_else(|| self.weight(weight));
                self.weights[state] = Some(r);
                let left = self.remembered(e, sample);
                let right = self.remembered(f, sample);
                r.times(&left.minus(&right)).plus(&right)
            }
        }
    }

    /// The value of a product of states.
    pub fn product(&mut self, monomial: &Monomial<Id>, sample: Sample) -> Residue {
        let mut product = Residue::one();
        for &(state, exponent) in monomial.factors() {
            product = product.times(&self.value(state, sample).power(exponent));
        }
        product
    }

    /// Whether a polynomial in states is not 0 at `sample`.
    pub fn refutes(&mut self, polynomial: &Polynomial<Id, Weight>, sample: Sample) -> bool {
        let mut sum = Residue::zero();
        for (monomial, coefficient) in polynomial.terms() {
            let product = self.product(monomial, sample);
            sum = sum.plus(&product.times(&self.weight(coefficient)));
        }
        !sum.is_zero()
    }
}
