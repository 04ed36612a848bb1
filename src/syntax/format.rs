//! The formatter. It changes only the space between tokens, so it keeps every comment and every spelling.
//!
//! Each statement, hypothesis and line of a proof starts a line. Other line breaks are the writer's and stay.

use super::Span;
use super::lexer::Token::{self, *};
use super::lexer::tokens;

/// The `by`s of a chain line up, unless that would put them past this column.
const WIDEST_ALIGNED: usize = 90;
const DEEPEST_INDENT: usize = 40;

/// Something that is open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    /// `owed` says that a `let` or a `have` has yet to get its `=`.
    Block {
        owed: bool,
    },
    Brackets {
        weight: bool,
    },
    /// The parentheses of `choice(…)`.
    Branches {
        weight: bool,
    },
}

#[derive(Default)]
struct Line {
    text: std::string::String,
    /// Where the `by` of a step starts.
    by: Option<usize>,
    is_step: bool,
}

struct Formatter<'a> {
    source: &'a str,
    lines: Vec<Line>,
    /// What is open, each with the indent of the line on which it opened.
    open: Vec<(Within, usize)>,
    /// The indent of the present statement, hypothesis or step, and of the present line.
    item_indent: usize,
    line_indent: usize,
    /// The last two tokens other than comments, latest first.
    last: [Option<(Token, Span)>; 2],
}

fn ends_operand(token: Token) -> bool {
    matches!(
        token,
        Name | Skip | Fail | True | False | Close | CloseCurly | Star | Superscript
    )
}

impl Formatter<'_> {
    fn in_weight(&self) -> bool {
        matches!(
            self.open.last(),
            Some((
                Within::Brackets { weight: true } | Within::Branches { weight: true },
                _
            ))
        )
    }

    /// The indent of `token`, if it starts an item.
    fn item(&self, token: Token) -> Option<usize> {
        let follows = |tokens: &[Token]| self.last[0].is_some_and(|last| tokens.contains(&last.0));
        match (token, self.open.last()) {
            (Let | System | Have, Some(&(Within::Block { .. }, indent))) => Some(indent + 2),
            (Equals, Some(&(Within::Block { owed: false }, indent))) => Some(indent + 2),
            (Qed, Some(&(_, indent))) => Some(indent),
            (Proof, _) if follows(&[By, Open]) => None,
            (Proof, Some(&(_, indent))) => Some(indent + 2),
            (Given, _) => Some(2),
            (
                Proof | Import | Action | Param | Dist | Test | Expr | Let | System | Theorem
                | Refute,
                _,
            ) => Some(0),
            _ => None,
        }
    }

    fn space_before(&self, token: Token, span: Span) -> bool {
        let Some((last, last_span)) = self.last[0] else {
            return false;
        };
        let (before_last, was_spaced) = (
            self.last[1].map(|token| token.0),
            last_span.end < span.start,
        );
        match (last, token) {
            (_, Close | CloseSquare | Comma) | (Open | OpenSquare, _) => false,
            (Comma | Colon | In, _) => true,
            (Name, Name | Number) => true,
            _ if self.in_weight() => false,
            (_, Colon) => !matches!(self.open.last(), Some((Within::Branches { .. }, _))),
            // These two would read as `!=`, or as another number, without the space.
            (Number, Number) | (Bang, Equals) => true,
            (_, Semicolon | Star | Caret | Superscript | Dot | OpenSquare)
            | (Semicolon | Caret | Bang | OplusUnder, _) => false,
            (Dot, _) => before_last != Some(CloseCurly),
            (Name | Number | Close, _) if before_last == Some(OplusUnder) => true,
            (Amp, Open) => before_last.is_some_and(ends_operand) || was_spaced,
            (Name | Choice | Oplus | Assert | CloseSquare | Close, Open) => {
                was_spaced && matches!(last, CloseSquare | Close)
            }
            (Number, Name | Open) => was_spaced,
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

    /// Notes what `token` opens or closes.
    fn pass(&mut self, token: Token, span: Span) {
        let (last, weight, indent) = (
            self.last[0].map(|last| last.0),
            self.in_weight(),
            self.line_indent,
        );
        match (token, self.open.last_mut()) {
            (Proof, _) => self.open.push((Within::Block { owed: false }, indent)),
            (Open, _) if matches!(last, Some(Choice | Oplus)) => {
                self.open.push((Within::Branches { weight: false }, indent))
            }
            (Open | OpenCurly | OpenSquare, _) => {
                let weight = weight || token == OpenSquare || matches!(last, Some(OplusUnder | In));
                self.open.push((Within::Brackets { weight }, indent));
            }
            (Qed | Close | CloseCurly | CloseSquare, _) => drop(self.open.pop()),
            (Let | Have | Equals, Some((Within::Block { owed }, _))) => *owed = token != Equals,
            (Colon | Comma, Some((Within::Branches { weight }, _))) => *weight = token == Colon,
            _ => {}
        }
        self.last = [Some((token, span)), self.last[0]];
    }

    fn write(&mut self, text: &str, space: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.text.push_str(space);
            line.text.push_str(text);
        }
    }

    fn run(&mut self, tokens: &[(Token, Span)]) {
        let mut end = 0;
        for (index, &(token, span)) in tokens.iter().enumerate() {
            let breaks = self.source[end..span.start as usize]
                .matches(['\n', '\u{85}', '\u{2028}', '\u{2029}'])
                .count();
            let starts_line = breaks > 0 || index == 0;
            end = span.end as usize;
            if token == Comment {
                // A comment on a line of its own is indented like what it is about.
                let next = tokens[index..]
                    .iter()
                    .map(|next| next.0)
                    .find(|&next| next != Comment);
                let indent = next.map_or(0, |next| {
                    self.item(next).map_or_else(
                        || self.continuation(Name),
                        |indent| indent + 2 * usize::from(next == Qed),
                    )
                });
                if starts_line {
                    self.new_line(indent, breaks > 1, false);
                }
                self.write(
                    span.of(self.source).trim_end(),
                    if starts_line { "" } else { "  " },
                );
                continue;
            }
            match self.item(token) {
                Some(indent) => {
                    self.item_indent = indent;
                    self.new_line(indent, breaks > 1, token == Equals);
                }
                None if starts_line => self.new_line(self.continuation(token), breaks > 1, false),
                None => {
                    let space = if self.space_before(token, span) {
                        " "
                    } else {
                        ""
                    };
                    let top = matches!(self.open.last(), Some((Within::Block { .. }, _)));
                    if let Some(line) = self
                        .lines
                        .last_mut()
                        .filter(|line| token == By && line.is_step && top)
                    {
                        line.by = Some(line.text.len());
                    }
                    self.write("", space);
                }
            }
            self.write(span.of(self.source), "");
            self.pass(token, span);
        }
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
        last: [None; 2],
    };
    formatter.run(&tokens(source));
    let mut text = std::string::String::new();
    for chain in formatter
        .lines
        .chunk_by(|a, b| a.by.is_some() && b.by.is_some() && a.text.find('=') == b.text.find('='))
    {
        let width = |line: &Line| line.by.map(|by| line.text[..by].chars().count());
        let column = chain
            .iter()
            .filter_map(width)
            .filter(|&width| width <= WIDEST_ALIGNED)
            .max()
            .unwrap_or(0);
        for line in chain {
            let (step, by) = line.text.split_at(line.by.unwrap_or(line.text.len()));
            let padding = width(line).map_or(0, |width| column.saturating_sub(width) + 1);
            text.extend([step, &" ".repeat(padding), by, "\n"]);
        }
    }
    text
}
