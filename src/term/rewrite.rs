//! Substitution: for fixpoint variables, and for names.

use std::collections::BTreeMap;

use super::{Condition, Equation, Features, Form, Node, Symbols, System, Term, Value, Var};
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::weight::{Param, Probability, RangeError, Weight};

/// Rebuilds terms from the top down, visiting each shared part once.
struct Rebuild<R, W, V> {
    /// Given a subterm and the number of binders above it, its replacement, or `None` to go on inside.
    replace: R,
    /// Gives the new weight of each choice.
    reweigh: W,
    /// Gives the replacement for each value of a command.
    revalue: V,
    make_system: fn(Vec<Term>) -> System,
    terms: Map<(Term, u32), Term>,
    systems: Map<(System, u32), System>,
}

impl<R, W, V> Rebuild<R, W, V>
where
    R: FnMut(&Term, u32) -> Option<Term>,
    W: FnMut(&Probability) -> Probability,
    V: FnMut(&Value) -> Value,
{
    fn new(replace: R, reweigh: W, revalue: V) -> Self {
        Self {
            replace,
            reweigh,
            revalue,
            make_system: System::new,
            terms: Map::default(),
            systems: Map::default(),
        }
    }

    fn term(&mut self, term: &Term, binders: u32) -> Term {
        spend(4);
        if let Some(result) = (self.replace)(term, binders) {
            return result;
        }
        let key = (term.clone(), binders);
        if let Some(result) = self.terms.get(&key) {
            return result.clone();
        }
        let result = match term.node() {
            Node::Seq(e, f) | Node::Amp(e, f) => {
                term.with_operands(&self.term(e, binders), &self.term(f, binders))
            }
            Node::Choice(w, e, f) => self
                .term(e, binders)
                .choice(&(self.reweigh)(w), &self.term(f, binders)),
            Node::Rec(system, index) => self.system(system, binders).component(*index as usize),
            Node::Store(command) => {
                let command = command.map_terms(|part| self.term(part, binders));
                Term::new(Node::Store(command.map_values(&mut self.revalue)))
            }
            Node::Fail
            | Node::Skip
            | Node::Action(_)
            | Node::Test(_)
            | Node::Expr { .. }
            | Node::Var(_) => {
                return term.clone();
            }
        };
        self.terms.insert(key, result.clone());
        result
    }

    fn system(&mut self, system: &System, binders: u32) -> System {
        let key = (system.clone(), binders);
        if let Some(result) = self.systems.get(&key) {
            return result.clone();
        }
        let bodies = system.bodies().iter();
        let bodies = bodies.map(|body| self.term(body, binders + 1)).collect();
        let result = (self.make_system)(bodies);
        self.systems.insert(key, result.clone());
        result
    }
}

/// A function that replaces subterms, and remembers its work from one term to the next. `by` gets a subterm
/// and the number of binders above it, and gives the replacement, or `None` to look further inside.
pub fn replace(by: impl FnMut(&Term, u32) -> Option<Term>) -> impl FnMut(&Term) -> Term {
    let mut rebuild = Rebuild::new(by, Probability::clone, Value::clone);
    move |term| rebuild.term(term, 0)
}

/// A function that turns a closed term into a body, in which `expr` number `i` of `unknowns` is variable `i`.
///
/// It undoes [`Term::at`]: with the one unknown `X`, it turns `a;X` into the body of `fix x. a;x`.
pub fn binding(unknowns: &[Term]) -> impl FnMut(&Term) -> Term {
    let places: Map<_, _> = unknowns.iter().zip(0..).collect();
    replace(move |term, binder| match places.get(term) {
        Some(&index) => Some(Term::new(Node::Var(Var { binder, index }))),
        None => (!term.has(Features::EXPR)).then(|| term.clone()),
    })
}

impl Term {
    /// Puts `image(var)` for each free fixpoint variable. Both `var` and its image count binders from the top of the
    /// term.
    pub fn map_variables(&self, image: impl FnMut(Var) -> Self) -> Self {
        self.with_variables(image, System::new)
    }

    fn with_variables(
        &self,
        mut image: impl FnMut(Var) -> Self,
        make_system: fn(Vec<Term>) -> System,
    ) -> Self {
        let replace = |term: &Term, binders| match term.node() {
            _ if term.loose() <= binders => Some(term.clone()),
            Node::Var(var) => {
                let binder = var.binder - binders;
                Some(image(Var { binder, ..*var }).shifted(binders))
            }
            _ => None,
        };
        let mut rebuild = Rebuild::new(replace, Probability::clone, Value::clone);
        rebuild.make_system = make_system;
        rebuild.term(self, 0)
    }

    /// The same term, moved under `binders` more binders.
    pub fn shifted(&self, binders: u32) -> Self {
        if binders == 0 || self.is_closed() {
            return self.clone();
        }
        self.map_variables(|var| {
            Self::new(Node::Var(Var {
                binder: var.binder + binders,
                ..var
            }))
        })
    }

    /// A body with its binder taken away and `value(i)` put for variable `i`: the paper's `e[d/x]`.
    pub fn open(&self, mut value: impl FnMut(usize) -> Self) -> Self {
        self.map_variables(|var| match var.binder {
            0 => value(var.index as usize),
            binder => Self::new(Node::Var(Var {
                binder: binder - 1,
                ..var
            })),
        })
    }

    /// A body with its binder taken away and `values[i]` put for variable `i`.
    pub fn at(&self, values: &[Self]) -> Self {
        self.open(|index| values[index].clone())
    }

