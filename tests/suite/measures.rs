//! Probabilities over all lengths, conditions, costs, and claims about them.

use insta::assert_snapshot;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use serde_json::{Value, json};

use crate::support::equations::{Features, Generator, Instance};
use crate::support::judge::{count, number, outcomes};
use crate::support::{Folder, assert_holds, assert_replays, json, seeds, show, show_check};

/// Some agent hits with probability 1/sqrt(2).
const SEARCH: &str = "fix x. choice(hit: 1/4, fail: 1/4, a;2x: 1/2)";
/// Some agent hits with probability sqrt(r).
const SEARCH_BY_R: &str = "fix x. choice(hit: r/2, fail: (1-r)/2, a;2x: 1/2)";
const SOME_HIT: &str = "count(_*;hit) >= 1";
const CLOSED: &str = "param q, s in [0, 1]\n";

fn fraction(text: &str) -> BigRational {
    text.parse().unwrap()
}

fn tenth_to_the(power: i32) -> BigRational {
    fraction("1/10").pow(power)
}

/// The report on one `measure`, in which `q` and `s` may be 0 or 1.
fn measured(claim: &str) -> Value {
    let reports = pka::check(
        &format!("{CLOSED}measure m : {claim}"),
        &pka::Options::default(),
    );
    serde_json::from_str(&reports[0].to_json()).unwrap()
}

fn assert_all_hold(claims: &[&str]) {
    for claim in claims {
        let report = measured(claim);
        assert_eq!(report["ok"], true, "{claim}: {report}");
    }
}

#[test]
fn the_cases_hold() {
    assert_replays(include_str!("../cases/measures.pkp"));
}

#[test]
fn published_chains_have_their_published_values() {
    let brp = include_str!("../../benches/chains/brp_16_2.pkp");
    let crowds = include_str!("../../benches/chains/crowds_3_5.pkp");
    for chain in [brp, crowds] {
        assert_holds(chain, &pka::Options::default());
    }
}

#[test]
fn answers() {
    let critical = "fix x. choice(hit: 1/10^41, fail: 1/2 - 1/10^41, a;2x: 1/2)";
    assert_snapshot!(show(&[
        &["prob", "(a +[1/3] b)^40", "count(a^40) = 1"],
        &["prob", SEARCH, SOME_HIT],
        &["prob", SEARCH, SOME_HIT, "--digits", "3", "--json"],
        &["prob", critical, SOME_HIT],
        &["prob", SEARCH_BY_R, SOME_HIT],
        &["prob", SEARCH_BY_R, SOME_HIT, "--json"],
        &["prob", SEARCH_BY_R, SOME_HIT, "--set", "r=4/9"],
        &[
            "prob",
            "a +[r] (b +[s] fail)",
            "count(a) = 1 given count(_) = 1"
        ],
        &["prob", "a", "count(a) = 1 given count(b) = 1"],
        &["prob", SEARCH, "count(_*;hit) = 30000"],
        &["prob", "while t do a", "count(a*) = 1", "--holds", "skip:t"],
        &["cost", "fix x. try;(done +[r] x)", "try: 2, done: 1/2"],
        &["cost", "win +[r] lose", "win: 35, _: -1"],
        &["cost", "a*", "a: 1"],
        &["cost", "a*", "a: -1"],
        &["cost", "a;b", "a: 1, a|b: 2"],
        &["cost", "a;b", "a;b: 1"],
        &["expect", "fix x. a;x +[4r(1-r)] skip", "_*"],
        &["expect", "a* +[(r-s)^2] skip", "_*", "--json"],
        &["expect", "a +[r*s] b", "a", "--plot", "p.svg"],
        &["expect", "a", "a", "--plot", "p.svg"],
        &["expect", "a +[r] b", "a", "--plot", "p.pkp"],
    ]));
}

