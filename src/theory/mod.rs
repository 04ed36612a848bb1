//! From statements to verdicts: scopes, imports, and the checking of written proofs. It does no I/O, and
//! serves the command line, the REPL and the editor alike.

mod abbreviation;
mod check;
mod claim;
mod declare;
mod diagnose;
mod elaborate;
pub mod guided;
mod justification;
mod loader;
mod outcome;
mod productivity;
pub mod question;
mod scope;
mod settings;
mod statement;
mod step;
mod weights;
pub mod wording;

use std::sync::Arc;

pub use claim::{Claim, Kind};
pub use declare::Theory;
pub use justification::METHODS;
pub use loader::{File, Files, InputError, Item, Loader, Module};
pub use outcome::{Outcome, Status, Verdict};
pub use scope::{Meaning, Mention, Place, Scope};
pub use settings::Settings;

use crate::base::budget::Limits;

/// How claims are checked.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Fail every step that is a search.
    pub no_search: bool,
    /// Accept no proof that needs an invariant.
    pub axioms_only: bool,
    /// Someone will read the proofs that are found.
    pub readable: bool,
    /// Look for no counterexample deeper than this.
    pub depth: Option<u32>,
    pub settings: Arc<Settings>,
    pub limits: Limits,
    /// Report what each method did.
    pub explain: bool,
    /// Note what each name means, for an editor.
    pub mentions: bool,
}
