//! A graph as a question sees it: the product of its states with the states of the patterns.
//!
//! Actions and tests are gone from the product. What is left is a branching process, in which agents flip coins,
//! fork, and make outputs of a few kinds.
//!
//! A cost is an expected count too. At an action that has a cost, an agent leaves behind that many copies of
//! itself that have *paid*. Those go on as the agent would, and only their outputs are counted.
//!
//! Take `a;(b & c)`, where `a` costs 5 and `b` costs 1. At `a` the agent leaves 5 paid copies, which make two outputs
//! each. At `b` it leaves one more, which makes one. So the cost is 11.

use super::pattern::{Matcher, Patterns};
use crate::base::budget::{Stop, announce, spend, stop};
use crate::base::{Components, Name, Numbering};
use crate::semantics::{Environment, Graph, State, Word};
use crate::weight::{Field, Weight};

const MAX_NODES: usize = 20_000_000;

/// The number of a node.
pub type Index = u32;
/// The node of an agent that outputs nothing.
pub const NOTHING: Index = 0;

/// What an agent does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// The agent stops with no output.
    Nothing,
    /// An output of the kind with this number.
    Output(u32),
    /// The agent becomes two. With `NOTHING` for one of them it just moves on, as after an action or a test.
    Fork(Index, Index),
    /// Each operand counts by its weight in the pair with this number: the two sides of a coin, or a cost and 1.
    Mix(u32, Index, Index),
}

impl Node {
    /// The nodes that it leads to.
    pub fn operands(self) -> Option<[Index; 2]> {
        match self {
            Self::Nothing | Self::Output(_) => None,
            Self::Fork(first, second) | Self::Mix(_, first, second) => Some([first, second]),
        }
    }
}

/// A branching process: a node for each state that an agent can be in, given what the patterns have seen of its word.
///
/// The *kind* of an output is the list of patterns that its word matches, which is all that a question can ask of it.
/// Node 0 is always [`NOTHING`].
pub struct Process {
    pub nodes: Vec<Node>,
    pub start: Index,
    /// The pairs of weights that a `Node::Mix` names by their numbers.
    pub weights: Vec<[Weight; 2]>,
    /// For each kind of output, the patterns that it matches.
    pub kinds: Vec<Vec<usize>>,
}

/// A function that gives the cost of an action, if it has one.
pub type Charge<'a> = &'a dyn Fn(&Name) -> Option<Weight>;

/// All that the future of an agent depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Agent {
    /// The state of the graph that the agent is in.
    state: u32,
    /// The state of the matcher after the agent's word.
    matcher: u32,
    /// The number of the agent's word, for as long as the environment lists that word or one that starts with it.
    history: Option<u32>,
    /// Whether the agent's outputs are counted. Where no cost is asked for, every agent has paid.
    paid: bool,
}

impl Process {
    /// The process whose outputs are those of `graph` that match a pattern; each as many times as it costs, if
    /// there is a `charge`.
    pub fn new(
        graph: &Graph,
        patterns: &Patterns,
        environment: &Environment,
        charge: Option<Charge>,
    ) -> Self {
        announce("following the patterns through the program");
        let mut builder = Builder {
            states: &graph.states,
            matcher: Matcher::new(patterns),
            environment,
            charge,
            agents: Numbering::default(),
            histories: Numbering::default(),
            weights: Numbering::default(),
            kinds: Numbering::default(),
        };
        let history = builder.history(Word::new());
        let start = builder.index(Agent {
            state: graph.start as u32,
            matcher: Matcher::START as u32,
            history,
            paid: charge.is_none(),
        });
        let mut nodes = vec![Node::Nothing];
        while let Some(&agent) = builder.agents.items().get(nodes.len() - 1) {
            spend(10);
            if nodes.len() > MAX_NODES {
                stop(Stop::TooLarge(
                    "the question has more than 20,000,000 unknowns",
                ));
            }
            nodes.push(builder.node(agent));
        }
        Self {
            nodes,
            start,
            weights: builder
                .weights
                .items()
                .iter()
                .map(Mixing::weights)
                .collect(),
            kinds: builder.kinds.items().to_vec(),
        }
    }
}