#[test]
fn claims_in_every_format() {
    let text = format!(
        "param r\nparam q in [0, 1]\nexpr e\ntest t\n\
        measure holds : prob({SEARCH}, {SOME_HIT}) > 0.7\n\
        measure wrong : prob(a +[1/3] b, count(a) = 1) = 1/2\n\
        measure partly : prob(a +[r] b, count(a) = 1) < 999/1000\n\
        measure at_an_end : expect(fix x. a;x +[q] skip, _*) = 1\n\
        measure irrational : prob(2(a +[r] fail), count(a) = 2) != 1/2\n\
        measure two : cost(a +[r] b, a: 1) <= expect(a +[r] 2b, _)\n\
        measure family for n in 1..4 : expect((a +[1/2] fail)^n, _*) > 1/5\n\
        measure impossible : prob(a +[q] b, count(a) = 1 given count(b) = 1) = 0\n\
        measure unknown : expect(e, _*) = 1\n\
        measure untested : expect(if t then a else b, b) = 1\n"
    );
    let formats = ["text", "json", "github", "junit"];
    assert_snapshot!(
        formats
            .map(|format| show_check(&text, &["--format", format]))
            .join("\n")
    );
}

#[test]
fn exit_codes() {
    let cases = [
        ("prob(a +[1/3] b, count(a) = 1) = 1/3", 0),
        ("prob(a +[1/3] b, count(a) = 1) = 1/2", 1),
        ("prob(a +[r] b, count(a) = 1) < 999/1000", 1),
        ("prob(a, count(a) = 1 given count(b) = 1) = 0", 2),
        // Both are 1/sqrt(2), and no number of digits shows that.
        (
            &format!("prob({SEARCH}, {SOME_HIT}) = prob(b;({SEARCH}), {SOME_HIT})"),
            3,
        ),
    ];
    for (claim, code) in cases {
        let folder = Folder::with(&[("m.pkp", &format!("measure m : {claim}"))]);
        assert_eq!(folder.run(&["check", "m.pkp"]).0, code, "{claim}");
    }
}

#[test]
fn a_claim_is_about_the_whole_range() {
    assert_all_hold(&[
        "expect(fix x. a;x +[q] skip, _*) <= 1",
        "expect(a* +[q] skip, _*) >= 1",
        "expect(a* +[r] skip, _*) = inf",
        "expect(fix x. a;2x +[r] skip, _*) > 1",
        "expect(fix x. a;2x +[r/2] skip, _*) < inf",
        "expect(fix x. a;2x +[r] skip, _*) >= expect(fix x. a;2x +[r/2] skip, _*)",
        "prob(fix x. a;x +[q] skip, count(_*) = 0) <= q",
        "prob(rec { x = f +[q] k;y, y = g +[s] k;x }, count(_*;f) = 1) >= q",
        "prob(a +[r] b, count(a) = 1) != 1",
        "cost(a*, a: q) >= 0",
    ]);
    let failures = [
        ("expect(fix x. a;x +[q] skip, _*) = 1", json!({"q": "1"})),
        ("expect(a* +[q] skip, _*) = inf", json!({"q": "0"})),
        ("cost(a*, a: q) > 0", json!({"q": "0"})),
        (
            "expect(fix x. a;x +[4r(1-r)] skip, _*) > 0",
            json!({"r": "1/2"}),
        ),
        (
            "expect(fix x. a;x +[q*s] skip, _*) = 1",
            json!({"q": "1", "s": "1"}),
        ),
        ("prob(a +[r] b, count(a) = 1) != 2/7", json!({"r": "2/7"})),
    ];
    for (claim, point) in failures {
        assert_eq!(
            measured(claim)["counterexample"]["params"],
            point,
            "{claim}"
        );
    }
    let diverging = measured("expect(fix x. a;2x +[r] skip, _*) < inf");
    assert_eq!(diverging["counterexample"]["left"]["value"], "inf");
    let diagonal = &measured("expect(a* +[(q-s)^2] skip, _*) = inf")["counterexample"]["params"];
    assert_eq!(diagonal["q"].as_str().unwrap(), diagonal["s"]);
}

