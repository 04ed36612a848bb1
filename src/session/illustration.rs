//! What a page shows of a claim, beyond its verdict.

use super::comparison::Comparison;
use super::finding::{Checked, Finding};
use crate::base::Set;
use crate::base::budget::{Stop, bounded, within};
use crate::check::{Status, Verdict, measure};
use crate::quantity::Plot;
use crate::semantics::{Counterexample, Diagram};
use crate::term::Term;

/// The most claims that one page illustrates.
pub const MOST_ILLUSTRATED: usize = 300;
/// The most depths at which the sides agree that a page lists.
const MOST_DEPTHS: u32 = 12;
const AUTOMATON_WORK: u64 = 20_000_000;

/// The tables and the pictures that a page shows for one claim.
pub enum Illustration {
    /// The verdict has all there is to show, such as a proof.
    Verdict,
    Refutation(Box<Contrast>),
    /// The sides of a `measure` against its one parameter.
    Plot(Plot),
    /// The details were too much work, and were stopped for this reason.
    LeftOut(Stop),
}

/// The two sides of a refuted equation, next to each other.
pub struct Contrast {
    /// The whole distributions, by rising depth, for as long as they can be listed.
    pub depths: Vec<Comparison>,
    /// The first depth with too many outcomes to list, if there is one.
    pub crowded_from: Option<u32>,
    /// The counts of the witness's words alone, if the whole outcomes are too many.
    pub marginal: Option<Comparison>,
    /// The automaton of each side; `None` for a side that is too large.
    pub automata: [Option<Marked>; 2],
}

/// An automaton, and its edges that output a word of the witness.
pub struct Marked {
    /// The automaton of one side.
    pub diagram: Diagram,
    /// The marked edges, each as the states that it goes from and to.
    pub edges: Set<(usize, usize)>,
}

impl Illustration {
    /// Works out the details of `checked`.
    pub fn of(checked: &Checked) -> Self {
        let claim = &checked.claim;
        if let (Some(measure), Verdict::Computed(compared)) =
            (claim.measure(), &checked.outcome.verdict)
        {
            return match bounded(|| measure::plot(measure, compared, &claim.source)) {
                Ok(plot) => plot.map_or(Self::Verdict, Self::Plot),
                Err(stop) => Self::LeftOut(stop),
            };
        }
        let Verdict::Refuted(found) = &checked.outcome.verdict else {
            return Self::Verdict;
        };
        match bounded(|| Contrast::of(found)) {
            Ok(contrast) => Self::Refutation(contrast.into()),
            Err(stop) => Self::LeftOut(stop),
        }
    }
}

/// An illustration for each claim, up to [`MOST_ILLUSTRATED`]. Those that fail come first.
pub fn illustrate(findings: &[Finding]) -> Vec<Option<Illustration>> {
    let mut order = Vec::from_iter(0..findings.len());
    order.sort_by_key(|&index| findings[index].status() == Status::Holds);
    let mut illustrations = Vec::from_iter(findings.iter().map(|_| None));
    for index in order.into_iter().take(MOST_ILLUSTRATED) {
        if let Finding::Claim(checked) = &findings[index] {
            illustrations[index] = Some(Illustration::of(checked));
        }
    }
    illustrations
}

impl Contrast {
    fn of(found: &Counterexample) -> Self {
        let last = found.depth();
        let mut contrast = Self {
            depths: Vec::new(),
            crowded_from: None,
            marginal: None,
            automata: found.sides.sides().map(|side| Marked::of(side, found)),
        };
        for depth in (0..last.min(MOST_DEPTHS)).chain([last]) {
            let Some(comparison) = Comparison::at(found, depth) else {
                contrast.crowded_from = Some(depth);
                contrast.marginal = Comparison::of_witness(found);
                break;
            };
            contrast.depths.push(comparison);
        }
        contrast
    }
}

impl Marked {
    fn of(side: &Term, found: &Counterexample) -> Option<Self> {
        within(AUTOMATON_WORK, || {
            let diagram = Diagram::of(side);
            let mut edges = Set::default();
            for (word, _) in found.words() {
                edges.extend(diagram.paths(word, &found.environment));
            }
            Self { diagram, edges }
        })
    }
}
