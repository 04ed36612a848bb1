//! Hash-consed terms with one binder, an n-ary fixpoint with de Bruijn indices.
//!
//! Any term can be built. Each knows whether it is closed and well-formed, and the kernel takes only those.

mod arithmetic;
mod bdd;
mod command;
mod condition;
mod equation;
mod locals;
mod node;
mod order;
mod rewrite;
pub mod silent;
mod store;
mod sugar;
mod symbols;
mod system;
mod unknowns;
mod value;
mod variable;

pub use arithmetic::{ArithmeticError, MAX_EXPONENT, Operator, Unary, truth, whole};
pub use bdd::{Atom, Bdd};
pub use condition::{Condition, Connective};
pub use equation::Equation;
pub use locals::Closer;
pub use node::{Assignment, Command, Features, MAX_DEPTH, Node, System, TOO_DEEP, Term, Var};
pub use rewrite::{Substitution, binding, replace};
pub use store::{Content, Store};
pub use symbols::{Symbols, count_subterms, subterms};
pub use value::{Form, Target, Value};
pub use variable::{Binder, Bounds, Declaration, Domain, Variable};
