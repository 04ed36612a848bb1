//! From a sample on which two terms differ to a small witness, with both of its values exact.
//!
//! The search finds a difference modulo a prime, on a sample that marks many words. [`shrink`] leaves a few of those
//! words, and [`Counterexample::new`] computes an exact difference on them, trusting nothing from the search.
//!
//! For `2(a +[1/2] fail) = 2a +[1/2] fail` the one word `a` is enough. The probability that it is output exactly once
//! is 1/2 on the left, and 0 on the right.

use std::collections::{BTreeMap, BTreeSet};

use super::model::Model;
use super::pool::Top;
use super::{Automaton, Environment, Expansion, Id, Pool, Probe, Sample, State, Word};
use crate::base::budget::{spend, within};
use crate::base::{Name, Set, scramble};
use crate::compile::{Case, Compiled, Ends};
use crate::kernel::bisimulation::Flow;
use crate::term::{Atom, Equation, Features, Node, Store, Substitution, Term};
use crate::weight::{Field, Monomial, Point, Polynomial, Rational, Weight};

/// A probability of more characters than this is not worth writing, if a moment will do.
const LONGEST_EVENT: usize = 400;
/// The work that an event may take before a moment is tried.
const EVENT_WORK: u64 = 5_000_000;
/// The counts up to which events are told apart, in turn.
const EVENT_CAPS: [u64; 5] = [2, 4, 16, 256, 1 << 62];
/// Moments are tried up to this power of two.
const MOMENT_DOUBLINGS: u32 = 20;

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
    /// Whether each value is in its range, and each `productive` `expr` gets an expression that must act.
    fn is_admissible(&self) -> bool {
        let fits = |(expr, value): (&Term, &Term)| {
            let keeps_productivity = expr.is_nullable() || !value.is_nullable();
            let is_expr = matches!(expr.node(), Node::Expr { .. });
            is_expr && value.is_closed() && value.is_well_formed() && keeps_productivity
        };
        self.params.keys().all(|param| param.admits(&self.params)) && self.exprs.iter().all(fits)
    }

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
    model: Option<Model>,
    /// With variables: the initial store, and how the words tell their final stores.
    stores: Option<(Store, Ends)>,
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
        if !instance.is_admissible() {
            return None;
        }
        let sides = instance.of(equation)?;
        let is_concrete = !sides.has(Features::EXPR) && !sides.has(Features::PARAM);
        let has_a_meaning = |side: &Term| side.is_closed() && side.is_well_formed();
        if !is_concrete || !sides.sides().into_iter().all(has_a_meaning) {
            return None;
        }
        let Difference {
            kind,
            counts,
            values,
        } = match Flow::of(&sides).filter(Flow::is_guarded) {
            Some(flow) if let [word] = &probe.words[..] => {
                Difference::of_runs(&flow, word, &probe.environment)?
            }
            _ => Probed::new(&sides, &probe).simplest()?,
        };
        let mut words: Vec<_> = probe.words.into_iter().zip(counts).collect();
        words.sort_by(|(v, _), (w, _)| (v.len(), v).cmp(&(w.len(), w)));
        Some(Self {
            kind,
            words,
            values,
            model: None,
            stores: None,
            instance,
            sides,
            environment: probe.environment,
            least: false,
        })
    }

    /// The counterexample as one to `goal` under the hypotheses of `model`. `None` unless its sides are those of `goal`
    /// in that model.
    pub fn in_model(mut self, goal: &Equation, model: Model) -> Option<Self> {
        if self.instance.of(&model.of(goal)?)? != self.sides {
            return None;
        }
        self.model = Some(model);
        Some(self)
    }

    /// The counterexample as one to an equation with variables. `None` unless its sides are those of the `case` of
    /// `compiled` with this number.
    pub fn in_case(mut self, compiled: &Compiled, case: usize) -> Option<Self> {
        let Case { store, sides } = compiled.cases().get(case)?;
        let sides = match &self.model {
            Some(model) => model.of(sides)?,
            None => sides.clone(),
        };
        let is_output = |(word, _): &(Word, _)| compiled.ends().split(word).is_some();
        if self.instance.of(&sides)? != self.sides || !self.words.iter().all(is_output) {
            return None;
        }
        self.stores = Some((store.clone(), compiled.ends().clone()));
        Some(self)
    }

    /// The store that both sides start from, if they have variables.
    pub fn store(&self) -> Option<&Store> {
        Some(&self.stores.as_ref()?.0)
    }

    /// How the words of the sides tell their final stores, if the claim has variables.
    pub fn ends(&self) -> Option<&Ends> {
        Some(&self.stores.as_ref()?.1)
    }

    /// How much longer the words of the sides are than those of the claim: 1 if a last action names the final store.
    pub fn extra_depth(&self) -> u32 {
        self.ends().map_or(0, Ends::extra_depth)
    }

    /// The model of the hypotheses, if the claim has any.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// Whether the values are probabilities or moments.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The words of the witness, shortest first, each with its count in the event or the moment.
    pub fn words(&self) -> &[(Word, Rational)] {
        &self.words
    }

    /// The probability or the moment, on the left and on the right.
    pub fn values(&self) -> &[Rational; 2] {
        &self.values
    }

    /// The length of the longest word, without an action that only names a final store.
    pub fn depth(&self) -> u32 {
        let longest = self.words.last().map_or(0, |(word, _)| word.len() as u32);
        longest - self.extra_depth()
    }
}

