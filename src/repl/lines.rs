//! Where one input ends and the next begins.

use super::command::{Command, Input, Request, Tactic};
use super::request::{outermost, split_flags};
use crate::base::budget::Limits;
use crate::syntax::ast;
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::parse::{self, Phrase};

/// Gathers lines that are all at hand, as those of a script or a paste are, into inputs.
///
/// No mark ends an input, so only the next line shows that one is complete. A line joins the input before it if it
/// starts like a continuation, or if that input stops short and the line is not surely a new command:
///
/// ```text
/// theorem t : a & b =      stops short, so the next line joins it
///   b & a                  could end here
/// by amp_comm              starts like a continuation, so it joins too
/// prove a = b              is a new input, and the theorem is handed out
/// ```
#[derive(Default)]
pub struct Gatherer {
    text: String,
    /// The number of the line on which `text` starts.
    start: usize,
    lines: usize,
}

impl Gatherer {
    /// Adds a line. If that shows the input before it to be complete, gives that input and the
    /// number of its first line.
    pub fn push(&mut self, line: &str) -> Option<(String, usize)> {
        self.lines += 1;
        let complete = if self.text.is_empty() || goes_on(&self.text, line) {
            None
        } else {
            Some(self.take())
        };
        if self.text.is_empty() {
            self.start = self.lines;
        }
        self.text += line;
        self.text += "\n";
        complete
    }

    /// The input so far, complete or not, and the number of its first line.
    pub fn take(&mut self) -> (String, usize) {
        (std::mem::take(&mut self.text), self.start)
    }
}

/// Whether `line` belongs to the input `text` before it.
fn goes_on(text: &str, line: &str) -> bool {
    let input = Input::new(text);
    continues(&input, line) || (!starts_anew(&input, line) && is_unfinished(&input))
}

/// Whether `input` stops too soon, so that the next line belongs to it.
pub fn is_unfinished(input: &Input) -> bool {
    let code = || split_flags(input.rest()).0;
    match input.command {
        Command::Statements => {
            let statements = parse::statements(input.text, &Limits::default());
            matches!(statements.last(), Some(Err(error)) if error.unfinished)
        }
        Command::Continuation if input.first == Some(Token::Proof) => {
            stops_short::<ast::Justification>(input.text)
        }
        Command::Request(Request::Equation) => stops_short::<Box<ast::Goal>>(&code()),
        Command::Request(Request::Expression) => stops_short::<ast::Expr>(&code()),
        Command::Request(Request::Pair)
        | Command::Goal
        | Command::Tactic(Tactic::Left | Tactic::Right) => ends_in_operator(&code()),
        _ => false,
    }
}

fn stops_short<T: Phrase>(text: &str) -> bool {
    !text.is_empty() && parse::phrase::<T>(text, 0).is_err_and(|error| error.unfinished)
}

/// Whether `code` ends inside brackets, or in an operator or a keyword that needs something after it.
fn ends_in_operator(code: &str) -> bool {
    use Token::{
        Amp, Becomes, CloseSquare, Comma, Do, Dot, Else, Equals, In, Oplus, Plus, Semicolon, Then,
    };
    let outside = outermost(code);
    if outside.last() != tokens(code).last() {
        return true;
    }
    match outside.as_slice() {
        [
            ..,
            (Amp | Semicolon | Comma | Equals | Dot | Becomes | In | Then | Else | Do, _),
        ] => true,
        // A `]` after `+` ends the weight of a coin, which needs an operand. The `]` of an index needs none.
        [.., (Plus | Oplus, _), (CloseSquare, _)] => true,
        _ => false,
    }
}

/// Whether `line` goes on with `input`, even though that could end where it is.
fn continues(input: &Input, line: &str) -> bool {
    let may_go_on = matches!(input.command, Command::Statements | Command::Request(_));
    let Some(&(first, span)) = tokens(line).first().filter(|t| t.0 != Token::Comment) else {
        return may_go_on && (input.first == Some(Token::Theorem) || is_unfinished(input));
    };
    use Token::{Amp, At, By, Comma, Else, Given, In, Oplus, OplusUnder, Plus, Proof, Semicolon};
    match first {
        Given | Else | Amp | Plus | Oplus | OplusUnder | Semicolon => {
            may_go_on || input.command == Command::Goal
        }
        Proof | By | At | Comma | In => may_go_on,
        // At the start of a line, nothing shows the lexer that this is the keyword.
        _ if span.of(line) == "from" => may_go_on || input.command == Command::Goal,
        _ => false,
    }
}

/// Whether `line` is surely a new command, whatever `input` before it may lack.
fn starts_anew(input: &Input, line: &str) -> bool {
    let next = Input::new(line);
    let has_proof = || tokens(input.text).iter().any(|t| t.0 == Token::Proof);
    match next.command {
        Command::Statements if matches!(next.first, Some(Token::Let | Token::System)) => {
            !has_proof()
        }
        Command::Statements | Command::Request(Request::Equation) => true,
        // `help` and `quit` may be the names of actions.
        Command::Help | Command::Quit => next.first == Some(Token::Colon),
        Command::Rules | Command::List | Command::Save | Command::Load => true,
        _ => false,
    }
}
