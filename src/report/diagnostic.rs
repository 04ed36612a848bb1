//! Errors with their source lines.

use codespan_reporting::diagnostic::{Diagnostic as Report, Label};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{Config, emit_to_write_style};

use super::escape::{COLOUR, is_control, one_line};
use crate::syntax::{Diagnostic, Severity, Source, Span};

/// The most bytes of a line that is quoted whole. A longer line is shown only from the error on.
const WIDEST: usize = 400;

impl<'a> Files<'a> for Source {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, Error> {
        Ok(one_line(&self.name))
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.text())
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        Ok(self.line_index(offset as u32))
    }

    fn line_number(&'a self, (): (), line: usize) -> Result<usize, Error> {
        Ok(line + self.line(0))
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<std::ops::Range<usize>, Error> {
        let start = |line| {
            self.line_starts()
                .get(line)
                .copied()
                .unwrap_or(self.text().len())
        };
        Ok(start(line)..start(line + 1))
    }
}

/// The column of an offset, counted in characters from 1.
pub fn column(source: &Source, offset: u32) -> usize {
    source.line_before(offset).chars().count() + 1
}

/// Whether the lines of `span` can be quoted with marks under it. They must be short, and a control
/// character, once it is written out, would push the text away from the marks.
fn can_underline(source: &Source, span: Span) -> bool {
    let is_short = |line| {
        let range = source.line_range((), line);
        range.is_ok_and(|range| range.len() <= WIDEST)
    };
    let is_plain_before = |at| !source.line_before(at).contains(is_control);
    (source.line_index(span.start)..=source.line_index(span.end)).all(is_short)
        && is_plain_before(span.start)
        && is_plain_before(span.end)
}

/// `diagnostic` as text for a terminal, with its source lines.
pub fn render(source: &Source, diagnostic: &Diagnostic, color: bool) -> String {
    let fits = |span| can_underline(source, span);
    let report = match diagnostic.severity {
        Severity::Error => Report::error(),
        Severity::Warning => Report::warning(),
    };
    let report = report.with_message(&diagnostic.message);
    let report = if source.text().is_empty() {
        report
    } else if fits(diagnostic.span) {
        let others = diagnostic
            .labels
            .iter()
            .filter(|label| fits(label.0))
            .map(|(span, text)| Label::secondary((), span.range()).with_message(text));
        report
            .with_label(Label::primary((), diagnostic.span.range()))
            .with_labels_iter(others)
    } else {
        let at = diagnostic.span.start;
        let excerpt: String = source.text()[at as usize..]
            .chars()
            .take_while(|&c| c != '\n')
            .take(60)
            .collect();
        report.with_note(format!(
            "at {}:{}:{}, which reads `{excerpt}…`",
            one_line(&source.name),
            source.line(at),
            column(source, at)
        ))
    };
    let report = report.with_notes(diagnostic.notes.clone());
    let emit = |mut buffer: Buffer| match emit_to_write_style(
        &mut buffer,
        &Config::default(),
        source,
        &report,
    ) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("error: {}\n", diagnostic.full_message()),
    };
    let plain = emit(Buffer::no_color());
    // Among colour codes, an ESC from the user's text could no longer be told apart.
    if !color || plain.contains('\x1b') {
        return plain;
    }
    emit(Buffer::ansi()).replace('\x1b', COLOUR)
}
