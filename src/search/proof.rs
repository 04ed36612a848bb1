//! Theorems with a record of how they were made, and ways to chain them.

use std::cell::Cell;
use std::sync::Arc;

use super::script::{Claimed, Line, Reason, Rule};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};
use crate::kernel::{self, Axiom, Theorem};
use crate::term::{Condition, Equation, Substitution, System, Term};

thread_local!(static TRACING: Cell<bool> = const { Cell::new(false) });

/// Runs `job` so that its proofs can be turned into chains. That costs memory, so it is not the default.
pub fn traced<T>(job: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            TRACING.set(self.0);
        }
    }
    let _restore = Restore(TRACING.replace(true));
    job()
}

/// A theorem, and inside [`traced`] the steps that made it.
#[derive(Clone)]
pub struct Proof {
    theorem: Theorem,
    trace: Option<Arc<Trace>>,
}

enum Trace {
    Step(Reason),
    Flipped(Proof),
    Then(Proof, Proof),
    Operands(Proof, Proof),
    Instance(Proof, Substitution),
    Unique(Arc<[Proof]>),
}

/// A search must only take steps that are right; if one is not, its answer is `unknown`.
fn accepted<T>(result: Result<T, kernel::Error>) -> T {
    result.unwrap_or_else(|error| stop(Stop::Rejected(error.to_string())))
}

fn trace(make: impl FnOnce() -> Trace) -> Option<Arc<Trace>> {
    TRACING.get().then(|| Arc::new(make()))
}

impl Proof {
    /// A theorem that a chain shows as one step.
    pub fn step(theorem: Theorem, reason: impl FnOnce() -> Reason) -> Self {
        Self {
            theorem,
            trace: trace(|| Trace::Step(reason())),
        }
    }

    /// `term = term`.
    pub fn start(term: &Term) -> Self {
        Self {
            theorem: accepted(Theorem::reflexivity(term)),
            trace: None,
        }
    }

    /// `goal`, with itself as its hypothesis.
    pub fn assume(goal: &Equation) -> Self {
        Self::step(accepted(Theorem::assume(goal)), || Reason::Sorry)
    }

    /// The axiom at the top of `term`, if it applies.
    pub fn try_axiom(axiom: Axiom, term: &Term) -> Result<Self, kernel::Error> {
        Ok(Self::step(Theorem::axiom(axiom, term)?, || {
            Reason::Rule(Rule::Axiom(axiom))
        }))
    }

    /// The axiom at the top of `term`.
    pub fn axiom(axiom: Axiom, term: &Term) -> Self {
        accepted(Self::try_axiom(axiom, term))
    }

    /// `c = d`, for equivalent conditions.
    pub fn boolean(c: &Condition, d: &Condition) -> Self {
        Self::step(accepted(Theorem::boolean(c, d)), || {
            Reason::Rule(Rule::Boolean)
        })
    }

    /// From `d_i = F_i[d]`, that `d_i = rec_i F`.
    pub fn try_unique(system: &System, premises: Vec<Self>) -> Result<Vec<Self>, kernel::Error> {
        let theorems = Theorem::unique(
            system,
            &premises.iter().map(Self::theorem).collect::<Vec<_>>(),
        )?;
        let trace = trace(|| Trace::Unique(premises.into()));
        Ok(theorems
            .into_iter()
            .map(|theorem| Self {
                theorem,
                trace: trace.clone(),
            })
            .collect())
    }

    /// [`Self::try_unique`], where it must apply.
    pub fn unique(system: &System, premises: Vec<Self>) -> Vec<Self> {
        accepted(Self::try_unique(system, premises))
    }

    /// Rewrites both operands of `term`.
    pub fn operands(term: &Term, first: Self, second: Self) -> Self {
        let theorem = accepted(Theorem::congruence(term, &first.theorem, &second.theorem));
        Self {
            theorem,
            trace: trace(|| Trace::Operands(first, second)),
        }
    }

    /// The theorem.
    pub fn theorem(&self) -> &Theorem {
        &self.theorem
    }

    /// What it proves.
    pub fn equation(&self) -> &Equation {
        self.theorem.equation()
    }

    /// The term that it has reached.
    pub fn end(&self) -> &Term {
        &self.equation().right
    }

    /// Whether it goes nowhere.
    pub fn is_trivial(&self) -> bool {
        self.equation().left == *self.end()
    }

    /// The same, read backwards.
    pub fn flipped(self) -> Self {
        let trace = trace(|| Trace::Flipped(self.clone()));
        Self {
            theorem: self.theorem.symmetry(),
            trace,
        }
    }

    /// An instance.
    pub fn instantiate(&self, substitution: &Substitution) -> Self {
        let theorem = accepted(self.theorem.instantiate(substitution));
        Self {
            theorem,
            trace: trace(|| Trace::Instance(self.clone(), substitution.clone())),
        }
    }

    /// Goes on with `next`, which starts where this ends.
    pub fn then(self, next: Self) -> Self {
        let trace = trace(|| Trace::Then(self.clone(), next.clone()));
        Self {
            theorem: accepted(self.theorem.transitivity(next.theorem)),
            trace,
        }
    }

    /// Goes on with a proof about the term reached.
    pub fn next(self, step: impl FnOnce(&Term) -> Self) -> Self {
        let next = step(self.end());
        self.then(next)
    }

    /// Goes on with an axiom.
    pub fn by(self, axiom: Axiom) -> Self {
        self.next(|term| Self::axiom(axiom, term))
    }

    /// Goes on to `term`, by an axiom read from right to left.
    pub fn back(self, axiom: Axiom, term: &Term) -> Self {
        self.then(Self::axiom(axiom, term).flipped())
    }

