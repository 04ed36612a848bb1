//! Proofs as `.pkp` text.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::budget::spend;
use crate::base::{Name, Set};
use crate::search::script::{Claimed, Home, Lemma, Line, Reason, Rule};
use crate::syntax::format::format;
use crate::syntax::{Abbreviation, Notation, Style};
use crate::term::{Equation, Node, Symbols, Term, subterms};
use crate::theory::Claim;
use crate::weight::Range;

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

/// Writes justifications.
pub struct Writer {
    pub notation: Notation,
    /// The names that it gave to large parts which recur.
    pub abbreviations: Vec<Abbreviation>,
}

impl Writer {
    /// One that can write `reason`, a proof of `goal`.
    pub fn new(mut notation: Notation, goal: &Equation, reason: &Reason) -> Self {
        notation.reserve(goal.sides());
        let abbreviations = notation.abbreviate(&reason.terms());
        reason.walk(&mut |reason| {
            // Written with `+[w]`, the weights of a certificate are hard to read, and may be 0/0 at a closed end.
            if let Reason::Common(list) | Reason::Invariant(Some(list)) = reason {
                let is_long = |side: &&Term| {
                    side.operands().is_some_and(|(_, rest)| {
                        [side, rest]
                            .iter()
                            .all(|t| matches!(t.node(), Node::Choice(..)))
                    })
                };
                notation.many_way.extend(
                    list.iter()
                        .filter(|equation| *equation != goal)
                        .flat_map(Equation::sides)
                        .filter(is_long)
                        .cloned(),
                );
            }
        });
        Self {
            notation,
            abbreviations,
        }
    }

    /// One that names no parts of its own.
    pub fn plain(notation: Notation) -> Self {
        Self {
            notation,
            abbreviations: Vec::new(),
        }
    }

    /// The equation of `lemma`, and a line for each hypothesis.
    pub fn statement(&self, lemma: &dyn Lemma) -> String {
        let mut text = self.equation(lemma.equation());
        for (name, equation) in lemma.given() {
            text += &format!("\ngiven {name} : {}", self.equation(equation));
        }
        text
    }

    /// `left = right`
    pub fn equation(&self, equation: &Equation) -> String {
        format!(
            "{} = {}",
            self.notation.term(&equation.left),
            self.notation.term(&equation.right)
        )
    }

    /// A `let` or a `system`.
    pub fn definition(&self, abbreviation: &Abbreviation) -> String {
        let equations = self
            .notation
            .definition(abbreviation, Style::Plain)
            .into_iter()
            .map(|(name, body)| format!("{name} = {body}"));
        match abbreviation {
            Abbreviation::Let(..) => format!("let {}\n", equations.collect::<String>()),
            Abbreviation::System(_) => format!("system {}\n", braced(equations.collect())),
        }
    }

    /// What follows the equation of a theorem: `by …`, or `proof … qed`. `end` is its right side.
    pub fn proof(&self, reason: &Reason, end: &Term) -> String {
        if self.abbreviations.is_empty() && !matches!(reason, Reason::Chain(_)) {
            return format!("by {}", self.reason(reason));
        }
        self.block(&self.abbreviations, &lines(reason, end))
    }

    fn block(&self, abbreviations: &[Abbreviation], lines: &[Line]) -> String {
        let line = |line: &Line| match (&line.claim, &line.by) {
            (Claimed::Step(term), by) => {
                format!("= {} by {}\n", self.notation.term(term), self.reason(by))
            }
            (Claimed::Have(name, equation), Reason::Chain(_)) => {
                format!(
                    "have {name} : {}\n{}\n",
                    self.equation(equation),
                    self.block(&[], &self::lines(&line.by, &equation.right))
                )
            }
            (Claimed::Have(name, equation), by) => {
                format!(
                    "have {name} : {} by {}\n",
                    self.equation(equation),
                    self.reason(by)
                )
            }
        };
        let definitions = abbreviations
            .iter()
            .map(|abbreviation| self.definition(abbreviation));
        format!(
            "proof\n{}qed",
            definitions
                .chain(lines.iter().map(line))
                .collect::<String>()
        )
    }

    /// A justification.
    pub fn reason(&self, reason: &Reason) -> String {
        spend(4);
        let equations = |list: &[Equation]| {
            braced(
                list.iter()
                    .map(|equation| self.equation(equation))
                    .collect(),
            )
        };
        match reason {
            Reason::Rule(Rule::Lemma(lemma, proofs)) => {
                proofs.iter().fold(lemma.name().to_string(), |text, proof| {
                    format!("{text}({})", self.reason(proof))
                })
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
            Reason::Egraph => "egraph".into(),
            Reason::Auto => "auto".into(),
            Reason::Sorry => "sorry".into(),
        }
    }
}

fn joined<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    names
        .into_iter()
        .map(|name| &**name)
        .collect::<Vec<_>>()
        .join(", ")
}

fn braced(items: Vec<String>) -> String {
    match items.iter().map(String::len).sum::<usize>() {
        0 => "{ }".to_owned(),
        1..60 => format!("{{ {} }}", items.join(", ")),
        _ => format!("{{\n{}\n}}", items.join(",\n")),
    }
}

