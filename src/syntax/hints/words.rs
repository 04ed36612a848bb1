//! Words that other languages have, and words of this one that are keywords only when the rest of their form is right.

use super::forms::{BLOCK, FAMILY, LOCAL, LOOP};
use super::place::ErrorSite;
use super::starts::meant_keyword;
use crate::syntax::lexer::ends_line;
use crate::syntax::token::{KEYWORDS, Token};
use crate::syntax::{Diagnostic, Span, nearest};

/// How many tokens before an error to look for a word that explains it, such as the `for` of `sum(i for i = 1..3)`.
const REACH: usize = 5;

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

/// What to write for a word that other languages have in their statements.
fn foreign_form(word: &str, place: &ErrorSite) -> Option<&'static str> {
    let has_body = || place.follows(&[Token::If, Token::While, Token::For]);
    Some(match word {
        "elif" | "elsif" | "elseif" => "write `else if`",
        "end" | "done" if place.expects("qed") && !has_body() => "a proof ends with `qed`",
        "fi" | "od" | "endif" | "endwhile" | "endfor" | "end" | "done" if has_body() => {
            "no word closes an `if` or a loop: a block goes in parentheses, as in `while c do (a; b)`"
        }
        "begin" => BLOCK,
        "from" if place.first() == Some(Token::Measure) => {
            "a `measure` takes no `from`: give its variables values, as in `local x := 0 in …`"
        }
        "from" | "when" if place.expects("given") => {
            "`from` and a condition come right after the equation, as in `e = f from x > 0 given …`"
        }
        "init" => "a `var` has no first value: write `local x := 0 in …` to give it one",
        "switch" | "case" | "match" => "write `if c then e else if d then f else g`",
        "assume" | "assuming" | "where" | "suppose" if place.expects("given") => {
            "a hypothesis is written `given h : e = f`"
        }
        "using" | "apply" | "rewrite" | "rw" if place.expects("by") => {
            "a rule is named by `by`, as in `by amp_comm`"
        }
        "lemma" | "claim" if place.follows(&[Token::Proof]) => {
            "inside a proof, write `have h : e = f`"
        }
        "int" | "double" | "float" | "nat" if place.first() == Some(Token::Const) => {
            "a constant has no type: write `const N = 3`"
        }
        "module" | "dtmc" | "mdp" | "ctmc" if place.expects("theorem") => {
            "a model is a program: declare `var x : 0..3`, and write `let step = …`"
        }
        _ => return foreign_word(word),
    })
}

/// Advice on the name at `place` or just before it, if that is foreign or a misspelt keyword.
pub fn advice(place: &ErrorSite) -> Option<String> {
    let is_name = |&back: &usize| matches!(place.back(back), Some(Token::Name));
    let foreign = (0..3)
        .filter(is_name)
        .find_map(|back| foreign_form(place.word(back), place));
    if foreign.is_some() || !is_name(&0) {
        return foreign.map(str::to_owned);
    }
    let found = place.word(0);
    let statement = meant_keyword(found).filter(|_| place.next() == Some(Token::Name));
    let keywords = KEYWORDS.iter().copied().chain(["from"]);
    let keywords = keywords.filter(|word| place.expects(word));
    // A name of one or two letters is near to `by` or `at` by chance.
    let misspelt = nearest(found, keywords).filter(|_| found.len() > 2);
    let start = statement
        .map(|(keyword, _)| format!("`{keyword}` starts a statement, on a line of its own"));
    misspelt.or(start)
}

/// The error for a keyword such as `for` or `local` that was read as a name, since what follows it is wrong.
pub fn read_as_a_name(place: &ErrorSite) -> Option<Diagnostic> {
    use Token::{Name, Open, OpenCondition, Unknown};
    let stop = place.span();
    let near = place.index.saturating_sub(REACH)..place.tokens.len().min(place.index + 1);
    near.rev().find_map(|index| {
        let (token, span) = place.tokens[index];
        let next = place.tokens.get(index + 1).map(|token| token.0);
        let is_on_line = !Span::new(span.start, stop.start)
            .of(place.text)
            .contains(ends_line);
        if !matches!(token, Name | Unknown) || !is_on_line {
            return None;
        }
        let (message, notes): (_, &[_]) = match (span.of(place.text), next?) {
            ("for" | "forall" | "foreach" | "∀", Name | Open | OpenCondition) => (
                "a loop is written with `for`, a name, `in` and a range",
                &[LOOP, FAMILY],
            ),
            ("local", Name) => ("`local` gives each variable a value with `:=`", &[LOCAL]),
            ("var", Name) if index > 0 => ("`var` cannot stand inside a program", &[LOCAL]),
            ("hide", Name) => (
                "`hide` takes a list of actions and then `in`",
                &["write `hide c, d in e`"],
            ),
            ("have", Name | Token::Colon) => (
                "`have` takes a name and then `:`",
                &["write `have h : e = f`, between `proof` and `qed`"],
            ),
            ("prob" | "expect" | "cost", _) if index == place.index && place.expects("prob") => (
                "a quantity takes a program, a comma, and what is asked about it",
                &["write `prob(e, count(a) = 1)`, `expect(e, a)` or `cost(e, a: 1)`"],
            ),
            _ => return None,
        };
        Some(Diagnostic::new(span, message).notes(notes.iter().map(|&note| note.to_owned())))
    })
}
