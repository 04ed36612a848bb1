//! Tokens whose part depends on their neighbours.
//!
//! A word such as `var` or `for` is a keyword only where no file of format 1 could have had it as a name:
//! [`mark_keywords`] finds those places. [`refine`] then marks the tokens that the grammar could tell apart only by
//! looking far ahead, such as a `then` with no `else`.
//!
//! ```text
//! var x : bool    `var` is a keyword, but in `var;a` it is a name
//! 3a              `3` is a `Count`, since an operand follows
//! a +[r] b        `+` is a `CoinPlus`, and not a sum
//! if c then a     `then` is a `LoneThen`
//! (c and d);a     `(` is an `OpenCondition`
//! ```
//!
//! Where an earlier format read the same tokens otherwise, [`as_today`], [`as_in_format_2`] and [`as_in_format_1`] each
//! give one reading.

use super::Span;
use super::token::Token::{self, *};
use super::token::{Tokens, kind};

/// The names that a value can apply to arguments.
const FUNCTIONS: [&str; 7] = ["min", "max", "sum", "abs", "floor", "uniform", "flip"];

fn before(tokens: &Tokens, index: usize) -> Option<Token> {
    kind(tokens, index.checked_sub(1)?)
}

/// Turns each name that is a keyword in its place into that keyword. `code` has no comment.
pub fn mark_keywords(text: &str, code: &mut Tokens) {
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
                && before(code, index) != Some(For) =>
            {
                code[index].0 = DownTo;
            }
            Name => code[index].0 = keyword(text, code, index, depth == 0).unwrap_or(Name),
            token if token.opens() => depth += 1,
            token if token.closes() => depth = depth.saturating_sub(1),
            token if token.starts_statement() => depth = 0,
            _ => {}
        }
        in_for = code[index].0 == For || (in_for && !matches!(code[index].0, Through | DownTo));
    }
    mark_xor_before_minus(text, code);
}

/// Marks the `xor` of `x xor -1`. Where the text may declare a value of that name, it stays `x*xor - 1`.
fn mark_xor_before_minus(text: &str, code: &mut Tokens) {
    let is_xor = |&index: &usize| code[index].0 == Name && code[index].1.of(text) == "xor";
    let names = Vec::from_iter((1..code.len()).filter(is_xor));
    let may_declare = |&index: &usize| {
        matches!(
            code[index - 1].0,
            Var | Const | Param | Dist | Test | Local | For | Comma | Open | OpenSquare
        )
    };
    if names.iter().any(may_declare) {
        return;
    }
    for index in names {
        if follows_value(code, index) && kind(code, index + 1) == Some(Minus) {
            code[index].0 = Xor;
        }
    }
}

/// Whether a value ends just before `index`, other than the weight of `a ⊕_r b`.
fn follows_value(code: &Tokens, index: usize) -> bool {
    matches!(
        before(code, index),
        Some(Name | Number | Close | CloseSquare | True | False)
    ) && before(code, index - 1) != Some(OplusUnder)
}

