//! A proof as an `align*` block in the notation of the paper. It needs only `amsmath`.

use crate::kernel::Axiom;
use crate::search::script::{Claimed, Reason, Rule};
use crate::session::script::{Writer, lines};
use crate::syntax::Style;
use crate::term::{Equation, Term};
use crate::theory::Claim;

/// The name that Table 1 gives an axiom.
fn title(axiom: Axiom) -> &'static str {
    use Axiom::*;
    match axiom {
        AmpComm => r"commutativity of $\&$",
        AmpAssoc => r"associativity of $\&$",
        AmpUnit => r"identity of $\&$",
        ChoiceComm => r"skew commutativity",
        ChoiceAssoc => r"skew associativity",
        ChoiceOne => r"$\oplus$-elimination",
        ChoiceIdem => r"idempotence of $\oplus$",
        SeqAssoc => r"associativity of $;$",
        SkipSeq | SeqSkip => r"identity of $;$",
        FailSeq | SeqFail => r"absorption",
        AmpSeq | ChoiceSeq | ChoiceAmp => r"right distributivity",
        ActionAmp | ActionChoice => r"atomic left distributivity",
        Unfold => "fixpoint",
        Silent => "silent cycle",
        TestAmp | TestChoice => "distributivity of a test",
        TestTrue | TestFalse | TestSeq | TestCases => "Boolean algebra",
    }
}

fn because(reason: &Reason) -> String {
    let cited = |name: &str| format!("${}$", Style::Latex.name(name));
    match reason {
        Reason::Rule(Rule::Axiom(axiom)) => title(*axiom).to_owned(),
        Reason::Rule(Rule::Boolean) => "Boolean algebra".into(),
        Reason::Rule(rule) => format!("by {}", cited(rule.name())),
        Reason::Unique(premise) if !matches!(**premise, Reason::Chain(_)) => {
            format!("unique fixpoint, {}", because(premise))
        }
        Reason::Unique(_) | Reason::Premises(_) => "unique fixpoint".into(),
        Reason::Common(list) => format!(
            "unique fixpoint{}",
            if list.is_empty() { "" } else { ", where" }
        ),
        Reason::Invariant(_) => "by the invariant".into(),
        Reason::Never(_) => "postcondition".into(),
        Reason::Subst(_) => "substitution".into(),
        Reason::Def => "definition".into(),
        _ => "normal form".into(),
    }
}

struct Rows<'a> {
    writer: &'a Writer,
    rows: Vec<String>,
}

impl Rows<'_> {
    fn term(&self, term: &Term) -> String {
        self.writer.notation.print(term, Style::Latex).text
    }

    /// Long terms leave no room beside them, so every term starts at the left.
    fn chain(&mut self, label: &str, goal: &Equation, reason: &Reason) {
        let (lines, mut reached) = (lines(reason, &goal.right), &goal.left);
        for line in &lines {
            match (&line.claim, &line.by) {
                (Claimed::Have(name, equation), by) => {
                    self.chain(&format!(" && ({})", Style::Latex.name(name)), equation, by)
                }
                (Claimed::Step(term), by) => {
                    if let (Reason::Unique(premise), Some(goal)) =
                        (by, by.premise(&Equation::new(reached, term)))
                        && matches!(**premise, Reason::Chain(_))
                    {
                        self.chain(r" && \text{(premise)}", &goal, premise);
                    }
                    reached = term;
                }
            }
        }
        let gap = if self.rows.is_empty() { "" } else { "[1.5ex]" };
        self.rows
            .push(format!("{gap}\n  & {}{label}", self.term(&goal.left)));
        for line in &lines {
            let Claimed::Step(term) = &line.claim else {
                continue;
            };
            self.rows.push(format!(
                "\n  &= {} && \\text{{{}}}",
                self.term(term),
                because(&line.by)
            ));
            if let Reason::Common(list) | Reason::Invariant(Some(list)) = &line.by {
                let rows: Vec<_> = list
                    .iter()
                    .map(|e| {
                        format!(
                            "\n  &\\qquad {} = {}",
                            self.term(&e.left),
                            self.term(&e.right)
                        )
                    })
                    .collect();
                self.rows.extend(rows);
            }
        }
    }
}

/// The proof of `claim` by `reason`.
pub fn proof(claim: &Claim, reason: &Reason) -> String {
    let writer = Writer::new(claim.notation(), &claim.equation, reason);
    let mut rows = Rows {
        writer: &writer,
        rows: Vec::new(),
    };
    for (name, body) in writer
        .abbreviations
        .iter()
        .flat_map(|abbreviation| writer.notation.definition(abbreviation, Style::Latex))
    {
        rows.rows
            .push(format!("\n  & {} := {body}", Style::Latex.name(&name)));
    }
    for (name, given) in &claim.given {
        rows.rows.push(format!(
            "\n  & {} = {} && ({})",
            rows.term(&given.left),
            rows.term(&given.right),
            Style::Latex.name(name)
        ));
    }
    rows.chain("", &claim.equation, reason);
    format!(
        "\\begin{{align*}}{}\n\\end{{align*}}\n",
        rows.rows.join(" \\\\")
    )
}
