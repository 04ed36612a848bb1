//! What a line of input is, and where it ends.

use clap::{Parser, Subcommand};

use crate::base::budget::Limits;
use crate::cli::args::{Common, Prove, Question};
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::parse::{self, STATEMENTS};
use crate::syntax::{Span, ast};

/// The commands that are also those of the command line.
pub const REQUESTS: [&str; 8] = [
    "prove",
    "eval",
    "prob",
    "expect",
    "sample",
    "derive",
    "automaton",
    "solve",
];
/// The commands of a guided proof.
pub const TACTICS: [&str; 13] = [
    "goal", "show", "rewrites", "apply", "left", "right", "unique", "auto", "by", "undo", "redo",
    "qed", "abort",
];
/// The commands about the session.
pub const META: [&str; 6] = [":help", ":rules", ":list", ":save", ":load", ":quit"];

/// A command of the command line, typed in the REPL.
#[derive(Parser)]
#[command(name = "pka", no_binary_name = true, disable_version_flag = true)]
pub struct Request {
    #[command(subcommand)]
    pub command: Asked,
    #[command(flatten)]
    pub common: Common,
}

/// What a request asks for.
#[derive(Subcommand)]
pub enum Asked {
    Prove(Prove),
    #[command(flatten)]
    Question(Question),
}

/// The first word of `input`, after any comments, and the offset after it.
pub fn first_word(input: &str) -> (&str, usize) {
    let start = tokens(input)
        .into_iter()
        .find(|token| token.0 != Token::Comment)
        .map_or(input.len(), |token| token.1.start as usize);
    let rest = &input[start..];
    let length = rest
        .char_indices()
        .find(|&(at, c)| !(c.is_alphanumeric() || c == '_' || (at == 0 && c == ':')))
        .map_or(rest.len(), |(at, _)| at);
    (&rest[..length], start + length)
}

/// `rest` without its comments, cut before its first flag.
fn split_flags(rest: &str) -> (String, String) {
    let mut code = rest.to_owned();
    if !rest.trim_start().starts_with(['\'', '"']) {
        tokens(rest)
            .iter()
            .rev()
            .filter(|token| token.0 == Token::Comment)
            .for_each(|token| code.replace_range(token.1.range(), ""));
    }
    let is_flag = |&at: &usize| {
        code[..at].ends_with(char::is_whitespace) && code[at + 2..].starts_with(char::is_alphabetic)
    };
    let at = code
        .match_indices("--")
        .map(|found| found.0)
        .find(is_flag)
        .unwrap_or(code.len());
    (code[..at].trim().to_owned(), code[at..].to_owned())
}

/// The places of the tokens of `text` that no bracket encloses.
fn outermost(text: &str) -> Vec<(Token, Span)> {
    let mut depth = 0i32;
    let outside = |(token, _): &(Token, Span)| {
        depth += i32::from(matches!(
            token,
            Token::Open | Token::OpenSquare | Token::OpenCurly
        ));
        depth -= i32::from(matches!(
            token,
            Token::Close | Token::CloseSquare | Token::CloseCurly
        ));
        depth == 0
    };
    tokens(text).into_iter().filter(outside).collect()
}

/// The arguments that a shell would pass for this request. Quotes are optional: `prob e, event` will do.
pub fn arguments(word: &str, rest: &str) -> Result<Vec<String>, String> {
    let words = |text: &str| shlex::split(text).ok_or("a quotation mark is not closed");
    let mut arguments = vec![word.to_owned()];
    if rest.trim_start().starts_with(['\'', '"']) {
        arguments.extend(words(rest)?);
        return Ok(arguments);
    }
    let (mut code, flags) = split_flags(rest);
    let mut flags = words(&flags)?;
    if let [before @ .., (Token::Name, depth), (Token::Number, number)] =
        outermost(&code).as_slice()
        && depth.of(&code) == "depth"
    {
        flags.extend(["--depth".to_owned(), number.of(&code).to_owned()]);
        code.truncate(
            before
                .last()
                .filter(|last| last.0 == Token::At)
                .map_or(depth.start, |at| at.1.start) as usize,
        );
    }
    let comma = outermost(&code)
        .into_iter()
        .find(|token| matches!(token.0, Token::Comma | Token::Colon));
    match (word, comma) {
        _ if code.is_empty() => {}
        ("prob" | "expect", Some((_, comma))) => arguments.extend(
            [&code[..comma.start as usize], &code[comma.end as usize..]]
                .map(|part| part.trim().to_owned()),
        ),
        ("prob" | "expect", None) if !code.contains('\'') => {
            return Err("write `prob EXPRESSION, EVENT` or `expect EXPRESSION, PATTERN`".into());
        }
        ("prob" | "expect", None) => arguments.extend(words(&code)?),
        _ => arguments.push(code.trim_end().to_owned()),
    }
    arguments.extend(flags);
    Ok(arguments)
}

/// Whether `input` stops too soon, so that the next line belongs to it.
pub fn is_unfinished(input: &str) -> bool {
    fn stops_short<T: parse::Phrase>(text: &str) -> bool {
        !text.is_empty() && parse::phrase::<T>(text, 0).is_err_and(|failure| failure.unfinished)
    }
    let (word, end) = first_word(input);
    let code = || split_flags(&input[end..]).0;
    let ends_in_operator = || {
        let last = tokens(&code()).pop().map(|token| token.0);
        outermost(&code()).last().map(|token| token.0) != last
            || matches!(
                last,
                Some(
                    Token::Amp
                        | Token::Semicolon
                        | Token::Comma
                        | Token::CloseSquare
                        | Token::Equals
                        | Token::Dot
                )
            )
    };
    match word {
        _ if STATEMENTS.contains(&word) => parse::statements(input, &Limits::default())
            .last()
            .is_some_and(|last| last.as_ref().is_err_and(|failure| failure.unfinished)),
        "proof" => stops_short::<ast::Justification>(input),
        "prove" => stops_short::<Box<ast::Goal>>(&code()),
        "goal" | "prob" | "expect" | "left" | "right" | "" => ends_in_operator(),
        _ => REQUESTS.contains(&word) && stops_short::<ast::Expr>(&code()),
    }
}

/// Whether `line` goes on with `input`, even though that could end where it is.
pub fn continues(input: &str, line: &str) -> bool {
    let (word, first) = (
        first_word(input).0,
        tokens(line).first().map(|token| token.0),
    );
    let may_go_on = STATEMENTS.contains(&word) || REQUESTS.contains(&word);
    match first {
        None | Some(Token::Comment) => may_go_on && (word == "theorem" || is_unfinished(input)),
        Some(
            Token::Given
            | Token::Amp
            | Token::Plus
            | Token::Oplus
            | Token::OplusUnder
            | Token::Semicolon,
        ) => may_go_on || word == "goal",
        Some(Token::Proof | Token::By | Token::At | Token::Comma | Token::In) => may_go_on,
        _ => false,
    }
}

/// Whether `line` is surely a new command, whatever `input` before it may lack.
pub fn starts_anew(input: &str, line: &str) -> bool {
    let word = first_word(line).0;
    let in_proof = matches!(word, "let" | "system") && input.contains("proof");
    (STATEMENTS.contains(&word) && !in_proof) || META.contains(&word) || word == "prove"
}
