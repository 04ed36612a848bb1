//! No claim that is proved without a warning fails in a small relational model of its hypotheses.
//!
//! A model has a few states. Each test is a set of them, and each action a partial function, which may well be
//! the identity. A program means the expected number of its outputs in each state. None of this is pka's code.

use std::time::Duration;

use crate::support::random::Random;
use crate::support::{assert_replays, seeds};

const STATES: usize = 3;
const ACTIONS: [&str; 3] = ["p", "q", "m"];
const TESTS: [&str; 2] = ["A", "B"];

type Matrix = [[f64; STATES]; STATES];

#[derive(Clone, PartialEq)]
enum Program {
    Skip,
    Fail,
    Action(usize),
    /// A test, and whether it must hold.
    Test(usize, bool),
    Seq(Box<Program>, Box<Program>),
    Fork(Box<Program>, Box<Program>),
    Coin(Box<Program>, Box<Program>),
    If(usize, Box<Program>, Box<Program>),
    While(usize, bool, Box<Program>),
    /// Again with probability 1/2.
    Retry(Box<Program>),
    Star(Box<Program>),
}

use Program::*;

fn seq(parts: &[Program]) -> Program {
    let joined = parts
        .iter()
        .cloned()
        .rev()
        .reduce(|rest, first| Seq(first.into(), rest.into()));
    joined.unwrap_or(Skip)
}

fn literal(test: usize, holds: bool) -> String {
    format!("{}{}", if holds { "" } else { "!" }, TESTS[test])
}

impl std::fmt::Display for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Skip => write!(f, "skip"),
            Fail => write!(f, "fail"),
            Action(action) => write!(f, "{}", ACTIONS[*action]),
            Test(test, holds) => write!(f, "{}", literal(*test, *holds)),
            Seq(x, y) => write!(f, "({x};{y})"),
            Fork(x, y) => write!(f, "({x} & {y})"),
            Coin(x, y) => write!(f, "({x} +[1/2] {y})"),
            If(test, x, y) => write!(f, "(if {} then {x} else {y})", TESTS[*test]),
            While(test, holds, x) => write!(f, "(while {} do {x})", literal(*test, *holds)),
            Retry(x) => write!(f, "(fix x. {x};x +[1/2] skip)"),
            Star(x) => write!(f, "({x})*"),
        }
    }
}

fn matrix(entry: impl Fn(usize, usize) -> f64) -> Matrix {
    std::array::from_fn(|from| std::array::from_fn(|to| entry(from, to)))
}

fn times(x: &Matrix, y: &Matrix) -> Matrix {
    let product = |x: f64, y: f64| if x == 0.0 || y == 0.0 { 0.0 } else { x * y };
    matrix(|from, to| {
        (0..STATES)
            .map(|via| product(x[from][via], y[via][to]))
            .sum()
    })
}

/// The least solution of `x = round;x & exit`, by doubling the number of rounds.
fn least(mut round: Matrix, mut sum: Matrix) -> Matrix {
    for _ in 0..30 {
        let further = times(&round, &sum);
        sum = matrix(|from, to| sum[from][to] + further[from][to]);
        round = times(&round, &round);
    }
    sum
}

struct Model {
    actions: [[Option<usize>; STATES]; 3],
    tests: [[bool; STATES]; 2],
}

impl Model {
    fn new(random: &mut Random) -> Self {
        let action = |random: &mut Random| {
            let (lazy, constant) = (random.below(3) == 0, random.below(STATES));
            std::array::from_fn(|state| match random.below(8) {
                0 => None,
                1..=5 if lazy => Some(state),
                1..=3 => Some(constant),
                _ => Some(random.below(STATES)),
            })
        };
        Self {
            actions: std::array::from_fn(|_| action(random)),
            tests: std::array::from_fn(|_| std::array::from_fn(|_| random.below(2) == 0)),
        }
    }

    fn meaning(&self, program: &Program) -> Matrix {
        let test = |test: usize, holds| self.meaning(&Test(test, holds));
        let mix = |x: Matrix, y: Matrix, share: f64| matrix(|i, j| share * (x[i][j] + y[i][j]));
        let half = |x: Matrix| mix(x, self.meaning(&Fail), 0.5);
        match program {
            Skip => matrix(|from, to| f64::from(from == to)),
            Fail => matrix(|_, _| 0.0),
            Action(action) => matrix(|from, to| f64::from(self.actions[*action][from] == Some(to))),
            Test(test, holds) => {
                matrix(|from, to| f64::from(from == to && self.tests[*test][from] == *holds))
            }
            Seq(x, y) => times(&self.meaning(x), &self.meaning(y)),
            Fork(x, y) => mix(self.meaning(x), self.meaning(y), 1.0),
            Coin(x, y) => mix(self.meaning(x), self.meaning(y), 0.5),
            If(c, x, y) => {
                let yes = times(&test(*c, true), &self.meaning(x));
                mix(yes, times(&test(*c, false), &self.meaning(y)), 1.0)
            }
            While(c, holds, x) => {
                least(times(&test(*c, *holds), &self.meaning(x)), test(*c, !holds))
            }
            Retry(x) => least(half(self.meaning(x)), half(self.meaning(&Skip))),
            Star(x) => least(self.meaning(x), self.meaning(&Skip)),
        }
    }

    /// Counts that grow without end are all taken as the same.
    fn satisfies(&self, (left, right): &(Program, Program)) -> bool {
        let [left, right] = [left, right].map(|side| self.meaning(side).concat());
        let agree = |(x, y): (&f64, &f64)| (x - y).abs() < 1e-6 || x.min(*y) > 1e4;
        left.iter().zip(&right).all(agree)
    }
}

