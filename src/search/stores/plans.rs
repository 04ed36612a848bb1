//! Proofs from hypotheses where there are variables. Each plan is a chain in the user's own terms, which the
//! checker has yet to follow.
//!
//! The first plan reasons about the text as it stands, with each command taken for an `expr`. The second goes
//! through the initial stores: `decide` turns each side into what it does from each of them, and the plain methods
//! prove those cases. In both, a hypothesis with variables is also offered as it is from each store.
//!
//! The second plan ends in a chain of three steps. Its middle step uses a `have` for each case that needs a hypothesis:
//!
//! ```text
//! left  = if <a store> then <what the left does from it> else …     by decide
//!       = if <a store> then <what the right does from it> else …    by subst[case1, …]
//!       = right                                                     by decide
//! ```

use super::decidable::Decidable;
use crate::base::{Name, Set};
use crate::compile::{Compiled, Ends};
use crate::proof::script::{Claimed, Line, Reason};
use crate::proof::{Abstraction, Facts, Proof, durations};
use crate::search::attempt::{Attempt, Settled};
use crate::search::method::Search;
use crate::search::problem::{Problem, Strategy};
use crate::search::shorten::without_unused;
use crate::search::table::auto;
use crate::term::{
    Command, Condition, Equation, Features, Node, Store, Substitution, Symbols, Target, Term, Value,
};

/// The most initial stores that a proof goes through.
const MOST_STORES: usize = 256;

/// Makes plans for one goal.
pub struct Planner<'a> {
    goal: &'a Equation,
    facts: &'a Facts,
    strategy: &'a Strategy,
    /// The facts that the plan so far may cite.
    known: Vec<(Name, Equation)>,
    /// The `have`s of the plan so far, which prove the new facts.
    lines: Vec<Line>,
    /// What each method did, in all the searches for this plan.
    pub attempts: Vec<Attempt>,
}

impl<'a> Planner<'a> {
    /// The ways to make a plan, the one that reads best first.
    pub const PLANS: [fn(&mut Self) -> Option<Reason>; 2] = [Self::as_written, Self::by_cases];

    /// A planner for the goal of `problem`, which knows its local facts and has written no line yet.
    pub fn new(problem: &Problem<'a>) -> Self {
        let locals = problem.facts.locals.iter();
        Self {
            goal: problem.goal,
            facts: problem.facts,
            strategy: problem.strategy,
            known: locals
                .map(|(name, theorem)| (name.clone(), theorem.equation().clone()))
                .collect(),
            lines: Vec::new(),
            attempts: Vec::new(),
        }
    }

    /// The first plan: a search on the goal as it stands, with stand-ins for its commands.
    fn as_written(&mut self) -> Option<Reason> {
        self.search(self.goal)
    }

    /// A reason for `goal`, found with stand-ins for its commands and those of the known facts.
    fn search(&mut self, goal: &Equation) -> Option<Reason> {
        let mut abstraction = Abstraction::default();
        let goal = abstraction.equation(goal);
        let known: Vec<_> = self
            .known
            .iter()
            .map(|(_, fact)| abstraction.equation(fact))
            .collect();
        let mut facts = Facts {
            lemmas: self.facts.lemmas.clone(),
            durations: durations(known.iter()).into(),
            ..Facts::default()
        };
        for ((name, _), fact) in self.known.iter().zip(&known) {
            facts.add_local(name, &Proof::assume(fact));
        }
        let Search { answer, attempts } = auto(Problem::new(&goal, &facts, self.strategy));
        self.attempts.extend(attempts);
        match answer {
            Ok(Settled::Proved(_, reason)) => {
                Some(reason.map_terms(&|term| abstraction.restore(term)))
            }
            Ok(Settled::Refuted(_)) | Err(_) => None,
        }
    }

    /// Adds a `have` for `equation` to the plan, and gives its name.
    fn have(&mut self, equation: Equation, by: Reason) -> Name {
        let is_taken = |name: &Name| {
            let is_line = |line: &Line| matches!(&line.claim, Claimed::Have(own, _) if own == name);
            self.facts.is_taken(name) || self.lines.iter().any(is_line)
        };
        let mut names = (self.lines.len() + 1..).map(|number| Name::new(&format!("case{number}")));
        let name = names
            .find(|name| !is_taken(name))
            .expect("there is no end of numbers");
        self.lines
            .push(Line::new(Claimed::Have(name.clone(), equation), by));
        name
    }

