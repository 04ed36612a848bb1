//! Terms as text. The plain style parses back to the same term.
//!
//! The printer writes few parentheses: each place asks for a `Level`, and a form that binds less tightly is put in
//! parentheses there. It also writes the short forms, which terms do not hold:
//!
//! ```text
//! a & a & a              3a
//! fix x. skip & a;x      a*
//! c;a & !c;b             if c then a else b
//! fix x. c;a;x & !c      while c do a
//! ```

use std::ops::Range;

use super::binders::Binders;
use super::sugar::{conditional, seems_fair_among, starred, while_loop};
use super::values;
use super::{Abbreviation, Notation, Style};
use crate::base::Name;
use crate::base::budget::{Stop, spend, stop};
use crate::term::{
    Command, Condition, Connective, Domain, Features, Form, Node, System, Term, Value,
};
use crate::weight::Field;

const MAX_TEXT: usize = 64 << 20;

/// A term as text, and where each of its subterms lies in that text.
pub struct Printed {
    pub text: String,
    /// Each subterm that is written, with its range of bytes in `text`.
    pub parts: Vec<(Term, Range<usize>)>,
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// `fix`, `if` and `while`: in parentheses under any operator, since their ends are hard to see.
    Keyword,
    Choice,
    Amp,
    Seq,
    Copies,
    Assign,
    Atom,
}

impl Notation {
    /// `term` as text.
    pub fn term(&self, term: &Term) -> String {
        self.print(term, Style::Plain).text
    }

    /// `condition` as it stands after `if`.
    pub fn condition(&self, condition: &Condition) -> String {
        let mut printer = Printer::new(self, Style::Plain, []);
        printer.condition(condition, 0);
        printer.out.text
    }

    /// `term` as text, in the given style.
    pub fn print(&self, term: &Term, style: Style) -> Printed {
        let mut printer = Printer::new(self, style, [term]);
        printer.term(term, Level::Keyword);
        printer.out
    }

    /// `condition` as text, in parentheses if it has an `and` or an `or`.
    pub fn guard(&self, condition: &Condition) -> String {
        let mut printer = Printer::new(self, Style::Plain, []);
        printer.condition(condition, 2);
        printer.out.text
    }

    /// Each name that `abbreviation` defines, with the text of its right-hand side.
    pub fn definition(&self, abbreviation: &Abbreviation, style: Style) -> Vec<(Name, String)> {
        let text = |printer: &mut Printer| std::mem::take(&mut printer.out.text);
        match abbreviation {
            Abbreviation::Let(name, term) => {
                let mut printer = Printer::new(self, style, [term]);
                printer.expanded(term, Level::Keyword);
                vec![(name.clone(), text(&mut printer))]
            }
            Abbreviation::System(system) => {
                let names: Vec<_> = system
                    .solution()
                    .iter()
                    .filter_map(|term| self.abbreviations.get(term))
                    .cloned()
                    .collect();
                let mut printer = Printer::new(self, style, system.bodies());
                printer.binders.enter_named(names.clone());
                let equation = |(name, body)| {
                    printer.term(body, Level::Keyword);
                    (name, text(&mut printer))
                };
                names
                    .into_iter()
                    .zip(system.bodies())
                    .map(equation)
                    .collect()
            }
        }
    }
}

/// Writes one text, from left to right.
struct Printer<'a> {
    notation: &'a Notation,
    style: Style,
    /// The text of `;`. It has a space after it in a program with variables, which reads better so.
    semicolon: &'static str,
    binders: Binders<'a>,
    out: Printed,
}

/// Whether `condition` cannot stand as an expression by itself.
fn needs_assert(condition: &Condition) -> bool {
    match condition.connective() {
        Connective::Constant(_) | Connective::Test(_) | Connective::Not(_) => false,
        Connective::And(..) | Connective::Or(..) => true,
        Connective::Holds(value) => {
            !matches!(value.form(), Form::Read(target) if target.variable.domain == Domain::Bool)
        }
    }
}

/// Whether `choice` is a chain of coins that looks like a fair choice, as `a +[1/3] b +[1/3] c` does.
fn seems_fair(choice: &Term) -> bool {
    let Node::Choice(weight, _, rest) = choice.node() else {
        return false;
    };
    matches!(rest.node(), Node::Choice(next, ..) if next == weight)
        && weight
            .constant()
            .and_then(seems_fair_among)
            .is_some_and(|operands| {
                let chain = std::iter::successors(Some(choice), |link| match link.node() {
                    Node::Choice(own, _, rest) if own == weight => Some(rest),
                    _ => None,
                });
                chain.take(operands + 1).inspect(|_| spend(1)).count() == operands
            })
}