/// An event or a moment, and its exact value on each side.
struct Difference {
    kind: Kind,
    /// The count of each word of the probe.
    counts: Vec<Rational>,
    values: [Rational; 2],
}

impl Difference {
    /// The difference in whether two sides with no coin and no fork output `word`. Each has one run, so this needs no
    /// automaton.
    fn of_runs(flow: &Flow, word: &Word, environment: &Environment) -> Option<Self> {
        let holds = |done: usize, test: &Name| environment.holds(&word[..done], test);
        let [left, right] = flow.roots().map(|root| flow.outputs(root, word, holds));
        let outputs = [left?, right?];
        (outputs[0] != outputs[1]).then(|| Self {
            kind: Kind::Event,
            counts: vec![Rational::one()],
            values: outputs.map(|outputs| i64::from(outputs).into()),
        })
    }
}

/// The two sides of an equation, seen on the words of a probe.
struct Probed<'a> {
    automaton: Automaton,
    roots: [Id; 2],
    probe: &'a Probe,
    has_choice: bool,
}

impl<'a> Probed<'a> {
    fn new(sides: &Equation, probe: &'a Probe) -> Self {
        let mut automaton = Automaton::default();
        let roots = sides.sides().map(|side| automaton.add(side));
        Self {
            automaton,
            roots,
            probe,
            has_choice: sides.has(Features::CHOICE),
        }
    }

    /// The difference that reads best: an event with short probabilities; or else a moment; or else any event.
    fn simplest(&self) -> Option<Difference> {
        let event = within(EVENT_WORK, || self.event()).flatten();
        let is_short = |value: &Rational| value.to_string().len() <= LONGEST_EVENT;
        if let Some(found) = &event
            && found.values.iter().all(is_short)
        {
            return event;
        }
        let Some(Some(moment)) = within(10 * EVENT_WORK, || self.moment()) else {
            return event.or_else(|| self.event());
        };
        if self.has_choice || moment.counts != [Rational::one()] {
            return Some(moment);
        }
        // With no choice the one count is certain, so its mean names an event, however large it is.
        let [left, _] = moment.values;
        Some(Difference {
            kind: Kind::Event,
            counts: vec![left],
            values: [Rational::one(), Rational::zero()],
        })
    }

    /// An event whose probability differs on the two sides. Small caps on the counts are tried first.
    fn event(&self) -> Option<Difference> {
        EVENT_CAPS.into_iter().find_map(|cap| {
            let caps = vec![cap; self.probe.words.len()];
            self.differing(Kind::Event, Expansion::Events(caps), cap)
        })
    }

    /// A moment that differs on the two sides. Low orders are tried first.
    fn moment(&self) -> Option<Difference> {
        (0..MOMENT_DOUBLINGS)
            .find_map(|log| self.differing(Kind::Moment, Expansion::Moments(1 << log), u64::MAX))
    }

