//! Tokens whose part depends on their neighbours.
//!
//! A word such as `var` or `for` is a keyword only where no file of format 1 could have had it as a name:
//! [`mark_keywords`] finds those places. [`refine`] then marks the tokens that the grammar could tell apart only by
//! looking far ahead, such as a `then` with no `else`.

use super::Span;
use super::token::Token::{self, *};

type Tokens = [(Token, Span)];

/// The names that a value can apply to arguments.
const FUNCTIONS: [&str; 7] = ["min", "max", "sum", "abs", "floor", "uniform", "flip"];

fn kind(tokens: &Tokens, index: usize) -> Option<Token> {
    tokens.get(index).map(|token| token.0)
}

fn before(tokens: &Tokens, index: usize) -> Option<Token> {
    kind(tokens, index.checked_sub(1)?)
}

/// Turns each name that is a keyword in its place into that keyword.
pub fn mark_keywords(text: &str, tokens: &mut Tokens) {
    let mut code: Vec<_> = tokens
        .iter()
        .copied()
        .filter(|token| token.0 != Comment)
        .collect();
    // In `by var have h : …` it is `have` that is the keyword, so those come first.
    for index in 0..code.len() {
        let names_a_fact = matches!(code[index..], [(Name, _), (Name, _), (Colon, _), ..]);
        if names_a_fact && code[index].1.of(text) == "have" {
            code[index].0 = Have;
        }
    }
    let mut depth = 0u32;
    let mut in_for = false;
    for index in 0..code.len() {
        match code[index].0 {
            Name if in_for
                && code[index].1.of(text) == "downto"
                && before(&code, index) != Some(For) =>
            {
                code[index].0 = DownTo;
            }
            Name => code[index].0 = keyword(text, &code, index, depth == 0).unwrap_or(Name),
            token if token.opens() => depth += 1,
            token if token.closes() => depth = depth.saturating_sub(1),
            token if token.starts_statement() => depth = 0,
            _ => {}
        }
        in_for = code[index].0 == For || (in_for && !matches!(code[index].0, Through | DownTo));
    }
    let places = tokens.iter_mut().filter(|token| token.0 != Comment);
    for (place, marked) in places.zip(code) {
        *place = marked;
    }
}

/// The keyword that the name at `index` is there, if any. `outermost` says that no bracket is open.
fn keyword(text: &str, code: &Tokens, index: usize, outermost: bool) -> Option<Token> {
    let word = code[index].1.of(text);
    let previous = before(code, index);
    if word == "xor" {
        let after_value = matches!(
            previous?,
            Name | Number | Close | CloseSquare | True | False
        );
        let before_value = matches!(
            kind(code, index + 1)?,
            Name | Number | Open | Bang | True | False
        );
        let after_weight = index >= 2 && code[index - 2].0 == OplusUnder;
        return (after_value && before_value && !after_weight).then_some(Xor);
    }
    // Two names stand side by side only in a weight: inside brackets, or as in `a ⊕_r b`.
    if kind(code, index + 1) != Some(Name) || previous == Some(OplusUnder) {
        return None;
    }
    let third = kind(code, index + 2)?;
    let is_family = || code[index + 2].1.of(text) == "for" && kind(code, index + 4) == Some(In);
    match (word, third) {
        ("for", In) => Some(For),
        ("local", Becomes | Colon | OpenSquare) => Some(Local),
        ("hide", _) if is_list_before_in(&code[index + 1..]) => Some(Hide),
        ("var", Comma | Colon | OpenSquare) if outermost => Some(Var),
        ("const", Equals) if outermost => Some(Const),
        ("measure", Colon) if outermost => Some(Measure),
        ("measure", Name) if outermost && is_family() => Some(Measure),
        _ => None,
    }
}

/// Whether `code` starts like `c, say[1] in`.
fn is_list_before_in(code: &Tokens) -> bool {
    let mut depth = 0u32;
    for (index, &(token, _)) in code.iter().enumerate() {
        match token {
            OpenSquare => depth += 1,
            CloseSquare if depth > 0 => depth -= 1,
            _ if token.starts_statement() => return false,
            _ if depth > 0 => {}
            Name if matches!(before(code, index), None | Some(Comma)) => {}
            Comma => {}
            _ => return token == In,
        }
    }
    false
}

/// `tokens`, which have no comment among them, as the grammar wants them.
pub fn refine(text: &str, tokens: &Tokens) -> Vec<(Token, Span)> {
    let mut tokens = with_scales(text, tokens);
    for index in 0..tokens.len() {
        let calls = kind(&tokens, index + 1) == Some(Open);
        let (token, span) = &mut tokens[index];
        if *token == Name && calls && FUNCTIONS.contains(&span.of(text)) {
            *token = Function;
        }
    }
    mark_operators(&mut tokens);
    mark_quantities(text, &mut tokens);
    tokens
}

/// The refined tokens of format 1, if it may have accepted `tokens` and read them otherwise than `refined`.
pub fn as_in_format_1(tokens: &Tokens, refined: &Tokens) -> Option<Vec<(Token, Span)>> {
    let has = |wanted: fn(Token) -> bool| refined.iter().any(|token| wanted(token.0));
    let differs = has(|token| matches!(token, Scale | Function | Xor));
    let is_new = has(|token| {
        matches!(
            token,
            Becomes | Through | DownTo | Percent | Var | Const | Measure | Hide
        )
    });
    if is_new || !differs {
        return None;
    }
    let mut tokens = tokens.to_vec();
    for (token, _) in tokens.iter_mut().filter(|token| token.0 == Xor) {
        *token = Name;
    }
    mark_operators(&mut tokens);
    Some(tokens)
}

