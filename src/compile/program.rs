//! Terms to instructions. Each instruction names the places that may follow it.

use std::ops::Range;

use super::layout::{Cell, Layout};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};
use crate::term::{
    Command, Condition, Connective, Form, Node, Operator, System, Target, Term, Unary, Value,
    Variable, whole,
};
use crate::weight::{Field, Probability, Weight};

/// The number of an instruction.
pub type Place = usize;
/// The place of the instruction that fails.
pub const FAIL: Place = 0;
/// The place at which every run ends.
pub const END: Place = 1;
/// The most values that one draw can have.
pub const MOST_DRAWN: u64 = (1 << 24) - 1;
/// The most operators in the formulas of one instruction. A value may share its parts and a formula does not, so a
/// short text can ask for an enormous one.
const MOST_OPERATORS: usize = 4_000_000;

/// A value, with its variables resolved.
pub enum Formula {
    Small(i64),
    Number(Weight),
    Read(Location),
    /// A test. Its cell is 0 until the test has been asked, and then 1 more than the answer.
    Test(Name, Cell),
    Unary(Unary, Box<Formula>),
    Binary(Operator, Box<[Formula; 2]>),
    If(Box<[Formula; 3]>),
    /// A `flip` with this weight. Its cell is 0 until the draw has been made, and then 1 more than its outcome.
    Flip(Box<Formula>, Cell),
    /// A `uniform` with these ends. Its cell is used like that of a `flip`, with the outcomes numbered from 0.
    Uniform(Box<[Formula; 2]>, Cell),
}

/// A target with its variable resolved: one cell of a block, or all of them.
pub struct Location {
    /// The number of the block in the layout.
    pub block: usize,
    /// The formula for each index.
    pub indices: Vec<Formula>,
    /// The numbers of the cells, unless it takes a run to find them.
    pub fixed: Option<Range<usize>>,
}

/// What a program does at one place, with the places that may follow.
pub enum Instruction {
    Fail,
    End,
    /// A fixpoint variable, which jumps to its body. Every cycle passes one.
    Loop(Place),
    /// A condition, with the place where it holds and the place where it does not.
    Branch(Formula, Place, Place),
    Assign(Vec<(Location, Formula)>, Place),
    Act(Name, Vec<Formula>, Place),
    Expr(Term, Place),
    Fork(Place, Place),
    Coin(Probability, Place, Place),
    Choose(Vec<(Formula, Place)>),
}

/// The instructions of some terms.
///
/// A term is lowered together with the place that follows it, so `;` and `skip` need no instruction. The term
/// `fix x. a;x +[1/2] skip` starts at place 2 of:
///
/// ```text
/// 0 Fail    1 End    2 Loop(4)    3 Act(a, [], 2)    4 Coin(1/2, 3, 1)
/// ```
pub struct Program {
    /// The instruction at each place.
    pub instructions: Vec<Instruction>,
    /// The term that each instruction comes from.
    pub sources: Vec<Term>,
    /// Where each term starts.
    pub starts: Vec<Place>,
    /// Where each cell lies in a packed store.
    pub layout: Layout,
    /// The cell in which the answer to each test is noted.
    pub test_cells: Map<Name, Cell>,
    /// The cells in which draws are noted. The n-th draw of each assignment uses the n-th cell.
    pub draw_cells: Vec<Cell>,
}

impl Program {
    /// The program of some closed terms, in which no free fixpoint variable stands left of a `;`.
    pub fn of(terms: &[&Term]) -> Self {
        let mut lowering = Lowering {
            program: Self {
                instructions: vec![Instruction::Fail, Instruction::End],
                sources: vec![Term::fail(), Term::skip()],
                starts: Vec::new(),
                layout: Layout::default(),
                test_cells: Map::default(),
                draw_cells: Vec::new(),
            },
            binders: Vec::new(),
            levels: Map::default(),
            blocks: Map::default(),
            scope: 0,
            scopes: 0,
            draws: 0,
            operators: 0,
            terms: Map::default(),
            systems: Map::default(),
        };
        let starts = terms.iter().map(|term| lowering.term(term, END)).collect();
        Self {
            starts,
            ..lowering.program
        }
    }
}

