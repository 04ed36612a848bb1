//! A proof as an `align*` block in the notation of the paper. It needs only `amsmath`.

use super::wrap;
use crate::kernel::Axiom;
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::session::script::{Writer, lines};
use crate::syntax::Style;
use crate::term::{Equation, Term};
use crate::theory::Claim;

/// The width of the text in the `article` class, in points.
const TEXT_WIDTH: f64 = 345.0;
/// The points that go to the indent of a line, and to the gap between the columns.
const MARGINS: f64 = 28.0;
/// The width of the widest justification that stands beside its step, in points. A wider one goes under it.
const WIDEST_REMARK: f64 = 135.0;
/// A proof of more lines may be broken across pages.
const LONGEST_UNBROKEN: usize = 24;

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

/// The words that stand beside a step which `reason` justifies.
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
        Reason::Bisimulation => "bisimulation".into(),
        Reason::Never(_) => "postcondition".into(),
        Reason::Subst(_) => "substitution".into(),
        Reason::Def => "definition".into(),
        Reason::Decide | Reason::Stores => "decision procedure".into(),
        _ => "normal form".into(),
    }
}

/// A formula, and what stands beside it.
struct Row {
    /// What comes before the formula, such as `= `.
    lead: &'static str,
    formula: String,
    /// What stands beside the formula, in math mode. It may be empty.
    remark: String,
    starts_chain: bool,
}

struct Rows<'a> {
    writer: &'a Writer,
    rows: Vec<Row>,
}

impl Rows<'_> {
    fn term(&self, term: &Term) -> String {
        self.writer.notation.print(term, Style::Latex).text
    }

    fn equation(&self, equation: &Equation) -> String {
        let [left, right] = equation.sides().map(|side| self.term(side));
        format!("{left} = {right}")
    }

    fn push(&mut self, lead: &'static str, formula: String, remark: String) {
        self.rows.push(Row {
            lead,
            formula,
            remark,
            starts_chain: false,
        });
    }

    /// Adds the rows of a chain that proves `goal`, after those of its premises. Long terms leave no room beside them,
    /// so every term starts at the left.
    fn chain(&mut self, remark: String, goal: &Equation, reason: &Reason) {
        let lines = lines(reason, &goal.right);
        self.premises(&goal.left, &lines);
        self.rows.push(Row {
            lead: " ",
            formula: self.term(&goal.left),
            remark,
            starts_chain: true,
        });
        for line in &lines {
            let Claimed::Step(term) = &line.claim else {
                continue;
            };
            let remark = format!(r"\text{{{}}}", because(&line.by));
            self.push("= ", self.term(term), remark);
            if let Reason::Common(list) | Reason::Invariant(Some(list)) = &line.by {
                for equation in list {
                    self.push(r"\qquad ", self.equation(equation), String::new());
                }
            }
        }
    }

    /// Adds the chains that `lines` rest on: each `have`, and each premise of `unique`. The lines start at `start`.
    fn premises(&mut self, start: &Term, lines: &[Line]) {
        let mut reached = start;
        for Line { claim, by, .. } in lines {
            match claim {
                Claimed::Have(name, equation) => self.chain(tag(name), equation, by),
                Claimed::Step(term) => {
                    if let Reason::Unique(premise) = by
                        && matches!(**premise, Reason::Chain(_))
                        && let Some(goal) = by.premise(&Equation::new(reached, term))
                    {
                        self.chain(r"\text{(premise)}".to_owned(), &goal, premise);
                    }
                    reached = term;
                }
            }
        }
    }
}

fn tag(name: &str) -> String {
    format!("({})", Style::Latex.name(name))
}

/// The proof of `claim` by `reason`, as an `align*` block.
pub fn proof(claim: &Claim, reason: &Reason) -> String {
    let writer = Writer::new(claim.notation(), &claim.equation, reason);
    let mut rows = Rows {
        writer: &writer,
        rows: Vec::new(),
    };
    for abbreviation in &writer.abbreviations {
        for (name, body) in writer.notation.definition(abbreviation, Style::Latex) {
            let name = Style::Latex.name(&name);
            rows.push(" ", format!("{name} := {body}"), String::new());
        }
    }
    for (name, given) in &claim.given {
        rows.push(" ", rows.equation(given), tag(name));
    }
    rows.chain(String::new(), &claim.equation, reason);
    block(&rows.rows)
}

/// Sets the rows so that they fit the width of a page, and may run over its end.
fn block(rows: &[Row]) -> String {
    let widths = rows.iter().map(|row| wrap::width(&row.remark));
    let beside = widths.filter(|&width| width <= WIDEST_REMARK);
    let room = TEXT_WIDTH - MARGINS - beside.fold(0.0, f64::max);

    // Each line, with the space above it.
    let mut lines: Vec<(&str, String)> = Vec::new();
    for row in rows {
        let mut gap = if row.starts_chain { "[1.5ex]" } else { "" };
        let mut lead = row.lead;
        let mut parts = wrap::lines(&row.formula, room);
        if wrap::width(&row.remark) > WIDEST_REMARK {
            parts.push(format!(r"\rlap{{${}$}}", row.remark));
        } else if let Some(last) = parts.last_mut().filter(|_| !row.remark.is_empty()) {
            *last += &format!(" && {}", row.remark);
        }
        for part in parts {
            lines.push((std::mem::take(&mut gap), format!("&{lead}{part}")));
            lead = r"\qquad ";
        }
    }

    let end = if lines.len() > LONGEST_UNBROKEN {
        r" \displaybreak[0]\\"
    } else {
        r" \\"
    };
    let mut text = r"\begin{align*}".to_owned();
    for (index, (gap, line)) in lines.iter().enumerate() {
        if index > 0 {
            text.extend([end, gap]);
        }
        text.extend(["\n  ", line]);
    }
    text + "\n\\end{align*}\n"
}
