//! Bytes to text, text to syntax trees, and terms back to text.

pub mod ast;
mod binders;
mod context;
pub mod encoding;
pub mod format;
mod hints;
pub mod lexer;
mod notation;
pub mod parse;
mod print;
mod reader;
mod source;
mod style;
pub mod sugar;
mod token;
mod values;
pub mod visit;
pub mod wording;

pub use hints::foreign_word;
pub use notation::{Abbreviation, Notation};
pub use print::Printed;
pub use source::{Diagnostic, Severity, Source, Span, nearest};
pub use style::Style;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/pkp.rs"
);
