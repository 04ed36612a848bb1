//! Random programs with variables, and a plain interpreter for them. It shares no code with pka, keeps every
//! variable in every store, and works on whole distributions, in floating point.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::random::Random;

pub const DECLARATIONS: &str = "test t\nvar x, y : 0..2\nvar b, m[0..1] : bool\n";
/// The cells of a store, each with its greatest value.
pub const CELLS: [(&str, i64); 5] = [("x", 2), ("y", 2), ("b", 1), ("m[0]", 1), ("m[1]", 1)];
const FIRST_OF_ARRAY: usize = 3;
/// After so many rounds, what is left of a loop with no action is too little to matter, or never ends.
const ROUNDS: usize = 400;

pub type Store = [i64; 5];
pub type Word = Vec<String>;
/// A multiset of outputs, in order.
pub type Outputs = Vec<(Word, Store)>;
pub type Distribution = BTreeMap<Outputs, f64>;

#[derive(Clone)]
pub enum Value {
    Number(i64),
    Cell(usize),
    /// `m[v]`
    Indexed(Box<Value>),
    Test,
    Not(Box<Value>),
    Binary(Box<Value>, &'static str, Box<Value>),
}

#[derive(Clone)]
pub enum Program {
    Skip,
    Fail,
    Act(&'static str),
    Out(Value),
    Assert(Value),
    /// Each target is a `Cell` or an `Indexed`.
    Assign(Vec<(Value, Value)>),
    /// `cell := uniform(0..v)`
    Uniform(usize, Value),
    /// `b := flip(v/2)`
    Flip(Value),
    Seq(Box<Program>, Box<Program>),
    Fork(Box<Program>, Box<Program>),
    /// With the weight `v/3`.
    Coin(Box<Program>, Value, Box<Program>),
    If(Value, Box<Program>, Box<Program>),
    /// Its body acts first.
    Loop(Value, Box<Program>),
    /// Its body has no action and no fork.
    SilentLoop(Value, Box<Program>),
    Local(usize, Value, Box<Program>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Cell(cell) => f.write_str(CELLS[*cell].0),
            Self::Indexed(index) => write!(f, "m[{index}]"),
            Self::Test => f.write_str("t"),
            Self::Not(value) => write!(f, "(!{value})"),
            Self::Binary(v, name @ ("min" | "max"), w) => write!(f, "{name}({v}, {w})"),
            Self::Binary(v, sign, w) => write!(f, "({v} {sign} {w})"),
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Skip => f.write_str("skip"),
            Self::Fail => f.write_str("fail"),
            Self::Act(name) => f.write_str(name),
            Self::Out(index) => write!(f, "out[{index}]"),
            Self::Assert(c) => write!(f, "assert({c})"),
            Self::Assign(pairs) => match pairs.as_slice() {
                [(target, value)] => write!(f, "{target} := {value}"),
                [(s, v), (t, w)] => write!(f, "({s}, {t}) := ({v}, {w})"),
                _ => unreachable!(),
            },
            Self::Uniform(cell, high) => write!(f, "{} := uniform(0..{high})", CELLS[*cell].0),
            Self::Flip(weight) => write!(f, "b := flip({weight} / 2)"),
            Self::Seq(p, q) => write!(f, "({p}; {q})"),
            Self::Fork(p, q) => write!(f, "({p} & {q})"),
            Self::Coin(p, weight, q) => write!(f, "({p} +[{weight} / 3] {q})"),
            Self::If(c, p, q) => write!(f, "(if {c} then {p} else {q})"),
            Self::Loop(c, body) => write!(f, "(while {c} do (tick; {body}))"),
            Self::SilentLoop(c, body) => write!(f, "(while {c} do {body})"),
            Self::Local(cell, value, body) => {
                write!(f, "(local {} := {value} in {body})", CELLS[*cell].0)
            }
        }
    }
}

/// Makes programs. A value may leave its range, though seldom.
pub struct Generator(pub Random);

impl Generator {
    /// A value that reads the store, and lies in 0..2.
    fn variable(&mut self) -> Value {
        match self.0.below(6) {
            5 => Value::Indexed(self.bit(0).into()),
            cell => Value::Cell(cell),
        }
    }

