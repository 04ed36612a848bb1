//! Puts a fresh `expr` for each command, and a fresh test for each comparison.
//!
//! What is proved of the result holds of the original, as an instance. A loop becomes one `expr` as a whole if
//! only the store keeps it going or ends it, or if a weight in it reads the store.
//!
//! So `x := 1; (assert(x < y) & a)` becomes `E;(t & a)`, for an `expr` E and a test t, and code that knows nothing of
//! variables can work on it.

use crate::base::{Map, Name};
use crate::kernel::{Error, Theorem};
use crate::term::{
    Condition, Connective, Equation, Features, Node, Substitution, Term, replace, subterms,
};

/// The stand-ins that have been made so far. Equal parts get the same stand-in.
#[derive(Default)]
pub struct Abstraction {
    terms: Map<Term, Term>,
    conditions: Map<Condition, Condition>,
    /// What each stand-in stands for.
    back: Substitution,
}

/// Whether `term` becomes one `expr` as a whole.
fn is_opaque(term: &Term) -> bool {
    let is_open_command = |part: &&Term| matches!(part.node(), Node::Store(_)) && !part.is_closed();
    match term.node() {
        _ if !term.is_closed() => false,
        Node::Store(_) => true,
        Node::Rec(..) => term.has(Features::SILENT) || subterms([term]).iter().any(is_open_command),
        _ => false,
    }
}

impl Abstraction {
    /// `term` with a stand-in for each command and each comparison.
    pub fn term(&mut self, term: &Term) -> Term {
        replace(|part, _| match part.node() {
            _ if !part.has(Features::STORE) => Some(part.clone()),
            Node::Test(condition) => Some(Term::test(&self.condition(condition))),
            _ => is_opaque(part).then(|| self.stand_in(part)),
        })(term)
    }

    /// `equation` with stand-ins on both sides.
    pub fn equation(&mut self, equation: &Equation) -> Equation {
        Equation::new(&self.term(&equation.left), &self.term(&equation.right))
    }

    fn fresh_name(&self) -> Name {
        let number = self.back.terms.len() + self.back.tests.len();
        Name::new("?").indexed(&[number as i64])
    }

    fn stand_in(&mut self, term: &Term) -> Term {
        if let Some(known) = self.terms.get(term) {
            return known.clone();
        }
        let expr = Term::new(Node::Expr {
            name: self.fresh_name(),
            productive: !term.is_nullable(),
        });
        self.terms.insert(term.clone(), expr.clone());
        self.back.terms.insert(expr.clone(), term.clone());
        expr
    }

    fn condition(&mut self, condition: &Condition) -> Condition {
        if let Some(known) = self.conditions.get(condition) {
            return known.clone();
        }
        let result = match condition.connective() {
            Connective::Constant(_) | Connective::Test(_) => condition.clone(),
            Connective::Not(c) => self.condition(c).not(),
            Connective::And(c, d) => self.condition(c).and(&self.condition(d)),
            Connective::Or(c, d) => self.condition(c).or(&self.condition(d)),
            Connective::Holds(_) => {
                let name = self.fresh_name();
                self.back.tests.insert(name.clone(), condition.clone());
                Condition::new(Connective::Test(name))
            }
        };
        self.conditions.insert(condition.clone(), result.clone());
        result
    }

    /// `term` with the original parts in the place of their stand-ins.
    pub fn restore(&self, term: &Term) -> Term {
        self.back.apply(term).unwrap_or_else(|| term.clone())
    }

    /// The instance of `theorem` that has the original parts in the place of their stand-ins.
    pub fn instance(&self, theorem: &Theorem) -> Result<Theorem, Error> {
        theorem.instantiate(&self.back)
    }
}
