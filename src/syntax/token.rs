//! The kinds of token, and the words that the language reserves.

use super::source::Span;

/// What the grammar can be asked to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartSymbol {
    Statement,
    Goal,
    Assuming,
    Expr,
    Step,
    Justification,
    Value,
    Query,
    Costs,
    Pattern,
}

/// The kind of a token. Its text is in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// The token that tells the grammar what to read. It is never in a text.
    Start(StartSymbol),
    Name,
    Number,
    Superscript,
    String,
    Comment,
    Unknown,
    Import,
    Action,
    Param,
    Dist,
    Test,
    Expr,
    Let,
    System,
    Theorem,
    Refute,
    Given,
    Proof,
    Qed,
    Have,
    By,
    At,
    In,
    Fix,
    Rec,
    Skip,
    Fail,
    Choice,
    Assert,
    If,
    Then,
    Else,
    While,
    Do,
    True,
    False,
    And,
    Or,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    OpenCurly,
    CloseCurly,
    Comma,
    Colon,
    Dot,
    Equals,
    Amp,
    Semicolon,
    Plus,
    Minus,
    Star,
    Times,
    Slash,
    Caret,
    Bang,
    Bar,
    Oplus,
    OplusUnder,
    Unequal,
    Less,
    AtMost,
    More,
    AtLeast,
    /// `==`
    Equal,
    /// `:=`
    Becomes,
    /// `..`
    Through,
    Percent,
    Var,
    Const,
    Measure,
    Local,
    Hide,
    For,
    DownTo,
    Xor,
    From,
    // The lexer makes none of the rest. `context` marks them, to spare the grammar a look further ahead.
    /// A number before an operand, as in `3a`.
    Count,
    /// The `e-3` of `1e-3`.
    Scale,
    /// The name of a built-in function, before `(`.
    Function,
    /// The `+` of `+[w]`.
    CoinPlus,
    /// A `then` that has no `else`.
    LoneThen,
    /// A `(` around a condition.
    OpenCondition,
    Prob,
    Expect,
    Cost,
}

impl Token {
    /// Whether the token opens a bracket of any shape.
    pub fn opens(self) -> bool {
        matches!(
            self,
            Self::Open | Self::OpenCondition | Self::OpenSquare | Self::OpenCurly
        )
    }

    /// Whether the token closes a bracket of any shape.
    pub fn closes(self) -> bool {
        matches!(self, Self::Close | Self::CloseSquare | Self::CloseCurly)
    }

    /// Whether the token compares two values.
    pub fn compares(self) -> bool {
        use Token::{AtLeast, AtMost, Equal, Equals, Less, More, Unequal};
        matches!(
            self,
            Equals | Equal | Unequal | Less | AtMost | More | AtLeast
        )
    }

    /// Whether the token can only be the start of a statement. `let` and `system` can stand in a proof too.
    pub fn starts_statement(self) -> bool {
        use Token::{
            Action, Const, Dist, Expr, Import, Measure, Param, Refute, Test, Theorem, Var,
        };
        matches!(
            self,
            Import | Action | Param | Dist | Test | Expr | Var | Const | Theorem | Refute | Measure
        )
    }
}

macro_rules! keywords {
    ($($word:literal => $token:ident,)*) => {
        /// The reserved words. Others, such as `have` and `var`, are keywords only in their place: see `context`.
        pub const KEYWORDS: &[&str] = &[$($word),*];

        /// The token for `word`, if it is reserved.
        pub fn keyword(word: &str) -> Option<Token> {
            match word {
                $($word => Some(Token::$token),)*
                _ => None,
            }
        }
    };
}

keywords! {
    "import" => Import,
    "action" => Action,
    "param" => Param,
    "dist" => Dist,
    "test" => Test,
    "expr" => Expr,
    "let" => Let,
    "system" => System,
    "theorem" => Theorem,
    "refute" => Refute,
    "given" => Given,
    "proof" => Proof,
    "qed" => Qed,
    "by" => By,
    "at" => At,
    "in" => In,
    "fix" => Fix,
    "rec" => Rec,
    "skip" => Skip,
    "fail" => Fail,
    "choice" => Choice,
    "assert" => Assert,
    "if" => If,
    "then" => Then,
    "else" => Else,
    "while" => While,
    "do" => Do,
    "true" => True,
    "false" => False,
    "and" => And,
    "or" => Or,
}

/// The words that begin a statement.
pub const STATEMENTS: [&str; 13] = [
    "import", "action", "param", "dist", "test", "expr", "var", "const", "let", "system",
    "theorem", "refute", "measure",
];

/// Whether `word` cannot be a name.
pub fn is_keyword(word: &str) -> bool {
    keyword(word).is_some()
}

/// Tokens in the order of the text, with no comment among them.
pub type Tokens = [(Token, Span)];

/// The kind of the token at `index`, unless that is past the end.
pub fn kind(tokens: &Tokens, index: usize) -> Option<Token> {
    tokens.get(index).map(|token| token.0)
}
