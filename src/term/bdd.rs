//! Reduced ordered decision diagrams: the meaning of a condition, in a form that is equal exactly when the
//! meanings are. The kernel trusts this code, so it is ours and short.

use std::sync::LazyLock;

use crate::base::budget::spend;
use crate::base::{Interned, Interner, Map, Name, Shared};

#[derive(Default, PartialEq, Eq, Hash)]
enum Decision {
    #[default]
    False,
    True,
    /// Where the test holds, and where it does not. Tests below are greater.
    Ask(Name, Bdd, Bdd),
}

/// A Boolean function of tests.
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
    /// `true` or `false`.
    pub fn constant(value: bool) -> Self {
        CONSTANTS[usize::from(value)].clone()
    }

    /// One test.
    pub fn test(name: &Name) -> Self {
        Self::ask(name, Self::constant(true), Self::constant(false))
    }

    fn ask(name: &Name, yes: Self, no: Self) -> Self {
        if yes == no {
            yes
        } else {
            Self(Shared::new(Decision::Ask(name.clone(), yes, no)))
        }
    }

    /// Whether this is the constant `value`.
    pub fn is(&self, value: bool) -> bool {
        matches!(
            (&*self.0, value),
            (Decision::True, true) | (Decision::False, false)
        )
    }

    /// The least test that matters, and the function where it holds and where it does not.
    pub fn decision(&self) -> Option<(&Name, &Self, &Self)> {
        match &*self.0 {
            Decision::Ask(name, yes, no) => Some((name, yes, no)),
            _ => None,
        }
    }

    /// Negation.
    pub fn not(&self) -> Self {
        self.select(
            &Self::constant(false),
            &Self::constant(true),
            &mut Map::default(),
        )
    }

    /// Conjunction.
    pub fn and(&self, other: &Self) -> Self {
        self.select(other, &Self::constant(false), &mut Map::default())
    }

    /// Disjunction.
    pub fn or(&self, other: &Self) -> Self {
        self.select(&Self::constant(true), other, &mut Map::default())
    }

    /// `yes` where `self` holds, else `no`.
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
        let name = [yes, no]
            .iter()
            .filter_map(|bdd| Some(bdd.decision()?.0))
            .fold(own, Ord::min);
        let [high, low] = [true, false].map(|value| {
            let [c, y, n] = key.map(|bdd| match bdd.decision() {
                Some((test, high, low)) if test == name => {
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
        let result = Self::ask(name, high, low);
        done.insert(key, result.clone());
        result
    }

    /// The value where exactly the tests that `holds` accepts hold.
    pub fn value(&self, holds: impl Fn(&Name) -> bool) -> bool {
        let mut at = self;
        while let Some((name, yes, no)) = at.decision() {
            at = if holds(name) { yes } else { no };
        }
        at.is(true)
    }

    /// Values of some tests that make the function true, if any do. Tests are false where they may be.
    pub fn example(&self) -> Vec<(Name, bool)> {
        let (mut at, mut values) = (self, Vec::new());
        while let Some((name, yes, no)) = at.decision() {
            values.push((name.clone(), no.is(false)));
            at = if no.is(false) { yes } else { no };
        }
        values
    }
}