#[test]
fn a_root_is_compared_with_formulas() {
    let root = format!("prob({SEARCH_BY_R}, {SOME_HIT})");
    let squared = format!("prob({}, {SOME_HIT})", SEARCH_BY_R.replace('r', "r^2"));
    assert_all_hold(&[
        &format!("{root} > r"),
        &format!("{root} < (1+r)/2"),
        &format!("{root} <= r + 1/4"),
        &format!("{squared} = r"),
        &format!("prob({SEARCH_BY_R}, count(_*;hit) = 1 given {SOME_HIT}) = 1/2"),
        &format!("prob({SEARCH}, count(_*;hit) = 1 given {SOME_HIT}) = 1/2"),
        &format!("prob({SEARCH}, {SOME_HIT}) > 7r/10"),
    ]);
    for wrong in ["< r + 1/4", "<= r + 1/5", "= r", ">= 2r"] {
        let report = measured(&format!("{root} {wrong}"));
        assert!(
            report["counterexample"]["params"]["r"].is_string(),
            "{wrong}: {report}"
        );
    }
}

/// If an agent hits with probability h, splits with 1/2 and else fails, some agent hits with sqrt(2h).
#[test]
fn bounds_hold_however_near_to_critical() {
    for power in [1, 5, 21, 61, 201] {
        let program =
            format!("fix x. choice(hit: 1/10^{power}, fail: 1/2 - 1/10^{power}, a;2x: 1/2)");
        let answer = json(&["prob", &program, SOME_HIT, "--digits", "30"]);
        let (low, high) = (number(&answer["low"]), number(&answer["high"]));
        let square = tenth_to_the(power) * fraction("2");
        assert!(low.pow(2) < square && square < high.pow(2), "{answer}");
        assert!(high - low <= tenth_to_the(30), "{answer}");
    }
}

/// A tree with n leaves has n - 1 forks, and there are a Catalan number of such trees.
#[test]
fn the_size_of_a_critical_family_is_a_catalan_number() {
    for (leaves, trees) in (1..).zip([1u64, 1, 2, 5, 14, 42, 132]) {
        let event = format!("count(_*) = {leaves}");
        let answer = json(&["prob", "fix x. leaf +[1/2] a;2x", &event]);
        let expected = BigRational::new(trees.into(), (1u64 << (2 * leaves - 1)).into());
        assert_eq!(number(&answer["value"]), expected);
    }
}

/// The exact value has about 2^60 digits.
#[test]
fn a_fraction_that_is_too_long_gets_bounds() {
    let answer = json(&["prob", "(2a +[2/3] fail)^60", "count(_*) = 0"]);
    let extinct = (0..60).fold(0.0, |z: f64, _| 1.0 / 3.0 + 2.0 / 3.0 * z * z);
    for bound in ["low", "high"] {
        assert!((number(&answer[bound]).to_f64().unwrap() - extinct).abs() < 1e-14);
    }
}

fn random_expression(seed: u64, features: Features) -> String {
    Generator::new(seed, features).truth()[1].text(&Instance::new())
}

/// An agent that loops beside the program makes `prob` solve equations where it would multiply distributions.
#[test]
fn events_on_patterns_agree_with_the_oracle() {
    for seed in seeds(40) {
        let expression = random_expression(seed, Features::default());
        let Some(outcomes) = outcomes(&expression, 2, &[]) else {
            continue;
        };
        let matches = |outcome: &Value, words: &[&[&str]]| -> BigRational {
            words.iter().map(|word| count(outcome, &json!(word))).sum()
        };
        let (mut both, mut condition) = (BigRational::zero(), BigRational::zero());
        for outcome in &outcomes {
            let first = matches(outcome, &[&["a"], &["b"], &["a", "b"]]);
            let second = matches(outcome, &[&[], &["b"], &["c", "c"]]);
            if second != BigRational::one() {
                condition += number(&outcome["probability"]);
                if first >= fraction("2") || first.is_zero() && !second.is_zero() {
                    both += number(&outcome["probability"]);
                }
            }
        }
        let (first, second) = ("count(a|b|a;b)", "count(skip|b|c^2)");
        let event = format!("{first} >= 2 or {first} = 0 and {second} > 0");
        let looping = format!("({expression}) & (fix y. d;y +[1/2] d)");
        for (program, more) in [(&expression, ""), (&looping, "and count(d;d*) = 1")] {
            let answer = json(&[
                "prob",
                program,
                &format!("{event} given {second} != 1 {more}"),
            ]);
            if condition.is_zero() {
                assert_eq!(answer["verdict"], "error", "{program}");
            } else {
                assert_eq!(number(&answer["value"]), &both / &condition, "{program}");
            }
        }
    }
}

