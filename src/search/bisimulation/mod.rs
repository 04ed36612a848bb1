//! Settles large programs on their flow graphs: the untrusted half of `by bisimulation`.

mod classes;
mod means;
mod settle;

pub use settle::{prove, settle};
