//! Where statements start: at their keywords, and at lines that were meant as statements but have no keyword.
//!
//! A cut inside a statement would give a verdict on half of a claim. So a line is parted from the statement above only
//! where the two do not parse together, and the line is shaped as a statement and not as the rest of one. Where that
//! is in doubt they stay together, and have an error and no verdict.

use super::layout::{are_apart, can_end, indent};
use crate::syntax::hints::meant_keyword;
use crate::syntax::token::Token::{self, *};
use crate::syntax::token::{STATEMENTS, Tokens, is_keyword, kind};

/// Whether the token at `index` starts a line that is indented no further than the first of `tokens`.
pub fn is_at_margin(text: &str, tokens: &Tokens, index: usize) -> bool {
    let margin = || indent(text, tokens[0].1).unwrap_or(0);
    indent(text, tokens[index].1).is_some_and(|indent| indent == 0 || indent <= margin())
}

/// Whether the token at `index` is like the first word of `Theorem t`. That is a mistake of its own, and no fault
/// of the statement before it.
fn is_miscased_start(text: &str, tokens: &Tokens, index: usize) -> bool {
    let is_reserved =
        |start: &&str| start.eq_ignore_ascii_case(tokens[index].1.of(text)) && is_keyword(start);
    matches!(kind(tokens, index + 1), Some(Name | String)) && STATEMENTS.iter().any(is_reserved)
}

/// Whether the keyword at `index` stands for a name, as in `var dist : 0..3` or `a; test`. That is an error in the
/// statement that `tokens` start with, and not the start of another. Between two statements that parse it is false,
/// since the first can end there and the second goes on with a name, a path or a brace.
fn stands_for_a_name(text: &str, tokens: &Tokens, index: usize) -> bool {
    let (before, after) = (tokens[index - 1].0, kind(tokens, index + 1));
    let starts_line = indent(text, tokens[index].1).is_some();
    match after {
        Some(Name | String | OpenCurly) => {
            !starts_line && !can_end(before) && !matches!(before, Semicolon | Dot | Unknown)
        }
        Some(Semicolon | Amp | Plus | Becomes) => true,
        _ => !can_end(before) || !is_at_margin(text, tokens, index),
    }
}

/// Where each statement starts, as indices into `tokens`.
pub fn statement_starts(text: &str, tokens: &Tokens) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut open_proofs = 0u32;
    for (index, &(token, _)) in tokens.iter().enumerate() {
        let begins = match token {
            Let | System => open_proofs == 0,
            Name => is_miscased_start(text, tokens, index),
            _ => token.starts_statement(),
        };
        let follows =
            |&last: &usize| begins && !stands_for_a_name(text, &tokens[last..], index - last);
        if starts.last().is_none_or(follows) {
            starts.push(index);
            open_proofs = 0;
        }
        match token {
            Proof => open_proofs += 1,
            Qed => open_proofs = open_proofs.saturating_sub(1),
            _ => {}
        }
    }
    starts
}

/// The keyword that `tokens` were meant to start with, if they start like `theorm t`, `lemma t` or `const N := 3`.
pub fn meant_start(text: &str, tokens: &Tokens) -> Option<(&'static str, Token)> {
    let [(Name, word), ref rest @ ..] = *tokens else {
        return None;
    };
    let meant = meant_keyword(word.of(text))?;
    let is_exact = word.of(text) == meant.0;
    let fits = match rest.first().filter(|next| indent(text, next.1).is_none()) {
        Some((Name | String, _)) => true,
        Some((Colon, _)) => is_exact || meant.1 == Theorem,
        Some((Number, _)) | None => is_exact,
        Some((_, next)) => is_keyword(next.of(text)),
    };
    fits.then_some(meant)
}

/// The start of `tokens`, which do not parse, and each later line that [`meant_start`] takes for a statement.
pub fn meant_starts(text: &str, tokens: &Tokens) -> Vec<usize> {
    let mut starts = vec![0];
    let mut open_proofs = 0u32;
    for index in 1..tokens.len() {
        let before = tokens[index - 1].0;
        match before {
            Proof => open_proofs += 1,
            Qed => open_proofs = open_proofs.saturating_sub(1),
            _ => {}
        }
        let may_start = can_end(before) || matches!(before, Semicolon | Dot);
        if !may_start || indent(text, tokens[index].1).is_none() {
            continue;
        }
        let Some((_, meant)) = meant_start(text, &tokens[index..]) else {
            continue;
        };
        // No statement goes on with `lemma t :`, however that is indented.
        let is_heading = matches!(meant, Theorem | Refute | Measure)
            && matches!(kind(tokens, index + 2), Some(Colon | For));
        if is_at_margin(text, tokens, index) || (is_heading && open_proofs == 0) {
            starts.push(index);
        }
    }
    starts
}

/// Whether `line`, an equation with no keyword, may be a part of the statement `above` that lacks its `,` or `;`: one
/// more hypothesis or constant, or an assignment with `=`.
///
/// After `theorem t : a = b given c = d`, the line `e = f` may be a second hypothesis. To part it from the theorem
/// would give a verdict on a claim that has one hypothesis too few.
pub fn may_go_on(text: &str, above: &Tokens, line: &Tokens) -> bool {
    let has = |kind| above.iter().any(|token| token.0 == kind);
    let (Some(last), Some(first)) = (above.last(), line.first()) else {
        return true;
    };
    if matches!(first.0, Amp | Oplus) {
        return true;
    }
    if has(By) || has(Proof) || are_apart(text, last.1, first.1) {
        return false;
    }
    let may_assign = matches!(line, [(Name, _), (Equals | OpenSquare, _), ..]);
    let is_named = kind(line, 1) == Some(Colon);
    has(Given)
        || has(Const)
        || (may_assign && (has(Let) || has(Becomes)))
        || (is_named && has(Refute))
}
