//! Rewriting at a place in a term, under binders too.

use super::Proof;
use crate::base::budget::spend;
use crate::kernel::Axiom::{self, *};
use crate::term::Node::{Amp, Choice, Rec, Seq};
use crate::term::{Equation, System, Term};
use crate::weight::Probability;

/// Tries `prove` on `goal`, and then on `goal` read backwards.
pub fn either_way(
    goal: &Equation,
    mut prove: impl FnMut(&Equation) -> Option<Proof>,
) -> Option<Proof> {
    prove(goal).or_else(|| Some(prove(&goal.flipped())?.flipped()))
}

/// For the goal `d = fix x. e`, the premise `d = e[d/x]`.
pub fn premise_of_unique(
    Equation {
        left: d,
        right: fixpoint,
    }: &Equation,
) -> Option<Equation> {
    let Rec(system, _) = fixpoint.node() else {
        return None;
    };
    let [body] = system.bodies() else { return None };
    Some(Equation::new(d, &body.open(|_| d.clone())))
}

/// The bodies of `system`, with the solution of `at` put for the variables.
pub fn opened(system: &System, at: &System) -> Vec<Term> {
    system
        .bodies()
        .iter()
        .map(|body| body.open(|index| at.component(index)))
        .collect()
}

/// `rec_i from = rec_i to` for each `i`, given that the bodies are equal at the solution of `from`.
pub fn under_binder(from: &System, to: &System, bodies: Vec<Proof>) -> Vec<Proof> {
    let premises = from
        .solution()
        .iter()
        .zip(bodies)
        .map(|(d, body)| Proof::axiom(Unfold, d).then(body))
        .collect();
    Proof::unique(to, premises)
}

/// The one pair of operands, or of opened bodies, in which the sides differ, and its place among them.
pub fn difference(goal: &Equation) -> Option<(usize, Equation)> {
    spend(4);
    let (left, right) = match (goal.left.node(), goal.right.node()) {
        (Rec(s, i), Rec(t, j)) if i == j && s.bodies().len() == t.bodies().len() => {
            (s.bodies().to_vec(), t.bodies().to_vec())
        }
        _ if goal.left.same_operator(&goal.right) => {
            let ((e, f), (g, h)) = (goal.left.operands()?, goal.right.operands()?);
            (vec![e.clone(), f.clone()], vec![g.clone(), h.clone()])
        }
        _ => return None,
    };
    let [place] = (0..left.len())
        .filter(|&i| left[i] != right[i])
        .collect::<Vec<_>>()
        .try_into()
        .ok()?;
    let close = |part: &Term| match goal.left.node() {
        Rec(system, _) => part.open(|index| system.component(index)),
        _ => part.clone(),
    };
    Some((
        place,
        Equation {
            left: close(&left[place]),
            right: close(&right[place]),
        },
    ))
}

/// Proves `goal` from a proof of the [`difference`] at `place`.
fn around(goal: &Equation, place: usize, inner: Proof) -> Proof {
    let (Rec(from, index), Rec(to, _)) = (goal.left.node(), goal.right.node()) else {
        return Proof::start(&goal.left).inside(|first, part| {
            if first == (place == 0) {
                inner.clone()
            } else {
                Proof::start(part)
            }
        });
    };
    let mut bodies: Vec<_> = opened(from, from).iter().map(Proof::start).collect();
    bodies[place] = inner;
    under_binder(from, to, bodies).swap_remove(*index as usize)
}

/// Tries `prove` on `goal`, and then on each smaller pair of subterms outside which the sides are the same.
pub fn somewhere(
    goal: &Equation,
    prove: &mut dyn FnMut(&Equation) -> Option<Proof>,
) -> Option<Proof> {
    if goal.left == goal.right {
        return Some(Proof::start(&goal.left));
    }
    prove(goal).or_else(|| {
        let (place, inner) = difference(goal)?;
        Some(around(goal, place, somewhere(&inner, prove)?))
    })
}

/// Tries `prove` on the smallest pair of subterms outside which the sides are the same.
pub fn innermost(
    goal: &Equation,
    prove: &mut dyn FnMut(&Equation) -> Option<Proof>,
) -> Option<Proof> {
    somewhere(goal, &mut |here| {
        difference(here).is_none().then(|| prove(here))?
    })
}

/// The term that `axiom` would take to `term`, where `term` determines it. The kernel has the last word.
pub fn undo(axiom: Axiom, term: &Term) -> Option<Term> {
    let (l, r) = term.operands()?;
    Some(match (axiom, term.node(), l.node(), r.node()) {
        (AmpAssoc, Amp(..), Amp(e, f), _) => e.amp(&f.amp(r)),
        (SeqAssoc, Seq(..), _, Seq(f, g)) => l.seq(f).seq(g),
        (ChoiceAssoc, Choice(p, ..), _, Choice(q, f, g)) => {
            let (r, s) = Probability::unskew(p, q)?;
            l.choice(&r, f).choice(&s, g)
        }
        (AmpSeq, Amp(..), Seq(e, g), Seq(f, h)) | (ChoiceSeq, Choice(..), Seq(e, g), Seq(f, h))
            if g == h =>
        {
            term.with_operands(e, f).seq(g)
        }
        (ChoiceAmp, Choice(..), Amp(e, g), Amp(f, h)) if g == h => term.with_operands(e, f).amp(g),
        (ActionAmp | TestAmp, Amp(..), Seq(a, e), Seq(b, f))
        | (ActionChoice | TestChoice, Choice(..), Seq(a, e), Seq(b, f))
            if a == b =>
        {
            a.seq(&term.with_operands(e, f))
        }
        _ => return None,
    })
}
