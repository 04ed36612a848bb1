//! Values: what an assignment, an index, a comparison or a weight computes from the store.

use std::cmp::Ordering;
use std::fmt;

use super::arithmetic::{Operator, Unary};
use super::variable::Variable;
use crate::base::budget::spend;
use crate::base::{Interned, Interner, Map, Name, Set, Shared};
use crate::weight::Weight;

/// A variable, or one cell of an array. An array with no index stands for all of its cells.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    /// The variable or the array.
    pub variable: Variable,
    /// One index for each dimension, or none for the whole variable.
    pub indices: Vec<Value>,
}

/// The outermost operator of a value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    Number(Weight),
    Truth(bool),
    Test(Name),
    Read(Target),
    Unary(Unary, Value),
    /// An operator on two values. `and` and `or` read their right operand only if they need it.
    Binary(Operator, Value, Value),
    If(Value, Value, Value),
    /// A draw that is true with this probability. Each occurrence is a draw of its own.
    Flip(Value),
    /// A draw of a whole number from the first value to the second, each with equal probability.
    Uniform(Value, Value),
}

impl Default for Form {
    fn default() -> Self {
        Self::Truth(false)
    }
}

/// A value as written. Cloning and comparing for equality take constant time.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value(Shared<Form>);

impl Interned for Form {
    fn table() -> &'static Interner<Self> {
        static VALUES: Interner<Form> = Interner::new();
        &VALUES
    }
}

impl Form {
    /// The values directly inside.
    pub fn parts(&self) -> Vec<&Value> {
        match self {
            Self::Number(_) | Self::Truth(_) | Self::Test(_) => Vec::new(),
            Self::Read(target) => target.indices.iter().collect(),
            Self::Unary(_, v) | Self::Flip(v) => vec![v],
            Self::Binary(_, v, w) | Self::Uniform(v, w) => vec![v, w],
            Self::If(c, v, w) => vec![c, v, w],
        }
    }
}

impl Target {
    /// The cell of `variable` with this number.
    pub fn cell(variable: &Variable, cell: usize) -> Self {
        Self {
            variable: variable.clone(),
            indices: variable
                .indices(cell)
                .into_iter()
                .map(Value::number)
                .collect(),
        }
    }

    /// The same variable at other indices.
    pub fn map(&self, image: &mut impl FnMut(&Value) -> Value) -> Self {
        Self {
            variable: self.variable.clone(),
            indices: self.indices.iter().map(image).collect(),
        }
    }
}

impl Value {
    /// The value with this outermost operator.
    pub fn new(form: Form) -> Self {
        spend(20);
        Self(Shared::new(form))
    }

    /// A number, or a function of parameters.
    pub fn number(number: impl Into<Weight>) -> Self {
        Self::new(Form::Number(number.into()))
    }

    /// `self operator other`.
    pub fn binary(&self, operator: Operator, other: &Self) -> Self {
        Self::new(Form::Binary(operator, self.clone(), other.clone()))
    }

    /// `self operator other`, as a number if both are known and the operator is defined on them.
    pub fn combine(&self, operator: Operator, other: &Self) -> Self {
        let result = self
            .known()
            .zip(other.known())
            .map(|(v, w)| operator.apply(&v, &w));
        match result {
            Some(Ok(number)) => Self::number(number),
            _ => self.binary(operator, other),
        }
    }

    /// `1 - self`.
    pub fn complement(&self) -> Self {
        Self::number(1).combine(Operator::Minus, self)
    }

    /// The outermost operator.
    pub fn form(&self) -> &Form {
        &self.0
    }

    /// The number that this value is, if it is a plain number or a truth value.
    pub fn known(&self) -> Option<Weight> {
        match self.form() {
            Form::Number(weight) => Some(weight.clone()),
            Form::Truth(truth) => Some(i64::from(*truth).into()),
            _ => None,
        }
    }

    /// The distinct forms in this value, its outermost one too.
    pub fn forms(&self) -> Vec<&Form> {
        let mut found = Vec::new();
        let mut seen = Set::default();
        let mut todo = vec![self];
        while let Some(value) = todo.pop() {
            spend(4);
            if seen.insert(value) {
                found.push(value.form());
                todo.extend(value.form().parts());
            }
        }
        found
    }

    /// Whether the value has a `flip` or a `uniform`.
    pub fn is_random(&self) -> bool {
        let draws = |form: &&Form| matches!(form, Form::Flip(_) | Form::Uniform(..));
        !matches!(self.form(), Form::Number(_)) && self.forms().iter().any(draws)
    }

    /// The same value with `image(form)` put for each number and each test for which that is not `None`.
    pub fn substitute(&self, image: &mut dyn FnMut(&Form) -> Option<Self>) -> Self {
        self.rebuild(image, &Variable::clone, &mut Map::default())
    }

    /// The same value with `image(variable)` for each variable.
    pub fn map_variables(&self, image: &dyn Fn(&Variable) -> Variable) -> Self {
        self.rebuild(&mut |_| None, image, &mut Map::default())
    }

    /// The value with its leaves replaced by `leaf` and its variables by `variable`. `done` holds the parts that have
    /// been rebuilt, since a shared part may occur exponentially often.
    fn rebuild<'a>(
        &'a self,
        leaf: &mut dyn FnMut(&Form) -> Option<Self>,
        variable: &dyn Fn(&Variable) -> Variable,
        done: &mut Map<&'a Self, Self>,
    ) -> Self {
        let form = self.form();
        if let Form::Number(_) | Form::Test(_) = form {
            return leaf(form).unwrap_or_else(|| self.clone());
        }
        if let Some(rebuilt) = done.get(self) {
            return rebuilt.clone();
        }
        let mut part = |value: &'a Self| value.rebuild(leaf, variable, done);
        let rebuilt = Self::new(match form {
            Form::Number(_) | Form::Truth(_) | Form::Test(_) => form.clone(),
            Form::Read(target) => Form::Read(Target {
                variable: variable(&target.variable),
                indices: target.indices.iter().map(part).collect(),
            }),
            Form::Unary(operator, v) => Form::Unary(*operator, part(v)),
            Form::Binary(operator, v, w) => Form::Binary(*operator, part(v), part(w)),
            Form::If(c, v, w) => Form::If(part(c), part(v), part(w)),
            Form::Flip(w) => Form::Flip(part(w)),
            Form::Uniform(low, high) => Form::Uniform(part(low), part(high)),
        });
        done.insert(self, rebuilt.clone());
        rebuilt
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.form().fmt(f)
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        spend(1);
        self.form().cmp(other.form())
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
