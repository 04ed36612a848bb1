//! The phrases that all messages are made of.

use crate::weight::Point;

/// `text`, with its middle cut out if it is longer than `most` characters.
pub fn clip(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text.to_owned();
    }
    let (head, tail) = (most * 2 / 3, most / 3);
    text.chars()
        .take(head)
        .chain(['…'])
        .chain(text.chars().skip(length + 1 - tail))
        .collect()
}

/// A number with its noun: `1 claim`, `2 claims`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The items as a list in a sentence: `a`, `a and b`, `a, b and c`.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    match (items.pop().unwrap_or_default(), items.is_empty()) {
        (last, true) => last,
        (last, false) => format!("{} and {last}", items.join(", ")),
    }
}

/// The values of some parameters, as in `r = 1/2, s = 1/3`.
pub fn values(point: &Point) -> String {
    point
        .iter()
        .map(|(param, value)| format!("{} = {value}", param.name()))
        .collect::<Vec<_>>()
        .join(", ")
}
