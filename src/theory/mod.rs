//! From statements to verdicts: scopes, imports, and the checking of written proofs. It does no I/O, and
//! serves the command line, the REPL and the editor alike.

mod abbreviation;
mod check;
mod claim;
mod claiming;
mod conditions;
mod declare;
mod diagnose;
mod elaborate;
mod expressions;
mod families;
pub mod guided;
mod item;
mod justification;
mod layers;
mod loader;
mod lookalikes;
mod meaning;
mod measure;
mod options;
mod outcome;
mod phrase;
mod productivity;
pub mod question;
mod reading;
mod run_errors;
mod running;
mod scope;
mod settings;
mod statement;
mod step;
mod values;
mod variables;
mod weights;
pub mod wording;

pub use claim::{Claim, Kind, Member};
pub use declare::Theory;
pub use item::{InputError, Item, Module};
pub use justification::METHODS;
pub use loader::{File, Files, Loader};
pub use meaning::Meaning;
pub use measure::Measure;
pub use options::Options;
pub use outcome::{Outcome, Status, Verdict};
pub use scope::Mention;
pub use settings::{Settings, SettingsError};
