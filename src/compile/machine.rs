//! What one instruction does to one store: the meaning of a program with variables.
//!
//! A value may need a test or a draw that has not been made. The agent then splits, each part with one outcome
//! noted in its store, and runs the same instruction again. An action forgets the tests, and an assignment the draws.
//!
//! So `x := flip(1/3)` first finds nothing noted in the cell of its draw, and its move is a coin of weight 1/3. Each of
//! the two states after the coin is at the same assignment, finds its outcome noted, and sets `x`.

use smallvec::SmallVec;

use super::error::Cause;
use super::layout::{Block, Cell, Words};
use super::program::{Formula, Instruction, Location, MOST_DRAWN, Place, Program};
use crate::base::Name;
use crate::base::budget::spend;
use crate::term::{ArithmeticError, Bounds, Operator, Term, Unary, truth, whole};
use crate::weight::{Field, Probability, Weight};

/// Where an agent is, and what its store holds.
#[derive(Clone)]
pub struct State {
    /// The instruction that the agent runs next.
    pub place: Place,
    /// The packed store, with the outcomes of tests and draws that are noted in it.
    pub store: Words,
}

/// What an agent does next, once it has to do more than compute.
pub enum Move {
    Fail,
    End,
    Act(Name, State),
    Expr(Term, State),
    /// The agent asks a test, and goes to the first state where that holds and to the second where it does not.
    Ask(Name, [State; 2]),
    Fork([State; 2]),
    Coin(Probability, [State; 2]),
    /// The agent goes to one of these states at random. No weight is 0, and their sum is 1.
    Mixture(Vec<(Probability, State)>),
}

/// Why a value has not been found.
enum Halt {
    /// The value needs the answer to this test, noted in this cell.
    Ask(Name, Cell),
    /// The value needs the outcome of a coin of this weight, noted in this cell.
    Flip(Probability, Cell),
    /// The value needs one of so many equally likely outcomes, noted in this cell.
    Pick(u64, Cell),
    Error(Cause),
}

type Computed<T> = Result<T, Box<Halt>>;

impl From<Cause> for Box<Halt> {
    fn from(cause: Cause) -> Self {
        Self::new(Halt::Error(cause))
    }
}

impl From<ArithmeticError> for Box<Halt> {
    fn from(error: ArithmeticError) -> Self {
        Cause::Arithmetic(error).into()
    }
}

/// An exact number. Nearly all are small and whole.
enum Number {
    Small(i64),
    Other(Box<Weight>),
}

impl Number {
    fn weight(self) -> Weight {
        match self {
            Self::Small(number) => number.into(),
            Self::Other(weight) => *weight,
        }
    }

    fn of(weight: Weight) -> Self {
        match weight.constant().and_then(|number| number.small()) {
            Some((number, 1)) => Self::Small(number),
            _ => Self::Other(weight.into()),
        }
    }
}

impl State {
    fn at(&self, place: Place) -> Self {
        let store = self.store.clone();
        Self { place, store }
    }

    /// This state with `outcome` noted in `cell`. The note is 1 more than the outcome, since 0 means that there is
    /// none.
    fn noting(&self, cell: Cell, outcome: u64) -> Self {
        let mut state = self.clone();
        cell.set(&mut state.store, outcome + 1);
        state
    }
}

impl Program {
    /// Runs the instruction at `state` if it only computes, and says whether it did.
    #[inline]
    pub fn advance(&self, state: &mut State) -> bool {
        self.compute(state).unwrap_or(false)
    }

    fn compute(&self, state: &mut State) -> Computed<bool> {
        state.place = match &self.instructions[state.place] {
            Instruction::Loop(body) => *body,
            Instruction::Branch(condition, yes, no) => match self.truth(condition, &state.store)? {
                true => *yes,
                false => *no,
            },
            Instruction::Assign(assignment, next) => {
                state.store = self.assigned(assignment, &state.store)?;
                *next
            }
            Instruction::Fail
            | Instruction::End
            | Instruction::Act(..)
            | Instruction::Expr(..)
            | Instruction::Fork(..)
            | Instruction::Coin(..)
            | Instruction::Choose(_) => return Ok(false),
        };
        Ok(true)
    }

