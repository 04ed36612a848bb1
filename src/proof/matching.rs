//! Finding the instance of a lemma that fits given terms.
//!
//! The names of the lemma are the variables: an `expr` fits any closed term, an action fits an action, and a test fits
//! a condition. Weights are only collected on the way, and their parameters are solved for at the end. So the pattern
//! `e +[1-r] f` fits `(a;b) +[1/3] c`, with `a;b` for e, `c` for f, and 2/3 for r.

use std::iter::zip;

use crate::base::budget::spend;
use crate::base::{Name, Set};
use crate::term::{Command, Condition, Connective, Form, Node, Substitution, Term, Value};
use crate::weight::{Field, Monomial, Param, Poly, Weight};

/// A pattern of more nodes than this may be shared, and is matched with each term only once.
const WORTH_REMEMBERING: u32 = 16;

/// A match in progress. It only proposes: the kernel decides whether the instance is allowed.
#[derive(Clone, Default)]
pub struct Matcher {
    substitution: Substitution,
    /// Weights of the pattern, with what they must become.
    weights: Vec<(Weight, Weight)>,
    /// The pairs of a large pattern and a term that have been matched already.
    seen: Set<(Term, Term)>,
    /// Whether each name of the pattern fits only itself.
    is_fixed: bool,
}

impl Matcher {
    /// A matcher for an equation that is used as it stands, such as a hypothesis: each name fits only itself.
    pub fn fixed() -> Self {
        Self {
            is_fixed: true,
            ..Self::default()
        }
    }

    /// What the action or the `expr` `name` must become, if that is settled.
    pub fn value<'a>(&'a self, name: &'a Term) -> Option<&'a Term> {
        if self.is_fixed && matches!(name.node(), Node::Expr { .. }) {
            return Some(name);
        }
        self.substitution.terms.get(name)
    }

    /// Extends the match so that `pattern` becomes `term`, if it can.
    pub fn fit(&mut self, pattern: &Term, term: &Term) -> bool {
        spend(4);
        if self.is_fixed {
            return pattern == term;
        }
        if pattern.size() > WORTH_REMEMBERING && !self.seen.insert((pattern.clone(), term.clone()))
        {
            return true;
        }
        match (pattern.node(), term.node()) {
            (Node::Expr { .. }, _) | (Node::Action(_), Node::Action(_)) if term.is_closed() => {
                let value = self.substitution.terms.entry(pattern.clone());
                value.or_insert_with(|| term.clone()) == term
            }
            (Node::Test(c), Node::Test(d)) => self.fit_condition(c, d),
            (Node::Seq(e, f), Node::Seq(g, h)) | (Node::Amp(e, f), Node::Amp(g, h)) => {
                self.fit(e, g) && self.fit(f, h)
            }
            (Node::Choice(r, e, f), Node::Choice(s, g, h)) => {
                self.fit_weight(r, s) && self.fit(e, g) && self.fit(f, h)
            }
            (Node::Store(c), Node::Store(d)) => self.fit_command(c, d),
            (Node::Rec(s, i), Node::Rec(t, j))
                if (i, s.bodies().len()) == (j, t.bodies().len()) =>
            {
                let mut pairs = s.bodies().iter().zip(t.bodies());
                pairs.all(|(e, f)| self.fit(e, f))
            }
            _ => pattern == term,
        }
    }

    /// Notes that the weight `pattern` must become `weight`, unless it plainly cannot. [`Self::finish`] solves for its
    /// parameters.
    pub fn fit_weight(&mut self, pattern: &Weight, weight: &Weight) -> bool {
        if self.is_fixed || pattern.constant().is_some() {
            return pattern == weight;
        }
        self.weights.push((pattern.clone(), weight.clone()));
        true
    }

    fn fit_command(&mut self, pattern: &Command, command: &Command) -> bool {
        let blank = |command: &Command| command.map_values(|_| Value::number(0));
        let mut values = zip(pattern.values(), command.values());
        let mut terms = zip(pattern.terms(), command.terms());
        blank(pattern).same_frame(&blank(command))
            && values.all(|(v, w)| self.fit_value(v, w))
            && terms.all(|(e, f)| self.fit(e, f))
    }

