//! The distribution of a term, cut off at a depth, straight from section 3.4 of the paper.
//!
//! This is the judge of every faster method, so it shares nothing with them: no automaton, no axiom.
//!
//! While the meaning of a fixpoint is being worked out, an agent that comes back to it with no action between
//! outputs a *return*, in place of whatever the fixpoint will turn out to mean. If that happens with probability
//! `p`, the meaning `x` is the least solution of `x = px + rest`: `rest/(1-p)`, or no output at all if `p` is 1.
//!
//! One round of `fix x. x +[1/3] a` gives `{return}` with probability 1/3, and `{a}` with 2/3. So `p` is 1/3, and the
//! fixpoint gives `{a}` with probability 1.

use std::rc::Rc;

use super::{Environment, Word};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};
use crate::term::{Features, Node, Term};
use crate::weight::{Field, Rational, Weight, power};

const MAX_OUTCOMES: usize = 100_000;
const MAX_WORDS: usize = 2_000_000;
const MAX_DEPTH: u64 = 100_000;

/// A multiset of words, shortest first.
pub type Outcome = Vec<(Word, Rational)>;
/// Outcomes in order, with their probabilities, none of which is 0.
pub type Distribution = Vec<(Outcome, Weight)>;

/// A word, as a number given by the oracle. 0 is the empty word.
type Key = usize;
/// The keys from this one on are returns, one for each fixpoint that has been entered.
const FIRST_RETURN: Key = Key::MAX / 2;

/// Words and returns with their multiplicities, in the order of their keys, so that returns come last.
type Multiset = Vec<(Key, Rational)>;
/// A distribution over multisets: each that can occur, with its probability.
type Measure = Rc<Vec<(Multiset, Weight)>>;

/// The distribution of the words of `term` that are no longer than `depth`. An `expr` counts as an action.
///
/// For `(a +[1/3] b) & a` that is `{a, a}` with probability 1/3, and `{a, b}` with 2/3.
pub fn eval(term: &Term, depth: u64, environment: &Environment) -> Distribution {
    let mut oracle = Oracle {
        environment,
        words: vec![None],
        keys: Map::default(),
        known: Map::default(),
        fixpoints: Vec::new(),
    };
    if depth > MAX_DEPTH && term.has(Features::LOOP) {
        stop(Stop::TooLarge("the depth is more than 100,000"));
    }
    let spell = |oracle: &Oracle, multiset: &Multiset| {
        let mut outcome: Outcome = multiset
            .iter()
            .map(|(key, count)| (oracle.spell(*key), count.clone()))
            .collect();
        outcome.sort_by(|(v, _), (w, _)| (v.len(), v).cmp(&(w.len(), w)));
        outcome
    };
    let measure = oracle.meaning(term, &[], depth);
    let mut distribution: Distribution = measure
        .iter()
        .map(|(m, p)| (spell(&oracle, m), p.clone()))
        .collect();
    distribution.sort();
    distribution
}

/// The words and the meanings that one evaluation has met.
struct Oracle<'a> {
    environment: &'a Environment,
    /// The first action, the rest and the length of each word.
    words: Vec<Option<(Name, Key, u64)>>,
    keys: Map<(Name, Key), Key>,
    /// The meaning of each term, by the history of its agent and the depth that is left.
    known: Map<(Term, Word, u64), Measure>,
    /// What each return stands for, once that is known. It may have the returns of fixpoints further out.
    fixpoints: Vec<Option<Measure>>,
}

/// The distribution that gives `multiset` for certain.
fn dirac(multiset: Multiset) -> Measure {
    Rc::new(vec![(multiset, Weight::one())])
}

/// Adds up the probabilities of equal outcomes.
fn measure(outcomes: impl Iterator<Item = (Multiset, Weight)>) -> Measure {
    let (mut sums, mut words) = (Map::default(), 0);
    for (multiset, probability) in outcomes {
        spend(40 + 8 * multiset.len() as u64);
        let size = multiset.len();
        let sum = sums.entry(multiset).or_insert_with(|| {
            words += size;
            Weight::zero()
        });
        *sum = sum.plus(&probability);
        if sums.len() > MAX_OUTCOMES {
            stop(Stop::TooLarge("there are more than 100,000 outcomes"));
        }
        if words > MAX_WORDS {
            stop(Stop::TooLarge(
                "the outcomes have more than 2,000,000 words in all",
            ));
        }
    }
    Rc::new(
        sums.into_iter()
            .filter(|(_, probability)| !probability.is_zero())
            .collect(),
    )
}

