//! Makes a proof that a search has found short enough to read.

mod detours;
mod polish;
mod readable;

pub use detours::{chain, joining_algebra, with_algebra, without_unused};
pub use polish::polish;
pub use readable::improve;