/// Makes one token of the `e-3` in `1e-3`.
fn with_scales(text: &str, mut rest: &Tokens) -> Vec<(Token, Span)> {
    let mut tokens: Vec<(Token, Span)> = Vec::with_capacity(rest.len());
    while let Some(&first) = rest.first() {
        let follows_digits =
            matches!(tokens.last(), Some(&(Number, span)) if span.end == first.1.start);
        let length = if follows_digits {
            scale_length(text, rest)
        } else {
            None
        };
        match length {
            Some(length) => tokens.push((Scale, first.1.to(rest[length - 1].1))),
            None => tokens.push(first),
        }
        rest = &rest[length.unwrap_or(1)..];
    }
    tokens
}

/// How many of the first of `tokens` spell `e3` or `e-3`.
fn scale_length(text: &str, tokens: &Tokens) -> Option<usize> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let after_letter = tokens[0].1.of(text).strip_prefix(['e', 'E'])?;
    match *tokens {
        [(Name, _), ..] if is_digits(after_letter) => Some(1),
        [(Name, letter), (Minus | Plus, sign), (Number, digits), ..] => {
            let touch = letter.end == sign.start && sign.end == digits.start;
            (touch && after_letter.is_empty() && is_digits(digits.of(text))).then_some(3)
        }
        _ => None,
    }
}

/// What has been seen so far inside one pair of brackets.
#[derive(Default)]
struct Group {
    /// The place of its `(`, if that starts an operand.
    operand: Option<usize>,
    /// The `then`s that wait for an `else`.
    thens: Vec<usize>,
    has_connective: bool,
    has_program: bool,
}

/// Marks counts, the `+` of a coin, parentheses around a condition, and each `then` with no `else`.
fn mark_operators(tokens: &mut Tokens) {
    let mut enclosing = Vec::new();
    let mut group = Group::default();
    for index in 0..tokens.len() {
        match tokens[index].0 {
            Number if starts_operand(&tokens[index + 1..]) => tokens[index].0 = Count,
            Plus if kind(tokens, index + 1) == Some(OpenSquare) => {
                tokens[index].0 = CoinPlus;
                group.has_program = true;
            }
            Then => {
                tokens[index].0 = LoneThen;
                group.thens.push(index);
            }
            Else => {
                if let Some(then) = group.thens.pop() {
                    tokens[then].0 = Then;
                }
            }
            And | Or | Xor => group.has_connective = true,
            Becomes | If | While | For | Fix | Hide | Semicolon | Amp | Oplus | Comma | Proof => {
                group.has_program = true;
            }
            token if token.compares() => group.has_connective = true,
            token if token.opens() => {
                enclosing.push(std::mem::take(&mut group));
                if token == Open && !holds_arguments(tokens, index) {
                    group.operand = Some(index);
                }
            }
            token if token.closes() => {
                if let Some(open) = group
                    .operand
                    .filter(|_| group.has_connective && !group.has_program)
                {
                    tokens[open].0 = OpenCondition;
                }
                group = enclosing.pop().unwrap_or_default();
            }
            _ => {}
        }
    }
}

/// Whether the `(` at `index` belongs to what is before it, such as `name` or `name[…]`, but not `+[w]`.
fn holds_arguments(tokens: &Tokens, index: usize) -> bool {
    match before(tokens, index) {
        Some(Function | Assert | Choice | Oplus) => true,
        Some(Name) => before(tokens, index - 1) != Some(OplusUnder),
        Some(CloseSquare) => {
            let mut depth = 0;
            let open = tokens[..index].iter().rposition(|&(token, _)| {
                depth += i32::from(token == CloseSquare) - i32::from(token == OpenSquare);
                depth == 0
            });
            open.is_some_and(|open| before(tokens, open) == Some(Name))
        }
        _ => false,
    }
}

fn starts_operand(tokens: &Tokens) -> bool {
    match kind(tokens, 0) {
        Some(Amp | Oplus) => kind(tokens, 1) == Some(Open),
        Some(Name | Function | Scale | Number | Open | Bang | Skip | Fail | True | False) => true,
        Some(Choice | Assert | Rec | Fix | If | While | Local | Hide) => true,
        _ => false,
    }
}

/// Marks `prob`, `expect` and `cost` in a `measure`. With one argument, `cost(1-r)` is a product.
fn mark_quantities(text: &str, tokens: &mut Tokens) {
    let mut in_measure = false;
    // The place of each bracket that is open.
    let mut open = Vec::new();
    for index in 0..tokens.len() {
        match (tokens[index].0, open.as_slice()) {
            (token, _) if token.starts_statement() || token == Let => in_measure = token == Measure,
            (token, _) if token.opens() => open.push(index),
            (token, _) if token.closes() => drop(open.pop()),
            (Comma, &[bracket]) if in_measure && before(tokens, bracket) == Some(Name) => {
                let (token, span) = &mut tokens[bracket - 1];
                *token = match span.of(text) {
                    "prob" => Prob,
                    "expect" => Expect,
                    "cost" => Cost,
                    _ => Name,
                };
            }
            _ => {}
        }
    }
}
