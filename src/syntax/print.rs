//! Terms as text. The plain style parses back to the same term.

use std::ops::Range;

use super::sugar::{conditional, starred, while_loop};
use super::values;
use super::{Abbreviation, Notation, Style};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Name, Set};
use crate::term::{
    Command, Condition, Connective, Domain, Features, Form, Node, Symbols, System, Term, Value,
};
use crate::weight::Field;

const MAX_TEXT: usize = 64 << 20;

/// A term as text, and where each of its subterms lies in that text.
pub struct Printed {
    pub text: String,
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

    /// Each name that is defined, with its definition.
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
                printer.bound.push(names.clone());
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

struct Printer<'a> {
    notation: &'a Notation,
    style: Style,
    roots: Vec<&'a Term>,
    /// A program with variables reads better with a space after it.
    semicolon: &'static str,
    /// The names that a new binder must avoid, found when the first is met.
    taken: Option<Set<Name>>,
    bound: Vec<Vec<Name>>,
    out: Printed,
}

/// The name of variable `index` of `count`, under `depth` other binders: `x`, `y`, `z`, `x3`, or `y0`, `x3_0`.
fn usual_name(depth: usize, index: usize, count: usize) -> Name {
    Name::new(&match (["x", "y", "z"].get(depth), count) {
        (Some(letter), 1) => (*letter).to_owned(),
        (Some(letter), _) => format!("{letter}{index}"),
        (None, 1) => format!("x{depth}"),
        (None, _) => format!("x{depth}_{index}"),
    })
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
            roots,
            semicolon: if uses_store { "; " } else { ";" },
            taken: None,
            bound: Vec::new(),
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

    fn put(&mut self, plain: &str, latex: &str) {
        self.text(if self.style == Style::Plain {
            plain
        } else {
            latex
        });
    }

    /// A keyword, with the spaces around it.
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

    fn grouped(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.text(if needed { "(" } else { "" });
        inside(self);
        self.text(if needed { ")" } else { "" });
    }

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

    /// `term` by its outermost operator, even if it has a name.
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
                let names = self.bound.iter().rev().nth(var.binder as usize);
                let name = names
                    .and_then(|names| names.get(var.index as usize))
                    .cloned();
                self.name(name.as_deref().unwrap_or("…"));
            }
            Node::Test(c) if needs_assert(c) => {
                self.put("assert", "");
                self.grouped(true, |p| p.condition(c, 0));
            }
            Node::Test(c) => self.condition(c, 0),
            Node::Seq(..) | Node::Amp(..) => self.list(term, context),
            Node::Choice(..) if self.notation.many_way.contains(term) && self.many_way(term) => {}
            Node::Choice(weight, e, f) => self.coin(e, &self.style.weight(weight), f, context),
            Node::Rec(system, index) => self.fixpoint(system, *index as usize, context),
            Node::Store(command) => self.command(command, context),
        }
    }

    fn command(&mut self, command: &Command, context: Level) {
        let style = self.style;
        match command {
            Command::Assign(assignment) => {
                self.grouped(context > Level::Assign, |p| {
                    p.text(&style.assignment(assignment))
                });
            }
            Command::Act(name, indices) => self.text(&style.indexed(name, indices)),
            Command::Local(bindings, body) => self.grouped(context > Level::Keyword, |p| {
                p.keyword("local ");
                p.text(&style.bindings(bindings));
                p.keyword(" in ");
                p.term(body, Level::Keyword);
            }),
            Command::Choose(branches) => match branches.as_slice() {
                [(e, weight), (f, rest)] if *rest == weight.complement() => {
                    self.coin(e, &style.value(weight), f, context);
                }
                _ => self.mixture(branches.iter().map(|(e, weight)| (e, style.value(weight)))),
            },
        }
    }

    fn coin(&mut self, e: &Term, weight: &str, f: &Term, context: Level) {
        self.grouped(context > Level::Choice, |p| {
            p.term(e, Level::Amp);
            p.put(
                &format!(" +[{weight}] "),
                &format!(" \\oplus_{{{weight}}} "),
            );
            p.term(f, Level::Choice);
        });
    }

    /// An operand of `else` or `do`, which another keyword form may be.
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

    /// A chain of `&` or of `;`. Equal operands at its end are written `3e` or `e^3`.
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
                p.term(item, inner);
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

    /// `3a`, or `3 skip`.
    fn copies(&mut self, count: usize, term: &Term) {
        let is_glued = matches!(
            term.node(),
            Node::Action(_) | Node::Expr { .. } | Node::Var(_) | Node::Seq(..)
        );
        let space = if is_glued { "" } else { " " };
        self.put(&format!("{count}{space}"), &format!("{count}\\,"));
        self.term(term, Level::Atom);
    }

    fn postfix(&mut self, base: &Term, plain: &str, latex: &str) {
        self.put("", "{");
        self.term(base, Level::Atom);
        self.put(plain, &format!("}}{latex}"));
    }

    /// Writes `choice(…)`, unless a weight of 0 or 1 would be lost that way.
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
        let names = self.bind(system);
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
        self.bound.pop();
        if let Some(taken) = &mut self.taken {
            for name in &names {
                taken.remove(name);
            }
        }
    }

    /// Chooses names for the variables of `system`: the user's, unless they would capture something.
    fn bind(&mut self, system: &System) -> Vec<Name> {
        let roots = self.roots.iter().copied();
        let taken = self.taken.get_or_insert_with(|| Symbols::of(roots).names());
        let mut claim =
            |name: &Name| !self.notation.reserved.contains(name) && taken.insert(name.clone());
        let written = self.notation.binders.get(system);
        let count = system.bodies().len();
        let mut names = Vec::new();
        for index in 0..count {
            let own = written.and_then(|names| names.get(index));
            let usual = usual_name(self.bound.len(), index, count);
            names.push(match own {
                Some(own) if claim(own) => own.clone(),
                _ if claim(&usual) => usual,
                _ => usual.primed(&mut claim),
            });
        }
        self.bound.push(names.clone());
        names
    }

    /// `context` is 0 anywhere, 1 under `or` on the left or `and` on the right, and 2 where only an atom fits.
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
                self.text(&self.style.operand(value, level));
            }
            Connective::Not(c)
                if self.style == Style::Plain
                    && let Connective::Holds(value) = c.connective() =>
            {
                self.text(&format!(
                    "!{}",
                    self.style.operand(value, values::Level::Atom)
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
