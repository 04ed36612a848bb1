//! Which variables make a state space too large.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::error::CompileError;
use super::graph::Explorer;
use super::layout::Block;
use crate::base::{Set, scramble};
use crate::term::Variable;

/// About how many states are looked at.
const SAMPLED: u32 = 50_000;

/// The variables that have more than one value, with their counts, the largest count first.
fn ranked(counts: impl IntoIterator<Item = (Variable, u64)>) -> Vec<(Variable, u64)> {
    let mut counts: Vec<_> = counts.into_iter().filter(|(_, count)| *count > 1).collect();
    counts.sort_by_key(|(_, count)| Reverse(*count));
    counts
}

/// The error for a program with too many initial stores, where these cells are live at the start.
pub fn initial_stores(cells: &[(&Block, usize)]) -> CompileError {
    let mut counts = BTreeMap::new();
    for (Block { variable, .. }, _) in cells {
        let count = counts.entry(variable.clone()).or_insert(1u64);
        *count = count.saturating_mul(variable.domain.bounds().count());
    }
    CompileError::TooManyInitialStores(ranked(counts))
}

/// The error for an explorer that is full, from a sample of its states.
pub fn states(explorer: &Explorer) -> CompileError {
    let stride = explorer.states() / SAMPLED + 1;
    // An offset that varies keeps the sample from falling in step with a counter.
    let numbers = (0..explorer.states() / stride).map(|n| n * stride + n.wrapping_mul(n) % stride);
    let stores: Vec<_> = numbers.map(|number| explorer.state(number).store).collect();
    let count = |block: &Block| {
        let value = |store: &[u64]| {
            block
                .all()
                .fold(0, |hash, cell| scramble(hash, block.cells[cell].get(store)))
        };
        let values: Set<_> = stores.iter().map(|store| value(store)).collect();
        (block.variable.clone(), values.len() as u64)
    };
    CompileError::TooManyStates(ranked(explorer.program.layout.blocks.iter().map(count)))
}
