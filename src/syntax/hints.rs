//! Says why a text does not parse, in terms of what its writer probably meant.

use unicode_normalization::UnicodeNormalization;

use super::token::{KEYWORDS, STATEMENTS, Token, is_keyword};
use super::{Diagnostic, Span, nearest};

/// How many unknown characters of one statement are reported.
const MOST_CHARACTERS: usize = 5;

type Tokens = [(Token, Span)];

/// The errors in `tokens`, of which the one at `index` (or the end) was not among those `expected`.
pub fn explain(text: &str, tokens: &Tokens, index: usize, expected: &[String]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    if !matches!(tokens.get(index), Some((Token::Unknown, _))) {
        let place = Place {
            text,
            tokens,
            index,
            expected: spellings(expected),
        };
        let end = tokens.len().min(index + 2);
        let near = &tokens[index.saturating_sub(3).min(end)..end];
        errors.push(decimal_comma(text, near).unwrap_or_else(|| place.error()));
    }
    let unknown = tokens.iter().filter(|token| token.0 == Token::Unknown);
    errors.extend(
        unknown
            .take(MOST_CHARACTERS)
            .map(|token| character(text, token.1)),
    );
    errors
}

/// The terminals of the grammar as they are written. Those that only mark a place count as the token there.
fn spellings(expected: &[String]) -> Vec<&str> {
    let mut words = Vec::new();
    for terminal in expected {
        let word = match terminal.trim_matches('"') {
            "<count>" => "number",
            "<scale>" | "<function>" => "name",
            "<coin>" => "+",
            "<then>" => "then",
            "<(>" => "(",
            "==" => "=",
            word => word,
        };
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words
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
        ('∧' | '∨', _) => {
            Diagnostic::new(span, format!("unexpected `{c}`")).note("conditions use `and` and `or`")
        }
        _ if c.is_control() => {
            Diagnostic::new(span, format!("unexpected control character {code}"))
        }
        _ => Diagnostic::new(span, format!("unexpected character `{c}` ({code})")),
    }
}

fn decimal_comma(text: &str, near: &Tokens) -> Option<Diagnostic> {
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

/// What can continue a complete operand. Only what could end it is news.
const OPERATORS: [&str; 26] = [
    "*",
    "^",
    "superscript",
    "&",
    ";",
    "+",
    "-",
    "/",
    "×",
    "%",
    "⊕",
    "⊕_",
    "(",
    "[",
    "name",
    ".",
    ":=",
    "and",
    "or",
    "xor",
    "!=",
    "<",
    "<=",
    ">",
    ">=",
    "for",
];

/// Where the parser stopped.
struct Place<'a> {
    text: &'a str,
    tokens: &'a Tokens,
    index: usize,
    expected: Vec<&'a str>,
}

