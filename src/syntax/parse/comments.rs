//! Finds comments in the style of other languages, so that each is an error by itself and its words are not read.

use super::layout::{can_end, indent};
use crate::syntax::lexer::{ends_line, next_token};
use crate::syntax::token::{STATEMENTS, Token, is_keyword};
use crate::syntax::{Span, context};

/// What opens and closes a comment that may take several lines. No statement can have such an opening.
const BLOCKS: [(&str, &str); 3] = [("/*", "*/"), ("(* ", "*)"), ("(**", "*)")];

/// The tokens of `text` outside its foreign comments, and those comments.
///
/// `--` and `%` can also be arithmetic, so only a line that meets one of `faults`, the statements that do not parse,
/// can have a comment.
pub fn set_aside(text: &str, faults: &[Span]) -> (Vec<(Token, Span)>, Vec<Span>) {
    let mut finder = Finder {
        text,
        last_closings: BLOCKS.map(|(_, closing)| text.rfind(closing)),
        margin: 0,
    };
    let (mut code, mut comments) = (Vec::<(Token, Span)>::new(), Vec::new());
    let meets_a_fault = |span: &Span| {
        let next = faults.get(faults.partition_point(|fault| fault.end <= span.start));
        next.is_some_and(|fault| fault.start < span.end)
    };
    let mut from = 0;
    while let Some((token, span)) = next_token(text, from) {
        let after_operand = code.last().is_some_and(|last| can_end(last.0));
        let comment = finder.comment(span, after_operand).filter(meets_a_fault);
        from = comment.unwrap_or(span).end as usize;
        match comment {
            Some(comment) => comments.push(comment),
            None if token == Token::Comment => {}
            None => code.push((token, span)),
        }
        if comment.is_none() && STATEMENTS.contains(&span.of(text)) {
            finder.margin = indent(text, span).unwrap_or(finder.margin);
        }
    }
    context::mark_keywords(text, &mut code);
    (code, comments)
}

/// Tells whether a foreign comment starts at a token.
struct Finder<'a> {
    text: &'a str,
    /// Where each of `BLOCKS` is closed for the last time. It spares a search from each opening that is not closed.
    last_closings: [Option<usize>; 3],
    /// How far the present statement is indented.
    margin: usize,
}

impl Finder<'_> {
    /// The comment that starts with the token at `first`, if one does.
    fn comment(&self, first: Span, after_operand: bool) -> Option<Span> {
        let start = first.start as usize;
        let rest = &self.text[start..];
        let block = BLOCKS.iter().position(|block| rest.starts_with(block.0));
        let length = match block {
            Some(kind) if self.last_closings[kind] >= Some(start + 2) => {
                rest[2..].find(BLOCKS[kind].1)? + 4
            }
            _ if self.is_line_comment(first, block.is_some(), after_operand) => {
                rest.find(ends_line).unwrap_or(rest.len())
            }
            _ => return None,
        };
        Some(Span::new(first.start, (start + length) as u32))
    }

    /// Whether the line is a comment from `first` on. After an operand it may instead go on with the statement, as
    /// `// 2` does in Python, and dropping it would change the claim. So there it must read as words, or stand at the
    /// margin and start with no number or bracket.
    fn is_line_comment(&self, first: Span, is_open_block: bool, after_operand: bool) -> bool {
        let rest = &self.text[first.start as usize..];
        let is_marked = is_open_block || ["//", "--", "%"].iter().any(|m| rest.starts_with(m));
        if !is_marked {
            return false;
        }
        let indent = indent(self.text, first);
        if indent.is_none() && !rest.starts_with("//") {
            return false;
        }
        let line = rest.chars().take(80).take_while(|&c| !ends_line(c));
        let line = String::from_iter(line);
        let words = line.trim_start_matches(['/', '-', '%', '*', '(']).trim();
        let is_operand = line[1..]
            .trim_start_matches(['/', '-', ' '])
            .starts_with(|c: char| c.is_ascii_digit() || c == '(');
        let at_margin = indent.is_some_and(|indent| indent <= self.margin);
        !after_operand || is_prose(words) || (at_margin && !is_operand)
    }
}

/// Whether `line` starts with two words, or a word and a number, as no operand and what follows it do.
fn is_prose(line: &str) -> bool {
    let is_word = |word: &str| {
        let word = word.trim_end_matches([',', '.', ':']);
        let joins = is_keyword(word) || ["xor", "for", "downto", "have"].contains(&word);
        word.chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '\'' | '_'))
            && !word.is_empty()
            && (!joins || STATEMENTS.contains(&word))
    };
    line.starts_with(char::is_alphabetic)
        && line
            .split_whitespace()
            .take(2)
            .filter(|word| is_word(word))
            .count()
            == 2
}
