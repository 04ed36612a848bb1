//! From a sample on which two terms differ to a small witness, with both of its values exact.

use std::collections::{BTreeMap, BTreeSet};

use super::pool::Top;
use super::{Automaton, Environment, Expansion, Id, Pool, Probe, Sample, State, Word};
use crate::base::budget::{spend, within};
use crate::base::{Name, Set, scramble};
use crate::term::{Equation, Features, Substitution, Term};
use crate::weight::{Field, Monomial, Point, Polynomial, Rational, Weight};

/// A probability longer than this is not worth writing, if a moment will do.
const LONGEST_EVENT: usize = 400;
const EVENT_WORK: u64 = 5_000_000;

/// What the two values of a witness are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The probability that each word is output exactly so many times.
    Event,
    /// The expected product of C(multiplicity, count).
    Moment,
}

/// Values for the parameters and the `expr`s of an equation.
#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub params: Point,
    pub exprs: BTreeMap<Term, Term>,
}

impl Instance {
    /// The equation with these values put in; `None` if a weight is undefined there.
    pub fn of(&self, equation: &Equation) -> Option<Equation> {
        let params = self
            .params
            .iter()
            .map(|(param, value)| (param.clone(), value.clone().into()))
            .collect();
        Substitution {
            terms: self.exprs.clone(),
            params,
            ..Substitution::default()
        }
        .equation(equation)
    }
}

/// Evidence that an equation is false. Only [`Counterexample::new`] makes one, so its values are exact
/// and differ.
#[derive(Clone, Debug)]
pub struct Counterexample {
    kind: Kind,
    words: Vec<(Word, Rational)>,
    values: [Rational; 2],
    pub instance: Instance,
    /// The equation with the instance put in.
    pub sides: Equation,
    pub environment: Environment,
    /// Whether it is certain that no smaller depth will do.
    pub least: bool,
}

impl Counterexample {
    /// The simplest witness on the words of `probe`, for an instance of `equation`, if there is one.
    pub fn new(equation: &Equation, instance: Instance, probe: Probe) -> Option<Self> {
        let sides = instance
            .of(equation)
            .filter(|sides| !sides.has(Features::EXPR) && !sides.has(Features::PARAM))?;
        let mut automaton = Automaton::default();
        let roots = sides.sides().map(|side| automaton.add(side));
        let differing = |expansion: Expansion, exact_below: u64| {
            let mut expander = probe.expand(&automaton, expansion);
            let [left, right] = roots.map(|root| expander.series(root));
            let difference = left.minus(&right);
            let exact =
                |m: &&Monomial<usize>| m.factors().iter().all(|factor| factor.1 < exact_below);
            // A count of 1 reads better than a count of 0.
            let monomials = difference
                .terms()
                .iter()
                .rev()
                .map(|term| &term.0)
                .filter(exact);
            let monomial =
                monomials.min_by_key(|m| (probe.words.len() - m.factors().len(), m.degree()))?;
            let counts = (0..probe.words.len())
                .map(|word| Rational::from(num_bigint::BigInt::from(monomial.exponent(&word))));
            let [left, right] =
                [left, right].map(|series| series.coefficient(monomial).constant().cloned());
            Some((counts.collect::<Vec<_>>(), [left?, right?]))
        };
        let event = |cap| differing(Expansion::Events(vec![cap; probe.words.len()]), cap);
        let short = |found: &(_, [Rational; 2])| {
            found
                .1
                .iter()
                .all(|value| value.to_string().len() <= LONGEST_EVENT)
        };
        let events = || [2, 4, 16, 256, 1 << 62].into_iter().find_map(event);
        let moments = || (0..20).find_map(|log| differing(Expansion::Moments(1 << log), u64::MAX));
        let (kind, (counts, values)) = match within(EVENT_WORK, events).flatten() {
            Some(found) if short(&found) => (Kind::Event, found),
            long => match within(10 * EVENT_WORK, moments).flatten() {
                // With no choice the one count is certain, so its mean names an event, however large it is.
                Some((counts, [left, _]))
                    if !sides.has(Features::CHOICE) && counts == [Rational::one()] =>
                {
                    (
                        Kind::Event,
                        (vec![left], [Rational::one(), Rational::zero()]),
                    )
                }
                Some(found) => (Kind::Moment, found),
                None => (Kind::Event, long.or_else(events)?),
            },
        };
        let mut words: Vec<_> = probe.words.into_iter().zip(counts).collect();
        words.sort_by(|(v, _), (w, _)| (v.len(), v).cmp(&(w.len(), w)));
        Some(Self {
            kind,
            words,
            values,
            instance,
            sides,
            environment: probe.environment,
            least: false,
        })
    }

    /// Whether the values are probabilities or moments.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The words, with their counts.
    pub fn words(&self) -> &[(Word, Rational)] {
        &self.words
    }

    /// The value on the left and on the right.
    pub fn values(&self) -> &[Rational; 2] {
        &self.values
    }

