//! Numbers about a program: probabilities, expected counts and costs, and claims about them.
//!
//! A graph and what is asked of it make a `process`. With values for its weights that is trimmed to a `system` of
//! equations, one strongly connected part after another. A `mean` is the least solution of a linear system, and a
//! `chance` may need the `root` of a polynomial one. Where a weight is 0 or 1 the system has another shape, so the
//! range of the parameters is cut into `strata`, and the `answer` has a value for each.

mod actions;
mod answer;
mod bound;
mod chance;
mod comparison;
mod curve;
mod event;
mod implicit;
pub mod linear;
mod mean;
mod pattern;
mod probability;
mod process;
mod question;
mod region;
mod root;
mod strata;
mod system;
mod value;

pub use actions::{Actions, Cost, Costs};
pub use answer::Answer;
pub use bound::{Bound, Surd};
pub use comparison::{Compared, Comparison, Finding};
pub use curve::{Curve, Height, Plot};
pub use event::{Event, Relation};
pub use pattern::Patterns;
pub use question::{DIGITS, MOST_DIGITS, Quantity, Question};
pub use strata::Stratum;
pub use value::{QuantityError, Value};
