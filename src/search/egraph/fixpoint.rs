//! The fixpoint rule inside saturation: for a loop `fix x. e` and a likely `d`, add `e[d/x]`, and merge `d`
//! with the loop once that meets `d`.

use super::super::evidence::Evidence;
use super::super::{Proof, rewrite};
use super::graph::Graph;
use super::saturation::Saturation;
use crate::base::Set;
use crate::base::budget::spend;
use crate::term::{Equation, Node, System, Term, replace, subterms};

/// How many loops and how many other terms are considered.
const MOST_LOOPS: usize = 40;
const MOST_LANDMARKS: usize = 400;
/// How many pairs of them are tried when fingerprints cannot choose.
const MOST_BLIND: usize = 120;

/// A conclusion that waits for its premises.
struct Pending {
    premises: Vec<Equation>,
    /// The system whose bodies are being rewritten, if this is no use of `unique` itself.
    from: Option<System>,
    to: System,
}

/// The uses of the fixpoint rule that might come up.
pub struct Fixpoints {
    landmarks: Vec<Term>,
    pending: Vec<Pending>,
}

/// The paper's `e[k]`: the loop with `k` done at each of its exits.
fn continued(system: &System, k: &Term) -> Term {
    fn exits(term: &Term, k: &Term) -> Term {
        replace(|part, _| match part.node() {
            Node::Skip => Some(k.clone()),
            Node::Fail | Node::Var(_) => Some(part.clone()),
            _ if part.is_closed() => Some(part.seq(k)),
            Node::Seq(first, rest) => Some(first.seq(&exits(rest, k))),
            _ => None,
        })(term)
    }
    System::new(system.bodies().iter().map(|body| exits(body, k)).collect()).component(0)
}

fn single_loop(term: &Term) -> Option<&System> {
    if let Node::Rec(system, _) = term.node() {
        Some(system).filter(|system| system.bodies().len() == 1)
    } else {
        None
    }
}

/// The closed parts of the goal and of its unfoldings, and loops with what follows them moved inside.
fn landmarks(goal: &Equation, move_inside: bool, assumed: &[&Term]) -> Vec<Term> {
    let (mut found, mut seen) = (
        Vec::from(goal.sides().map(Term::clone)),
        Set::from_iter(goal.sides().map(Term::clone)),
    );
    let (mut next, parts) = (0, subterms(goal.sides()));
    while let Some(term) = found
        .get(next)
        .filter(|_| found.len() < MOST_LANDMARKS)
        .cloned()
    {
        let mut near: Vec<_> = term
            .operands()
            .into_iter()
            .flat_map(|(e, f)| [e.clone(), f.clone()])
            .collect();
        near.extend(term.unfolded().filter(|_| next < MOST_LOOPS));
        if let Some(system) = single_loop(&term).filter(|_| move_inside && parts.contains(&&term)) {
            // A test that the hypotheses speak of may hold at the start of every round.
            near.extend(
                assumed
                    .iter()
                    .flat_map(|test| [test.seq(&term), Term::fix(test.seq(&system.bodies()[0]))]),
            );
        }
        if let Node::Seq(first, k) = term.node() {
            near.extend(
                single_loop(first)
                    .filter(|_| move_inside)
                    .map(|system| continued(system, k)),
            );
            near.extend(
                first
                    .operands()
                    .filter(|_| first.same_operator(&term))
                    .map(|(e, f)| e.seq(&f.seq(k))),
            );
        }
        found.extend(near.into_iter().filter(|part| seen.insert(part.clone())));
        next += 1;
    }
    found
}

impl Fixpoints {
    /// Chooses the candidates for `goal`, and adds to `graph` what their premises need.
    pub fn new(goal: &Equation, saturation: &Saturation, graph: &mut Graph) -> Self {
        let mut assumed = subterms(
            saturation
                .facts
                .locals
                .iter()
                .flat_map(|local| local.1.equation().sides()),
        );
        assumed.retain(|term| matches!(term.node(), Node::Test(_)));
        let mut landmarks = landmarks(goal, saturation.unique, &assumed[..assumed.len().min(3)]);
        let loops: Vec<_> = landmarks
            .iter()
            .filter(|term| matches!(term.node(), Node::Rec(..)))
            .take(MOST_LOOPS)
            .cloned()
            .collect();
        let blind = saturation.facts.has_hypotheses();
        let mut evidence = Evidence::new(goal);
        let mut alike =
            |d: &Term, e: &Term| d != e && evidence.fingerprint(d) == evidence.fingerprint(e);
        let (mut pending, mut guesses) = (Vec::new(), 0);
        for (d, target) in landmarks
            .iter()
            .flat_map(|d| loops.iter().map(move |target| (d, target)))
        {
            spend(10);
            let Node::Rec(to, index) = target.node() else {
                continue;
            };
            // Under hypotheses a loop may equal anything, but one with no loop in it is less likely.
            let likely = goal.sides().contains(&d) || d.has(crate::term::Features::LOOP);
            let guess = blind
                && likely
                && d != target
                && guesses < MOST_BLIND
                && !subterms(target.unfolded().iter()).contains(&d);
            if !guess && !alike(d, target) {
                continue;
            }
            guesses += usize::from(guess);
            if let Some(premise) = saturation
                .unique
                .then(|| rewrite::premise_of_unique(&Equation::new(d, target)))
                .flatten()
            {
                pending.push(Pending {
                    premises: vec![premise],
                    from: None,
                    to: to.clone(),
                });
            } else if let Node::Rec(from, own) = d.node()
                && (own, from.bodies().len()) == (index, to.bodies().len())
            {
                let bodies = rewrite::opened(from, from)
                    .into_iter()
                    .zip(rewrite::opened(to, from));
                let premises = bodies
                    .map(|(left, right)| Equation { left, right })
                    .collect();
                pending.push(Pending {
                    premises,
                    from: Some(from.clone()),
                    to: to.clone(),
                });
            }
        }
        let wanted = pending
            .iter()
            .flat_map(|pending| &pending.premises)
            .chain([goal])
            .flat_map(Equation::sides);
        landmarks.retain(|term| goal.sides().contains(&term));
        for term in wanted {
            graph.add(term);
            landmarks.push(term.clone());
        }
        Self { landmarks, pending }
    }

    /// The sides of the goal and of the premises.
    pub fn landmarks(&self) -> &[Term] {
        &self.landmarks
    }

    /// Draws the conclusions whose premises now hold.
    pub fn advance(&mut self, graph: &mut Graph) {
        self.pending.retain(|Pending { premises, from, to }| {
            let holds = |graph: &mut Graph, e: &Term, f: &Term| graph.class(e) == graph.class(f);
            let start = from
                .as_ref()
                .map_or_else(|| premises[0].left.clone(), |from| from.component(0));
            if from.is_none() && holds(graph, &start, &to.component(0)) {
                return false;
            }
            if !premises
                .iter()
                .all(|premise| holds(graph, &premise.left, &premise.right))
            {
                return true;
            }
            let Some(proofs) = premises
                .iter()
                .map(|premise| graph.explain(premise))
                .collect()
            else {
                return false;
            };
            let conclusions = match from {
                Some(from) => rewrite::under_binder(from, to, proofs),
                None => Proof::unique(to, proofs),
            };
            conclusions
                .into_iter()
                .for_each(|conclusion| graph.union(conclusion));
            graph.rebuild();
            false
        });
    }
}
