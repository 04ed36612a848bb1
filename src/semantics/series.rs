//! Exact generating functions in the marks of a few words, with every other word marked 1.
//!
//! For the program `2(a +[1/2] fail)` and the one word `a`, the series in the variable `x` is:
//!
//! ```text
//! Events([2])    1/4 + x/2 + x^2/4    the probabilities of 0, of 1, and of at least 2 outputs
//! Events([1])    1/4 + 3x/4           the probabilities of 0, and of at least 1
//! Moments(2)     1 + x + x^2/4        the mark is 1 + x, so the coefficient of x is the mean
//! ```

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Automaton, Environment, Id, State, Word};
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::weight::{Field, Monomial, Polynomial, Weight, power};

/// A polynomial in which variable `i` belongs to word `i` of a [`Probe`].
pub type Series = Polynomial<usize, Weight>;

/// The words to watch, and the environment to watch them in.
#[derive(Clone, Debug, Default)]
pub struct Probe {
    pub words: Vec<Word>,
    pub environment: Environment,
}

/// What the coefficients of a series say.
#[derive(Clone, Debug)]
pub enum Expansion {
    /// The probability that each word is output that many times. Counts are capped, a cap for each word, so
    /// an exponent at its cap means "at least".
    Events(Vec<u64>),
    /// The expected product of C(multiplicity, exponent), for exponents up to this bound.
    Moments(u64),
}

/// A prefix of the watched words.
#[derive(Default)]
struct Prefix<'a> {
    spelling: &'a [Name],
    /// The number of the watched word that the prefix is, if it is a whole one.
    word: Option<usize>,
    /// For each action that a watched word goes on with, the index of the longer prefix.
    longer: BTreeMap<&'a Name, usize>,
}

/// Computes series of states, and remembers them.
pub struct Expander<'a> {
    automaton: &'a Automaton,
    environment: &'a Environment,
    expansion: Expansion,
    prefixes: Vec<Prefix<'a>>,
    known: Map<(Id, usize), Rc<Series>>,
}

impl Probe {
    /// A calculator for the series of the states of `automaton`.
    pub fn expand<'a>(&'a self, automaton: &'a Automaton, expansion: Expansion) -> Expander<'a> {
        let mut prefixes = vec![Prefix::default()];
        for (number, word) in self.words.iter().enumerate() {
            let mut at = 0;
            for (length, action) in word.iter().enumerate() {
                let fresh = prefixes.len();
                at = *prefixes[at].longer.entry(action).or_insert(fresh);
                if at == fresh {
                    prefixes.push(Prefix {
                        spelling: &word[..=length],
                        ..Prefix::default()
                    });
                }
            }
            prefixes[at].word = Some(number);
        }
        Expander {
            automaton,
            environment: &self.environment,
            expansion,
            prefixes,
            known: Map::default(),
        }
    }
}

impl Expander<'_> {
    /// The product of two series, with its exponents capped or cut off as the expansion says.
    fn times(&self, e: &Series, f: &Series) -> Series {
        e.times_with(f, |monomial| {
            let mut factors = monomial.factors().iter();
            match &self.expansion {
                Expansion::Events(caps) => Some(
                    factors
                        .map(|&(word, n)| (word, n.min(caps[word])))
                        .collect(),
                ),
                Expansion::Moments(bound) if factors.all(|factor| factor.1 <= *bound) => {
                    Some(monomial)
                }
                Expansion::Moments(_) => None,
            }
        })
    }

    /// The series of a product of states.
    pub fn product(&mut self, monomial: &Monomial<Id>) -> Series {
        let mut product = Series::one();
        for &(state, exponent) in monomial.factors() {
            let series = self.series(state);
            let factor = power(&series, exponent, Series::one(), |e, f| self.times(e, f));
            product = self.times(&product, &factor);
        }
        product
    }

    /// The series of `state`.
    pub fn series(&mut self, state: Id) -> Series {
        Rc::unwrap_or_clone(self.at(state, 0))
    }

    /// The series of an agent in `state` that has seen the prefix with this index. One that leaves the watched words
    /// has the series 1.
    fn at(&mut self, state: Id, prefix: usize) -> Rc<Series> {
        spend(20);
        if let Some(known) = self.known.get(&(state, prefix)) {
            return known.clone();
        }
        let here = &self.prefixes[prefix];
        let series = match (&self.automaton.states()[state], here.word) {
            (State::Skip, Some(word)) => Rc::new(match self.expansion {
                Expansion::Events(_) => Series::variable(word),
                Expansion::Moments(_) => Series::variable(word).plus(&Series::one()),
            }),
            (State::Action(action, next), _) if here.longer.contains_key(action) => {
                self.at(*next, here.longer[action])
            }
            (State::Test(c, next), _)
                if c.meaning()
                    .value(|test| self.environment.holds(here.spelling, test)) =>
            {
                self.at(*next, prefix)
            }
            (&State::Amp(e, f), _) => {
                let (e, f) = (self.at(e, prefix), self.at(f, prefix));
                Rc::new(self.times(&e, &f))
            }
            (State::Choice(r, e, f), _) if r.is_one() || r.is_zero() => {
                self.at(if r.is_one() { *e } else { *f }, prefix)
            }
            (State::Choice(r, e, f), _) => {
                let heads = self.at(*e, prefix).scaled(r);
                Rc::new(heads.plus(&self.at(*f, prefix).scaled(&r.complement())))
            }
            (State::Skip | State::Action(..) | State::Test(..) | State::Fail, _) => {
                Rc::new(Series::one())
            }
        };
        self.known.insert((state, prefix), series.clone());
        series
    }
}
