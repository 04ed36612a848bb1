//! No answer depends on a prime, or on where in its range a parameter lies.

use crate::support::json;

/// The prime that searches once used for every goal.
const P: &str = "4209847316552910451";

#[test]
fn no_weight_is_hidden_by_a_prime() {
    let near = format!("1/2 + {P}/10^20");
    let cases = [
        (format!("a +[1/2] fail = a +[{near}] fail"), 1),
        (
            format!("(a +[1/2] fail) & b;b = (a +[{near}] fail) & b;c"),
            1,
        ),
        (format!("a +[1/{P}] b = a +[2/{P}] b"), 1),
        (format!("a;(b +[r/{P}] c) = a;c"), 2),
        (format!("(a +[1/2] b)* = (a +[{near}] b)*"), 1),
        (
            format!("if t then (a +[1/2] b) else c = if t then (a +[{near}] b) else c"),
            1,
        ),
    ];
    for (equation, depth) in cases {
        let found = &json(&["prove", &equation])["counterexample"];
        assert_eq!(found["depth"], depth, "{equation}");
        assert_eq!(found["least"], true, "{equation}");
    }
    let geometric = |weight: &str| format!("(fix x. skip +[{weight}] a;x)");
    let (rare, half) = (geometric(&format!("1/{P}")), geometric("1/2"));
    let commute = format!("{rare};{half} = {half};{rare}");
    assert_eq!(json(&["prove", &commute])["verdict"], "proved");
}

#[test]
fn a_fraction_is_reduced_whatever_its_coefficients() {
    let common = format!("({P}r+1)");
    let coin = format!("a +[{common}*r/({common}*(1+r))] b");
    assert_eq!(json(&["expect", &coin, "a"])["value"], "r/(1+r)");
}
