//! Weights as text that parses back: `2r(1-r)`, `r^2/(1-r+r^2)`.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};

use super::{Field, Monomial, Param, Poly, Range, Rational, Weight};
use crate::base::budget::within;

/// The most work for finding a shorter way to write one `dist`.
const TIDYING: u64 = 1_000_000;

/// A factor of a product, as it is written.
enum Factor {
    Number(BigUint),
    Power(Param, u64),
    /// A sum in brackets, and its exponent. Its first term is positive.
    Sum(Vec<Summand>, u64),
}

/// One term of a sum, with the sign that is written before it.
struct Summand {
    negative: bool,
    product: Product,
}

/// A product as it is written. Only its first factor may be a number.
struct Product(Vec<Factor>);

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(value) = self.constant() {
            return value.fmt(f);
        }
        let (numerator, denominator) = self.parts();
        let (top, above) = factors(&numerator);
        let (bottom, below) = factors(&denominator);
        let (n, d) = top.over(&bottom).unwrap_or(top).parts();
        let (above, below) = (Product::new(&n, above), Product::new(&d, below));
        if n.is_negative() {
            f.write_str("-")?;
        } else if let ([Factor::Sum(summands, 1)], []) = (&above.0[..], &below.0[..]) {
            return write_sum(f, summands);
        }
        match below.0.len() {
            0 => write!(f, "{above}"),
            1 => write!(f, "{above}/{below}"),
            _ => write!(f, "{above}/({below})"),
        }
    }
}

impl Product {
    /// The product of the absolute value of `number` and the `factors`. A number 1 is left out.
    fn new(number: &BigInt, mut factors: Vec<Factor>) -> Self {
        if !number.magnitude().is_one() {
            factors.insert(0, Factor::Number(number.magnitude().clone()));
        }
        Self(factors)
    }
}

impl fmt::Display for Product {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.0.first() else {
            return f.write_str("1");
        };
        first.fmt(f)?;
        for pair in self.0.windows(2) {
            if needs_star(&pair[0], &pair[1]) {
                f.write_str("*")?;
            }
            pair[1].fmt(f)?;
        }
        Ok(())
    }
}

/// Whether two factors would be read as something else if they stood side by side.
fn needs_star(first: &Factor, second: &Factor) -> bool {
    match (first, second) {
        // Two names would run together.
        (Factor::Power(..), Factor::Power(..)) => true,
        // `2e-1` and `2e3` are numbers.
        (Factor::Number(_), Factor::Power(param, _)) => param.name().looks_like_an_exponent(),
        // `floor(1-r)` is a function.
        (Factor::Power(param, 1), Factor::Sum(..)) => param.name().looks_like_a_function(),
        _ => false,
    }
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exponent = match self {
            Self::Number(number) => return write!(f, "{number}"),
            Self::Power(param, exponent) => {
                f.write_str(param.name())?;
                exponent
            }
            Self::Sum(summands, exponent) => {
                f.write_str("(")?;
                write_sum(f, summands)?;
                f.write_str(")")?;
                exponent
            }
        };
        if *exponent > 1 {
            write!(f, "^{exponent}")?;
        }
        Ok(())
    }
}

fn write_sum(f: &mut fmt::Formatter<'_>, summands: &[Summand]) -> fmt::Result {
    for (place, Summand { negative, product }) in summands.iter().enumerate() {
        if *negative {
            f.write_str("-")?;
        } else if place > 0 {
            f.write_str("+")?;
        }
        write!(f, "{product}")?;
    }
    Ok(())
}

