//! Pairs of large `if`/`while` programs: equal, or different on one rare path.

use super::random::Random;
use Program::*;

#[derive(Clone)]
enum Program {
    Skip,
    Action(usize),
    Seq(Box<Program>, Box<Program>),
    If(String, Box<Program>, Box<Program>),
    While(String, Box<Program>),
}

fn seq(first: Program, second: Program) -> Program {
    Seq(first.into(), second.into())
}

fn branch(condition: &str, yes: Program, no: Program) -> Program {
    If(condition.to_owned(), yes.into(), no.into())
}

impl Program {
    fn text(&self) -> String {
        match self {
            Skip => "skip".into(),
            Action(number) => format!("a{number}"),
            Seq(first, second) => format!("({};{})", first.text(), second.text()),
            If(c, yes, no) => format!("(if {c} then {} else {})", yes.text(), no.text()),
            While(c, body) => format!("(while {c} do {})", body.text()),
        }
    }

    fn always_acts(&self) -> bool {
        match self {
            Skip | While(..) => false,
            Action(_) => true,
            Seq(first, second) => first.always_acts() || second.always_acts(),
            If(_, yes, no) => yes.always_acts() && no.always_acts(),
        }
    }

    fn map(&self, change: &mut dyn FnMut(&Program) -> Program) -> Program {
        match self {
            Seq(first, second) => seq(change(first), change(second)),
            If(c, yes, no) => branch(c, change(yes), change(no)),
            While(c, body) => While(c.clone(), change(body).into()),
            leaf => leaf.clone(),
        }
    }
}

struct Generator {
    random: Random,
    tests: usize,
    actions: usize,
}

impl Generator {
    /// A condition on `size` different tests, so that it can both hold and fail.
    fn condition(&mut self) -> String {
        let (size, first) = (
            1 + self.random.below(5.min(self.tests)),
            self.random.below(self.tests),
        );
        let stride = self.random.pick(&[1, 3, 7].map(|stride| {
            if self.tests.is_multiple_of(stride) {
                1
            } else {
                stride
            }
        }));
        (0..size).fold(String::new(), |text, index| {
            let literal = format!(
                "{}t{}",
                self.random.pick(&["", "!"]),
                (first + index * stride) % self.tests
            );
            if index == 0 {
                literal
            } else {
                format!("({text} {} {literal})", self.random.pick(&["and", "or"]))
            }
        })
    }

    fn action(&mut self) -> Program {
        self.actions += 1;
        Action(self.actions)
    }

    fn program(&mut self, actions: usize) -> Program {
        if actions == 1 {
            return if self.random.one_in(6) {
                branch(&self.condition(), self.action(), Skip)
            } else {
                self.action()
            };
        }
        let first = 1 + self.random.below(actions - 1);
        match self.random.below(10) {
            0..4 => seq(self.program(first), self.program(actions - first)),
            4..8 => branch(
                &self.condition(),
                self.program(first),
                self.program(actions - first),
            ),
            _ => While(
                self.condition(),
                seq(self.program(actions - 1), self.action()).into(),
            ),
        }
    }

    /// An equal program, by the laws of guarded Kleene algebra.
    fn rewritten(&mut self, program: &Program) -> Program {
        let program = program.map(&mut |part| self.rewritten(part));
        let small = |part: &Program| part.text().len() < 200;
        match (self.random.below(3), program) {
            (0, If(c, yes, no)) => If(format!("!({c})"), no, yes),
            (1, If(c, yes, no)) => match *yes {
                If(d, e, f) => branch(&format!("({d} and {c})"), *e, If(c, f, no)),
                yes => branch(&c, branch(&c, yes, Action(0)), *no),
            },
            (0 | 1, Seq(first, k)) => match *first {
                Seq(e, f) => Seq(e, Seq(f, k).into()),
                If(c, yes, no) if small(&k) => branch(&c, Seq(yes, k.clone()), Seq(no, k)),
                first => seq(seq(first, Skip), *k),
            },
            (0, While(c, body)) if small(&body) => {
                branch(&c, seq((*body).clone(), While(c.clone(), body)), Skip)
            }
            (1, While(c, body)) if small(&body) && body.always_acts() => While(
                c.clone(),
                seq((*body).clone(), branch(&c, *body, Skip)).into(),
            ),
            (_, program) => program,
        }
    }

    /// `program`, but where it would do the action `target` and then find all tests true, it does one more.
    fn spoiled(&self, program: &Program, target: usize) -> Program {
        let all = (0..self.tests)
            .map(|test| format!("t{test}"))
            .collect::<Vec<_>>()
            .join(" and ");
        match program {
            Action(number) if *number == target => {
                seq(program.clone(), branch(&all, Action(0), Skip))
            }
            _ => program.map(&mut |part| self.spoiled(part, target)),
        }
    }
}

/// An equation between two programs of `actions` actions and `tests` tests. If `spoil`, they differ on one rare
/// path, unless that path is dead code.
pub fn pair(seed: u64, actions: usize, tests: usize, spoil: bool) -> String {
    let mut generator = Generator {
        random: Random::new(seed),
        tests,
        actions: 0,
    };
    let (program, target) = (
        generator.program(actions),
        1 + generator.random.below(actions),
    );
    let other = if spoil {
        generator.spoiled(&program, target)
    } else {
        program.clone()
    };
    let other = generator.rewritten(&other);
    format!(
        "{} = {}",
        program.text(),
        generator.rewritten(&other).text()
    )
}
