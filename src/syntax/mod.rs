//! Bytes to text, text to syntax trees, and terms back to text.

pub mod ast;
pub mod encoding;
pub mod format;
mod hints;
pub mod lexer;
mod notation;
pub mod parse;
mod print;
mod source;
mod style;

pub use notation::{Abbreviation, Notation};
pub use print::Printed;
pub use source::{Diagnostic, Source, Span, nearest};
pub use style::Style;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/pkp.rs"
);
