//! The formatter. It changes only the space between tokens, so it keeps every comment and every spelling.
//!
//! Each statement, hypothesis and line of a proof starts a line. Other line breaks are the writer's and stay.
//!
//! It turns `theorem t:a&b&fail=b&a proof =a&b by amp_unit =b&a by amp_comm qed` into:
//!
//! ```text
//! theorem t : a & b & fail = b & a
//! proof
//!   = a & b  by amp_unit
//!   = b & a  by amp_comm
//! qed
//! ```

mod bodies;

use self::bodies::{Bodies, Indent};
use super::Span;
use super::lexer::Token::{self, *};
use super::lexer::{ends_line, tokens, width};

/// The `by`s of a chain line up, unless that would put them past this column.
const WIDEST_ALIGNED: usize = 90;
const DEEPEST_INDENT: usize = 40;

/// A proof or a bracket that is open, and so bears on how the tokens inside it are laid out. Where brackets hold a
/// `weight`, its arithmetic is written with no spaces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    /// A proof. An `=` there starts a step, unless a `let` or a `have` is still `owed` its own, or one of the
    /// `conditions` of an `if` or a `while` is open.
    Block {
        owed: bool,
        conditions: u32,
    },
    Brackets {
        weight: bool,
    },
    /// The parentheses of `choice(…)`. A `:` there starts a weight, unless it is in the bindings of a `local`.
    Branches {
        weight: bool,
        bindings: bool,
    },
}

/// A line of the output, before the `by`s of a chain are lined up.
#[derive(Default)]
struct Line {
    text: std::string::String,
    /// Where the `by` of a step starts.
    by: Option<usize>,
    is_step: bool,
}

/// Lays out a text in one pass over its tokens. For each token it chooses a new line, a space or neither.
struct Formatter<'a> {
    source: &'a str,
    lines: Vec<Line>,
    /// What is open, each with the indent of the line on which it opened.
    open: Vec<(Within, usize)>,
    /// The indent of the present *item*: a statement, a hypothesis or a line of a proof.
    item_indent: usize,
    /// The indent of the present line.
    line_indent: usize,
    /// The indent of the line that has the last token.
    above: Indent,
    /// Whether the line that has the last token starts with `while`, `for`, `if` or `else`.
    above_has_a_body: bool,
    bodies: Bodies,
    /// The last two tokens other than comments, latest first.
    last: [Option<(Token, Span)>; 2],
    /// The first token of the present statement.
    statement: Token,
    /// Whether the present statement has an assignment. If so, each `;` gets a space after it.
    assigns: bool,
}

fn ends_operand(token: Token) -> bool {
    matches!(
        token,
        Name | Skip | Fail | True | False | Close | CloseCurly | Star | Superscript
    )
}

/// Whether `token` has a space on each side, even in a weight.
fn is_spaced(token: Token) -> bool {
    token.compares()
        || matches!(
            token,
            Becomes | And | Or | Xor | From | For | DownTo | In | If | Then | Else
        )
}

/// Whether `token`, with `next` after it, is an operator on values and not on expressions.
fn is_arithmetic(token: Token, next: Option<Token>) -> bool {
    match token {
        Minus | Slash | Percent | Times => true,
        Plus => next != Some(OpenSquare),
        Star => matches!(next, Some(Name | Number | Open | Minus | True | False)),
        _ => false,
    }
}

