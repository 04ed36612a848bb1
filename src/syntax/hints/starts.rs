//! Statements that start with the wrong word, or with none.

use super::forms::form;
use crate::syntax::token::{STATEMENTS, Token, keyword};
use crate::syntax::{Diagnostic, Span};

/// The keyword to write for a word that starts a statement in another language, such as `theorem` for `lemma`.
fn synonym(word: &str) -> Option<&'static str> {
    Some(match word {
        "lemma" | "corollary" | "proposition" | "claim" | "conjecture" | "example" | "thm"
        | "prove" | "goal" => "theorem",
        "disprove" | "counterexample" => "refute",
        "def" | "define" | "definition" | "fun" | "function" | "proc" | "procedure" | "formula" => {
            "let"
        }
        "variable" | "variables" | "global" | "int" | "nat" | "bool" => "var",
        "constant" | "constants" => "const",
        "parameter" | "parameters" => "param",
        "include" | "require" => "import",
        _ => return None,
    })
}

/// The keyword of a statement that `word` is, misspells or is another word for, and its token.
pub fn meant_keyword(word: &str) -> Option<(&'static str, Token)> {
    if word.len() > 20 {
        return None;
    }
    let word = word.to_lowercase();
    // Many words are one letter away from a short keyword, as `set` is from `let`.
    let is_near = |&(distance, start): &(usize, &str)| match start.len() {
        6.. => distance <= 2,
        _ => distance <= 1 && word.starts_with(&start[..1]),
    };
    let distances = STATEMENTS.map(|start| (strsim::osa_distance(&word, start), start));
    let misspelt = || Some(distances.into_iter().filter(is_near).min()?.1);
    let meant = synonym(&word).or_else(misspelt)?;
    let token = match meant {
        "var" => Token::Var,
        "const" => Token::Const,
        "measure" => Token::Measure,
        reserved => keyword(reserved)?,
    };
    Some((meant, token))
}

/// The error for the word at `span`, which stands where `keyword` should.
pub fn wrong_start(text: &str, span: Span, keyword: &str) -> Diagnostic {
    let word = span.of(text);
    if word.eq_ignore_ascii_case(keyword) {
        let message = format!("`{word}` is not a keyword: keywords are lower case");
        return Diagnostic::new(span, message).note(format!("write `{keyword}`"));
    }
    let error = Diagnostic::new(span, format!("no statement starts with `{word}`"));
    let shape = meant_keyword(keyword).and_then(|meant| form(meant.1));
    error
        .note(format!("did you mean `{keyword}`?"))
        .notes(shape.map(str::to_owned))
}

/// The error for a line, which starts at `span`, that is no part of any statement.
pub fn no_start(span: Span, is_equation: bool) -> Diagnostic {
    if is_equation {
        return Diagnostic::new(span, "an equation by itself is no statement")
            .note("write `theorem name : e = f` to claim it, `given e = f` to assume it, or `let name = e` to define a name");
    }
    let message = format!(
        "expected a statement, which starts with one of {}",
        STATEMENTS.join(", ")
    );
    Diagnostic::new(span, message).note("a comment starts with `#`")
}