/// A program while its terms are being turned into instructions.
struct Lowering {
    program: Program,
    /// For each enclosing fixpoint, the place of its first variable. The others follow it.
    binders: Vec<Place>,
    /// How many `local`s of each variable are open.
    levels: Map<Variable, u32>,
    blocks: Map<(Variable, u32), usize>,
    /// A number that identifies the present `binders` and `levels`. It is part of the key of each remembered place.
    scope: usize,
    /// The last number that was given to a scope.
    scopes: usize,
    /// How many draws the present assignment has so far.
    draws: usize,
    /// How many operators have been written out since the last instruction.
    operators: usize,
    terms: Map<(Term, Place, usize), Place>,
    systems: Map<(System, Place, usize), Place>,
}

/// The `c`, `e` and `f` of `c;e & !c;f`, where `e` or `f` may be left out.
fn conditional<'a>(yes: &'a Term, no: &'a Term) -> Option<(&'a Condition, [Option<&'a Term>; 2])> {
    let ((c, e), (d, f)) = (yes.guarded()?, no.guarded()?);
    let is_opposite = matches!(d.connective(), Connective::Not(negated) if negated == c);
    is_opposite.then_some((c, [e, f]))
}

impl Lowering {
    fn add(&mut self, instruction: Instruction, source: &Term) -> Place {
        self.operators = 0;
        self.program.instructions.push(instruction);
        self.program.sources.push(source.clone());
        self.program.instructions.len() - 1
    }

    /// The place that runs `term` and goes on to `next`.
    fn term(&mut self, term: &Term, next: Place) -> Place {
        spend(40);
        let key = (term.clone(), next, self.scope);
        if let Some(&place) = self.terms.get(&key) {
            return place;
        }
        let place = self.node(term, next);
        self.terms.insert(key, place);
        place
    }

    fn node(&mut self, term: &Term, next: Place) -> Place {
        let instruction = match term.node() {
            Node::Fail => return FAIL,
            Node::Skip => return next,
            Node::Var(var) => {
                return self.binders[self.binders.len() - 1 - var.binder as usize]
                    + var.index as usize;
            }
            Node::Rec(system, index) => return self.system(system, next, term) + *index as usize,
            Node::Seq(e, f) => {
                let rest = self.term(f, next);
                return self.term(e, rest);
            }
            Node::Action(name) => Instruction::Act(name.clone(), Vec::new(), next),
            Node::Expr { .. } => Instruction::Expr(term.clone(), next),
            Node::Test(condition) => {
                Instruction::Branch(self.formula(&condition.value()), next, FAIL)
            }
            Node::Amp(e, f) if let Some((condition, branches)) = conditional(e, f) => {
                let [yes, no] =
                    branches.map(|branch| branch.map_or(next, |branch| self.term(branch, next)));
                let branch = Instruction::Branch(self.formula(&condition.value()), yes, no);
                return self.add(branch, &Term::test(condition));
            }
            Node::Amp(e, f) => Instruction::Fork(self.term(e, next), self.term(f, next)),
            Node::Choice(weight, e, _) if weight.is_one() => return self.term(e, next),
            Node::Choice(weight, _, f) if weight.is_zero() => return self.term(f, next),
            Node::Choice(weight, e, f) => {
                Instruction::Coin(weight.clone(), self.term(e, next), self.term(f, next))
            }
            Node::Store(command) => self.command(command, next),
        };
        self.add(instruction, term)
    }

    fn command(&mut self, command: &Command, next: Place) -> Instruction {
        match command {
            Command::Assign(assignment) => {
                let values = self.assigned_values(assignment);
                let targets = assignment.iter().map(|(target, _)| self.location(target));
                Instruction::Assign(targets.zip(values).collect(), next)
            }
            Command::Local(assignment, body) => {
                self.local(&command.assigned(), assignment, body, next)
            }
            Command::Act(name, indices) => {
                Instruction::Act(name.clone(), self.formulas(indices), next)
            }
            Command::Choose(branches) => {
                let branch =
                    |(e, weight): &(Term, Value)| (self.formula(weight), self.term(e, next));
                Instruction::Choose(branches.iter().map(branch).collect())
            }
        }
    }

    /// The instruction that enters a `local`. Its values are read outside, and written to blocks that only its body
    /// uses.
    fn local(
        &mut self,
        variables: &[&Variable],
        assignment: &[(Target, Value)],
        body: &Term,
        next: Place,
    ) -> Instruction {
        let values = self.assigned_values(assignment);
        let outer = self.levels.clone();
        for &variable in variables {
            *self.levels.entry(variable.clone()).or_default() += 1;
        }
        let targets: Vec<_> = assignment
            .iter()
            .map(|(target, _)| self.location(target))
            .collect();
        let start = self.in_new_scope(|this| this.term(body, next));
        self.levels = outer;
        Instruction::Assign(targets.into_iter().zip(values).collect(), start)
    }

