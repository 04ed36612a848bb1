//! One run of saturation: it applies the rules in rounds, and explains the goal once its sides meet.

use super::fixpoint::Fixpoints;
use super::graph::ProofGraph;
use super::rules::Rewrite;
use super::saturation::Saturation;
use crate::base::budget::{announce, limited, scaled, within};
use crate::proof::algebra::{Form, Normaliser, SMALL};
use crate::proof::script::{Reason, Rule};
use crate::proof::{Proof, traced};
use crate::search::attempt::Failure;
use crate::search::shorten;
use crate::term::{Equation, Term};

/// The most lines that a proof may take.
const LONGEST: usize = 5_000;
/// The most terms that the e-graph may hold, at the default effort.
const ROOM: u64 = 60_000;

/// A proof of `goal` and its chain, found with at most `work`.
pub fn prove(
    goal: &Equation,
    saturation: &Saturation,
    work: u64,
) -> Result<(Proof, Reason), Failure> {
    announce("saturating an e-graph");
    let proof = traced(|| limited(work, || saturate(goal, saturation))).map_err(Failure::of)??;
    let chain = proof.chain(LONGEST, &|name| saturation.facts.is_taken(name));
    let chain = chain.ok_or(Failure::TooLarge("the chain has more than 5,000 lines"))?;
    let one_step = |step: &Equation| saturation.one_step(step).cloned().map(Reason::Rule);
    Ok((
        proof,
        shorten::without_detours(&goal.left, chain, &one_step),
    ))
}

/// Applies all the rules in rounds, until the sides meet, nothing changes, or the graph is full.
fn saturate(goal: &Equation, saturation: &Saturation) -> Result<Proof, Failure> {
    let rules = &saturation.rules;
    let mut graph = ProofGraph::default();
    let mut rewrites: Vec<_> = rules.iter().flat_map(Rewrite::of).collect();
    let mut fixpoints = Fixpoints::new(goal, saturation, &mut graph);
    for rule in rules {
        if let Rule::Local(name) = rule
            && let Some(fact) = saturation.facts.local(name)
        {
            graph.union(fact);
        }
    }
    if saturation.algebra {
        add_normal_forms(fixpoints.landmarks(), &mut graph);
    }
    graph.rebuild();
    let has_room = |graph: &ProofGraph| (graph.terms().len() as u64) < scaled(ROOM);
    let mut progress = None;
    loop {
        fixpoints.advance(&mut graph);
        if let Some(proof) = graph.explain(goal) {
            return Ok(proof);
        }
        if !has_room(&graph) {
            return Err(Failure::OutOfWork);
        }
        if progress == Some(graph.progress()) && !rewrites.iter().any(Rewrite::is_waiting) {
            return Err(Failure::FoundNothing);
        }
        progress = Some(graph.progress());
        if rules.iter().any(|rule| matches!(rule, Rule::Boolean)) {
            graph.merge_equivalent_tests();
        }
        graph.rebuild();
        let mut steps = Vec::new();
        for rewrite in &mut rewrites {
            steps.extend(rewrite.steps(&graph, saturation));
        }
        for step in steps {
            if has_room(&graph) {
                graph.union(step);
            }
        }
        graph.rebuild();
    }
}

/// Joins each term with its normal forms, where those are cheap and not much larger.
fn add_normal_forms(terms: &[Term], graph: &mut ProofGraph) {
    for mut normaliser in [Form::Flat, Form::Tidy].map(Normaliser::new) {
        for term in terms {
            if let Some(proof) = within(SMALL / 5, || normaliser.normal(term))
                && proof.end().size() / 4 < term.size().max(50)
            {
                graph.union(Proof::step(proof.theorem().clone(), || Reason::Algebra));
            }
        }
    }
}
