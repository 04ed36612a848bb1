//! From syntax to claims, in three passes.
//!
//! 1. `resolve` gives each name an identity.
//! 2. `expand` turns constants, families and abbreviations into terms.
//! 3. `lint` warns of text that is legal, but is probably not what its author meant. Some of its warnings need
//!    terms, so it runs last.
//!
//! `formats` stands above the passes, and is the only part that knows how earlier releases read a text.

mod expand;
mod formats;
mod lint;
mod mentions;
mod passes;
mod resolve;
mod settings;
mod text;

pub use expand::{Expander, describe_run_error};
pub use formats::elaborate;
pub use passes::Elaborated;
pub use resolve::{METHODS, is_method};
pub use settings::{Settings, SettingsError};
pub use text::{Context, PartOf, Readable, Wanted};
