//! Bytes to text, text to syntax trees, and terms back to text.
//!
//! Reading goes in a line. `encoding` decodes a file, `lexer` makes tokens, and `context` marks those whose part
//! depends on their neighbours. `parse` cuts them into statements and runs the grammar on each, which gives an `ast`,
//! or an error that `hints` words.
//!
//! Writing starts from terms. `print` and `values` write them in a `Style`, with the user's names from a `Notation`.
//! `format` is apart from both: it lays out the tokens of a file, and needs no tree.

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