    /// The length of the longest word.
    pub fn depth(&self) -> u32 {
        self.words.last().map_or(0, |(word, _)| word.len() as u32)
    }
}

/// A few words that are enough to see that `polynomial` is not 0, given a sample that shows it. Each `seed`
/// drops words in another order.
pub fn shrink(
    pool: &mut Pool,
    polynomial: &Polynomial<Id, Weight>,
    sample: Sample,
    seed: u64,
) -> Probe {
    let live = polynomial.variables();
    let mut shrinker = Shrinker {
        pool,
        polynomial,
        seed,
        path: Vec::new(),
        probe: Probe::default(),
    };
    shrinker.visit(sample, &live);
    shrinker.probe
}

struct Shrinker<'a> {
    pool: &'a mut Pool,
    polynomial: &'a Polynomial<Id, Weight>,
    seed: u64,
    /// The samples above the present one, each with the action that leads down.
    path: Vec<(Top, Name)>,
    probe: Probe,
}

/// What some states can do at one word.
#[derive(Default)]
struct Frontier {
    ends: bool,
    after: BTreeMap<Name, BTreeSet<Id>>,
    /// The tests that were asked and held.
    tests: BTreeSet<Name>,
}

impl Shrinker<'_> {
    fn frontier(&self, sample: Sample, live: &BTreeSet<Id>) -> Frontier {
        let (mut frontier, mut seen, mut todo) = (
            Frontier::default(),
            Set::default(),
            Vec::from_iter(live.clone()),
        );
        while let Some(id) = todo.pop() {
            spend(5);
            match &self.pool.automaton().states()[id] {
                _ if !seen.insert(id) => {}
                State::Skip => frontier.ends = true,
                State::Action(action, next) => frontier
                    .after
                    .entry(action.clone())
                    .or_default()
                    .extend([*next]),
                State::Test(condition, next) => {
                    let mut at = condition.meaning();
                    while let Some((test, yes, no)) = at.decision() {
                        let holds = self.pool.holds(sample, test);
                        frontier.tests.extend(holds.then(|| test.clone()));
                        at = if holds { yes } else { no };
                    }
                    todo.extend(at.is(true).then_some(*next));
                }
                state => todo.extend(state.successors()),
            }
        }
        frontier
    }

    /// Changes `top` if the difference survives the change.
    fn attempt(&mut self, top: &mut Top, change: impl FnOnce(&mut Top)) {
        let mut changed = top.clone();
        change(&mut changed);
        let root = self.path.iter().rev().fold(
            self.pool.build(changed.clone()),
            |below, (above, action)| {
                let mut above = above.clone();
                above.after.insert(action.clone(), below);
                self.pool.build(above)
            },
        );
        if self.pool.refutes(self.polynomial, root) {
            *top = changed;
        }
    }

    /// Sets to 1 all it can of `sample`, notes the words that are left, and returns what remains.
    fn visit(&mut self, sample: Sample, live: &BTreeSet<Id>) -> Sample {
        let Frontier { ends, after, tests } = self.frontier(sample, live);
        let below = after
            .into_keys()
            .map(|action| (self.pool.after(sample, &action), action));
        let mut top = Top {
            mark: Some(self.pool.mark(sample)).filter(|mark| ends && !mark.is_one()),
            tests: tests.iter().map(|test| (test.clone(), true)).collect(),
            after: below
                .filter(|below| below.0 != Sample::Ones)
                .map(|(below, action)| (action, below))
                .collect(),
            otherwise: Sample::Ones,
        };
        for test in &tests {
            self.attempt(&mut top, |top| top.tests.retain(|other, _| other != test));
        }
        let mut actions: Vec<_> = top.after.keys().rev().cloned().collect();
        if self.seed > 0 {
            actions.sort_by_key(|action| {
                scramble(scramble(self.seed, self.path.len() as u64), action.seed())
            });
        }
        if top.mark.is_some() && !actions.is_empty() {
            self.attempt(&mut top, |top| top.mark = None);
        }
        for action in &actions {
            // The last thing left is needed, or the level above would have dropped all of this.
            if top.after.len() > 1 || top.mark.is_some() {
                self.attempt(&mut top, |top| top.after.retain(|other, _| other != action));
            }
        }
        let word = |path: &[(Top, Name)]| path.iter().map(|step| step.1.clone()).collect::<Word>();
        self.probe
            .words
            .extend(top.mark.is_some().then(|| word(&self.path)));
        if !top.tests.is_empty() {
            spend(self.path.len() as u64);
            self.probe
                .environment
                .after
                .insert(word(&self.path), top.tests.keys().cloned().collect());
        }
        let kept = self.pool.build(top.clone());
        for (action, live) in self.frontier(kept, live).after {
            if let Some(&below) = top.after.get(&action) {
                self.path.push((top.clone(), action.clone()));
                top.after.insert(action, self.visit(below, &live));
                self.path.pop();
            }
        }
        self.pool.build(top)
    }
}
