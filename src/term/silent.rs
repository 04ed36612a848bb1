//! The paths that pass no action, and the silent cycles among them.
//!
//! No test changes along such a path. So each property of a place, such as "it can reach an action", is a
//! condition on the tests, and is found for all cases at once as a least fixpoint over decision diagrams.

use super::bdd::Bdd;
use super::node::{Features, Node, Term, Var};
use crate::base::budget::spend;
use crate::base::{Name, Numbering};
use crate::weight::{Field, Probability};

/// The number of a term in a [`Graph`].
pub type Place = usize;

/// What an agent does at a place.
#[derive(Clone)]
pub enum Move {
    /// The agent stops with no output.
    Fail,
    /// The agent comes to the end, and outputs its word.
    End,
    /// The agent does an action that the graph does not follow, or a productive `expr`.
    Act,
    /// The agent goes on to a term that means the same, such as the unfolding of a loop.
    Go(Place),
    /// The agent comes to a variable of the system, and goes on to that body.
    Variable(Place),
    /// The agent goes on where the condition holds, and fails elsewhere.
    Test(Bdd, Place),
    /// The agent splits into two agents.
    Fork(Place, Place),
    /// The agent goes to the first place with this probability, and otherwise to the second.
    Choice(Probability, Place, Place),
    /// The agent runs an `expr`, which may act and may not.
    Expr(Place),
    /// The agent does an action that the graph follows. After that the tests may be anything.
    Pass(Name, Place),
}

impl Move {
    /// The places that this move leads to, whatever the tests and the weights.
    pub fn targets(&self) -> Vec<Place> {
        match *self {
            Self::Fail | Self::End | Self::Act => Vec::new(),
            Self::Fork(first, second) | Self::Choice(_, first, second) => vec![first, second],
            Self::Go(next)
            | Self::Variable(next)
            | Self::Test(_, next)
            | Self::Expr(next)
            | Self::Pass(_, next) => vec![next],
        }
    }

    /// The places that this move can lead to, each with the cases in which it does. A branch of weight 0 is left out.
    pub fn edges(&self) -> Vec<(Bdd, Place)> {
        let always = |place| (Bdd::constant(true), place);
        match *self {
            Self::Test(ref case, next) => vec![(case.clone(), next)],
            Self::Choice(ref weight, first, _) if weight.is_one() => vec![always(first)],
            Self::Choice(ref weight, _, second) if weight.is_zero() => vec![always(second)],
            _ => self.targets().into_iter().map(always).collect(),
        }
    }
}

/// The places that some terms reach with no action, and the move at each.
///
/// A place is a term: all that an agent there has left to do. The system `x = a +[1/2] x` has three, and the first two
/// are a silent cycle:
///
/// ```text
/// 0   x              Variable(1)
/// 1   a +[1/2] x     Choice(1/2, 2, 0)
/// 2   a              Act
/// ```
///
/// The graph knows nothing of the store, so it says nothing true of terms that use one.
pub struct Graph {
    /// The term that is left to do at each place.
    terms: Numbering<Term>,
    moves: Vec<Move>,
    sources: Vec<Vec<Place>>,
}

impl Graph {
    /// The graph of a closed system with these bodies. Place `i` is variable `i`.
    pub fn of(bodies: &[Term]) -> Self {
        Self::passing(bodies, &|_| false)
    }

    /// The graph of a closed system, in which the paths also go on through the actions that `follows` accepts.
    pub fn passing(bodies: &[Term], follows: &dyn Fn(&Name) -> bool) -> Self {
        let mut graph = Self {
            terms: Numbering::default(),
            moves: Vec::new(),
            sources: Vec::new(),
        };
        for index in 0..bodies.len() {
            graph.place(Term::var(index));
        }
        while let Some(term) = graph.terms.items().get(graph.moves.len()).cloned() {
            let step = graph.step(&term, bodies, follows);
            for target in step.targets() {
                graph.sources[target].push(graph.moves.len());
            }
            graph.moves.push(step);
        }
        graph
    }

    fn place(&mut self, term: Term) -> Place {
        spend(30);
        let place = self.terms.number(term) as Place;
        self.sources.resize_with(self.terms.items().len(), Vec::new);
        place
    }

