//! A command of the command line, typed in the REPL, where quotes are optional.

use clap::{CommandFactory, Parser, Subcommand};

use super::command::{Command, Input, Request};
use super::error::ReplError;
use crate::host::args::{self, Common, Prove, Question, Simplify};
use crate::syntax::Span;
use crate::syntax::lexer::{Token, tokens};

#[derive(Parser)]
#[command(name = "pka", no_binary_name = true, disable_version_flag = true)]
struct Requests {
    #[command(subcommand)]
    asked: Asked,
    #[command(flatten)]
    common: Common,
}

/// What a request asks for.
#[derive(Subcommand)]
pub enum Asked {
    Prove(Prove),
    Simplify(Simplify),
    #[command(flatten)]
    Question(Question),
}

/// The request in `input`, and its flags.
pub fn parse(input: &Input) -> Result<(Asked, Common), ReplError> {
    let mut all = vec![input.word.to_owned()];
    all.extend(arguments(input)?);
    let (asked, common) = args::parse(Requests::command(), all)?;
    Ok((asked.ok_or(ReplError::NotACommand { hint: None })?, common))
}

fn is_quoted(text: &str) -> bool {
    text.trim_start().starts_with(['\'', '"'])
}

/// Splits `rest` into the code before its first flag, and the flags. Comments are dropped.
pub fn split_flags(rest: &str) -> (String, String) {
    let mut code = rest.to_owned();
    if !is_quoted(rest) {
        for (token, span) in tokens(rest).into_iter().rev() {
            if token == Token::Comment {
                code.replace_range(span.range(), "");
            }
        }
    }
    let is_flag = |&at: &usize| {
        code[..at].ends_with(char::is_whitespace) && code[at + 2..].starts_with(char::is_alphabetic)
    };
    let mut dashes = code.match_indices("--").map(|(at, _)| at);
    let at = dashes.find(is_flag).unwrap_or(code.len());
    (code[..at].trim().to_owned(), code[at..].to_owned())
}

/// The tokens of `text` that no bracket encloses. A closing bracket counts as outside.
pub fn outermost(text: &str) -> Vec<(Token, Span)> {
    let mut depth = 0;
    let mut outside = tokens(text);
    outside.retain(|(token, _)| {
        match token {
            Token::Open | Token::OpenSquare | Token::OpenCurly => depth += 1,
            Token::Close | Token::CloseSquare | Token::CloseCurly => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    outside
}

/// The arguments that a shell would pass for `input`.
///
/// `eval a & b at depth 2 --json` gives `a & b`, `--json`, `--depth` and `2`. An input whose first argument is in
/// quotes is split as a shell would split it.
fn arguments(input: &Input) -> Result<Vec<String>, ReplError> {
    if is_quoted(input.rest()) {
        return words(input.rest());
    }
    let (mut code, flags) = split_flags(input.rest());
    let mut flags = words(&flags)?;
    if let Some(depth) = take_depth(&mut code) {
        flags.extend(["--depth".to_owned(), depth]);
    }
    let mut arguments = if code.is_empty() {
        Vec::new()
    } else if input.command == Command::Request(Request::Pair) {
        pair(&code)?
    } else {
        vec![code.trim_end().to_owned()]
    };
    arguments.extend(flags);
    Ok(arguments)
}

fn words(text: &str) -> Result<Vec<String>, ReplError> {
    shlex::split(text).ok_or(ReplError::OpenQuote)
}

/// Cuts `[at] depth N` off the end of `code`, and gives the number.
fn take_depth(code: &mut String) -> Option<String> {
    let outside = outermost(code);
    let [before @ .., (Token::Name, word), (Token::Number, number)] = outside.as_slice() else {
        return None;
    };
    if word.of(code) != "depth" {
        return None;
    }
    let depth = number.of(code).to_owned();
    let start = match before.last() {
        Some((Token::At, at)) => at.start,
        _ => word.start,
    };
    code.truncate(start as usize);
    Some(depth)
}

/// Splits `code` into an expression and what is asked about it, as in `a +[1/3] b, count(a) = 1`.
fn pair(code: &str) -> Result<Vec<String>, ReplError> {
    // A comma or a colon between `local` or `hide` and its `in` belongs to the expression.
    let mut in_binder = false;
    let parts_them = |&(token, _): &(Token, Span)| {
        in_binder =
            matches!(token, Token::Local | Token::Hide) || (in_binder && token != Token::In);
        matches!(token, Token::Comma | Token::Colon) && !in_binder
    };
    match outermost(code).into_iter().find(parts_them) {
        Some((_, comma)) => {
            let parts = [&code[..comma.start as usize], &code[comma.end as usize..]];
            Ok(parts.map(|part| part.trim().to_owned()).into())
        }
        None if code.contains('\'') => words(code),
        None => Err(ReplError::NeedsTwoArguments),
    }
}
