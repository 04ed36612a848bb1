//! Files, imports, and the outcome of each claim, which is worked out once. It does no I/O, and serves the command
//! line, the REPL and the editor alike.

mod claim;
mod declare;
pub mod guided;
mod item;
mod loader;
mod options;
mod phrase;
pub mod question;
mod reading;
mod simplification;

pub use claim::Claim;
pub use declare::Theory;
pub use item::{InputError, Item, Module};
pub use loader::{File, Files, Loader, ReadError};
pub use options::Options;
pub use phrase::parse_settings;
pub use simplification::Simplification;
