//! Conditions on tests, as written and as meant.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use super::arithmetic::{Operator, Unary};
use super::value::{Form, Value};
use super::{Atom, Bdd};
use crate::base::budget::{spend, uncharged};
use crate::base::{Interned, Interner, Map, Name, Shared};

/// The outermost connective of a condition.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Connective {
    Constant(bool),
    Test(Name),
    Not(Condition),
    And(Condition, Condition),
    Or(Condition, Condition),
    /// A comparison, or any other value. In Boolean algebra it is an atom, like a test.
    Holds(Value),
}

/// The most work for the meaning of one condition.
const MEANING_WORK: u64 = 100_000_000;

struct Data {
    connective: Connective,
    /// The decision diagram, made when first needed. A large program has thousands of conditions that never need one.
    meaning: OnceLock<Bdd>,
    reads_store: bool,
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        self.connective == other.connective
    }
}

impl Eq for Data {}

impl Hash for Data {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.connective.hash(state);
    }
}

impl Default for Data {
    fn default() -> Self {
        Self {
            connective: Connective::Constant(false),
            meaning: OnceLock::new(),
            reads_store: false,
        }
    }
}

/// A Boolean combination of tests. Two are equal when they are written alike.
///
/// So `s and t` and `t and s` are different conditions. To compare what they mean, compare their [`Self::meaning`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition(Shared<Data>);

impl Interned for Data {
    fn table() -> &'static Interner<Self> {
        static CONDITIONS: Interner<Data> = Interner::new();
        &CONDITIONS
    }
}

impl Condition {
    /// The condition with this outermost connective.
    pub fn new(connective: Connective) -> Self {
        spend(20);
        let reads_store = match &connective {
            Connective::Constant(_) | Connective::Test(_) => false,
            Connective::Not(c) => c.reads_store(),
            Connective::And(c, d) | Connective::Or(c, d) => c.reads_store() || d.reads_store(),
            Connective::Holds(_) => true,
        };
        Self(Shared::new(Data {
            connective,
            meaning: OnceLock::new(),
            reads_store,
        }))
    }

    /// The condition that `value` is true.
    pub fn holding(value: &Value) -> Self {
        Self::new(match value.form() {
            Form::Truth(truth) => Connective::Constant(*truth),
            Form::Test(name) => Connective::Test(name.clone()),
            Form::Unary(Unary::Not, c) => Connective::Not(Self::holding(c)),
            Form::Binary(Operator::And, c, d) => {
                Connective::And(Self::holding(c), Self::holding(d))
            }
            Form::Binary(Operator::Or, c, d) => Connective::Or(Self::holding(c), Self::holding(d)),
            _ => Connective::Holds(value.clone()),
        })
    }

    /// The value that is 1 where the condition holds, and 0 elsewhere.
    pub fn value(&self) -> Value {
        match self.connective() {
            Connective::Constant(truth) => Value::new(Form::Truth(*truth)),
            Connective::Test(name) => Value::new(Form::Test(name.clone())),
            Connective::Not(c) => Value::new(Form::Unary(Unary::Not, c.value())),
            Connective::And(c, d) => c.value().binary(Operator::And, &d.value()),
            Connective::Or(c, d) => c.value().binary(Operator::Or, &d.value()),
            Connective::Holds(value) => value.clone(),
        }
    }

    /// Whether the condition has an atom that is not a test, such as `x < 3`.
    pub fn reads_store(&self) -> bool {
        self.0.reads_store
    }

    /// A condition with the given meaning.
    pub fn meaning_of(bdd: &Bdd) -> Self {
        fn write<'a>(bdd: &'a Bdd, done: &mut Map<&'a Bdd, Condition>) -> Condition {
            let Some((atom, yes, no)) = bdd.decision() else {
                return Condition::new(Connective::Constant(bdd.is(true)));
            };
            if let Some(condition) = done.get(bdd) {
                return condition.clone();
            }
            let test = Condition::new(match atom {
                Atom::Test(name) => Connective::Test(name.clone()),
                Atom::Comparison(value) => Connective::Holds(value.clone()),
            });
            let mut branch = |literal: Condition, rest: &'a Bdd, other: &Bdd| match rest.decision()
            {
                None => rest.is(true).then_some(literal),
                Some(_) if other.is(true) => Some(write(rest, done)),
                Some(_) => Some(literal.and(&write(rest, done))),
            };
            let branches = [branch(test.clone(), yes, no), branch(test.not(), no, yes)];
            let condition = branches
                .into_iter()
                .flatten()
                .reduce(|c, d| c.or(&d))
                .unwrap_or(test);
            done.insert(bdd, condition.clone());
            condition
        }
        write(bdd, &mut Map::default())
    }

    /// The outermost connective.
    pub fn connective(&self) -> &Connective {
        &self.0.connective
    }

    /// The Boolean function that the condition stands for.
    pub fn meaning(&self) -> &Bdd {
        if let Some(meaning) = self.0.meaning.get() {
            return meaning;
        }
        // Claims share conditions, and the work of one must not depend on which comes first.
        uncharged(MEANING_WORK, || self.diagram())
    }

    fn diagram(&self) -> &Bdd {
        if let Some(meaning) = self.0.meaning.get() {
            return meaning;
        }
        spend(2);
        let meaning = match self.connective() {
            Connective::Constant(value) => Bdd::constant(*value),
            Connective::Test(name) => Bdd::atom(&Atom::Test(name.clone())),
            Connective::Not(c) => c.diagram().not(),
            Connective::And(c, d) => c.diagram().and(d.diagram()),
            Connective::Or(c, d) => c.diagram().or(d.diagram()),
            Connective::Holds(value) => Bdd::atom(&Atom::Comparison(value.clone())),
        };
        self.0.meaning.get_or_init(|| meaning)
    }

    /// `!self`.
    pub fn not(&self) -> Self {
        Self::new(Connective::Not(self.clone()))
    }

    /// `!self`, with no double negation.
    pub fn opposite(&self) -> Self {
        match self.connective() {
            Connective::Not(inner) => inner.clone(),
            _ => self.not(),
        }
    }

    /// `self and other`.
    pub fn and(&self, other: &Self) -> Self {
        Self::new(Connective::And(self.clone(), other.clone()))
    }

    /// `self or other`.
    pub fn or(&self, other: &Self) -> Self {
        Self::new(Connective::Or(self.clone(), other.clone()))
    }

    /// Puts conditions for some tests. `done` remembers results between calls with the same `image`.
    pub fn substitute(
        &self,
        image: &mut impl FnMut(&Name) -> Option<Self>,
        done: &mut Map<Self, Self>,
    ) -> Self {
        spend(2);
        if let Some(result) = done.get(self) {
            return result.clone();
        }
        let result = match self.connective() {
            Connective::Constant(_) => self.clone(),
            Connective::Test(name) => image(name).unwrap_or_else(|| self.clone()),
            Connective::Not(c) => c.substitute(image, done).not(),
            Connective::And(c, d) => c.substitute(image, done).and(&d.substitute(image, done)),
            Connective::Or(c, d) => c.substitute(image, done).or(&d.substitute(image, done)),
            Connective::Holds(value) => Self::holding(&value.substitute(&mut |form| match form {
                Form::Test(name) => Some(image(name)?.value()),
                _ => None,
            })),
        };
        done.insert(self.clone(), result.clone());
        result
    }
}

impl Ord for Condition {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        } else {
            self.connective().cmp(other.connective())
        }
    }
}

impl PartialOrd for Condition {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
