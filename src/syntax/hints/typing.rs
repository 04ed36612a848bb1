//! Slips of the keyboard: a stray character, a decimal comma or a capital.

use unicode_normalization::UnicodeNormalization;

use crate::syntax::token::{Token, Tokens, is_keyword};
use crate::syntax::{Diagnostic, Span};

/// The error for a character that starts no token.
pub fn character(text: &str, span: Span) -> Diagnostic {
    let c = span.of(text).chars().next().unwrap_or_default();
    let plain: String = std::iter::once(c).nfkc().collect();
    let code = format!("U+{:04X}", u32::from(c));
    let look_alike = match c {
        '⁏' | '؛' | '⨾' | '⨟' => Some(";"),
        '—' | '―' => Some("-"),
        '∶' | '꞉' => Some(":"),
        _ => Some(plain.as_str()).filter(|plain| !c.is_ascii() && plain.is_ascii()),
    };
    match (c, look_alike) {
        (_, Some(plain)) => Diagnostic::new(
            span,
            format!("`{c}` ({code}) looks like `{plain}` but is another character"),
        )
        .note(format!("type `{plain}` in its place")),
        ('"' | '“' | '„', _) => {
            Diagnostic::new(span, "this quotation mark is not closed on its line")
                .note("quotes stand only around a path, as in `import \"other.pkp\"`")
        }
        ('\'' | '‘', _) => Diagnostic::new(span, "a name cannot start with a prime")
            .note("a path goes in double quotes, as in `import \"other.pkp\"`"),
        _ if c.is_control() => {
            Diagnostic::new(span, format!("unexpected control character {code}")).note("remove it")
        }
        _ => Diagnostic::new(span, format!("unexpected character `{c}` ({code})"))
            .note("remove it: a name has only letters, digits, `_` and `'`, and a comment starts with `#`"),
    }
}

/// The error for a number such as `0,5` among the tokens `near`.
pub fn decimal_comma(text: &str, near: &Tokens) -> Option<Diagnostic> {
    near.windows(3).find_map(|three| {
        let [
            (Token::Number, whole),
            (Token::Comma, comma),
            (Token::Number | Token::Count, fraction),
        ] = *three
        else {
            return None;
        };
        if whole.end != comma.start || comma.end != fraction.start {
            return None;
        }
        let span = whole.to(fraction);
        let message = format!(
            "`{}` looks like a number with a decimal comma",
            span.of(text)
        );
        let (whole, fraction) = (whole.of(text), fraction.of(text));
        let note = format!("write `{whole}.{fraction}`; numbers have no thousands separator");
        Some(Diagnostic::new(span, message).note(note))
    })
}

/// The error for a name that is a keyword but for its capitals.
pub fn miscased(text: &str, (token, span): (Token, Span)) -> Option<Diagnostic> {
    let word = span.of(text);
    let lower = word.to_lowercase();
    if token != Token::Name || !is_keyword(&lower) {
        return None;
    }
    let error = Diagnostic::new(
        span,
        format!("`{word}` is not a keyword: keywords are lower case"),
    );
    Some(error.note(format!("write `{lower}`")))
}
