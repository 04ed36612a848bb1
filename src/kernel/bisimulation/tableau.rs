//! Whether some conditions can hold together, with no decision diagram. No one order of 200 tests suits thousands of
//! unrelated conditions, but each question here is about a few of them.
//!
//! A condition becomes a circuit of many-way `and` gates with sorted inputs, so most that are equal become the same.
//! To assume a gate true is to assume its inputs. A gate that is assumed false needs an input that is, and the
//! search tries each in turn. A contradiction carries the guesses that are to *blame* for it, so that the search
//! does not try to mend it by changing any other.
//!
//! For example, `s or t` is the negation of the gate `!s and !t`. With `!s` assumed as well, that false gate has one
//! input left, so `!t` is false. The search finds the case in which only `t` holds, and makes no guess.

use std::ops::Not;

use crate::base::budget::spend;
use crate::base::{Map, Name, scramble};
use crate::term::{Condition, Connective};

/// A gate, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    /// The literal that is always true: gate 0, the `and` of no input.
    const TRUE: Self = Self(0);

    fn gate(self) -> usize {
        self.0 as usize / 2
    }

    fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The truth of a condition in each of 512 fixed random cases of the tests, one bit for each. A bit that is set shows
/// with no search that the condition can hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Samples([u64; 8]);

impl Samples {
    /// True in every sampled case.
    pub const ALL: Self = Self([u64::MAX; 8]);
    /// True in no sampled case.
    pub const NONE: Self = Self([0; 8]);

    /// The sampled cases in which both are true.
    pub fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

/// The guesses that an assumption rests on, as a bit for each depth. The last bit also stands for all that are deeper.
type Blame = u128;

struct Gate<'a> {
    /// The test that this gate is; `None` if it is the `and` of its inputs.
    test: Option<&'a Name>,
    inputs: Box<[Literal]>,
    samples: Samples,
    /// Whether the gate or its negation is assumed, if either is, and the guesses to blame for that.
    assumed: Option<(Literal, Blame)>,
}

/// Gates, and a stack of assumptions about them.
pub struct Tableau<'a> {
    gates: Vec<Gate<'a>>,
    conditions: Map<&'a Condition, Literal>,
    conjunctions: Map<Box<[Literal]>, Literal>,
    /// The assumed literals, oldest first.
    trail: Vec<Literal>,
}

impl<'a> Tableau<'a> {
    /// A tableau with no condition and no assumption.
    pub fn new() -> Self {
        let mut tableau = Self {
            gates: Vec::new(),
            conditions: Map::default(),
            conjunctions: Map::default(),
            trail: Vec::new(),
        };
        tableau.add(None, [].into(), Samples::ALL);
        tableau.gates[0].assumed = Some((Literal::TRUE, 0));
        tableau
    }

    fn add(&mut self, test: Option<&'a Name>, inputs: Box<[Literal]>, samples: Samples) -> Literal {
        self.gates.push(Gate {
            test,
            inputs,
            samples,
            assumed: None,
        });
        Literal(2 * (self.gates.len() as u32 - 1))
    }

    /// The literal that is true just where `condition` holds.
    pub fn literal(&mut self, condition: &'a Condition) -> Literal {
        spend(2);
        if let Some(&literal) = self.conditions.get(condition) {
            return literal;
        }
        let literal = match condition.connective() {
            Connective::Constant(true) => Literal::TRUE,
            Connective::Constant(false) => !Literal::TRUE,
            Connective::Test(test) => {
                let samples = std::array::from_fn(|word| scramble(test.seed(), word as u64));
                self.add(Some(test), [].into(), Samples(samples))
            }
            Connective::Not(c) => !self.literal(c),
            Connective::And(c, d) => {
                let both = [self.literal(c), self.literal(d)];
                self.conjunction(both)
            }
            Connective::Or(c, d) => {
                let neither = [!self.literal(c), !self.literal(d)];
                !self.conjunction(neither)
            }
            Connective::Holds(_) => unreachable!("a flow graph has no variable"),
        };
        self.conditions.insert(condition, literal);
        literal
    }

