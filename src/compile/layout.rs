//! Where each value lies in a packed store.

use std::ops::Range;

use smallvec::SmallVec;

use crate::base::budget::spend;
use crate::term::{Content, Store, Variable};

/// A packed store, or a mask over one.
pub type Words = SmallVec<[u64; 4]>;

/// Some bits of one word of a packed store. They hold an *offset*: how far a value lies above the least of its range.
///
/// A variable in `3..6` takes two bits, and its value 5 is the offset 2.
#[derive(Clone, Copy)]
pub struct Cell {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Cell {
    /// The offset that this cell holds in `store`.
    #[inline]
    pub fn get(self, store: &[u64]) -> u64 {
        (store[self.word] >> self.shift) & self.mask
    }

    /// Writes `offset`, which must fit, to this cell of `store`.
    #[inline]
    pub fn set(self, store: &mut [u64], offset: u64) {
        let word = &mut store[self.word];
        *word = (*word & !(self.mask << self.shift)) | (offset << self.shift);
    }

    /// Adds this cell to `mask`, by setting all its bits there.
    pub fn include(self, mask: &mut [u64]) {
        self.set(mask, self.mask);
    }
}

/// The cells of one variable. Each `local` has a block of its own, so nothing needs restoring.
pub struct Block {
    /// The variable that the block holds.
    pub variable: Variable,
    /// How many `local`s of this kind are open where the block is used: 0 for a global or a free local.
    pub level: u32,
    /// The cells, in the order of their numbers.
    pub cells: Vec<Cell>,
}

impl Block {
    /// The value in the cell with this number.
    #[inline]
    pub fn value(&self, cell: usize, store: &[u64]) -> i64 {
        self.variable.domain.bounds().low + self.cells[cell].get(store) as i64
    }

    /// The numbers of all the cells of the block.
    pub fn all(&self) -> Range<usize> {
        0..self.cells.len()
    }
}

/// The blocks of a program, and the room that they take.
#[derive(Default)]
pub struct Layout {
    /// The blocks, each at its own number.
    pub blocks: Vec<Block>,
    /// The index of the last word that is in use.
    word: usize,
    /// How many bits of that word are in use.
    bits: u32,
}

impl Layout {
    /// A new cell for offsets up to `greatest`.
    pub fn cell(&mut self, greatest: u64) -> Cell {
        spend(2);
        let width = greatest.max(1).ilog2() + 1;
        if self.bits + width > u64::BITS {
            self.word += 1;
            self.bits = 0;
        }
        let cell = Cell {
            word: self.word,
            shift: self.bits,
            mask: u64::MAX >> (u64::BITS - width),
        };
        self.bits += width;
        cell
    }

    /// Adds a block for `variable`, and gives its number.
    pub fn block(&mut self, variable: &Variable, level: u32) -> usize {
        let greatest = variable.domain.bounds().count() - 1;
        let cells = (0..variable.cells()).map(|_| self.cell(greatest)).collect();
        let variable = variable.clone();
        self.blocks.push(Block {
            variable,
            level,
            cells,
        });
        self.blocks.len() - 1
    }

    /// The store in which every cell has its least value; as a mask, no cell.
    pub fn empty(&self) -> Words {
        Words::from_elem(0, self.word + 1)
    }

    /// The cells that `mask` includes, each as a block and a number in it.
    pub fn cells_in<'a>(&'a self, mask: &'a [u64]) -> impl Iterator<Item = (&'a Block, usize)> {
        let cells = self
            .blocks
            .iter()
            .flat_map(|block| block.all().map(move |cell| (block, cell)));
        cells.filter(|(block, cell)| block.cells[*cell].get(mask) != 0)
    }

    /// What `store` has in the cells of `mask`, in the order of their names.
    pub fn unpack(&self, store: &[u64], mask: &[u64]) -> Store {
        let content = |(block, cell): (&Block, usize)| {
            spend(20);
            Content {
                variable: block.variable.clone(),
                cell,
                value: block.value(cell, store),
            }
        };
        let mut contents: Vec<_> = self.cells_in(mask).map(content).collect();
        contents.sort_by(|a, b| (&a.variable, a.cell).cmp(&(&b.variable, b.cell)));
        Store(contents)
    }
}
