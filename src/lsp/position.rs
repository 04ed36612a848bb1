//! The protocol's ways of naming files and places: URIs, and lines with UTF-16 columns.
//!
//! pka counts bytes from the start of the text. The protocol counts lines from 0, and UTF-16 units within a line. In
//! the text `a × b`, the `b` is at the offset 5 and in the column 4, since `×` takes two bytes and one unit.

use std::path::{Path, PathBuf};

use gen_lsp_types::{Position, Range, Uri};
use url::Url;

use crate::host::disk::canonical;
use crate::syntax::{Source, Span};

/// The path that a `file:` URI names. Any other document is taken to be in the current folder.
pub fn path(uri: &Uri) -> PathBuf {
    let url = Url::parse(&uri.0).ok().filter(|url| url.scheme() == "file");
    let path = url.and_then(|url| url.to_file_path().ok());
    path.unwrap_or_else(|| std::path::absolute("untitled").unwrap_or_default())
}

/// The URI of a file; `None` if its path is not absolute.
pub fn uri(path: &Path) -> Option<Uri> {
    if !path.is_absolute() {
        return None;
    }
    Some(Uri(Url::from_file_path(canonical(path)).ok()?.into()))
}

/// The byte offset of `position`. A position beyond the end of its line, or of the text, counts as that end.
pub fn offset(source: &Source, position: Position) -> u32 {
    let Some(&start) = source.line_starts().get(position.line as usize) else {
        return source.text().len() as u32;
    };
    let mut offset = start;
    let mut units = 0;
    for c in source.text()[start..].chars() {
        units += c.len_utf16();
        if units > position.character as usize || c == '\n' || c == '\r' {
            break;
        }
        offset += c.len_utf8();
    }
    offset as u32
}

/// The span of bytes that the protocol's `range` covers.
pub fn span(source: &Source, range: Range) -> Span {
    Span::new(offset(source, range.start), offset(source, range.end))
}

/// The protocol's range for a `span` of bytes.
pub fn range(source: &Source, span: Span) -> Range {
    let position = |at| Position {
        line: source.line_index(at) as u32,
        character: source.line_before(at).encode_utf16().count() as u32,
    };
    Range {
        start: position(span.start),
        end: position(span.end),
    }
}
