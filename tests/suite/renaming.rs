//! The spelling of a bound or an imported name changes no verdict, and what is printed reads back as the same term.
//!
//! A random program is made twice from the same choices. Once each binder has a name of its own, and once the names
//! come from a few that clash and end in primes. A name may hide any other that the text under it does not use.

use serde_json::Value;

use crate::support::Folder;
use crate::support::property::for_all;
use crate::support::random::Random;

const CLASHING: [&str; 5] = ["x", "x'", "y", "x''", "y'"];

/// A piece of text in which `{n}` stands for the name of symbol `n`.
#[derive(Clone, Default)]
struct Text {
    text: String,
    /// The symbols that it uses and does not bind.
    free: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Variable,
    Index,
    Fixpoint,
    Param,
    Program,
}

struct Maker {
    random: Random,
    /// For each symbol, those that must be spelt otherwise.
    apart: Vec<Vec<usize>>,
    scope: Vec<(usize, Kind)>,
    /// How many abbreviations `f0`, `f1`, … there are. Each takes a value and a program.
    abbreviations: usize,
}

/// `template` with each `@` replaced by one of `parts`.
fn joined(template: &str, parts: &[&Text]) -> Text {
    let fill = |text: String, part: &&Text| text.replacen('@', &part.text, 1);
    Text {
        text: parts.iter().fold(template.to_owned(), fill),
        free: parts.iter().flat_map(|part| part.free.clone()).collect(),
    }
}

impl Maker {
    fn symbol(&mut self, kind: Kind) -> usize {
        self.apart.push(Vec::new());
        self.scope.push((self.apart.len() - 1, kind));
        self.apart.len() - 1
    }

    /// Ends the scope of the last `count` symbols. None may be spelt like another, or like a name that `body` uses.
    fn bind(&mut self, count: usize, mut body: Text) -> Text {
        let bound = Vec::from_iter(self.scope.drain(self.scope.len() - count..).map(|it| it.0));
        for &symbol in &bound {
            let others = body
                .free
                .iter()
                .chain(&bound)
                .filter(|other| **other < symbol);
            self.apart[symbol].extend(others);
        }
        body.free.retain(|symbol| !bound.contains(symbol));
        body
    }

    /// A name of one of these kinds, or else `otherwise`.
    fn name(&mut self, kinds: &[Kind], otherwise: &str) -> Text {
        let fitting = Vec::from_iter(
            self.scope
                .iter()
                .filter(|it| kinds.contains(&it.1))
                .map(|it| it.0),
        );
        if fitting.is_empty() {
            return joined(otherwise, &[]);
        }
        let symbol = self.random.pick(&fitting);
        Text {
            text: format!("{{{symbol}}}"),
            free: vec![symbol],
        }
    }

    /// A value that is 0 or 1.
    fn value(&mut self) -> Text {
        let name = self.name(&[Kind::Variable, Kind::Index], "1");
        joined(self.random.pick(&["@ % 2", "1 - @ % 2"]), &[&name])
    }

    /// A program in which no fixpoint variable is free.
    fn closed(&mut self, depth: usize) -> Text {
        let scope = self.scope.clone();
        self.scope.retain(|it| it.1 != Kind::Fixpoint);
        let program = self.program(depth);
        self.scope = scope;
        program
    }

