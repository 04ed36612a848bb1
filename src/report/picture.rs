//! Automata as SVG, DOT and `rec { … }`.

use super::escape;
use crate::base::{Name, Set};
use crate::semantics::{Diagram, Label, Vertex};
use crate::syntax::{Abbreviation, Notation, Style};
use crate::term::{Node, Term};
use crate::theory::wording::clip;
use crate::weight::{Field, Weight};

const LEVEL: f64 = 66.0;
const LETTER: f64 = 8.6;
const MARGIN: f64 = 34.0;

fn label(vertex: &Vertex) -> String {
    match &vertex.label {
        Label::Skip => "skip".into(),
        Label::Fail => "fail".into(),
        Label::Amp => "&".into(),
        Label::Choice => "⊕".into(),
        Label::Action(name) => name.to_string(),
        Label::Test(condition) => {
            format!(
                "{}?",
                Notation::default()
                    .term(&Term::test(condition))
                    .trim_start_matches("assert")
            )
        }
    }
}

fn edge_label(from: &Vertex, weight: &Weight) -> String {
    match from.label {
        Label::Choice => weight.to_string(),
        _ if weight.is_one() => String::new(),
        _ => format!("×{weight}"),
    }
}

/// Whether `state` leads straight to `skip` or `fail`, in at most `steps`.
fn is_ending(diagram: &Diagram, state: usize, steps: u32) -> bool {
    match diagram.vertices[state].edges.as_slice() {
        [] => true,
        [(next, _)] => steps > 0 && is_ending(diagram, *next, steps - 1),
        _ => false,
    }
}

/// One `rec { … }`, with an equation for the start and for each state that is shared.
pub fn pkp(diagram: &Diagram) -> String {
    let mut uses = vec![0; diagram.vertices.len()];
    diagram
        .vertices
        .iter()
        .flat_map(|vertex| &vertex.edges)
        .for_each(|edge| uses[edge.0] += 1);
    // Naming every thousandth state as well keeps the bodies from nesting too deep.
    let is_milestone = |state: usize| state.is_multiple_of(1000);
    let system = diagram
        .system(|state| is_milestone(state) || (uses[state] > 1 && !is_ending(diagram, state, 1)));
    let mut notation = Notation::default();
    notation.reserve(system.bodies());
    let mut last = 0;
    for component in system.solution() {
        let name = notation.fresh("s", &mut last);
        notation.abbreviations.insert(component, name);
    }
    let is_long = |term: &&Term| matches!(term.node(), Node::Choice(_, _, rest) if matches!(rest.node(), Node::Choice(..)));
    notation.many_way.extend(
        crate::term::subterms(system.bodies())
            .into_iter()
            .filter(is_long)
            .cloned(),
    );
    let equations = notation.definition(&Abbreviation::System(system), Style::Plain);
    format!(
        "rec {{\n{}\n}}\n",
        equations
            .iter()
            .map(|(name, body): &(Name, _)| format!("  {name} = {body}"))
            .collect::<Vec<_>>()
            .join(",\n")
    )
}

/// For Graphviz.
pub fn dot(diagram: &Diagram) -> String {
    let quoted = |text: String| {
        format!(
            "\"{}\"",
            text.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
        )
    };
    let mut text = "digraph automaton {\n  node [shape=plaintext, margin=0.04, width=0, height=0];\n  start [shape=point, width=0.05];\n  start -> 0;\n".to_owned();
    for (from, vertex) in diagram.vertices.iter().enumerate() {
        text += &format!("  {from} [label={}];\n", quoted(label(vertex)));
        text.extend(vertex.edges.iter().map(|(to, weight)| {
            format!(
                "  {from} -> {to} [label={}];\n",
                quoted(edge_label(vertex, weight))
            )
        }));
    }
    text + "}\n"
}

/// A state as drawn. As in the paper, short endings such as `skip` or `2a` are drawn anew wherever they are reached.
struct Drawn {
    /// `None` for what is left out.
    state: Option<usize>,
    text: String,
    level: usize,
    children: Vec<usize>,
    /// The room that it needs, with all below it and the label of the edge into it.
    width: f64,
    x: f64,
}

impl Drawn {
    fn centre(&self) -> (f64, f64) {
        (self.x, 52.0 + LEVEL * self.level as f64)
    }

    /// Where a line from the centre towards `target` leaves the label.
    fn rim(&self, target: (f64, f64)) -> (f64, f64) {
        let (x, y) = self.centre();
        let (dx, dy) = (target.0 - x, target.1 - y);
        let reach = (dx / (text_width(&self.text) / 2.0 + 8.0))
            .hypot(dy / 13.0)
            .max(1e-9);
        (x + dx / reach, y + dy / reach)
    }
}

fn text_width(text: &str) -> f64 {
    LETTER * text.chars().count() as f64
}

struct Arrow {
    ends: (usize, usize),
    text: String,
    in_tree: bool,
    marked: bool,
}