    /// What an agent does at `state`, from which it cannot [`advance`](Self::advance).
    pub fn next_move(&self, state: &State) -> Result<Move, Cause> {
        let halt = match self.attempt(state) {
            Ok(next) => return Ok(next),
            Err(halt) => *halt,
        };
        let both = |cell| [1, 0].map(|outcome| state.noting(cell, outcome));
        match halt {
            Halt::Error(cause) => Err(cause),
            Halt::Ask(test, cell) => Ok(Move::Ask(test, both(cell))),
            Halt::Flip(weight, cell) => Ok(Move::Coin(weight, both(cell))),
            Halt::Pick(count, cell) => {
                spend(20 * count);
                let share = probability(
                    Weight::from(count as i64)
                        .inverse()
                        .unwrap_or_else(Weight::one),
                )?;
                let outcomes =
                    (0..count).map(|outcome| (share.clone(), state.noting(cell, outcome)));
                Ok(Move::Mixture(outcomes.collect()))
            }
        }
    }

    /// The move at `state`, or what halts the instruction there.
    fn attempt(&self, state: &State) -> Computed<Move> {
        Ok(match &self.instructions[state.place] {
            Instruction::Fail => Move::Fail,
            Instruction::End => Move::End,
            Instruction::Act(name, indices, next) if indices.is_empty() => {
                Move::Act(name.clone(), self.after_action(state, *next))
            }
            Instruction::Act(name, indices, next) => {
                let indices = self.wholes(indices, &state.store)?;
                Move::Act(name.indexed(&indices), self.after_action(state, *next))
            }
            Instruction::Expr(expr, next) => {
                Move::Expr(expr.clone(), self.after_action(state, *next))
            }
            Instruction::Fork(first, second) => Move::Fork([state.at(*first), state.at(*second)]),
            Instruction::Coin(weight, first, second) => {
                Move::Coin(weight.clone(), [state.at(*first), state.at(*second)])
            }
            Instruction::Choose(branches) => self.mixture(branches, state)?,
            Instruction::Loop(_) | Instruction::Branch(..) | Instruction::Assign(..) => {
                self.compute(&mut state.clone())?;
                unreachable!("the agent could not advance from here");
            }
        })
    }

    /// The state at `next` after an action, which forgets the answer to every test.
    fn after_action(&self, state: &State, next: Place) -> State {
        let mut state = state.at(next);
        for cell in self.test_cells.values() {
            cell.set(&mut state.store, 0);
        }
        state
    }

    fn mixture(&self, branches: &[(Formula, Place)], state: &State) -> Computed<Move> {
        let mut outcomes = Vec::new();
        let mut total = Weight::zero();
        for (weight, place) in branches {
            let weight = probability(self.number(weight, &state.store)?.weight())?;
            total = total.plus(&weight);
            if !weight.is_zero() {
                outcomes.push((weight, state.at(*place)));
            }
        }
        if !total.is_one() {
            return Err(Cause::Sum(total).into());
        }
        Ok(Move::Mixture(outcomes))
    }

    /// The store after `assignment`. Of two values for one cell, the later stays.
    fn assigned(&self, assignment: &[(Location, Formula)], before: &Words) -> Computed<Words> {
        let mut after = before.clone();
        for (location, value) in assignment {
            let (block, cells) = self.locate(location, before)?;
            let value = self.whole(value, before)?;
            let Some(offset) = block.variable.domain.bounds().offset(value) else {
                return Err(Cause::OutOfRange(block.variable.clone(), value).into());
            };
            for cell in &block.cells[cells] {
                cell.set(&mut after, offset);
            }
        }
        for cell in &self.draw_cells {
            cell.set(&mut after, 0);
        }
        Ok(after)
    }

    /// The block of `location`, and the cells in it that its indices pick in `store`.
    #[inline]
    fn locate(
        &self,
        location: &Location,
        store: &[u64],
    ) -> Computed<(&Block, std::ops::Range<usize>)> {
        let block = &self.layout.blocks[location.block];
        if let Some(cells) = &location.fixed {
            return Ok((block, cells.clone()));
        }
        let indices = self.wholes(&location.indices, store)?;
        match block.variable.cell(&indices) {
            Some(cell) => Ok((block, cell..cell + 1)),
            None => Err(Cause::Index(block.variable.clone(), indices.to_vec()).into()),
        }
    }

