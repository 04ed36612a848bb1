//! Terms as polynomials in states, and one step of the automaton as a polynomial map.
//!
//! The order in which states are numbered decides how polynomials divide, so recorded certificates depend
//! on it: it is part of the file format.

use std::rc::Rc;

use super::{Axiom, Step};
use crate::base::budget::spend;
use crate::base::{Map, Numbering};
use crate::term::{Bdd, Equation, Node, Term};
use crate::weight::{Polynomial, Weight};

/// The number of a term that is not taken apart further.
pub type State = usize;
/// A polynomial in the values of states.
pub type Combination = Polynomial<State, Weight>;
/// A polynomial in marks: the value of a term at a word, in terms of what lies one step further.
pub type Head = Polynomial<Mark, Weight>;
/// The value of a term in each case of the tests. The cases exclude each other and cover everything.
type Cases = Rc<Vec<(Bdd, Head)>>;

/// What the value of a state at a word depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mark {
    /// The output of the word itself.
    End,
    /// The value of a term of which nothing is known, such as one that begins with an `expr`, by its label's number.
    Opaque(usize),
    /// The value of a state after an action, which is given by its label's number.
    After(usize, State),
}

/// Which value a polynomial gives to a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// The generating function of the term: `&` multiplies and `fail` is 1.
    Generating,
    /// How often the term outputs each word: `&` adds, `fail` is 0, and a choice is opaque.
    Counting,
}

/// The states of an equation. All terms given to it must be closed and well-formed.
///
/// A *state* is a term that is not taken apart at `&` or `+[w]`. [`Self::read`] writes any term as a polynomial in
/// states, and [`Self::head`] gives its first step as a polynomial in marks. In the generating reading, with `<e>` for
/// the state of the term `e`:
///
/// ```text
/// read(a;b & (c +[r] skip))  =  <a;b> * (r * <c> + (1-r) * <skip>)
/// head(skip & a;b)           =  End * After(a, <b>)
/// ```
pub struct States {
    reading: Reading,
    states: Numbering<Term>,
    /// The actions and opaque terms that marks refer to by number.
    labels: Numbering<Term>,
    tests_first: Map<Term, bool>,
    combinations: Map<Term, Combination>,
    heads: Map<Term, Cases>,
}

impl States {
    /// An empty table of states, for this reading.
    pub fn new(reading: Reading) -> Self {
        let (states, labels, tests_first, combinations, heads) = Default::default();
        Self {
            reading,
            states,
            labels,
            tests_first,
            combinations,
            heads,
        }
    }

    /// All the states that the sides of `goal` reach, breadth first.
    pub fn of(goal: &Equation, reading: Reading) -> Self {
        let mut states = Self::new(reading);
        states.difference(goal);
        let mut next = 0;
        while let Some(term) = states.terms().get(next).cloned() {
            states.head(&term);
            next += 1;
        }
        states
    }

    /// The term of each state.
    pub fn terms(&self) -> &[Term] {
        self.states.items()
    }

    /// The action or opaque term that a mark names.
    pub fn label(&self, number: usize) -> &Term {
        &self.labels.items()[number]
    }

    /// Whether `term` is a state. A conditional is one; any other `&` is taken apart.
    pub fn is_state(&mut self, term: &Term) -> bool {
        match term.node() {
            Node::Amp(..) => self.tests_first(term),
            Node::Choice(..) => self.is_opaque_choice(term),
            Node::Fail => false,
            _ => Axiom::sequencing(term).is_none(),
        }
    }

    fn is_opaque_choice(&self, term: &Term) -> bool {
        self.reading == Reading::Counting && matches!(term.node(), Node::Choice(..))
    }

    /// Whether every operand of the `&`s at the top of `term` starts with a test, as in a conditional.
    fn tests_first(&mut self, term: &Term) -> bool {
        spend(2);
        if let Some(&known) = self.tests_first.get(term) {
            return known;
        }
        let result = match term.node() {
            Node::Test(_) => true,
            Node::Seq(e, _) => self.tests_first(e),
            Node::Amp(e, f) => self.tests_first(e) && self.tests_first(f),
            _ => false,
        };
        self.tests_first.insert(term.clone(), result);
        result
    }

    /// The reading that gives terms their values.
    pub fn reading(&self) -> Reading {
        self.reading
    }

    /// The value of `fail`.
    pub fn nothing<V: Ord + Clone>(&self) -> Polynomial<V, Weight> {
        if self.reading == Reading::Counting {
            Polynomial::zero()
        } else {
            Polynomial::one()
        }
    }

    /// The value of `&` or `+[w]`, from those of its operands.
    fn join<V: Ord + Clone>(
        &self,
        term: &Term,
        e: &Polynomial<V, Weight>,
        f: &Polynomial<V, Weight>,
    ) -> Polynomial<V, Weight> {
        match (term.node(), self.reading) {
            (Node::Choice(w, ..), _) => e.scaled(w).plus(&f.scaled(&w.complement())),
            (_, Reading::Generating) => e.times(f),
            (_, Reading::Counting) => e.plus(f),
        }
    }

