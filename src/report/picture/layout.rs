//! Where the states and the arrows of a picture go.
//!
//! The states form a breadth-first tree, each centred over its children. An edge of the tree is
//! straight. Any other edge is a quadratic curve, which takes the gentlest of a few bends that keeps
//! clear of the labels. As in the paper, short endings such as `skip` or `2a` are drawn anew wherever
//! they are reached.

use super::label;
use crate::base::{Map, Set};
use crate::semantics::Diagram;
use crate::syntax::wording::clip;

// All lengths are in pixels.
const FIRST_LEVEL: f64 = 52.0;
const LEVEL: f64 = 66.0;
const LETTER: f64 = 8.6;
const HALF_LINE: f64 = 13.0;
const NARROWEST_STATE: f64 = 30.0;
const BETWEEN_STATES: f64 = 26.0;
/// How far the control point of a curve may lie from the straight line, in order of preference.
const BENDS: [f64; 8] = [36.0, 70.0, -36.0, 110.0, -70.0, 160.0, -110.0, 230.0];
const SELF_LOOP: f64 = 90.0;

/// A point of the picture, in pixels.
#[derive(Clone, Copy)]
pub struct Point {
    /// The distance from the left.
    pub x: f64,
    /// The distance from the top.
    pub y: f64,
}

impl Point {
    /// The point that lies so far to the `right` of this one, and so far `down`.
    pub fn moved(self, right: f64, down: f64) -> Self {
        Self {
            x: self.x + right,
            y: self.y + down,
        }
    }

    fn towards(self, other: Self, share: f64) -> Self {
        self.moved(share * (other.x - self.x), share * (other.y - self.y))
    }
}

/// A quadratic Bézier curve.
#[derive(Clone, Copy)]
pub struct Curve {
    /// The point at time 0.
    pub start: Point,
    /// The point that the curve bends towards.
    pub control: Point,
    /// The point at time 1.
    pub end: Point,
}

impl Curve {
    /// The point at time `t`, from 0 to 1.
    pub fn at(self, t: f64) -> Point {
        let first = self.start.towards(self.control, t);
        first.towards(self.control.towards(self.end, t), t)
    }
}

/// A state as drawn.
pub struct Drawn {
    /// The number of the state in the automaton; `None` for the `…` that stands for states which are left out.
    pub state: Option<usize>,
    /// The label of the state.
    pub text: String,
    /// The middle of the label.
    pub centre: Point,
    /// The width that the state needs, with all below it and the label of the edge into it.
    pub width: f64,
    children: Vec<usize>,
}

impl Drawn {
    fn new(diagram: &Diagram, state: Option<usize>, y: f64, edge_label: &str) -> Self {
        let text = match state {
            Some(state) => clip(&label::of_state(&diagram.vertices[state]), 28),
            None => "…".to_owned(),
        };
        // The label of an edge stands part of the way down, where neighbours are closer.
        let for_edge = 1.5 * text_width(edge_label) - 20.0;
        Self {
            state,
            centre: Point { x: 0.0, y },
            width: text_width(&text).max(for_edge).max(NARROWEST_STATE) + BETWEEN_STATES,
            text,
            children: Vec::new(),
        }
    }

    /// Where a line from the centre towards `target` leaves the label.
    fn rim(&self, target: Point) -> Point {
        let across = (target.x - self.centre.x) / (text_width(&self.text) / 2.0 + 8.0);
        let down = (target.y - self.centre.y) / HALF_LINE;
        let share = across.hypot(down).max(1e-9).recip();
        self.centre.towards(target, share)
    }
}

fn text_width(text: &str) -> f64 {
    LETTER * text.chars().count() as f64
}

/// An edge between two [`Drawn`] states.
pub struct Arrow {
    /// Where the arrow starts, as an index into [`Layout::states`].
    pub from: usize,
    /// Where the arrow ends, as an index into [`Layout::states`].
    pub to: usize,
    /// The label of the arrow, which may be empty.
    pub text: String,
    /// Whether the arrow is an edge of the breadth-first tree, and so is straight.
    pub in_tree: bool,
    /// Whether the arrow is drawn in colour.
    pub marked: bool,
}

/// The states and the arrows of one picture, with their places.
pub struct Layout {
    /// The states as they are drawn, in breadth-first order from the start.
    pub states: Vec<Drawn>,
    /// The arrows among those states.
    pub arrows: Vec<Arrow>,
}

impl Layout {
    /// Lays out `diagram` up to about `most` states, with all the arrows among them.
    pub fn new(diagram: &Diagram, marked: &Set<(usize, usize)>, most: usize) -> Self {
        let mut layout = Self::tree(diagram, marked, most);
        layout.spread();
        layout
    }

