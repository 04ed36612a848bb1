//! A name that hides another, to the reader's surprise.

use super::linter::Linter;
use super::warning::Warning;
use crate::base::Set;
use crate::base::budget::spend;
use crate::claim::{Meaning, Origin, Symbol};
use crate::syntax::Span;
use crate::syntax::ast::{self, ExprKind, ValueKind};
use crate::syntax::visit::{Part, walk};
use crate::term::{Command, Features, Node, Symbols, Term, Variable};

/// The symbol that the binder at `span` hides.
fn hidden_by<'a>(linter: &Linter<'a>, span: Span) -> Option<&'a Symbol> {
    Some(&linter.names[linter.names.symbol_at(span)?.hides?])
}

/// Each name that is used in `part`, with where that is.
fn uses_in<'a>(linter: &Linter<'a>, part: Part) -> Vec<(Span, &'a Symbol)> {
    let mut spans = Vec::new();
    walk(vec![part], |part| match part {
        Part::Expr(expr) => match expr.kind() {
            ExprKind::Name(_) => spans.push(expr.span),
            ExprKind::Call(call) => spans.push(call.name.span),
            _ => {}
        },
        Part::Value(value) => match value.kind() {
            ValueKind::Name(_) => spans.push(value.span),
            ValueKind::Index(indexed) => spans.push(indexed.name.span),
            _ => {}
        },
        _ => {}
    });
    spans.sort();
    let used = |span| Some((span, linter.names.symbol_at(span)?));
    spans.into_iter().filter_map(used).collect()
}

/// Warns of a loop index with the name of another index, or of a variable.
pub fn index_hides(linter: &mut Linter, part: Part) {
    let Part::Loop(ast::Loop { name, .. }) = part else {
        return;
    };
    let Some(hidden) = hidden_by(linter, name.span) else {
        return;
    };
    let what = match (&hidden.origin, hidden.declared()) {
        (Origin::Index, _) => "index",
        (Origin::Local { .. }, _) | (_, Some(Meaning::Variable(_))) => "variable",
        _ => return,
    };
    linter.warn(
        name.span,
        Warning::IndexHides {
            name: name.value.clone(),
            what,
        },
    );
}

/// Warns of `local x : 0..1 := 0 in leak`, where `leak` reads the `var x`, and so does not see the local.
pub fn local_hides_a_var(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let ExprKind::Local(bindings, body) = expr.kind() else {
        return;
    };
    for name in bindings
        .iter()
        .filter(|it| it.type_.is_some())
        .map(|it| &it.variable.name)
    {
        let Some(Meaning::Variable(hidden)) =
            hidden_by(linter, name.span).and_then(Symbol::declared)
        else {
            continue;
        };
        let mut seen = Set::default();
        let reaching = uses_in(linter, Part::Expr(body))
            .into_iter()
            .find(|(_, used)| match used.declared() {
                Some(Meaning::Abbreviation(term)) => reaches(term, hidden, &mut seen),
                Some(Meaning::Macro(abbreviation)) => {
                    reaches(&abbreviation.trial, hidden, &mut seen)
                }
                _ => false,
            });
        if let Some((_, through)) = reaching {
            let (name, span, through) = (name.value.clone(), name.span, through.spelling.clone());
            linter.warn(span, Warning::LocalHidesAVar { name, through });
        }
    }
}

/// Whether `term` reads or assigns `variable`, outside every `local` that sets it. `seen` holds terms that do not.
fn reaches(term: &Term, variable: &Variable, seen: &mut Set<Term>) -> bool {
    let mut todo = vec![term];
    while let Some(part) = todo.pop() {
        spend(5);
        if !part.has(Features::STORE) || !seen.insert(part.clone()) {
            continue;
        }
        let mut own = Symbols::default();
        match part.node() {
            Node::Seq(e, f) | Node::Amp(e, f) | Node::Choice(_, e, f) => todo.extend([e, f]),
            Node::Rec(system, _) => todo.extend(system.bodies()),
            Node::Test(condition) => own.add_value(&condition.value()),
            Node::Store(command) => {
                command
                    .values()
                    .into_iter()
                    .for_each(|value| own.add_value(value));
                match (command, command.assigned().contains(&variable)) {
                    (Command::Local(..), true) => {}
                    (_, true) => return true,
                    (_, false) => todo.extend(command.terms()),
                }
            }
            _ => {}
        }
        if own.variables.contains(variable) {
            return true;
        }
    }
    false
}

/// Warns of `local x := 1, y := x`, where `y` gets the outer `x`.
pub fn value_reads_the_outer_name(linter: &mut Linter, part: Part) {
    let Part::Expr(expr) = part else { return };
    let ExprKind::Local(bindings, _) = expr.kind() else {
        return;
    };
    // The symbols that the names of the earlier bindings mean outside.
    let mut outer = Set::default();
    for ast::Binding {
        variable,
        type_,
        value,
    } in bindings
    {
        let reads = if outer.is_empty() {
            Vec::new()
        } else {
            uses_in(linter, Part::Value(value))
        };
        if let Some((span, read)) = reads
            .into_iter()
            .find(|it| outer.contains(&linter.names.id_at(it.0)))
        {
            linter.warn(span, Warning::ReadsTheOuterName(read.spelling.clone()));
        }
        let own = linter.names.id_at(variable.name.span);
        let outside = if type_.is_some() {
            own.and_then(|id| linter.names[id].hides)
        } else {
            own
        };
        outer.extend(outside.map(Some));
    }
}
