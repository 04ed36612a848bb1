//! Sparse linear systems `x = Ax + b`.

mod factors;
mod least;
mod lifting;

pub use factors::{Factors, Row};
pub use least::least_solution;
