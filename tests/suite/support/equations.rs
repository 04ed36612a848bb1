//! Random equations, made with no help from pka: true ones by rewriting with the axioms or by solving one
//! system two ways, and doubtful ones by a small change to a true one.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_rational::BigRational;
use num_traits::One;

use super::random::Random;
use Expr::*;

/// What the names of these equations mean.
pub const DECLARATIONS: &str = "param r, s\ntest t, w\nexpr e\nexpr u : productive\n";

const NEVER: &str = "t and !t";

#[derive(Clone, PartialEq)]
pub enum Weight {
    Number(BigRational),
    /// In `r` and `s`, and strictly between 0 and 1.
    Symbolic(String),
}

impl Weight {
    fn fraction(n: usize, d: usize) -> Self {
        Self::Number(BigRational::new(n.into(), d.into()))
    }

    fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Symbolic(text) => text.clone(),
        }
    }

    fn combine(&self, operator: char, other: &Self) -> Self {
        match (self, operator, other) {
            (Self::Number(a), '*', Self::Number(b)) => Self::Number(a * b),
            (Self::Number(a), '/', Self::Number(b)) => Self::Number(a / b),
            (Self::Number(a), _, Self::Number(b)) => Self::Number(a - b),
            _ => Self::Symbolic(format!("({}){operator}({})", self.text(), other.text())),
        }
    }

    fn complement(&self) -> Self {
        Self::Number(BigRational::one()).combine('-', self)
    }
}