fn starts_with_a_test(mut term: &Term) -> bool {
    while let Some((first, _)) = term.operands() {
        spend(1);
        term = first;
    }
    matches!(term.node(), Node::Test(_))
}

fn ends_in_a_truth_assignment(mut term: &Term) -> bool {
    while let Node::Seq(_, last) | Node::Amp(_, last) = term.node() {
        spend(1);
        term = last;
    }
    let Node::Store(Command::Assign(assignment)) = term.node() else {
        return false;
    };
    matches!(assignment.as_slice(), [(target, _)] if target.variable.domain == Domain::Bool)
}

impl<'a> Printer<'a> {
    fn new(
        notation: &'a Notation,
        style: Style,
        roots: impl IntoIterator<Item = &'a Term>,
    ) -> Self {
        let out = Printed {
            text: String::new(),
            parts: Vec::new(),
        };
        let roots: Vec<_> = roots.into_iter().collect();
        let uses_store = roots.iter().any(|root| root.has(Features::STORE));
        Self {
            notation,
            style,
            semicolon: if uses_store { "; " } else { ";" },
            binders: Binders::new(notation, roots),
            out,
        }
    }

    fn text(&mut self, text: &str) {
        spend(2 + text.len() as u64 / 8);
        if self.out.text.len() > MAX_TEXT {
            stop(Stop::TooLarge(
                "the term takes more than 64 MiB to write out",
            ));
        }
        self.out.text.push_str(text);
    }

    /// Writes `plain` or `latex`, as the style says.
    fn put(&mut self, plain: &str, latex: &str) {
        self.text(if self.style == Style::Plain {
            plain
        } else {
            latex
        });
    }

    /// Writes a keyword. `word` includes the spaces around it.
    fn keyword(&mut self, word: &str) {
        match self.style {
            Style::Plain => self.text(word),
            Style::Latex => self.text(
                &word
                    .replace(' ', "\\ ")
                    .replace(word.trim(), &format!("\\mathsf{{{}}}", word.trim())),
            ),
        }
    }

    fn name(&mut self, name: &str) {
        self.text(&self.style.name(name));
    }

    /// Writes what `inside` does, in parentheses if they are `needed`.
    fn grouped(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.text(if needed { "(" } else { "" });
        inside(self);
        self.text(if needed { ")" } else { "" });
    }

    /// Writes `term`, by its name if it has one, in a place that asks for the level `context`.
    fn term(&mut self, term: &Term, context: Level) {
        let start = self.out.text.len();
        match self.notation.abbreviations.get(term) {
            Some(name) => self.name(name),
            None => self.expanded(term, context),
        }
        self.out
            .parts
            .push((term.clone(), start..self.out.text.len()));
    }

    /// Writes `term` by its outermost operator, even if it has a name.
    fn expanded(&mut self, term: &Term, context: Level) {
        spend(4);
        if let Some((c, yes, Some(no))) = conditional(term) {
            return self.grouped(context > Level::Keyword, |p| p.branch(c, yes, no));
        }
        match term.node() {
            Node::Skip => self.keyword("skip"),
            Node::Fail => self.keyword("fail"),
            Node::Action(name) if let Some(assignment) = self.notation.final_stores.get(name) => {
                self.expanded(assignment, context);
            }
            Node::Action(name) if self.style == Style::Latex && !name.indices().is_empty() => {
                let indices: Vec<_> = name
                    .indices()
                    .iter()
                    .map(|&index| Value::number(index))
                    .collect();
                self.text(&self.style.indexed(&name.stem(), &indices));
            }
            Node::Action(name) | Node::Expr { name, .. } => self.name(name),
            Node::Var(var) => {
                let name = self.binders.fixpoint_variable(*var).cloned();
                self.name(name.as_deref().unwrap_or("…"));
            }
            Node::Test(c) if needs_assert(c) => {
                self.put("assert", "");
                self.grouped(true, |p| p.condition(c, 0));
            }
            Node::Test(c) => self.condition(c, 0),
            Node::Seq(..) | Node::Amp(..) => self.list(term, context),
            Node::Choice(..) if self.notation.many_way.contains(term) && self.many_way(term) => {}
            Node::Choice(weight, e, f) => {
                let text = self.style.weight(weight);
                self.coin(e, &text, f, seems_fair(term), context);
            }
            Node::Rec(system, index) => self.fixpoint(system, *index as usize, context),
            Node::Store(command) => self.command(term, command, context),
        }
    }

