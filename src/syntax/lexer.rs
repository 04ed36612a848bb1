//! Text to tokens. It takes what people paste from a PDF, and never fails: what it cannot read becomes an
//! `Unknown` token for the parser to report.
//!
//! A token is a kind and a span, and its text stays in the source. So `x ≔ ½` and `x := 0.5` are both `Name`,
//! `Becomes`, `Number`, and the formatter can keep either spelling.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::token::keyword;
pub use super::token::{KEYWORDS, Token};
use super::{Span, context};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Whether `c` has no width. Between tokens such a character is space; inside a name or a number it is nothing.
fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}'
    )
}

/// Whether `c` is a line break.
pub fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_fraction(c: char) -> bool {
    matches!(c, '¼'..='¾' | '⅐'..='⅞')
}

fn continues_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    }
    let letter = c.is_alphanumeric() && !is_fraction(c) && !SUPERSCRIPTS.contains(c);
    letter || is_combining_mark(c) || is_invisible(c) || matches!(c, '’' | '′')
}

/// The spelling by which names are compared: in NFC, with no invisible characters, and with `'` for each kind of prime.
pub fn normal_name(text: &str) -> String {
    if text.is_ascii() {
        return text.to_owned();
    }
    text.chars()
        .filter(|&c| !is_invisible(c))
        .map(|c| if matches!(c, '’' | '′') { '\'' } else { c })
        .nfc()
        .collect()
}

/// A number token in ASCII: `½` is `1/2` and `²` is `2`.
pub fn normal_number(text: &str) -> String {
    text.chars()
        .filter(|&c| !is_invisible(c))
        .nfkc()
        .map(|c| if c == '⁄' { '/' } else { c })
        .collect()
}

/// The length in bytes of the longest start of `text` whose characters all pass `accept`.
fn length_while(text: &str, accept: impl Fn(char) -> bool) -> usize {
    // Nearly all text is ASCII, which needs no decoding.
    let is_plain = |&byte: &u8| byte.is_ascii() && accept(byte.into());
    let plain = text.bytes().take_while(is_plain).count();
    if text.as_bytes().get(plain).is_none_or(u8::is_ascii) {
        return plain;
    }
    let rest = &text[plain..];
    plain + rest.find(|c| !accept(c)).unwrap_or(rest.len())
}

/// The name or reserved word at the start of `rest`, and its length.
fn word(rest: &str) -> (Token, usize) {
    let length = length_while(rest, continues_name);
    let token = match &rest[..length] {
        word if word.is_ascii() => keyword(word),
        word => keyword(&normal_name(word)),
    };
    (token.unwrap_or(Token::Name), length)
}

/// The length of the number at the start of `rest`. A `.` belongs to it only before a digit, so `1..3` is a range.
fn number(rest: &str) -> usize {
    let digits = |text| length_while(text, |c| c.is_ascii_digit() || is_invisible(c));
    let whole = digits(rest);
    match rest[whole..].strip_prefix('.') {
        Some(fraction) if fraction.starts_with(|c: char| c.is_ascii_digit()) => {
            whole + 1 + digits(fraction)
        }
        _ => whole,
    }
}

