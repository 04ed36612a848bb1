//! Results as text, JSON, HTML, pictures and LaTeX. Everything here returns strings.

pub mod ci;
pub mod diagnostic;
pub mod edit;
pub mod html;
pub mod json;
pub mod latex;
mod outcomes;
pub mod picture;
pub mod script;
pub mod text;

pub use outcomes::Comparison;

use crate::base::budget::{self, Limits, Stop};

/// Runs a piece of reporting on a deep stack, with a budget of its own.
pub fn bounded<T>(job: impl FnOnce() -> T) -> Result<T, Stop> {
    budget::run(&Limits::default(), job)
}

/// Text that stays text in HTML, SVG and XML.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(c),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(c),
        }
    }
    escaped
}