/// What a `Node::Mix` stands for: a coin with this chance of heads, or an action with this cost.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Mixing {
    Coin(Weight),
    Cost(Weight),
}

impl Mixing {
    fn weights(&self) -> [Weight; 2] {
        match self {
            Self::Coin(heads) => [heads.clone(), Weight::one().minus(heads)],
            Self::Cost(cost) => [cost.clone(), Weight::one()],
        }
    }
}

/// Numbers the agents as they are reached, and makes the node of each.
struct Builder<'a> {
    states: &'a [State],
    matcher: Matcher<'a>,
    environment: &'a Environment,
    charge: Option<Charge<'a>>,
    agents: Numbering<Agent>,
    histories: Numbering<Word>,
    weights: Numbering<Mixing>,
    kinds: Numbering<Vec<usize>>,
}

impl Builder<'_> {
    /// The node of `agent`. It is one more than the agent's number, since node 0 is `NOTHING`.
    fn index(&mut self, agent: Agent) -> Index {
        self.agents.number(agent) + 1
    }

    fn moved(&mut self, agent: Agent, state: usize) -> Index {
        let state = state as u32;
        self.index(Agent { state, ..agent })
    }

    /// The number of `word`, if the environment lists it or a word that starts with it. Other words need not be told
    /// apart.
    fn history(&mut self, word: Word) -> Option<u32> {
        spend(word.len() as u64);
        let (next, _) = self.environment.after.range(word.clone()..).next()?;
        next.starts_with(&word).then(|| self.histories.number(word))
    }

    fn holds(&self, agent: Agent, test: &Name) -> bool {
        match agent.history {
            Some(word) => self.environment.holds(&self.histories[word], test),
            None => self.environment.always.contains(test),
        }
    }

    fn node(&mut self, agent: Agent) -> Node {
        match &self.states[agent.state as usize] {
            State::Skip if agent.paid => {
                let matches = self.matcher.matches(agent.matcher as usize);
                Node::Output(self.kinds.number(matches))
            }
            State::Test(condition, next)
                if condition.meaning().value(|test| self.holds(agent, test)) =>
            {
                Node::Fork(self.moved(agent, *next), NOTHING)
            }
            State::Fail | State::Skip | State::Test(..) => Node::Nothing,
            State::Action(action, next) => self.acting(agent, action, *next),
            State::Amp(e, f) => Node::Fork(self.moved(agent, *e), self.moved(agent, *f)),
            State::Choice(heads, e, f) => {
                let coin = self.weights.number(Mixing::Coin(Weight::clone(heads)));
                Node::Mix(coin, self.moved(agent, *e), self.moved(agent, *f))
            }
        }
    }

    /// The node of `agent` where it does `action` and goes on to the state `next`.
    fn acting(&mut self, mut agent: Agent, action: &Name, next: usize) -> Node {
        let Some(matcher) = self.matcher.after(agent.matcher as usize, action) else {
            return Node::Nothing;
        };
        agent.matcher = matcher as u32;
        if let Some(history) = agent.history {
            let mut word = self.histories[history].clone();
            word.push(action.clone());
            agent.history = self.history(word);
        }
        let onwards = self.moved(agent, next);
        if !agent.paid
            && let Some(cost) = self.charge.and_then(|charge| charge(action))
        {
            let paid = self.moved(
                Agent {
                    paid: true,
                    ..agent
                },
                next,
            );
            return Node::Mix(self.weights.number(Mixing::Cost(cost)), paid, onwards);
        }
        Node::Fork(onwards, NOTHING)
    }
}

/// The strongly connected components that `start` reaches among `nodes`. The first is [`NOTHING`] alone.
pub fn components(nodes: &[Node], start: Index) -> Components {
    let operands = |node: Index| nodes[node as usize].operands().into_iter().flatten();
    let mut components = Components::new(nodes.len());
    components.add(NOTHING, operands);
    components.add(start, operands);
    components
}
