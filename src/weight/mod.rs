//! Exact weights: rationals, and rational functions of parameters.

mod display;
mod field;
mod fraction;
mod gcd;
mod param;
mod polynomial;
mod probability;
mod rational;
mod real;
mod residue;
mod sign;

pub use field::{Field, power};
pub use fraction::Weight;
pub use gcd::gcd;
pub use param::{End, Param, Point, Poly, Range};
pub use polynomial::{Monomial, Polynomial};
pub use probability::{Probability, RangeError};
pub use rational::Rational;
pub use real::Real;
pub use residue::{Prime, Primes, Residue, coincidence};
pub use sign::Violation;