/// The outcomes, each with its probability multiplied by `factor`.
fn scaled(outcomes: &Measure, factor: &Weight) -> impl Iterator<Item = (Multiset, Weight)> {
    outcomes
        .iter()
        .map(|(multiset, p)| (multiset.clone(), p.times(factor)))
}

/// The meaning of `&`: it samples both distributions independently, and takes the union of the multisets.
fn amp(first: &Measure, second: &Measure) -> Measure {
    let union = |m: &Multiset, n: &Multiset| {
        let mut all: Multiset = m.iter().chain(n).cloned().collect();
        all.sort_by_key(|entry| entry.0);
        let total = |run: &[(Key, Rational)]| {
            (
                run[0].0,
                Rational::sum(run.iter().map(|entry| entry.1.clone())),
            )
        };
        all.chunk_by(|x, y| x.0 == y.0).map(total).collect()
    };
    measure(
        first
            .iter()
            .flat_map(|(m, p)| second.iter().map(move |(n, q)| (union(m, n), p.times(q)))),
    )
}

/// The union of `count` independent samples of `one`.
fn copies(one: &Measure, count: &Rational) -> Measure {
    match (one.as_slice(), count.small()) {
        (_, Some((1, _))) => one.clone(),
        ([(multiset, _)], _) => dirac(
            multiset
                .iter()
                .map(|(key, n)| (*key, n.times(count)))
                .collect(),
        ),
        (_, Some((n, _))) if n <= MAX_OUTCOMES as i64 => {
            power(one, n.unsigned_abs(), dirac(Vec::new()), amp)
        }
        _ => stop(Stop::TooLarge("there are more than 100,000 outcomes")),
    }
}

/// The union of an independent sample of each of `measures`. The list is halved, so that a long one stays cheap.
fn amp_all(measures: &[Measure]) -> Measure {
    match measures {
        [] => dirac(Vec::new()),
        [only] => only.clone(),
        _ => amp(
            &amp_all(&measures[..measures.len() / 2]),
            &amp_all(&measures[measures.len() / 2..]),
        ),
    }
}

/// The meaning of a fixpoint, from that of one `round`, in which `own` is the return to it.
fn least_fixpoint(round: Measure, own: Key) -> Measure {
    let returns = |multiset: &Multiset| multiset.last().is_some_and(|last| last.0 == own);
    if !round.iter().any(|(multiset, _)| returns(multiset)) {
        return round;
    }
    let alone = vec![(own, Rational::one())];
    let again = round.iter().find(|(multiset, _)| *multiset == alone);
    let leaving = Weight::one().minus(&again.map_or_else(Weight::zero, |again| again.1.clone()));
    let Some(rounds) = leaving.inverse() else {
        return dirac(Vec::new());
    };
    let left = |(multiset, probability): &(Multiset, Weight)| {
        let mut multiset = multiset.clone();
        // A return in company has passed a fork, which a well-formed cycle does only if it leads to no output.
        multiset.retain(|entry| entry.0 != own);
        (multiset, probability.times(&rounds))
    };
    measure(
        round
            .iter()
            .filter(|(multiset, _)| *multiset != alone)
            .map(left),
    )
}

