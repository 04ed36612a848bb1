//! Names and weights in each notation.

use super::Span;
use super::lexer::{Token, tokens};
use crate::weight::Weight;

/// Which notation to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// The paper's, for math mode.
    Latex,
}

impl Style {
    /// A name in this style.
    pub fn name(self, name: &str) -> String {
        if self == Self::Plain {
            return name.to_owned();
        }
        let core = name.trim_end_matches('\'');
        let stem = core.trim_end_matches(|c: char| c.is_ascii_digit());
        let letters: String = stem.chars().map(latex_letter).collect();
        let base = if stem.chars().count() == 1 {
            letters
        } else {
            format!("\\mathit{{{letters}}}")
        };
        let index = if stem == core {
            String::new()
        } else {
            format!("_{{{}}}", &core[stem.len()..])
        };
        format!("{base}{index}{}", &name[core.len()..])
    }

    /// A weight in this style.
    pub fn weight(self, weight: &Weight) -> String {
        let text = weight.to_string();
        if self == Self::Plain {
            return text;
        }
        let piece = |(token, span): (Token, Span)| match (token, span.of(&text)) {
            (Token::Name, name) => format!("{{{}}}", self.name(name)),
            (Token::Number, digits) if digits.len() > 1 => format!("{{{digits}}}"),
            (_, "*") => "\\,".to_owned(),
            (_, other) => other.to_owned(),
        };
        tokens(&text).into_iter().map(piece).collect()
    }
}

/// pdfLaTeX takes only ASCII in math mode.
fn latex_letter(c: char) -> String {
    const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi circ pi rho \
                         varsigma sigma tau upsilon phi chi psi omega";
    match c {
        '_' => "\\_".to_owned(),
        '\'' => "{}'".to_owned(),
        'α'..='ω' => format!(
            "{{\\{}}}",
            GREEK
                .split(' ')
                .nth(c as usize - 'α' as usize)
                .unwrap_or_default()
        ),
        'À'..='ÿ' if !"ÐðÞþ".contains(c) => format!("\\textit{{{c}}}"),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("\\mathrm{{u{:04X}}}", u32::from(c)),
    }
}
