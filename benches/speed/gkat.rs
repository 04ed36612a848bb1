//! The pairs of guarded programs in `benchmark/` of `julesjacobs/rust-gkat`, beside that tool.
//!
//! `$GKAT` names a clone of it, and `$GKAT_PROGRAM` its executable. Each pair is put in pka's syntax as it is
//! written, as a `theorem` or a `refute` by its label.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{
    file, geometric_mean, header, is_installed, median, peak_megabytes, pka, time,
};

const RUNS: usize = 3;

/// An S-expression.
enum Form<'a> {
    Word(&'a str),
    List(Vec<Form<'a>>),
}

/// The forms up to the next closing bracket.
fn forms<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Vec<Form<'a>> {
    let mut list = Vec::new();
    while let Some(token) = tokens.next() {
        match token {
            "(" => list.push(Form::List(forms(tokens))),
            ")" => break,
            word => list.push(Form::Word(word)),
        }
    }
    list
}

/// A condition or a program.
fn translated(form: &Form) -> String {
    let (operator, operands) = match form {
        Form::Word("0") => return "false".into(),
        Form::Word("1") => return "true".into(),
        Form::Word(name) => return (*name).into(),
        Form::List(list) if let [Form::Word(operator), operands @ ..] = &list[..] => {
            (*operator, operands)
        }
        Form::List(_) => panic!("a list begins with its operator"),
    };
    let operands = Vec::from_iter(operands.iter().map(translated));
    match (operator, &operands[..]) {
        ("not", [c]) => format!("!{c}"),
        ("and" | "or", all) => format!("({})", all.join(&format!(" {operator} "))),
        ("test", [c]) => format!("assert({c})"),
        ("seq", all) => format!("({})", all.join(";")),
        ("if", [c, e, f]) => format!("(if {c} then {e} else {f})"),
        ("while", [c, e]) => format!("(while {c} do {e})"),
        ("equiv", [label]) if label == "true" => "theorem".into(),
        ("equiv", [_]) => "refute".into(),
        _ => panic!(
            "`{operator}` is no operator with {} operands",
            operands.len()
        ),
    }
}

fn claim(path: &Path) -> String {
    let text = std::fs::read_to_string(path).expect("the pair can be read");
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let parts = Vec::from_iter(forms(&mut spaced.split_whitespace()).iter().map(translated));
    let [left, right, keyword] = &parts[..] else {
        panic!("{} is no pair with a label", path.display());
    };
    format!("{keyword} pair : {left} = {right}\n")
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listed = folder.read_dir().expect("the clone has its benchmark");
    let mut paths = Vec::from_iter(listed.flatten().map(|entry| entry.path()));
    paths.sort();
    paths
}

pub fn against_gkat() {
    let (Some(clone), Some(program)) = (std::env::var_os("GKAT"), std::env::var_os("GKAT_PROGRAM"))
    else {
        println!(
            "\nskipped: $GKAT and $GKAT_PROGRAM do not name a clone of rust-gkat and its executable"
        );
        return;
    };
    if !is_installed(Command::new(&program).arg("--help"), "rust-gkat") {
        return;
    }
    header("folder | pairs | rust-gkat, ms | pka, ms | ratio | rust-gkat, MB | pka, MB");
    let mut ratios = Vec::new();
    for folder in entries(&Path::new(&clone).join("benchmark")) {
        let mut times = Vec::new();
        let mut memory = [0f64; 2];
        for path in entries(&folder)
            .iter()
            .filter(|path| path.extension() == Some("txt".as_ref()))
        {
            let mut theirs = Command::new(&program);
            theirs.args(["-k", "k1", "-s", "sat"]).arg(path);
            // Each fails unless it agrees with the label.
            let mut tools = [theirs, pka(&["check"], &file("pair.pkp", &claim(path)))];
            let rounds = Vec::from_iter((0..RUNS).map(|_| tools.each_mut().map(time)));
            times.push([0, 1].map(|tool| median(rounds.iter().map(|round| round[tool]))));
            memory = [0, 1].map(|tool| memory[tool].max(peak_megabytes(&tools[tool])));
        }
        let [theirs, ours] = [0, 1].map(|tool| geometric_mean(times.iter().map(|both| both[tool])));
        let name = folder.file_name().unwrap_or_default().display();
        let (pairs, ratio, [their_memory, our_memory]) = (times.len(), theirs / ours, memory);
        println!(
            "| {name} | {pairs} | {theirs:.1} | {ours:.1} | {ratio:.2} | {their_memory:.0} | {our_memory:.0} |"
        );
        ratios.extend(times.iter().map(|[theirs, ours]| theirs / ours));
    }
    let (pairs, mean) = (ratios.len(), geometric_mean(ratios.into_iter()));
    println!("| all | {pairs} | | | {mean:.2} | | |");
}
