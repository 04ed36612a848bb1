//! `let` and `system`: defining them, and expanding a `let` with arguments at each use.

use std::sync::Arc;

use super::error::ExpandError;
use super::expander::{Expander, Frame, stand_in};
use super::sightings::Call;
use crate::base::Map;
use crate::base::budget::{Stop, spend, stop};
use crate::claim::{BuiltIn, Macro, Meaning, Origin};
use crate::syntax::ast::{self, Each, Ident, ValueKind};
use crate::syntax::{Diagnostic, Span, nearest};
use crate::term::{Condition, Connective, Features, Form, Node, Term, Value};

/// An abbreviation whose body has this many nodes when no branch is ruled out may double at each of many levels.
const HUGE: u32 = 10_000_000;
/// With how many different arguments one use of such an abbreviation may go on to use others.
const MOST_EXPANSIONS: usize = 100_000;

impl Expander<'_> {
    /// Expands `name[values](exprs)`: a `let` with arguments, an indexed action, a cell of an array, or `uniform`.
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        name: &Ident,
        values: &[ast::Value],
        exprs: &[Each<ast::Expr>],
        span: Span,
    ) -> Option<Term> {
        if self.frame.names.built_in_at(name.span) == Some(BuiltIn::Uniform) {
            return self.uniform(exprs, span);
        }
        let meaning = self.lookup(&name.value, name.span, "an expression");
        match (&meaning, values, exprs) {
            (Some(meaning), _, []) if meaning.target().is_some() => {
                return self.as_test(name, meaning, values);
            }
            (Some(meaning), _, []) if let Some(action) = meaning.action() => {
                return self.indexed_action(action, values);
            }
            (Some(Meaning::Constant(_) | Meaning::Argument(_)), [], [only])
                if only.loops.is_empty() =>
            {
                return self.named_copies(name, &only.item);
            }
            (Some(Meaning::Macro(_)), ..) | (None, ..) => {}
            (Some(_), ..) => return self.takes_no_arguments(name),
        }
        let values = Vec::from_iter(values.iter().map(|value| self.argument(value)));
        let exprs = self.exprs(exprs);
        let Meaning::Macro(abbreviation) = meaning? else {
            return None;
        };
        let (values, exprs): (Vec<_>, _) = (values.into_iter().collect::<Option<_>>()?, exprs?);
        let written = &abbreviation.definition;
        if (values.len(), exprs.len()) != (written.weights.len(), written.exprs.len()) {
            return self.error(span, ExpandError::Arity(usage(written)));
        }
        self.instance(Call {
            abbreviation,
            values,
            exprs,
            span,
        })
    }

    /// Expands `n(e)`, where `n` names a number, to that many copies of `e`.
    fn named_copies(&mut self, name: &Ident, e: &ast::Expr) -> Option<Term> {
        let Span { start, end } = name.span;
        let count = ast::Value::new(start, ValueKind::Name(name.value.clone()), end);
        let term = self.expr(e);
        let copies = self.count(&count, "a number of copies")?;
        Some(Term::all(std::iter::repeat_n(term, copies)))
    }

    /// An argument in brackets: any value, or a whole array.
    fn argument(&mut self, written: &ast::Value) -> Option<Value> {
        if let ValueKind::Name(name) = written.kind()
            && self
                .declared(written.span)
                .is_some_and(|it| it.target().is_some())
        {
            let target = self.lookup(name, written.span, "a value")?.target()?;
            return Some(Value::new(Form::Read(target)));
        }
        self.value(written)
    }

    fn takes_no_arguments<T>(&mut self, name: &Ident) -> Option<T> {
        let names = self.context.scope.names.iter();
        let suggests = self.advising().wanted.suggestions;
        let names = names.take_while(|_| suggests);
        let macros = names.filter(|(_, entry)| matches!(entry.value, Meaning::Macro(_)));
        let nearest = nearest(
            &name.value,
            macros.map(|(name, _)| &**name).chain(["uniform"]),
        );
        self.error(
            name.span,
            ExpandError::NoArguments {
                name: name.value.clone(),
                nearest,
            },
        )
    }

    /// The body of an abbreviation for some arguments. It is expanded once for each list of them.
    fn instance(&mut self, call: Call) -> Option<Term> {
        let key = (
            Arc::as_ptr(&call.abbreviation).addr(),
            call.values.clone(),
            call.exprs.clone(),
        );
        if let Some(term) = self.expansions.get(&key) {
            return Some(term.clone());
        }
        if self.frame.call.is_none() {
            let is_huge = call.abbreviation.trial.size() > HUGE;
            self.around.most_expansions = is_huge.then(|| self.expansions.len() + MOST_EXPANSIONS);
        }
        if self
            .around
            .most_expansions
            .is_some_and(|most| self.expansions.len() > most)
        {
            stop(Stop::TooLarge(
                "a huge abbreviation uses others with more than 100,000 different arguments",
            ));
        }
        let term = self.expand(&call)?;
        self.expansions.insert(key, term.clone());
        if term.has(Features::STORE)
            && call.values.iter().any(|value| value.known().is_none())
            && let Some(span) = self.sighted_at(call.span)
        {
            self.made.sightings.calls.push(Call { span, ..call });
        }
        Some(term)
    }

    /// What `call` expands to, if it has no error. Its locals differ from all those of an ordinary expansion.
    pub(in crate::elaborate) fn probe(&mut self, call: Call) -> Option<Term> {
        self.around.in_proof = true;
        self.around.guards = 1;
        self.around.locals = u32::MAX / 2;
        self.instance(call)
    }

    /// Expands the body of the abbreviation of `call`. That text may be in another file, so an error in it points at
    /// the use.
    fn expand(&mut self, call: &Call) -> Option<Term> {
        let earlier = self.made.errors.len();
        let frame = frame_for(call, self.frame.call.unwrap_or(call.span));
        let outer = std::mem::replace(&mut self.frame, frame);
        let term = self.expr(&call.abbreviation.definition.body);
        self.frame = outer;
        let Some(error) = self.made.errors.drain(earlier..).next() else {
            return Some(term);
        };
        let name = &call.abbreviation.definition.name.value;
        let opening = if self.frame.call.is_none() {
            "with these arguments to "
        } else {
            ""
        };
        let message = format!("{opening}`{name}`, {}", error.message);
        self.report(Diagnostic::new(call.span, message).notes(error.notes))
    }

    /// The names that a `let` or a `system` defines.
    pub(super) fn definition(&mut self, definition: &ast::Definition) -> Vec<(Ident, Meaning)> {
        let errors = self.made.errors.len();
        let meanings = match definition {
            ast::Definition::Let(written) => Some(vec![self.abbreviation(written)]),
            ast::Definition::System(equations) => self.named_system(equations),
        };
        let meanings =
            meanings.filter(|_| self.made.errors.len() == errors && !self.made.uses_broken);
        let meanings = meanings
            .into_iter()
            .flatten()
            .chain(std::iter::repeat(Meaning::Broken));
        definition
            .names()
            .into_iter()
            .cloned()
            .zip(meanings)
            .collect()
    }

    fn named_system(&mut self, equations: &[(Ident, ast::Expr)]) -> Option<Vec<Meaning>> {
        let spans = equations.iter().map(|(x, body)| x.span.to(body.span));
        let span = spans.reduce(Span::to)?;
        let system = self.system(
            &Vec::from_iter(equations.iter().map(|(x, body)| (x, body))),
            span,
        )?;
        let first = self.settle(system.component(0), span);
        let Node::Rec(system, _) = first.node() else {
            return None;
        };
        Some(
            (0..equations.len())
                .map(|index| self.named_term(system.component(index)))
                .collect(),
        )
    }

    /// What a name for `term` means. The term is closed here, once for all its uses.
    fn named_term(&mut self, term: Term) -> Meaning {
        let closed = self.close(&term);
        self.closer.learn(&term, &closed);
        if !self.around.in_proof {
            self.made.closed.push((term.clone(), closed));
        }
        Meaning::Abbreviation(term)
    }

    /// The meaning of a `let`.
    ///
    /// One with arguments gets a *trial*: its body is expanded once with stand-ins for the arguments, so that its
    /// errors show at once and its names are fixed. In `let retry[w](e) = fix x. e +[w] a;x`, the trial takes `w` for a
    /// number that is not known yet and `e` for a productive `expr`, and finds that `a` is an action. Whether `w` lies
    /// in `[0,1]` is checked only at a use.
    fn abbreviation(&mut self, written: &Arc<ast::Let>) -> Meaning {
        if !written.has_arguments() {
            let term = self.term(&written.body);
            return self.named_term(term);
        }
        for name in written.weights.iter().chain(&written.exprs) {
            self.check_resolved(name.span);
            self.bind(name.span, self.stand_in_for(name));
        }
        self.around.trial = Some(Map::default());
        let trial = self.expr(&written.body);
        // What was expanded in the trial may have been left unchecked.
        self.expansions.clear();
        Meaning::Macro(Arc::new(Macro {
            definition: written.clone(),
            names: self.frame.names.clone(),
            captured: self.around.trial.take().unwrap_or_default(),
            trial,
        }))
    }

    fn stand_in_for(&self, argument: &Ident) -> Meaning {
        let name = argument.value.clone();
        match self
            .frame
            .names
            .symbol_at(argument.span)
            .map(|symbol| &symbol.origin)
        {
            Some(Origin::ExprArgument { is_test: true }) => {
                Meaning::Abbreviation(Term::test(&Condition::new(Connective::Test(name))))
            }
            Some(Origin::ExprArgument { .. }) => Meaning::Symbol(Term::new(Node::Expr {
                name,
                productive: true,
            })),
            _ => Meaning::Argument(stand_in()),
        }
    }
}

/// The frame in which the body of an abbreviation is read, for a use that leads back to `outermost`.
fn frame_for(call: &Call, outermost: Span) -> Frame {
    let Macro {
        definition,
        names,
        captured,
        ..
    } = &*call.abbreviation;
    spend(10 * captured.len() as u64);
    let values = call.values.iter().cloned().map(Meaning::Argument);
    let meanings = values.chain(call.exprs.iter().cloned().map(Meaning::Abbreviation));
    let arguments = definition.weights.iter().chain(&definition.exprs);
    let mut bound = captured.clone();
    bound.extend(
        arguments
            .filter_map(|name| names.id_at(name.span))
            .zip(meanings),
    );
    Frame {
        names: names.clone(),
        bound,
        call: Some(outermost),
        ..Frame::default()
    }
}

/// How the abbreviation is used, as in `name[w](e, f)`.
fn usage(written: &ast::Let) -> String {
    let mut text = written.name.value.to_string();
    for (names, open, close) in [(&written.weights, '[', ']'), (&written.exprs, '(', ')')] {
        let names: Vec<_> = names.iter().map(|name| &*name.value).collect();
        if !names.is_empty() {
            text += &format!("{open}{}{close}", names.join(", "));
        }
    }
    text
}