    fn command(&mut self, term: &Term, command: &Command, context: Level) {
        let style = self.style;
        match command {
            Command::Assign(_) => {
                let text = style.assignment(&self.binders.assignment(command));
                self.grouped(context > Level::Assign, |p| p.text(&text));
            }
            Command::Act(name, indices) => {
                let indices = Vec::from_iter(indices.iter().map(|index| self.binders.value(index)));
                self.text(&style.indexed(name, &indices));
            }
            Command::Local(_, body) => self.grouped(context > Level::Keyword, |p| {
                let bindings = p.binders.enter_local(term, command);
                p.keyword("local ");
                p.text(&style.bindings(&bindings));
                p.keyword(" in ");
                p.term(body, Level::Keyword);
                p.binders.leave_local(command);
            }),
            Command::Choose(branches) => {
                let text = |weight| style.value(&self.binders.value(weight));
                match branches.as_slice() {
                    [(e, weight), (f, rest)] if *rest == weight.complement() => {
                        self.coin(e, &text(weight), f, false, context);
                    }
                    _ => {
                        let branches = Vec::from_iter(branches.iter().map(|(e, w)| (e, text(w))));
                        self.mixture(branches.into_iter());
                    }
                }
            }
        }
    }

    /// Writes `e +[weight] f`. With `brackets`, an `f` that is a choice gets parentheses, though it needs none.
    fn coin(&mut self, e: &Term, weight: &str, f: &Term, brackets: bool, context: Level) {
        self.grouped(context > Level::Choice, |p| {
            p.left_operand(e, Level::Amp, f);
            p.put(
                &format!(" +[{weight}] "),
                &format!(" \\oplus_{{{weight}}} "),
            );
            p.term(f, if brackets { Level::Amp } else { Level::Choice });
        });
    }

    /// Writes the operand of `&` or of a coin that stands before `next`. It gets parentheses in `(b := c) & d`, where a
    /// reader would take the `&` for a part of the value.
    fn left_operand(&mut self, term: &Term, context: Level, next: &Term) {
        let misleads = starts_with_a_test(next) && ends_in_a_truth_assignment(term);
        self.term(term, if misleads { Level::Atom } else { context });
    }

    /// Writes the operand of `else` or `do`. Another `if` or `while` needs no parentheses there.
    fn operand(&mut self, term: &Term) {
        let keyword = matches!(conditional(term), Some((_, _, Some(_))))
            || matches!(term.node(), Node::Rec(system, _) if while_loop(system).is_some());
        self.term(
            term,
            if keyword {
                Level::Keyword
            } else {
                Level::Copies
            },
        );
    }

    fn branch(&mut self, c: &Condition, yes: &Term, no: &Term) {
        self.keyword("if ");
        self.condition(c, 0);
        self.keyword(" then ");
        self.term(yes, Level::Choice);
        self.keyword(" else ");
        self.operand(no);
    }

