//! `eval`, `prob`, `expect`, `sample`, `derive`, `automaton` and `solve`.

use insta::assert_snapshot;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use serde_json::json;

use crate::support::equations::{Features, Generator, Instance};
use crate::support::judge::{count, number, outcomes};
use crate::support::{assert_holds, json, seeds, show, stdout};

fn theory(name: &str) -> String {
    format!("{}/theories/{name}.pkp", env!("CARGO_MANIFEST_DIR"))
}

fn random_expression(seed: u64, features: Features) -> String {
    Generator::new(seed, features).truth()[1].text(&Instance::new())
}

#[test]
fn the_examples_of_section_3_5() {
    let doubling = outcomes("(a;a*)*", 9, &[]).unwrap();
    for n in 0..9 {
        assert_eq!(
            count(&doubling[0], &json!(vec!["a"; n + 1])),
            BigRational::from_integer((1 << n).into())
        );
        let paths = json(&["eval", "(a +[1/2] b)*", "--depth", &n.to_string()])["outcomes"]
            .as_array()
            .unwrap()
            .clone();
        assert_eq!(paths.len(), 1 << n);
        assert!(paths.iter().all(
            |path| number(&path["probability"]) == BigRational::new(1.into(), (1 << n).into())
        ));
    }
}

#[test]
fn answers() {
    assert_snapshot!(show(&[
        &["eval", "(a +[r] b);2c", "--depth", "2"],
        &["eval", "2a +[1/2] fail", "--depth", "1", "--json"],
        &[
            "eval",
            "while t do a",
            "--holds",
            "skip:t",
            "--holds",
            "a:t"
        ],
        &["eval", "if t then a else b"],
        &[
            "prob",
            "(a & b)^60;(c +[r] d)",
            "count(a^60;c) = 1 and !(count(b^60;d) >= 1)"
        ],
        &["expect", "fix x. a;2x +[r] skip", "_*"],
        &["expect", "fix x. a;2x +[1/2] skip", "_*", "--json"],
        &["expect", "(a & b)*", "(a|a;a|_);b^2"],
        &[
            "sample",
            "(a +[1/4] b) & c",
            "--runs",
            "1000",
            "--seed",
            "7"
        ],
        &["sample", "a +[r] b"],
        &["derive", "(a +[1/3] b)* & (skip +[r] a;c)"],
        &["automaton", "(a;a*)*"],
        &[
            "automaton",
            "a;(b +[1/2] c) & (a;b +[1/2] a;c) & (fix x. d;x)",
            "--format",
            "dot"
        ],
        &[
            "solve",
            "rec { x = a;y +[r] skip, y = b;z & c, z = a;x & b;y }"
        ],
        &["prob", "a", "count(a & b) = 1"],
    ]));
}

#[test]
fn the_network_and_the_die() {
    let falls = "count(a) = 1 or count(b) = 1 or count(c) = 1";
    assert_eq!(
        stdout(&[
            "prob",
            "--load",
            &theory("network"),
            "defence & attack",
            falls
        ]),
        "p*w+q*v+r*u\n"
    );
    for face in ["one", "two", "three", "four", "five", "six"] {
        assert_eq!(
            stdout(&[
                "expect",
                "--load",
                &theory("knuth_yao"),
                "die",
                &format!("_*;{face}")
            ]),
            "1/6\n"
        );
    }
}

/// The ruin of a gambler has a closed form, and enough states for the solver to lift and not eliminate.
#[test]
fn large_systems_are_solved_exactly() {
    let walk = |copies: u32| {
        let states: String = (1..100)
            .map(|i| format!("s{i} = up;{copies}s{} +[1/3] down;s{}, ", i + 1, i - 1))
            .collect();
        format!("rec {{ {states} s0 = lose, s100 = win }}")
    };
    assert_eq!(
        json(&["expect", &walk(1), "_*;win"])["value"],
        format!("1/{}", (1u128 << 100) - 1)
    );
    assert_eq!(stdout(&["expect", &walk(2), "_*;win"]), "inf\n");
    // The mean may be finite even though each agent has more than one child on average.
    assert_eq!(
        json(&["expect", "(3a +[1/2] fail)^60", "_*"])["value"],
        format!("{}/{}", 3u128.pow(60), 1u128 << 60)
    );
}

