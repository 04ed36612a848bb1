//! From statements to verdicts: files, imports, and the checking of written proofs. It does no I/O, and
//! serves the command line, the REPL and the editor alike.

mod check;
mod claim;
mod declare;
mod diagnose;
pub mod guided;
mod item;
mod loader;
mod measure;
mod options;
mod outcome;
mod phrase;
pub mod question;
mod reading;
mod simplification;
mod step;
pub mod wording;

pub use claim::Claim;
pub use declare::Theory;
pub use item::{InputError, Item, Module};
pub use loader::{File, Files, Loader, ReadError};
pub use measure::plot;
pub use options::Options;
pub use outcome::{Outcome, Status, Verdict};
pub use phrase::parse_settings;
pub use simplification::Simplification;