    fn number(&mut self, depth: u32) -> Value {
        let binary = |v, sign, w| Value::Binary(Box::new(v), sign, Box::new(w));
        match self.0.below(if depth == 0 { 3 } else { 6 }) {
            0 => Value::Number(self.0.below(3) as i64),
            1 | 2 => self.variable(),
            3 => binary(
                self.variable(),
                self.0.pick(&["min", "max"]),
                self.number(depth - 1),
            ),
            _ => {
                let sum = binary(
                    self.variable(),
                    self.0.pick(&["+", "-", "*"]),
                    self.number(depth - 1),
                );
                if self.0.one_in(25) {
                    sum
                } else {
                    binary(sum, "%", Value::Number(3))
                }
            }
        }
    }

    fn bit(&mut self, depth: u32) -> Value {
        let binary = |v, sign, w| Value::Binary(Box::new(v), sign, Box::new(w));
        match self.0.below(if depth == 0 { 3 } else { 8 }) {
            0 => Value::Cell(2),
            1 => Value::Cell(FIRST_OF_ARRAY + self.0.below(2)),
            2 if self.0.one_in(20) => Value::Cell(0),
            2 => Value::Test,
            3 => Value::Not(self.bit(depth - 1).into()),
            4 => binary(
                self.bit(depth - 1),
                self.0.pick(&["and", "or"]),
                self.bit(depth - 1),
            ),
            _ => binary(
                self.variable(),
                self.0.pick(&["=", "!=", "<", ">="]),
                self.number(depth - 1),
            ),
        }
    }

    fn pair(&mut self) -> (Value, Value) {
        match self.0.below(4) {
            cell @ (0 | 1) => (Value::Cell(cell), self.number(1)),
            2 => (Value::Cell(2), self.bit(1)),
            _ => (Value::Indexed(self.bit(0).into()), self.bit(1)),
        }
    }

    /// With `is_quiet`, one that has no action and no fork.
    pub fn program(&mut self, depth: u32, is_quiet: bool) -> Program {
        let part = |this: &mut Self| Box::new(this.program(depth - 1, is_quiet));
        match self.0.below(if depth == 0 { 10 } else { 24 }) {
            0 => Program::Skip,
            1 | 2 => Program::Assign(vec![self.pair()]),
            3 => Program::Assign(vec![self.pair(), self.pair()]),
            4 => Program::Uniform(self.0.below(2), self.number(0)),
            5 => Program::Flip(self.number(0)),
            6 if self.0.one_in(4) => Program::Fail,
            6 => Program::Assert(self.bit(1)),
            7..10 if is_quiet => Program::Assign(vec![self.pair()]),
            7 => Program::Act(self.0.pick(&["a", "c"])),
            8 | 9 => Program::Out(self.number(0)),
            10 | 11 => Program::Coin(part(self), self.number(0), part(self)),
            12 | 13 => Program::If(self.bit(1), part(self), part(self)),
            14 | 15 => Program::Local(self.0.below(2), self.number(1), part(self)),
            16 | 17 => Program::SilentLoop(self.bit(1), self.program(depth - 1, true).into()),
            18 if !is_quiet => Program::Loop(self.bit(1), part(self)),
            19 | 20 if !is_quiet => Program::Fork(part(self), part(self)),
            _ => Program::Seq(part(self), part(self)),
        }
    }

