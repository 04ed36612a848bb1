//! Random equations whose loops can go round with no action: through coins, through tests, nested, and hidden.

use super::equations::{Expr, Features, Generator, amp, choice, seq};
use super::random::Random;

/// Above the numbers that a [`Generator`] gives to its own binders.
const FIRST_BINDER: usize = 1_000;

pub struct SilentLoops {
    pub generator: Generator,
    features: Features,
    binders: usize,
    /// Whether an action may be the one that `hide` hides.
    hiding: bool,
}

impl SilentLoops {
    pub fn new(seed: u64) -> Self {
        let mut random = Random::new(!seed);
        let hiding = random.one_in(4);
        let features = Features {
            params: random.one_in(3),
            tests: !hiding && !random.one_in(3),
            exprs: !hiding && random.one_in(4),
        };
        Self {
            generator: Generator::new(seed, features),
            features,
            binders: FIRST_BINDER,
            hiding,
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.generator.random.below(bound)
    }

    fn action(&mut self) -> Expr {
        Expr::Action(self.generator.random.pick(&["a", "b", "c"]))
    }

    fn binder(&mut self) -> usize {
        self.binders += 1;
        self.binders
    }

    /// `if` or a coin: neither is a fork.
    fn either(&mut self, yes: &Expr, no: &Expr) -> Expr {
        if !self.features.tests || self.generator.random.one_in(2) {
            return choice(&self.generator.weight(), yes, no);
        }
        let condition = self.generator.condition();
        let otherwise = Expr::Test(format!("!({condition})"));
        amp(&seq(&Expr::Test(condition), yes), &seq(&otherwise, no))
    }

    fn leaf(&mut self, variables: &[usize]) -> Expr {
        let variable = match variables {
            [] => Expr::Skip,
            _ => Expr::Var(self.generator.random.pick(variables)),
        };
        match self.below(12) {
            0..3 if self.hiding => seq(&Expr::Action("h"), &variable),
            0..5 => variable,
            5 | 6 => seq(&self.action(), &variable),
            7 => Expr::Skip,
            8 => Expr::Fail,
            9 if self.features.exprs => seq(&Expr::Unknown("u"), &variable),
            10 if self.features.exprs => Expr::Unknown("e"),
            _ => self.action(),
        }
    }

    /// Any of the `variables` may be reached with no action.
    fn body(&mut self, size: usize, variables: &[usize]) -> Expr {
        if size <= 1 {
            return self.leaf(variables);
        }
        let first = 1 + self.below(size - 1);
        match self.below(10) {
            0..5 => {
                let (yes, no) = (
                    self.body(first, variables),
                    self.body(size - first, variables),
                );
                self.either(&yes, &no)
            }
            5 => {
                let acting = seq(&self.action(), &self.body(first, variables));
                amp(&acting, &self.body(size - first, &[]))
            }
            6 | 7 => seq(&self.body(first, &[]), &self.body(size - first, variables)),
            _ => self.fixpoint(size, variables),
        }
    }

    fn fixpoint(&mut self, size: usize, variables: &[usize]) -> Expr {
        let own = self.binder();
        let variables = [variables, &[own]].concat();
        let first = 1 + self.below(size - 1);
        let (yes, no) = (
            self.body(first, &variables),
            self.body(size - first, &variables),
        );
        Expr::Fix(own, self.either(&yes, &no).into())
    }

    fn system(&mut self) -> Expr {
        let variables = Vec::from_iter((0..2 + self.below(2)).map(|_| self.binder()));
        let mut bodies = Vec::new();
        for _ in &variables {
            let (yes, no) = (self.leaf(&variables), self.body(2, &variables));
            bodies.push(self.either(&yes, &no));
        }
        Expr::Rec(variables[0], bodies)
    }

    /// An equation that is true more often than not. A side may have a fork on a silent cycle, and be refused.
    pub fn conjecture(&mut self) -> [Expr; 2] {
        let size = 3 + self.below(6);
        let start = match self.below(4) {
            0 => self.system(),
            _ => self.fixpoint(size, &[]),
        };
        let mut other = start.without_action("h");
        let left = if self.hiding {
            Expr::Hide("h", start.into())
        } else {
            start
        };
        if self.generator.random.one_in(3) {
            // To try again is to try once.
            let again = self.binder();
            other = Expr::Fix(
                again,
                choice(&self.generator.weight(), &other, &Expr::Var(again)).into(),
            );
        }
        other = self.generator.scramble(&other, 6);
        if self.generator.random.one_in(3) {
            other = self.generator.mutate(&other);
        }
        [left, other]
    }
}
