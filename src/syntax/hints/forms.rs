//! Advice on how to write the form that the parser was in when it stopped.

use super::place::ErrorSite;
use crate::syntax::token::Token::{self, *};

/// The advice on how to write a block.
pub const BLOCK: &str = "a block goes in parentheses, as in `while c do (a; b)`";
/// The advice on how to write a `local`.
pub const LOCAL: &str = "write `local x : 0..3 := 0 in …`";
/// The advice on how to write the range of a `for`.
pub const LOOP: &str =
    "a range is written with `..` and has both its ends, as in `for i in 1..3 do out[i]`";
/// The advice on how to write a family of claims.
pub const FAMILY: &str =
    "a claim for each of several numbers is written `theorem name for n in 1..10 : …`";
const ASSIGNMENT: &str = "an assignment is written `x := v`, and a comparison `assert(x = v)`";
const COIN: &str = "a random choice is written `e +[1/2] f`";

/// How the statement is written that starts with `keyword`.
pub fn form(keyword: Token) -> Option<&'static str> {
    Some(match keyword {
        Import => "an import is written `import \"other.pkp\"`, or `import std`",
        Action => "actions are declared as in `action a, b`",
        Param => {
            "a parameter is declared as in `param r, s` or `param q in [0, 1/2]`; `const` fixes a value"
        }
        Dist => "a distribution is declared as in `dist p, q, r`",
        Test => "tests are declared as in `test s, t`",
        Expr => "expressions are declared as in `expr e, f` or `expr body : productive`",
        Var => "variables are declared as in `var x, y : 0..9, b : bool`",
        Const => "constants are written with `=`, as in `const N = 3, M = 4`",
        Let => "an abbreviation is written `let name = e`, or `let name[w](e) = …`",
        System => "a system is written `system { x = e, y = f }`",
        Theorem => {
            "a theorem is written `theorem name : e = f`, then any `given`, then any `by` or `proof`"
        }
        Refute => {
            "a refutation is written `refute name : e = f`, then any `given`, and has no proof"
        }
        Measure => "a measure is written as in `measure name : prob(e, count(a) = 1) < 1/2`",
        _ => return None,
    })
}

/// What to write at `place`. The more that a rule knows of the slip, the earlier it comes.
pub fn advice(place: &ErrorSite) -> Option<&'static str> {
    let rules = [
        separator, range, header, comparison, operator, bracket, operand,
    ];
    let advice = rules.iter().find_map(|rule| rule(place));
    advice.or_else(|| form(place.first()?))
}

/// Advice on a `;` or a full stop that ends something, as in C or in Rocq.
fn separator(place: &ErrorSite) -> Option<&'static str> {
    let ends = |token: Token| {
        token.closes() || matches!(token, Else | Equals | Given | By | Proof | Qed | Semicolon)
    };
    match (place.back(1), place.back(0)) {
        (Some(Semicolon), next) if next.is_none_or(ends) => {
            Some("`;` stands between two programs, and not after the last")
        }
        (_, Some(Semicolon | Dot)) if place.next().is_none() && place.unclosed().is_none() => {
            Some("no mark ends a statement: remove it")
        }
        _ => None,
    }
}

/// Advice on a range, or on the declaration that has it.
fn range(place: &ErrorSite) -> Option<&'static str> {
    let found = place.back(0);
    let in_var = place.first() == Some(Var);
    Some(match found {
        _ if place.expects("downto") || (place.back(1) == Some(Through) && !in_var) => LOOP,
        Some(OpenCurly) if place.back(1) == Some(In) && place.back(3) == Some(For) => LOOP,
        Some(Through) if in_var || place.follows(&[For, Local]) && place.unclosed().is_some() => {
            "a range has no brackets: write `0..3`"
        }
        Some(Equals | Becomes) if in_var => {
            "a `var` has a range and no first value, as in `var x : 0..3`; `local x := 0 in …` gives it one"
        }
        _ if place.expects(":=") && !place.in_expression() && place.follows(&[Local]) => LOCAL,
        _ => return None,
    })
}

/// Advice on the part of an `if`, a loop or a binder that comes before its body.
fn header(place: &ErrorSite) -> Option<&'static str> {
    Some(match place.back(0) {
        Some(OpenCurly) if place.expects("fix") => BLOCK,
        Some(Do) if place.expects("fix") => {
            "write `do e while c` as `e; while c do e`, and `do c -> e od` as `while c do e`"
        }
        Some(Becomes) if place.expects("<") && !place.in_expression() => {
            "a comparison is written `x = v`"
        }
        Some(Amp | Bar) if place.expects("and") && !place.in_expression() => {
            "conditions use `and` and `or`"
        }
        Some(token) if token.compares() && place.after_value() => return None,
        _ if place.expects("then") => "write `if c then e else f`, with parentheses around a block",
        _ if place.expects("do") && place.expects(":") => return None,
        _ if place.expects("do") => {
            "write `while c do e` or `for i in 1..3 do e`, with parentheses around a block"
        }
        _ if place.expects("else") && !place.in_expression() => {
            "a value is chosen as in `if c then v else w`"
        }
        _ if place.expects("in") && place.follows(&[Local]) => LOCAL,
        _ if place.back(2) == Some(Fix) => "a fixpoint is written `fix x. e`",
        _ if place.back(1) == Some(Assert) => "write `assert(c)`, with its parentheses",
        _ if place.back(1) == Some(Oplus) => COIN,
        _ if place.back(1) == Some(By) => "name a rule, as in `by amp_comm`, or write `by auto`",
        Some(Else) if place.in_expression() => {
            "this `else` has no `if`; a block goes in parentheses, as in `if c then (a; b) else d`"
        }
        _ => return None,
    })
}

