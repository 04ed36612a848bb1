//! Seeded property tests, which shrink a case that fails. `PKA_SEEDS=0..100000` turns any of them into a campaign.

use std::collections::BTreeMap;

use crate::support::equations::{DECLARATIONS, Expr, Features, Generator, Instance, equation};
use crate::support::property::for_all;
use crate::support::random::Random;
use crate::support::silent::SilentLoops;
use crate::support::{Folder, assert_holds, assert_replays, json, judge, programs, seeds};

/// Counts how things went, and prints the counts for whoever runs a campaign.
#[derive(Default)]
struct Counts(BTreeMap<String, u64>);

impl Counts {
    fn add(&mut self, what: impl Into<String>) {
        *self.0.entry(what.into()).or_default() += 1;
    }

    fn of(&self, what: &str) -> u64 {
        self.0.get(what).copied().unwrap_or(0)
    }
}

impl Drop for Counts {
    fn drop(&mut self) {
        println!("{:?}", self.0);
    }
}

fn declared() -> (Folder, String) {
    let folder = Folder::with(&[("names.pkp", DECLARATIONS)]);
    let path = folder.path("names.pkp").display().to_string();
    (folder, path)
}

fn verdict(text: &str) -> serde_json::Value {
    serde_json::from_str(
        &pka::check(&format!("{DECLARATIONS}{text}"), &pka::Options::default())[0].to_json(),
    )
    .unwrap()
}

impl Counts {
    /// Asserts that the oracle agrees with `result`, which is the verdict on `sides`.
    fn judge(
        &mut self,
        seed: u64,
        sides: &[Expr; 2],
        result: &serde_json::Value,
        generator: &mut Generator,
    ) {
        let judged = match result["verdict"].as_str().unwrap() {
            "proved" => judge::agree_where_it_can(sides, generator)
                .map(|agree| assert!(agree, "seed {seed}: {}", equation(sides))),
            "refuted" => {
                if result["counterexample"]["least"] == false {
                    println!("seed {seed} has no confirmed depth: {}", equation(sides));
                    self.add("depth not confirmed");
                }
                judge::confirm(sides, &result["counterexample"], generator)
            }
            other => {
                println!("seed {seed} is {other}: {}", equation(sides));
                assert!(
                    other == "unknown" && result["reason"].as_str().unwrap().contains("`expr`"),
                    "seed {seed}: {result}"
                );
                return self.add("unknown");
            }
        };
        self.add(result["verdict"].as_str().unwrap());
        self.add(if judged.is_some() {
            "judged"
        } else {
            "beyond the oracle"
        });
    }

    fn assert_mostly_judged(&self) {
        assert!(self.of("proved") > 0 && self.of("refuted") > 0);
        assert!(self.of("judged") > 9 * (self.of("beyond the oracle") + self.of("unknown")));
    }
}

#[test]
fn the_oracle_agrees_with_every_verdict_and_witness() {
    let mut counts = Counts::default();
    for_all(250, |seed, random| {
        let mut generator = Generator::with_any_features(random);
        let sides = generator.conjecture();
        let result = verdict(&format!("theorem t : {}", equation(&sides)));
        counts.judge(seed, &sides, &result, &mut generator);
    });
    counts.assert_mostly_judged();
}

#[test]
fn silent_loops_mean_what_the_oracle_says() {
    let mut counts = Counts::default();
    for seed in seeds(250) {
        let mut loops = SilentLoops::new(seed);
        let sides = loops.conjecture();
        let result = verdict(&format!("theorem t : {}", equation(&sides)));
        if result["verdict"] == "error" {
            let message = result["message"].as_str().unwrap();
            assert!(message.contains("no action"), "seed {seed}: {message}");
            counts.add("refused");
            continue;
        }
        counts.judge(seed, &sides, &result, &mut loops.generator);
    }
    counts.assert_mostly_judged();
    assert!(counts.of("judged") > 3 * counts.of("refused"));
}

/// On a rare path, few samples tell two states apart, so they can seem to be multiples of each other.
#[test]
fn a_coincidence_of_the_samples_does_not_hide_the_least_depth() {
    let left =
        "fix x. !w;(t;b;x & !t;(((a;((a & fail);a) & fail) +[3/10] a;a;a) +[1/6] (b +[2/3] b);x))
        & w;((b;x +[2/3] b;(skip;x)) +[1/3] c;x)";
    let right = "fix x. w;((b & fail);x +[1/3] c;x) & !w;(t;b;x & !t;(a;a;((a & fail) +[7/10] a) +[1/6] b;(x & x)))";
    let found = &verdict(&format!("theorem g : ({left}) = ({right})"))["counterexample"];
    assert_eq!(
        (&found["depth"], &found["least"]),
        (&4.into(), &true.into())
    );
}

