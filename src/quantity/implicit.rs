//! Values that are formulas in one root of a polynomial, which is kept as a symbol.
//!
//! Often every cycle that multiplies passes one node. Call the probability of no output there `z`. Going once round
//! gives an equation `z = F(z)`, and everything else is a rational function of `z` and the parameters. `F(b) - b` is
//! positive for each `b` from 0 up to `z`, and negative from there to 1, so it tells on which side of `z` a bound is.
//!
//! The program `fix x. choice(hit: r/2, fail: (1-r)/2, a;2x: 1/2)` has a `hit` with probability `1 - z`, where
//! `F(z) = (1 - r + z^2)/2`. To see that this is more than `r`, take `b = 1 - r`. Then `F(b) - b = -r(1-r)/2` is
//! negative, so `z < 1 - r`.

use std::cmp::Ordering;

use crate::base::Name;
use crate::weight::{Field, Monomial, Param, Poly, Polynomial, Range, Rational, Weight, gcd};

/// A formula in `z` and the parameters, with the equation that says which number `z` is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Implicit {
    pub formula: Weight,
    pub root: Root,
}

/// The number `z`, which lies strictly between 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    /// The *excess* `F(z) - z`. Its numerator is the polynomial that has the root, called its equation.
    excess: Weight,
}

/// A polynomial in `z`, with coefficients in the parameters.
type InSymbol = Polynomial<Param, Weight>;

fn in_symbol(polynomial: &Poly) -> InSymbol {
    let powers = polynomial.collect_by(|param| *param == Root::symbol());
    powers
        .into_iter()
        .map(|(power, rest)| (power, rest.into()))
        .collect()
}

/// `weight` with `value` for `z`; `None` if it then divides by 0.
fn put(weight: &Weight, value: &Weight) -> Option<Weight> {
    weight.substitute(|param| (*param == Root::symbol()).then(|| value.clone()))
}

impl Root {
    /// The parameter that stands for `z` in a formula. No declared parameter can have its name.
    pub(super) fn symbol() -> Param {
        Param::new(Name::new("?z"), Range::default())
    }

    /// The root of `z = F(z)`, where `round` is `F(z)`.
    pub(super) fn fixpoint_of(round: &Weight) -> Self {
        Self {
            excess: round.minus(&Self::symbol().weight()),
        }
    }

    /// The excess `F(bound) - bound`, whose sign tells on which side of `z` a bound in `[0, 1]` lies.
    pub(super) fn excess_at(&self, bound: &Weight) -> Option<Weight> {
        put(&self.excess, bound)
    }

    /// The leading coefficient of the equation. [`Self::reduced`] divides by it, so is right only where it is not 0.
    pub(super) fn leading(&self) -> Weight {
        in_symbol(&self.excess.parts().0).leading()
    }

    /// The remainder of `polynomial` by the equation, which has the same value at `z` and a lower degree than the
    /// equation.
    fn reduced(&self, polynomial: &Poly) -> InSymbol {
        let equation = in_symbol(&self.excess.parts().0);
        in_symbol(polynomial).remainder(|_| Some(equation.clone()))
    }

    /// The `a` and `b` for which `polynomial` is `az + b`, if there are any. For a quadratic `F` there always are.
    pub(super) fn linear(&self, polynomial: &Poly) -> Option<[Weight; 2]> {
        let reduced = self.reduced(polynomial);
        let powers = [Monomial::of(Self::symbol()), Monomial::one()];
        (reduced.degree() <= 1).then(|| powers.map(|power| reduced.coefficient(&power)))
    }

    /// Whether `weight` is shown to be 0 at `z`. With no parameter the answer is exact; with one, `false` may be a
    /// miss.
    pub(super) fn is_zero_of(&self, weight: &Weight) -> bool {
        let (numerator, equation) = (weight.parts().0, self.excess.parts().0);
        if self.reduced(&numerator).is_zero() {
            return true;
        }
        // `z` is the only root of the equation in [0,1], and a simple one. So a factor has it if it changes sign.
        let common = Weight::from(gcd(&numerator, &equation));
        let sign_at = |end: i64| Some(put(&common, &end.into())?.constant()?.sign());
        sign_at(0)
            .zip(sign_at(1))
            .is_some_and(|(low, high)| low != Ordering::Equal && low == high.reverse())
    }
}

impl Implicit {
    /// The value with no `z` in it, if the equation makes `z` cancel.
    pub(super) fn without_root(&self) -> Option<Weight> {
        let (numerator, denominator) = self.formula.parts();
        let (top, bottom) = (
            self.root.reduced(&numerator),
            self.root.reduced(&denominator),
        );
        let ratio = top.leading().over(&bottom.leading())?;
        (bottom.scaled(&ratio) == top).then_some(ratio)
    }

    /// Whether the value is shown to be `number`.
    pub(super) fn is(&self, number: &Rational) -> bool {
        let denominator = self.formula.parts().1.into();
        !self.root.is_zero_of(&denominator)
            && self
                .root
                .is_zero_of(&self.formula.minus(&number.clone().into()))
    }

    /// The value as it is shown to a user: a name for `z` that no parameter has, and the formula and `F` in that name.
    pub fn spelled(&self) -> (Name, [Weight; 2]) {
        let params = &self.formula.params() | &self.root.excess.params();
        let mut name = Name::new("z");
        while params
            .iter()
            .flat_map(Param::family)
            .any(|param| *param.name() == name)
        {
            name = Name::new(&format!("{name}'"));
        }
        let z = Param::new(name.clone(), Range::default()).weight();
        let round = self.root.excess.plus(&Root::symbol().weight());
        let renamed = |weight: &Weight| put(weight, &z).unwrap_or_else(|| weight.clone());
        (name, [renamed(&self.formula), renamed(&round)])
    }
}
