//! Says why a text does not parse, in terms of what its writer probably meant.
//!
//! The grammar gives only the token at which it stopped, and those that it would have taken. From that `ErrorSite`,
//! `words`, `symbols` and `typing` look for a known slip. If there is none, the error says what was expected, and
//! `words` or `forms` adds what to write. So `a b` gets "expected an operator, found `b`", and the advice to write `;`
//! between them.

mod forms;
mod place;
mod starts;
mod symbols;
mod typing;
mod words;

use self::place::ErrorSite;
pub use self::starts::{meant_keyword, no_start, wrong_start};
pub use self::symbols::comment;
pub use self::words::foreign_word;
use super::token::{Token, Tokens, is_keyword};
use super::{Diagnostic, Span};

/// How many unknown characters of one statement are reported.
const MOST_CHARACTERS: usize = 5;

/// The errors in `tokens`, of which the one at `index` (or the end) was not among those `expected`. `keyword` is a
/// keyword near it that was meant as a name.
pub fn explain(
    text: &str,
    tokens: &Tokens,
    index: usize,
    expected: &[String],
    keyword: Option<Span>,
) -> Vec<Diagnostic> {
    let place = ErrorSite::new(text, tokens, index, expected);
    let mut errors = Vec::from_iter(cause(&place, keyword));
    let explained = errors.first().map_or(0..0, |error| error.span.range());
    let unknown = tokens.iter().copied().filter(|(token, span)| {
        *token == Token::Unknown && !explained.contains(&(span.start as usize))
    });
    for (_, span) in unknown.take(MOST_CHARACTERS) {
        errors.push(symbols::at(text, span).unwrap_or_else(|| typing::character(text, span)));
    }
    errors
}

/// The error at `place`, unless that is only an unknown character. The surest guess comes first.
fn cause(place: &ErrorSite, keyword: Option<Span>) -> Option<Diagnostic> {
    let (text, tokens, index) = (place.text, place.tokens, place.index);
    if let Some(keyword) = keyword {
        return Some(keyword_as_name(place, keyword));
    }
    if let Some(error) = words::read_as_a_name(place).or_else(|| symbols::near(place)) {
        return Some(error);
    }
    if place.back(0) == Some(Token::Unknown) {
        return None;
    }
    let near =
        |before, after| &tokens[index.saturating_sub(before)..tokens.len().min(index + after)];
    let miscased = || {
        near(1, 1)
            .iter()
            .rev()
            .find_map(|token| typing::miscased(text, *token))
    };
    let error = typing::decimal_comma(text, near(3, 2))
        .or_else(|| place.back(0).and_then(|_| miscased()))
        .or_else(|| symbols::sum(place));
    Some(error.unwrap_or_else(|| {
        let advice = words::advice(place).or_else(|| forms::advice(place).map(str::to_owned));
        unexpected(place).notes(advice)
    }))
}

fn keyword_as_name(place: &ErrorSite, keyword: Span) -> Diagnostic {
    let word = keyword.of(place.text);
    let cause = format!("`{word}` is a keyword, so it cannot be a name");
    // A text that ends in `while` may just as well lack its loop.
    if place.back(0).is_none() && place.word(1) == word {
        return unexpected(place).note(cause);
    }
    Diagnostic::new(keyword, cause).note(format!("choose another name, such as `{word}_`"))
}

/// Says what was expected and what was found.
fn unexpected(place: &ErrorSite) -> Diagnostic {
    let wanted = place.wanted();
    if place.back(0).is_none() {
        let error = Diagnostic::new(
            place.span(),
            format!("this stops too soon: expected {wanted}"),
        );
        return match place.unclosed() {
            Some(open) => error.label(place.tokens[open].1, "this is not closed"),
            None => error,
        };
    }
    let found: String = place.word(0).chars().take(40).collect();
    let kind = if is_keyword(&found) {
        "the keyword "
    } else {
        ""
    };
    Diagnostic::new(
        place.span(),
        format!("expected {wanted}, found {kind}`{found}`"),
    )
}
