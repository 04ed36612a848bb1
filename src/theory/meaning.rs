//! What a name can stand for.

use std::sync::Arc;

use crate::base::{Map, Name};
use crate::syntax::ast;
use crate::term::{Form, Node, Target, Term, Value, Variable};
use crate::weight::{Param, Range};

/// A `let` with arguments.
pub struct Macro {
    pub definition: Arc<ast::Let>,
    /// What its other names meant where it was defined.
    pub captured: Map<Name, Meaning>,
}

/// What a name stands for.
#[derive(Clone)]
pub enum Meaning {
    /// An action or an `expr`.
    Symbol(Term),
    Test,
    Param(Param),
    /// An argument in brackets, or a parameter whose range is one value.
    Argument(Value),
    /// A `const`, or the index of a `for`.
    Constant(Value),
    Variable(Variable),
    Abbreviation(Term),
    Macro(Arc<Macro>),
    /// Its declaration had an error, which has been reported.
    Broken,
}

impl Meaning {
    /// Whether declaring both under one name says the same thing twice.
    pub fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::Param(a), Self::Param(b)) => a == b,
            (Self::Test, Self::Test) => true,
            (Self::Variable(a), Self::Variable(b)) => a == b,
            _ => false,
        }
    }

    /// Whether it stands for a number.
    pub fn is_value(&self) -> bool {
        matches!(
            self,
            Self::Param(_) | Self::Argument(_) | Self::Constant(_) | Self::Variable(_)
        )
    }

    /// The action that it stands for, if any.
    pub fn action(&self) -> Option<&Name> {
        match self {
            Self::Symbol(term) | Self::Abbreviation(term)
                if let Node::Action(name) = term.node() =>
            {
                Some(name)
            }
            _ => None,
        }
    }

    /// The variable or the cell that it stands for, if any.
    pub fn target(&self) -> Option<Target> {
        match self {
            Self::Variable(variable) => Some(Target {
                variable: variable.clone(),
                indices: Vec::new(),
            }),
            Self::Argument(value) if let Form::Read(target) = value.form() => Some(target.clone()),
            _ => None,
        }
    }

    /// The keyword that would declare an undeclared name with this meaning.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Test => "test",
            Self::Param(_) => "param",
            _ => "action",
        }
    }

    /// What it is, as a noun phrase.
    pub fn describe(&self) -> String {
        match self {
            Self::Symbol(term) => match term.node() {
                Node::Expr {
                    productive: true, ..
                } => "a productive `expr`",
                Node::Expr { .. } => "an `expr`",
                _ => "an action",
            },
            Self::Param(param) if matches!(param.range(), Range::Dist(_)) => {
                "a parameter of a `dist`"
            }
            Self::Param(param) => return format!("a parameter in {}", param.range()),
            Self::Test => "a test",
            Self::Argument(_) => "a weight",
            Self::Constant(_) => "a constant",
            Self::Variable(variable) if variable.dimensions.is_empty() => {
                return format!("a variable in {}", variable.domain);
            }
            Self::Variable(array) => return format!("an array of values in {}", array.domain),
            Self::Abbreviation(_) | Self::Broken => "an abbreviation",
            Self::Macro(_) => "an abbreviation with arguments",
        }
        .to_owned()
    }
}