impl Formatter<'_> {
    fn in_weight(&self) -> bool {
        matches!(
            self.open.last(),
            Some((
                Within::Brackets { weight: true } | Within::Branches { weight: true, .. },
                _
            ))
        )
    }

    /// The indent of `token`, if it starts a statement, a hypothesis, a proof or a line of one.
    fn item(&self, token: Token) -> Option<usize> {
        let follows = |tokens: &[Token]| self.last[0].is_some_and(|last| tokens.contains(&last.0));
        match (token, self.open.last()) {
            (Let | System | Have, Some(&(Within::Block { .. }, indent))) => Some(indent + 2),
            (
                Equals,
                Some(&(
                    Within::Block {
                        owed: false,
                        conditions: 0,
                    },
                    indent,
                )),
            ) => Some(indent + 2),
            (Qed, Some(&(_, indent))) => Some(indent),
            (Proof, _) if follows(&[By, Open]) => None,
            (Proof, Some(&(_, indent))) => Some(indent + 2),
            (Given, None) => Some(2),
            (Proof | Let | System, _) => Some(0),
            _ => token.starts_statement().then_some(0),
        }
    }

    /// Whether closing the gap before `span` could spell a number such as `2e-1`.
    fn could_spell_scale(&self, span: Span) -> bool {
        let starts_scale = |span: Span| span.of(self.source).starts_with(['e', 'E']);
        match self.last {
            [Some((Number, _)), _] => starts_scale(span),
            [Some((Name, letter)), Some((Number, _))] => starts_scale(letter),
            [Some((Plus | Minus, _)), Some((Name, letter))] => {
                matches!(letter.of(self.source), "e" | "E")
            }
            _ => false,
        }
    }

    /// Whether `token` gets a space before it, where it does not start a line. The first rule that fits decides.
    fn space_before(&self, token: Token, span: Span, next: Option<Token>) -> bool {
        let Some((last, last_span)) = self.last[0] else {
            return false;
        };
        let before_last = self.last[1].map(|token| token.0);
        let was_spaced = last_span.end < span.start;
        match (last, token) {
            (_, Close | CloseSquare | Comma | Through) | (Open | OpenSquare | Through, _) => false,
            (Comma | Colon, _) | (Name, Name | Number) => true,
            // Spacing out `x =! 1` would hide that `!=` may be meant.
            (Equals, Bang) => was_spaced,
            (Bang, _)
                if self.last[1]
                    .is_some_and(|(it, at)| it == Equals && at.end == last_span.start) =>
            {
                was_spaced
            }
            _ if is_spaced(last) || is_spaced(token) => true,
            _ if self.in_weight() => was_spaced && self.could_spell_scale(span),
            (_, Colon) => match self.open.last() {
                Some((Within::Branches { bindings, .. }, _)) => *bindings,
                Some((Within::Brackets { .. }, _)) if self.statement == Measure => was_spaced,
                _ => true,
            },
            // Outside brackets, arithmetic is spaced as its writer chose.
            _ if is_arithmetic(token, next) || is_arithmetic(last, Some(token)) => was_spaced,
            (Number, Number) => true,
            (Semicolon, _) => self.assigns,
            (_, Semicolon | Star | Caret | Superscript | Dot | OpenSquare)
            | (Caret | Bang | OplusUnder, _) => false,
            (Dot, _) => before_last != Some(CloseCurly),
            (Name | Number | Close, _) if before_last == Some(OplusUnder) => true,
            (Amp, Open) => before_last.is_some_and(ends_operand) || was_spaced,
            (Name | Choice | Oplus | Assert, Open) => false,
            (CloseSquare | Close, Open) | (Number, Name | Open) => was_spaced,
            _ => true,
        }
    }

    fn new_line(&mut self, indent: usize, blank_before: bool, is_step: bool) {
        if blank_before && !self.lines.is_empty() {
            self.lines.push(Line::default());
        }
        self.line_indent = indent.min(DEEPEST_INDENT);
        self.lines.push(Line {
            text: " ".repeat(self.line_indent),
            by: None,
            is_step,
        });
    }

    /// The indent of a line that the writer chose to start at `token`.
    fn continuation(&self, token: Token) -> usize {
        match self.open.last() {
            Some(&(_, indent)) if matches!(token, Close | CloseCurly | CloseSquare) => indent,
            Some(&(Within::Brackets { .. } | Within::Branches { .. }, indent)) => indent + 2,
            _ => self.item_indent + 4,
        }
    }

    /// The indent of a line that the writer chose to start at `token`, and indented by `written`. Unlike
    /// [`Self::continuation`], it keeps the bodies of loops and `if`s as the writer has shown them.
    fn continuation_as_written(&mut self, token: Token, written: usize) -> usize {
        let own = Indent {
            written,
            formatted: self.continuation(token),
        };
        match self.last[0] {
            _ if token.closes() => own.formatted,
            Some((Do | Then | Else, _)) => self.bodies.enter(self.open.len(), own, self.above),
            Some((Semicolon, _)) if self.above_has_a_body => {
                self.bodies.enter(self.open.len(), own, self.above)
            }
            _ => self.bodies.go_on(self.open.len(), own),
        }
    }

    /// Notes what `token` opens or closes.
    fn pass(&mut self, token: Token, span: Span) {
        let last = self.last[0].map(|last| last.0);
        let opened = match token {
            Proof => Some(Within::Block {
                owed: false,
                conditions: 0,
            }),
            Open if matches!(last, Some(Choice | Oplus)) => Some(Within::Branches {
                weight: false,
                bindings: false,
            }),
            Open | OpenCurly | OpenSquare => {
                let starts_weight =
                    token == OpenSquare || last == Some(OplusUnder) || self.statement == Param;
                Some(Within::Brackets {
                    weight: starts_weight || self.in_weight(),
                })
            }
            _ => None,
        };
        match (token, self.open.last_mut()) {
            (Qed | Close | CloseCurly | CloseSquare, _) => drop(self.open.pop()),
            (If | While, Some((Within::Block { conditions, .. }, _))) => *conditions += 1,
            (Then | Do, Some((Within::Block { conditions, .. }, _))) => {
                *conditions = conditions.saturating_sub(1)
            }
            (
                Let | Have | Equals,
                Some((
                    Within::Block {
                        owed,
                        conditions: 0,
                    },
                    _,
                )),
            ) => *owed = token != Equals,
            (Local | In, Some((Within::Branches { bindings, .. }, _))) => {
                *bindings = token == Local
            }
            (
                Colon | Comma,
                Some((
                    Within::Branches {
                        weight,
                        bindings: false,
                    },
                    _,
                )),
            ) => *weight = token == Colon,
            _ => {}
        }
        if let Some(within) = opened {
            self.open.push((within, self.line_indent));
        }
        self.last = [Some((token, span)), self.last[0]];
    }

    fn write(&mut self, text: &str, space: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.text.push_str(space);
            line.text.push_str(text);
        }
    }

    /// A comment on a line of its own is indented like what it is about, which starts with `next`.
    fn comment_indent(&self, next: Option<Token>) -> usize {
        let Some(next) = next else { return 0 };
        match self.item(next) {
            Some(indent) if next == Qed => indent + 2,
            Some(indent) => indent,
            None => self.continuation(Name),
        }
    }

    /// Goes on in the present line, and notes where the `by` of a step is.
    fn continue_line(&mut self, token: Token, span: Span, next: Option<Token>) {
        let space = if self.space_before(token, span, next) {
            " "
        } else {
            ""
        };
        let in_block = matches!(self.open.last(), Some((Within::Block { .. }, _)));
        if let Some(line) = self.lines.last_mut()
            && token == By
            && line.is_step
            && in_block
        {
            line.by = Some(line.text.len());
        }
        self.write("", space);
    }

    /// Notes the keyword of the statement that `tokens` start with, and whether it has an assignment.
    fn enter_statement(&mut self, tokens: &[(Token, Span)]) {
        self.statement = tokens[0].0;
        let mut rest = tokens[1..].iter().map(|token| token.0);
        let decisive = |&token: &Token| {
            matches!(token, Becomes | Let | System | Proof) || token.starts_statement()
        };
        self.assigns = rest.find(decisive) == Some(Becomes);
    }

    fn run(&mut self, tokens: &[(Token, Span)]) {
        let mut end = 0;
        for (index, &(token, span)) in tokens.iter().enumerate() {
            let gap = &self.source[end..span.start as usize];
            let breaks = gap
                .matches(['\n', '\u{85}', '\u{2028}', '\u{2029}'])
                .count();
            let starts_line = breaks > 0 || index == 0;
            let next = tokens[index + 1..]
                .iter()
                .map(|next| next.0)
                .find(|&next| next != Comment);
            let text = span.of(self.source);
            end = span.end as usize;
            if token == Comment {
                if starts_line {
                    self.new_line(self.comment_indent(next), breaks > 1, false);
                }
                self.write(text.trim_end(), if starts_line { "" } else { "  " });
                continue;
            }
            let written = width(gap.rsplit(ends_line).next().unwrap_or_default());
            let lines = self.lines.len();
            match self.item(token) {
                Some(indent) => {
                    self.bodies = Bodies::default();
                    if indent == 0 && !matches!(token, Proof | Qed) {
                        self.enter_statement(&tokens[index..]);
                    }
                    self.item_indent = indent;
                    self.new_line(indent, breaks > 1, token == Equals);
                }
                None if starts_line => {
                    let indent = self.continuation_as_written(token, written);
                    self.new_line(indent, breaks > 1, false);
                }
                None => self.continue_line(token, span, next),
            }
            if self.lines.len() > lines {
                self.above_has_a_body = matches!(token, While | For | If | Else);
                self.above = Indent {
                    written,
                    formatted: self.line_indent,
                };
            }
            self.assigns |= token == Becomes;
            self.write(text, "");
            self.pass(token, span);
        }
    }
}