    /// The operands of a chain of `&` or of `;`: those before the last, and the last.
    fn chain<'t>(&self, term: &'t Term) -> (Vec<&'t Term>, &'t Term) {
        let mut items = Vec::new();
        let mut last = term;
        while let Some((item, rest)) = last.operands().filter(|_| last.same_operator(term)) {
            let is_named = self.notation.abbreviations.contains_key(last);
            let is_if = matches!(conditional(last), Some((_, _, Some(_))));
            if (is_named || is_if) && last != term {
                break;
            }
            spend(1);
            items.push(item);
            last = rest;
            if item == rest {
                break;
            }
        }
        (items, last)
    }

    /// Writes a chain of `&` or of `;`. Equal operands at its end are written `3e` or `e^3`.
    fn list(&mut self, term: &Term, context: Level) {
        let is_amp = matches!(term.node(), Node::Amp(..));
        let (mut items, last) = self.chain(term);
        let mut run = 1 + items.iter().rev().take_while(|item| **item == last).count();
        if !is_amp && run == 2 {
            run = 1;
        }
        items.truncate(items.len() + 1 - run);
        // How tightly the chain, an operand and a run bind.
        let (level, inner, of_run) = match is_amp {
            true => (Level::Amp, Level::Seq, Level::Copies),
            false => (Level::Seq, Level::Assign, Level::Atom),
        };
        let (plain, latex) = match is_amp {
            true => (" & ", " \\mathrel{\\&} "),
            false => (self.semicolon, " \\mathrel{;} "),
        };
        let own = if items.is_empty() { of_run } else { level };
        self.grouped(context > own, |p| {
            let mut starts = Vec::new();
            let mut rest = term;
            for item in items {
                starts.push((rest.clone(), p.out.text.len()));
                rest = rest.operands().map_or(rest, |(_, rest)| rest);
                match is_amp {
                    true => p.left_operand(item, inner, rest),
                    false => p.term(item, inner),
                }
                p.put(plain, latex);
            }
            match run {
                1 => p.term(last, level),
                _ if is_amp => p.copies(run, last),
                _ => p.postfix(last, &format!("^{run}"), &format!("^{{{run}}}")),
            }
            for (rest, start) in starts {
                p.out.parts.push((rest, start..p.out.text.len()));
            }
        });
    }

    /// Writes `count` copies of `term`, as in `3a` or `3 skip`.
    fn copies(&mut self, count: usize, term: &Term) {
        let is_glued = matches!(
            term.node(),
            Node::Action(_) | Node::Expr { .. } | Node::Var(_) | Node::Seq(..)
        );
        let space = if is_glued { "" } else { " " };
        self.put(&format!("{count}{space}"), &format!("{count}\\,"));
        self.term(term, Level::Atom);
    }

    fn is_written_as_a_power(&self, term: &Term) -> bool {
        if !matches!(term.node(), Node::Seq(..)) || self.notation.abbreviations.contains_key(term) {
            return false;
        }
        let (items, last) = self.chain(term);
        items.len() > 1 && items.iter().all(|item| *item == last)
    }

    /// Writes `base` with a star or an exponent after it.
    fn postfix(&mut self, base: &Term, plain: &str, latex: &str) {
        self.put("", "{");
        // `a^3^3` would look like `a^27`.
        let is_power = plain != "*" && self.is_written_as_a_power(base);
        self.grouped(is_power, |p| p.term(base, Level::Atom));
        self.put(plain, &format!("}}{latex}"));
    }

    /// Writes `choice(…)`, unless a weight of 0 or 1 would be lost that way. It says whether it has written anything.
    fn many_way(&mut self, term: &Term) -> bool {
        let branches = term.branches();
        if branches.iter().any(|(_, weight)| weight.is_zero()) {
            return false;
        }
        let style = self.style;
        self.mixture(
            branches
                .iter()
                .map(|(branch, weight)| (*branch, style.weight(weight))),
        );
        true
    }

    fn mixture<'t>(&mut self, branches: impl Iterator<Item = (&'t Term, String)>) {
        self.put("choice(", "{\\oplus}(");
        self.separated(branches, |p, (branch, weight)| {
            p.term(branch, Level::Keyword);
            p.text(&format!(": {weight}"));
        });
        self.text(")");
    }

    fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.put(", ", ",\\ ");
            }
            write(self, item);
        }
    }

    /// Writes component `index` of `system`: as a star or a `while` if it is one, and else with `fix` or `rec`.
    fn fixpoint(&mut self, system: &System, index: usize, context: Level) {
        if let Some(body) = starred(system) {
            return self.postfix(body, "*", "^*");
        }
        if let Some((c, body)) = while_loop(system) {
            return self.grouped(context > Level::Keyword, |p| {
                p.keyword("while ");
                p.condition(c, 0);
                p.keyword(" do ");
                p.operand(body);
            });
        }
        let names = self.binders.enter_system(system);
        if let ([name], [body]) = (names.as_slice(), system.bodies()) {
            self.grouped(context > Level::Keyword, |p| {
                p.keyword("fix ");
                p.name(name);
                p.put(". ", ".\\,");
                p.term(body, Level::Keyword);
            });
        } else {
            self.put("rec { ", "\\mathsf{rec}\\,\\{");
            self.separated(names.iter().zip(system.bodies()), |p, (name, body)| {
                p.name(name);
                p.text(" = ");
                p.term(body, Level::Keyword);
            });
            self.put(" }", "\\}");
            if let Some(name) = names.get(index).filter(|_| index > 0) {
                self.text(".");
                self.name(name);
            }
        }
        self.binders.leave_system();
    }

    /// Writes `condition`. `context` is 0 where anything fits, 1 where an `or` needs parentheses, and 2 where an `and`
    /// does too.
    fn condition(&mut self, condition: &Condition, context: u8) {
        spend(4);
        let mut binary = |level: u8, c, plain, latex, d| {
            self.grouped(context > level, |p| {
                p.condition(c, level + 1);
                p.put(plain, latex);
                p.condition(d, level);
            });
        };
        match condition.connective() {
            Connective::Or(c, d) => binary(0, c, " or ", " \\lor ", d),
            Connective::And(c, d) => binary(1, c, " and ", " \\land ", d),
            Connective::Constant(value) => self.keyword(if *value { "true" } else { "false" }),
            Connective::Test(name) => self.name(name),
            Connective::Holds(value) => {
                let level = if context == 0 {
                    values::Level::If
                } else {
                    values::Level::Not
                };
                self.text(&self.style.operand(&self.binders.value(value), level));
            }
            Connective::Not(c)
                if self.style == Style::Plain
                    && let Connective::Holds(value) = c.connective() =>
            {
                self.text(&format!(
                    "!{}",
                    self.style
                        .operand(&self.binders.value(value), values::Level::Atom)
                ));
            }
            Connective::Not(c) => {
                self.put("!", "\\overline{");
                self.condition(c, if self.style == Style::Plain { 2 } else { 0 });
                self.put("", "}");
            }
        }
    }
}