    /// The literal for the `and` of `operands`. An operand that is itself an `and` gate gives its inputs instead.
    fn conjunction(&mut self, operands: [Literal; 2]) -> Literal {
        let mut inputs = Vec::new();
        for operand in operands {
            let gate = &self.gates[operand.gate()];
            if operand.is_negated() || gate.test.is_some() {
                inputs.push(operand);
            } else {
                inputs.extend(&gate.inputs);
            }
        }
        spend(10 + inputs.len() as u64);
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return Literal::TRUE,
            [only] => return only,
            _ => {}
        }
        if let Some(&literal) = self.conjunctions.get(&inputs[..]) {
            return literal;
        }
        let samples = self.samples(operands[0]).and(self.samples(operands[1]));
        let literal = self.add(None, inputs[..].into(), samples);
        self.conjunctions.insert(inputs.into(), literal);
        literal
    }

    /// The truth of `literal` in the sampled cases.
    pub fn samples(&self, literal: Literal) -> Samples {
        let Samples(words) = self.gates[literal.gate()].samples;
        Samples(words.map(|word| if literal.is_negated() { !word } else { word }))
    }

    /// The value that `literal` is assumed to have, if any.
    pub fn value(&self, literal: Literal) -> Option<bool> {
        let (assumed, _) = self.gates[literal.gate()].assumed?;
        Some(assumed == literal)
    }

    /// The number of assumptions, as a mark that [`Self::undo`] can go back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the assumptions since `mark`.
    pub fn undo(&mut self, mark: usize) {
        for literal in self.trail.drain(mark..) {
            self.gates[literal.gate()].assumed = None;
        }
    }

    /// Assumes `literal`, and returns `false` if that is plainly a contradiction. Only [`Self::example`] finds them
    /// all.
    pub fn assume(&mut self, literal: Literal) -> bool {
        self.suppose(literal, 0).is_ok()
    }

    /// Assumes `literal`, and its inputs if it is a true gate. The error has the guesses to blame for a contradiction.
    fn suppose(&mut self, literal: Literal, blame: Blame) -> Result<(), Blame> {
        spend(1);
        let gate = &mut self.gates[literal.gate()];
        match gate.assumed {
            Some((assumed, _)) if assumed == literal => return Ok(()),
            Some((_, other)) => return Err(blame | other),
            None => gate.assumed = Some((literal, blame)),
        }
        self.trail.push(literal);
        if !literal.is_negated() {
            for index in 0..gate.inputs.len() {
                self.suppose(self.gates[literal.gate()].inputs[index], blame)?;
            }
        }
        Ok(())
    }

    /// A case that meets the assumptions, as the list of the tests that hold in it; `None` if there is no such case.
    pub fn example(&mut self) -> Option<Vec<&'a Name>> {
        let mark = self.mark();
        let holding = self.search(0).ok().map(|()| {
            let true_ones = self.trail.iter().filter(|literal| !literal.is_negated());
            true_ones
                .filter_map(|literal| self.gates[literal.gate()].test)
                .collect()
        });
        self.undo(mark);
        holding
    }

    /// Adds assumptions until every false gate has a false input. All assumptions are then true in the case where just
    /// the assumed tests hold. The error has the guesses to blame if that cannot be done.
    fn search(&mut self, depth: u32) -> Result<(), Blame> {
        let guess: Blame = 1 << depth.min(Blame::BITS - 1);
        while let Some(Need {
            input,
            others,
            blame,
        }) = self.most_pressing()
        {
            let Some(input) = input else {
                return Err(blame);
            };
            if others == 0 {
                self.suppose(!input, blame)?;
                continue;
            }
            let mark = self.mark();
            let tried = self.suppose(!input, guess);
            let Err(blame) = tried.and_then(|()| self.search(depth + 1)) else {
                return Ok(());
            };
            self.undo(mark);
            if blame & guess == 0 {
                return Err(blame);
            }
            let is_shared = depth >= Blame::BITS - 1;
            self.suppose(input, if is_shared { blame } else { blame & !guess })?;
        }
        Ok(())
    }

    /// Of the false gates with no false input, the latest of those that have the fewest inputs left.
    fn most_pressing(&self) -> Option<Need> {
        spend(1 + self.trail.len() as u64 / 2);
        let mut best: Option<Need> = None;
        for need in self
            .trail
            .iter()
            .rev()
            .filter_map(|&literal| self.need(literal))
        {
            if need.others == 0 {
                return Some(need);
            }
            if best.as_ref().is_none_or(|best| need.others < best.others) {
                best = Some(need);
            }
        }
        best
    }

    /// What the literal `assumed` still needs, if it is a false gate with no false input.
    fn need(&self, assumed: Literal) -> Option<Need> {
        let gate = &self.gates[assumed.gate()];
        if !assumed.is_negated() || gate.test.is_some() {
            return None;
        }
        let mut need = Need {
            input: None,
            others: 0,
            blame: gate.assumed?.1,
        };
        for &input in &gate.inputs {
            match self.gates[input.gate()].assumed {
                Some((assumed, blame)) if assumed == input => need.blame |= blame,
                Some(_) => return None,
                None if need.input.is_none() => need.input = Some(input),
                None => need.others += 1,
            }
        }
        Some(need)
    }
}

/// A false gate with no false input yet.
struct Need {
    /// An input that has no value yet, if there is one.
    input: Option<Literal>,
    /// How many other inputs have no value yet.
    others: usize,
    /// The guesses to blame for the gate being false, and for its inputs with a value being true.
    blame: Blame,
}
