//! Offsets as pka counts them, in bytes, and as JavaScript does, in UTF-16 units.

use super::messages::Range;
use crate::syntax::Span;

/// Converts the offsets in one text between bytes and UTF-16 units.
///
/// The two counts drift apart only at characters that are not ASCII. In `a⊕b`, the `⊕` takes three bytes and one unit,
/// so its mark says that byte 4 is unit 2. From a mark on, both counts rise together.
#[derive(Default)]
pub struct Columns {
    /// Both offsets after each character that is not ASCII.
    marks: Vec<Mark>,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    bytes: u32,
    units: u32,
}

impl Columns {
    /// The converter for `text`.
    pub fn of(text: &str) -> Self {
        let mut at = Mark::default();
        let mut marks = Vec::new();
        for c in text.chars() {
            at.bytes += c.len_utf8() as u32;
            at.units += c.len_utf16() as u32;
            if !c.is_ascii() {
                marks.push(at);
            }
        }
        Self { marks }
    }

    /// `span`, which is in bytes, as a range in UTF-16 units.
    pub fn range(&self, span: Span) -> Range {
        let units = |bytes| {
            let mark = self.last(|mark| mark.bytes <= bytes);
            mark.units + (bytes - mark.bytes)
        };
        Range {
            from: units(span.start),
            to: units(span.end),
        }
    }

    /// The offset in bytes of the place that is `units` into the text.
    pub fn offset(&self, units: u32) -> u32 {
        let mark = self.last(|mark| mark.units <= units);
        mark.bytes + (units - mark.units)
    }

    fn last(&self, is_before: impl Fn(&Mark) -> bool) -> Mark {
        let before = &self.marks[..self.marks.partition_point(is_before)];
        before.last().copied().unwrap_or_default()
    }
}
