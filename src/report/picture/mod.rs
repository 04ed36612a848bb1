//! Automata as SVG, DOT and `rec { … }`.

mod label;
mod layout;
mod svg;

pub use svg::Picture;

use crate::base::Set;
use crate::base::budget::{Stop, stop};
use crate::compile::Ends;
use crate::semantics::Diagram;
use crate::syntax::wording::clip;
use crate::syntax::{Abbreviation, Notation, Style};
use crate::term::{Node, subterms};

const MOST_DRAWN: usize = 2_000;
/// Naming one state in so many keeps the bodies of a `rec` from nesting too deep.
const MILESTONE: usize = 1_000;
/// The most characters of a DOT label. Each takes at most 5 bytes once quoted, and Graphviz refuses 16 kB.
const LONGEST_DOT_LABEL: usize = 2_000;

/// The automaton as one `rec { … }`, with an equation for the start and for each state that is shared.
pub fn pkp(diagram: &Diagram, ends: Option<&Ends>) -> String {
    let mut uses = vec![0; diagram.vertices.len()];
    for (to, _) in diagram.vertices.iter().flat_map(|vertex| &vertex.edges) {
        uses[*to] += 1;
    }
    let is_shared = |state: usize| uses[state] > 1 && !label::is_ending(diagram, state, 1);
    let system = diagram.system(|state| state.is_multiple_of(MILESTONE) || is_shared(state));

    let mut notation = Notation::default();
    if let Some(Ends::Marked(stores)) = ends {
        notation.write_as_assignments(stores);
    }
    notation.reserve(system.bodies());
    let mut last = 0;
    for component in system.solution() {
        let name = notation.fresh("s", &mut last);
        notation.abbreviations.insert(component, name);
    }
    for term in subterms(system.bodies()) {
        if let Node::Choice(_, _, rest) = term.node()
            && matches!(rest.node(), Node::Choice(..))
        {
            notation.many_way.insert(term.clone());
        }
    }
    let equations = notation.definition(&Abbreviation::System(system), Style::Plain);
    let lines = equations
        .iter()
        .map(|(name, body)| format!("  {name} = {body}"));
    format!("rec {{\n{}\n}}\n", Vec::from_iter(lines).join(",\n"))
}

/// The automaton in the DOT language of Graphviz.
pub fn dot(diagram: &Diagram) -> String {
    let quoted = |label: String| {
        let label = clip(&label, LONGEST_DOT_LABEL).replace('\\', "\\\\");
        format!("\"{}\"", label.replace('"', "\\\"").replace('&', "&amp;"))
    };
    let mut text = "digraph automaton {\n".to_owned();
    text += "  node [shape=plaintext, margin=0.04, width=0, height=0];\n";
    text += "  start [shape=point, width=0.05];\n  start -> 0;\n";
    for (from, vertex) in diagram.vertices.iter().enumerate() {
        text += &format!("  {from} [label={}];\n", quoted(label::of_state(vertex)));
        for (to, weight) in &vertex.edges {
            let label = quoted(label::of_edge(vertex, weight));
            text += &format!("  {from} -> {to} [label={label}];\n");
        }
    }
    text + "}\n"
}

/// The whole automaton as an SVG file.
pub fn svg_file(diagram: &Diagram) -> String {
    if diagram.vertices.len() > MOST_DRAWN {
        stop(Stop::TooLarge("the picture has more than 2,000 states"));
    }
    let picture = Picture::new(diagram, &Set::default(), usize::MAX);
    picture.standalone().into_string() + "\n"
}
