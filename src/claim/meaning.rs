//! What a name can stand for.

use std::sync::Arc;

use super::names::{NameTable, Origin, SymbolId, SymbolOf};
use crate::base::{Map, Name, drop_deep};
use crate::syntax::ast;
use crate::term::{Form, Node, Target, Term, Value, Variable};
use crate::weight::{Param, Range};

/// What each name in one statement refers to.
pub type Names = NameTable<Meaning>;
/// Something that a name can refer to.
pub type Symbol = SymbolOf<Meaning>;

/// A `let` with arguments, such as `let retry[w](e) = fix x. e +[w] a;x`.
///
/// It is kept as syntax and expanded anew for each list of arguments. It keeps its own table of names, so its `a` means
/// at every use what it meant where the `let` was written.
pub struct Macro {
    /// The `let` as it is written.
    pub definition: Arc<ast::Let>,
    /// What the names in its text refer to.
    pub names: Arc<Names>,
    /// The meanings of the names that no earlier statement declared, as they were fixed when the `let` was read.
    pub captured: Map<SymbolId, Meaning>,
    /// The body of the `let`, expanded with stand-ins for its arguments.
    pub trial: Term,
}

/// Drops the names one by one, since a chain of abbreviations may be too long for the stack.
impl Drop for Macro {
    fn drop(&mut self) {
        let names = std::mem::take(&mut self.names);
        drop_deep((names, std::mem::take(&mut self.captured)));
    }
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
    /// A `let` with no arguments, or a variable of a `system`. Its locals are still open, so that an error in a run can
    /// name them.
    Abbreviation(Term),
    Macro(Arc<Macro>),
    /// A name whose declaration had an error, which has been reported.
    Broken,
}

impl Meaning {
    /// Whether declaring one name both as `self` and as `other` only says the same thing twice.
    pub fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::Param(a), Self::Param(b)) => a == b,
            (Self::Test, Self::Test) => true,
            (Self::Variable(a), Self::Variable(b)) => a == b,
            _ => false,
        }
    }

    /// Whether the name stands for a number.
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

    /// The kind of thing that the name stands for, as a noun phrase such as "an action".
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

impl Symbol {
    /// The meaning that an earlier statement has given this symbol, if any.
    pub fn declared(&self) -> Option<&Meaning> {
        match &self.origin {
            Origin::Scope(entry) => Some(&entry.value),
            _ => None,
        }
    }

    /// Whether the symbol is declared or bound as a number.
    pub fn is_value(&self) -> bool {
        match &self.origin {
            Origin::Scope(entry) => entry.value.is_value(),
            Origin::Index | Origin::Local { .. } | Origin::Constant | Origin::ValueArgument => true,
            Origin::Undeclared { .. } | Origin::ExprArgument { .. } | Origin::Definition { .. } => {
                false
            }
        }
    }
}

impl Names {
    /// The parameters that earlier statements have declared, and that this one names.
    pub fn declared_params(&self) -> impl Iterator<Item = Param> {
        self.symbols()
            .filter_map(|(_, symbol)| match symbol.declared()? {
                Meaning::Param(param) => Some(param.clone()),
                _ => None,
            })
    }
}