    /// The simplest coefficient in which the two series differ, of those with exponents below `exact_below`.
    fn differing(&self, kind: Kind, expansion: Expansion, exact_below: u64) -> Option<Difference> {
        let words = self.probe.words.len();
        let mut expander = self.probe.expand(&self.automaton, expansion);
        let [left, right] = self.roots.map(|root| expander.series(root));
        let difference = left.minus(&right);
        let monomials = difference.terms().iter().rev().map(|term| &term.0);
        let is_exact = |m: &&Monomial<usize>| m.factors().iter().all(|f| f.1 < exact_below);
        // A count of 1 reads better than a count of 0.
        let awkwardness = |m: &&Monomial<usize>| (words - m.factors().len(), m.degree());
        let monomial = monomials.filter(is_exact).min_by_key(awkwardness)?;
        let count = |word| Rational::from(num_bigint::BigInt::from(monomial.exponent(&word)));
        let [left, right] = [left, right].map(|series| series.coefficient(monomial));
        Some(Difference {
            kind,
            counts: (0..words).map(count).collect(),
            values: [left.constant()?.clone(), right.constant()?.clone()],
        })
    }
}

/// A few words that are enough to see that `polynomial` is not 0, given a sample that shows it. Each `seed`
/// drops words in another order.
///
/// It goes down the sample from the root. At each word it tries to make each test false, and to set the mark and each
/// subtree to 1, and keeps a change if the polynomial is still not 0. For the difference of `a;b & c` and `a;d & c`,
/// that drops `c`, and then one of `a;b` and `a;d`. The other is the probe.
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

/// The state of one call of [`shrink`].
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
    /// Whether an agent can output the word.
    ends: bool,
    /// The states that follow each action which an agent can do next.
    after: BTreeMap<Name, BTreeSet<Id>>,
    /// The tests that were asked and held.
    tests: BTreeSet<Name>,
}

impl Shrinker<'_> {
    /// What agents in the `live` states can do before their next action, with the tests as `sample` has them.
    fn frontier(&self, sample: Sample, live: &BTreeSet<Id>) -> Frontier {
        let mut frontier = Frontier::default();
        let mut seen = Set::default();
        let mut todo = Vec::from_iter(live.clone());
        while let Some(id) = todo.pop() {
            spend(5);
            if !seen.insert(id) {
                continue;
            }
            match &self.pool.automaton().states()[id] {
                State::Fail => {}
                State::Skip => frontier.ends = true,
                State::Action(action, next) => {
                    let after = frontier.after.entry(action.clone()).or_default();
                    after.insert(*next);
                }
                State::Test(condition, next) => {
                    let mut at = condition.meaning();
                    while let Some((Atom::Test(test), yes, no)) = at.decision() {
                        let holds = self.pool.holds(sample, test);
                        if holds {
                            frontier.tests.insert(test.clone());
                        }
                        at = if holds { yes } else { no };
                    }
                    if at.is(true) {
                        todo.push(*next);
                    }
                }
                State::Amp(e, f) | State::Choice(_, e, f) => todo.extend([e, f]),
            }
        }
        frontier
    }

    /// Changes `top` if the difference survives the change.
    fn attempt(&mut self, top: &mut Top, change: impl FnOnce(&mut Top)) {
        let mut changed = top.clone();
        change(&mut changed);
        let mut root = self.pool.build(changed.clone());
        for (above, action) in self.path.iter().rev() {
            let mut above = above.clone();
            above.after.insert(action.clone(), root);
            root = self.pool.build(above);
        }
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
        if top.mark.is_some() {
            self.probe.words.push(word(&self.path));
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::weight::{Param, Probability, Range};

    fn action(name: &str) -> Term {
        Term::new(Node::Action(Name::new(name)))
    }

    fn is_accepted(left: &Term, instance: Instance, word: &[&str]) -> bool {
        let probe = Probe {
            words: vec![word.iter().map(|name| Name::new(name)).collect()],
            ..Probe::default()
        };
        Counterexample::new(&Equation::new(left, &Term::fail()), instance, probe).is_some()
    }

    #[test]
    fn a_value_outside_its_range_is_no_counterexample() {
        let r = Param::new(Name::new("r"), Range::default());
        let coin = action("a").choice(&Probability::new(r.weight()).unwrap(), &Term::fail());
        let at = |n, d| Instance {
            params: [(r.clone(), Rational::new(n, d).unwrap())].into(),
            ..Instance::default()
        };
        assert!(is_accepted(&coin, at(1, 2), &["a"]));
        assert!(!is_accepted(&coin, at(1, 1), &["a"]));
    }

    #[test]
    fn an_instance_that_need_not_act_is_not_productive() {
        for productive in [false, true] {
            let name = Name::new("e");
            let expr = Term::new(Node::Expr { name, productive });
            let instance = Instance {
                exprs: [(expr.clone(), Term::skip())].into(),
                ..Instance::default()
            };
            assert_eq!(is_accepted(&expr, instance, &[]), !productive);
        }
    }
}