#[derive(Clone, PartialEq)]
pub enum Expr {
    Skip,
    Fail,
    Action(&'static str),
    /// `e` or `u`.
    Unknown(&'static str),
    Test(String),
    Var(usize),
    Amp(Rc<Expr>, Rc<Expr>),
    Seq(Rc<Expr>, Rc<Expr>),
    Choice(Weight, Rc<Expr>, Rc<Expr>),
    Fix(usize, Rc<Expr>),
    /// A closed system. Its variables are numbered from the first number on.
    Rec(usize, Vec<Expr>),
    /// A closed expression with one action hidden.
    Hide(&'static str, Rc<Expr>),
}

pub fn amp(e: &Expr, f: &Expr) -> Expr {
    Amp(e.clone().into(), f.clone().into())
}

pub fn seq(e: &Expr, f: &Expr) -> Expr {
    Seq(e.clone().into(), f.clone().into())
}

pub fn choice(w: &Weight, e: &Expr, f: &Expr) -> Expr {
    Choice(w.clone(), e.clone().into(), f.clone().into())
}

/// What to write for parameters and `expr`s.
pub type Instance = BTreeMap<String, String>;

impl Expr {
    pub fn text(&self, instance: &Instance) -> String {
        let named = |name: &str| {
            instance
                .get(name)
                .map_or_else(|| name.to_owned(), |value| format!("({value})"))
        };
        match self {
            Skip => "skip".into(),
            Fail => "fail".into(),
            Action(name) => (*name).into(),
            Unknown(name) => named(name),
            Test(condition) => format!("assert({condition})"),
            Var(number) => format!("x{number}"),
            Amp(e, f) => format!("({} & {})", e.text(instance), f.text(instance)),
            Seq(e, f) => format!("({};{})", e.text(instance), f.text(instance)),
            Choice(w, e, f) => {
                let weight: String = w.text().chars().map(|c| named(&c.to_string())).collect();
                format!("({} +[{weight}] {})", e.text(instance), f.text(instance))
            }
            Fix(number, body) => format!("(fix x{number}. {})", body.text(instance)),
            Hide(action, body) => format!("(hide {action} in {})", body.text(instance)),
            Rec(first, bodies) => {
                let equations = bodies
                    .iter()
                    .enumerate()
                    .map(|(i, body)| format!("x{} = {}", first + i, body.text(instance)));
                format!("rec {{ {} }}", equations.collect::<Vec<_>>().join(", "))
            }
        }
    }

    fn parts(&self) -> Vec<&Expr> {
        match self {
            Amp(e, f) | Seq(e, f) | Choice(_, e, f) => vec![e, f],
            Fix(_, body) => vec![body],
            Rec(_, bodies) => bodies.iter().collect(),
            _ => Vec::new(),
        }
    }

    fn map(&self, mut change: impl FnMut(usize, &Expr) -> Expr) -> Expr {
        match self {
            Amp(e, f) => amp(&change(0, e), &change(1, f)),
            Seq(e, f) => seq(&change(0, e), &change(1, f)),
            Choice(w, e, f) => choice(w, &change(0, e), &change(1, f)),
            Fix(number, body) => Fix(*number, change(0, body).into()),
            Rec(first, bodies) => Rec(
                *first,
                bodies
                    .iter()
                    .enumerate()
                    .map(|(i, body)| change(i, body))
                    .collect(),
            ),
            leaf => leaf.clone(),
        }
    }

    /// The same with `skip` for one action.
    pub fn without_action(&self, hidden: &str) -> Expr {
        match self {
            Action(name) if *name == hidden => Skip,
            _ => self.map(|_, part| part.without_action(hidden)),
        }
    }

    fn size(&self) -> usize {
        1 + self.parts().iter().map(|part| part.size()).sum::<usize>()
    }

    fn is_closed_under(&self, bound: &[usize]) -> bool {
        match self {
            Var(number) => bound.contains(number),
            Fix(number, body) => body.is_closed_under(&[bound, &[*number]].concat()),
            Rec(..) => true,
            _ => self.parts().iter().all(|part| part.is_closed_under(bound)),
        }
    }

    fn is_nullable(&self) -> bool {
        match self {
            Skip | Test(_) | Unknown("e") => true,
            Seq(e, f) => e.is_nullable() && f.is_nullable(),
            _ => self.parts().iter().any(|part| part.is_nullable()),
        }
    }

    /// Binders are numbered outwards in, and a copy keeps its numbers, so nothing can be captured.
    fn substitute(&self, number: usize, value: &Expr) -> Expr {
        match self {
            Var(own) if *own == number => value.clone(),
            Fix(own, _) if *own == number => self.clone(),
            _ => self.map(|_, part| part.substitute(number, value)),
        }
    }

    /// The paper's `e[k]`, for a closed `k`.
    fn then(&self, k: &Expr) -> Expr {
        match self {
            Var(_) | Fail => self.clone(),
            Skip => k.clone(),
            Seq(e, f) => seq(e, &f.then(k)),
            Amp(..) | Choice(..) | Fix(..) => self.map(|_, part| part.then(k)),
            _ => seq(self, k),
        }
    }

    /// Changes the subterm number `place`, counted from the top.
    fn at(&self, place: usize, change: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
        if place == 0 {
            return change(self);
        }
        let mut first = 1;
        self.map(|_, part| {
            let own = first..first + part.size();
            first = own.end;
            if own.contains(&place) {
                part.at(place - own.start, change)
            } else {
                part.clone()
            }
        })
    }
}

/// Which constructs to use, beyond actions and constant weights.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub params: bool,
    pub tests: bool,
    pub exprs: bool,
}

pub struct Generator {
    pub random: Random,
    features: Features,
    binders: usize,
}

impl Generator {
    pub fn new(seed: u64, features: Features) -> Self {
        Self::with(Random::new(seed), features)
    }

    pub fn with(random: Random, features: Features) -> Self {
        Self {
            random,
            features,
            binders: 0,
        }
    }

    /// With each feature on a third of the time.
    pub fn with_any_features(mut random: Random) -> Self {
        let features = Features {
            params: random.one_in(3),
            tests: random.one_in(3),
            exprs: random.one_in(3),
        };
        Self::with(random, features)
    }

    pub fn weight(&mut self) -> Weight {
        if self.features.params && self.random.one_in(3) {
            return Weight::Symbolic(
                self.random
                    .pick(&["r", "s", "1-r", "r*s", "r/2", "r^2"])
                    .into(),
            );
        }
        let (n, d) = self.random.pick(&[
            (1, 2),
            (1, 3),
            (2, 3),
            (1, 4),
            (3, 4),
            (2, 5),
            (1, 6),
            (3, 10),
        ]);
        Weight::fraction(n, d)
    }

    fn action(&mut self) -> Expr {
        Action(self.random.pick(&["a", "b", "c"]))
    }

    pub fn condition(&mut self) -> String {
        self.random
            .pick(&["t", "w", "t", "!w", "t and w", "t or !w", "t", "w", NEVER])
            .into()
    }

    /// A closed expression of about this size.
    pub fn expr(&mut self, size: usize) -> Expr {
        self.open(size, &[], &[])
    }

    /// The variables in `free` may be used here; those in `waiting` only after an action.
    fn open(&mut self, size: usize, free: &[usize], waiting: &[usize]) -> Expr {
        let all = [free, waiting].concat();
        if size <= 1 {
            return match self.random.below(12) {
                0..6 if !free.is_empty() => Var(self.random.pick(free)),
                0..6 if !all.is_empty() => seq(&self.action(), &Var(self.random.pick(&all))),
                6 | 7 => Skip,
                8 if self.random.one_in(2) => Fail,
                9 | 10 if self.features.exprs => Unknown(self.random.pick(&["e", "u"])),
                _ => self.action(),
            };
        }
        let first = 1 + self.random.below(size - 1);
        match self.random.below(10) {
            0..3 => choice(
                &self.weight(),
                &self.open(first, free, waiting),
                &self.open(size - first, free, waiting),
            ),
            3 | 4 => amp(
                &self.open(first, free, waiting),
                &self.open(size - first, free, waiting),
            ),
            5 if self.features.tests => {
                let (c, yes, no) = (
                    self.condition(),
                    self.open(first, free, waiting),
                    self.open(size - first, free, waiting),
                );
                amp(
                    &seq(&Test(c.clone()), &yes),
                    &seq(&Test(format!("!({c})")), &no),
                )
            }
            5..8 => {
                let left = self.expr(first.min(3));
                let rest = size - first.min(3);
                seq(
                    &left,
                    &if left.is_nullable() {
                        self.open(rest, free, waiting)
                    } else {
                        self.open(rest, &all, &[])
                    },
                )
            }
            _ => {
                self.binders += 1;
                let number = self.binders;
                Fix(
                    number,
                    self.open(size - 1, free, &[waiting, &[number]].concat())
                        .into(),
                )
            }
        }
    }

    /// Every way in which one axiom rewrites the top of `expr`, with the axiom's name.
    pub fn rewrites(&mut self, expr: &Expr) -> Vec<(&'static str, Expr)> {
        let closed = |expr: &Expr| expr.is_closed_under(&[]);
        let mut all = Vec::new();
        if let [l, r] = expr.parts()[..] {
            let spread = |inner: &Expr, put: &dyn Fn(&Expr) -> Expr| inner.map(|_, part| put(part));
            all.extend(match (expr, l) {
                (Amp(..), Amp(e, f)) => Some(("amp_assoc", amp(e, &amp(f, r)))),
                (Amp(..), Choice(..)) => Some(("choice_amp", spread(l, &|part| amp(part, r)))),
                (Choice(s, ..), Choice(w, e, f)) => {
                    let both = w.combine('*', s);
                    Some((
                        "choice_assoc",
                        choice(
                            &both,
                            e,
                            &choice(
                                &s.combine('-', &both).combine('/', &both.complement()),
                                f,
                                r,
                            ),
                        ),
                    ))
                }
                (Seq(..), Seq(e, f)) => Some(("seq_assoc", seq(e, &seq(f, r)))),
                (Seq(..), Skip) => Some(("skip_seq", r.clone())),
                (Seq(..), Fail) => Some(("fail_seq", Fail)),
                (Seq(..), Amp(..)) => Some(("amp_seq", spread(l, &|part| seq(part, r)))),
                (Seq(..), Choice(..)) => Some(("choice_seq", spread(l, &|part| seq(part, r)))),
                (Seq(..), Fix(..)) if closed(r) => Some(("auto", l.then(r))),
                _ => None,
            });
            all.extend(match (expr, l, r) {
                (Amp(..), _, Fail) => Some(("amp_unit", l.clone())),
                (Seq(..), _, Skip) => Some(("seq_skip", l.clone())),
                (Seq(..), _, Fail) => Some(("seq_fail", Fail)),
                (Choice(..), _, _) if l == r => Some(("choice_idem", l.clone())),
                (Seq(..), Action(_), Amp(..)) => {
                    Some(("action_amp", spread(r, &|part| seq(l, part))))
                }
                (Seq(..), Action(_), Choice(..)) => {
                    Some(("action_choice", spread(r, &|part| seq(l, part))))
                }
                (Seq(..), Test(_), Amp(..)) => Some(("test_amp", spread(r, &|part| seq(l, part)))),
                (Seq(..), Test(_), Choice(..)) => {
                    Some(("test_choice", spread(r, &|part| seq(l, part))))
                }
                (Seq(..), Test(c), Test(d)) => Some(("test_seq", Test(format!("({c}) and ({d})")))),
                (Seq(..), _, Seq(f, g)) => Some(("seq_assoc", seq(&seq(l, f), g))),
                (Amp(..), Seq(e, g), Seq(f, h)) if g == h => Some(("amp_seq", seq(&amp(e, f), g))),
                (Choice(w, ..), Seq(e, g), Seq(f, h)) if g == h => {
                    Some(("choice_seq", seq(&choice(w, e, f), g)))
                }
                (Amp(..), _, Amp(f, g)) => Some(("amp_assoc", amp(&amp(l, f), g))),
                _ => None,
            });
        }
        all.extend(match expr {
            Amp(e, f) => vec![("amp_comm", amp(f, e))],
            Choice(w, e, f) => vec![("choice_comm", choice(&w.complement(), f, e))],
            Fix(x, body) => {
                vec![
                    ("unfold", body.substitute(*x, expr)),
                    ("auto", Fix(*x, body.substitute(*x, body).into())),
                ]
            }
            Skip if self.features.tests => {
                let c = self.condition();
                vec![
                    (
                        "test_cases",
                        amp(&Test(c.clone()), &Test(format!("!({c})"))),
                    ),
                    ("test_true", Test(format!("({c}) or !({c})"))),
                ]
            }
            Test(c) if c == NEVER => vec![("test_false", Fail)],
            Test(c) => vec![("boolean", Test(format!("!!({c})")))],
            _ => Vec::new(),
        });
        if all.is_empty() || self.random.one_in(6) {
            let padded = [
                ("choice_idem", choice(&self.weight(), expr, expr)),
                ("amp_unit", amp(expr, &Fail)),
                ("skip_seq", seq(&Skip, expr)),
            ];
            all.push(self.random.pick(&padded));
        }
        all
    }

    /// `expr +[1] other`. It is kept out of [`Self::rewrites`], since `choice_assoc` may not apply to it.
    pub fn certain(&mut self, expr: &Expr) -> Expr {
        choice(&Weight::fraction(1, 1), expr, &self.expr(3))
    }

    /// One rewrite somewhere in `expr`, and the name of its rule.
    pub fn rewrite(&mut self, expr: &Expr) -> (&'static str, Expr) {
        let (place, mut name) = (self.random.below(expr.size()), "");
        let result = expr.at(place, &mut |part| {
            let rewrites = self.rewrites(part);
            let (rule, result) = self.random.pick(&rewrites);
            name = rule;
            result
        });
        (name, result)
    }

    /// `expr` after some rewrites.
    pub fn scramble(&mut self, expr: &Expr, steps: usize) -> Expr {
        let mut expr = expr.clone();
        for _ in 0..steps {
            if self.random.is_spent() {
                break;
            }
            let (_, next) = self.rewrite(&expr);
            if next.size() <= 90 {
                expr = next;
            }
        }
        expr
    }

    /// One expression, rewritten two ways.
    pub fn scrambled(&mut self) -> [Expr; 2] {
        let size = 4 + self.random.below(8);
        let start = self.expr(size);
        [self.scramble(&start, 14), self.scramble(&start, 14)]
    }

    /// `u = P(a;v), v = Q(u)`, solved once for `u` and once for `v`.
    pub fn rolled(&mut self) -> [Expr; 2] {
        let (us, vs) = (2 + self.random.below(2), 2 + self.random.below(2));
        let mut polynomial = |atom: &mut dyn FnMut(&mut Self) -> Expr| {
            let mut product = |this: &mut Self| {
                if this.random.one_in(3) {
                    amp(&atom(this), &atom(this))
                } else {
                    atom(this)
                }
            };
            let (first, second) = (product(self), product(self));
            choice(&self.weight(), &first, &second)
        };
        let step = &mut |this: &mut Self| {
            if this.random.one_in(4) {
                Skip
            } else {
                seq(&this.action(), &Var(100 + this.random.below(vs)))
            }
        };
        let p: Vec<_> = (0..us).map(|_| polynomial(step)).collect();
        let q: Vec<_> = (0..vs)
            .map(|_| polynomial(&mut |this| Var(201 + this.random.below(us))))
            .collect();
        let put = |body: &Expr, first: usize, values: &[Expr]| {
            (first..)
                .zip(values)
                .fold(body.clone(), |body, (x, value)| body.substitute(x, value))
        };
        let in_u = [q[0].clone()]
            .into_iter()
            .chain(p.iter().map(|body| put(body, 100, &q)))
            .collect();
        let in_v = q.iter().map(|body| put(body, 201, &p)).collect();
        [
            self.scramble(&Rec(200, in_u), 10),
            self.scramble(&Rec(100, in_v), 10),
        ]
    }

    /// A true equation.
    pub fn truth(&mut self) -> [Expr; 2] {
        if self.random.one_in(4) {
            self.rolled()
        } else {
            self.scrambled()
        }
    }

    /// `expr` with one small change, which seldom leaves it equal.
    pub fn mutate(&mut self, expr: &Expr) -> Expr {
        expr.at(
            self.random.below(expr.size()),
            &mut |part| match (self.random.below(4), part) {
                (0 | 1, Action(_)) => self.action(),
                (0 | 1, Choice(_, e, f)) => choice(&self.weight(), e, f),
                (0, Amp(e, f)) => choice(&self.weight(), e, f),
                (0 | 1, Test(_)) => Test(self.condition()),
                (0 | 1, Seq(e, f)) if matches!(**f, Amp(..) | Choice(..)) => {
                    f.map(|_, branch| seq(e, branch))
                }
                (2, _) => choice(&Weight::fraction(999_999, 1_000_000), part, &Fail),
                _ => amp(part, part),
            },
        )
    }

    /// An equation that is true about half of the time.
    pub fn conjecture(&mut self) -> [Expr; 2] {
        let [left, right] = self.truth();
        if self.random.one_in(2) {
            [left, right]
        } else {
            [left, self.mutate(&right)]
        }
    }

    /// Values for all parameters and `expr`s.
    pub fn instance(&mut self) -> Instance {
        let values = [
            ("r", self.random.pick(&["1/2", "1/7", "4/5"])),
            ("s", self.random.pick(&["1/3", "5/6"])),
            (
                "e",
                self.random
                    .pick(&["skip", "2 skip", "a & b", "skip +[1/3] c", "fail", "!t"]),
            ),
            ("u", self.random.pick(&["a", "a & b", "b +[1/2] c", "2c"])),
        ];
        values
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect()
    }
}

/// `left = right`, with its names as they are.
pub fn equation([left, right]: &[Expr; 2]) -> String {
    format!(
        "{} = {}",
        left.text(&Instance::new()),
        right.text(&Instance::new())
    )
}