/// Families of two kinds of agent that soon die out, so that a run to depth 60 sees all that happens.
#[test]
fn probabilities_and_costs_over_all_lengths_agree_with_sampling() {
    const RUNS: f64 = 3_000.0;
    for seed in seeds(8) {
        let random = &mut Generator::new(seed, Features::default()).random;
        let mut body = || {
            let [first, second] = [(); 2].map(|_| random.pick(&["a;x", "b;y", "a;y"]));
            let [fork, hit] = [
                random.pick(&["1/4", "1/3"]),
                random.pick(&["1/2", "1/3", "3/4"]),
            ];
            format!("({first} & {second}) +[{fork}] (hit +[{hit}] (miss +[1/2] fail))")
        };
        let program = format!("rec {{ x = {}, y = {} }}", body(), body());
        let seed = seed.to_string();
        let sampled = json(&[
            "sample", &program, "--depth", "60", "--runs", "3000", "--seed", &seed,
        ]);
        let (mut seen, mut paid, mut squares) = (0.0, 0.0, 0.0);
        for outcome in sampled["outcomes"].as_array().unwrap() {
            let (mut hits, mut misses, mut cost) = (0.0, 0.0, 0.0);
            for entry in outcome["words"].as_array().unwrap() {
                let times = number(&entry["count"]).to_f64().unwrap();
                let word = entry["word"].as_array().unwrap();
                let of =
                    |action: &str| times * word.iter().filter(|own| *own == action).count() as f64;
                hits += of("hit");
                misses += of("miss");
                cost += of("a") + 3.0 * of("hit");
            }
            let share = outcome["runs"].as_f64().unwrap() / RUNS;
            if hits == 1.0 && misses == 0.0 || hits >= 3.0 {
                seen += share;
            }
            paid += share * cost;
            squares += share * cost * cost;
        }
        let event = "count(_*;hit) = 1 and count(_*;miss) = 0 or count(_*;hit) >= 3";
        let answer = json(&["prob", &program, event]);
        let p = number(answer.get("low").unwrap_or(&answer["value"]))
            .to_f64()
            .unwrap();
        assert!(
            (seen - p).abs() <= 5.0 * (p * (1.0 - p) / RUNS).sqrt(),
            "{program}"
        );
        let cost = number(&json(&["cost", &program, "a: 1, hit: 3"])["value"])
            .to_f64()
            .unwrap();
        assert!(
            (paid - cost).abs() <= 6.0 * ((squares - paid * paid) / RUNS).sqrt(),
            "{program}"
        );
    }
}

/// What `answer` says of the point where the parameters have `values`, as a weight or `inf`.
fn looked_up(answer: &Value, values: &[(&str, &str)]) -> Value {
    let evaluated = |formula: &str| {
        let mut text = formula.to_owned();
        for (name, value) in values {
            text = text.replace(name, &format!("({value})"));
        }
        number(&json(&["cost", "a", &format!("a: {text}")])["value"])
    };
    let difference = |left: &str, right: &str| evaluated(&format!("({left}) - ({right})"));
    let holds = |relation: &str| {
        let [left, sign, right] = relation.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{relation}");
        };
        ["<", "=", ">"][(difference(left, right).cmp(&BigRational::zero()) as i8 + 1) as usize]
            == sign
    };
    let applies = |exception: &&Value| exception["where"].as_str().unwrap().split(", ").all(holds);
    let mut exceptions = answer["exceptions"].as_array().into_iter().flatten();
    let piece = exceptions.find(applies).unwrap_or(answer);
    let converges = piece["condition"]
        .as_str()
        .is_none_or(|all| all.split(" and ").all(holds));
    if !converges || piece["value"] == "inf" {
        return "inf".into();
    }
    evaluated(piece["value"].as_str().unwrap())
        .to_string()
        .into()
}

