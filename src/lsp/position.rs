//! The protocol's ways of naming files and places: URIs, and lines with UTF-16 columns.

use std::path::PathBuf;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use crate::syntax::{Source, Span};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~');

/// The path that a `file:` URI names.
pub fn path(uri: &str) -> PathBuf {
    let path = percent_decode_str(uri.strip_prefix("file://").unwrap_or(uri)).decode_utf8_lossy();
    PathBuf::from(if cfg!(windows) {
        path.trim_start_matches('/')
    } else {
        &path
    })
}

/// The URI of a file.
pub fn uri(path: &str) -> String {
    let path = std::fs::canonicalize(path)
        .map_or_else(|_| path.to_owned(), |path| path.display().to_string());
    format!(
        "file:///{}",
        utf8_percent_encode(
            path.replace('\\', "/").trim_start_matches(['/', '?']),
            ESCAPED
        )
    )
}

/// The offset of a position. One past the end of its line, or of the text, counts as that end.
pub fn offset(source: &Source, position: &Value) -> u32 {
    let number = |key| position[key].as_u64().unwrap_or(0) as usize;
    let start = source
        .line_starts()
        .get(number("line"))
        .copied()
        .unwrap_or(source.text().len());
    let mut units = 0;
    let before = source.text()[start..].chars().take_while(|&c| {
        units += c.len_utf16();
        units <= number("character") && c != '\n' && c != '\r'
    });
    (start + before.map(char::len_utf8).sum::<usize>()) as u32
}

/// The span of a range.
pub fn span(source: &Source, range: &Value) -> Span {
    Span::new(
        offset(source, &range["start"]),
        offset(source, &range["end"]),
    )
}

/// The range of a span.
pub fn range(source: &Source, span: Span) -> Value {
    let position = |at| json!({"line": source.line_index(at), "character": source.line_before(at).encode_utf16().count()});
    json!({"start": position(span.start), "end": position(span.end)})
}