    fn wholes(&self, formulas: &[Formula], store: &[u64]) -> Computed<SmallVec<[i64; 4]>> {
        formulas
            .iter()
            .map(|formula| self.whole(formula, store))
            .collect()
    }

    fn whole(&self, formula: &Formula, store: &[u64]) -> Computed<i64> {
        match self.number(formula, store)? {
            Number::Small(number) => Ok(number),
            other => Ok(whole(&other.weight())?),
        }
    }

    fn truth(&self, formula: &Formula, store: &[u64]) -> Computed<bool> {
        match self.number(formula, store)? {
            Number::Small(bit @ (0 | 1)) => Ok(bit == 1),
            other => Ok(truth(&other.weight())?),
        }
    }

    fn number(&self, formula: &Formula, store: &[u64]) -> Computed<Number> {
        Ok(Number::Small(match formula {
            Formula::Small(number) => *number,
            Formula::Number(weight) => return Ok(Number::of(weight.clone())),
            Formula::Read(location) => {
                let (block, cells) = self.locate(location, store)?;
                block.value(cells.start, store)
            }
            Formula::Test(name, cell) => noted(*cell, store, || Halt::Ask(name.clone(), *cell))?,
            Formula::Unary(Unary::Not, c) => (!self.truth(c, store)?).into(),
            Formula::Unary(operator, v) => {
                return Ok(Number::of(
                    operator.apply(&self.number(v, store)?.weight())?,
                ));
            }
            Formula::Binary(Operator::And, both) => {
                (self.truth(&both[0], store)? && self.truth(&both[1], store)?).into()
            }
            Formula::Binary(Operator::Or, both) => {
                (self.truth(&both[0], store)? || self.truth(&both[1], store)?).into()
            }
            Formula::Binary(operator, both) => {
                return binary(
                    self.number(&both[0], store)?,
                    *operator,
                    self.number(&both[1], store)?,
                );
            }
            Formula::If(parts) => {
                let [condition, yes, no] = &**parts;
                return self.number(
                    if self.truth(condition, store)? {
                        yes
                    } else {
                        no
                    },
                    store,
                );
            }
            Formula::Flip(weight, cell) => self.flip(weight, *cell, store)?,
            Formula::Uniform(ends, cell) => self.uniform(ends, *cell, store)?,
        }))
    }

    fn flip(&self, weight: &Formula, cell: Cell, store: &[u64]) -> Computed<i64> {
        let weight = probability(self.number(weight, store)?.weight())?;
        if weight.is_zero() || weight.is_one() {
            return Ok(weight.is_one().into());
        }
        noted(cell, store, || Halt::Flip(weight, cell))
    }

    fn uniform(&self, [low, high]: &[Formula; 2], cell: Cell, store: &[u64]) -> Computed<i64> {
        let (low, high) = (self.whole(low, store)?, self.whole(high, store)?);
        if low > high || high.abs_diff(low) >= MOST_DRAWN {
            return Err(Cause::Draw(low, high).into());
        }
        let count = Bounds { low, high }.count();
        Ok(low + noted(cell, store, || Halt::Pick(count, cell))?)
    }
}

/// The outcome that is noted in `cell`. If there is none, the computation halts with `missing()`.
fn noted(cell: Cell, store: &[u64], missing: impl FnOnce() -> Halt) -> Computed<i64> {
    match cell.get(store) {
        0 => Err(missing().into()),
        note => Ok(note as i64 - 1),
    }
}

#[inline]
fn binary(v: Number, operator: Operator, w: Number) -> Computed<Number> {
    if let (Number::Small(v), Number::Small(w)) = (&v, &w)
        && let Some(result) = operator.apply_small(*v, *w)
    {
        return Ok(Number::Small(result));
    }
    Ok(Number::of(operator.apply(&v.weight(), &w.weight())?))
}

fn probability(weight: Weight) -> Result<Probability, Cause> {
    Probability::new(weight.clone()).map_err(|_| Cause::Weight(weight))
}