/// A breadth-first tree of at most `most` states, and all the arrows among them.
fn layout(
    diagram: &Diagram,
    marked: &Set<(usize, usize)>,
    most: usize,
) -> (Vec<Drawn>, Vec<Arrow>) {
    let draw = |state: Option<usize>, level, room: f64| {
        let text = state.map_or_else(
            || "…".to_owned(),
            |state| clip(&label(&diagram.vertices[state]), 28),
        );
        Drawn {
            state,
            width: text_width(&text).max(room).max(30.0) + 26.0,
            text,
            level,
            children: Vec::new(),
            x: 0.0,
        }
    };
    let (mut drawn, mut arrows, mut places) = (
        vec![draw(Some(0), 0, 0.0)],
        Vec::new(),
        crate::base::Map::from_iter([(0, 0)]),
    );
    let mut next = 0;
    while let Some(&Drawn { state, level, .. }) = drawn.get(next) {
        for (from, (to, weight)) in state.into_iter().flat_map(|from| {
            diagram.vertices[from]
                .edges
                .iter()
                .map(move |edge| (from, edge))
        }) {
            let text = clip(&edge_label(&diagram.vertices[from], weight), 24);
            let (known, full) = (places.get(to).copied(), drawn.len() >= most);
            let place = known.unwrap_or(drawn.len());
            if known.is_none() {
                drawn.push(draw(
                    (!full).then_some(*to),
                    level + 1,
                    1.5 * text_width(&text) - 20.0,
                ));
                drawn[next].children.push(place);
                places.extend((!full && !is_ending(diagram, *to, 2)).then_some((*to, place)));
            }
            arrows.push(Arrow {
                ends: (next, place),
                text,
                in_tree: known.is_none(),
                marked: marked.contains(&(from, *to)),
            });
            if known.is_none() && full {
                break;
            }
        }
        next += 1;
    }
    for index in (0..drawn.len()).rev() {
        drawn[index].width = drawn[index].width.max(
            drawn[index]
                .children
                .iter()
                .map(|&child| drawn[child].width)
                .sum(),
        );
    }
    drawn[0].x = drawn[0].width / 2.0;
    for index in 0..drawn.len() {
        let mut left = drawn[index].x
            - drawn[index]
                .children
                .iter()
                .map(|&child| drawn[child].width)
                .sum::<f64>()
                / 2.0;
        for child in drawn[index].children.clone() {
            drawn[child].x = left + drawn[child].width / 2.0;
            left += drawn[child].width;
        }
    }
    (drawn, arrows)
}

/// The control point of a curved arrow: of a few bends, the gentlest that keeps clear of the labels.
fn bend(drawn: &[Drawn], (from, to): (usize, usize)) -> (f64, f64) {
    let (a, b) = (drawn[from].centre(), drawn[to].centre());
    let length = (b.0 - a.0).hypot(b.1 - a.1).max(1.0);
    let outwards = if ((a.0 + b.0) / 2.0 - drawn[0].x + 1.0) * (a.1 - b.1 + 0.5) >= 0.0 {
        1.0
    } else {
        -1.0
    };
    let control = |offset: f64| {
        (
            (a.0 + b.0) / 2.0 + offset * (a.1 - b.1) / length,
            (a.1 + b.1) / 2.0 + offset * (b.0 - a.0) / length,
        )
    };
    // The middle of an arrow of the tree has a label too, or at least a line not to cross.
    let labels = drawn
        .iter()
        .enumerate()
        .filter(|(index, _)| ![from, to].contains(index))
        .map(|(_, node)| (node.centre(), text_width(&node.text) / 2.0));
    let middles = drawn.iter().flat_map(|node| {
        node.children.iter().map(|&child| {
            (
                along(node.centre(), node.centre(), drawn[child].centre(), 0.75),
                4.0,
            )
        })
    });
    let obstacles: Vec<_> = labels
        .chain(middles)
        .filter(|((_, y), _)| (a.1.min(b.1) - LEVEL..a.1.max(b.1) + LEVEL).contains(y))
        .collect();
    let clashes = |c: &(f64, f64)| {
        let points: Vec<_> = (3..22)
            .map(|i| along(a, *c, b, f64::from(i) / 24.0))
            .collect();
        obstacles
            .iter()
            .filter(|((x, y), reach)| {
                points
                    .iter()
                    .any(|point| (point.0 - x).abs() < reach + 9.0 && (point.1 - y).abs() < 13.0)
            })
            .count()
    };
    let bends = [36.0, 70.0, -36.0, 110.0, -70.0, 160.0, -110.0, 230.0]
        .map(|offset| control(offset * outwards));
    bends.into_iter().min_by_key(clashes).unwrap_or(a)
}

