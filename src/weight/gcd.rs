//! Greatest common divisors of polynomials in parameters. A wrong answer here could leave a fraction
//! unreduced, but not change its value: every cancellation is an exact division.

use super::{Field, Monomial, Param, Poly, Polynomial, Rational, Residue};

/// The monic greatest common divisor of `a` and `b`.
///
/// Both are read as polynomials in one variable `x`, with polynomials in the others as coefficients. Each is its
/// *content*, the gcd of those coefficients, times a *primitive* part. The gcd of the contents is found by recursion,
/// and that of the primitive parts by Euclid's algorithm.
///
/// In the variable `r`, both `r^2*s - s` and `r*s + s` have the content `s`. Their primitive parts `r^2 - 1` and
/// `r + 1` have the gcd `r + 1`, so the result is `r*s + s`.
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

/// The gcd of the coefficients of `p`, read as a polynomial in `x`.
fn content(p: &Poly, x: &Param) -> Poly {
    gcd_of_all(p.collect_by(|v| v == x).into_values())
}

/// `p` divided by its content in `x`, and made monic.
fn primitive(p: &Poly, x: &Param) -> Poly {
    p.over(&content(p, x)).unwrap_or_else(Poly::zero).monic()
}

/// The remainder of `a` by `b` as polynomials in `x`. To avoid fractions, each step first multiplies `a` by the leading
/// coefficient of `b`.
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

/// A quick test that `a` and `b` have no common factor that contains `x`. The other variables take random values modulo
/// a prime. A common factor keeps its degree there if `a` and `b` keep theirs, so `true` is right with any prime.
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

/// Splits `p` into the product of its distinct factors, and what is left: `r^3*s` gives `r*s` and `r^2`.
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
