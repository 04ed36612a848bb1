//! The compiler against a plain interpreter, on random programs. `PKA_SEEDS=0..100000` makes a campaign of it.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::interpreter::{
    CELLS, DECLARATIONS, Distribution, Generator, Interpreter, Program, Store, Word, is_defined,
    stores,
};
use crate::support::random::Random;
use crate::support::{assert_replays, seeds};

/// The interpreter cuts silent loops short, and rounds.
const TOLERANCE: f64 = 1e-6;
const DEPTH: usize = 2;

fn agree(left: &Distribution, right: &Distribution) -> bool {
    let at = |side: &Distribution, outputs| side.get(outputs).copied().unwrap_or(0.0);
    let mut outcomes = left.keys().chain(right.keys());
    outcomes.all(|outputs| (at(left, outputs) - at(right, outputs)).abs() < TOLERANCE)
}

/// Whether the sides agree up to `depth` from every store, for a few ways in which the test may change.
fn agree_everywhere(sides: &[Program; 2], depth: usize) -> bool {
    let tests: [&dyn Fn(&Word) -> bool; 3] =
        [&|_| false, &|word| word.len() != 1, &|word| word.len() == 1];
    tests.into_iter().all(|test| {
        let interpreter = Interpreter { depth, test };
        let run = |side, store| interpreter.run(side, &Word::new(), store);
        stores()
            .into_iter()
            .all(|store| agree(&run(&sides[0], store), &run(&sides[1], store)))
    })
}

fn number(text: &Value) -> f64 {
    match text.as_str().unwrap() {
        "false" => 0.0,
        "true" => 1.0,
        text => match text.split_once('/') {
            Some((top, bottom)) => top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap(),
            None => text.parse().unwrap(),
        },
    }
}

/// `store`, with the cells that `listed` has.
fn overlaid(mut store: Store, listed: &Value) -> Store {
    for (value, (name, _)) in store.iter_mut().zip(CELLS) {
        if let Some(text) = listed.get(name) {
            *value = number(text) as i64;
        }
    }
    store
}

fn word(actions: &Value) -> Word {
    serde_json::from_value(actions.clone()).unwrap()
}

/// Checks both values of a counterexample. The cells that it leaves out must not matter.
fn confirm(sides: &[Program; 2], found: &Value, unlisted: Store) {
    let holding = Vec::from_iter(
        found["tests"]
            .as_array()
            .unwrap()
            .iter()
            .map(|at| word(&at["after"])),
    );
    let interpreter = Interpreter {
        depth: found["depth"].as_u64().unwrap() as usize,
        test: &|word| holding.contains(word),
    };
    let start = overlaid(unlisted, &found["store"]);
    for (side, claimed) in sides.iter().zip([&found["left"], &found["right"]]) {
        let mut total = 0.0;
        for (outputs, probability) in interpreter.run(side, &Word::new(), start) {
            let factor = |entry: &Value| {
                let output = (word(&entry["word"]), overlaid(start, &entry["store"]));
                let seen = outputs.iter().filter(|other| **other == output).count() as f64;
                let count = number(&entry["count"]);
                match found["kind"].as_str().unwrap() {
                    "event" => f64::from(u8::from(seen == count)),
                    _ => (0..count as u32)
                        .map(|k| (seen - f64::from(k)) / f64::from(k + 1))
                        .product(),
                }
            };
            total += probability
                * found["words"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(factor)
                    .product::<f64>();
        }
        assert!(
            (total - number(claimed)).abs() < TOLERANCE,
            "{side} has {total}: {found}"
        );
    }
}

#[test]
fn the_interpreter_agrees_with_every_verdict_and_every_error() {
    let mut counts: BTreeMap<String, u64> = BTreeMap::new();
    for seed in seeds(300) {
        let mut generator = Generator(Random::new(seed));
        let left = generator.program(3, false);
        let sides = [generator.variant(&left), left];
        let text = format!("{DECLARATIONS}theorem claim : {} = {}", sides[0], sides[1]);
        let report = &pka::check(&text, &pka::Options::default())[0];
        let result: Value = serde_json::from_str(&report.to_json()).unwrap();
        let verdict = result["verdict"].as_str().unwrap();
        let context = format!("seed {seed}: {text}\n{result}");
        assert_eq!(
            verdict != "error",
            sides.iter().all(is_defined),
            "{context}"
        );
        match verdict {
            "proved" => assert!(agree_everywhere(&sides, DEPTH), "{context}"),
            "refuted" => {
                let found = &result["counterexample"];
                let depth = report.depth().unwrap() as usize;
                if depth <= DEPTH {
                    confirm(&sides, found, generator.0.pick(&stores()));
                }
                let is_least = depth == 0 || agree_everywhere(&sides, DEPTH.min(depth - 1));
                assert!(is_least || found["least"] == false, "{context}");
            }
            _ => {}
        }
        *counts.entry(verdict.to_owned()).or_default() += 1;
    }
    println!("{counts:?}");
    for verdict in ["proved", "refuted", "error"] {
        assert!(counts[verdict] * 100 > counts.values().sum(), "{counts:?}");
    }
}

#[test]
fn a_proof_about_a_random_program_reads_back() {
    for seed in seeds(60) {
        let mut generator = Generator(Random::new(seed));
        let program = generator.program(3, false);
        if !is_defined(&program) {
            continue;
        }
        let folder = crate::support::Folder::with(&[("names.pkp", DECLARATIONS)]);
        let names = folder.path("names.pkp").display().to_string();
        let result = crate::support::json(&[
            "prove",
            "--load",
            &names,
            &format!("{program}; skip = {program}"),
        ]);
        let script = result["script"]
            .as_str()
            .unwrap_or_else(|| panic!("seed {seed}: {result}"));
        assert_replays(script);
        // The program as pka prints it is the same term.
        let printed = script.split_once("theorem goal :").unwrap().1;
        let printed = printed.split_once(" by ").map_or(printed, |parts| parts.0);
        let side = printed.split("; skip = ").next().unwrap();
        if !printed.contains("proof") && side != printed {
            assert_replays(&format!(
                "{DECLARATIONS}theorem same : {side}; skip = {program}; skip by def"
            ));
        }
    }
}
