//! Where the parser stopped, and what it wanted there.

use crate::syntax::Span;
use crate::syntax::token::{STATEMENTS, Token, Tokens};

/// The tokens that can continue a complete operand. A message calls them all "an operator", and lists only the others.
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

/// The place where the parser stopped, with the tokens around it and those that would have fitted.
///
/// The methods are the questions that a hint asks. In `a b` the site is at `b`: `word(0)` is `b`, `word(1)` is `a`, and
/// `in_expression` holds, since `;` or `&` could have followed `a`.
pub struct ErrorSite<'a> {
    pub text: &'a str,
    pub tokens: &'a Tokens,
    /// The place of the token that did not fit. It is the number of tokens if the text stops too soon.
    pub index: usize,
    expected: Vec<&'a str>,
}

impl<'a> ErrorSite<'a> {
    /// The site at the token `index`, where the grammar would have taken the terminals `expected`.
    pub fn new(text: &'a str, tokens: &'a Tokens, index: usize, expected: &'a [String]) -> Self {
        Self {
            text,
            tokens,
            index,
            expected: spellings(expected),
        }
    }

    /// Whether `word` could have stood here.
    pub fn expects(&self, word: &str) -> bool {
        self.expected.contains(&word)
    }

    /// The token so many places before the one that did not fit, which is itself `back(0)`.
    pub fn back(&self, places: usize) -> Option<Token> {
        Some(self.tokens.get(self.index.checked_sub(places)?)?.0)
    }

    /// The token after the one that did not fit.
    pub fn next(&self) -> Option<Token> {
        Some(self.tokens.get(self.index + 1)?.0)
    }

    /// The text of the token `back(places)`, which is empty if there is none.
    pub fn word(&self, places: usize) -> &'a str {
        let token = self
            .index
            .checked_sub(places)
            .and_then(|at| self.tokens.get(at));
        token.map_or("", |token| token.1.of(self.text))
    }

    /// The span of the token that did not fit, or else of the last.
    pub fn span(&self) -> Span {
        let token = self.tokens.get(self.index).or(self.tokens.last());
        token.map_or(Span::default(), |token| token.1)
    }

    /// The first token, which says what kind of statement this is.
    pub fn first(&self) -> Option<Token> {
        Some(self.tokens.first()?.0)
    }

    /// Whether one of `kinds` comes before this place.
    pub fn follows(&self, kinds: &[Token]) -> bool {
        let before = &self.tokens[..self.index];
        before.iter().any(|token| kinds.contains(&token.0))
    }

    /// Whether a whole program ends here.
    pub fn in_expression(&self) -> bool {
        self.expects(";") && self.expects("&")
    }

    /// Whether a whole value ends here.
    pub fn after_value(&self) -> bool {
        self.expects("/")
    }

    /// The place of the innermost bracket or `proof` that is open here.
    pub fn unclosed(&self) -> Option<usize> {
        let mut open = Vec::new();
        for (index, &(token, _)) in self.tokens[..self.index].iter().enumerate() {
            if token.opens() || token == Token::Proof {
                open.push(index);
            } else if token.closes() || token == Token::Qed {
                open.pop();
            }
        }
        open.pop()
    }

    /// What kind of operand is missing.
    fn operand(&self) -> &'static str {
        use Token::{And, Assert, Bang, CoinPlus, Oplus, OplusUnder, Or, Xor};
        let is_logical = matches!(
            self.back(1),
            Some(Token::If | Token::While | And | Or | Xor | Bang)
        ) || self.back(2) == Some(Assert);
        let bracket = self.unclosed().and_then(|open| open.checked_sub(1));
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

    /// What could have stood here, in words.
    pub fn wanted(&self) -> String {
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
                ":=" if !self.in_expression() => "`:=`".to_owned(),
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