#[test]
fn true_equations_are_proved_and_nearly_all_from_the_axioms() {
    let mut counts = Counts::default();
    for_all(200, |seed, random| {
        let features = Features {
            params: seed % 3 == 1,
            tests: seed % 3 == 2,
            exprs: false,
        };
        let text = equation(&Generator::with(random, features).truth());
        let result = verdict(&format!("theorem t : {text}"));
        assert_eq!(result["verdict"], "proved", "seed {seed}: {text}\n{result}");
        if result["grade"] != "axioms" {
            println!("seed {seed} needs an invariant: {text}");
        }
        counts.add(result["grade"].as_str().unwrap());
    });
    assert!(counts.of("axioms") >= 19 * counts.of("invariant"));
}

#[test]
fn every_proof_prints_as_a_script_that_needs_no_search() {
    let (_folder, names) = declared();
    for_all(90, |seed, random| {
        let text = equation(&Generator::with_any_features(random).truth());
        let flags: &[&str] = [&[][..], &["--expand"], &["--by", "invariant"]][seed as usize % 3];
        let result = json(&[&["prove", "--load", &names, &text], flags].concat());
        match result["script"].as_str() {
            Some(script) => {
                assert_replays(script);
                assert!(flags != ["--expand"] || !script.contains("algebra"));
            }
            None => assert!(
                result.to_string().contains("`expr`")
                    || result.to_string().contains("single steps"),
                "seed {seed}: {text}\n{result}"
            ),
        }
    });
}

#[test]
fn each_rule_agrees_with_the_oracle() {
    let mut counts = Counts::default();
    for_all(900, |seed, random| {
        let mut generator = Generator::with(
            random,
            Features {
                params: true,
                tests: true,
                exprs: true,
            },
        );
        let size = 2 + generator.random.below(5);
        let start = generator.expr(size);
        let padded = generator.rewrite(&start).1;
        for (rule, result) in [
            generator.rewrite(&padded),
            ("choice_one", generator.certain(&padded)),
        ]
        .into_iter()
        .chain(generator.rewrites(&padded))
        {
            let sides = [padded.clone(), result];
            if counts.of(rule) < 20 + seed / 100 {
                assert_holds(
                    &format!("{DECLARATIONS}theorem t : {} by {rule}", equation(&sides)),
                    &pka::Options::default(),
                );
                // A use on which the oracle gives up does not count for its rule.
                if let Some(agree) = judge::agree(&sides, 2, &mut generator) {
                    assert!(agree, "{rule}: {}", equation(&sides));
                    counts.add(rule);
                }
            }
        }
    });
    let missing: Vec<_> = RULES
        .split_whitespace()
        .filter(|rule| counts.of(rule) == 0)
        .collect();
    assert_eq!(missing, [""; 0]);
}

const RULES: &str =
    "amp_comm amp_assoc amp_unit choice_comm choice_assoc choice_one choice_idem seq_assoc skip_seq seq_skip
    fail_seq seq_fail amp_seq choice_seq choice_amp action_amp action_choice unfold
    test_true test_false test_seq test_cases test_amp test_choice boolean";

#[test]
fn printing_round_trips() {
    let (_folder, names) = declared();
    for_all(300, |_, random| {
        let mut generator = Generator::with_any_features(random);
        let text = generator.truth()[0].text(&Instance::new());
        let script = json(&["prove", "--load", &names, &format!("{text} = {text}")])["script"]
            .as_str()
            .unwrap()
            .to_owned();
        let (_, statement) = script.split_once("theorem goal : ").unwrap();
        let statement = statement.strip_suffix(" by def\n").unwrap();
        let printed = &statement[..(statement.len() - " = ".len()) / 2];
        assert_replays(&format!(
            "{DECLARATIONS}theorem t : {printed} = {text} by def"
        ));
    });
}

/// `text` with one token replaced, dropped or doubled.
fn corrupt(text: &str, random: &mut Random) -> String {
    let start = text.find("theorem").unwrap();
    let is_alone = |at: usize| {
        !text[..at].ends_with(char::is_alphabetic)
            && !text[at + 1..].starts_with(char::is_alphabetic)
    };
    let can_change = |&(at, c): &(usize, char)| match c {
        '0'..='9' | '&' | '!' | ',' => true,
        _ => matches!(c, 'a'..='c') && is_alone(at),
    };
    let after_head = text.char_indices().filter(|&(at, _)| at > start + 14);
    let (at, c) = random.pick(&Vec::from_iter(after_head.filter(can_change)));
    let new = match c {
        '0'..='9' => &(1 + random.below(9)).to_string(),
        '&' => random.pick(&["+[1/2]", "& skip &"]),
        '!' => "",
        ',' => random.pick(&[", a = b,", ", skip = fail,"]),
        _ => random.pick(&["a", "b", "c", "(2a)", "(a +[1/2] b)", "fail"]),
    };
    format!("{}{new}{}", &text[..at], &text[at + 1..])
}

