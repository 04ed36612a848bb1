//! Operators that other languages have, and what to write in their place.

use super::place::ErrorSite;
use crate::syntax::token::Token;
use crate::syntax::{Diagnostic, Span};

const COMMENT: &str = "a comment starts with `#`, and runs to the end of its line";
const CONNECTIVES: &str = "conditions use `and` and `or`";
const FORK_OR_COIN: &str =
    "write `e & f` to do both, or `e +[w] f` to do `e` with probability w and else `f`";
/// The ways in which other languages write demonic choice.
const DEMONIC: [&str; 9] = ["[]", "[ ]", "|~|", "⊓", "⊔", "□", "◻", "▯", "⫿"];

/// The spellings of each foreign operator, with its advice. A spelling that starts with another comes before it.
const FOREIGN: &[(&[&str], &str)] = &[
    (
        &["<=>", "<->", "⇔", "↔"],
        "that two conditions agree is written `(c) = (d)`",
    ),
    (
        &["<>", "!==", "=/=", "~="],
        "`!=` says that two values differ",
    ),
    (&["===", "≡", "≈"], "write `=`"),
    (
        &["==>", "=>", "⇒", "⟹"],
        "write `>=` for at least, `!c or d` for an implication, or `given e = f` for a hypothesis",
    ),
    (&["=<"], "write `<=` for at most"),
    (
        &["->", "→"],
        "write `if c then e` for a guarded command, or `!c or d` for an implication",
    ),
    (&["<-"], "an assignment is written `x := v`"),
    (
        &[":~", ":≈"],
        "a random value is assigned as any other: `x := uniform(1..6)`",
    ),
    (&["+=", "++"], "write the assignment out: `x := x + 1`"),
    (&["-=", "--"], "write the assignment out: `x := x - 1`"),
    (&["*="], "write the assignment out: `x := x * 2`"),
    (
        &["/="],
        "write the assignment out, as in `x := x / 2`, or write `!=` for values that differ",
    ),
    (&["%="], "write the assignment out: `x := x % 2`"),
    (&["^="], "write the assignment out: `x := x xor y`"),
    (
        &["&=", "|="],
        "write the assignment out: `x := x and y`, or `x := x or y`",
    ),
    (&["&&", "/\\", "\\/", "∧", "∨"], CONNECTIVES),
    (
        &["||", "∥", "‖"],
        "write `c or d` for a condition, or `e & f` to run two programs side by side",
    ),
    (&["**"], "a power is written `x^2`"),
    (
        &["<<", ">>"],
        "a shift is written `x * 2^n` or `floor(x / 2^n)`",
    ),
    (
        &["...", "..=", "..<", "…"],
        "a range is written `1..n`, and has both its ends",
    ),
    (
        &["~"],
        "negation is written `!c`, and a random assignment `x := uniform(1..6)`",
    ),
    (
        &["?"],
        "write `if c then v else w` to choose, or `assert(c)` to test",
    ),
    (&["∈"], "write `in`, as in `for i in 1..n`"),
    (&["∞"], "write `inf`"),
    (
        &["\\"],
        "a statement goes on in the next line with no mark, and `/` divides",
    ),
    (
        &["//"],
        "a comment starts with `#`, and whole division is written `floor(x / n)`",
    ),
    (&["/*", "*/", "(* "], COMMENT),
];

/// The error for the comment at `span`, which is in the style of another language.
pub fn comment(text: &str, span: Span) -> Diagnostic {
    let length = if span.of(text).starts_with('%') { 1 } else { 2 };
    let mark = Span::new(span.start, span.start + length);
    Diagnostic::new(
        mark,
        format!("`{}` does not start a comment", mark.of(text)),
    )
    .note(COMMENT)
}