    /// `term` as a polynomial in states.
    pub fn read(&mut self, term: &Term) -> Combination {
        spend(10);
        if let Some(known) = self.combinations.get(term) {
            spend(4 * known.terms().len() as u64);
            return known.clone();
        }
        let result = if self.is_state(term) {
            Polynomial::variable(self.states.number(term.clone()) as State)
        } else if let Some(next) = Axiom::sequenced(term) {
            self.read(&next)
        } else if let Some((e, f)) = term.operands() {
            let (e, f) = (self.read(e), self.read(f));
            self.join(term, &e, &f)
        } else {
            self.nothing()
        };
        self.combinations.insert(term.clone(), result.clone());
        result
    }

    /// The left side of `equation` less its right side, as a polynomial in states.
    pub fn difference(&mut self, equation: &Equation) -> Combination {
        self.read(&equation.left).minus(&self.read(&equation.right))
    }

    /// The value of `term` at a word, in each case of the tests there.
    pub fn head(&mut self, term: &Term) -> Cases {
        spend(10);
        if let Some(known) = self.heads.get(term) {
            return known.clone();
        }
        let always = |head: Head| Rc::new(vec![(Bdd::constant(true), head)]);
        let result = match Step::of(term) {
            Step::Same(next) => self.head(&next),
            Step::Fail => always(self.nothing()),
            Step::Skip => always(Polynomial::variable(Mark::End)),
            Step::Action(_, rest) => {
                let action = self.labels.number(Step::subject(term).clone()) as usize;
                always(self.read(&rest).rename(|&state| Mark::After(action, state)))
            }
            Step::Test(condition, rest) => {
                let mut cases = vec![(condition.meaning().not(), self.nothing())];
                for (case, head) in self.head(&rest).iter() {
                    cases.push((case.and(condition.meaning()), head.clone()));
                }
                merged(cases)
            }
            Step::Amp(e, f) | Step::Choice(_, e, f) if !self.is_opaque_choice(term) => {
                let (e, f) = (self.head(e), self.head(f));
                merged(refine(&e, &f, |e, f| self.join(term, e, f)))
            }
            Step::Expr(..) | Step::Amp(..) | Step::Choice(..) => always(Polynomial::variable(
                Mark::Opaque(self.labels.number(term.clone()) as usize),
            )),
        };
        self.heads.insert(term.clone(), result.clone());
        result
    }

    /// The value of `combination` at a word, in each case of the tests there.
    pub fn step(&mut self, combination: &Combination) -> Vec<(Bdd, Head)> {
        let heads: Vec<_> = combination
            .variables()
            .into_iter()
            .map(|s| (s, self.head(&self.terms()[s].clone())))
            .collect();
        let mut cases = vec![(Bdd::constant(true), Map::default())];
        for (state, head) in &heads {
            if let [(_, only)] = head.as_slice() {
                cases
                    .iter_mut()
                    .for_each(|(_, values)| values.extend([(*state, only)]));
                continue;
            }
            let head: Vec<_> = head
                .iter()
                .map(|(case, value)| (case.clone(), value))
                .collect();
            cases = refine(&cases, &head, |values, &value| {
                values
                    .iter()
                    .map(|(&s, &v)| (s, v))
                    .chain([(*state, value)])
                    .collect()
            });
        }
        cases
            .into_iter()
            .map(|(case, values)| (case, combination.compose(|state| values[state].clone())))
            .collect()
    }
}

/// The common refinement of two lists of cases: each overlap of a case from each, with the `join` of their values.
fn refine<A, B, C>(
    first: &[(Bdd, A)],
    second: &[(Bdd, B)],
    join: impl Fn(&A, &B) -> C,
) -> Vec<(Bdd, C)> {
    let mut cases = Vec::new();
    for (c, a) in first {
        spend(second.len() as u64);
        // The cases of `second` exclude each other, so one that covers `c` is the only one to meet it.
        let equal = second.iter().position(|(d, _)| d == c).unwrap_or(0);
        for (d, b) in &second[equal..] {
            let both = c.and(d);
            let covered = both == *c;
            if !both.is(false) {
                cases.push((both, join(a, b)));
            }
            if covered {
                break;
            }
        }
    }
    cases
}

/// Drops empty cases, and joins those with the same value.
fn merged(cases: impl IntoIterator<Item = (Bdd, Head)>) -> Cases {
    let cases: Vec<_> = cases
        .into_iter()
        .filter(|(case, _)| !case.is(false))
        .collect();
    if cases.len() == 1 {
        return Rc::new(cases);
    }
    let mut joined = std::collections::BTreeMap::new();
    for (case, head) in cases {
        spend(20);
        joined
            .entry(head)
            .and_modify(|earlier: &mut Bdd| *earlier = earlier.or(&case))
            .or_insert(case);
    }
    Rc::new(
        joined
            .into_iter()
            .map(|(head, case)| (case, head))
            .collect(),
    )
}