    /// The move of an agent that has `term` left to do. Its targets get places if they are new.
    fn step(&mut self, term: &Term, bodies: &[Term], follows: &dyn Fn(&Name) -> bool) -> Move {
        let (first, rest) = match term.node() {
            Node::Seq(first, rest) => (first, Some(rest)),
            _ => (term, None),
        };
        let then = |part: &Term| rest.map_or_else(|| part.clone(), |rest| part.seq(rest));
        let next = rest.cloned().unwrap_or_else(Term::skip);
        // An inner loop that waits for its check gets a place, even where no silent path leads to it.
        if next.has(Features::UNCHECKED) {
            self.place(next.clone());
        }
        match first.node() {
            Node::Fail => Move::Fail,
            Node::Skip if rest.is_none() => Move::End,
            Node::Skip => Move::Go(self.place(next)),
            Node::Action(name) if follows(name) => Move::Pass(name.clone(), self.place(next)),
            Node::Expr { .. } if first.is_nullable() => Move::Expr(self.place(next)),
            Node::Action(_) | Node::Expr { .. } | Node::Store(_) => Move::Act,
            Node::Test(condition) => Move::Test(condition.meaning().clone(), self.place(next)),
            Node::Seq(e, f) => Move::Go(self.place(e.seq(&then(f)))),
            Node::Amp(e, f) => Move::Fork(self.place(then(e)), self.place(then(f))),
            Node::Choice(weight, e, f) => {
                Move::Choice(weight.clone(), self.place(then(e)), self.place(then(f)))
            }
            Node::Var(Var { index, .. }) => match bodies.get(*index as usize) {
                Some(body) => Move::Variable(self.place(body.clone())),
                None => Move::Fail,
            },
            Node::Rec(system, _) => {
                if first.has(Features::UNCHECKED) {
                    for component in system.solution() {
                        self.place(component);
                    }
                }
                let body = first.unfolded().unwrap_or_else(Term::fail);
                Move::Go(self.place(then(&body)))
            }
        }
    }

    /// The term at `place`. It may have variables of the system.
    pub fn term(&self, place: Place) -> &Term {
        &self.terms.items()[place]
    }

    /// The move at each place.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// The places that lead to `place`.
    pub fn sources(&self, place: Place) -> &[Place] {
        &self.sources[place]
    }

    /// The least fixpoint of `rule`, as one condition for each place. `rule` computes the condition of a place from the
    /// present conditions of all. It must be monotone, and may look only at those of the targets of that place.
    pub fn least(&self, rule: impl Fn(Place, &[Bdd]) -> Bdd) -> Vec<Bdd> {
        let mut cases = vec![Bdd::constant(false); self.moves.len()];
        let mut todo = Vec::from_iter(0..self.moves.len());
        while let Some(place) = todo.pop() {
            spend(10);
            let wider = rule(place, &cases);
            if wider != cases[place] {
                cases[place] = wider;
                todo.extend(&self.sources[place]);
            }
        }
        cases
    }

    /// For each place, the cases in which it can reach a goal. `goal(p)` gives the cases in which place `p` is one.
    pub fn reaching(&self, goal: impl Fn(Place) -> Bdd) -> Vec<Bdd> {
        self.least(|place, cases| goal(place).or(&self.leads_to(place, cases)))
    }

    /// The cases in which one move from `place` can lead to a target in one of its `cases`.
    fn leads_to(&self, place: Place, cases: &[Bdd]) -> Bdd {
        let step = &self.moves[place];
        if let Move::Pass(_, next) = step {
            return Bdd::constant(!cases[*next].is(false));
        }
        let edges = step.edges().into_iter();
        edges.fold(Bdd::constant(false), |any, (case, next)| {
            any.or(&case.and(&cases[next]))
        })
    }

    /// For each place, the cases in which it can reach an action or the end. In the others it is *dead*.
    pub fn live(&self) -> Vec<Bdd> {
        use Move::{Act, End, Expr, Pass};
        self.reaching(|place| {
            Bdd::constant(matches!(self.moves[place], End | Act | Expr(_) | Pass(..)))
        })
    }

    /// The first place that lies on a silent cycle and may not, with the cases in which it does.
    ///
    /// Three kinds of place may not: a fork whose operands are both live, an `expr` that need not act, and a choice
    /// whose weight has a parameter and may become 0 or 1. So `fix x. x & a` is forbidden, since it would output `a`
    /// infinitely often, while `fix x. x +[1/2] a` is allowed.
    pub fn forbidden(&self) -> Option<(Place, Bdd)> {
        self.forbidden_among(|_| true)
    }

    /// The first [forbidden](Self::forbidden) place among those that `matters` accepts, with its cases.
    pub fn forbidden_among(&self, matters: impl Fn(Place) -> bool) -> Option<(Place, Bdd)> {
        let live = self.live();
        for (place, step) in self.moves.iter().enumerate() {
            let barred = match step {
                _ if !matters(place) => continue,
                Move::Fork(first, second) => self.real_fork(place, [*first, *second], &live),
                Move::Expr(_) => self.returns(place, &Bdd::constant(true), &step.targets()),
                Move::Choice(weight, ..) if weight.may_become_certain() => {
                    self.returns(place, &Bdd::constant(true), &step.targets())
                }
                _ => continue,
            };
            if !barred.is(false) {
                return Some((place, barred));
            }
        }
        None
    }

    /// The cases in which both operands of `fork` are live, and one of them comes back to it.
    fn real_fork(&self, fork: Place, operands: [Place; 2], live: &[Bdd]) -> Bdd {
        let both_live = live[operands[0]].and(&live[operands[1]]);
        if both_live.is(false) {
            return both_live;
        }
        self.returns(fork, &both_live, &operands)
    }

    /// The part of `cases` in which one of the `targets` of `place` leads back to it in one of `cases`.
    fn returns(&self, place: Place, cases: &Bdd, targets: &[Place]) -> Bdd {
        let never = Bdd::constant(false);
        let back = self.reaching(|other| if other == place { cases } else { &never }.clone());
        let any = targets.iter().fold(never, |any, &next| any.or(&back[next]));
        any.and(cases)
    }
}