impl Line {
    /// How many characters come before its `by`.
    fn width(&self) -> Option<usize> {
        Some(self.text[..self.by?].chars().count())
    }

    /// Whether both lines are steps of one chain, each with a `by`.
    fn aligns_with(&self, other: &Self) -> bool {
        self.by.is_some() && other.by.is_some() && self.text.find('=') == other.text.find('=')
    }
}

/// `source`, which must parse, in the standard layout, with LF line ends.
pub fn format(source: &str) -> std::string::String {
    let mut formatter = Formatter {
        source,
        lines: Vec::new(),
        open: Vec::new(),
        item_indent: 0,
        line_indent: 0,
        above: Indent::default(),
        above_has_a_body: false,
        bodies: Bodies::default(),
        last: [None; 2],
        statement: Theorem,
        assigns: false,
    };
    formatter.run(&tokens(source));
    let mut text = std::string::String::new();
    for chain in formatter.lines.chunk_by(Line::aligns_with) {
        let widths = chain.iter().filter_map(Line::width);
        let column = widths
            .filter(|&width| width <= WIDEST_ALIGNED)
            .max()
            .unwrap_or(0);
        for line in chain {
            let (step, by) = line.text.split_at(line.by.unwrap_or(line.text.len()));
            let padding = line
                .width()
                .map_or(0, |width| column.saturating_sub(width) + 1);
            text.extend([step, &" ".repeat(padding), by, "\n"]);
        }
    }
    text
}