    /// Puts in the place of each fact with variables what it says of the actions, from each store.
    fn forget_the_store(&mut self) -> Option<()> {
        for (name, fact) in std::mem::take(&mut self.known) {
            if !fact.has(Features::STORE) {
                self.known.push((name, fact));
                continue;
            }
            let compiled = Compiled::new(&fact).ok()?;
            for case in compiled.cases().iter().take(MOST_STORES) {
                let local = Equation::new(
                    &forgetting(&case.store, &fact.left, &compiled),
                    &forgetting(&case.store, &fact.right, &compiled),
                );
                let Some(plain) = only_case(&local) else {
                    continue;
                };
                let steps = vec![
                    step(&Equation::new(&plain.left, &local.left))?,
                    Line::new(
                        Claimed::Step(local.right.clone()),
                        Reason::Subst(vec![name.clone()]),
                    ),
                    step(&Equation::new(&local.right, &plain.right))?,
                ];
                let own = self.have(plain.clone(), Reason::Chain(steps));
                self.known.push((own, plain));
            }
        }
        Some(())
    }

    /// The second plan: a proof of the goal from each initial store, joined by conditionals.
    fn by_cases(&mut self) -> Option<Reason> {
        self.forget_the_store()?;
        let goal = self.goal;
        let compiled = Compiled::new(goal).ok()?;
        // From the stores that need no hypothesis, both sides do what the left does.
        let mut cases = Equation::new(&goal.left, &goal.left);
        let mut names = Vec::new();
        let mut proved = Set::default();
        for store in compiled
            .cases()
            .first()?
            .store
            .all_on_its_cells(MOST_STORES)?
            .iter()
            .rev()
        {
            let start = Term::new(Node::Store(Command::Assign(store.assignment())));
            let from_store = if store.0.is_empty() {
                goal.clone()
            } else {
                Equation::new(&start.seq(&goal.left), &start.seq(&goal.right))
            };
            let Some((core, sides)) = decompiled(&from_store) else {
                continue;
            };
            if proved.insert(core.clone()) {
                let reason = self.search(&core)?;
                names.push(self.have(core, reason));
            }
            cases = match store.condition() {
                Some(condition) => either(&condition, &sides, &cases),
                None => sides,
            };
        }
        let mut lines = std::mem::take(&mut self.lines);
        if goal.left != cases.left {
            lines.push(step(&Equation::new(&goal.left, &cases.left))?);
        }
        lines.push(Line::new(
            Claimed::Step(cases.right.clone()),
            Reason::Subst(names),
        ));
        if goal.right != cases.right {
            lines.push(step(&Equation::new(&cases.right, &goal.right))?);
        }
        Some(Reason::Chain(without_unused(lines)))
    }
}

/// The line that goes to the right side of `goal` by `decide` or `stores`.
fn step(goal: &Equation) -> Option<Line> {
    let by = Decidable::new(goal).ok()?.reason();
    Some(Line::new(Claimed::Step(goal.right.clone()), by))
}

/// The equation whose sides are those of `yes` where `condition` holds, and else those of `no`.
fn either(condition: &Condition, yes: &Equation, no: &Equation) -> Equation {
    let left = Term::branch(condition, &yes.left, &no.left);
    Equation::new(&left, &Term::branch(condition, &yes.right, &no.right))
}

/// `side` from `store`, with every variable of the compiled equation restored afterwards.
fn forgetting(store: &Store, side: &Term, compiled: &Compiled) -> Term {
    let variables = Symbols::of(compiled.goal().sides()).variables;
    let free = variables
        .into_iter()
        .filter(|variable| !variable.is_local());
    let bindings = free.map(|variable| {
        let least = Value::number(variable.domain.bounds().low);
        (
            Target {
                variable,
                indices: Vec::new(),
            },
            least,
        )
    });
    let mut body = side.clone();
    if !store.0.is_empty() {
        body = Term::new(Node::Store(Command::Assign(store.assignment()))).seq(side);
    }
    let bindings: Vec<_> = bindings.collect();
    if bindings.is_empty() {
        return body;
    }
    Term::new(Node::Store(Command::Local(bindings, body)))
}

/// The plain sides of `equation`, which must behave alike from every store, so that it compiles to one case.
fn only_case(equation: &Equation) -> Option<Equation> {
    Some(Compiled::new(equation).ok()?.cases().first()?.sides.clone())
}

/// What the sides of `equation` do, which must be the same from every store. It gives the equation that is to be
/// proved, and the whole of it with the assignments of the final store. `None` if compiling leaves no case.
fn decompiled(equation: &Equation) -> Option<(Equation, Equation)> {
    let compiled = Compiled::new(equation).ok()?;
    let plain = &compiled.cases().first()?.sides;
    let leaving = |store: &Store| Term::new(Node::Store(Command::Assign(store.assignment())));
    match compiled.ends() {
        Ends::Always(store) if store.0.is_empty() => Some((plain.clone(), plain.clone())),
        Ends::Always(store) => {
            let whole = Equation::new(
                &plain.left.seq(&leaving(store)),
                &plain.right.seq(&leaving(store)),
            );
            Some((plain.clone(), whole))
        }
        Ends::Marked(stores) => {
            let mut assignments = Substitution::default();
            for (marker, store) in stores {
                assignments
                    .terms
                    .insert(Term::new(Node::Action(marker.clone())), leaving(store));
            }
            let whole = assignments.equation(plain)?;
            Some((whole.clone(), whole))
        }
    }
}
