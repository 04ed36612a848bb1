//! A counterexample: the witness in a sentence, both distributions as bars, and both automata.

use maud::{Markup, html};

use super::prose::{aside, prose};
use crate::check::wording;
use crate::report::picture::Picture;
use crate::report::text::UNCONFIRMED;
use crate::semantics::Counterexample;
use crate::session::illustration::{Contrast, Marked};
use crate::session::{Comparison, Scope};
use crate::syntax::wording::{clip, counted};
use crate::theory::Claim;
use crate::weight::Rational;

const MOST_ROWS: usize = 12;
const MOST_STATES: usize = 90;
/// The length of the bar for probability 1, in percent of its cell. The rest of the cell is for the number.
const FULL_BAR: f64 = 55.0;

/// The part of a page that shows the counterexample `found` to `claim`.
pub fn refutation(claim: &Claim, found: &Counterexample, contrast: &Contrast) -> Markup {
    let sentence = capitalised(&wording::sentence(found, &claim.notation()));
    html! {
        p.witness { (prose(&sentence)) "." }
        @if !found.least { (aside(&format!("Note: {UNCONFIRMED}."))) }
        h3 {
            "The two distributions "
            span.soft { i.key.left {} "left" i.key.right {} "right" }
        }
        div.depths { (distributions(contrast, found.depth())) }
        h3 { "The two automata" }
        (aside("The paths that output a word of the witness are in orange."))
        div.automata {
            @for (side, automaton) in ["Left", "Right"].into_iter().zip(&contrast.automata) {
                figure { (figure(side, automaton.as_ref())) }
            }
        }
    }
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// The bars of both distributions at each depth. `last` is the depth at which the sides differ.
fn distributions(contrast: &Contrast, last: u32) -> Markup {
    let whole = |comparison: &&Comparison| comparison.scope == Scope::Depth(last);
    let differing = contrast.depths.iter().find(whole);
    let agreeing = &contrast.depths[..contrast.depths.len() - usize::from(differing.is_some())];
    let listed = agreeing.len() as u32;
    html! {
        @for (depth, comparison) in (0..).zip(agreeing) {
            (bars(depth, ": the sides agree", comparison))
        }
        @if listed < contrast.crowded_from.unwrap_or(last) {
            p.soft { "Depths " (listed) " to " (last - 1) ", where the sides agree, are left out." }
        }
        @if let Some(comparison) = differing { (bars(last, ": the sides differ", comparison)) }
        @if let Some(depth) = contrast.crowded_from {
            p.soft {
                "From depth " (depth) " on there are too many outcomes to list, "
                "so they are left out."
            }
        }
        @if let Some(counts) = &contrast.marginal {
            (bars(last, ", counting only the words of the witness", counts))
        }
    }
}

fn bars(depth: u32, remark: &str, comparison: &Comparison) -> Markup {
    let hidden = comparison.rows.len().saturating_sub(MOST_ROWS);
    html! {
        div data-depth=(depth) {
            p { "Depth " (depth) (remark) }
            table.bars {
                @for (outcome, [left, right]) in comparison.rows.iter().take(MOST_ROWS) {
                    tr.differs[left != right] {
                        td.term { (clip(&wording::outcome(outcome), 200)) }
                        td { (bar("left", left)) (bar("right", right)) }
                    }
                }
            }
            @if hidden > 0 {
                p.soft {
                    "Left out: " (counted(hidden, "more outcome")) ", of which "
                    (comparison.differing_after(MOST_ROWS)) " differ."
                }
            }
        }
    }
}

fn bar(side: &str, value: &Rational) -> Markup {
    let width = format!("width:{:.1}%", FULL_BAR * value.approximate());
    html! {
        div class={ "bar " (side) } title=(side) {
            i style=(width) {}
            (clip(&value.to_string(), 24))
        }
    }
}

fn figure(side: &str, automaton: Option<&Marked>) -> Markup {
    let Some(Marked { diagram, edges }) = automaton else {
        return html! { figcaption { (side) ": too large to draw, and left out" } };
    };
    let picture = Picture::new(diagram, edges, MOST_STATES);
    html! {
        figcaption {
            (side) ": " (counted(diagram.vertices.len(), "state"))
            @if picture.is_cut() { "; those far from the start are left out, at “…”" }
        }
        div { (picture.inline()) }
    }
}
