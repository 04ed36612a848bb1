//! How tokens lie on their lines. The grammar ignores that, but it shows what a text with an error was meant as.

use crate::syntax::Span;
use crate::syntax::lexer::ends_line;
use crate::syntax::token::Token::{self, *};
use crate::syntax::token::Tokens;

/// How much space before a token is looked at, since one token may be asked about for each line after it.
const DEEPEST_INDENT: usize = 200;

/// The span from the first of `tokens` to the last.
pub fn extent(tokens: &Tokens) -> Span {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => first.1.to(last.1),
        _ => Span::default(),
    }
}

/// How far `span` is indented, if it is the first thing on its line.
pub fn indent(text: &str, span: Span) -> Option<usize> {
    let is_blank = |c: char| (c.is_whitespace() && !ends_line(c)) || c == '\u{feff}';
    let before = text[..span.start as usize].chars().rev().chain(['\n']);
    let (width, c) = before
        .take(DEEPEST_INDENT)
        .enumerate()
        .find(|&(_, c)| !is_blank(c))?;
    ends_line(c).then_some(width)
}

/// Whether an empty line lies between two spans.
pub fn are_apart(text: &str, first: Span, second: Span) -> bool {
    let mut lines = Span::new(first.end, second.start).of(text).split('\n');
    lines.next();
    lines.next_back();
    lines.any(|line| line.trim().is_empty())
}

/// Whether `token` can be the last of a statement. `xor` can, where it turns out to be a name.
pub fn can_end(token: Token) -> bool {
    token.closes()
        || matches!(
            token,
            Name | Number | Superscript | String | Star | Skip | Fail | True | False | Qed | Xor
        )
}

/// The parts of `tokens` that begin at each of the places `starts`.
pub fn parts<'t>(tokens: &'t Tokens, starts: &[usize]) -> Vec<&'t Tokens> {
    let ends = starts.iter().skip(1).copied().chain([tokens.len()]);
    let bounds = starts.iter().zip(ends);
    bounds.map(|(&start, end)| &tokens[start..end]).collect()
}
