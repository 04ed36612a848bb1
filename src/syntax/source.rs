//! Texts, places in them, and messages about those places.

use std::ops::Range;
use std::sync::OnceLock;

use crate::base::budget::Stop;

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span from `start` up to `end`. If `start` is the greater, it is the empty span at `end`.
    pub fn new(start: u32, end: u32) -> Self {
        Self {
            start: start.min(end),
            end,
        }
    }

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// Whether all of `inner` lies in the span.
    pub fn contains(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    /// The span as a range of indices.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The part of `text` that the span covers, which is empty if it does not fit the text.
    pub fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }
}

/// A named text.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    text: String,
    first_line: usize,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A source with this name and text. A lone CR becomes LF, which moves nothing: a span here is a span in the text
    /// as given.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = match text.contains('\r') {
            true => text
                .split("\r\n")
                .map(|piece| piece.replace('\r', "\n"))
                .collect::<Vec<_>>()
                .join("\r\n"),
            false => text.to_owned(),
        };
        Self {
            name: name.into(),
            text,
            first_line: 1,
            line_starts: OnceLock::new(),
        }
    }

    /// A part of a longer input, whose first line has the number `first_line` there.
    pub fn starting_at(name: &str, text: &str, first_line: usize) -> Self {
        Self {
            first_line,
            ..Self::new(name, text)
        }
    }

    /// The text, with LF for each lone CR.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The offset at which each line starts.
    pub fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            [0].into_iter()
                .chain(self.text.match_indices('\n').map(|at| at.0 + 1))
                .collect()
        })
    }

    /// The place in [`Self::line_starts`] of the line that an offset is on.
    pub fn line_index(&self, offset: u32) -> usize {
        self.line_starts()
            .partition_point(|&start| start <= offset as usize)
            - 1
    }

    /// The number of the line that an offset is on.
    pub fn line(&self, offset: u32) -> usize {
        self.line_index(offset) + self.first_line
    }

    /// The text from the start of its line up to an offset.
    pub fn line_before(&self, offset: u32) -> &str {
        self.text
            .get(self.line_starts()[self.line_index(offset)]..offset as usize)
            .unwrap_or_default()
    }
}

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// A warning changes no verdict, unless warnings are denied.
    Warning,
}

/// An error or a warning: its place, its cause and, in the notes, what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    /// Other places that bear on the diagnostic, each with a remark.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    /// Whether the time ran out or the user interrupted, so that nothing is known to be wrong.
    pub timed_out: bool,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            span,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            timed_out: false,
        }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::new(span, message)
        }
    }

    /// The error that says why reading the text at `span` was cut short.
    pub fn stopped(span: Span, stop: &Stop) -> Self {
        let message = match stop {
            Stop::Work => "too large: reading it passes the limit on work".to_owned(),
            Stop::TooLarge(limit) => format!("too large: {limit}, which is the limit"),
            _ => stop.to_string(),
        };
        Self {
            timed_out: matches!(stop, Stop::Timeout | Stop::Interrupted),
            ..Self::new(span, message)
        }
    }

    /// The diagnostic with one more note.
    pub fn note(self, note: impl Into<String>) -> Self {
        self.notes([note.into()])
    }

    /// The diagnostic with more notes.
    pub fn notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// The diagnostic with one more marked place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// The message and the notes, a line each.
    pub fn full_message(&self) -> String {
        std::iter::once(&self.message)
            .chain(&self.notes)
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join("\n")
    }
}

/// A note that suggests the candidate nearest to a misspelt name, if one is near.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let lower = name.to_lowercase();
    let comparable =
        |other: &&str| *other != name && name.len() < 200 && other.len().abs_diff(name.len()) < 6;
    let distances = candidates
        .into_iter()
        .filter(comparable)
        .map(|c| (strsim::osa_distance(&lower, &c.to_lowercase()), c));
    let length = name.chars().count();
    let (_, best) = distances
        .filter(|&(distance, _)| distance < length && distance <= length.div_ceil(3))
        .min()?;
    Some(format!("did you mean `{best}`?"))
}
