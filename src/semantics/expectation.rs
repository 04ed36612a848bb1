//! The expected number of outputs that match a pattern. Expectation is linear over both `&` and `+[w]`, so
//! it is the least solution of `x = Ax + b` over the states of the automaton times those of the pattern.

use super::linear::{self, Row, Solution};
use super::{Automaton, Id, Pattern, State};
use crate::base::Map;
use crate::base::budget::{Stop, spend, stop};
use crate::term::Term;
use crate::weight::{Monomial, Polynomial, Weight};

const MAX_UNKNOWNS: usize = 500_000;
const LONGEST_FORM: usize = 16;

/// An affine form in the unknowns.
type Form = Polynomial<usize, Weight>;

/// The expected number of outputs of `term` that `pattern` matches from the place `start`. No test holds.
pub fn expectation(term: &Term, pattern: Pattern, start: usize) -> Solution {
    let mut automaton = Automaton::default();
    let root = automaton.add(term);
    let mut product = Product {
        automaton: &automaton,
        pattern,
        unknowns: Vec::new(),
        numbers: Map::default(),
        forms: Map::default(),
    };
    let start = product.pattern.state(vec![start]);
    product.unknown(root, start);
    let mut rows = Vec::new();
    while let Some(&(state, place)) = product.unknowns.get(rows.len()) {
        let form = product.form(state, place);
        let entries = form
            .terms()
            .iter()
            .filter_map(|(m, c)| Some((m.factors().first()?.0, c.clone())))
            .collect();
        rows.push(Row {
            entries,
            constant: form.coefficient(&Monomial::one()),
        });
    }
    linear::least_solution(rows)
}

struct Product<'a> {
    automaton: &'a Automaton,
    pattern: Pattern,
    unknowns: Vec<(Id, usize)>,
    numbers: Map<(Id, usize), usize>,
    forms: Map<(Id, usize), Form>,
}

impl Product<'_> {
    fn unknown(&mut self, state: Id, place: usize) -> Form {
        if self.unknowns.len() > MAX_UNKNOWNS {
            stop(Stop::TooLarge("the system has more than 500,000 unknowns"));
        }
        Form::variable(*self.numbers.entry((state, place)).or_insert_with(|| {
            self.unknowns.push((state, place));
            self.unknowns.len() - 1
        }))
    }

    /// A long form gets an unknown of its own, so that it is not copied into all that use it.
    fn operand(&mut self, state: Id, place: usize) -> Form {
        Some(self.form(state, place))
            .filter(|form| form.terms().len() <= LONGEST_FORM)
            .unwrap_or_else(|| self.unknown(state, place))
    }

    fn form(&mut self, state: Id, place: usize) -> Form {
        spend(20);
        if let Some(form) = self.forms.get(&(state, place)) {
            return form.clone();
        }
        let form = match &self.automaton.states()[state] {
            State::Skip if self.pattern.accepts(place) => Form::one(),
            State::Action(action, next) => self
                .pattern
                .after(place, action)
                .map_or_else(Form::zero, |place| self.unknown(*next, place)),
            State::Test(c, next) if c.meaning().value(|_| false) => self.form(*next, place),
            State::Amp(e, f) => self.operand(*e, place).plus(&self.operand(*f, place)),
            State::Choice(r, e, f) => self
                .operand(*e, place)
                .scaled(r)
                .plus(&self.operand(*f, place).scaled(&r.complement())),
            _ => Form::zero(),
        };
        self.forms.insert((state, place), form.clone());
        form
    }
}