/// The token at the start of `rest`, which begins with `c`, and its length.
#[inline]
fn token(c: char, rest: &str) -> (Token, usize) {
    let (width, after) = (c.len_utf8(), &rest[c.len_utf8()..]);
    let in_line = |c| !ends_line(c);
    let single = match c {
        '(' => Token::Open,
        ')' => Token::Close,
        '[' => Token::OpenSquare,
        ']' => Token::CloseSquare,
        '{' => Token::OpenCurly,
        '}' => Token::CloseCurly,
        ',' => Token::Comma,
        ':' if after.starts_with('=') => return (Token::Becomes, 2),
        '.' if after.starts_with('.') => return (Token::Through, 2),
        '=' if after.starts_with('=') => return (Token::Equal, 2),
        '≔' | '←' => Token::Becomes,
        '%' => Token::Percent,
        ':' => Token::Colon,
        '.' => Token::Dot,
        '=' => Token::Equals,
        '&' => Token::Amp,
        ';' => Token::Semicolon,
        '+' => Token::Plus,
        '-' | '−' | '–' | '‐' | '‑' => Token::Minus,
        '*' | '∗' | '⋆' => Token::Star,
        '×' | '·' | '⋅' | '∙' => Token::Times,
        '/' | '⁄' | '∕' | '÷' => Token::Slash,
        '^' => Token::Caret,
        '|' => Token::Bar,
        '!' if after.starts_with('=') => return (Token::Unequal, 2),
        '<' if after.starts_with('=') => return (Token::AtMost, 2),
        '>' if after.starts_with('=') => return (Token::AtLeast, 2),
        '⊕' if after.starts_with('_') => return (Token::OplusUnder, width + 1),
        '!' | '¬' => Token::Bang,
        '<' => Token::Less,
        '>' => Token::More,
        '≠' => Token::Unequal,
        '≤' => Token::AtMost,
        '≥' => Token::AtLeast,
        '⊕' => Token::Oplus,
        '#' => return (Token::Comment, length_while(rest, in_line)),
        '"' | '“' | '„' => {
            let inside = length_while(after, |c| in_line(c) && !matches!(c, '"' | '”' | '“'));
            match after[inside..].chars().next().filter(|&c| in_line(c)) {
                Some(quote) => return (Token::String, width + inside + quote.len_utf8()),
                None => Token::Unknown,
            }
        }
        '0'..='9' => return (Token::Number, number(rest)),
        _ if c.is_alphabetic() || c == '_' => return word(rest),
        _ if is_fraction(c) => Token::Number,
        _ if SUPERSCRIPTS.contains(c) => {
            return (
                Token::Superscript,
                length_while(rest, |c| SUPERSCRIPTS.contains(c)),
            );
        }
        _ => Token::Unknown,
    };
    (single, width)
}

/// Whether `c` only separates tokens. Ctrl-Z does, since DOS editors end a file with it.
fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{1a}' || (!c.is_ascii() && is_invisible(c))
}

/// The first token of `text` from the offset `from`, as it is with no regard to its neighbours.
#[inline]
pub(super) fn next_token(text: &str, from: usize) -> Option<(Token, Span)> {
    let (skipped, c) = text[from..].char_indices().find(|&(_, c)| !is_space(c))?;
    let start = from + skipped;
    let (token, length) = token(c, &text[start..]);
    Some((token, Span::new(start as u32, (start + length) as u32)))
}

/// Calls `take` on each token of `text`, in order.
fn scan(text: &str, mut take: impl FnMut(Token, Span)) {
    let mut from = 0;
    while let Some((token, span)) = next_token(text, from) {
        take(token, span);
        from = span.end as usize;
    }
}

/// The tokens of `text` other than comments, with words such as `var` marked where they are keywords.
pub fn code(text: &str) -> Vec<(Token, Span)> {
    // Room that is never written to costs nothing, and growing would copy.
    let mut code = Vec::with_capacity(text.len());
    scan(text, |token, span| {
        if token != Token::Comment {
            code.push((token, span));
        }
    });
    context::mark_keywords(text, &mut code);
    code
}

/// All the tokens of `text`, comments too.
pub fn tokens(text: &str) -> Vec<(Token, Span)> {
    let mut code = code(text).into_iter();
    let mut all = Vec::new();
    scan(text, |token, span| match token {
        Token::Comment => all.push((token, span)),
        _ => all.extend(code.next()),
    });
    all
}

/// Whether nothing but white space and comments lies between `before` and `after` in `text`.
pub fn is_blank(text: &str, before: Span, after: Span) -> bool {
    let between = text.get(before.end as usize..after.start as usize);
    between.is_some_and(|between| {
        tokens(between)
            .iter()
            .all(|token| token.0 == Token::Comment)
    })
}

/// How many columns `text` takes at the start of a line, where a tab counts as eight.
pub fn width(text: &str) -> usize {
    text.chars().map(|c| if c == '\t' { 8 } else { 1 }).sum()
}
