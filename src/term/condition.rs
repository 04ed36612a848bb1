//! Conditions on tests, as written and as meant.

use std::cmp::Ordering;

use super::Bdd;
use crate::base::budget::spend;
use crate::base::{Interner, Map, Name, Shared};

/// The outermost connective of a condition.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Connective {
    Constant(bool),
    Test(Name),
    Not(Condition),
    And(Condition, Condition),
    Or(Condition, Condition),
}

#[derive(PartialEq, Eq, Hash)]
struct Data(Connective, Bdd);

impl Default for Data {
    fn default() -> Self {
        Self(Connective::Constant(false), Bdd::constant(false))
    }
}

/// A Boolean combination of tests. Two are equal when they are written alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition(Shared<Data>);

static CONDITIONS: Interner<Data> = Interner::new();

impl Condition {
    /// The condition with this outermost connective.
    pub fn new(connective: Connective) -> Self {
        spend(20);
        let meaning = match &connective {
            Connective::Constant(value) => Bdd::constant(*value),
            Connective::Test(name) => Bdd::test(name),
            Connective::Not(c) => c.meaning().not(),
            Connective::And(c, d) => c.meaning().and(d.meaning()),
            Connective::Or(c, d) => c.meaning().or(d.meaning()),
        };
        Self(CONDITIONS.intern(Data(connective, meaning)))
    }

    /// A condition with the given meaning.
    pub fn meaning_of(bdd: &Bdd) -> Self {
        fn write<'a>(bdd: &'a Bdd, done: &mut Map<&'a Bdd, Condition>) -> Condition {
            let Some((name, yes, no)) = bdd.decision() else {
                return Condition::new(Connective::Constant(bdd.is(true)));
            };
            if let Some(condition) = done.get(bdd) {
                return condition.clone();
            }
            let test = Condition::new(Connective::Test(name.clone()));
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
        &self.0.0
    }

    /// The Boolean function.
    pub fn meaning(&self) -> &Bdd {
        &self.0.1
    }

    /// `!self`.
    pub fn not(&self) -> Self {
        Self::new(Connective::Not(self.clone()))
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