impl Oracle<'_> {
    /// `remembered`, with its meaning put for each return whose fixpoint has been solved since.
    fn without_known_returns(&mut self, remembered: Measure) -> Measure {
        let is_known =
            |key: Key| key >= FIRST_RETURN && self.fixpoints[key - FIRST_RETURN].is_some();
        let has_known = |multiset: &Multiset| multiset.last().is_some_and(|last| is_known(last.0));
        if !remembered.iter().any(|(multiset, _)| has_known(multiset)) {
            return remembered;
        }
        let mut outcomes = Vec::new();
        for (multiset, p) in remembered.iter() {
            let parts = Vec::from_iter(
                multiset
                    .iter()
                    .map(|(key, n)| copies(&self.outputs_for(*key), n)),
            );
            outcomes.extend(scaled(&amp_all(&parts), p));
        }
        measure(outcomes.into_iter())
    }

    /// The outputs that `key` stands for: the meaning of its fixpoint if it is a return to a solved one, and else
    /// itself.
    fn outputs_for(&mut self, key: Key) -> Measure {
        if let Some(number) = key.checked_sub(FIRST_RETURN)
            && let Some(solved) = self.fixpoints[number].clone()
        {
            let updated = self.without_known_returns(solved);
            self.fixpoints[number] = Some(updated.clone());
            return updated;
        }
        dirac(vec![(key, Rational::one())])
    }

    fn length(&self, key: Key) -> u64 {
        self.words[key].as_ref().map_or(0, |word| word.2)
    }

    fn spell(&self, mut key: Key) -> Word {
        spend(4 * self.length(key));
        let next = || {
            let (first, rest, _) = self.words[key].as_ref()?;
            key = *rest;
            Some(first.clone())
        };
        std::iter::from_fn(next).collect()
    }

    /// The key of `word` followed by the word of `key`.
    fn prefixed(&mut self, word: &[Name], key: Key) -> Key {
        word.iter().rev().fold(key, |rest, first| {
            spend(10);
            let length = self.length(rest) + 1;
            *self.keys.entry((first.clone(), rest)).or_insert_with(|| {
                self.words.push(Some((first.clone(), rest, length)));
                self.words.len() - 1
            })
        })
    }

    /// The meaning of `term` for an agent that has done `history` and may do `depth` more actions.
    fn meaning(&mut self, term: &Term, history: &[Name], depth: u64) -> Measure {
        let history = if term.has(Features::TEST) && !self.environment.after.is_empty() {
            history
        } else {
            &[]
        };
        spend(20 + history.len() as u64);
        let key = (term.clone(), history.to_vec(), depth);
        if let Some(known) = self.known.get(&key) {
            return self.without_known_returns(known.clone());
        }
        let once = |key| dirac(vec![(key, Rational::one())]);
        let result = match term.node() {
            Node::Store(_) => unreachable!("a term that uses the store is compiled first"),
            Node::Skip => once(0),
            Node::Test(c)
                if c.meaning()
                    .value(|test| self.environment.holds(history, test)) =>
            {
                once(0)
            }
            Node::Action(name) | Node::Expr { name, .. } if depth > 0 => {
                once(self.prefixed(std::slice::from_ref(name), 0))
            }
            Node::Fail | Node::Test(_) | Node::Action(_) | Node::Expr { .. } => dirac(Vec::new()),
            Node::Amp(..) => {
                let (mut operands, mut rest) = (Vec::new(), term);
                while let Node::Amp(first, next) = rest.node() {
                    operands.push(self.meaning(first, history, depth));
                    rest = next;
                }
                operands.push(self.meaning(rest, history, depth));
                amp_all(&operands)
            }
            Node::Choice(..) => {
                let mut outcomes = Vec::new();
                for (branch, weight) in term.branches() {
                    if !weight.is_zero() {
                        outcomes.push((self.meaning(branch, history, depth), weight));
                    }
                }
                measure(
                    outcomes
                        .iter()
                        .flat_map(|(branch, weight)| scaled(branch, weight)),
                )
            }
            Node::Seq(e, f) => {
                let first = self.meaning(e, history, depth);
                let bound = |(outputs, p): &(Multiset, Weight)| {
                    let mut after = Vec::new();
                    for (x, count) in outputs {
                        after.push(copies(&self.after(*x, f, history, depth), count));
                    }
                    Vec::from_iter(scaled(&amp_all(&after), p))
                };
                measure(first.iter().flat_map(bound))
            }
            Node::Rec(..) | Node::Var(_) => {
                let body = term.unfolded().expect("the term is closed and well-formed");
                let number = self.fixpoints.len();
                self.fixpoints.push(None);
                self.known.insert(key.clone(), once(FIRST_RETURN + number));
                let round = self.meaning(&body, history, depth);
                let solved = least_fixpoint(round, FIRST_RETURN + number);
                self.fixpoints[number] = Some(solved.clone());
                solved
            }
        };
        self.known.insert(key, result.clone());
        result
    }

    /// The meaning of `f` after the word `x`, with `x` in front of each output: the paper's `x · ⟦f⟧`.
    fn after(&mut self, x: Key, f: &Term, history: &[Name], depth: u64) -> Measure {
        let word = self.spell(x);
        let rest = self.meaning(f, &[history, &word].concat(), depth - word.len() as u64);
        let mut shift = |multiset: &Multiset| {
            let mut shifted: Multiset = multiset
                .iter()
                .map(|(key, n)| (self.prefixed(&word, *key), n.clone()))
                .collect();
            shifted.sort_by_key(|entry| entry.0);
            shifted
        };
        Rc::new(
            rest.iter()
                .map(|(multiset, p)| (shift(multiset), p.clone()))
                .collect(),
        )
    }
}
