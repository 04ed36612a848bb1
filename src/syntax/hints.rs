//! Says why a text does not parse, in terms of what its writer probably meant.

use unicode_normalization::UnicodeNormalization;

use super::lexer::{KEYWORDS, Token};
use super::parse::{STATEMENTS, is_keyword};
use super::{Diagnostic, Span, nearest};

/// The errors in `tokens`, of which the one at `index` (or the end) was not among those `expected`.
pub fn explain(
    text: &str,
    tokens: &[(Token, Span)],
    index: usize,
    expected: &[String],
) -> Vec<Diagnostic> {
    let unknown = |token: &&(Token, Span)| token.0 == Token::Unknown;
    let mut errors: Vec<_> = tokens
        .iter()
        .filter(unknown)
        .take(5)
        .map(|&(_, span)| character(text, span))
        .collect();
    if tokens
        .get(index)
        .is_none_or(|token| token.0 != Token::Unknown)
    {
        let expected: Vec<_> = expected
            .iter()
            .map(|token| token.trim_matches('"'))
            .collect();
        let near =
            &tokens[index.saturating_sub(3).min(tokens.len())..(index + 2).min(tokens.len())];
        errors.insert(
            0,
            decimal_comma(text, near).unwrap_or_else(|| unexpected(text, tokens, index, &expected)),
        );
    }
    errors
}

fn character(text: &str, span: Span) -> Diagnostic {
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
        }
        ('%', _) => Diagnostic::new(span, "unexpected `%`")
            .note("write a weight as `1/2` or `0.5`; a comment starts with `#`"),
        ('∧' | '∨', _) => {
            Diagnostic::new(span, format!("unexpected `{c}`")).note("conditions use `and` and `or`")
        }
        _ if c.is_control() => {
            Diagnostic::new(span, format!("unexpected control character {code}"))
        }
        _ => Diagnostic::new(span, format!("unexpected character `{c}` ({code})")),
    }
}

fn decimal_comma(text: &str, near: &[(Token, Span)]) -> Option<Diagnostic> {
    near.windows(3).find_map(|three| match *three {
        [
            (Token::Number, whole),
            (Token::Comma, comma),
            (Token::Number, fraction),
        ] if whole.end == comma.start && comma.end == fraction.start => {
            let span = whole.to(fraction);
            let error = Diagnostic::new(
                span,
                format!(
                    "`{}` looks like a number with a decimal comma",
                    span.of(text)
                ),
            );
            Some(error.note(format!(
                "write `{}.{}`; numbers have no thousands separator",
                whole.of(text),
                fraction.of(text)
            )))
        }
        _ => None,
    })
}

fn wanted(expected: &[&str]) -> String {
    let has = |token| expected.contains(&token);
    if has("theorem") {
        return format!(
            "a statement, which starts with one of {}",
            STATEMENTS.join(", ")
        );
    }
    if has("name") && has("(") && !has("*") {
        let kinds = [
            ("fix", "an expression"),
            ("-", "a weight"),
            ("false", "a condition"),
            ("true", "an event"),
        ];
        return kinds
            .iter()
            .find(|kind| has(kind.0))
            .map_or("a name or `(`", |kind| kind.1)
            .to_owned();
    }
    // After a complete operand, only what could end it is news.
    let operators = [
        "*",
        "^",
        "superscript",
        "&",
        ";",
        "+",
        "-",
        "/",
        "×",
        "⊕",
        "⊕_",
        "(",
        "[",
        "name",
        ".",
    ];
    let listed = expected
        .iter()
        .filter(|token| !has("*") || !operators.contains(token));
    let word = |token: &&str| match *token {
        "name" | "number" => format!("a {token}"),
        "string" => "a path in quotes".to_owned(),
        _ => format!("`{token}`"),
    };
    let mut words: Vec<_> = has("*")
        .then(|| "an operator".to_owned())
        .into_iter()
        .chain(listed.map(word))
        .collect();
    match (words.pop(), words.is_empty()) {
        (None, _) => "the end".to_owned(),
        (Some(last), true) => last,
        (Some(last), false) => format!("{} or {last}", words.join(", ")),
    }
}

fn unclosed(tokens: &[(Token, Span)]) -> Option<Span> {
    let mut open = Vec::new();
    for &(token, span) in tokens {
        match token {
            Token::Open | Token::OpenSquare | Token::OpenCurly | Token::Proof => open.push(span),
            Token::Close | Token::CloseSquare | Token::CloseCurly | Token::Qed => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

fn unexpected(text: &str, tokens: &[(Token, Span)], index: usize, expected: &[&str]) -> Diagnostic {
    let Some(&(token, span)) = tokens.get(index) else {
        let last = tokens.last().map_or(Span::default(), |token| token.1);
        let error = Diagnostic::new(
            last,
            format!("this stops too soon: expected {}", wanted(expected)),
        );
        return unclosed(tokens)
            .into_iter()
            .fold(error, |error, open| error.label(open, "this is not closed"));
    };
    let before = index.checked_sub(1).map(|before| tokens[before]);
    let miscased = |(token, span): (Token, Span)| {
        let word = span.of(text).to_lowercase();
        let error = || {
            Diagnostic::new(
                span,
                format!(
                    "`{}` is not a keyword: keywords are lower case",
                    span.of(text)
                ),
            )
        };
        (token == Token::Name && is_keyword(&word)).then(|| error().note(format!("write `{word}`")))
    };
    if let Some(error) = [Some((token, span)), before]
        .into_iter()
        .flatten()
        .find_map(miscased)
    {
        return error;
    }
    let found: String = span.of(text).chars().take(40).collect();
    let in_expression = expected.contains(&";") && expected.contains(&"&");
    let hint = match token {
        Token::Name => nearest(
            &found,
            KEYWORDS
                .iter()
                .map(|k| k.0)
                .filter(|k| expected.contains(k) || STATEMENTS.contains(k)),
        )
        .or_else(|| {
            in_expression.then(|| "to do one thing after another, write `;` between them".into())
        }),
        Token::Dot if expected.contains(&"number") => {
            Some("a number starts with a digit, as in `0.5`".into())
        }
        Token::Times if in_expression => Some("sequence is written `e;f`".into()),
        Token::Bar if in_expression => {
            Some("write `e & f` for both, or `e +[w] f` for a random choice".into())
        }
        Token::Equals if before.is_some_and(|token| token.0 == Token::Equals) => {
            Some("an equation has one `=`".into())
        }
        Token::Slash if index == 0 || in_expression => Some("a comment starts with `#`".into()),
        _ if is_keyword(&found) && expected == ["name"] => {
            Some(format!("`{found}` is a keyword, so it cannot be a name"))
        }
        _ => None,
    };
    Diagnostic::new(
        span,
        format!("expected {}, found `{found}`", wanted(expected)),
    )
    .notes(hint)
}
