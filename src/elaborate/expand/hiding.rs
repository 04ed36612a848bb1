//! `hide`, and the sets of actions that it shares with patterns.

use super::error::ExpandError;
use super::error::cycles::Variables;
use super::expander::Expander;
use crate::base::{Name, Set};
use crate::claim::BuiltIn;
use crate::quantity::Actions;
use crate::syntax::Span;
use crate::syntax::ast::{self, Ident};
use crate::term::{Command, Features, Node, Symbols, Term, replace, subterms};

impl Expander<'_> {
    /// Expands `hide c, d in e`, by putting `skip` for those actions.
    #[inline(never)]
    pub(super) fn hide(
        &mut self,
        actions: &[ast::Indexed],
        e: &ast::Expr,
        span: Span,
    ) -> Option<Term> {
        let hidden = Vec::from_iter(actions.iter().map(|it| self.actions(&it.name, &it.indices)));
        let body = self.expr(e);
        let hidden: Vec<_> = hidden.into_iter().collect::<Option<_>>()?;
        // The arguments of a `let` that is being tried out look like `expr`s and tests.
        if self.in_trial() {
            return Some(body);
        }
        if let Some(obstacle) = obstacle_to_hiding(&body, &hidden) {
            return self.error(span, ExpandError::CannotHide(obstacle));
        }
        let result = without(&body, &hidden);
        for part in subterms([&result])
            .into_iter()
            .filter(|part| !part.is_well_formed())
        {
            if self
                .productive(part.clone(), span, &Variables::default())
                .is_none()
            {
                let error = self.made.errors.pop()?;
                return self
                    .report(error.note("the loop is so once its hidden actions are `skip`"));
            }
        }
        Some(result)
    }

    /// The actions that `name[indices]` stands for. A name with no index covers every index, and `_` is any one.
    pub(super) fn actions(&mut self, name: &Ident, indices: &[ast::Value]) -> Option<Actions> {
        let meaning = self.lookup(&name.value, name.span, "an action")?;
        let index = |index: &ast::Value| match self.frame.names.built_in_at(index.span) {
            Some(BuiltIn::Wildcard) if matches!(index.kind(), ast::ValueKind::Name(_)) => {
                Some(None)
            }
            _ => self.whole(index, "an index").map(Some),
        };
        let own = Vec::from_iter(indices.iter().map(index));
        let own: Vec<_> = own.into_iter().collect::<Option<_>>()?;
        let Some(action) = meaning.action() else {
            if self.in_trial() {
                return Some(Actions::All);
            }
            return self.misplaced(&name.value, name.span, &meaning, "an action");
        };
        let indices = Vec::from_iter(action.indices().iter().copied().map(Some).chain(own));
        if indices.is_empty() {
            return Some(Actions::Family(action.clone()));
        }
        Some(Actions::indexed(action, indices))
    }
}

/// Why putting `skip` for the hidden actions would not hide them.
fn obstacle_to_hiding(body: &Term, hidden: &[Actions]) -> Option<String> {
    let symbols = Symbols::of([body]);
    if let Some(test) = symbols.tests.first() {
        return Some(format!("a hidden action might change the test `{test}`"));
    }
    if body.has(Features::EXPR) {
        return Some("an `expr` might do a hidden action".to_owned());
    }
    hidden.iter().find_map(|actions| {
        let stem = match actions {
            Actions::One(action) => action.stem(),
            Actions::Indexed(stem, indices) if indices.iter().any(Option::is_some) => stem.clone(),
            _ => return None,
        };
        let obstacle =
            format!("which action is `{actions}` depends on the store; hide all of `{stem}`");
        symbols.indexed.contains(&stem).then_some(obstacle)
    })
}

/// `body` with `skip` for the hidden actions.
fn without(body: &Term, hidden: &[Actions]) -> Term {
    let (single, sets): (Set<_>, Set<_>) =
        hidden.iter().partition(|it| matches!(it, Actions::One(_)));
    let is_hidden = |action: &Name| {
        single.contains(&Actions::One(action.clone()))
            || sets.iter().any(|set| set.contains(action))
    };
    replace(|term, _| match term.node() {
        Node::Action(action) if is_hidden(action) => Some(Term::skip()),
        // No hidden set fixes an index of this action, or that would be an obstacle. So any indices will do.
        Node::Store(Command::Act(stem, indices))
            if is_hidden(&stem.indexed(&vec![0; indices.len()])) =>
        {
            Some(Term::skip())
        }
        _ => None,
    })(body)
}