    /// A program that is like `program`, and often equal to it.
    pub fn variant(&mut self, program: &Program) -> Program {
        use Program::{Coin, Fork, If, Local, Loop, Seq};
        let inside = self.0.below(3);
        let mut vary = |part: &Program| Box::new(self.variant(part));
        match (program.clone(), inside) {
            (Seq(p, q), 0) => Seq(q, p),
            (Seq(p, q), 1) => Seq(vary(&p), q),
            (Seq(p, q), _) => Seq(p, vary(&q)),
            (Fork(p, q), _) => Fork(vary(&q), p),
            (Coin(p, weight, q), 1..) => Coin(p, weight, vary(&q)),
            (If(c, p, q), 1..) => If(Value::Not(c.into()), q, vary(&p)),
            (Loop(c, body), 1..) => Loop(c, vary(&body)),
            (Local(cell, value, body), 1..) => Local(cell, value, vary(&body)),
            (_, 0) => Seq(program.clone().into(), program.clone().into()),
            (_, 1) => If(self.bit(1), program.clone().into(), program.clone().into()),
            _ => Seq(self.program(0, false).into(), program.clone().into()),
        }
    }
}

/// Every store.
pub fn stores() -> Vec<Store> {
    let mut stores = vec![Store::default()];
    for (cell, (_, greatest)) in CELLS.into_iter().enumerate() {
        let with = |mut store: Store, value| {
            store[cell] = value;
            store
        };
        stores = stores
            .iter()
            .flat_map(|&store| (0..=greatest).map(move |value| with(store, value)))
            .collect();
    }
    stores
}

/// A run has no meaning.
#[derive(Debug)]
pub struct Undefined;

fn truth(value: &Value, store: &Store, test: bool) -> Result<bool, Undefined> {
    match evaluate(value, store, test)? {
        bit @ (0 | 1) => Ok(bit == 1),
        _ => Err(Undefined),
    }
}

fn locate(target: &Value, store: &Store, test: bool) -> Result<usize, Undefined> {
    match target {
        Value::Cell(cell) => Ok(*cell),
        Value::Indexed(index) => Ok(FIRST_OF_ARRAY + usize::from(truth(index, store, test)?)),
        _ => unreachable!(),
    }
}

fn evaluate(value: &Value, store: &Store, test: bool) -> Result<i64, Undefined> {
    let (v, sign, w) = match value {
        Value::Number(number) => return Ok(*number),
        Value::Cell(_) | Value::Indexed(_) => return Ok(store[locate(value, store, test)?]),
        Value::Test => return Ok(test.into()),
        Value::Not(c) => return Ok((!truth(c, store, test)?).into()),
        Value::Binary(c, "and", d) => {
            return Ok((truth(c, store, test)? && truth(d, store, test)?).into());
        }
        Value::Binary(c, "or", d) => {
            return Ok((truth(c, store, test)? || truth(d, store, test)?).into());
        }
        Value::Binary(v, sign, w) => (evaluate(v, store, test)?, *sign, evaluate(w, store, test)?),
    };
    Ok(match sign {
        "+" => v + w,
        "-" => v - w,
        "*" => v * w,
        "%" => (v % w + w) % w,
        "min" => v.min(w),
        "max" => v.max(w),
        "=" => (v == w).into(),
        "!=" => (v != w).into(),
        "<" => (v < w).into(),
        _ => (v >= w).into(),
    })
}

fn set(mut store: Store, cell: usize, value: i64) -> Result<Store, Undefined> {
    store[cell] = value;
    if (0..=CELLS[cell].1).contains(&value) {
        Ok(store)
    } else {
        Err(Undefined)
    }
}

/// Where a program with no part can take `store`, each with its probability.
fn effect(program: &Program, store: Store, test: bool) -> Result<Vec<(Store, f64)>, Undefined> {
    let value = |value| evaluate(value, &store, test);
    let outcomes = match program {
        Program::Fail => Vec::new(),
        Program::Assert(c) => vec![(store, f64::from(u8::from(truth(c, &store, test)?)))],
        Program::Out(index) => value(index).map(|_| vec![(store, 1.0)])?,
        Program::Assign(pairs) => {
            let mut after = store;
            for (target, v) in pairs {
                after = set(after, locate(target, &store, test)?, value(v)?)?;
            }
            vec![(after, 1.0)]
        }
        Program::Uniform(cell, high) => {
            let high = value(high)?;
            let outcome = |drawn| Ok((set(store, *cell, drawn)?, 1.0 / (high + 1) as f64));
            (0..=high).map(outcome).collect::<Result<_, _>>()?
        }
        Program::Flip(weight) => {
            let weight = value(weight)? as f64 / 2.0;
            vec![
                (set(store, 2, 1)?, weight),
                (set(store, 2, 0)?, 1.0 - weight),
            ]
        }
        _ => vec![(store, 1.0)],
    };
    Ok(outcomes
        .into_iter()
        .filter(|outcome| outcome.1 > 0.0)
        .collect())
}

/// A store, and the present value of the test.
type Situation = (Store, bool);

/// Whether every run of `program` has a meaning, whatever the store and the test.
pub fn is_defined(program: &Program) -> bool {
    let situations = stores()
        .into_iter()
        .flat_map(|store| [(store, false), (store, true)]);
    situations
        .into_iter()
        .all(|situation| reach(program, situation).is_ok())
}

/// All the situations in which `program` can end.
fn reach(
    program: &Program,
    situation @ (store, test): Situation,
) -> Result<BTreeSet<Situation>, Undefined> {
    let mut ends = BTreeSet::new();
    match program {
        Program::Seq(p, q) => {
            for middle in reach(p, situation)? {
                ends.extend(reach(q, middle)?);
            }
        }
        Program::Fork(p, q) => ends = &reach(p, situation)? | &reach(q, situation)?,
        Program::Coin(p, weight, q) => {
            if evaluate(weight, &store, test)? > 0 {
                ends = reach(p, situation)?;
            }
            ends.extend(reach(q, situation)?);
        }
        Program::If(c, p, q) => {
            ends = reach(if truth(c, &store, test)? { p } else { q }, situation)?
        }
        Program::Loop(c, body) | Program::SilentLoop(c, body) => {
            let (mut seen, mut todo) = (BTreeSet::new(), vec![situation]);
            while let Some(now @ (store, test)) = todo.pop() {
                if !seen.insert(now) {
                } else if !truth(c, &store, test)? {
                    ends.insert(now);
                } else if matches!(program, Program::Loop(..)) {
                    todo.extend(&reach(body, (store, false))? | &reach(body, (store, true))?);
                } else {
                    todo.extend(reach(body, now)?);
                }
            }
        }
        Program::Local(cell, value, body) => {
            for (after, test) in reach(
                body,
                (set(store, *cell, evaluate(value, &store, test)?)?, test),
            )? {
                ends.insert((set(after, *cell, store[*cell])?, test));
            }
        }
        _ => {
            let acts = matches!(program, Program::Act(_) | Program::Out(_));
            for (after, _) in effect(program, store, test)? {
                ends.extend([(after, test), (after, test ^ acts)]);
            }
        }
    }
    Ok(ends)
}

/// Runs programs that are defined, and keeps the words up to a depth.
pub struct Interpreter<'a> {
    pub depth: usize,
    /// Whether the test holds after a word.
    pub test: &'a dyn Fn(&Word) -> bool,
}

