//! Values and assignments as text. The plain style parses back to the same value.

use super::Style;
use crate::base::Name;
use crate::base::budget::spend;
use crate::term::{Bounds, Declaration, Domain, Form, Operator, Target, Unary, Value};
use crate::weight::Weight;

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    If,
    Or,
    Xor,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Signed,
    Power,
    Atom,
}

/// Whether a comparison would stand outside all parentheses in `value`.
fn has_bare_comparison(value: &Value) -> bool {
    match value.form() {
        Form::Binary(Operator::Compare(_), ..) => true,
        Form::Binary(Operator::And | Operator::Or | Operator::Xor, v, w) => {
            has_bare_comparison(v) || has_bare_comparison(w)
        }
        Form::If(_, _, last) => has_bare_comparison(last),
        _ => false,
    }
}

/// How tightly the text of `number` binds: `1/2` as a product, `-1` as a sign, and `1-r` as a sum.
fn level_of(number: &Weight) -> Level {
    let is_one_param = || {
        number
            .params()
            .iter()
            .any(|param| param.weight() == *number)
    };
    match number.constant() {
        Some(number) if number.parts().1 != 1.into() => Level::Product,
        Some(number) if number.sign().is_lt() => Level::Signed,
        Some(_) => Level::Atom,
        None if is_one_param() => Level::Atom,
        None => Level::Sum,
    }
}

impl Style {
    /// A value in this style.
    pub fn value(self, value: &Value) -> String {
        self.operand(value, Level::If)
    }

    /// `value`, in parentheses if it binds less tightly than `context`.
    pub(super) fn operand(self, value: &Value, context: Level) -> String {
        let (level, text) = self.form(value.form());
        spend(20 + text.len() as u64);
        if level < context {
            format!("({text})")
        } else {
            text
        }
    }

