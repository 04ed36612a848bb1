//! Measures whole `pka` processes: `cargo bench`, or `cargo bench -- maude scaling` for some parts.
//!
//! It needs GNU `time`, and skips a peer that is not installed. It prints Markdown tables, and fails if any run
//! gives a wrong answer.

mod chains;
mod families;
mod forking;
mod gkat;
mod measure;
#[path = "../../tests/suite/support/random.rs"]
mod random;

use std::path::Path;
use std::process::Command;

use measure::{
    ROOT, file, geometric_mean, header, median, medians_in_turn, peak_megabytes, pka, sorted, time,
    timed,
};

/// Each family, its size against Maude, Maude's better encoding, and a size with ten times the input.
const FAMILIES: [(&str, usize, &str, usize); 4] = [
    ("shuffle", 256, "BINARY", 2560),
    ("network", 16, "BINARY", 35),
    ("binomial", 64, "SUM", 200),
    ("words", 12, "SUM", 15),
];

fn maude() {
    if !measure::is_installed(Command::new("maude").arg("--version"), "Maude") {
        return;
    }
    header("problem | encoding | Maude, ms | pka, ms | ratio");
    let ratios = FAMILIES.map(|(family, n, encoding, _)| {
        let mut ours = pka(
            &["check", "--axioms-only"],
            &file("problem.pkp", &families::pkp(family, n)),
        );
        let mut theirs = Command::new("maude");
        theirs
            .args(["-no-banner", &format!("{ROOT}/benches/speed/table1.maude")])
            .arg(file("problem.maude", &families::maude(family, n, encoding)));
        let round = |_| {
            let (elapsed, output) = timed(&mut theirs);
            assert!(
                String::from_utf8_lossy(&output.stdout).contains("result Bool: true"),
                "{output:?}"
            );
            [elapsed, time(&mut ours)]
        };
        let rounds: Vec<_> = (0..11).map(round).collect();
        let [theirs, ours] = [0, 1].map(|tool| median(rounds.iter().map(|round| round[tool])));
        println!(
            "| {family} {n} | {encoding} | {theirs:.0} | {ours:.1} | {:.1} |",
            theirs / ours
        );
        theirs / ours
    });
    println!(
        "| geometric mean | | | | {:.1} |",
        geometric_mean(ratios.into_iter())
    );
}

/// The families beside an earlier build of pka, which `$BASELINE` names.
fn baseline() {
    let Some(earlier) = std::env::var_os("BASELINE") else {
        println!("\nskipped: $BASELINE does not name an earlier build of pka");
        return;
    };
    header("problem | earlier, ms | now, ms | ratio");
    let problems = FAMILIES.map(|(family, small, _, large)| [(family, small), (family, large)]);
    let ratios = problems.as_flattened().iter().map(|&(family, n)| {
        let ours = pka(
            &["check", "--axioms-only"],
            &file("problem.pkp", &families::pkp(family, n)),
        );
        let mut theirs = Command::new(&earlier);
        theirs.args(ours.get_args());
        let [before, now] = medians_in_turn([theirs, ours], 41);
        let ratio = before / now;
        println!("| {family} {n} | {before:.1} | {now:.1} | {ratio:.2} |");
        ratio
    });
    println!("| geometric mean | | | {:.2} |", geometric_mean(ratios));
}

fn scaling() {
    header("problem | input, kB | time, ms | times that of a tenth the input | peak memory, MB");
    for (family, small, _, large) in FAMILIES {
        let texts = [small, large].map(|n| families::pkp(family, n));
        let check = |text: &String| pka(&["check", "--axioms-only"], &file("problem.pkp", text));
        let [short, long] = texts.each_ref().map(|text| {
            let mut command = check(text);
            median((0..5).map(|_| time(&mut command)))
        });
        let (kilobytes, memory) = (texts[1].len() / 1000, peak_megabytes(&check(&texts[1])));
        println!(
            "| {family} {large} | {kilobytes} | {long:.1} | {:.1} | {memory:.0} |",
            long / short
        );
    }
}

