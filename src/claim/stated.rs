//! A claim as it is stated, before anything is checked.

use std::sync::{Arc, LazyLock};

use super::layers::Layers;
use super::meaning::Meaning;
use super::measure::Measure;
use super::renaming::Renaming;
use crate::base::Name;
use crate::proof::script::Reason;
use crate::syntax::{Notation, Source, Span};
use crate::term::Equation;

/// A `theorem`, a `refute` or a `measure`, or one member of a family of them.
///
/// This is all that reading makes of the statement. Its abbreviations are expanded, but nothing is checked.
/// `theorem t for n in 1..3 : a^n;skip = a^n` gives three of these, which share a name and a span, and differ in
/// `equation` and `member`.
#[derive(Clone)]
pub struct Stated {
    /// The name of the claim.
    pub name: Name,
    /// The equation that is claimed or denied. For a `measure`, it only holds the programs of the two sides.
    pub equation: Equation,
    /// The hypotheses, each with its name.
    pub given: Vec<(Name, Equation)>,
    /// The proof of a `theorem`, the depth of a `refute`, or the sides of a `measure`.
    pub body: Body,
    /// The text that the claim is written in.
    pub source: Arc<Source>,
    /// The span of the whole statement.
    pub span: Span,
    /// The span of the equation, with its `from` if it has one.
    pub equation_span: Span,
    /// The span of the justification. If none is written, the span is empty and lies where one would go.
    pub proof_span: Span,
    /// How the undeclared names of the claim were read.
    pub implicit: Arc<[(Name, Meaning)]>,
    /// Which member of a family the claim is; `None` if it has no `for`.
    pub member: Option<Member>,
    /// The user's notation at the place of the claim.
    pub layers: Layers,
}

/// What a claim has beside its equation.
#[derive(Clone)]
pub enum Body {
    Theorem(Arc<WrittenProof>),
    /// The depth at which the equation is said to fail first, if one is given.
    Refutation(Option<u32>),
    Measure(Arc<Measure>),
}

/// The proof of a theorem, as the user wrote it.
pub struct WrittenProof {
    /// The justification, which may still have searches in it.
    pub reason: Reason,
    /// The names that `let` and `system` define inside it.
    pub local_names: Vec<Name>,
    /// The names, such as `a'`, that the proof has for the symbols whose own names are hidden.
    pub aliases: Renaming,
}

/// What a claim says of its equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Theorem,
    /// The equation is false, and if a depth is given, that is the least at which it fails.
    Refute(Option<u32>),
    /// The claim compares two numbers, and says nothing of an equation.
    Measure,
}

/// The place of one claim in its family.
#[derive(Clone)]
pub struct Member {
    /// The value of each index.
    pub indices: Vec<(Name, i64)>,
    /// How many claims the family has.
    pub count: usize,
}

/// Writes the indices, as in `n = 3, k = 1`.
impl std::fmt::Display for Member {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let indices = self.indices.iter();
        let indices = indices.map(|(name, value)| format!("{name} = {value}"));
        f.write_str(&Vec::from_iter(indices).join(", "))
    }
}

impl WrittenProof {
    /// The proof of a theorem that is written with none. All such theorems share it, since there may be millions.
    pub fn omitted() -> &'static Arc<Self> {
        static OMITTED: LazyLock<Arc<WrittenProof>> = LazyLock::new(|| {
            Arc::new(WrittenProof {
                reason: Reason::Auto,
                local_names: Vec::new(),
                aliases: Renaming::default(),
            })
        });
        &OMITTED
    }
}

impl Stated {
    /// What the claim says of its equation.
    pub fn kind(&self) -> Kind {
        match self.body {
            Body::Theorem(_) => Kind::Theorem,
            Body::Refutation(depth) => Kind::Refute(depth),
            Body::Measure(_) => Kind::Measure,
        }
    }

    /// The proof as it is written. A claim that is no theorem has an omitted one.
    pub fn proof(&self) -> &WrittenProof {
        match &self.body {
            Body::Theorem(proof) => proof,
            Body::Refutation(_) | Body::Measure(_) => WrittenProof::omitted(),
        }
    }

    /// The two numbers that the claim compares, if it is a `measure`.
    pub fn measure(&self) -> Option<&Arc<Measure>> {
        match &self.body {
            Body::Measure(measure) => Some(measure),
            Body::Theorem(_) | Body::Refutation(_) => None,
        }
    }

    /// The line that the claim starts on.
    pub fn line(&self) -> usize {
        self.source.line(self.span.start)
    }

    /// The text of the claim, up to its proof.
    pub fn statement(&self) -> &str {
        let text = Span::new(self.span.start, self.proof_span.start)
            .of(self.source.text())
            .trim_end();
        text.strip_suffix("by")
            .filter(|_| self.proof_span.start < self.proof_span.end)
            .unwrap_or(text)
            .trim_end()
    }

    /// The names to write its terms with.
    pub fn notation(&self) -> Notation {
        self.layers.notation()
    }
}
