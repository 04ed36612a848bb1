//! The Markov chains of `benches/chains/`, beside Storm in exact mode.
//!
//! Storm is run through `stormpy` 2. Its models are those of the Quantitative
//! Verification Benchmark Set, in a clone of `ahartmanns/qcomp` that `$QCOMP` names.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{
    ROOT, geometric_mean, header, is_installed, median, peak_megabytes, pka, python, timed,
};

const RUNS: usize = 3;
/// Each file, and the same question for Storm: the model, the property and the constants.
const CHAINS: [(&str, [&str; 3]); 6] = [
    ("brp_16_2", ["brp", "p1", "N=16,MAX=2"]),
    ("brp_64_5", ["brp", "p1", "N=64,MAX=5"]),
    (
        "crowds_3_5",
        ["crowds", "positive", "TotalRuns=3,CrowdSize=5"],
    ),
    (
        "crowds_5_10",
        ["crowds", "positive", "TotalRuns=5,CrowdSize=10"],
    ),
    ("nand_20_1", ["nand", "reliable", "N=20,K=1"]),
    ("nand_40_1", ["nand", "reliable", "N=40,K=1"]),
];

/// One run: the value that it gave, and its time in milliseconds.
struct Run {
    value: String,
    elapsed: f64,
}

/// The folder of Storm's models, if it and Storm are there.
fn models() -> Option<PathBuf> {
    if !is_installed(python().args(["-c", "import stormpy"]), "stormpy") {
        return None;
    }
    let Some(clone) = std::env::var_os("QCOMP") else {
        println!(
            "\nskipped: $QCOMP does not name a clone of ahartmanns/qcomp, so Storm has no models"
        );
        return None;
    };
    Some(Path::new(&clone).join("benchmarks/dtmc"))
}

fn storm(models: &Path, [model, property, constants]: [&str; 3]) -> Command {
    let file = |extension| models.join(model).join(model).with_extension(extension);
    let mut command = python();
    command.arg(format!("{ROOT}/benches/speed/storm.py"));
    command.args([file("prism"), file("props")]);
    command.args([property, constants]);
    command
}

/// Also the number of states. The time is Storm's own, without the start of Python.
fn run_storm(command: &mut Command) -> (Run, String) {
    let (_, output) = timed(command);
    let printed = String::from_utf8_lossy(&output.stdout);
    let [.., value, states, seconds] = printed.split_whitespace().collect::<Vec<_>>()[..] else {
        panic!("{command:?}: {output:?}");
    };
    let run = Run {
        value: value.to_owned(),
        elapsed: 1e3
            * seconds
                .parse::<f64>()
                .expect("the script prints seconds last"),
    };
    (run, states.to_owned())
}

fn run_pka(command: &mut Command) -> Run {
    let (elapsed, output) = timed(command);
    assert!(output.status.success(), "{command:?}: {output:?}");
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).expect("one claim");
    let value = report["value"]
        .as_str()
        .expect("the value is exact")
        .to_owned();
    Run { value, elapsed }
}

pub fn against_storm() {
    let models = models();
    header("chain | Storm's states | Storm, ms | pka, ms | ratio | Storm, MB | pka, MB");
    let mut ratios = Vec::new();
    for (name, question) in CHAINS {
        let path = format!("{ROOT}/benches/chains/{name}.pkp");
        let mut ours = pka(&["check", "--json"], Path::new(&path));
        let our_memory = peak_megabytes(&ours);
        let Some(models) = &models else {
            let our_time = median((0..RUNS).map(|_| run_pka(&mut ours).elapsed));
            println!("| {name} | | | {our_time:.0} | | | {our_memory:.0} |");
            continue;
        };
        let mut theirs = storm(models, question);
        let mut states = String::new();
        let mut rounds = Vec::new();
        for _ in 0..RUNS {
            let (their_run, count) = run_storm(&mut theirs);
            let our_run = run_pka(&mut ours);
            assert_eq!(their_run.value, our_run.value, "{name}");
            rounds.push([their_run.elapsed, our_run.elapsed]);
            states = count;
        }
        let [their_time, our_time] =
            [0, 1].map(|tool| median(rounds.iter().map(|round| round[tool])));
        let (ratio, their_memory) = (their_time / our_time, peak_megabytes(&theirs));
        println!(
            "| {name} | {states} | {their_time:.0} | {our_time:.0} | {ratio:.1} | {their_memory:.0} | {our_memory:.0} |"
        );
        ratios.push(ratio);
    }
    if !ratios.is_empty() {
        let mean = geometric_mean(ratios.into_iter());
        println!("| geometric mean | | | | {mean:.1} | | |");
    }
}