/// A lemma as a `theorem` statement with the given proof.
pub fn theorem(lemma: &dyn Lemma, reason: &Reason, notation: &Notation) -> String {
    let mut head = Writer::plain(notation.clone());
    let given = lemma.given().iter();
    head.notation.reserve(given.flat_map(|(_, h)| h.sides()));
    let statement = head.statement(lemma);
    let gap = if lemma.given().is_empty() { " " } else { "\n" };
    let goal = lemma.equation();
    let proof = Writer::new(head.notation, goal, reason).proof(reason, &goal.right);
    let name = lemma.name();
    format(&format!("theorem {name} : {statement}{gap}{proof}"))
}

/// The lemmas that `reason` needs, each after those that it needs itself. Says whether any is standard.
fn gather(
    reason: &Reason,
    seen: &mut Set<usize>,
    needed: &mut Vec<(Arc<dyn Lemma>, Arc<Reason>)>,
) -> bool {
    let mut standard = false;
    for rule in reason.rules() {
        let Rule::Lemma(lemma, _) = rule else {
            continue;
        };
        standard |= lemma.home() == Home::Standard;
        if let Some(own) = (lemma.home() != Home::Standard
            && seen.insert(Arc::as_ptr(lemma).addr()))
        .then(|| lemma.reason())
        .flatten()
        {
            standard |= gather(&own, seen, needed);
            needed.push((lemma.clone(), own));
        }
    }
    standard
}

fn declarations(symbols: &Symbols) -> String {
    let mut groups: BTreeMap<(u8, &str, String), Vec<Name>> = BTreeMap::new();
    let mut declare = |order, keyword, suffix: String, name: &Name| {
        groups
            .entry((order, keyword, suffix))
            .or_default()
            .push(name.clone())
    };
    symbols
        .actions
        .iter()
        .for_each(|name| declare(0, "action", String::new(), name));
    symbols
        .tests
        .iter()
        .for_each(|name| declare(3, "test", String::new(), name));
    let mut dists = std::collections::BTreeSet::new();
    for param in &symbols.params {
        match param.range() {
            Range::Dist(names) => dists.extend([format!("dist {}\n", joined(names.iter()))]),
            range if *range == Range::default() => declare(1, "param", String::new(), param.name()),
            range => declare(1, "param", format!(" in {range}"), param.name()),
        }
    }
    for expr in &symbols.exprs {
        if let Node::Expr { name, productive } = expr.node() {
            declare(
                4,
                "expr",
                if *productive {
                    " : productive".into()
                } else {
                    String::new()
                },
                name,
            );
        }
    }
    groups
        .iter()
        .map(|((_, keyword, suffix), names)| format!("{keyword} {}{suffix}\n", joined(names)))
        .chain(dists)
        .collect()
}

/// A whole file that proves `claim` by `reason`: declarations, abbreviations, the lemmas used, and the theorem.
pub fn file(claim: &Claim, reason: &Reason) -> String {
    let mut needed = Vec::new();
    let import = if gather(reason, &mut Set::default(), &mut needed) {
        "import std\n"
    } else {
        ""
    };
    let theorems: Vec<(&dyn Lemma, &Reason)> = needed
        .iter()
        .map(|(lemma, own)| (&**lemma, &**own))
        .chain([(claim as &dyn Lemma, reason)])
        .collect();
    let statements: Vec<_> = theorems
        .iter()
        .flat_map(|(lemma, _)| {
            lemma
                .given()
                .iter()
                .map(|given| &given.1)
                .chain([lemma.equation()])
        })
        .flat_map(Equation::sides)
        .collect();
    let terms: Vec<_> = theorems
        .iter()
        .flat_map(|(_, reason)| reason.terms())
        .chain(statements.iter().copied())
        .collect();
    let (parts, mut notation) = (subterms(terms.iter().copied()), claim.notation());
    let (mut definitions, mut systems) = (Vec::new(), Set::default());
    for part in parts {
        let Some(name) = notation.abbreviations.get(part) else {
            continue;
        };
        match part.node() {
            Node::Rec(system, _) if systems.contains(system) => {}
            Node::Rec(system, _)
                if system.bodies().len() > 1
                    && system
                        .solution()
                        .iter()
                        .all(|s| notation.abbreviations.contains_key(s)) =>
            {
                systems.insert(system);
                definitions.push(Abbreviation::System(system.clone()));
            }
            _ => definitions.push(Abbreviation::Let(name.clone(), part.clone())),
        }
    }
    notation.reserve(terms.iter().copied());
    // A `let` with arguments is not written back, and what it expands to may be exponentially long.
    if statements.iter().any(|side| side.size() > 100_000) {
        definitions.clear();
        notation.abbreviations.clear();
        definitions = notation.abbreviate(&statements);
    }
    let writer = Writer::plain(notation);
    let head = definitions
        .iter()
        .map(|definition| writer.definition(definition))
        .collect::<String>();
    let body: String = theorems
        .iter()
        .map(|(lemma, reason)| format!("\n{}", theorem(*lemma, reason, &writer.notation)))
        .collect();
    format!(
        "{}{body}",
        format(&format!(
            "{import}{}{head}",
            declarations(&Symbols::of(terms))
        ))
    )
    .trim_start()
    .to_owned()
}
