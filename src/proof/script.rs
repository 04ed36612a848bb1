//! Proofs as people write and read them.

use std::sync::Arc;

use crate::base::Name;
use crate::kernel::{self, Axiom, Theorem};
use crate::syntax::Span;
use crate::term::{Equation, Features, Term};

/// Where a theory comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// The file or the session that the user is working on.
    Here,
    /// A file that is imported.
    Imported,
    /// The standard library.
    Standard,
}

/// Why a lemma whose shape fits cannot be used.
pub enum LemmaError {
    /// The lemma has no proof: its proof is wrong, or its claim is false.
    Unproved,
    /// The verdict on the lemma is `unknown`.
    Undecided,
    /// The kernel does not allow this instance.
    Refused(kernel::Error),
}

/// An earlier theorem. It is checked only when first needed.
pub trait Lemma: Send + Sync {
    /// The name that proofs call the lemma by.
    fn name(&self) -> &Name;
    /// The equation that the lemma claims.
    fn equation(&self) -> &Equation;
    /// The hypotheses of the lemma, with their names.
    fn given(&self) -> &[(Name, Equation)];
    /// The theorem of the lemma, or why it has none.
    fn theorem(&self) -> Result<Theorem, LemmaError>;
    /// The proof of the lemma, if it has one.
    fn reason(&self) -> Option<Arc<Reason>>;
    /// Where the lemma was stated.
    fn home(&self) -> Home;
    /// The members of the lemma if it is a family, and else none.
    fn members(&self) -> Vec<Arc<dyn Lemma>>;

    /// Whether the equation or a hypothesis of the lemma has a variable.
    fn uses_store(&self) -> bool {
        let given = self.given().iter().map(|(_, equation)| equation);
        given
            .chain([self.equation()])
            .any(|equation| equation.has(Features::STORE))
    }
}

/// Something to rewrite with.
#[derive(Clone)]
pub enum Rule {
    /// One of the kernel's equations.
    Axiom(Axiom),
    /// Any equation of Boolean algebra.
    Boolean,
    /// A hypothesis or a `have`.
    Local(Name),
    /// A lemma, with the proofs of as many of its hypotheses as are written.
    Lemma(Arc<dyn Lemma>, Vec<Reason>),
}

impl Rule {
    /// The axioms and Boolean algebra.
    pub fn built_in() -> impl Iterator<Item = Self> {
        Axiom::TABLE
            .into_iter()
            .map(|row| Self::Axiom(row.0))
            .chain([Self::Boolean])
    }

    /// For a lemma or a local fact, the built-in rule that has the same name.
    pub fn hidden_built_in(&self) -> Option<Self> {
        match self {
            Self::Axiom(_) | Self::Boolean => None,
            Self::Local(_) | Self::Lemma(..) => Self::built_in().find(|r| r.name() == self.name()),
        }
    }

    /// The name that proofs use.
    pub fn name(&self) -> &str {
        match self {
            Self::Axiom(axiom) => axiom.name(),
            Self::Boolean => "boolean",
            Self::Local(name) => name,
            Self::Lemma(lemma, _) => lemma.name(),
        }
    }
}

