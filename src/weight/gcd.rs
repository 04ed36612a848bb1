//! Greatest common divisors of polynomials in parameters. A wrong answer here could leave a fraction
//! unreduced, but not change its value: every cancellation is an exact division.

use super::{Field, Monomial, Param, Poly, Polynomial, Rational, Residue};

/// The monic gcd.
pub fn gcd(a: &Poly, b: &Poly) -> Poly {
    if a.is_zero() || a == b {
        return b.monic();
    }
    if b.is_zero() {
        return a.monic();
    }
    if a.degree() == 0 || b.degree() == 0 {
        return Poly::one();
    }
    let (in_a, in_b) = (a.variables(), b.variables());
    if in_a != in_b {
        // The gcd has only the variables that are in both.
        let private = |v: &Param| in_a.contains(v) != in_b.contains(v);
        let [a, b] = [a, b].map(|p| p.collect_by(private).into_values());
        return gcd_of_all(a.chain(b));
    }
    let Some(x) = in_a
        .iter()
        .min_by_key(|x| a.degree_in(x).min(b.degree_in(x)))
    else {
        return Poly::one();
    };
    let common = gcd(&content(a, x), &content(b, x));
    if coprime_in(a, b, x) {
        return common;
    }
    let (mut a, mut b) = (primitive(a, x), primitive(b, x));
    while !b.is_zero() {
        let remainder = primitive(&pseudo_remainder(a, &b, x), x);
        a = std::mem::replace(&mut b, remainder);
    }
    a.times(&common).monic()
}

fn gcd_of_all(polynomials: impl Iterator<Item = Poly>) -> Poly {
    let mut polynomials: Vec<_> = polynomials.collect();
    polynomials.sort_by_key(|p| (p.degree(), p.terms().len()));
    polynomials
        .iter()
        .fold(Poly::zero(), |common, p| gcd(&common, p))
}

fn content(p: &Poly, x: &Param) -> Poly {
    gcd_of_all(p.collect_by(|v| v == x).into_values())
}

fn primitive(p: &Poly, x: &Param) -> Poly {
    p.over(&content(p, x)).unwrap_or_else(Poly::zero).monic()
}

fn pseudo_remainder(mut a: Poly, b: &Poly, x: &Param) -> Poly {
    let lead = |p: &Poly| p.collect_by(|v| v == x).pop_last();
    let Some((power_b, lead_b)) = lead(b) else {
        return a;
    };
    while let Some((shift, lead_a)) =
        lead(&a).and_then(|(power, lead)| Some((power.over(&power_b)?, lead)))
    {
        a = a
            .times(&lead_b)
            .minus(&b.times(&lead_a.times(&shift.into())));
    }
    a
}

/// A quick test: whether the two are coprime in `x` when the other variables take random values modulo a prime.
/// A common factor keeps its degree there if they both keep theirs, so `true` is right with any prime.
fn coprime_in(a: &Poly, b: &Poly, x: &Param) -> bool {
    let image = |p: &Poly| -> Option<Polynomial<(), Residue>> {
        let term = |(power, rest): (Monomial<Param>, Poly)| {
            let value = rest.evaluate(Residue::image, |v| Residue::random(v.seed()))?;
            Some(([((), power.degree())].into_iter().collect(), value))
        };
        let terms = p.collect_by(|v| v == x).into_iter().map(term);
        let image: Polynomial<(), Residue> = terms.collect::<Option<_>>()?;
        (image.degree() == p.degree_in(x)).then_some(image)
    };
    let (Some(mut a), Some(mut b)) = (image(a), image(b)) else {
        return false;
    };
    while !b.is_zero() {
        let divisor = b.monic();
        b = a.remainder(|_| Some(divisor.clone()));
        a = divisor;
    }
    a.degree() == 0
}

/// Splits `p` into the product of its distinct factors, and what is left.
pub fn radical(p: &Poly) -> (Poly, Poly) {
    let mut repeated = p.clone();
    for x in &p.variables() {
        repeated = gcd(&repeated, &derivative(p, x));
    }
    match p.over(&repeated) {
        Some(distinct) => (distinct, repeated),
        None => (p.clone(), Poly::one()),
    }
}

fn derivative(p: &Poly, x: &Param) -> Poly {
    let lowered = |(monomial, coefficient): &(Monomial<Param>, Rational)| {
        let exponent = Rational::from(num_bigint::BigInt::from(monomial.exponent(x)));
        let monomial = monomial.over(&Monomial::of(x.clone()))?;
        Some((monomial, coefficient.times(&exponent)))
    };
    p.terms().iter().filter_map(lowered).collect()
}