/// The error for a foreign operator that starts with the token at `first`.
pub fn at(text: &str, first: Span) -> Option<Diagnostic> {
    let rest = &text[first.start as usize..];
    let spelt = |spellings: &[&str]| {
        let spelling = spellings
            .iter()
            .find(|spelling| rest.starts_with(**spelling))?;
        Some(Span::new(
            first.start,
            first.start + spelling.trim_end().len() as u32,
        ))
    };
    if let Some(span) = spelt(&DEMONIC) {
        let error = Diagnostic::new(span, "demonic choice is no part of this algebra");
        return Some(error
            .note("for a coin of any bias, write `e +[r] f`, with a parameter `r`")
            .note("for a choice that the environment makes, write `if t then e else f`, with a test `t`"));
    }
    FOREIGN.iter().find_map(|&(spellings, advice)| {
        let span = spelt(spellings)?;
        Some(
            Diagnostic::new(span, format!("there is no operator `{}`", span.of(text))).note(advice),
        )
    })
}

/// The error for a foreign operator that takes in the token at `place`, or the token before it.
pub fn near(place: &ErrorSite) -> Option<Diagnostic> {
    let stop = place.span();
    let last = place
        .index
        .checked_sub(1)
        .map_or(stop, |at| place.tokens[at].1);
    let near = place.index.saturating_sub(2)..place.tokens.len().min(place.index + 1);
    near.into_iter().find_map(|index| {
        let error = at(place.text, place.tokens[index].1)?;
        let rest = &place.text[error.span.end as usize..];
        let applies = match error.span.of(place.text) {
            // In `out[]` and `A := []` it is an index or a value that is missing.
            "[]" | "[ ]" => is_between_programs(place, index),
            // These have a reading, as in `x<-1`, so they are to blame only where it fails.
            "**" | "*=" | "<-" => error.span.end > stop.start && place.back(0).is_some(),
            _ => error.span.end >= last.end,
        };
        let is_comment = error.span.of(place.text) == "--" && rest.starts_with(' ');
        applies.then(|| error.notes(is_comment.then(|| COMMENT.to_owned())))
    })
}

/// Whether the empty brackets at `open` are followed by a program, and are neither an index nor a list.
fn is_between_programs(place: &ErrorSite, open: usize) -> bool {
    use Token::*;
    let after = place.tokens.get(open + 2).map(|token| token.0);
    let starts_program = matches!(
        after,
        Some(
            Name | Number
                | Count
                | Skip
                | Fail
                | True
                | False
                | Bang
                | Assert
                | Choice
                | If
                | While
                | For
                | Fix
                | Local
                | Hide
                | Rec
        )
    );
    starts_program || after.is_some_and(Token::opens)
}

/// The error for a `+` or a `|` between programs, as Kleene algebra writes its idempotent sum.
pub fn sum(place: &ErrorSite) -> Option<Diagnostic> {
    use Token::{Bar, Becomes, Count, Fail, Number, Plus, Skip, While};
    let back = match (place.back(2), place.back(1), place.back(0)?) {
        (.., Plus | Bar) if place.in_expression() => 0,
        // The `+` of `x := 1 + skip` or `x := 1 + x := 2` was taken for arithmetic.
        (_, Some(Plus), Skip | Fail | While) if place.follows(&[Becomes]) => 1,
        (Some(Plus), _, Becomes) if place.in_expression() => 2,
        _ => return None,
    };
    let (token, span) = place.tokens[place.index - back];
    let message = format!(
        "there is no plain `{}` in this algebra",
        span.of(place.text)
    );
    let error = Diagnostic::new(span, message)
        .note(FORK_OR_COIN)
        .note("an idempotent sum, with `e + e = e`, is no part of this algebra: `e & e` has each output twice");
    let also = match token {
        Bar if place.after_value() => Some(CONNECTIVES),
        Plus if back == 0 && matches!(place.next(), Some(Number | Count)) => {
            Some("arithmetic stands in an assignment, as in `x := x + 1`, or in `assert(…)`")
        }
        _ => None,
    };
    Some(error.notes(also.map(str::to_owned)))
}