/// Why two terms are equal: a justification, as it is written after `by`.
///
/// A reason is only text with its names resolved. It proves nothing until the checker has made a theorem of it. The
/// checker also gives back a reason, with what each search found in the place of that search, and `pka record` prints
/// that one. So `auto` may come back as a `Chain` of `Rule`s, or as `Common` with its certificate.
#[derive(Clone)]
pub enum Reason {
    /// The sides are the same term, once abbreviations are written out.
    Def,
    /// One rewrite by this rule, at any place and in either direction, modulo bookkeeping.
    Rule(Rule),
    /// A search for any number of rewrites by these rules.
    Rules(Vec<Rule>),
    /// `algebra`: the sides have the same normal form.
    Algebra,
    /// `unique(J)`: `d = fix x. e`, where J shows `d = e[d/x]`.
    Unique(Box<Reason>),
    /// `never(J)`: `e = e;!c`, where J shows `e;c = fail`.
    Never(Box<Reason>),
    /// `subst[h1, …]`: rewrites by these local facts at any number of places.
    Subst(Vec<Name>),
    /// `unique[h1, …]`: a premise for each equation of a system.
    Premises(Vec<Name>),
    /// `unique { s = φ, … }`: both sides solve one system.
    Common(Vec<Equation>),
    /// `invariant { l = r, … }`, or with `None` a search for one.
    Invariant(Option<Vec<Equation>>),
    /// `decide`: a search by a fixed list of methods, for sides in which no agent forks.
    Decide,
    /// `stores`: the search of `decide`, for sides in which agents may fork.
    Stores,
    /// `each(J1)(J2)…`, for the members of a family. It is never checked as a whole: each member reads its own.
    Each(Vec<Reason>),
    /// `bisimulation`: a search for a proof that the flow graphs of the sides behave alike.
    Bisimulation,
    /// `egraph`: a search by saturation, with all the rules.
    Egraph,
    /// `auto`: a search by all the methods.
    Auto,
    /// `sorry`: the step is assumed, and the proof is unfinished.
    Sorry,
    /// `proof … qed`: a chain of steps from the left side to the right.
    Chain(Vec<Line>),
}

/// One item of a chain.
#[derive(Clone)]
pub struct Line {
    /// The term that the line reaches, or the equation that it names.
    pub claim: Claimed,
    /// The justification of the line.
    pub by: Reason,
    /// Where the item was written, and where its justification was, if they were.
    pub spans: Option<(Span, Span)>,
}

/// What a line says.
#[derive(Clone)]
pub enum Claimed {
    /// The chain goes on to this term.
    Step(Term),
    /// `have name : l = r`, a local fact for the rest of the chain.
    Have(Name, Equation),
}

impl Line {
    /// A line that has no place in a file, since a search made it.
    pub fn new(claim: Claimed, by: Reason) -> Self {
        Self {
            claim,
            by,
            spans: None,
        }
    }
}

impl Reason {
    /// The shortest way to give these lines as a reason.
    pub fn of_lines(mut lines: Vec<Line>) -> Self {
        match lines.as_slice() {
            [] => Self::Def,
            [
                Line {
                    claim: Claimed::Step(_),
                    ..
                },
            ] => lines.remove(0).by,
            _ => Self::Chain(lines),
        }
    }

    /// `decide` or `stores`, by its name. A lemma or a hypothesis of that name comes first.
    pub fn procedure(name: &str) -> Option<Self> {
        match name {
            "decide" => Some(Self::Decide),
            "stores" => Some(Self::Stores),
            _ => None,
        }
    }

    /// The same reason with `image(term)` for each term that it writes.
    pub fn map_terms(&self, image: &dyn Fn(&Term) -> Term) -> Self {
        crate::base::budget::spend(4);
        let equation =
            |equation: &Equation| Equation::new(&image(&equation.left), &image(&equation.right));
        let equations = |list: &[Equation]| list.iter().map(equation).collect();
        let reasons = |list: &[Self]| list.iter().map(|reason| reason.map_terms(image)).collect();
        let line = |line: &Line| {
            let claim = match &line.claim {
                Claimed::Step(term) => Claimed::Step(image(term)),
                Claimed::Have(name, fact) => Claimed::Have(name.clone(), equation(fact)),
            };
            Line::new(claim, line.by.map_terms(image))
        };
        match self {
            Self::Rule(Rule::Lemma(lemma, proofs)) => {
                Self::Rule(Rule::Lemma(lemma.clone(), reasons(proofs)))
            }
            Self::Each(proofs) => Self::Each(reasons(proofs)),
            Self::Unique(premise) => Self::Unique(premise.map_terms(image).into()),
            Self::Never(premise) => Self::Never(premise.map_terms(image).into()),
            Self::Common(list) => Self::Common(equations(list)),
            Self::Invariant(list) => Self::Invariant(list.as_deref().map(equations)),
            Self::Chain(lines) => Self::Chain(lines.iter().map(line).collect()),
            Self::Def
            | Self::Rule(_)
            | Self::Rules(_)
            | Self::Algebra
            | Self::Subst(_)
            | Self::Premises(_)
            | Self::Decide
            | Self::Stores
            | Self::Bisimulation
            | Self::Egraph
            | Self::Auto
            | Self::Sorry => self.clone(),
        }
    }

