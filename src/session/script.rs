//! Proofs as `.pkp` text.

use std::sync::Arc;

use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::proof::script::{Claimed, Lemma, Line, Reason, Rule};
use crate::syntax::format::format;
use crate::syntax::{Abbreviation, Notation, Style};
use crate::term::{Equation, Node, Term};
use crate::theory::Claim;

/// A list in braces that is longer than this has a line for each item.
const LONGEST_INLINE: usize = 59;

/// `reason` as the lines of a chain to `end`, with the chains inside it spliced in.
pub fn lines(reason: &Reason, end: &Term) -> Vec<Line> {
    spend(4);
    let Reason::Chain(chain) = reason else {
        return vec![Line::new(Claimed::Step(end.clone()), reason.clone())];
    };
    let spliced = |line: &Line| match &line.claim {
        Claimed::Step(term) => lines(&line.by, term),
        Claimed::Have(..) => vec![line.clone()],
    };
    chain.iter().flat_map(spliced).collect()
}

/// The names that mean the same anywhere in the written proof of `claim`.
pub fn notation(claim: &Claim) -> Notation {
    let mut notation = claim.notation();
    let abbreviations = &mut notation.abbreviations;
    abbreviations.retain(|_, name| !claim.proof().local_names.contains(name));
    notation.reserve(Statement::of(claim).sides());
    claim.proof().aliases.notation(notation)
}

/// `claim` as a `theorem` statement with the given proof, for the place where it was read. `text` is
/// how its equation and its hypotheses are written.
pub fn theorem(claim: &Claim, text: &str, reason: &Reason) -> String {
    let mut statement = Statement::of(claim);
    statement.equation = claim.proof().aliases.equation(&statement.equation);
    let reason = claim.proof().aliases.reason(reason);
    Writer::plain(notation(claim)).theorem_as(&statement, text, &reason)
}

/// What a theorem says.
pub struct Statement {
    /// The name of the theorem.
    pub name: Name,
    /// The equation that it claims.
    pub equation: Equation,
    /// The hypotheses, each with its name.
    pub given: Vec<(Name, Equation)>,
}

impl Statement {
    /// The statement of `lemma`.
    pub fn of(lemma: &dyn Lemma) -> Self {
        Self {
            name: lemma.name().clone(),
            equation: lemma.equation().clone(),
            given: lemma.given().to_vec(),
        }
    }

    /// The sides of the hypotheses and of the equation.
    pub fn sides(&self) -> impl Iterator<Item = &Term> {
        let given = self.given.iter().map(|(_, hypothesis)| hypothesis);
        given.chain([&self.equation]).flat_map(Equation::sides)
    }
}

/// The lemmas that are not written under their own names.
#[derive(Clone, Default)]
pub struct LemmaNames(Map<usize, Name>);

impl LemmaNames {
    /// Gives `lemma` another name.
    pub fn insert(&mut self, lemma: &Arc<dyn Lemma>, name: Name) {
        self.0.insert(Arc::as_ptr(lemma).addr(), name);
    }

    /// The name to write for `lemma`.
    pub fn of<'a>(&'a self, lemma: &'a Arc<dyn Lemma>) -> &'a Name {
        let other = self.0.get(&Arc::as_ptr(lemma).addr());
        other.unwrap_or(lemma.name())
    }
}

/// Writes theorems and their justifications as text that reads back as the same proof.
///
/// The terms of a proof share their parts, and written out they may be exponentially long. So [`Writer::new`] names the
/// large parts that recur, and the proof becomes a block that starts with a `let` or a `system` for each.
pub struct Writer {
    /// The names to write terms with.
    pub notation: Notation,
    /// The names that the writer has given to large parts which recur.
    pub abbreviations: Vec<Abbreviation>,
    /// The lemmas that are written under other names than their own.
    pub lemma_names: LemmaNames,
}

impl Writer {
    /// A writer for `reason`, which is a proof of `goal`.
    pub fn new(mut notation: Notation, goal: &Equation, reason: &Reason) -> Self {
        notation.reserve(goal.sides());
        let abbreviations = notation.abbreviate(&reason.terms());
        // Written with `+[w]`, the weights of a certificate are hard to read.
        reason.walk(&mut |reason| {
            let (Reason::Common(list) | Reason::Invariant(Some(list))) = reason else {
                return;
            };
            let others = list.iter().filter(|equation| *equation != goal);
            let long = others.flat_map(Equation::sides).filter(|e| is_many_way(e));
            notation.many_way.extend(long.cloned());
        });
        Self {
            abbreviations,
            ..Self::plain(notation)
        }
    }

    /// A writer that uses `notation`, and names no parts of its own.
    pub fn plain(notation: Notation) -> Self {
        Self {
            notation,
            abbreviations: Vec::new(),
            lemma_names: LemmaNames::default(),
        }
    }

    /// A `theorem` statement with the given proof, laid out.
    pub fn theorem(&self, statement: &Statement, reason: &Reason) -> String {
        self.theorem_as(statement, &self.statement(statement), reason)
    }

    /// A `theorem` statement with the given proof, where `text` is how the equation and the hypotheses are written.
    fn theorem_as(&self, statement: &Statement, text: &str, reason: &Reason) -> String {
        let mut notation = self.notation.clone();
        notation.reserve(statement.sides());
        let mut writer = Self::new(notation, &statement.equation, reason);
        writer.lemma_names = self.lemma_names.clone();
        let gap = if statement.given.is_empty() {
            " "
        } else {
            "\n"
        };
        let proof = writer.proof(reason, &statement.equation.right);
        format(&format!("theorem {} : {text}{gap}{proof}", statement.name))
    }