    fn program(&mut self, depth: usize) -> Text {
        let below = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 3 } else { 11 }) {
            0 => joined("say[@]", &[&self.value()]),
            1 => joined("a; @", &[&self.name(&[Kind::Fixpoint, Kind::Program], "b")]),
            2 => match self.name(&[Kind::Variable], "") {
                target if target.free.is_empty() => joined("b", &[]),
                target => joined("(@ := @)", &[&target, &self.value()]),
            },
            3 | 4 => joined("(@; @)", &[&self.closed(below), &self.program(below)]),
            5 => {
                let weight = self.name(&[Kind::Param], "1/2");
                joined(
                    "(@ +[@] @)",
                    &[&self.program(below), &weight, &self.program(below)],
                )
            }
            6 | 7 => {
                let (value, symbol) = (self.value(), self.symbol(Kind::Variable));
                let body = joined("@; say[@]", &[&self.closed(below), &self.value()]);
                joined(
                    &format!("(local {{{symbol}}} : 0..1 := @ in @)"),
                    &[&value, &self.bind(1, body)],
                )
            }
            8 if self.random.one_in(2) => {
                let symbol = self.symbol(Kind::Index);
                let body = self.closed(below);
                joined(
                    &format!("(for {{{symbol}}} in 0..1 do (@))"),
                    &[&self.bind(1, body)],
                )
            }
            8 => {
                let symbol = self.symbol(Kind::Fixpoint);
                let body = self.program(below);
                joined(
                    &format!("(fix {{{symbol}}}. skip +[1/2] @)"),
                    &[&self.bind(1, body)],
                )
            }
            _ if self.abbreviations == 0 => self.program(below),
            _ => {
                let call = format!("f{}[@](@)", self.random.below(self.abbreviations));
                joined(&call, &[&self.value(), &self.closed(below)])
            }
        }
    }

    /// A variable, a parameter and two abbreviations. Those of the other file have other ranges.
    fn file(&mut self, variable: &str, param: &str) -> String {
        self.scope.clear();
        let (x, r) = (self.symbol(Kind::Variable), self.symbol(Kind::Param));
        self.apart[r].push(x);
        let mut text = format!("var {{{x}}} : {variable}\nparam {{{r}}} in {param}\n");
        for _ in 0..2 {
            let (v, e) = (self.symbol(Kind::Index), self.symbol(Kind::Program));
            let body = self.program(3);
            let body = self.bind(2, body).text;
            text += &format!("let f{}[{{{v}}}]({{{e}}}) = {body}\n", self.abbreviations);
            self.abbreviations += 1;
        }
        text
    }

    fn clashing_names(&mut self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for (symbol, apart) in self.apart.iter().enumerate() {
            let mut pool = CLASHING
                .into_iter()
                .cycle()
                .skip(self.random.below(3))
                .take(CLASHING.len());
            let name = pool.find(|name| apart.iter().all(|&other| names[other] != *name));
            names.push(name.map_or(format!("n{symbol}"), str::to_owned));
        }
        names
    }
}

fn spelt(text: &str, names: &[String]) -> String {
    let spell = |text: String, (symbol, name): (usize, &String)| {
        text.replace(&format!("{{{symbol}}}"), name)
    };
    names.iter().enumerate().fold(text.to_owned(), spell)
}

/// The verdict of each claim in `t.pkp`, with the depth of its counterexample.
fn verdicts(folder: &Folder) -> Vec<(Value, Value)> {
    let (_, output) = folder.run(&["check", "t.pkp", "--json"]);
    let reports = output
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    reports
        .map(|report| {
            (
                report["verdict"].clone(),
                report["counterexample"]["depth"].clone(),
            )
        })
        .collect()
}

#[test]
fn renaming_changes_no_verdict_and_printing_no_term() {
    let (mut proved, mut refuted, mut read_back) = (0, 0, 0);
    for_all(40, |_, random| {
        let mut maker = Maker {
            random,
            apart: Vec::new(),
            scope: Vec::new(),
            abbreviations: 0,
        };
        let library = maker.file("0..1", "(0, 1)");
        let own = format!("import \"lib.pkp\"\n{}", maker.file("0..2", "(0, 1/2)"));
        let [e, f] = [maker.program(4).text, maker.program(4).text];
        let claims = format!("{own}theorem t : {e} = {f}\ntheorem u : {e} & {f} = {f} & {e}\n");
        let distinct = Vec::from_iter((0..maker.apart.len()).map(|symbol| format!("n{symbol}")));
        let clashing = maker.clashing_names();

        let files = |names| {
            Folder::with(&[
                ("lib.pkp", &spelt(&library, names)),
                ("t.pkp", &spelt(&claims, names)),
            ])
        };
        let (folder, expected) = (files(&clashing), verdicts(&files(&distinct)));
        let shown = format!("{}\n{}", folder.read("lib.pkp"), folder.read("t.pkp"));
        assert_eq!(verdicts(&folder), expected, "{shown}");
        proved += usize::from(expected[1].0 == "proved");
        refuted += usize::from(expected[0].0 == "refuted");

        // A proof of `e = e` with a step to `e` is printed anew, and `def` accepts only the very same term.
        let e = spelt(&e, &clashing);
        folder.write("own.pkp", spelt(&own, &clashing).as_bytes());
        let (equation, proof) = (format!("{e} = {e}"), format!("proof = {e} by def qed"));
        let (_, output) = folder.run(&["prove", "--load", "own.pkp", &equation, "--by", &proof]);
        let printed =
            &output[output.rfind("\nproof").expect(&output)..output.rfind("qed").unwrap() + 3];
        // A terminal is spared the middle of a very long line.
        if printed.contains('…') {
            return;
        }
        read_back += 1;
        folder.write(
            "t.pkp",
            format!("import \"own.pkp\"\ntheorem t : {equation}\n{printed}").as_bytes(),
        );
        let (code, output) = folder.run(&["check", "--no-search", "t.pkp"]);
        assert_eq!(code, 0, "{shown}\n{printed}\n{output}");
    });
    assert!(
        proved > 0 && refuted > 0 && read_back > 0,
        "{proved} proved, {refuted} refuted, {read_back} read back"
    );
}