#[test]
fn a_corrupted_proof_passes_only_if_its_claim_is_true() {
    let ((_folder, names), mut counts) = (declared(), Counts::default());
    for_all(40, |seed, random| {
        let mut generator = Generator::with_any_features(random);
        let sides = generator.truth();
        let flags: &[&str] = [&[][..], &["--by", "invariant"]][seed as usize % 2];
        let result = json(&[&["prove", "--load", &names, &equation(&sides)], flags].concat());
        let Some((_, proof)) = result["script"].as_str().and_then(|script| {
            script
                .split_once("\nproof")
                .map(|(a, b)| (a, format!("proof{b}")))
                .or_else(|| {
                    script
                        .split_once(" by ")
                        .map(|(a, b)| (a, format!("by {b}")))
                })
        }) else {
            return;
        };
        for round in 0..10 {
            // The old proof for a changed claim, with the change in its certificate too; or a changed proof.
            let changed = [sides[0].clone(), generator.mutate(&sides[1])];
            let (claim, proof) = match round % 3 {
                0 => (&changed, proof.clone()),
                1 => (
                    &changed,
                    proof
                        .replacen("{", &format!("{{ {}, ", equation(&changed)), 1)
                        .replace(",  }", "}"),
                ),
                _ if proof.contains(|c: char| c.is_ascii_digit() || c == '&') => (
                    if round % 2 == 0 { &changed } else { &sides },
                    corrupt(&format!("theorem        {proof}"), &mut generator.random)[15..]
                        .to_owned(),
                ),
                _ => continue,
            };
            let text = format!("{DECLARATIONS}theorem t : {} {proof}", equation(claim));
            let passes = pka::check(&text, &pka::Options::default().no_search())
                .iter()
                .all(pka::Report::holds);
            if !passes {
                counts.add("rejected");
                continue;
            }
            let searched = verdict(&format!("refute t : {}", equation(claim)));
            assert_ne!(searched["verdict"], "refuted", "{text}");
            match judge::agree_where_it_can(claim, &mut generator) {
                Some(agree) => {
                    assert!(agree, "{text}");
                    counts.add("accepted, and true");
                }
                None => counts.add("beyond the oracle"),
            }
        }
    });
    assert!(counts.of("rejected") > counts.of("accepted, and true"));
    assert!(counts.of("accepted, and true") > 9 * counts.of("beyond the oracle"));
}

#[test]
fn a_certificate_with_one_coefficient_changed_is_rejected() {
    let mut changed = 0;
    for (first, second) in [(2, 3), (2, 5), (3, 4), (4, 7)] {
        let geometric = |n| format!("(fix x. skip +[1/{n}] a;x)");
        for [e, f] in [
            [first, second].map(geometric),
            [first, second].map(|n| format!("({n}a)*")),
        ] {
            let script =
                json(&["prove", "--by", "invariant", &format!("{e};{f} = {f};{e}")])["script"]
                    .as_str()
                    .unwrap()
                    .to_owned();
            assert_replays(&script);
            let start = script.find("invariant {").unwrap();
            for (at, digit) in script
                .char_indices()
                .filter(|&(at, c)| at > start && c.is_ascii_digit() && !script[..at].ends_with('s'))
            {
                let tampered = format!(
                    "{}{}{}",
                    &script[..at],
                    digit.to_digit(10).unwrap() + 1,
                    &script[at + 1..]
                );
                assert!(
                    !pka::check(&tampered, &pka::Options::default())
                        .iter()
                        .all(pka::Report::holds),
                    "{tampered}"
                );
                changed += 1;
            }
        }
    }
    assert!(changed > 30);
}

#[test]
fn programs_are_settled_even_where_they_differ_on_one_rare_path() {
    let mut counts = Counts::default();
    for seed in seeds(8) {
        let tests = [10, 50][seed as usize % 2];
        assert_holds(
            &format!("theorem t : {}", programs::pair(seed, 60, tests, false)),
            &pka::Options::default().axioms_only(),
        );
        let result = verdict(&format!(
            "refute t : {}",
            programs::pair(seed, 60, tests, true)
        ));
        assert!(
            result["verdict"] == "proved" || result["counterexample"]["least"] == true,
            "seed {seed}: {result}"
        );
        counts.add(result["verdict"].as_str().unwrap());
    }
    assert!(counts.of("refuted") > counts.of("proved"));
}

#[test]
fn the_parser_survives_any_text() {
    let samples = [
        include_str!("../cases/scripts.pkp"),
        include_str!("../cases/programs.pkp"),
        include_str!("../frozen/1/language.pkp"),
    ];
    let pieces = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "proof",
        "qed",
        "=",
        "by",
        "fix x.",
        "*",
        "^",
        "0",
        "99999999999999999999",
        "1/0",
        ",",
        ":",
        "#",
        "\"",
        "é",
        "\u{200b}",
        "⊕_",
        "½",
        "\r",
        "let",
        "have h :",
        "!",
        "-",
        ".",
    ];
    for_all(150, |_, mut random| {
        let mut text: Vec<_> = random
            .pick(&samples)
            .split_inclusive([' ', '\n', ';', '('])
            .collect();
        for _ in 0..1 + random.below(12) {
            let (at, other) = (random.below(text.len()), random.below(text.len()));
            match random.below(4) {
                0 => text.swap(at, other),
                1 => text[at] = "",
                _ => text.insert(at, random.pick(&pieces)),
            }
        }
        let reports = pka::check(&text.concat(), &pka::Options::default().no_search());
        assert!(
            reports
                .iter()
                .all(|report| !report.to_json().contains("a bug in pka")),
            "{}",
            text.concat()
        );
    });
}
