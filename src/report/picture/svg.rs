//! An automaton in SVG.

use maud::{Markup, html};

use super::layout::{Arrow, Curve, Drawn, Layout, Point};
use crate::base::Set;
use crate::semantics::{Diagram, Label};

const MARGIN: f64 = 34.0;
const INK: &str = "#222";
const MARKED: &str = "#c2410c";
const GROUND: &str = "#fff";

/// An automaton that has been laid out.
pub struct Picture<'a> {
    diagram: &'a Diagram,
    layout: Layout,
}

fn colour(marked: bool) -> &'static str {
    if marked { MARKED } else { INK }
}

fn pixels(length: f64) -> String {
    format!("{length:.1}")
}

fn coordinates(point: Point) -> String {
    format!("{:.1} {:.1}", point.x, point.y)
}

impl<'a> Picture<'a> {
    /// A picture of `diagram` with the `marked` edges in colour, which is cut off after `most` states.
    pub fn new(diagram: &'a Diagram, marked: &Set<(usize, usize)>, most: usize) -> Self {
        let layout = Layout::new(diagram, marked, most);
        Self { diagram, layout }
    }

    /// Whether any states are left out.
    pub fn is_cut(&self) -> bool {
        self.layout.states.iter().any(|drawn| drawn.state.is_none())
    }

    /// The SVG for use inside a page. There it needs no namespace, so the page names no address.
    pub fn inline(&self) -> Markup {
        self.svg(None)
    }

    /// The SVG for a file of its own.
    pub fn standalone(&self) -> Markup {
        self.svg(Some("http://www.w3.org/2000/svg"))
    }

    fn svg(&self, namespace: Option<&str>) -> Markup {
        let Layout { states, arrows } = &self.layout;
        let curves = Vec::from_iter(arrows.iter().map(|arrow| self.layout.curve(arrow)));
        let marked = arrows.iter().filter(|arrow| arrow.marked);
        let lit = Set::from_iter(marked.flat_map(|arrow| [arrow.from, arrow.to]));
        let [x, y, width, height] = self.frame(&curves).map(f64::round);
        let entry = Curve {
            start: states[0].centre.moved(0.0, -36.0),
            control: states[0].centre.moved(0.0, -25.0),
            end: states[0].centre.moved(0.0, -14.0),
        };
        html! {
            svg xmlns=[namespace] role="img" viewBox={ (x) " " (y) " " (width) " " (height) }
                width=(width) height=(height)
                font-family="serif" font-size="17" text-anchor="middle"
            {
                title { "automaton" }
                rect x=(x) y=(y) width=(width) height=(height) fill=(GROUND) {}
                (line(entry, false))
                @for (arrow, curve) in arrows.iter().zip(&curves) { (line(*curve, arrow.marked)) }
                "\n"
                @for (arrow, curve) in arrows.iter().zip(&curves) { (edge_label(arrow, *curve)) }
                @for (index, drawn) in states.iter().enumerate() {
                    (self.state_label(drawn, lit.contains(&index)))
                }
            }
        }
    }

    /// The left, the top, the width and the height of all that is drawn.
    fn frame(&self, curves: &[Curve]) -> [f64; 4] {
        let states = &self.layout.states;
        let (mut left, mut right) = (0.0, states[0].width);
        let (mut top, mut bottom) = (0.0, 0.0);
        let centres = states.iter().map(|drawn| drawn.centre);
        for point in centres.chain(curves.iter().map(|curve| curve.at(0.5))) {
            left = point.x.min(left);
            right = point.x.max(right);
            top = point.y.min(top);
            bottom = point.y.max(bottom);
        }
        let width = right - left + 2.0 * MARGIN;
        [left - MARGIN, top, width, bottom - top + MARGIN]
    }

    fn state_label(&self, drawn: &Drawn, lit: bool) -> Markup {
        let label = drawn.state.map(|state| &self.diagram.vertices[state].label);
        let face = match label {
            Some(Label::Skip | Label::Fail) => "font:14px sans-serif",
            Some(Label::Action(_) | Label::Test(_)) => "font-style:italic",
            Some(Label::Amp | Label::Choice) | None => "font-size:19px",
        };
        let at = drawn.centre.moved(0.0, 5.5);
        html! {
            text x=(pixels(at.x)) y=(pixels(at.y)) fill=(colour(lit)) style=(face) { (drawn.text) }
        }
    }
}

/// A curve with a head at its end.
fn line(curve: Curve, marked: bool) -> Markup {
    let [start, control, end] = [curve.start, curve.control, curve.end].map(coordinates);
    let slope = (curve.end.y - curve.control.y).atan2(curve.end.x - curve.control.x);
    let placed = format!("translate({end}) rotate({:.0})", slope.to_degrees());
    let width = if marked { 2.2 } else { 1.1 };
    html! {
        path d={ "M" (start) "Q" (control) " " (end) }
            fill="none" stroke=(colour(marked)) stroke-width=(width) {}
        path d="M0 0L-8 3.2L-6 0L-8 -3.2Z" fill=(colour(marked)) transform=(placed) {}
    }
}

fn edge_label(arrow: &Arrow, curve: Curve) -> Markup {
    let along = if arrow.in_tree { 0.6 } else { 0.35 };
    let at = curve.at(along).moved(0.0, 4.0);
    html! {
        @if !arrow.text.is_empty() {
            text x=(pixels(at.x)) y=(pixels(at.y)) fill=(colour(arrow.marked))
                font-size="13" stroke=(GROUND) stroke-width="5" paint-order="stroke"
            { (arrow.text) }
        }
    }
}