/// The keyword that the name at `index` is there, if any. `outermost` says that no bracket is open.
fn keyword(text: &str, code: &Tokens, index: usize, outermost: bool) -> Option<Token> {
    let word = code[index].1.of(text);
    let previous = before(code, index);
    if word == "xor" {
        let before_value = matches!(
            kind(code, index + 1)?,
            Name | Number | Open | Bang | True | False
        );
        return (follows_value(code, index) && before_value).then_some(Xor);
    }
    if word == "from" {
        return (outermost && starts_a_condition_on_stores(text, code, index)).then_some(From);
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

/// Whether the `from` at `index` stands between the end of an expression and the start of a condition.
fn starts_a_condition_on_stores(text: &str, code: &Tokens, index: usize) -> bool {
    let after_expression = match before(code, index) {
        // An operand follows the weight of a coin.
        Some(Name | Number) => before(code, index - 1) != Some(OplusUnder),
        Some(CloseSquare) => holds_arguments(code, index),
        Some(Close | CloseCurly | Skip | Fail | True | False | Star | Superscript) => true,
        _ => false,
    };
    after_expression
        && match code.get(index + 1) {
            Some(&(Name, next)) => {
                next.of(text) == "from" || keyword(text, code, index + 1, true).is_none()
            }
            Some((Number | Open | Bang | Minus | True | False | If, _)) => true,
            // With its condition missing, it gets a better error as the keyword.
            next => next.is_none_or(|next| next.0.starts_statement()),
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

/// Marks the operators and the quantities in `tokens`. That is all the grammar needs where [`has_two_readings`] is
/// false.
pub fn refine(text: &str, tokens: &mut Tokens) {
    mark_operators(tokens);
    if tokens.iter().any(|token| token.0 == Measure) {
        mark_quantities(text, tokens);
    }
}

/// Whether `tokens` have something that an earlier format read otherwise: `1e-3`, `floor(r)`, `xor`, `from` or
/// `sqrt(2)`.
pub fn has_two_readings(text: &str, tokens: &Tokens) -> bool {
    differs_from_format_2(text, tokens)
        || (0..tokens.len()).any(|index| match tokens[index].0 {
            Name => is_function(text, &tokens[index..]),
            Number => scale_length(text, &tokens[index..]).is_some(),
            token => token == Xor,
        })
}

/// The refined tokens as the current format reads them, where [`has_two_readings`] is true.
pub fn as_today(text: &str, tokens: &Tokens) -> Vec<(Token, Span)> {
    let mut tokens = with_functions(text, tokens);
    mark_roots(text, &mut tokens);
    tokens
}

/// Whether the token at `index` is a keyword that format 2 read as a name: `from`, or the `xor` of `x xor -1`.
fn was_a_name(tokens: &Tokens, index: usize) -> bool {
    tokens[index].0 == From || (tokens[index].0 == Xor && kind(tokens, index + 1) == Some(Minus))
}

fn differs_from_format_2(text: &str, tokens: &Tokens) -> bool {
    let is_measure = kind(tokens, 0) == Some(Measure);
    (0..tokens.len())
        .any(|index| was_a_name(tokens, index) || (is_measure && is_root(text, &tokens[index..])))
}

/// The refined tokens as format 2 read them, if that differs from today's reading.
pub fn as_in_format_2(text: &str, tokens: &Tokens) -> Option<Vec<(Token, Span)>> {
    let earlier = |index| {
        if was_a_name(tokens, index) {
            (Name, tokens[index].1)
        } else {
            tokens[index]
        }
    };
    let plain = || Vec::from_iter((0..tokens.len()).map(earlier));
    differs_from_format_2(text, tokens).then(|| with_functions(text, &plain()))
}

/// Whether `tokens` start like `sqrt(`.
fn is_root(text: &str, tokens: &Tokens) -> bool {
    matches!(tokens, [(Name, name), (Open, _), ..] if name.of(text) == "sqrt")
}

/// Marks `sqrt` as a function where it stands in a `measure`, outside the quantities.
fn mark_roots(text: &str, tokens: &mut Tokens) {
    if kind(tokens, 0) != Some(Measure) {
        return;
    }
    let (mut depth, mut in_quantity) = (0u32, false);
    for index in 0..tokens.len() {
        match tokens[index].0 {
            Prob | Expect | Cost => in_quantity = true,
            Name if !in_quantity && is_root(text, &tokens[index..]) => tokens[index].0 = Function,
            token if token.opens() => depth += 1,
            token if token.closes() => {
                depth = depth.saturating_sub(1);
                in_quantity &= depth > 0;
            }
            _ => {}
        }
    }
}

/// The refined tokens, with the numbers such as `1e-3` and the functions marked.
fn with_functions(text: &str, tokens: &Tokens) -> Vec<(Token, Span)> {
    let mut tokens = with_scales(text, tokens);
    for index in 0..tokens.len() {
        if is_function(text, &tokens[index..]) {
            tokens[index].0 = Function;
        }
    }
    refine(text, &mut tokens);
    tokens
}

/// The refined tokens as format 1 read them, unless it cannot have accepted `tokens`.
pub fn as_in_format_1(tokens: &Tokens) -> Option<Vec<(Token, Span)>> {
    let is_new = |token| {
        matches!(
            token,
            Becomes | Through | DownTo | Percent | Var | Const | Measure | Hide
        )
    };
    if tokens.iter().any(|token| is_new(token.0)) {
        return None;
    }
    let mut tokens = tokens.to_vec();
    for (token, _) in tokens
        .iter_mut()
        .filter(|token| matches!(token.0, Xor | From))
    {
        *token = Name;
    }
    mark_operators(&mut tokens);
    Some(tokens)
}

/// Whether `tokens` start like `floor(`.
fn is_function(text: &str, tokens: &Tokens) -> bool {
    matches!(tokens, [(Name, name), (Open, _), ..] if FUNCTIONS.contains(&name.of(text)))
}

/// Makes one token of the `e-3` in `1e-3`.
fn with_scales(text: &str, mut rest: &Tokens) -> Vec<(Token, Span)> {
    let mut tokens = Vec::with_capacity(rest.len());
    while let Some(&first) = rest.first() {
        tokens.push(first);
        let length = scale_length(text, rest).unwrap_or(0);
        if length > 0 {
            tokens.push((Scale, rest[1].1.to(rest[length].1)));
        }
        rest = &rest[1 + length..];
    }
    tokens
}

/// If `tokens` start like `1e3` or `1e-3`, how many of them after the number spell the scale.
fn scale_length(text: &str, tokens: &Tokens) -> Option<usize> {
    let [(Number, number), (Name, letter), ref rest @ ..] = *tokens else {
        return None;
    };
    if number.end != letter.start {
        return None;
    }
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let after_letter = letter.of(text).strip_prefix(['e', 'E'])?;
    match *rest {
        _ if is_digits(after_letter) => Some(1),
        [(Minus | Plus, sign), (Number, digits), ..] => {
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
    /// Whether it has `and`, `or`, `xor` or a comparison, as a condition may.
    has_connective: bool,
    /// Whether it has a token such as `;` or `:=`, which shows that it is more than one condition.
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

/// Whether `tokens` start with an operand, so that a number before them is a count of copies.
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