impl Place<'_> {
    fn expects(&self, word: &str) -> bool {
        self.expected.contains(&word)
    }

    /// The token so many places before this one.
    fn back(&self, places: usize) -> Option<Token> {
        Some(self.tokens.get(self.index.checked_sub(places)?)?.0)
    }

    fn in_expression(&self) -> bool {
        self.expects(";") && self.expects("&")
    }

    /// What kind of operand is missing.
    fn operand(&self) -> &'static str {
        use Token::{And, Assert, Bang, CoinPlus, Oplus, OplusUnder, Or, Xor};
        let is_logical = matches!(
            self.back(1),
            Some(Token::If | Token::While | And | Or | Xor | Bang)
        ) || self.back(2) == Some(Assert);
        let bracket = unclosed(&self.tokens[..self.index]).and_then(|open| open.checked_sub(1));
        let is_weight = bracket.is_some_and(|before| {
            matches!(
                self.tokens[before].0,
                CoinPlus | Oplus | OplusUnder | Token::Choice
            )
        });
        if self.expects("fix") {
            return "an expression";
        }
        match (self.expects("false"), self.expects("true")) {
            (true, _) if is_logical => "a condition",
            (true, _) if is_weight => "a weight",
            (true, _) => "a value",
            (false, true) => "an event",
            (false, false) => "a name or `(`",
        }
    }

    fn wanted(&self) -> String {
        if self.expects("theorem") {
            return format!(
                "a statement, which starts with one of {}",
                STATEMENTS.join(", ")
            );
        }
        let after_operand = self.expects("*") || self.expects("xor") || self.expects("+");
        if self.expects("name") && self.expects("(") && !after_operand {
            return self.operand().to_owned();
        }
        let mut words = Vec::new();
        if after_operand {
            words.push("an operator".to_owned());
        }
        for &token in &self.expected {
            let compares = token == "=" && self.expects("<");
            words.push(match token {
                _ if after_operand && (OPERATORS.contains(&token) || compares) => continue,
                "name" | "number" => format!("a {token}"),
                "string" => "a path in quotes".to_owned(),
                _ => format!("`{token}`"),
            });
        }
        match words.pop() {
            None => "the end".to_owned(),
            Some(last) if words.is_empty() => last,
            Some(last) => format!("{} or {last}", words.join(", ")),
        }
    }

    fn error(&self) -> Diagnostic {
        let Some(&(token, span)) = self.tokens.get(self.index) else {
            return self.too_soon();
        };
        let near = &self.tokens[self.index.saturating_sub(1)..=self.index];
        if let Some(error) = near
            .iter()
            .rev()
            .find_map(|token| miscased(self.text, *token))
        {
            return error;
        }
        if token == Token::Plus && self.in_expression() {
            let note =
                "write `e & f` to do both, or `e +[w] f` to do `e` with probability w and else `f`";
            return Diagnostic::new(span, "there is no plain `+` in this algebra").note(note);
        }
        let found: String = span.of(self.text).chars().take(40).collect();
        let message = format!("expected {}, found `{found}`", self.wanted());
        Diagnostic::new(span, message).notes(self.hint(token, &found))
    }

    fn too_soon(&self) -> Diagnostic {
        let last = self.tokens.last().map_or(Span::default(), |token| token.1);
        let error = Diagnostic::new(
            last,
            format!("this stops too soon: expected {}", self.wanted()),
        );
        match unclosed(self.tokens) {
            Some(open) => error.label(self.tokens[open].1, "this is not closed"),
            None => error,
        }
    }

    fn hint(&self, token: Token, found: &str) -> Option<String> {
        if token == Token::Name {
            let keywords = KEYWORDS.iter().copied();
            let possible = keywords.filter(|word| self.expects(word) || STATEMENTS.contains(word));
            if let Some(hint) = nearest(found, possible) {
                return Some(hint);
            }
        }
        let before = self
            .index
            .checked_sub(1)
            .map(|before| self.tokens[before].1.of(self.text));
        if let Some(hint) = before.and_then(foreign_word) {
            return Some(hint.to_owned());
        }
        if is_keyword(found) && self.expected == ["name"] {
            return Some(format!("`{found}` is a keyword, so it cannot be a name"));
        }
        let in_expression = self.in_expression();
        let follows_statement = matches!(
            self.back(2),
            Some(Token::Semicolon | Token::Then | Token::LoneThen | Token::Do)
        );
        let after_value = self.expects("-");
        let hint = match token {
            Token::Amp | Token::Bar if self.expects("and") && !in_expression => {
                "conditions use `and` and `or`"
            }
            Token::OpenCurly if self.expects("fix") => {
                "a block goes in parentheses, as in `while c do (a; b)`"
            }
            Token::In if self.expects(":=") => {
                "`local` gives each variable a value, as in `local x : 0..3 := 0 in …`"
            }
            Token::Name | Token::Becomes if in_expression => {
                "to do one thing after another, write `;` between them"
            }
            Token::Dot if self.expects("number") => "a number starts with a digit, as in `0.5`",
            Token::Times if in_expression => "sequence is written `e;f`",
            Token::Bar if in_expression => {
                "write `e & f` for both, or `e +[w] f` for a random choice"
            }
            Token::Equal if !after_value => "an equation has one `=`",
            Token::Slash if self.index == 0 || in_expression => "a comment starts with `#`",
            Token::Equals if self.expects(":=") && follows_statement => {
                "an assignment is written `x := v`"
            }
            _ if token.compares() && in_expression && after_value => {
                "a comparison on the right of `:=` needs parentheses"
            }
            _ if token.compares() && in_expression => {
                "as an expression, a comparison is written `assert(x < 3)`"
            }
            _ if token.compares() && after_value => "join two comparisons with `and`",
            _ if self.back(1) == Some(Token::Percent) => {
                "write a weight as `1/2` or `0.5`; a comment starts with `#`"
            }
            Token::Percent => "a comment starts with `#`",
            _ => return None,
        };
        Some(hint.to_owned())
    }
}

/// The place of the innermost bracket or `proof` that is open at the end of `tokens`.
fn unclosed(tokens: &Tokens) -> Option<usize> {
    let mut open = Vec::new();
    for (index, &(token, _)) in tokens.iter().enumerate() {
        if token.opens() || token == Token::Proof {
            open.push(index);
        } else if token.closes() || token == Token::Qed {
            open.pop();
        }
    }
    open.pop()
}

/// The error for a name that is a keyword but for its capitals.
fn miscased(text: &str, (token, span): (Token, Span)) -> Option<Diagnostic> {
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

/// What to write for a word that other languages have.
pub fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "not" => "negation is written `!c`",
        "mod" => "a remainder is written `x % n`",
        "div" => "whole division is written `floor(x / n)`",
        "to" => "a range is written `1..n`",
        "repeat" | "until" => "write `repeat e until c` as `e; while !c do e`",
        "return" => "a result is an action, as in `out[x]`",
        _ => return None,
    })
}