    /// Goes on inside the operands. `step` gets `true` for the first and `false` for the second.
    pub fn inside(self, mut step: impl FnMut(bool, &Term) -> Self) -> Self {
        let Some((e, f)) = self.end().operands() else {
            return self;
        };
        let (first, second) = (step(true, e), step(false, f));
        if first.is_trivial() && second.is_trivial() {
            return self;
        }
        self.next(|term| Self::operands(term, first, second))
    }

    /// Goes on inside both operands.
    pub fn both(self, mut step: impl FnMut(&Term) -> Self) -> Self {
        self.inside(|_, term| step(term))
    }

    /// Goes on inside the first operand.
    pub fn first(self, mut step: impl FnMut(&Term) -> Self) -> Self {
        self.inside(|first, term| if first { step(term) } else { Self::start(term) })
    }

    /// Goes on inside the second operand.
    pub fn second(self, mut step: impl FnMut(&Term) -> Self) -> Self {
        self.inside(|first, term| if first { Self::start(term) } else { step(term) })
    }

    /// The traced steps as a chain of at most `most` lines, whose `have`s avoid the names that are `taken`.
    pub fn chain(&self, most: usize, taken: &dyn Fn(&Name) -> bool) -> Option<Reason> {
        let mut writer = Writer {
            haves: Vec::new(),
            named: Map::default(),
            room: most,
            taken,
            instances: Vec::new(),
        };
        let mut steps = writer.steps(self)?;
        if steps.len() == 1 && writer.haves.is_empty() {
            return steps.pop().map(|line| line.by);
        }
        writer.haves.append(&mut steps);
        Some(if writer.haves.is_empty() {
            Reason::Def
        } else {
            Reason::Chain(writer.haves)
        })
    }
}

struct Writer<'a> {
    haves: Vec<Line>,
    named: Map<Equation, Name>,
    room: usize,
    taken: &'a dyn Fn(&Name) -> bool,
    instances: Vec<&'a Substitution>,
}

/// The terms around the place being rewritten, outermost first, each with whether that is in its first operand.
type Context = Vec<(Term, bool)>;

impl<'a> Writer<'a> {
    fn instance(&self, term: &Term) -> Option<Term> {
        self.instances
            .iter()
            .rev()
            .try_fold(term.clone(), |term, substitution| substitution.apply(&term))
    }

    fn steps(&mut self, proof: &'a Proof) -> Option<Vec<Line>> {
        let mut steps = Vec::new();
        self.write(proof, false, &mut Vec::new(), &mut steps)?;
        Some(steps)
    }

    fn write(
        &mut self,
        proof: &'a Proof,
        flipped: bool,
        context: &mut Context,
        steps: &mut Vec<Line>,
    ) -> Option<()> {
        spend(10);
        if proof.is_trivial() {
            return Some(());
        }
        let [from, to] = if flipped {
            [proof.end(), &proof.equation().left]
        } else {
            proof.equation().sides()
        };
        let reason = match &**proof.trace.as_ref()? {
            Trace::Step(reason) => reason.clone(),
            Trace::Unique(premises) => self.unique(premises)?,
            Trace::Flipped(inner) => return self.write(inner, !flipped, context, steps),
            Trace::Then(first, second) => {
                let order = if flipped {
                    [second, first]
                } else {
                    [first, second]
                };
                return order
                    .into_iter()
                    .try_for_each(|part| self.write(part, flipped, context, steps));
            }
            Trace::Operands(first, second) => {
                for (part, around, is_first) in [(first, from, true), (second, to, false)] {
                    context.push((self.instance(around)?, is_first));
                    self.write(part, flipped, context, steps)?;
                    context.pop();
                }
                return Some(());
            }
            Trace::Instance(inner, substitution) => {
                self.instances.push(substitution);
                self.write(inner, flipped, context, steps)?;
                return self.instances.pop().map(drop);
            }
        };
        let whole =
            context
                .iter()
                .rev()
                .try_fold(self.instance(to)?, |part, (around, is_first)| {
                    let (e, f) = around.operands()?;
                    Some(if *is_first {
                        around.with_operands(&part, f)
                    } else {
                        around.with_operands(e, &part)
                    })
                })?;
        self.room = self.room.checked_sub(1)?;
        steps.push(Line::new(Claimed::Step(whole), reason));
        Some(())
    }

    fn unique(&mut self, premises: &'a [Proof]) -> Option<Reason> {
        let mut names = Vec::new();
        for premise in premises {
            let equation = Equation {
                left: self.instance(&premise.equation().left)?,
                right: self.instance(premise.end())?,
            };
            if !self.named.contains_key(&equation) {
                let mut steps = self.steps(premise)?;
                let by = match steps.len() {
                    0 | 1 => steps.pop().map_or(Reason::Def, |line| line.by),
                    _ => Reason::Chain(steps),
                };
                if premises.len() == 1 && !matches!(by, Reason::Chain(_)) {
                    return Some(Reason::Unique(Box::new(by)));
                }
                let name = Name::new(&format!("round{}", self.haves.len() + 1));
                let name =
                    std::iter::successors(Some(name), |name| Some(Name::new(&format!("{name}'"))))
                        .find(|name| !(self.taken)(name))?;
                self.haves
                    .push(Line::new(Claimed::Have(name.clone(), equation.clone()), by));
                self.named.insert(equation.clone(), name);
            }
            names.push(self.named[&equation].clone());
        }
        Some(match names.as_slice() {
            [only] => Reason::Unique(Box::new(Reason::Rule(Rule::Local(only.clone())))),
            _ => Reason::Premises(names),
        })
    }
}