fn certain(outputs: Outputs) -> Distribution {
    Distribution::from([(outputs, 1.0)])
}

fn mix(total: &mut Distribution, part: Distribution, weight: f64) {
    for (outputs, probability) in part.into_iter().filter(|_| weight > 0.0) {
        *total.entry(outputs).or_default() += weight * probability;
    }
}

/// Two independent agents.
fn together(first: &Distribution, second: &Distribution) -> Distribution {
    let mut both = Distribution::new();
    for (these, p) in first {
        for (those, q) in second {
            let mut outputs = [these.as_slice(), those].concat();
            outputs.sort();
            *both.entry(outputs).or_default() += p * q;
        }
    }
    both
}

/// `first`, with an independent run of `next` in the place of each output.
fn bind(first: Distribution, next: impl Fn(&Word, Store) -> Distribution) -> Distribution {
    let mut known = BTreeMap::new();
    let mut total = Distribution::new();
    for (outputs, probability) in first {
        let mut all = certain(Vec::new());
        for output in outputs {
            let run = known
                .entry(output)
                .or_insert_with_key(|(word, store)| next(word, *store));
            all = together(&all, run);
        }
        mix(&mut total, all, probability);
    }
    total
}

impl Interpreter<'_> {
    /// What `program` outputs from `store`, after `word`.
    pub fn run(&self, program: &Program, word: &Word, store: Store) -> Distribution {
        let test = (self.test)(word);
        let value = |value| evaluate(value, &store, test).unwrap();
        let run = |part| self.run(part, word, store);
        let mut total = Distribution::new();
        match program {
            Program::Act(name) => total = self.act(name, word, store),
            Program::Out(index) => total = self.act(&format!("out[{}]", value(index)), word, store),
            Program::Seq(p, q) => total = bind(run(p), |word, store| self.run(q, word, store)),
            Program::Fork(p, q) => total = together(&run(p), &run(q)),
            Program::If(c, p, q) => total = run(if value(c) == 1 { p } else { q }),
            Program::Coin(p, weight, q) => {
                let weight = value(weight) as f64 / 3.0;
                if weight > 0.0 {
                    mix(&mut total, run(p), weight);
                }
                mix(&mut total, run(q), 1.0 - weight);
            }
            Program::Loop(c, body) if value(c) == 1 => {
                let round = bind(self.act("tick", word, store), |word, store| {
                    self.run(body, word, store)
                });
                total = bind(round, |word, store| self.run(program, word, store));
            }
            Program::SilentLoop(c, body) => total = self.silent_loop(c, body, word, store),
            Program::Local(cell, v, body) => {
                let inside = self.run(body, word, set(store, *cell, value(v)).unwrap());
                total = bind(inside, |word, after| {
                    certain(vec![(
                        word.clone(),
                        set(after, *cell, store[*cell]).unwrap(),
                    )])
                });
            }
            _ => {
                let mut rest = 1.0;
                for (after, probability) in effect(program, store, test).unwrap() {
                    mix(
                        &mut total,
                        certain(vec![(word.clone(), after)]),
                        probability,
                    );
                    rest -= probability;
                }
                if rest > 0.5 {
                    total = certain(Vec::new());
                }
            }
        }
        total
    }

    fn act(&self, name: &str, word: &Word, store: Store) -> Distribution {
        if word.len() == self.depth {
            return certain(Vec::new());
        }
        certain(vec![(
            [word.as_slice(), &[name.to_owned()]].concat(),
            store,
        )])
    }

    fn silent_loop(&self, c: &Value, body: &Program, word: &Word, store: Store) -> Distribution {
        let mut rounds = BTreeMap::new();
        let mut total = Distribution::new();
        let mut going = BTreeMap::from([(store, 1.0)]);
        for _ in 0..ROUNDS {
            for (store, mass) in std::mem::take(&mut going) {
                if !truth(c, &store, (self.test)(word)).unwrap() {
                    mix(&mut total, certain(vec![(word.clone(), store)]), mass);
                    continue;
                }
                for (outputs, probability) in &*rounds
                    .entry(store)
                    .or_insert_with(|| self.run(body, word, store))
                {
                    if let [(_, after)] = outputs.as_slice() {
                        *going.entry(*after).or_default() += mass * probability;
                    }
                }
            }
        }
        let ended: f64 = total.values().sum();
        mix(&mut total, certain(Vec::new()), 1.0 - ended);
        total
    }
}
