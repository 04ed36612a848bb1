//! Which cells are *live* at each place: some path from there reads them before it writes them.
//!
//! The masks start empty and grow until nothing changes. A write counts only if it is certain which cells it
//! writes, and a read that is not certain counts for the whole array. So a cell that is not live has no effect.
//!
//! In `x := y; say[x]`, only `y` is live at the start, and `x` becomes live after the assignment. So all initial stores
//! that differ only in `x` are one state.

use super::layout::Words;
use super::program::{Formula, Instruction, Location, Place, Program};
use crate::base::budget::spend;

/// What one instruction does to liveness.
struct Effect {
    reads: Words,
    writes: Words,
    next: Vec<Place>,
}

impl Program {
    /// The cells outside every `local` that some instruction may write.
    pub fn written(&self) -> Words {
        let mut mask = self.layout.empty();
        for instruction in &self.instructions {
            let Instruction::Assign(assignment, _) = instruction else {
                continue;
            };
            for (location, _) in assignment {
                if self.layout.blocks[location.block].level == 0 {
                    self.include(location, &mut mask);
                }
            }
        }
        mask
    }

    /// The mask of the live cells at each place, where the end reads those that are `observed`.
    pub fn live(&self, observed: &Words) -> Vec<Words> {
        let effects: Vec<_> = self
            .instructions
            .iter()
            .map(|instruction| self.effect(instruction, observed))
            .collect();
        let mut previous = vec![Vec::new(); effects.len()];
        for (place, effect) in effects.iter().enumerate() {
            for &next in &effect.next {
                previous[next].push(place);
            }
        }
        let mut live: Vec<_> = effects.iter().map(|effect| effect.reads.clone()).collect();
        let mut todo = Vec::from_iter((0..effects.len()).rev());
        while let Some(place) = todo.pop() {
            for &before in &previous[place] {
                spend(2 + observed.len() as u64);
                let mut has_grown = false;
                for (word, written) in effects[before].writes.iter().enumerate() {
                    let passed = live[place][word] & !written;
                    has_grown |= passed & !live[before][word] != 0;
                    live[before][word] |= passed;
                }
                if has_grown {
                    todo.push(before);
                }
            }
        }
        live
    }

    fn effect(&self, instruction: &Instruction, observed: &Words) -> Effect {
        spend(10 + 10 * observed.len() as u64);
        let mut reads = self.layout.empty();
        let mut writes = self.layout.empty();
        let next = match instruction {
            Instruction::Fail => Vec::new(),
            Instruction::End => {
                reads.clone_from(observed);
                Vec::new()
            }
            Instruction::Loop(body) => vec![*body],
            Instruction::Fork(first, second) | Instruction::Coin(_, first, second) => {
                vec![*first, *second]
            }
            Instruction::Branch(condition, yes, no) => {
                self.read([condition], &mut reads);
                vec![*yes, *no]
            }
            Instruction::Assign(assignment, next) => {
                for (location, value) in assignment {
                    self.read(location.indices.iter().chain([value]), &mut reads);
                    if location.fixed.is_some() {
                        self.include(location, &mut writes);
                    }
                }
                vec![*next]
            }
            Instruction::Act(_, indices, next) => {
                self.read(indices, &mut reads);
                vec![*next]
            }
            Instruction::Expr(_, next) => vec![*next],
            Instruction::Choose(branches) => {
                self.read(branches.iter().map(|branch| &branch.0), &mut reads);
                branches.iter().map(|branch| branch.1).collect()
            }
        };
        if let Instruction::Act(..) | Instruction::Expr(..) = instruction {
            for cell in self.test_cells.values() {
                cell.include(&mut writes);
            }
        }
        Effect {
            reads,
            writes,
            next,
        }
    }

    /// Adds to `mask` the cells that `location` may be.
    fn include(&self, location: &Location, mask: &mut Words) {
        let block = &self.layout.blocks[location.block];
        let cells = location.fixed.clone().unwrap_or(block.all());
        spend(cells.len() as u64);
        for cell in &block.cells[cells] {
            cell.include(mask);
        }
    }

    /// Adds to `mask` the cells that `formulas` may read.
    fn read<'a>(&self, formulas: impl IntoIterator<Item = &'a Formula>, mask: &mut Words) {
        let mut todo = Vec::from_iter(formulas);
        while let Some(formula) = todo.pop() {
            match formula {
                Formula::Small(_) | Formula::Number(_) => {}
                Formula::Read(location) => {
                    self.include(location, mask);
                    todo.extend(&location.indices);
                }
                Formula::Test(_, cell) => cell.include(mask),
                Formula::Unary(_, operand) => todo.push(operand),
                Formula::Binary(_, operands) => todo.extend(operands.iter()),
                Formula::If(parts) => todo.extend(parts.iter()),
                Formula::Flip(weight, cell) => {
                    cell.include(mask);
                    todo.push(weight);
                }
                Formula::Uniform(ends, cell) => {
                    cell.include(mask);
                    todo.extend(ends.iter());
                }
            }
        }
    }
}