fn hypothesis(random: &mut Random) -> (Program, Program) {
    let [p, q, m] = [(); 3].map(|()| Action(random.below(3)));
    let [c, d] = [(); 2].map(|()| Test(random.below(2), random.below(2) == 0));
    let (left, right): (&[&Program], &[&Program]) = match random.below(13) {
        0 => (&[&c, &p, &d], &[&Fail]),
        1 => (&[&c, &p], &[&p, &d]),
        2 | 3 => (&[&c, &p], &[&p, &c]),
        4 => (&[&p], &[&p, &c]),
        5 => (&[&c, &p], &[&c]),
        6 => (&[&c, &d], &[&Fail]),
        7 | 8 => (&[&p, &q], &[&q, &p]),
        9 => (&[&p, &q], &[&q]),
        10 => (&[&p, &q], &[&m, &p]),
        11 => (&[&p, &q], &[&p, &q, &p]),
        _ => (&[&c, &p], &[&c, &q]),
    };
    let word = |letters: &[&Program]| seq(&Vec::from_iter(letters.iter().copied().cloned()));
    (word(left), word(right))
}

/// A program whose holes are filled with one side of `pair`, and the same with the other.
fn around(random: &mut Random, pair: &(Program, Program), size: usize) -> [Program; 2] {
    if size == 0 {
        return [pair.0.clone(), pair.1.clone()];
    }
    let (action, test) = (Action(random.below(3)), random.below(2));
    let (kind, holds) = (random.below(8), random.below(2) == 0);
    around(random, pair, size - 1).map(|inner| {
        let (inner, other) = (Box::new(inner), Box::new(action.clone()));
        match kind {
            0 => Seq(inner, other),
            1 => Seq(other, inner),
            2 => Fork(inner, other),
            3 => Coin(inner, other),
            4 => If(test, inner, other),
            5 => While(test, holds, inner),
            6 => Retry(inner),
            _ => Star(Seq(other, inner).into()),
        }
    })
}

/// A claim of a kind that people make, which is often true and often just not.
fn goal(random: &mut Random, given: &[(Program, Program)]) -> (Program, Program) {
    let [p, q] = [(); 2].map(|()| Action(random.below(3)));
    let (test, holds) = (random.below(2), random.below(2) == 0);
    let repeat = |kind: usize, body: &Program| match kind {
        0 => Star(body.clone().into()),
        1 => Retry(body.clone().into()),
        _ => While(test, holds, body.clone().into()),
    };
    let kind = random.below(4);
    let looped = repeat(kind, &p);
    let both = seq(&[p.clone(), q.clone()]);
    let pair = match random.below(8) {
        0 => (seq(&[looped.clone(), q.clone()]), seq(&[q, looped])),
        1 => (seq(&[looped, q.clone()]), q),
        2 => (looped, Test(test, !holds)),
        3 => (seq(&[q.clone(), repeat(kind, &both)]), seq(&[q, looped])),
        4 => (looped, Skip),
        5 => hypothesis(random),
        _ => given[random.below(given.len())].clone(),
    };
    let size = random.below(3);
    let [left, right] = around(random, &pair, size);
    (left, right)
}

#[test]
fn what_is_proved_holds_in_relational_models() {
    let options = pka::Options::default().timeout(Duration::from_secs(3));
    let mut counts = std::collections::BTreeMap::<String, u32>::new();
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let count = 1 + random.below(3);
        let given: Vec<_> = (0..count).map(|_| hypothesis(&mut random)).collect();
        let goal = goal(&mut random, &given);
        let mut text = format!("test A, B\ntheorem t : {} = {}", goal.0, goal.1);
        text.extend(
            given
                .iter()
                .map(|(left, right)| format!(" given {left} = {right}")),
        );
        // A written `unique` may assume progress, and then must say so.
        text += ["", "", "", " by unique"][random.below(4)];
        let report = pka::check(&text, &options).remove(0);
        let kind = if text.ends_with("unique") {
            "written"
        } else {
            "auto"
        };
        *counts
            .entry(format!("{kind} {}", report.verdict()))
            .or_default() += 1;
        if report.verdict() == pka::Verdict::Unknown && kind == "auto" {
            eprintln!("seed {seed}: {:?}\n{text}", report.message());
        }
        assert!(
            !report.message().unwrap_or_default().contains("bug"),
            "{text}\n{}",
            report.to_json()
        );
        if report.verdict() != pka::Verdict::Proved || !report.warnings().is_empty() {
            continue;
        }
        let models = std::iter::repeat_with(|| Model::new(&mut random)).take(3000);
        for model in models.filter(|model| given.iter().all(|given| model.satisfies(given))) {
            assert!(model.satisfies(&goal), "seed {seed}: {text}");
            *counts.entry("models".into()).or_default() += 1;
        }
        if kind == "auto" {
            let equation = text
                .split_once(" : ")
                .unwrap()
                .1
                .replace('A', "assert(A)")
                .replace('B', "assert(B)");
            let equation = equation
                .replace("!assert", "!")
                .replace("if assert", "if")
                .replace("while assert", "while");
            assert_replays(
                pka::prove(&equation)
                    .script()
                    .unwrap_or_else(|| panic!("{equation}")),
            );
        }
    }
    eprintln!("{counts:?}");
    assert!(counts["auto proved"] > 0 && counts["auto refuted"] > 0 && counts["models"] > 0);
}
