//! Gives each error to the line that has it, so that a statement above with no error of its own is still read.
//!
//! ```text
//! theorem t : a = a
//! lemma u : b = b
//! ```
//!
//! These lines reach the grammar as one statement, since `lemma` is no keyword, and do not parse. The second is shaped
//! like a statement, so it gets the error, and `t` is checked. If it were an indented `b`, it could be the rest of `t`,
//! which would then get the error and no verdict.

use super::attempt::{Failure, read};
use super::cut::{is_at_margin, may_go_on, meant_start, meant_starts};
use super::error::SyntaxError;
use super::layout::{extent, parts};
use crate::base::budget::Limits;
use crate::syntax::ast::{Goal, Statement, StatementKind};
use crate::syntax::hints;
use crate::syntax::token::{Token, Tokens};

/// What has been made of the tokens from one keyword to the next, which do not parse as one statement.
pub struct Recovery<'a> {
    text: &'a str,
    limits: &'a Limits,
    found: Vec<Result<Statement, SyntaxError>>,
}

impl<'a> Recovery<'a> {
    /// The statements and errors in `tokens`, of which at least one is an error.
    pub fn run(
        text: &'a str,
        tokens: &Tokens,
        failure: Failure,
        limits: &'a Limits,
    ) -> Vec<Result<Statement, SyntaxError>> {
        let found = Vec::new();
        let mut this = Self {
            text,
            limits,
            found,
        };
        if let Failure::Unexpected(_) = failure {
            for part in parts(tokens, &meant_starts(text, tokens)) {
                this.part(part);
            }
        }
        if this.found.iter().all(Result::is_ok) {
            return vec![Err(this.error(tokens, failure))];
        }
        this.found
    }

    fn error(&self, tokens: &Tokens, failure: Failure) -> SyntaxError {
        SyntaxError::of::<StatementKind>(self.text, tokens, failure, self.limits)
    }

    /// Reads `tokens` as one statement. If their first word is a slip for a keyword, as `lemma` is, that is their
    /// error.
    fn part(&mut self, tokens: &Tokens) {
        let Some((keyword, token)) = meant_start(self.text, tokens) else {
            return self.statement(tokens);
        };
        let mut meant = tokens.to_vec();
        meant[0].0 = token;
        // `var`, `const` and `measure` are left as names where what follows them is wrong.
        if tokens[0].1.of(self.text) == keyword {
            return self.statement(&meant);
        }
        let error = hints::wrong_start(self.text, tokens[0].1, keyword);
        let error = SyntaxError::new(self.text, &meant, vec![error]);
        self.found.push(Err(error));
    }

    /// Reads one statement, and parts it from any stray lines after it.
    fn statement(&mut self, tokens: &Tokens) {
        let failure = match read(self.text, tokens, self.limits) {
            Ok(statement) => return self.found.push(Ok(statement)),
            Err(failure) => failure,
        };
        let Some((above, stray)) = self.split(tokens, &failure) else {
            return self.found.push(Err(self.error(tokens, failure)));
        };
        self.found.extend(above.map(Ok));
        let lines = self.lines(stray);
        let starts_error = |&(at, line): &(usize, &Tokens)| at == 0 || self.is_equation(line);
        let lines = lines.iter().copied().zip(parts(stray, &lines));
        let starts = Vec::from_iter(lines.filter(starts_error).map(|line| line.0));
        for part in parts(stray, &starts) {
            let error = hints::no_start(part[0].1, self.is_equation(self.first_line(part)));
            self.found
                .push(Err(SyntaxError::alone(extent(part), vec![error])));
        }
    }

    /// The whole statement above the line that has the error, and the rest, if that line is no part of it.
    fn split<'t>(
        &self,
        tokens: &'t Tokens,
        failure: &Failure,
    ) -> Option<(Option<Statement>, &'t Tokens)> {
        let Failure::Unexpected(failure) = failure else {
            return None;
        };
        let error = failure.index_in(tokens);
        let start = *self.lines(tokens).iter().rfind(|&&start| start <= error)?;
        let (above, rest) = tokens.split_at(start);
        let is_equation = self.is_equation(self.first_line(rest));
        let Some(last) = above.last() else {
            return is_equation.then_some((None, rest));
        };
        // Nothing goes on with a path or with `qed`, though a late `given` may be meant to.
        let is_closed = matches!(last.0, Token::Qed | Token::String)
            && !matches!(
                rest[0].0,
                Token::Given | Token::By | Token::Proof | Token::Equals
            );
        if !is_closed && (!is_equation || may_go_on(self.text, above, rest)) {
            return None;
        }
        Some((Some(read(self.text, above, self.limits).ok()?), rest))
    }

    /// Where the lines of `tokens` start that are at the margin. An indented line counts with the one above it.
    fn lines(&self, tokens: &Tokens) -> Vec<usize> {
        let starts_line = |&at: &usize| at == 0 || is_at_margin(self.text, tokens, at);
        (0..tokens.len()).filter(starts_line).collect()
    }

    fn first_line<'t>(&self, tokens: &'t Tokens) -> &'t Tokens {
        let next = (1..tokens.len()).find(|&at| is_at_margin(self.text, tokens, at));
        &tokens[..next.unwrap_or(tokens.len())]
    }

    /// Whether `line` would be a theorem if it had the keyword in front, and a name if it lacks one.
    fn is_equation(&self, line: &Tokens) -> bool {
        let equation = match line {
            [(Token::Name, _), (Token::Colon, _), rest @ ..] => rest,
            _ => line,
        };
        read::<Box<Goal>>(self.text, equation, self.limits).is_ok()
    }
}
