//! Which command an input is.

use crate::syntax::lexer::{Token, tokens};
use crate::syntax::parse::STATEMENTS;

/// What to do with an input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    /// The input has only space and comments.
    Blank,
    Help,
    Rules,
    List,
    Save,
    Load,
    Quit,
    /// A command of the command line.
    Request(Request),
    Statements,
    /// A line that goes on with the theorem before it: `from`, `given` or `proof`.
    Continuation,
    Goal,
    Tactic(Tactic),
    Unknown,
}

/// What follows the name of a request.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    Equation,
    Expression,
    /// An expression, a comma, and what is asked about it.
    Pair,
}

/// The commands of a guided proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tactic {
    Show,
    Rewrites,
    Apply,
    Left,
    Right,
    Unique,
    Auto,
    By,
    Undo,
    Redo,
    Qed,
    Abort,
}

/// The commands that are offered for completion.
pub const COMMANDS: &[(&str, Command)] = &[
    ("prove", Command::Request(Request::Equation)),
    ("simplify", Command::Request(Request::Expression)),
    ("eval", Command::Request(Request::Expression)),
    ("prob", Command::Request(Request::Pair)),
    ("expect", Command::Request(Request::Pair)),
    ("cost", Command::Request(Request::Pair)),
    ("sample", Command::Request(Request::Expression)),
    ("derive", Command::Request(Request::Expression)),
    ("automaton", Command::Request(Request::Expression)),
    ("solve", Command::Request(Request::Expression)),
    ("goal", Command::Goal),
    ("show", Command::Tactic(Tactic::Show)),
    ("rewrites", Command::Tactic(Tactic::Rewrites)),
    ("apply", Command::Tactic(Tactic::Apply)),
    ("left", Command::Tactic(Tactic::Left)),
    ("right", Command::Tactic(Tactic::Right)),
    ("unique", Command::Tactic(Tactic::Unique)),
    ("auto", Command::Tactic(Tactic::Auto)),
    ("by", Command::Tactic(Tactic::By)),
    ("undo", Command::Tactic(Tactic::Undo)),
    ("redo", Command::Tactic(Tactic::Redo)),
    ("qed", Command::Tactic(Tactic::Qed)),
    ("abort", Command::Tactic(Tactic::Abort)),
    (":help", Command::Help),
    (":rules", Command::Rules),
    (":list", Command::List),
    (":save", Command::Save),
    (":load", Command::Load),
    (":quit", Command::Quit),
];

/// An input, and how it starts.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// The whole input, with its comments.
    pub text: &'a str,
    /// The command that the input starts with.
    pub command: Command,
    /// The first token that is not a comment.
    pub first: Option<Token>,
    /// The first word after any comments; empty if a symbol comes first.
    pub word: &'a str,
    /// The offset in `text` at which `word` ends.
    pub end: usize,
}

impl<'a> Input<'a> {
    /// Finds the command in `text`.
    pub fn new(text: &'a str) -> Self {
        let mut code = tokens(text).into_iter();
        let first = code.find(|(token, _)| *token != Token::Comment);
        let start = first.map_or(text.len(), |(_, span)| span.start as usize);
        let name = text[start..].strip_prefix(':').unwrap_or(&text[start..]);
        let after = name.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let end = text.len() - after.len();
        let word = &text[start..end];
        let first = first.map(|(token, _)| token);
        Self {
            text,
            command: command(first, word),
            first,
            word,
            end,
        }
    }

    /// The text after the first word.
    pub fn rest(&self) -> &'a str {
        &self.text[self.end..]
    }
}

fn command(first: Option<Token>, word: &str) -> Command {
    if let Some((_, command)) = COMMANDS.iter().find(|(name, _)| *name == word) {
        return *command;
    }
    match (first, word) {
        (None, _) => Command::Blank,
        (Some(Token::Equals), _) => Command::Tactic(Tactic::Left),
        (Some(Token::Proof | Token::Given), _) | (_, "from") => Command::Continuation,
        (_, ":h" | "help") => Command::Help,
        (_, ":q" | ":exit" | "quit" | "exit") => Command::Quit,
        _ if STATEMENTS.contains(&word.to_lowercase().as_str()) => Command::Statements,
        _ => Command::Unknown,
    }
}
