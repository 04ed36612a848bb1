//! The values of quantities, for a person to read.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::check::wording;
use crate::quantity::{Answer, Stratum, Value};
use crate::syntax::wording::clip;
use crate::weight::{Field, Rational, Weight};

/// A fraction of more characters than this is shown with its decimal value first.
const LONG: usize = 12;
/// The significant digits of the decimal value of a long fraction.
const SIGNIFICANT: i64 = 15;
/// A decimal with more zeros than this after its point is written with an exponent.
const MOST_ZEROS: i64 = 5;
/// The most characters of an exact value within a sentence.
const WIDEST_VALUE: usize = 120;

/// `digits` times 10 to the `exponent`, as text that reads back as a weight.
fn decimal(digits: &BigInt, exponent: i64) -> String {
    let sign = if digits.is_negative() { "-" } else { "" };
    let all = digits.magnitude().to_string();
    let before_point = all.len() as i64 + exponent;
    let (whole, fraction, scale) = if before_point < -MOST_ZEROS || exponent > 0 {
        (
            &all[..1],
            all[1..].to_owned(),
            format!("e{}", before_point - 1),
        )
    } else if before_point > 0 {
        let (whole, fraction) = all.split_at(before_point as usize);
        (whole, fraction.to_owned(), String::new())
    } else {
        (
            "0",
            "0".repeat(-before_point as usize) + &all,
            String::new(),
        )
    };
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}{scale}"),
        fraction => format!("{sign}{whole}.{fraction}{scale}"),
    }
}

/// `number` as a decimal, rounded to 15 significant digits.
fn rounded(number: &Rational) -> String {
    let (numerator, denominator) = number.parts();
    let whole = (&numerator / &denominator).magnitude().clone();
    let before_point = match whole.bits() {
        0 => -(number.leading_zeros() as i64),
        _ => whole.to_string().len() as i64,
    };
    let exponent = before_point - SIGNIFICANT;
    let scale = num_traits::pow(BigInt::from(10), exponent.unsigned_abs() as usize);
    let (top, bottom) = match exponent {
        ..0 => (numerator * scale, denominator),
        0.. => (numerator, denominator * scale),
    };
    let half = &bottom * top.signum();
    decimal(&((top * 2 + half) / (bottom * 2)), exponent)
}

/// A bound as a decimal with all its digits. Every bound has a finite one.
fn bound(number: &Rational) -> String {
    let (numerator, denominator) = number.parts();
    if number.is_zero() {
        return "0".to_owned();
    }
    let places = denominator.bits();
    let scale = num_traits::pow(BigInt::from(10), places as usize);
    decimal(&(numerator * scale / denominator), -(places as i64))
}

/// The decimal value of a long fraction.
fn approximation(weight: &Weight) -> Option<String> {
    let number = weight.constant()?;
    let is_whole = number.parts().1 == BigInt::from(1);
    (!is_whole && number.to_string().len() > LONG).then(|| rounded(number))
}

/// The condition that all of these weights are positive, in words such as `r < 1/2`.
pub fn condition(positive: &[Weight]) -> String {
    Vec::from_iter(positive.iter().map(wording::positive)).join(" and ")
}

/// `value` as a phrase that can stand within a sentence.
pub fn phrase(value: &Value) -> String {
    let exact = |weight: &Weight| clip(&weight.to_string(), WIDEST_VALUE);
    match value {
        Value::Exact(weight) => match approximation(weight) {
            Some(decimal) => format!("{decimal} (exactly {})", exact(weight)),
            None => exact(weight),
        },
        Value::Converging(weight, positive) => {
            format!("{} if {}, and else inf", exact(weight), condition(positive))
        }
        Value::Implicit(implicit) => {
            let (z, [formula, round]) = implicit.spelled();
            format!("{formula}, where {z} is the solution in [0, 1] of {z} = {round}")
        }
        Value::Infinite => "inf".to_owned(),
        Value::MinusInfinite => "-inf".to_owned(),
        Value::Between(low, high) => {
            let [low, high] = [low, high].map(|end| clip(&bound(end), WIDEST_VALUE));
            format!("between {low} and {high}")
        }
        Value::Undefined => "undefined, since the condition has probability 0".to_owned(),
    }
}

/// A line for each part of the parameters' range where the answer has another value.
pub fn exceptions(answer: &Answer) -> Vec<String> {
    let line = |(stratum, value): &(Stratum, Value)| {
        format!(
            "except where {}: {}",
            wording::stratum(stratum),
            phrase(value)
        )
    };
    answer.exceptions.iter().map(line).collect()
}

/// The whole answer, in lines.
pub fn text(answer: &Answer) -> String {
    let mut lines = match &answer.value {
        Value::Exact(weight) => match approximation(weight) {
            Some(decimal) => vec![decimal, format!("exactly {weight}")],
            None => vec![weight.to_string()],
        },
        Value::Converging(weight, positive) => {
            vec![
                weight.to_string(),
                format!("if {}; otherwise inf", condition(positive)),
            ]
        }
        Value::Between(low, high) => vec![format!("between {} and {}", bound(low), bound(high))],
        Value::Implicit(_) | Value::Infinite | Value::MinusInfinite | Value::Undefined => {
            vec![phrase(&answer.value)]
        }
    };
    lines.extend(exceptions(answer));
    lines.join("\n") + "\n"
}