    /// Walks `diagram` breadth-first, and gives each state its level. [`Self::spread`] then places it across.
    fn tree(diagram: &Diagram, marked: &Set<(usize, usize)>, most: usize) -> Self {
        let mut states = vec![Drawn::new(diagram, Some(0), FIRST_LEVEL, "")];
        let mut arrows = Vec::new();
        let mut places = Map::from_iter([(0, 0)]);
        for from in 0.. {
            let Some(&Drawn { state, centre, .. }) = states.get(from) else {
                break;
            };
            let Some(source) = state else { continue };
            let vertex = &diagram.vertices[source];
            for &(target, ref weight) in &vertex.edges {
                let text = clip(&label::of_edge(vertex, weight), 24);
                let known = places.get(&target).copied();
                let to = known.unwrap_or(states.len());
                let is_cut = known.is_none() && states.len() >= most;
                if known.is_none() {
                    let state = if is_cut { None } else { Some(target) };
                    states.push(Drawn::new(diagram, state, centre.y + LEVEL, &text));
                    states[from].children.push(to);
                    if !is_cut && !label::is_ending(diagram, target, 2) {
                        places.insert(target, to);
                    }
                }
                arrows.push(Arrow {
                    from,
                    to,
                    text,
                    in_tree: known.is_none(),
                    marked: marked.contains(&(source, target)),
                });
                if is_cut {
                    break;
                }
            }
        }
        Self { states, arrows }
    }

    /// Gives each state room for its children, and puts those side by side under it.
    fn spread(&mut self) {
        let states = &mut self.states;
        let below = |states: &[Drawn], parent: usize| -> f64 {
            let children = states[parent].children.iter();
            children.map(|&child| states[child].width).sum()
        };
        for parent in (0..states.len()).rev() {
            states[parent].width = states[parent].width.max(below(states, parent));
        }
        states[0].centre.x = states[0].width / 2.0;
        for parent in 0..states.len() {
            let mut left = states[parent].centre.x - below(states, parent) / 2.0;
            for child in states[parent].children.clone() {
                states[child].centre.x = left + states[child].width / 2.0;
                left += states[child].width;
            }
        }
    }

    /// The line of an arrow, from the rim of one label to the rim of the other.
    pub fn curve(&self, arrow: &Arrow) -> Curve {
        let (from, to) = (&self.states[arrow.from], &self.states[arrow.to]);
        if arrow.in_tree {
            let (start, end) = (from.rim(to.centre), to.rim(from.centre));
            let control = start.towards(end, 0.5);
            return Curve {
                start,
                control,
                end,
            };
        }
        if arrow.from == arrow.to {
            return Curve {
                start: from.rim(from.centre.moved(9.0, 12.0)),
                control: from.centre.moved(SELF_LOOP, 0.0),
                end: from.rim(from.centre.moved(9.0, -12.0)),
            };
        }
        let control = self.bend(arrow);
        Curve {
            start: from.rim(control),
            control,
            end: to.rim(control),
        }
    }

    /// The control point of an arrow that is not in the tree.
    fn bend(&self, arrow: &Arrow) -> Point {
        let (start, end) = (self.states[arrow.from].centre, self.states[arrow.to].centre);
        let middle = start.towards(end, 0.5);
        let length = (end.x - start.x).hypot(end.y - start.y).max(1.0);
        let is_right = middle.x + 1.0 >= self.states[0].centre.x;
        let rises = start.y + 0.5 >= end.y;
        let outwards = if is_right == rises { 1.0 } else { -1.0 } / length;
        let bent = |offset: f64| {
            let scale = offset * outwards;
            let control = middle.moved(scale * (start.y - end.y), scale * (end.x - start.x));
            Curve {
                start,
                control,
                end,
            }
        };

        let near = start.y.min(end.y) - LEVEL..start.y.max(end.y) + LEVEL;
        let mut obstacles = self.obstacles(arrow);
        obstacles.retain(|(centre, _)| near.contains(&centre.y));
        let clashes = |curve: &Curve| {
            let points = Vec::from_iter((3..22).map(|step| curve.at(f64::from(step) / 24.0)));
            let is_hit = |(centre, reach): &&(Point, f64)| {
                points.iter().any(|point| {
                    (point.x - centre.x).abs() < reach + 9.0
                        && (point.y - centre.y).abs() < HALF_LINE
                })
            };
            obstacles.iter().filter(is_hit).count()
        };
        let best = BENDS.map(bent).into_iter().min_by_key(clashes);
        best.map_or(middle, |curve| curve.control)
    }

    /// The labels that `arrow` should not cross, each as its centre and half its width.
    fn obstacles(&self, arrow: &Arrow) -> Vec<(Point, f64)> {
        let mut obstacles = Vec::new();
        for (index, state) in self.states.iter().enumerate() {
            if index != arrow.from && index != arrow.to {
                obstacles.push((state.centre, text_width(&state.text) / 2.0));
            }
            // The middle of an arrow of the tree has a label too, or at least a line not to cross.
            for &child in &state.children {
                obstacles.push((state.centre.towards(self.states[child].centre, 0.56), 4.0));
            }
        }
        obstacles
    }
}