/// Each claim of the cases alone in a file, with the declarations of its own file.
fn cases() {
    header("file | claims | proved from the axioms | by an invariant | median, ms | slowest, ms");
    let mut all = Vec::new();
    for name in [
        "paper",
        "laws",
        "programs",
        "deep",
        "random_true",
        "random_false",
        "random_tests",
    ] {
        let text = std::fs::read_to_string(format!("{ROOT}/tests/cases/{name}.pkp"))
            .expect("the cases are in the repository");
        let (claims, rest): (Vec<_>, Vec<_>) = text
            .lines()
            .partition(|line| line.starts_with("theorem") || line.starts_with("refute"));
        let mut printed = String::new();
        let times = sorted(claims.iter().map(|claim| {
            let mut command = pka(
                &["check"],
                &file("claim.pkp", &format!("{}\n{claim}\n", rest.join("\n"))),
            );
            printed += &String::from_utf8_lossy(&timed(&mut command).1.stdout);
            median((0..3).map(|_| time(&mut command)))
        }));
        let [axioms, invariant] =
            ["from the axioms", "with an invariant"].map(|grade| printed.matches(grade).count());
        println!(
            "| {name} | {} | {axioms} | {invariant} | {:.1} | {:.0} |",
            times.len(),
            times[times.len() / 2],
            times[times.len() - 1]
        );
        all.extend(times);
    }
    println!(
        "| all | {} | | | {:.1} | {:.0} |",
        all.len(),
        median(all.iter().copied()),
        all.iter().copied().fold(0.0, f64::max)
    );
}

/// A sender that works through numbered packets, and may have to go back a few or start over.
fn protocol(states: usize) -> String {
    let mut random = random::Random::new(1);
    let state = |i: usize| {
        let [on, skip, back] = [
            i + 1,
            i + 2 + random.below(3),
            i.saturating_sub(1 + random.below(6)),
        ]
        .map(|next| next.min(states));
        let reset = if random.one_in(50) { 0 } else { i };
        format!(
            "s{i} = choice(send;s{on}: 0.6, burst;s{skip}: 0.15, lose;s{back}: 0.2, wait;s{reset}: 0.049, abort: 0.001),\n"
        )
    };
    format!(
        "system {{\n{}s{states} = done }}\n",
        (0..states).map(state).collect::<String>()
    )
}

fn everyday() {
    header("job | time, ms");
    let report = |job: &str, runs, mut command: Command| {
        println!(
            "| {job} | {:.1} |",
            median((0..runs).map(|_| time(&mut command)))
        )
    };
    let first = "import std\ntheorem t : (a & b)* = a*;(b;a*)* by star_denest\n";
    report(
        "start, `import std`, and one verdict by a lemma",
        51,
        pka(&["check"], &file("first.pkp", first)),
    );
    report(
        "the paper's claims, with `--axioms-only`",
        11,
        pka(
            &["check", "--axioms-only"],
            Path::new(&format!("{ROOT}/tests/cases/paper.pkp")),
        ),
    );
    let true_ones = std::fs::read_to_string(format!("{ROOT}/tests/cases/random_true.pkp"))
        .expect("the cases are in the repository");
    let recorded = file("recorded.pkp", &true_ones);
    time(&mut pka(&["record"], &recorded));
    let recorded = std::fs::read_to_string(recorded).expect("it has just been written");
    // Each copy has actions and names of its own, so that no two theorems share any work.
    let theorem = |(number, text): (usize, &str)| {
        let pieces = text
            .split_inclusive(|c: char| !c.is_alphanumeric() && c != '_')
            .map(|piece| {
                let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
                let own = ["a", "b", "c"].contains(&word.trim_start_matches(char::is_numeric))
                    || word.starts_with("scrambled")
                    || word.starts_with("rolled");
                if own {
                    format!("{word}_{}{}", number / 160, &piece[word.len()..])
                } else {
                    piece.to_owned()
                }
            });
        format!("\ntheorem {}", pieces.collect::<String>())
    };
    let many: String = recorded
        .split("\ntheorem ")
        .skip(1)
        .cycle()
        .take(10_000)
        .enumerate()
        .map(theorem)
        .collect();
    report(
        &format!(
            "replay 10,000 recorded theorems ({} MB)",
            many.len() / 1_000_000
        ),
        3,
        pka(&["check", "--no-search"], &file("many.pkp", &many)),
    );
    report(
        "`expect` on a protocol of 5,000 states",
        3,
        pka(
            &["expect", "s0", "_*;done", "--load"],
            &file("protocol.pkp", &protocol(5_000)),
        ),
    );
}

fn main() {
    let wanted: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let parts: [(&str, fn()); 8] = [
        ("maude", maude),
        ("scaling", scaling),
        ("cases", cases),
        ("everyday", everyday),
        ("chains", chains::against_storm),
        ("gkat", gkat::against_gkat),
        ("forking", forking::growth),
        ("baseline", baseline),
    ];
    parts
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
        .for_each(|(_, part)| part());
}
