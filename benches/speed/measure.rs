//! Running and timing whole processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

const PKA: &str = env!("CARGO_BIN_EXE_pka");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Whether `probe` succeeds. If not, it says that the comparison with `peer` is skipped.
pub fn is_installed(probe: &mut Command, peer: &str) -> bool {
    let found = probe.output().is_ok_and(|output| output.status.success());
    if !found {
        println!("\nskipped: {peer} is not installed");
    }
    found
}

pub fn file(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).expect("the scratch folder is writable");
    path
}

pub fn pka(args: &[&str], path: &Path) -> Command {
    let mut command = Command::new(PKA);
    command.args(args).arg(path);
    command
}

/// The wall time in milliseconds, and what was printed.
pub fn timed(command: &mut Command) -> (f64, Output) {
    let start = Instant::now();
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    (start.elapsed().as_secs_f64() * 1e3, output)
}

/// The time of a run that must succeed.
pub fn time(command: &mut Command) -> f64 {
    let (elapsed, output) = timed(command);
    assert!(output.status.success(), "{command:?}: {output:?}");
    elapsed
}

pub fn sorted(times: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut times: Vec<_> = times.collect();
    times.sort_by(f64::total_cmp);
    times
}

pub fn median(times: impl Iterator<Item = f64>) -> f64 {
    let times = sorted(times);
    times[times.len() / 2]
}

/// The median times of two commands. They take turns at going first, since that can matter.
pub fn medians_in_turn(mut commands: [Command; 2], rounds: usize) -> [f64; 2] {
    let mut times = [Vec::new(), Vec::new()];
    for round in 0..rounds {
        for turn in [round % 2, 1 - round % 2] {
            times[turn].push(time(&mut commands[turn]));
        }
    }
    times.map(|times| median(times.into_iter()))
}

pub fn peak_megabytes(command: &Command) -> f64 {
    let (_, output) = timed(
        Command::new("time")
            .args(["-f", "%M"])
            .arg(command.get_program())
            .args(command.get_args()),
    );
    String::from_utf8_lossy(&output.stderr)
        .trim()
        .parse::<f64>()
        .expect("GNU time prints kilobytes")
        / 1024.0
}

pub fn header(columns: &str) {
    println!(
        "\n| {columns} |\n|{}",
        "---|".repeat(columns.split('|').count())
    );
}

/// `$PYTHON`, or else `python3`.
pub fn python() -> Command {
    Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()))
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}