    /// Extends the match to a value, in which a weight fits a weight and a test fits a test. The rest must be the same.
    fn fit_value(&mut self, pattern: &Value, value: &Value) -> bool {
        let ((shape, wanted), (other_shape, found)) = (leaves(pattern), leaves(value));
        let test = |name: &Name| Condition::new(Connective::Test(name.clone()));
        let fit_leaf = |pair: (&Form, &Form)| match pair {
            (Form::Number(r), Form::Number(s)) => self.fit_weight(r, s),
            (Form::Test(t), Form::Test(u)) => self.fit_condition(&test(t), &test(u)),
            _ => false,
        };
        shape == other_shape && zip(&wanted, &found).all(fit_leaf)
    }

    fn fit_condition(&mut self, pattern: &Condition, condition: &Condition) -> bool {
        spend(4);
        match (pattern.connective(), condition.connective()) {
            (Connective::Test(name), _) => {
                self.substitution
                    .tests
                    .entry(name.clone())
                    .or_insert_with(|| condition.clone())
                    == condition
            }
            (Connective::Not(c), Connective::Not(d)) => self.fit_condition(c, d),
            (Connective::And(a, b), Connective::And(c, d))
            | (Connective::Or(a, b), Connective::Or(c, d)) => {
                self.fit_condition(a, c) && self.fit_condition(b, d)
            }
            (Connective::Holds(v), Connective::Holds(w)) => self.fit_value(v, w),
            _ => pattern == condition,
        }
    }

    /// The substitution, with the parameters solved for one at a time.
    pub fn finish(mut self) -> Substitution {
        loop {
            let solved = &self.substitution.params;
            let open = |(pattern, value): &(Weight, Weight)| {
                let unknown: Vec<_> = pattern
                    .params()
                    .into_iter()
                    .filter(|param| !solved.contains_key(param))
                    .collect();
                let [param] = unknown.try_into().ok()?;
                Some((self.solve(pattern, &param, value)?, param))
            };
            let Some((value, param)) = self.weights.iter().find_map(open) else {
                return self.substitution;
            };
            self.substitution.params.insert(param, value);
        }
    }

    /// A value of `param` at which `pattern` is `value`.
    fn solve(&self, pattern: &Weight, param: &Param, value: &Weight) -> Option<Weight> {
        let known = |other: &Param| self.substitution.params.get(other).cloned();
        let (top, bottom) = pattern.parts();
        if top.degree_in(param).max(bottom.degree_in(param)) > 1 {
            // No formula here: try the parameters of the value, and some simple numbers.
            let numbers =
                (2..=12).flat_map(|d| (1..d).filter_map(move |n| Weight::from(n).over(&d.into())));
            let fits = |guess: &Weight| {
                pattern
                    .substitute(|other| {
                        if other == param {
                            Some(guess.clone())
                        } else {
                            known(other)
                        }
                    })
                    .as_ref()
                    == Some(value)
            };
            return value
                .params()
                .iter()
                .map(Param::weight)
                .chain(numbers)
                .find(fits);
        }
        let coefficient = |power: Monomial<Param>| {
            let of = |p: &Poly| {
                Weight::from(
                    p.collect_by(|v| v == param)
                        .remove(&power)
                        .unwrap_or_else(Poly::zero),
                )
                .substitute(known)
            };
            Some(of(&top)?.minus(&of(&bottom)?.times(value)))
        };
        coefficient(Monomial::one())?
            .negated()
            .over(&coefficient(Monomial::of(param.clone()))?)
    }
}

/// `value` with 0 in the place of each number and each test, and a list of those numbers and tests in order.
fn leaves(value: &Value) -> (Value, Vec<Form>) {
    let mut leaves = Vec::new();
    let shape = value.substitute(&mut |leaf| {
        leaves.push(leaf.clone());
        Some(Value::number(0))
    });
    (shape, leaves)
}