#[test]
fn a_formula_with_its_exceptions_is_right_at_every_point() {
    let folder = Folder::with(&[("names.pkp", "param r, s in [0, 1]")]);
    let names = folder.path("names.pkp").display().to_string();
    for seed in seeds(25) {
        let random = &mut Generator::new(seed, Features::default()).random;
        let mut body = || {
            let steps = [
                "a;x",
                "a;y",
                "b;x",
                "a;x & b;y",
                "skip",
                "skip",
                "fail",
                "c*",
            ];
            let weights = ["r", "s", "1-r", "r*s", "4r(1-r)", "(r-s)^2", "1/2"];
            let [first, second, third] = [(); 3].map(|_| random.pick(&steps));
            let [outer, inner] = [(); 2].map(|_| random.pick(&weights));
            format!("({first}) +[{outer}] (({second}) +[{inner}] ({third}))")
        };
        let program = format!("rec {{ x = {}, y = {} }}", body(), body());
        let question = ["expect", &program, "(a|b)*;(skip|c;c*)", "--load", &names];
        let answer = json(&question);
        for r in ["0", "1/3", "1/2", "1"] {
            for s in ["0", "1/2", "1"] {
                let set = format!("r={r},s={s}");
                let there = json(&[&question[..], &["--set", &set]].concat());
                let said = looked_up(&answer, &[("r", r), ("s", s)]);
                assert_eq!(said, there["value"], "{program} at {set}: {answer}");
            }
        }
    }
}

#[test]
fn plots_are_drawn() {
    let claim = "param r\nmeasure m : expect(fix x. a;2x +[r] skip, _*) >= 1 + r";
    let folder = Folder::with(&[("m.pkp", claim)]);
    assert_eq!(
        folder
            .run(&["prob", SEARCH_BY_R, SOME_HIT, "--plot", "p.svg"])
            .0,
        0
    );
    // The curve is sqrt(r), which is at half of its height a quarter of the way along.
    let picture = folder.read("p.svg");
    let corners = picture
        .split("points=\"")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    let height = |corner: &str| corner.split_once(',').unwrap().1.parse::<f64>().unwrap();
    let heights = Vec::from_iter(corners.split(' ').map(height));
    let [quarter, end] = [30, 120].map(|step| heights[step]);
    assert!((2.0 * quarter - end - 316.0).abs() < 0.5, "{heights:?}");
    assert_eq!(folder.run(&["check", "m.pkp", "--report", "m.html"]).0, 0);
    let page = folder.read("m.html");
    assert_eq!(page.matches("<polyline").count(), 2);
    assert!(page.contains(">inf</text>") && page.contains("data-verdict=\"computed\""));
}

#[test]
fn a_long_question_obeys_the_clock() {
    let slow = [
        "prob",
        SEARCH,
        "count(_*;hit) = 15000",
        "--timeout",
        "0.2",
        "--effort",
        "1000",
    ];
    let (code, output) = Folder::with(&[]).run(&slow);
    assert_eq!(
        (code, output.as_str()),
        (3, "unknown: the time limit ran out\n")
    );
}

#[test]
fn the_repl_takes_costs_and_measures_and_saves_them() {
    let folder = Folder::with(&[]);
    let script = "let retry = fix x. try;(done +[r] x)\n\
        cost retry, try: 1, done: 2\n\
        prob retry, count(try;done) = 1 given count(try;try;_*) = 0\n\
        measure tries : cost(retry, try: 1) = 1/r\n\
        measure wrong : cost(retry, try: 1) < 10\n\
        :list\n:save saved.pkp\n";
    let (code, output) = folder.pipe(&[], script);
    assert_snapshot!(format!(
        "{output}[exit {code}]\n{}",
        folder.read("saved.pkp")
    ));
    assert_replays(&folder.read("saved.pkp"));
}