#[test]
fn prob_and_expect_agree_with_the_oracle() {
    for seed in seeds(60) {
        let expression = random_expression(seed, Features::default());
        let Some(outcomes) = outcomes(&expression, 2, &[]) else {
            continue;
        };
        let mean = |of: &dyn Fn(&serde_json::Value) -> BigRational| {
            outcomes
                .iter()
                .map(|o| of(o) * number(&o["probability"]))
                .sum::<BigRational>()
        };
        let times = |outcome: &_, word: &[&str]| {
            count(outcome, &json!(word)).to_integer().to_u64().unwrap()
        };
        let event = mean(&|o| {
            BigRational::from_integer(
                u8::from(times(o, &["a"]) == 1 || times(o, &["b", "c"]) < 2 && times(o, &[]) != 0)
                    .into(),
            )
        });
        let asked = json(&[
            "prob",
            &expression,
            "count(a) = 1 or count(b;c) < 2 and count(skip) != 0",
        ]);
        assert_eq!(number(&asked["value"]), event, "{expression}");
        let matching = mean(&|o| {
            [&["a"][..], &["a", "b"], &["b", "b"], &["c", "b"]]
                .iter()
                .map(|word| count(o, &json!(word)))
                .sum()
        });
        assert_eq!(
            number(&json(&["expect", &expression, "a|_;b|a;b"])["value"]),
            matching,
            "{expression}"
        );
    }
}

#[test]
fn sampled_frequencies_agree_with_the_oracle() {
    const RUNS: f64 = 4_000.0;
    for seed in seeds(25) {
        let expression = random_expression(seed, Features::default());
        let sampled = json(&[
            "sample",
            &expression,
            "--depth",
            "1",
            "--runs",
            "4000",
            "--seed",
            &seed.to_string(),
        ]);
        let (sampled, exact) = (
            sampled["outcomes"].as_array().unwrap(),
            outcomes(&expression, 1, &[]).unwrap(),
        );
        assert!(
            sampled.iter().all(|seen| exact
                .iter()
                .any(|outcome| outcome["words"] == seen["words"])),
            "{expression}"
        );
        for outcome in exact {
            let p = number(&outcome["probability"]).to_f64().unwrap();
            let seen = sampled
                .iter()
                .find(|seen| seen["words"] == outcome["words"])
                .map_or(0.0, |seen| seen["runs"].as_f64().unwrap());
            assert!(
                (seen - RUNS * p).abs() <= 3.0 + 5.0 * (RUNS * p * (1.0 - p)).sqrt(),
                "{expression}: {outcome}"
            );
        }
    }
}

#[test]
fn the_kleene_theorem_holds_both_ways() {
    for seed in seeds(60) {
        let expression = random_expression(
            seed,
            Features {
                params: seed % 3 == 0,
                tests: seed % 2 == 0,
                exprs: false,
            },
        );
        let automaton = stdout(&["automaton", &expression]);
        // A test that is only ever written bare would be read back as an action.
        let names = crate::support::Folder::with(&[("names.pkp", "test t, w")]);
        let solved = stdout(&[
            "solve",
            &automaton,
            "--load",
            names.path("names.pkp").to_str().unwrap(),
        ]);
        assert!(automaton.starts_with("rec {") && !solved.contains("rec"));
        for result in [automaton, solved, stdout(&["derive", &expression])] {
            assert_holds(
                &format!("test t, w\ntheorem t : {result} = {expression}"),
                &pka::Options::default(),
            );
        }
    }
}

#[test]
fn solve_refuses_a_large_result_for_its_size_and_not_for_the_work() {
    for count in [6, 9, 40] {
        let agents = Vec::from_iter((0..count).map(|j| format!("x{j}")));
        let equation = |i| format!("x{i} = b & a{i};{}", agents.join(&format!(" & a{i};")));
        let equations = Vec::from_iter((0..count).map(equation));
        let output = pka::run(["solve", &format!("rec {{ {} }}", equations.join(", "))]);
        assert_eq!(output.code, 2);
        assert!(output.stderr.contains("5,000,000 nodes"), "{output:?}");
    }
}
