//! A probability, perhaps a conditional one: exactly if that can be done, and else to as many digits as are wanted.
//!
//! With parameters the value is a formula, perhaps in a root. With none, the precision is doubled until the value is
//! exact, or is recognised as a fraction, or has bounds that are close enough.

use std::cell::OnceCell;

use super::chance::Chances;
use super::event::Event;
use super::implicit::{Implicit, Root};
use super::process::Process;
use super::root::striking_fraction;
use super::value::{Generic, QuantityError, Value};
use crate::base::budget::within;
use crate::weight::{Field, Rational, Real, Weight};

/// The bits of precision that are taken beyond those which the digits need.
const SPARE_BITS: u64 = 128;
/// The most bits of precision that are added for the length of the weights.
const MOST_WEIGHT_BITS: u64 = 2_048;
/// How often the precision is doubled before the probability is given up as imprecise.
const DOUBLINGS: u32 = 5;
/// How many doublings look for the leading digits of a tiny probability. They must stop, since 0 has no such digits.
const LEADING_DOUBLINGS: u32 = 2;
/// The work for showing that a value between two bounds is a fraction.
const SYMBOLIC_WORK: u64 = 30_000_000;

/// The probability of `event`, perhaps `given` another, in a process with values for its weights.
pub struct Probability<'a> {
    pub process: &'a Process,
    pub weights: &'a [[Weight; 2]],
    pub event: &'a Event,
    pub given: Option<&'a Event>,
}

impl Probability<'_> {
    /// Computes the probability. Bounds are at most 10^-`digits` apart.
    pub fn value(&self, digits: u32) -> Result<Generic, QuantityError> {
        let mut chances = self.chances(digits);
        if self.weights.iter().any(|pair| pair[0].constant().is_none()) {
            return self.symbolic(chances);
        }
        for doubling in 0..=DOUBLINGS {
            let value = match self.conditional(&mut chances) {
                Ok(None) => Some(Value::Undefined),
                Ok(Some(Real::Exact(value))) => Some(Value::Exact(value)),
                Ok(Some(enclosed)) => {
                    let fraction = self.recognised(&enclosed, &chances, digits);
                    fraction
                        .or_else(|| decimal_bounds(&enclosed, digits, doubling < LEADING_DOUBLINGS))
                }
                // No number of digits would show that a condition is impossible.
                Err(QuantityError::Imprecise) => self
                    .tried_symbolically(digits)
                    .filter(|value| *value == Value::Undefined),
                Err(error) => return Err(error),
            };
            if let Some(value) = value {
                let suspects = Vec::new();
                return Ok(Generic { value, suspects });
            }
            chances.bits *= 2;
        }
        Err(QuantityError::Imprecise)
    }

    /// A calculator for the events, with the precision to try first for `digits` digits.
    fn chances(&self, digits: u32) -> Chances<'_> {
        let constants = self.weights.iter().filter_map(|pair| pair[0].constant());
        // A rational root is about as long as the weights together, and is recognised with twice its bits.
        let weight_bits: u64 = constants.map(|weight| 2 * weight.parts().1.bits()).sum();
        Chances {
            process: self.process,
            weights: self.weights,
            bits: 4 * u64::from(digits) + SPARE_BITS + MOST_WEIGHT_BITS.min(2 * weight_bits),
            rounds: false,
            root: None,
            suspects: Vec::new(),
        }
    }

    /// The probability of the event, given the condition if there is one; `None` if the condition has probability 0.
    fn conditional(&self, chances: &mut Chances) -> Result<Option<Real>, QuantityError> {
        let Some(given) = self.given else {
            return chances.of(self.event).map(Some);
        };
        let condition = chances.of(given)?;
        if let Real::Exact(weight) = &condition
            && weight.check_nonzero().is_err()
        {
            if weight.is_zero() || root(chances).is_some_and(|root| root.is_zero_of(weight)) {
                return Ok(None);
            }
            chances.suspects.extend(self.weights.concat());
        }
        let both = chances.of(&Event::And(self.event.clone().into(), given.clone().into()))?;
        both.over(&condition)
            .map(Some)
            .ok_or(QuantityError::Imprecise)
    }

    /// The value as a formula, with a symbol for a root that is not rational.
    fn symbolic(&self, mut chances: Chances) -> Result<Generic, QuantityError> {
        chances.root = Some(OnceCell::new());
        let value = match (self.conditional(&mut chances)?, root(&chances)) {
            (None, _) => Value::Undefined,
            (Some(Real::Enclosed(_)), _) => return Err(QuantityError::NoFormula),
            (Some(Real::Exact(value)), None) => Value::Exact(value),
            (Some(Real::Exact(formula)), Some(root)) => {
                let root = root.clone();
                let implicit = Implicit { formula, root };
                implicit
                    .without_root()
                    .map_or_else(|| Value::Implicit(implicit.into()), Value::Exact)
            }
        };
        let suspects = chances.suspects;
        Ok(Generic { value, suspects })
    }

    /// The value as a formula, if one is found with little work.
    fn tried_symbolically(&self, digits: u32) -> Option<Value> {
        let generic = within(SYMBOLIC_WORK, || self.symbolic(self.chances(digits)))?;
        Some(generic.ok()?.value)
    }

    /// The fraction that `enclosed` seems to be, if it is shown to be. Roots that are not rational may cancel.
    fn recognised(&self, enclosed: &Real, chances: &Chances, digits: u32) -> Option<Value> {
        let [low, high] = enclosed.bounds().filter(|_| !chances.rounds)?;
        let fraction = striking_fraction(&low, &high)?;
        match self.tried_symbolically(digits)? {
            Value::Implicit(implicit) => implicit
                .is(&fraction)
                .then(|| Value::Exact(fraction.into())),
            exact => Some(exact),
        }
    }
}

fn root<'a>(chances: &'a Chances) -> Option<&'a Root> {
    chances.root.as_ref()?.get()
}

/// Short decimals on either side of `probability`, if it is known to `digits` places. The places are counted after its
/// leading zeros where it is known that well, and with `leading` nothing less will do.
fn decimal_bounds(probability: &Real, digits: u32, leading: bool) -> Option<Value> {
    let bounds = probability.bounds()?;
    let [low, high] = bounds.map(|bound| bound.clamp(Rational::zero(), Rational::one()));
    let is_known_to = |places: u64| high.minus(&low) <= Rational::from(10).negative_power(places);
    let mut places = u64::from(digits) + 1;
    if is_known_to(places + high.leading_zeros()) {
        places += high.leading_zeros();
    } else if leading || !is_known_to(places) {
        return None;
    }
    Some(Value::Between(
        low.floor_to(places),
        high.negated().floor_to(places).negated(),
    ))
}