/// Splits `p` into a constant and factors with whole coefficients: the powers of each parameter `r`, those of each
/// `1-r`, and then the rest. So `2r - 2r^2` gives 2 and the factors `r` and `1-r`.
fn factors(p: &Poly) -> (Rational, Vec<Factor>) {
    let mut rest = with_whole_dists(p);
    let (mut powers, mut sums) = (Vec::new(), Vec::new());
    for param in rest.variables() {
        let variable = Poly::variable(param.clone());
        let exponent = divide_out(&mut rest, &variable);
        if exponent > 0 {
            powers.push(Factor::Power(param, exponent));
        }
        let complement = Poly::one().minus(&variable);
        let exponent = divide_out(&mut rest, &complement);
        if exponent > 0 {
            sums.push(Factor::Sum(summands(&complement).1, exponent));
        }
    }
    let (content, last) = summands(&rest);
    if last.len() > 1 {
        sums.push(Factor::Sum(last, 1));
    }
    powers.extend(sums);
    (content, powers)
}

/// Divides `p` by `factor` as often as it goes, and says how often.
fn divide_out(p: &mut Poly, factor: &Poly) -> u64 {
    let mut count = 0;
    while let Some(quotient) = p.over(factor) {
        *p = quotient;
        count += 1;
    }
    count
}

/// `p` as a constant times a sum with whole coefficients, lowest degree first: `r/2 - 1/3` is -1/6 times `2-3r`.
fn summands(p: &Poly) -> (Rational, Vec<Summand>) {
    let ascending = |m: &Monomial<Param>| Vec::from_iter(m.factors().iter().rev().cloned());
    let mut terms = p.terms().to_vec();
    terms.sort_by_key(|(m, _)| (m.degree(), ascending(m)));
    let mut content = Rational::zero();
    for (_, coefficient) in &terms {
        content = content.gcd(coefficient);
    }
    if terms
        .first()
        .is_some_and(|term| term.1.sign() == Ordering::Less)
    {
        content = content.negated();
    }
    let summand = |(monomial, coefficient): &(Monomial<Param>, Rational)| {
        let whole = coefficient
            .over(&content)
            .unwrap_or_else(Rational::zero)
            .parts()
            .0;
        let powers = ascending(monomial).into_iter();
        let powers = powers.map(|(param, exponent)| Factor::Power(param, exponent));
        Summand {
            negative: whole.is_negative(),
            product: Product::new(&whole, powers.collect()),
        }
    };
    let summands = terms.iter().map(summand).collect();
    (content, summands)
}

/// Brings back the last member of each `dist`, where that is shorter: `p3` for `1-p1-p2`.
fn with_whole_dists(p: &Poly) -> Poly {
    let mut members = Vec::from_iter(p.variables());
    members.retain(|param| matches!(param.range(), Range::Dist(_)));
    members.sort_by(|a, b| a.range().cmp(b.range()));
    members.dedup_by(|a, b| a.range() == b.range());
    let mut shortest = p.clone();
    // This form has the last member of every `dist` so far. It may be the shortest only once it has them all.
    let mut all_whole = p.clone();
    for member in members {
        let both = || [&shortest, &all_whole].map(|p| homogeneous(p, &member));
        let Some(candidates) = within(TIDYING, both) else {
            continue;
        };
        all_whole = candidates[1].clone();
        for candidate in candidates {
            if candidate.terms().len() < shortest.terms().len() {
                shortest = candidate;
            }
        }
    }
    shortest
}

/// `p` with all its terms raised to one degree in the `dist` of `member`, by multiplying them by the sum of that
/// `dist`, which is 1. With `dist p1, p2, p3`, the polynomial `1-p1-p2` becomes `(p1+p2+p3)-p1-p2`, which is `p3`.
fn homogeneous(p: &Poly, member: &Param) -> Poly {
    let mut one = Poly::zero();
    for param in member.family() {
        one = one.plus(&Poly::variable(param));
    }
    let degree = |m: &Monomial<Param>| m.part(|v| v.range() == member.range()).degree();
    let degrees = p.terms().iter().map(|term| degree(&term.0));
    let top = degrees.max().unwrap_or(0);
    let raised = |(monomial, coefficient): &(Monomial<Param>, Rational)| {
        let term = Poly::from(monomial.clone()).scaled(coefficient);
        one.power(top - degree(monomial))
            .times(&term)
            .terms()
            .to_vec()
    };
    p.terms().iter().flat_map(raised).collect()
}
