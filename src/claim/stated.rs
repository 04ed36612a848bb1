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
#[derive(Clone)]
pub struct Stated {
    pub name: Name,
    /// For a `measure`, this only holds the programs that its two sides are about.
    pub equation: Equation,
    pub given: Vec<(Name, Equation)>,
    pub body: Body,
    pub source: Arc<Source>,
    /// The whole statement.
    pub span: Span,
    pub equation_span: Span,
    /// The justification; empty, and where it would go, if there is none.
    pub proof_span: Span,
    /// How its undeclared names were read.
    pub implicit: Arc<[(Name, Meaning)]>,
    pub member: Option<Member>,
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
    pub reason: Reason,
    /// The names that `let` and `system` define inside it.
    pub local_names: Vec<Name>,
    /// What it calls the symbols whose own names are hidden.
    pub aliases: Renaming,
}

/// What a claim says of its equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Theorem,
    /// That it is false, and perhaps at which depth first.
    Refute(Option<u32>),
    /// Nothing: it compares two numbers.
    Measure,
}

/// Which claim of a family a claim is.
#[derive(Clone)]
pub struct Member {
    /// The value of each index.
    pub indices: Vec<(Name, i64)>,
    /// How many claims the family has.
    pub count: usize,
}

/// `n = 3, k = 1`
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
    /// What it says of its equation.
    pub fn kind(&self) -> Kind {
        match self.body {
            Body::Theorem(_) => Kind::Theorem,
            Body::Refutation(depth) => Kind::Refute(depth),
            Body::Measure(_) => Kind::Measure,
        }
    }

    /// Its proof as it is written. A claim that is no theorem has an omitted one.
    pub fn proof(&self) -> &WrittenProof {
        match &self.body {
            Body::Theorem(proof) => proof,
            Body::Refutation(_) | Body::Measure(_) => WrittenProof::omitted(),
        }
    }

    /// What it compares, if it is a `measure`.
    pub fn measure(&self) -> Option<&Arc<Measure>> {
        match &self.body {
            Body::Measure(measure) => Some(measure),
            Body::Theorem(_) | Body::Refutation(_) => None,
        }
    }

    /// The line that it starts on.
    pub fn line(&self) -> usize {
        self.source.line(self.span.start)
    }

    /// Its text, up to the proof.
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
