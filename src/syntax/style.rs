//! Names and weights in each style: plain text, or LaTeX.

use unicode_normalization::UnicodeNormalization;

use super::Span;
use super::lexer::{Token, tokens};
use crate::weight::Weight;

/// Whether to write pka's own syntax or LaTeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The syntax that pka reads.
    Plain,
    /// The notation of the paper, for LaTeX's math mode.
    Latex,
}

impl Style {
    /// A name in this style.
    pub fn name(self, name: &str) -> String {
        if self == Self::Plain {
            return name.to_owned();
        }
        let core = name.trim_end_matches('\'');
        let primes = &name[core.len()..];
        let (stem, index) = split_index(core);
        let letters: String = stem.chars().map(latex_letter).collect();
        let base = match stem.chars().count() {
            1 => letters,
            _ => format!("\\mathit{{{letters}}}"),
        };
        if index.is_empty() {
            return base + primes;
        }
        format!("{base}_{{{index}}}{primes}")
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

/// Splits a name with no primes into its stem and its subscript, in plain characters. Each of `x1`, `x_1` and `x₁`
/// gives `x` and `1`.
fn split_index(name: &str) -> (&str, String) {
    let is_subscript = |c: char| matches!(c, '₀'..='₉' | 'ₐ'..='ₓ' | 'ₕ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ');
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || is_subscript(c));
    let index: String = name[stem.len()..].nfkc().collect();
    match stem.strip_suffix('_') {
        Some(bare) if !bare.is_empty() && !index.is_empty() => (bare, index),
        _ => (stem, index),
    }
}

/// The LaTeX for each small Greek letter, from α on. Those that look like Latin ones have no command.
const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa
    \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega";
/// The LaTeX for each capital Greek letter, from Α on. Unicode leaves a gap before Σ, which a second `\Sigma` fills.
const CAPITAL_GREEK: &str = r"A B \Gamma \Delta E Z H \Theta I K
    \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";

/// One character of a name in LaTeX. pdfLaTeX takes only ASCII in math mode, so any other is spelt by a command.
fn latex_letter(c: char) -> String {
    let greek = |letters: &str, first: char| {
        let letter = letters.split_whitespace().nth(c as usize - first as usize);
        format!("{{{}}}", letter.unwrap_or_default())
    };
    match c {
        '_' => "\\_".to_owned(),
        '\'' => "{}'".to_owned(),
        'α'..='ω' => greek(SMALL_GREEK, 'α'),
        'Α'..='Ω' => greek(CAPITAL_GREEK, 'Α'),
        '₀'..='₉' => format!("{{}}_{{{}}}", c as u32 - '₀' as u32),
        'À'..='ÿ' if !"ÐðÞþ".contains(c) => format!("\\textit{{{c}}}"),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("\\mathrm{{u{:04X}}}", u32::from(c)),
    }
}
