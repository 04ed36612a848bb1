//! Eliminates the hypotheses about tests, as Kozen and Smith, and Hardin and Kozen, do for KAT.
//!
//! Each atom is replaced by the most general program that satisfies the hypotheses, such as
//! `if A then p;B else p` for `A;p;!B = fail`. That program provably equals the atom, so a proof of the new
//! goal proves the old. It is also a model, so where all the hypotheses could be solved, a counterexample to
//! the new goal refutes the old.
//!
//! An *atom* is an action or an `expr`. In the example, the new program has no way to start in `A` and end outside `B`,
//! so the hypothesis has nothing more to say about it.

use super::cases::{after, before, branch, is_atom, test};
use super::notebook::Notebook;
use super::solving::{Definitions, Forbidden, Images, Solution};
use crate::base::budget::{announce, spend};
use crate::proof::algebra::by_algebra;
use crate::proof::{Proof, traced};
use crate::search::attempt::Settled;
use crate::search::problem::Problem;
use crate::term::{Bdd, Condition, Equation, Term, subterms};

/// Proves the goal, if it holds once the hypotheses that can be solved are eliminated.
pub fn by_elimination(problem: &Problem) -> Option<Settled> {
    announce("eliminating hypotheses");
    traced(|| {
        let mut notebook = Notebook::new(problem);
        let elimination = Elimination::new(problem.goal, &mut notebook)?;
        let [left, right] = elimination.sides(problem.goal, &notebook)?;
        let remaining = Equation::new(left.end(), right.end());
        if remaining == *problem.goal {
            return None;
        }
        let Settled::Proved(middle, reason) = notebook.settle(&remaining)? else {
            return None;
        };
        let middle = Proof::step(middle.theorem().clone(), || reason);
        notebook.finish(left.then(middle).then(right.flipped()))
    })
}

/// The most general programs for the atoms of one goal.
pub struct Elimination {
    /// The program for each atom that the hypotheses define or restrict.
    images: Images,
    /// A proof of `skip = c`, if only the cases `c` are possible.
    always: Option<Proof>,
}

impl Elimination {
    /// Solves the hypotheses for their atoms and those of `goal`. The proofs become `have`s in `notebook`.
    pub fn new(goal: &Equation, notebook: &mut Notebook) -> Option<Self> {
        let mut solution = Solution::new(notebook, Definitions::Any);
        let mut always = None;
        if let Some(never) = impossible(&solution, notebook) {
            let given = notebook.given.iter().map(Proof::equation);
            let parts = subterms(given.chain([goal]).flat_map(Equation::sides));
            for atom in parts.into_iter().filter(|part| is_atom(part)) {
                let run = Proof::start(&atom.seq(&never.equation().left));
                let forbidden = Forbidden {
                    before: Bdd::constant(true),
                    after: solution.possible().not(),
                    proof: run.second(|_| never.clone()).algebra(&Term::fail())?,
                };
                solution
                    .forbidden
                    .entry(atom.clone())
                    .or_default()
                    .push(forbidden);
            }
            let possible = test(&solution.possible());
            let split = by_algebra(&Term::skip(), &never.equation().left.amp(&possible))?;
            let proof = split.first(|_| never.clone()).algebra(&possible)?;
            always = Some(notebook.cite("always", &proof)?);
        }
        let mut restricted = Images::default();
        for (atom, forbidden) in &solution.forbidden {
            let proof = restrict(atom, forbidden, notebook)?;
            restricted
                .0
                .extend(Images::of(&proof, "general", notebook)?.0);
        }
        let images = solution.definitions.then(&restricted, notebook)?;
        Some(Self { images, always })
    }

    /// For each side of `goal`, the proof that it equals itself with the programs put for the atoms.
    pub fn sides(&self, goal: &Equation, notebook: &Notebook) -> Option<[Proof; 2]> {
        let [left, right] = goal.sides().map(|side| {
            let proof = self.images.apply(side, notebook)?;
            let Some(always) = &self.always else {
                return Some(proof);
            };
            let guarded = Term::skip().seq(proof.end());
            Some(proof.algebra(&guarded)?.first(|_| always.clone()))
        });
        Some([left?, right?])
    }
}

/// Proves `c = fail`, where `c` is all the cases that are impossible. `None` if there is no such case.
fn impossible(solution: &Solution, notebook: &mut Notebook) -> Option<Proof> {
    let mut cases = solution.impossible.iter();
    let (mut known, mut proof) = cases.next()?.clone();
    for (case, next) in cases {
        let both = test(&known).amp(&test(&known.not()).seq(&test(case)));
        known = known.or(case);
        let earlier = notebook.cite("never", &proof)?;
        proof = by_algebra(&test(&known), &both)?
            .first(|_| earlier.clone())
            .second(|rest| Proof::start(rest).second(|_| next.clone()))
            .algebra(&Term::fail())?;
    }
    notebook.cite("never", &proof)
}

/// The most general program for `atom` that does nothing `forbidden`.
pub fn most_general(atom: &Term, forbidden: &[Forbidden]) -> Term {
    // Cases that exclude each other, each with the outcomes that it allows.
    let mut cases = vec![(Bdd::constant(true), Bdd::constant(true))];
    for Forbidden { before, after, .. } in forbidden {
        for (case, allowed) in std::mem::take(&mut cases) {
            let inside = (case.and(before), allowed.and(&after.not()));
            for (case, allowed) in [inside, (case.and(&before.not()), allowed)] {
                spend(cases.len() as u64);
                match cases.iter_mut().find(|other| other.1 == allowed) {
                    _ if case.is(false) => {}
                    Some(other) => other.0 = other.0.or(&case),
                    None => cases.push((case, allowed)),
                }
            }
        }
    }
    cases.retain(|(_, allowed)| !allowed.is(false));
    match cases.as_slice() {
        [(c, yes), (d, no)] if c.not() == *d => branch(c, &after(atom, yes), &after(atom, no)),
        _ => Term::all(
            cases
                .iter()
                .map(|(case, allowed)| before(case, &after(atom, allowed))),
        ),
    }
}

/// The proof that `atom` equals [`most_general`], one restriction after another.
fn restrict(atom: &Term, forbidden: &[Forbidden], notebook: &mut Notebook) -> Option<Proof> {
    let mut proof = Proof::start(atom);
    for (index, one) in forbidden.iter().enumerate() {
        let mut step = notebook.never(&one.proof)?;
        if !one.before.is(true) {
            let inside = Condition::meaning_of(&one.before);
            let [here, elsewhere] =
                [&inside, &inside.opposite()].map(|case| Term::test(case).seq(atom));
            let cases = here.amp(&elsewhere);
            step = by_algebra(atom, &cases)?.first(|_| step.clone());
        }
        if index > 0 {
            step = Images::of(&step, "after", notebook)?.apply(proof.end(), notebook)?;
        }
        proof = proof
            .then(step)
            .algebra(&most_general(atom, &forbidden[..=index]))?;
    }
    Some(proof)
}
