//! Weights as text that parses back: `2r(1-r)`, `r^2/(1-r+r^2)`.

use std::cmp::Ordering;
use std::fmt;

use super::{Field, Monomial, Param, Poly, Range, Rational, Weight};
use crate::base::budget::within;

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(value) = self.constant() {
            return value.fmt(f);
        }
        let (numerator, denominator) = self.parts();
        let (top, mut above) = factors(&numerator);
        let (bottom, mut below) = factors(&denominator);
        let (n, d) = top.over(&bottom).unwrap_or(top).parts();
        let sign = if n < 0.into() { "-" } else { "" };
        for (list, number) in [
            (&mut above, n.magnitude().to_string()),
            (&mut below, d.to_string()),
        ] {
            if number != "1" {
                list.insert(0, number);
            }
        }
        match (product(&above), below.as_slice()) {
            (top, []) if sign.is_empty() && above.len() == 1 && top.ends_with(')') => {
                f.write_str(&top[1..top.len() - 1])
            }
            (top, []) => write!(f, "{sign}{top}"),
            (top, [bottom]) => write!(f, "{sign}{top}/{bottom}"),
            (top, _) => write!(f, "{sign}{top}/({})", product(&below)),
        }
    }
}

fn product(factors: &[String]) -> String {
    let mut text = String::new();
    for factor in factors {
        let glued = factor.starts_with('(')
            || text.ends_with(')')
            || text.bytes().all(|b| b.is_ascii_digit());
        text.push_str(if glued { "" } else { "*" });
        text.push_str(factor);
    }
    if text.is_empty() { "1".into() } else { text }
}

fn raised(base: impl fmt::Display, exponent: u64) -> String {
    if exponent == 1 {
        base.to_string()
    } else {
        format!("{base}^{exponent}")
    }
}

fn powers(monomial: &Monomial<Param>) -> impl Iterator<Item = String> {
    monomial
        .factors()
        .iter()
        .rev()
        .map(|(v, n)| raised(v.name(), *n))
}

/// A constant, and factors with whole coefficients: powers of each `r` and `1-r`, then the rest.
fn factors(p: &Poly) -> (Rational, Vec<String>) {
    let mut rest = with_whole_dists(p);
    let (mut plain, mut bracketed) = (Vec::new(), Vec::new());
    for v in rest.variables() {
        let mut take = |factor: Poly| {
            let mut count = 0;
            while let Some(quotient) = rest.over(&factor) {
                (rest, count) = (quotient, count + 1);
            }
            (count > 0).then_some(count)
        };
        let variable = Poly::variable(v.clone());
        plain.extend(take(variable.clone()).map(|n| raised(v.name(), n)));
        bracketed.extend(
            take(Poly::one().minus(&variable)).map(|n| raised(format!("(1-{})", v.name()), n)),
        );
    }
    let mut terms = rest.terms().to_vec();
    terms.sort_by_key(|(m, _)| {
        (
            m.degree(),
            m.factors().iter().rev().cloned().collect::<Vec<_>>(),
        )
    });
    let mut content = terms
        .iter()
        .fold(Rational::zero(), |content, term| content.gcd(&term.1));
    if terms
        .first()
        .is_some_and(|term| term.1.sign() == Ordering::Less)
    {
        content = content.negated();
    }
    if terms.len() > 1 {
        let term = |(m, c): &(Monomial<Param>, Rational)| {
            let whole = c.over(&content).unwrap_or_else(Rational::zero).parts().0;
            let number = Some(whole.magnitude().to_string()).filter(|number| number != "1");
            let sign = if whole < 0.into() { '-' } else { '+' };
            format!(
                "{sign}{}",
                product(&number.into_iter().chain(powers(m)).collect::<Vec<_>>())
            )
        };
        bracketed.push(format!(
            "({})",
            &terms.iter().map(term).collect::<String>()[1..]
        ));
    }
    plain.extend(bracketed);
    (content, plain)
}

/// Brings back the last member of each `dist`, where that is shorter: `p3` for `1-p1-p2`.
fn with_whole_dists(p: &Poly) -> Poly {
    let mut best = p.clone();
    let mut families: Vec<_> = p
        .variables()
        .into_iter()
        .filter(|v| matches!(v.range(), Range::Dist(_)))
        .collect();
    families.sort_by(|a, b| a.range().cmp(b.range()));
    families.dedup_by(|a, b| a.range() == b.range());
    let mut whole = p.clone();
    for member in families {
        let one = member
            .family()
            .into_iter()
            .fold(Poly::zero(), |sum, v| sum.plus(&Poly::variable(v)));
        let degree = |m: &Monomial<Param>| m.part(|v| v.range() == member.range()).degree();
        let homogeneous = |p: &Poly| -> Poly {
            let top = p
                .terms()
                .iter()
                .map(|term| degree(&term.0))
                .max()
                .unwrap_or(0);
            let lift = |(m, c): &(Monomial<Param>, Rational)| {
                one.power(top - degree(m))
                    .times(&m.clone().into())
                    .scaled(c)
                    .terms()
                    .to_vec()
            };
            p.terms().iter().flat_map(lift).collect()
        };
        let Some((all, this)) = within(1_000_000, || (homogeneous(&whole), homogeneous(&best)))
        else {
            continue;
        };
        whole = all;
        best = [best, this, whole.clone()]
            .into_iter()
            .min_by_key(|p| p.terms().len())
            .unwrap_or_else(Poly::zero);
    }
    best
}
