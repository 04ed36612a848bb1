//! Settles an equation with the library: `cargo run --example prove -- 'a & b = b & a'`.

use pka::Verdict;

fn main() {
    let equation = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "(a;b)*;a = a;(b;a)*".to_owned());
    let report = pka::prove(&equation);
    match report.verdict() {
        Verdict::Proved => print!("{}", report.script().unwrap_or("proved\n")),
        Verdict::Refuted => println!("false: {}", report.to_json()),
        _ => println!("{}", report.message().unwrap_or("undecided")),
    }
}
