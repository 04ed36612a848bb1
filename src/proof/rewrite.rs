//! Rewriting at a place in a term, under binders too.
//!
//! A step gives both of its sides, so the place need not be guessed: it lies on the path down which they differ. For
//! `a;(b & c) = a;(b & d)`, [`somewhere`] offers a prover the whole equation, then `b & c = b & d`, and then `c = d`.
//! The first proof that it gets is carried back up by congruence, and through a `fix` by `unique` or `under_fix`.

use super::trace::Proof;
use crate::base::budget::spend;
use crate::kernel::Axiom::{self, *};
use crate::term::Node::{Amp, Choice, Rec, Seq, Store};
use crate::term::{Equation, System, Term};
use crate::weight::Probability;

/// Tries to prove one equation.
pub type Prover<'a> = &'a mut dyn FnMut(&Equation) -> Option<Proof>;

/// Tries `prove` on `goal`, and then on `goal` read backwards.
pub fn either_way(
    goal: &Equation,
    mut prove: impl FnMut(&Equation) -> Option<Proof>,
) -> Option<Proof> {
    prove(goal).or_else(|| Some(prove(&goal.flipped())?.flipped()))
}

/// Proves each component of `from` equal to that of `to`, from proofs that their `bodies` are equal at the solution of
/// `from`.
pub fn by_unique(from: &System, to: &System, bodies: Vec<Proof>) -> Option<Vec<Proof>> {
    let unfolded = |(d, body)| Proof::axiom(Unfold, &d).then(body);
    let premises = from.solution().into_iter().zip(bodies).map(unfolded);
    Proof::try_unique(to, premises.collect(), &[]).ok()
}

/// The one operand or body in which the sides differ, as its place among them and the two parts there.
pub fn differing(goal: &Equation) -> Option<(usize, [&Term; 2])> {
    spend(4);
    let (left, right): (Vec<_>, Vec<_>) = match (goal.left.node(), goal.right.node()) {
        (Rec(s, i), Rec(t, j)) if i == j && s.bodies().len() == t.bodies().len() => {
            (s.bodies().iter().collect(), t.bodies().iter().collect())
        }
        (Store(c), Store(d)) if c.same_frame(d) => (c.terms(), d.terms()),
        _ if goal.left.same_operator(&goal.right) => {
            let ((e, f), (g, h)) = (goal.left.operands()?, goal.right.operands()?);
            (vec![e, f], vec![g, h])
        }
        _ => return None,
    };
    let mut places = (0..left.len()).filter(|&place| left[place] != right[place]);
    let place = places.next()?;
    places
        .next()
        .is_none()
        .then(|| (place, [left[place], right[place]]))
}

/// Two bodies with `values` for their variables, if that leaves them well-formed.
pub fn opened(bodies: [&Term; 2], values: &[Term]) -> Option<Equation> {
    let [left, right] = bodies.map(|body| body.at(values));
    (left.is_well_formed() && right.is_well_formed()).then_some(Equation { left, right })
}

/// The one pair of operands, or of opened bodies, in which the sides differ.
pub fn difference(goal: &Equation) -> Option<Equation> {
    let (_, [left, right]) = differing(goal)?;
    match goal.left.node() {
        Rec(system, _) => opened([left, right], &system.solution()),
        _ => Some(Equation::new(left, right)),
    }
}

/// Tries `prove` on `goal`, and then on each smaller pair of subterms outside which the sides are the same.
pub fn somewhere(goal: &Equation, prove: Prover) -> Option<Proof> {
    descend(goal, Variables::Either, prove)
}

/// Tries `prove` on the smallest pair of subterms outside which the sides are the same.
pub fn innermost(goal: &Equation, prove: Prover) -> Option<Proof> {
    somewhere(goal, &mut |here| match difference(here) {
        Some(_) => None,
        None => prove(here),
    })
}

/// What stands for the variables of a binder while its body is rewritten.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variables {
    /// Fresh `expr`s stand for them, as in `under_fix`. This needs no progress.
    Unknowns,
    /// The fixpoint itself is tried first where no cycle is silent, since more rules fit it. Fresh `expr`s follow if
    /// that proof uses a hypothesis.
    Either,
}