    /// The place of the first variable of `system`.
    fn system(&mut self, system: &System, next: Place, source: &Term) -> Place {
        let key = (system.clone(), next, self.scope);
        if let Some(&first) = self.systems.get(&key) {
            return first;
        }
        let first = self.program.instructions.len();
        for _ in system.bodies() {
            self.add(Instruction::Fail, source);
        }
        self.binders.push(first);
        self.in_new_scope(|this| {
            for (place, body) in (first..).zip(system.bodies()) {
                this.program.instructions[place] = Instruction::Loop(this.term(body, next));
            }
        });
        self.binders.pop();
        self.systems.insert(key, first);
        first
    }

    fn in_new_scope<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes += 1;
        let outer = std::mem::replace(&mut self.scope, self.scopes);
        let result = lower(self);
        self.scope = outer;
        result
    }

    fn assigned_values(&mut self, assignment: &[(Target, Value)]) -> Vec<Formula> {
        self.draws = 0;
        assignment
            .iter()
            .map(|(_, value)| self.formula(value))
            .collect()
    }

    /// The block that holds `variable` at the present place.
    ///
    /// The `local`s of one kind make a stack, and a closed variable says how far down that stack it lies. One
    /// that lies below them all is free, like a global: the term is then a part of the body of its `local`.
    fn block(&mut self, variable: &Variable) -> usize {
        let (kind, outward) = (variable.behind(0), variable.outward());
        let open = self.levels.get(&kind).copied().unwrap_or(0);
        let key = match open.checked_sub(outward) {
            Some(level) => (kind, level),
            None => (kind.behind(outward - open), 0),
        };
        let layout = &mut self.program.layout;
        let block = self.blocks.entry(key);
        *block.or_insert_with_key(|(variable, level)| layout.block(variable, *level))
    }

    fn location(&mut self, Target { variable, indices }: &Target) -> Location {
        let block = self.block(variable);
        let known: Option<Vec<_>> = indices
            .iter()
            .map(|index| whole(&index.known()?).ok())
            .collect();
        let fixed = match known.as_deref() {
            Some([]) => Some(0..variable.cells()),
            Some(known) => variable.cell(known).map(|cell| cell..cell + 1),
            None => None,
        };
        let indices = self.formulas(indices);
        Location {
            block,
            indices,
            fixed,
        }
    }

    fn formulas(&mut self, values: &[Value]) -> Vec<Formula> {
        values.iter().map(|value| self.formula(value)).collect()
    }

    fn boxed<const N: usize>(&mut self, values: [&Value; N]) -> Box<[Formula; N]> {
        Box::new(values.map(|value| self.formula(value)))
    }

    fn formula(&mut self, value: &Value) -> Formula {
        spend(20);
        self.operators += 1;
        if self.operators > MOST_OPERATORS {
            stop(Stop::TooLarge(
                "written out, the values of one step have more than 4,000,000 operators",
            ));
        }
        match value.form() {
            Form::Number(number) => {
                whole(number).map_or_else(|_| Formula::Number(number.clone()), Formula::Small)
            }
            Form::Truth(truth) => Formula::Small((*truth).into()),
            Form::Read(target) => Formula::Read(self.location(target)),
            Form::Test(name) => {
                let Program {
                    test_cells, layout, ..
                } = &mut self.program;
                let cell = test_cells
                    .entry(name.clone())
                    .or_insert_with(|| layout.cell(2));
                Formula::Test(name.clone(), *cell)
            }
            Form::Unary(operator, v) => Formula::Unary(*operator, self.formula(v).into()),
            Form::Binary(operator, v, w) => Formula::Binary(*operator, self.boxed([v, w])),
            Form::If(c, v, w) => Formula::If(self.boxed([c, v, w])),
            Form::Flip(weight) => Formula::Flip(self.formula(weight).into(), self.draw_cell()),
            Form::Uniform(low, high) => Formula::Uniform(self.boxed([low, high]), self.draw_cell()),
        }
    }

    fn draw_cell(&mut self) -> Cell {
        if self.draws == self.program.draw_cells.len() {
            let cell = self.program.layout.cell(MOST_DRAWN);
            self.program.draw_cells.push(cell);
        }
        self.draws += 1;
        self.program.draw_cells[self.draws - 1]
    }
}