/// Advice on an `=` or another comparison where none can stand.
fn comparison(place: &ErrorSite) -> Option<&'static str> {
    let token = place.back(0).filter(|token| token.compares())?;
    let between_sides = place.in_expression() && place.expects("=");
    Some(match token {
        Equal if between_sides => "an equation has one `=`",
        Unequal if between_sides => {
            "to claim that two programs differ, write `refute name : e = f`; a test is written `assert(x != v)`"
        }
        Equals if place.in_expression() && place.expects(":=") => ASSIGNMENT,
        Equals if place.in_expression() && !place.after_value() => {
            "an equation has one `=`; an assignment is written `x := v`, and a chain goes between `proof` and `qed`"
        }
        _ if place.in_expression() && place.after_value() => {
            "a comparison on the right of `:=` needs parentheses"
        }
        _ if place.in_expression() => "as an expression, a comparison is written `assert(x < 3)`",
        _ if place.after_value() && place.expects("and") => "join two comparisons with `and`",
        _ => return None,
    })
}

/// Advice on two operands with no operator between them, or with the wrong one.
fn operator(place: &ErrorSite) -> Option<&'static str> {
    let token = place.back(0)?;
    let in_expression = place.in_expression();
    let starts_program = matches!(
        token,
        Name | Function
            | Number
            | Count
            | Becomes
            | Skip
            | Fail
            | Assert
            | Choice
            | If
            | While
            | For
            | Local
            | Hide
            | Fix
            | Bang
            | Open
            | OpenCondition
    );
    Some(match token {
        OpenSquare if place.back(1) == Some(CloseSquare) && !is_spaced(place, place.index) => {
            "several indices are written `A[i, j]`"
        }
        OpenSquare if in_expression => COIN,
        _ if starts_program && in_expression && place.expects("given") && place.expects(",") => {
            "write `,` between two hypotheses, and `;` to do one thing after another"
        }
        _ if starts_program && in_expression && follows_spaced_brackets(place) => COIN,
        _ if starts_program && in_expression => {
            "to do one thing after another, write `;` between them"
        }
        Comma if in_expression && place.expects(":=") => {
            "several variables are assigned as in `(x, y) := (1, 2)`"
        }
        Dot if place.expects("number") => "a number starts with a digit, as in `0.5`",
        Times | Dot | Comma if in_expression && !place.expects(",") => "sequence is written `e;f`",
        And | Or | Xor if in_expression => {
            "as an expression, a condition goes in parentheses: `(c and d)`"
        }
        In if in_expression && place.first() == Some(Let) => {
            "`let` is a statement of its own, and has no `in`"
        }
        Plus if place.expects("|") => "in a pattern, either of two is written `a | b`",
        CloseSquare | Close if place.back(1).is_some_and(Token::opens) => {
            "brackets cannot be empty: fill them in, or leave them out"
        }
        _ if place.back(1) == Some(Percent) => {
            "write a weight as `1/2` or `0.5`; a comment starts with `#`"
        }
        Percent | Slash => "a comment starts with `#`",
        _ => return None,
    })
}

/// Whether there is space before the token at `index`.
fn is_spaced(place: &ErrorSite, index: usize) -> bool {
    index > 0 && place.tokens[index - 1].1.end < place.tokens[index].1.start
}

/// Whether `place` follows brackets like those of pGCL's `a [1/2] b`, which were read as an index.
fn follows_spaced_brackets(place: &ErrorSite) -> bool {
    let before = &place.tokens[..place.index];
    let open = before.iter().rposition(|token| token.0 == OpenSquare);
    place.back(1) == Some(CloseSquare) && open.is_some_and(|open| is_spaced(place, open))
}

/// Advice on an operand that is missing.
fn operand(place: &ErrorSite) -> Option<&'static str> {
    Some(match (place.expects("fix"), place.expects("false")) {
        (true, _) => "write a program here, such as `a`, `skip` or `x := 1`",
        (_, true) => "write a value or a condition here, such as `1/2`, `x + 1` or `x < 3`",
        _ if place.expects("true") => "write an event here, such as `count(a) = 1`",
        _ => return None,
    })
}

/// Whether the statement opens more brackets than it closes.
fn is_left_open(place: &ErrorSite) -> bool {
    let count = |is_wanted: fn(Token) -> bool| {
        let wanted = place.tokens.iter().filter(|token| is_wanted(token.0));
        wanted.count()
    };
    count(Token::opens) > count(Token::closes)
}

/// Advice on a bracket or a proof that lacks its other end.
fn bracket(place: &ErrorSite) -> Option<&'static str> {
    let open = place.unclosed().map(|open| place.tokens[open].0);
    Some(match open {
        None if place.back(0).is_some_and(Token::closes) => "this closes no bracket: remove it",
        Some(Proof) => "a proof has lines `= e by rule` and `have h : e = f`, and ends with `qed`",
        Some(Open | OpenCondition) if place.expects(")") && is_left_open(place) => {
            "add the `)` that is missing"
        }
        Some(OpenSquare) if place.expects("]") && is_left_open(place) => {
            "add the `]` that is missing"
        }
        _ => return None,
    })
}
