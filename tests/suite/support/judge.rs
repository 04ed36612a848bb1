//! The oracle as the judge of verdicts. It knows only `pka eval`, which works straight from the definitions.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use serde_json::Value;

use super::equations::{Expr, Generator, Instance};

/// The outcomes up to `depth`; `None` if they are too many to be worth listing.
pub fn outcomes(expression: &str, depth: u64, holds: &[String]) -> Option<Vec<Value>> {
    let depth = depth.to_string();
    let flags = holds.iter().flat_map(|holds| ["--holds", holds]);
    // A campaign cannot wait for the oracle to reach its limit each time; a test must not depend on the clock.
    let patience = std::env::var_os("PKA_SEEDS").map(|_| "--timeout=0.1");
    let output = pka::run(
        ["eval", "--json", "--depth", &depth, expression]
            .into_iter()
            .chain(flags)
            .chain(patience),
    );
    assert!(
        matches!(output.code, 0 | 3) || output.stdout.contains("too large"),
        "{expression}: {}",
        output.stdout
    );
    Some(
        serde_json::from_str::<Value>(&output.stdout).unwrap()["outcomes"]
            .as_array()?
            .clone(),
    )
}

pub fn number(value: &Value) -> BigRational {
    value.as_str().unwrap().parse().unwrap()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item.as_str().unwrap())
        .collect()
}

/// How often `word` is output in `outcome`.
pub fn count(outcome: &Value, word: &Value) -> BigRational {
    outcome["words"]
        .as_array()
        .unwrap()
        .iter()
        .find(|entry| entry["word"] == *word)
        .map_or_else(BigRational::zero, |entry| number(&entry["count"]))
}

/// A random environment on the words up to length 2.
fn environment(generator: &mut Generator) -> Vec<String> {
    let letters = ["a", "b", "c"];
    let pairs = letters
        .iter()
        .flat_map(|first| letters.map(|second| format!("{first};{second}")));
    let words: Vec<_> = ["skip"]
        .into_iter()
        .chain(letters)
        .map(str::to_owned)
        .chain(pairs)
        .collect();
    words
        .iter()
        .filter_map(|word| {
            Some(format!(
                "{word}:{}",
                generator
                    .random
                    .pick(&[None, Some("t"), Some("w"), Some("t,w")])?
            ))
        })
        .collect()
}

/// Whether the sides agree up to `depth` on a random instance; `None` if the oracle cannot say.
pub fn agree(sides: &[Expr; 2], depth: u64, generator: &mut Generator) -> Option<bool> {
    let (instance, holds) = (generator.instance(), environment(generator));
    let [left, right] = sides
        .each_ref()
        .map(|side| outcomes(&side.text(&instance), depth, &holds));
    Some(left? == right?)
}

/// As [`agree`] at depth 2, or at depth 1 if the oracle gives up at 2.
pub fn agree_where_it_can(sides: &[Expr; 2], generator: &mut Generator) -> Option<bool> {
    agree(sides, 2, generator).or_else(|| agree(sides, 1, generator))
}

/// The value that a witness names, computed from the outcomes.
fn value(witness: &Value, outcomes: &[Value]) -> BigRational {
    let weight = |outcome: &Value| {
        let factor = |entry: &Value| {
            let (seen, named) = (count(outcome, &entry["word"]), number(&entry["count"]));
            if witness["kind"] == "event" {
                return BigRational::from_integer(u8::from(seen == named).into());
            }
            let steps = std::iter::successors(Some(BigInt::zero()), |i| Some(i + 1))
                .map(BigRational::from_integer);
            steps
                .take_while(|i| *i < named)
                .map(|i| (&seen - &i) / (i + BigRational::one()))
                .product()
        };
        witness["words"]
            .as_array()
            .unwrap()
            .iter()
            .map(factor)
            .product::<BigRational>()
            * number(&outcome["probability"])
    };
    outcomes.iter().map(weight).sum()
}

/// Asserts that both values of a counterexample are right, and that nothing shallower differs. `None` if the
/// oracle cannot reach its depth.
pub fn confirm(sides: &[Expr; 2], witness: &Value, generator: &mut Generator) -> Option<()> {
    let values = ["params", "exprs"]
        .into_iter()
        .flat_map(|key| witness[key].as_object().unwrap());
    let instance: Instance = values
        .map(|(name, value)| (name.clone(), value.as_str().unwrap().to_owned()))
        .collect();
    let holds = |entry: &Value| {
        format!(
            "{}:{}",
            [vec!["skip"], texts(&entry["after"])].concat().join(";"),
            texts(&entry["true"]).join(",")
        )
    };
    let holds: Vec<_> = witness["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(holds)
        .collect();
    let (depth, expressions) = (
        witness["depth"].as_u64().unwrap(),
        sides.each_ref().map(|side| side.text(&instance)),
    );
    assert_ne!(witness["left"], witness["right"]);
    for (expression, key) in expressions.iter().zip(["left", "right"]) {
        assert_eq!(
            value(witness, &outcomes(expression, depth, &holds)?),
            number(&witness[key]),
            "{key} of {expressions:?}: {witness}"
        );
    }
    if let Some(shallower) = depth.checked_sub(1) {
        let [left, right] = expressions
            .each_ref()
            .map(|expression| outcomes(expression, shallower, &holds));
        assert_eq!(left?, right?, "{expressions:?} differ before depth {depth}");
        assert!(
            agree(sides, shallower.min(2), generator)?,
            "another instance of {expressions:?} differs before depth {depth}"
        );
    }
    Some(())
}