    /// The equation of `statement`, and a line for each hypothesis.
    pub fn statement(&self, statement: &Statement) -> String {
        let mut head = Self::plain(self.notation.clone());
        let given = statement.given.iter();
        head.notation.reserve(given.flat_map(|(_, h)| h.sides()));
        let mut text = head.equation(&statement.equation);
        for (name, equation) in &statement.given {
            text += &format!("\ngiven {name} : {}", head.equation(equation));
        }
        text
    }

    /// `equation` as the text `left = right`.
    pub fn equation(&self, equation: &Equation) -> String {
        let [left, right] = equation.sides().map(|side| self.notation.term(side));
        format!("{left} = {right}")
    }

    /// The `let` or the `system` that defines `abbreviation`.
    pub fn definition(&self, abbreviation: &Abbreviation) -> String {
        let defined = self.notation.definition(abbreviation, Style::Plain);
        let equations = defined
            .iter()
            .map(|(name, body)| format!("{name} = {body}"));
        match abbreviation {
            Abbreviation::Let(..) => format!("let {}\n", String::from_iter(equations)),
            Abbreviation::System(_) => format!("system {}\n", braced(equations.collect())),
        }
    }

    /// Whether `reason` is written as `proof … qed`.
    pub fn is_block(&self, reason: &Reason) -> bool {
        !self.abbreviations.is_empty() || matches!(reason, Reason::Chain(_))
    }

    /// `reason`, with the definitions that it needs. `end` is the right side of what it proves.
    pub fn justification(&self, reason: &Reason, end: &Term) -> String {
        if !self.is_block(reason) {
            return self.reason(reason);
        }
        self.block(&self.abbreviations, &lines(reason, end))
    }

    /// What follows the equation of a theorem: `by …`, or `proof … qed`.
    fn proof(&self, reason: &Reason, end: &Term) -> String {
        let by = if self.is_block(reason) { "" } else { "by " };
        format!("{by}{}", self.justification(reason, end))
    }

    fn block(&self, abbreviations: &[Abbreviation], lines: &[Line]) -> String {
        let mut text = "proof\n".to_owned();
        text.extend(abbreviations.iter().map(|one| self.definition(one)));
        text.extend(lines.iter().map(|line| self.line(line)));
        text + "qed"
    }

    fn line(&self, Line { claim, by, .. }: &Line) -> String {
        match claim {
            Claimed::Step(term) => {
                format!("= {} by {}\n", self.notation.term(term), self.reason(by))
            }
            Claimed::Have(name, equation) => {
                let proof = match by {
                    Reason::Chain(_) => {
                        format!("\n{}", self.block(&[], &lines(by, &equation.right)))
                    }
                    _ => format!(" by {}", self.reason(by)),
                };
                format!("have {name} : {}{proof}\n", self.equation(equation))
            }
        }
    }

    /// The text of `reason`, with none of the definitions that it needs.
    pub fn reason(&self, reason: &Reason) -> String {
        spend(4);
        let equations = |list: &[Equation]| braced(list.iter().map(|e| self.equation(e)).collect());
        match reason {
            Reason::Rule(Rule::Lemma(lemma, proofs)) => {
                let mut text = self.lemma_names.of(lemma).to_string();
                for proof in proofs {
                    text += &format!("({})", self.reason(proof));
                }
                text
            }
            Reason::Rule(rule) => rule.name().to_owned(),
            Reason::Rules(rules) => rules.iter().map(Rule::name).collect::<Vec<_>>().join(", "),
            Reason::Unique(premise) => format!("unique({})", self.reason(premise)),
            Reason::Never(premise) => format!("never({})", self.reason(premise)),
            Reason::Subst(names) => format!("subst[{}]", joined(names)),
            Reason::Premises(names) => format!("unique[{}]", joined(names)),
            Reason::Common(list) => format!("unique {}", equations(list)),
            Reason::Invariant(Some(list)) => format!("invariant {}", equations(list)),
            Reason::Chain(lines) => self.block(&[], lines),
            Reason::Invariant(None) => "invariant".into(),
            Reason::Def => "def".into(),
            Reason::Algebra => "algebra".into(),
            Reason::Decide => "decide".into(),
            Reason::Stores => "stores".into(),
            Reason::Each(proofs) => {
                let proofs = proofs
                    .iter()
                    .map(|proof| format!("({})", self.reason(proof)));
                format!("each{}", String::from_iter(proofs))
            }
            Reason::Bisimulation => "bisimulation".into(),
            Reason::Egraph => "egraph".into(),
            Reason::Auto => "auto".into(),
            Reason::Sorry => "sorry".into(),
        }
    }
}

/// Whether `term` is a choice among more than two.
fn is_many_way(term: &Term) -> bool {
    matches!(term.node(), Node::Choice(_, _, rest) if matches!(rest.node(), Node::Choice(..)))
}

/// The names with commas between them, as in `a, b, c`.
pub fn joined<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    Vec::from_iter(names.into_iter().map(|name| &**name)).join(", ")
}

fn braced(items: Vec<String>) -> String {
    match items.iter().map(String::len).sum::<usize>() {
        0 => "{ }".to_owned(),
        1..=LONGEST_INLINE => format!("{{ {} }}", items.join(", ")),
        _ => format!("{{\n{}\n}}", items.join(",\n")),
    }
}
