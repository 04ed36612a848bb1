//! Pieces of text that every part of a page uses.

use maud::{Markup, html};

/// The most characters of a term that a page shows. A longer term has its middle cut out.
pub const LONGEST_TERM: usize = 2_000;

/// `text` as HTML, in which what stood between backquotes is code.
pub fn prose(text: &str) -> Markup {
    html! {
        @for (index, piece) in text.split('`').enumerate() {
            @if index % 2 == 1 { code { (piece) } } @else { (piece) }
        }
    }
}

/// A remark in small type.
pub fn aside(text: &str) -> Markup {
    html! { p.soft { (prose(text)) } }
}