    fn pick(self, plain: &'static str, latex: &'static str) -> &'static str {
        if self == Self::Plain { plain } else { latex }
    }

    fn word(self, word: &str) -> String {
        match self {
            Self::Plain => word.to_owned(),
            Self::Latex => format!("\\mathsf{{{word}}}"),
        }
    }

    fn list<'a>(self, values: impl IntoIterator<Item = &'a Value>) -> String {
        let values: Vec<_> = values.into_iter().map(|value| self.value(value)).collect();
        values.join(", ")
    }

    /// The text of `form`, and how tightly it binds.
    fn form(self, form: &Form) -> (Level, String) {
        let applied = |function, arguments: String| {
            (Level::Atom, format!("{}({arguments})", self.word(function)))
        };
        match form {
            Form::Number(number) => (level_of(number), self.weight(number)),
            Form::Truth(truth) => (Level::Atom, self.word(&truth.to_string())),
            Form::Test(name) => (Level::Atom, self.name(name)),
            Form::Read(target) => (Level::Atom, self.target(target)),
            Form::Unary(Unary::Negative, v) => {
                (Level::Signed, format!("-{}", self.operand(v, Level::Power)))
            }
            Form::Unary(Unary::Not, v) => {
                let not = self.pick("!", "\\lnot ");
                (Level::Not, format!("{not}{}", self.operand(v, Level::Atom)))
            }
            Form::Unary(Unary::Floor, v) => applied("floor", self.value(v)),
            Form::Unary(Unary::Abs, v) => applied("abs", self.value(v)),
            Form::Binary(operator, v, w) => self.binary(v, *operator, w),
            Form::If(c, v, w) => {
                let words = ["if", "then", "else"].map(|word| self.word(word));
                let parts = words.into_iter().zip([c, v, w]);
                let parts: Vec<_> = parts
                    .flat_map(|(word, value)| [word, self.value(value)])
                    .collect();
                (Level::If, parts.join(self.pick(" ", "\\ ")))
            }
            Form::Flip(weight) => applied("flip", self.value(weight)),
            Form::Uniform(low, high) => {
                let [low, high] = [low, high].map(|end| self.operand(end, Level::Sum));
                applied("uniform", format!("{low}..{high}"))
            }
        }
    }

    fn binary(self, v: &Value, operator: Operator, w: &Value) -> (Level, String) {
        use Level::{And, Atom, Compare, Not, Or, Power, Product, Signed, Sum, Xor};
        let applied = |function| {
            (
                Atom,
                format!("{}({})", self.word(function), self.list([v, w])),
            )
        };
        let (level, left, sign, right) = match operator {
            Operator::Min => return applied("min"),
            Operator::Max => return applied("max"),
            Operator::Power if self == Self::Latex => {
                return (
                    Power,
                    format!("{{{}}}^{{{}}}", self.operand(v, Atom), self.value(w)),
                );
            }
            Operator::Power => (Power, Atom, "^", Atom),
            Operator::Plus => (Sum, Sum, " + ", Product),
            Operator::Minus => (Sum, Sum, " - ", Product),
            Operator::Times => (Product, Product, self.pick(" * ", " \\cdot "), Signed),
            Operator::Over => (Product, Product, " / ", Signed),
            Operator::Modulo => (Product, Product, self.pick(" % ", " \\bmod "), Signed),
            Operator::Compare(passes) => (Compare, Sum, self.comparison(passes), Sum),
            Operator::And => (And, Not, self.pick(" and ", " \\land "), And),
            Operator::Xor => (
                Xor,
                And,
                self.pick(" xor ", " \\mathbin{\\mathsf{xor}} "),
                Xor,
            ),
            Operator::Or => (Or, Xor, self.pick(" or ", " \\lor "), Or),
        };
        (
            level,
            format!("{}{sign}{}", self.operand(v, left), self.operand(w, right)),
        )
    }

    /// The sign of a comparison, with a space on each side.
    pub fn comparison(self, passes: [bool; 3]) -> &'static str {
        match passes {
            [true, false, false] => " < ",
            [true, true, _] => self.pick(" <= ", " \\le "),
            [true, false, true] => self.pick(" != ", " \\ne "),
            [false, false, _] => " > ",
            [false, true, true] => self.pick(" >= ", " \\ge "),
            [false, true, false] => " = ",
        }
    }

    /// `name[i, j]`, or `name` if there is no index.
    pub(super) fn indexed(self, name: &Name, indices: &[Value]) -> String {
        match indices {
            [] => self.name(name),
            _ => format!("{}[{}]", self.name(name), self.list(indices)),
        }
    }

    fn target(self, target: &Target) -> String {
        self.indexed(&target.variable.name, &target.indices)
    }

    /// The text ` := value`. A comparison gets parentheses there, since an `=` would be read as that of an equation.
    fn becomes(self, value: &Value) -> String {
        let context = if has_bare_comparison(value) {
            Level::Sum
        } else {
            Level::If
        };
        format!(" := {}", self.operand(value, context))
    }

    /// The text of an assignment: `x := v`, or `(x, y) := (v, w)`.
    pub(super) fn assignment(self, assignment: &[(Target, Value)]) -> String {
        if let [(target, value)] = assignment {
            return self.target(target) + &self.becomes(value);
        }
        let targets: Vec<_> = assignment.iter().map(|pair| self.target(&pair.0)).collect();
        let values = self.list(assignment.iter().map(|pair| &pair.1));
        format!("({}) := ({values})", targets.join(", "))
    }

    /// The text that stands between `local` and `in`.
    pub(super) fn bindings(self, assignment: &[(Target, Value)]) -> String {
        let binding = |cells: &[(Target, Value)]| {
            let (Target { variable, indices }, value) = &cells[0];
            let name = if variable.is_local() {
                self.declaration(variable)
            } else {
                self.name(&variable.name)
            };
            match indices.as_slice() {
                [] => name + &self.becomes(value),
                _ => format!(
                    "{name} := [{}]",
                    self.list(cells.iter().map(|cell| &cell.1))
                ),
            }
        };
        let variables = assignment.chunk_by(|a, b| a.0.variable == b.0.variable);
        let bindings: Vec<_> = variables.map(binding).collect();
        bindings.join(self.pick(", ", ",\\ "))
    }

    /// The text that declares `variable`: `x : 0..3`, or `deck[1..3] : bool`.
    pub fn declaration(self, variable: &Declaration) -> String {
        let mut text = self.name(&variable.name);
        if !variable.dimensions.is_empty() {
            let dimensions: Vec<_> = variable.dimensions.iter().map(Bounds::to_string).collect();
            text += &format!("[{}]", dimensions.join(", "));
        }
        match variable.domain {
            Domain::Bool => format!("{text} : {}", self.word("bool")),
            Domain::Range(bounds) => format!("{text} : {bounds}"),
        }
    }
}
