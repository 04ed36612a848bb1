//! Keeps a user's text from being obeyed by a terminal or by a CI runner.
//!
//! Comments, paths and arguments are quoted in reports. A character of theirs that could act is
//! written as JSON would write it, such as `\u001b`, so a line of JSON keeps its meaning.

use std::fmt::Display;

/// Stands for ESC in pka's own colour codes, until [`coloured`] puts ESC back. No file, path or
/// argument can hold a NUL, so a user's text cannot pass for such a code.
pub const COLOUR: &str = "\0";

/// Whether `c` moves the cursor, starts a terminal's command, or reorders the text around it.
pub fn is_control(c: char) -> bool {
    let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    reorders || (c.is_control() && c != '\t')
}

/// `text` with its control characters written out, except for its line ends.
pub fn controls(text: &str) -> String {
    written_out(text, |rest| {
        rest.starts_with('\n') || rest.starts_with("\r\n")
    })
}

/// A path or a name with all its control characters written out, so that it stays on one line.
pub fn one_line(name: impl Display) -> String {
    written_out(&name.to_string(), |_| false)
}

/// `text` with its control characters written out, and with each [`COLOUR`] made the start of a colour code.
pub fn coloured(text: &str) -> String {
    Vec::from_iter(text.split(COLOUR).map(controls)).join("\x1b")
}

/// `text` with nothing that a CI runner would take for a command. GitHub obeys `::` at the start of
/// a line and `##[` anywhere, and Azure Pipelines obeys `##vso[`.
pub fn commands(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if line.trim_start().starts_with("::") {
            safe += &line.replacen(':', r"\u003a", 1);
        } else {
            safe += line;
        }
    }
    safe.replace("##[", r"##\u005b")
        .replace("##vso[", r"##vso\u005b")
}

/// `text` with its control characters written out. `is_kept` gets the text from such a character on, and says whether
/// that one may stay.
fn written_out(text: &str, is_kept: impl Fn(&str) -> bool) -> String {
    let mut safe = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        if is_control(c) && !is_kept(&text[at..]) {
            safe += &format!(r"\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}
