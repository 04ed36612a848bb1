//! Reduced ordered decision diagrams: the meaning of a condition, in a form that is equal exactly when the
//! meanings are. The kernel trusts this code, so it is ours and short.

use std::sync::LazyLock;

use super::value::Value;
use crate::base::budget::spend;
use crate::base::{Interned, Interner, Map, Name, Shared};

/// A question that a decision diagram asks: a test, or a comparison on the store.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// A value such as `x < 3`. Boolean algebra knows only that equal values have the same truth.
    Comparison(Value),
    Test(Name),
}

impl Atom {
    /// The name of the atom, if it is a test.
    pub fn test(&self) -> Option<&Name> {
        match self {
            Self::Test(name) => Some(name),
            Self::Comparison(_) => None,
        }
    }
}

#[derive(Default, PartialEq, Eq, Hash)]
enum Decision {
    #[default]
    False,
    True,
    /// An atom, then the function where it holds and the function where it does not. Those differ, and ask only greater
    /// atoms.
    Ask(Atom, Bdd, Bdd),
}

/// A Boolean function of atoms, as a decision diagram. A set of cases of the tests is such a function.
///
/// Every path asks its atoms in increasing order, no question has two equal branches, and equal diagrams are shared. So
/// each function has one diagram, and `==` decides equivalence in constant time. Both `s and t` and `!(!t or !s)` are
/// the diagram that asks `s`, is false if that does not hold, and otherwise asks `t`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bdd(Shared<Decision>);

impl Interned for Decision {
    fn table() -> &'static Interner<Self> {
        static DECISIONS: Interner<Decision> = Interner::new();
        &DECISIONS
    }
}

static CONSTANTS: LazyLock<[Bdd; 2]> =
    LazyLock::new(|| [Decision::False, Decision::True].map(|d| Bdd(Shared::new(d))));

impl Bdd {
    /// The constant function `true` or `false`.
    pub fn constant(value: bool) -> Self {
        CONSTANTS[usize::from(value)].clone()
    }

    /// The function that is true exactly where `atom` holds.
    pub fn atom(atom: &Atom) -> Self {
        Self::ask(atom, Self::constant(true), Self::constant(false))
    }

    fn ask(atom: &Atom, yes: Self, no: Self) -> Self {
        if yes == no {
            yes
        } else {
            Self(Shared::new(Decision::Ask(atom.clone(), yes, no)))
        }
    }

    /// Whether this is the constant `value`.
    pub fn is(&self, value: bool) -> bool {
        matches!(
            (&*self.0, value),
            (Decision::True, true) | (Decision::False, false)
        )
    }

    /// The least atom that matters, and the function where it holds and where it does not.
    pub fn decision(&self) -> Option<(&Atom, &Self, &Self)> {
        match &*self.0 {
            Decision::Ask(atom, yes, no) => Some((atom, yes, no)),
            _ => None,
        }
    }

    /// The negation `!self`.
    pub fn not(&self) -> Self {
        self.select(
            &Self::constant(false),
            &Self::constant(true),
            &mut Map::default(),
        )
    }

    /// The conjunction `self and other`.
    pub fn and(&self, other: &Self) -> Self {
        self.select(other, &Self::constant(false), &mut Map::default())
    }

    /// The disjunction `self or other`.
    pub fn or(&self, other: &Self) -> Self {
        self.select(&Self::constant(true), other, &mut Map::default())
    }

    /// The function that is `yes` where `self` holds, and `no` elsewhere. It splits on the least atom of the three, and
    /// `done` remembers the triples that it has solved.
    fn select<'a>(
        &'a self,
        yes: &'a Self,
        no: &'a Self,
        done: &mut Map<[&'a Self; 3], Self>,
    ) -> Self {
        spend(2);
        let Some((own, ..)) = self.decision().filter(|_| yes != no) else {
            return if self.is(true) { yes } else { no }.clone();
        };
        if (yes.is(true) || yes == self) && (no.is(false) || no == self) {
            return self.clone();
        }
        let key = [self, yes, no];
        if let Some(result) = done.get(&key) {
            return result.clone();
        }
        spend(20);
        let least = [yes, no]
            .iter()
            .filter_map(|bdd| Some(bdd.decision()?.0))
            .fold(own, Ord::min);
        let [high, low] = [true, false].map(|value| {
            let [c, y, n] = key.map(|bdd| match bdd.decision() {
                Some((atom, high, low)) if atom == least => {
                    if value {
                        high
                    } else {
                        low
                    }
                }
                _ => bdd,
            });
            c.select(y, n, done)
        });
        let result = Self::ask(least, high, low);
        done.insert(key, result.clone());
        result
    }

    /// The value where exactly the atoms that `holds` accepts hold.
    pub fn value_at(&self, holds: impl Fn(&Atom) -> bool) -> bool {
        let mut at = self;
        while let Some((atom, yes, no)) = at.decision() {
            at = if holds(atom) { yes } else { no };
        }
        at.is(true)
    }

    /// The value of a function of tests alone, where exactly those that `holds` accepts hold.
    pub fn value(&self, holds: impl Fn(&Name) -> bool) -> bool {
        self.value_at(|atom| atom.test().is_some_and(&holds))
    }

    /// Values of some atoms that make the function true, if any do. Atoms are false where they may be.
    pub fn example(&self) -> Vec<(Atom, bool)> {
        let (mut at, mut values) = (self, Vec::new());
        while let Some((atom, yes, no)) = at.decision() {
            values.push((atom.clone(), no.is(false)));
            at = if no.is(false) { yes } else { no };
        }
        values
    }

    /// The tests in [`Self::example`], with their values.
    pub fn example_tests(&self) -> impl Iterator<Item = (Name, bool)> {
        let atoms = self.example().into_iter();
        atoms.filter_map(|(atom, value)| Some((atom.test()?.clone(), value)))
    }
}