    /// The body of a fixpoint with the fixpoint put for its variable; `None` for any other term.
    pub fn unfolded(&self) -> Option<Self> {
        let Node::Rec(system, index) = self.node() else {
            return None;
        };
        let body = system.bodies().get(*index as usize)?;
        if !self.is_closed() || !self.is_well_formed() {
            return Some(body.open(|index| system.component(index)));
        }
        // The check of this fixpoint has covered the loops inside it.
        let component = |var: Var| system.component(var.index as usize);
        Some(body.with_variables(component, System::already_checked))
    }
}

impl System {
    /// The paper's `e[k]`: the system with `k` done at each of its exits.
    ///
    /// So `x = skip & a;x` becomes `x = k & a;x`, whose solution is equal to `a*;k`.
    pub fn continued(&self, k: &Term) -> Self {
        Self::new(
            self.bodies()
                .iter()
                .map(|body| continued(body, k))
                .collect(),
        )
    }
}

fn continued(body: &Term, k: &Term) -> Term {
    replace(|part, _| match part.node() {
        Node::Skip => Some(k.clone()),
        Node::Fail | Node::Var(_) => Some(part.clone()),
        _ if part.is_closed() => Some(part.seq(k)),
        Node::Seq(first, rest) => Some(first.seq(&continued(rest, k))),
        _ => None,
    })(body)
}

/// What to put for names: terms for actions and `expr`s, conditions for tests, weights for parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Substitution {
    /// The term for each action or `expr`. Each such term is closed.
    pub terms: BTreeMap<Term, Term>,
    /// The condition for each test.
    pub tests: BTreeMap<Name, Condition>,
    /// The weight for each parameter.
    pub params: BTreeMap<Param, Weight>,
}

impl Substitution {
    /// The instances of `terms`; `None` if a weight would be undefined or leave [0,1].
    pub fn apply_all<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Option<Vec<Term>> {
        self.instances(terms, Probability::new)
    }

    /// The instance of a term inside a proof, where a weight need not be defined on its whole range.
    pub fn apply_where_defined(&self, term: &Term) -> Option<Term> {
        self.instances([term], Probability::where_defined)?.pop()
    }

    fn instances<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
        check: fn(Weight) -> Result<Probability, RangeError>,
    ) -> Option<Vec<Term>> {
        let only_exprs = self.tests.is_empty()
            && self.params.is_empty()
            && self.terms.keys().all(|t| t.has(Features::EXPR));
        let (mut conditions, mut weights, mut in_range) = (Map::default(), Map::default(), true);
        let replace = |term: &Term, _| match term.node() {
            _ if only_exprs && !term.has(Features::EXPR) => Some(term.clone()),
            Node::Action(_) | Node::Expr { .. } => self.terms.get(term).cloned(),
            Node::Test(c) => Some(Term::test(
                &c.substitute(&mut |name| self.tests.get(name).cloned(), &mut conditions),
            )),
            _ => None,
        };
        let reweigh = |weight: &Probability| {
            if self.params.is_empty() || weight.constant().is_some() {
                return weight.clone();
            }
            let instance =
                || check(weight.substitute(|param| self.params.get(param).cloned())?).ok();
            let instance: &Option<Probability> =
                weights.entry(weight.clone()).or_insert_with(instance);
            in_range &= instance.is_some();
            instance.as_ref().unwrap_or(weight).clone()
        };
        let mut defined = true;
        let revalue = |value: &Value| {
            let instance = self.value(value);
            defined &= instance.is_some();
            instance.unwrap_or_else(|| value.clone())
        };
        let mut rebuild = Rebuild::new(replace, reweigh, revalue);
        let instances = terms
            .into_iter()
            .map(|term| rebuild.term(term, 0))
            .collect();
        (in_range && defined).then_some(instances)
    }

    /// The instance of a value; `None` if a weight would be undefined.
    fn value(&self, value: &Value) -> Option<Value> {
        let mut defined = true;
        let instance = value.substitute(&mut |form| match form {
            Form::Test(name) => Some(self.tests.get(name)?.value()),
            Form::Number(weight) => {
                let instance = weight.substitute(|param| self.params.get(param).cloned());
                defined &= instance.is_some();
                instance.map(Value::number)
            }
            _ => None,
        });
        defined.then_some(instance)
    }

    /// The instance of one term.
    pub fn apply(&self, term: &Term) -> Option<Term> {
        self.apply_all([term])?.pop()
    }

    /// Whether the substitution has a value for each action, `expr`, test and parameter in `names`.
    pub fn covers(&self, names: &Symbols) -> bool {
        let has_action = |name: &Name| {
            self.terms
                .contains_key(&Term::new(Node::Action(name.clone())))
        };
        names.actions.iter().all(has_action)
            && names.exprs.iter().all(|expr| self.terms.contains_key(expr))
            && names.tests.iter().all(|test| self.tests.contains_key(test))
            && names
                .params
                .iter()
                .all(|param| self.params.contains_key(param))
    }

    /// This substitution and then `next`, where neither has a parameter.
    pub fn then(&self, next: &Self) -> Option<Self> {
        let mut both = next.clone();
        for (name, value) in &self.terms {
            both.terms.insert(name.clone(), next.apply(value)?);
        }
        for (name, value) in &self.tests {
            let image = &mut |test: &Name| next.tests.get(test).cloned();
            both.tests
                .insert(name.clone(), value.substitute(image, &mut Map::default()));
        }
        Some(both)
    }

    /// The instance of an equation, if both of its sides are well-formed.
    pub fn well_formed(&self, equation: &Equation) -> Option<Equation> {
        let instance = self.equation(equation)?;
        (instance.left.is_well_formed() && instance.right.is_well_formed()).then_some(instance)
    }

    /// The instance of an equation.
    pub fn equation(&self, equation: &Equation) -> Option<Equation> {
        let [left, right] = self.apply_all(equation.sides())?.try_into().ok()?;
        Some(Equation { left, right })
    }
}
