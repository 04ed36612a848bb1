//! The third pass: warns of text whose legal reading is one that people hardly ever mean.
//!
//! A warning changes no meaning. It says how the text was read, and how to write each thing that may be meant.
//! `warning` lists them all, and `checks` the functions that look for them.

mod arguments;
mod checks;
mod hypotheses;
mod inherited;
mod layout;
mod linter;
mod lookalikes;
mod precedence;
mod quantities;
mod ranges;
mod runs;
mod scopes;
mod shapes;
mod slips;
mod undeclared;
mod unmentioned;
mod warning;

pub use checks::lint;
pub use inherited::Inherited;