fn along(a: (f64, f64), c: (f64, f64), b: (f64, f64), t: f64) -> (f64, f64) {
    let mix = |a: f64, c: f64, b: f64| (1.0 - t).powi(2) * a + 2.0 * t * (1.0 - t) * c + t * t * b;
    (mix(a.0, c.0, b.0), mix(a.1, c.1, b.1))
}

fn arrowhead(tip: (f64, f64), from: (f64, f64), colour: &str) -> String {
    let angle = (tip.1 - from.1).atan2(tip.0 - from.0).to_degrees();
    format!(
        r#"<path d="M0 0L-8 3.2L-6 0L-8 -3.2Z" fill="{colour}" transform="translate({:.1} {:.1}) rotate({angle:.0})"/>"#,
        tip.0, tip.1
    )
}

/// The picture, with the `marked` edges in colour and at most `most` states; and whether any were left out.
pub fn svg(diagram: &Diagram, marked: &Set<(usize, usize)>, most: usize) -> (String, bool) {
    let (drawn, arrows) = layout(diagram, marked, most);
    let colour = |marked: bool| if marked { "#c2410c" } else { "#222" };
    let (mut lines, mut labels) = (String::new(), String::new());
    let (mut left, mut right, mut top, mut bottom) = (
        0.0f64,
        drawn[0].width,
        0.0f64,
        drawn.iter().map(|d| d.centre().1).fold(0.0, f64::max),
    );
    for Arrow {
        ends: (from, to),
        text,
        in_tree,
        marked,
    } in &arrows
    {
        let (a, b, colour) = (drawn[*from].centre(), drawn[*to].centre(), colour(*marked));
        let control = match (in_tree, from == to) {
            (true, _) => a,
            (_, true) => (a.0 + 90.0, a.1),
            _ => bend(&drawn, (*from, *to)),
        };
        let (start, end) = match (in_tree, from == to) {
            (true, _) => (drawn[*from].rim(b), drawn[*to].rim(a)),
            (_, true) => (
                drawn[*from].rim((a.0 + 9.0, a.1 + 12.0)),
                drawn[*to].rim((a.0 + 9.0, a.1 - 12.0)),
            ),
            _ => (drawn[*from].rim(control), drawn[*to].rim(control)),
        };
        let control = if *in_tree {
            along(start, start, end, 0.5f64.sqrt())
        } else {
            control
        };
        let width = if *marked { 2.2 } else { 1.1 };
        let path = format!(
            "M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}",
            start.0, start.1, control.0, control.1, end.0, end.1
        );
        lines += &format!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>{}"#,
            arrowhead(end, control, colour)
        );
        let (middle, at) = (
            along(start, control, end, 0.5),
            along(start, control, end, if *in_tree { 0.6 } else { 0.35 }),
        );
        (left, right, top, bottom) = (
            left.min(middle.0),
            right.max(middle.0),
            top.min(middle.1),
            bottom.max(middle.1),
        );
        let style = r##"font-size="13" stroke="#fff" stroke-width="5" paint-order="stroke""##;
        labels.extend((!text.is_empty()).then(|| {
            format!(
                r#"<text x="{:.1}" y="{:.1}" fill="{colour}" {style}>{}</text>"#,
                at.0,
                at.1 + 4.0,
                escape(text)
            )
        }));
    }
    let lit: Set<_> = arrows
        .iter()
        .filter(|arrow| arrow.marked)
        .flat_map(|arrow| <[_; 2]>::from(arrow.ends))
        .collect();
    for (index, node) in drawn.iter().enumerate() {
        let face = match node.state.map(|state| &diagram.vertices[state].label) {
            Some(Label::Skip | Label::Fail) => r#"font-family="sans-serif" font-size="14""#,
            Some(Label::Action(_) | Label::Test(_)) => r#"font-style="italic""#,
            _ => r#"font-size="19""#,
        };
        labels += &format!(
            r#"<text x="{:.1}" y="{:.1}" fill="{}" {face}>{}</text>"#,
            node.x,
            node.centre().1 + 5.5,
            colour(lit.contains(&index)),
            escape(&node.text)
        );
    }
    let (x, y) = drawn[0].centre();
    let start = format!(
        r##"<path d="M{x:.1} {:.1}v20" stroke="#222"/>{}"##,
        y - 36.0,
        arrowhead((x, y - 14.0), (x, 0.0), "#222")
    );
    let (left, width, height) = (
        left - MARGIN,
        right - left + 2.0 * MARGIN,
        bottom - top + MARGIN,
    );
    let head = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="{left:.0} {top:.0} {width:.0} {height:.0}" width="{width:.0}" height="{height:.0}" font-family="serif" font-size="17" text-anchor="middle">"#
    );
    let ground = format!(
        r##"<title>automaton</title><rect x="{left:.0}" y="{top:.0}" width="{width:.0}" height="{height:.0}" fill="#fff"/>"##
    );
    (
        format!("{head}\n{ground}\n{start}\n{lines}\n{labels}\n</svg>\n"),
        drawn.iter().any(|node| node.state.is_none()),
    )
}