    /// Visits this reason and all those inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        crate::base::budget::spend(1);
        visit(self);
        match self {
            Self::Rule(Rule::Lemma(_, proofs)) | Self::Each(proofs) => {
                proofs.iter().for_each(|proof| proof.walk(visit))
            }
            Self::Unique(premise) | Self::Never(premise) => premise.walk(visit),
            Self::Chain(lines) => lines.iter().for_each(|line| line.by.walk(visit)),
            _ => {}
        }
    }

    /// If this is `unique(J)` on the whole of `step`, the equation that J proves, in the direction of its chain.
    pub fn premise(&self, step: &Equation) -> Option<Equation> {
        let Self::Unique(premise) = self else {
            return None;
        };
        let premises = [step.clone(), step.flipped()]
            .into_iter()
            .filter_map(|way| way.premise_of_unique());
        premises
            .flat_map(|goal| [goal.flipped(), goal])
            .find(|goal| premise.end() == Some(&goal.right))
    }

    /// The last term of a chain.
    pub fn end(&self) -> Option<&Term> {
        let Self::Chain(lines) = self else {
            return None;
        };
        lines.iter().rev().find_map(|line| {
            if let Claimed::Step(term) = &line.claim {
                Some(term)
            } else {
                None
            }
        })
    }

    /// Whether this is itself a search that `--no-search` refuses. `decide`, `stores` and `bisimulation` search within
    /// a budget too, but they are accepted, and so do not count here.
    pub fn is_search(&self) -> bool {
        matches!(
            self,
            Self::Auto | Self::Egraph | Self::Rules(_) | Self::Invariant(None)
        )
    }

    /// Whether [`Self::is_search`] holds of this reason or of any inside it.
    pub fn has_search(&self) -> bool {
        let mut found = false;
        self.walk(&mut |reason| found |= reason.is_search());
        found
    }

    /// Whether there is a `sorry` anywhere in this reason.
    pub fn has_sorry(&self) -> bool {
        let mut found = false;
        self.walk(&mut |reason| found |= matches!(reason, Self::Sorry));
        found
    }

    /// How many steps the chains in this reason have in all.
    pub fn steps(&self) -> usize {
        let is_step = |line: &&Line| matches!(line.claim, Claimed::Step(_));
        let mut steps = 0;
        self.walk(&mut |reason| {
            if let Self::Chain(lines) = reason {
                steps += lines.iter().filter(is_step).count();
            }
        });
        steps
    }

    /// Every rule that this reason names, at any depth.
    pub fn rules(&self) -> Vec<&Rule> {
        let mut rules = Vec::new();
        self.walk(&mut |reason| match reason {
            Self::Rule(rule) => rules.push(rule),
            Self::Rules(list) => rules.extend(list),
            _ => {}
        });
        rules
    }

    /// Every term that this reason writes, at any depth.
    pub fn terms(&self) -> Vec<&Term> {
        let mut terms = Vec::new();
        self.walk(&mut |reason| match reason {
            Self::Common(list) | Self::Invariant(Some(list)) => {
                terms.extend(list.iter().flat_map(Equation::sides))
            }
            Self::Chain(lines) => lines.iter().for_each(|line| match &line.claim {
                Claimed::Step(term) => terms.push(term),
                Claimed::Have(_, equation) => terms.extend(equation.sides()),
            }),
            _ => {}
        });
        terms
    }
}
