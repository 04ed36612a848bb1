//! Pairs of large programs with tests, coins and forks, from `pairs.py`, at two sizes.

use std::process::Command;

use crate::measure::{
    ROOT, file, header, is_installed, median, peak_megabytes, pka, python, sorted, timed,
};

const SIZES: [u32; 2] = [300, 3_000];
const TESTS: u32 = 50;
const SEEDS: u32 = 10;
const RUNS: usize = 3;

/// Checks one pair. Gives its time in milliseconds, and its peak memory.
fn measured(kind: &str, actions: u32, seed: u32, answer: &str) -> (f64, f64) {
    let mut generator = python();
    generator
        .arg(format!("{ROOT}/benches/speed/pairs.py"))
        .arg(kind);
    generator
        .args([actions, TESTS, seed].map(|number| number.to_string()))
        .arg(answer);
    let claim = String::from_utf8(timed(&mut generator).1.stdout).expect("the pair is text");
    let mut command = pka(&["check", "--json"], &file("pair.pkp", &claim));
    let elapsed = median((0..RUNS).map(|_| settled(&mut command)));
    (elapsed, peak_megabytes(&command))
}

fn settled(command: &mut Command) -> f64 {
    let (elapsed, output) = timed(command);
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).expect("one claim");
    assert!(
        report["ok"] == true && report["counterexample"]["least"] != false,
        "{report}"
    );
    elapsed
}

pub fn growth() {
    if !is_installed(python().arg("--version"), "Python") {
        return;
    }
    header(
        "programs | pairs | median at 300, ms | median at 3,000, ms | ratio | slowest, ms | peak memory, MB",
    );
    for kind in ["coins", "forks"] {
        for answer in ["equal", "different"] {
            let runs = SIZES.map(|size| {
                Vec::from_iter((1..=SEEDS).map(|seed| measured(kind, size, seed, answer)))
            });
            let [small, large] = runs
                .each_ref()
                .map(|runs| median(runs.iter().map(|run| run.0)));
            let slowest = sorted(runs[1].iter().map(|run| run.0))[runs[1].len() - 1];
            let memory = runs[1].iter().map(|run| run.1).fold(0.0, f64::max);
            let ratio = large / small;
            println!(
                "| {kind} | {SEEDS} {answer} | {small:.0} | {large:.0} | {ratio:.1} | {slowest:.0} | {memory:.0} |"
            );
        }
    }
}