/// Tries `prove` on `goal`, and else goes down into the one part in which the sides differ.
fn descend(goal: &Equation, variables: Variables, prove: Prover) -> Option<Proof> {
    if goal.left == goal.right {
        return Some(Proof::start(&goal.left));
    }
    if let Some(proof) = prove(goal) {
        return Some(proof);
    }
    let (place, parts) = differing(goal)?;
    let (Rec(from, index), Rec(to, _)) = (goal.left.node(), goal.right.node()) else {
        let inner = descend(&Equation::new(parts[0], parts[1]), variables, prove)?;
        if let Store(command) = goal.left.node() {
            let mut parts: Vec<_> = command.terms().into_iter().map(Proof::start).collect();
            parts[place] = inner;
            return Some(Proof::inside_command(&goal.left, &parts));
        }
        let outer = Proof::start(&goal.left);
        return Some(match place {
            0 => outer.first(|_| inner.clone()),
            _ => outer.second(|_| inner.clone()),
        });
    };
    let mut bodies_at = |values: &[Term], variables| {
        let inner = descend(&opened(parts, values)?, variables, prove)?;
        let unchanged = |body: &Term| Proof::try_start(&body.at(values));
        let mut bodies: Vec<_> = from.bodies().iter().map(unchanged).collect::<Option<_>>()?;
        bodies[place] = inner;
        Some(bodies)
    };
    let mut proof = None;
    if variables == Variables::Either && !from.is_silent() && !to.is_silent() {
        let proofs = by_unique(from, to, bodies_at(&from.solution(), variables)?)?;
        proof = proofs.into_iter().nth(*index as usize);
        if proof.as_ref()?.theorem().hypotheses().is_empty() {
            return proof;
        }
    }
    let unknowns = Term::fresh_unknowns(goal.sides(), from.bodies().len());
    let bodies = bodies_at(&unknowns, Variables::Unknowns);
    let proofs = bodies.and_then(|bodies| Proof::under_fix(&unknowns, bodies));
    proofs.map_or(proof, |proofs| proofs.into_iter().nth(*index as usize))
}

/// Proves `goal` from `prove` at any number of places, outside which the sides are the same.
pub fn everywhere(goal: &Equation, prove: Prover) -> Option<Proof> {
    Everywhere {
        prove,
        known: Default::default(),
    }
    .prove(goal)
}

/// The state of [`everywhere`], which remembers each pair of subterms that it has tried.
struct Everywhere<'a> {
    prove: Prover<'a>,
    known: crate::base::Map<Equation, Option<Proof>>,
}

impl Everywhere<'_> {
    fn prove(&mut self, goal: &Equation) -> Option<Proof> {
        spend(10);
        if goal.left == goal.right {
            return Proof::try_start(&goal.left);
        }
        if let Some(known) = self.known.get(goal) {
            return known.clone();
        }
        let proof = (self.prove)(goal).or_else(|| self.in_parts(goal));
        self.known.insert(goal.clone(), proof.clone());
        proof
    }

    fn in_parts(&mut self, goal: &Equation) -> Option<Proof> {
        if let (Rec(from, i), Rec(to, j)) = (goal.left.node(), goal.right.node())
            && (i, from.bodies().len()) == (j, to.bodies().len())
        {
            let unknowns = Term::fresh_unknowns(goal.sides(), from.bodies().len());
            let mut bodies = Vec::new();
            for (left, right) in from.bodies().iter().zip(to.bodies()) {
                bodies.push(self.prove(&opened([left, right], &unknowns)?)?);
            }
            return Proof::under_fix(&unknowns, bodies)?
                .into_iter()
                .nth(*i as usize);
        }
        if let (Store(c), Store(d)) = (goal.left.node(), goal.right.node())
            && c.same_frame(d)
        {
            let parts = c.terms().into_iter().zip(d.terms());
            let parts: Option<Vec<_>> = parts
                .map(|(e, f)| self.prove(&Equation::new(e, f)))
                .collect();
            return Some(Proof::inside_command(&goal.left, &parts?));
        }
        if !goal.left.same_operator(&goal.right) {
            return None;
        }
        let ((e, f), (g, h)) = (goal.left.operands()?, goal.right.operands()?);
        let first = self.prove(&Equation::new(e, g))?;
        let second = self.prove(&Equation::new(f, h))?;
        Some(Proof::operands(&goal.left, first, second))
    }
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
