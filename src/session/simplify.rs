//! An expression to simplify.

use super::Session;
use super::error::SessionError;
use super::finding::Detail;
use super::goal::{Goal, Settled};
use crate::base::budget::{self, Stop};
use crate::check::Verdict;
use crate::search::simplify::Trust;
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::{Notation, Source};
use crate::theory::Simplification;

/// The smallest expression found that equals the one given.
pub struct Simplified {
    /// The text of the smallest expression.
    pub expression: String,
    /// Whether `expression` differs from the one that was given.
    pub is_smaller: bool,
    /// The proof that the two expressions are equal.
    pub settled: Settled,
}

impl Session<'_> {
    /// Simplifies `text`, which is an expression and perhaps `given …`.
    ///
    /// The search only guesses, and its result is then proved equal like any goal. The first guess trusts random
    /// samples, which is quick. If that guess cannot be proved, a second search proves each of its edits. If that fails
    /// too, the expression comes back as it was. So `a;skip & fail` gives `a`, with a proof.
    pub fn simplify(&self, text: &str) -> Result<Simplified, SessionError> {
        let source = Source::new("expression", text).into();
        let request = self.theory.simplification(&source)?;
        self.check_settings()?;
        for trust in [Trust::Samples, Trust::Proofs] {
            let Some(expression) = self.guess(&request, trust).map_err(unanswered)? else {
                break;
            };
            // The proof is of the text, so what is printed is what has been checked.
            if let Ok(settled) = self.prove_equal(&request, &expression)
                && is_proved_outright(&settled)
            {
                let is_smaller = true;
                return Ok(Simplified {
                    expression,
                    is_smaller,
                    settled,
                });
            }
        }
        Ok(Simplified {
            expression: request.expression().to_owned(),
            is_smaller: false,
            settled: self.prove_equal(&request, request.expression())?,
        })
    }

    /// The text of a smaller expression that seems equal. A search that meets a limit has found none.
    fn guess(&self, request: &Simplification, trust: Trust) -> Result<Option<String>, Stop> {
        let search = || {
            let notation = request.notation();
            let text = notation.term(&request.smaller(trust)?);
            // Written out, `a^20` is longer than it was; but what a `let` names was never seen.
            let is_longer = tokens(&text).len() > tokens(request.expression()).len();
            (!is_longer || has_abbreviation(request.expression(), &notation)).then_some(text)
        };
        match budget::run(self.limits(), search) {
            Err(Stop::Work | Stop::TooLarge(_)) => Ok(None),
            result => result,
        }
    }

    fn prove_equal(&self, request: &Simplification, other: &str) -> Result<Settled, SessionError> {
        let equation = format!("{} = {other}{}", request.expression(), request.given());
        let goal = Goal {
            equation: &equation,
            ..Goal::default()
        };
        self.prove(&goal, Detail::Verdict)
    }
}

fn is_proved_outright(settled: &Settled) -> bool {
    let outcome = &settled.checked.outcome;
    matches!(outcome.verdict, Verdict::Proved(..)) && outcome.progress.is_empty()
}

fn has_abbreviation(text: &str, notation: &Notation) -> bool {
    let is_named = |word: &str| notation.abbreviations.values().any(|name| **name == *word);
    let mut words = tokens(text).into_iter();
    words.any(|(token, span)| token == Token::Name && is_named(span.of(text)))
}

fn unanswered(stop: Stop) -> SessionError {
    let advice = "simplify its parts one by one";
    SessionError::Unanswered { stop, advice }
}
