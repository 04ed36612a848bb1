//! `for`: text that is read once for each value of an index.

use super::elaborate::{Elaborator, Position};
use super::meaning::Meaning;
use crate::base::Name;
use crate::base::budget::{Stop, spend, stop};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Each, Loop};
use crate::term::{MAX_DEPTH, Term, Value, truth, whole};

type Turn<'t, 'a> = &'t mut dyn FnMut(&mut Elaborator<'a>) -> Option<()>;

impl<'a> Elaborator<'a> {
    /// Runs `turn` for each value of the indices of `loops`, and stops at the first that has an error.
    pub(super) fn turns(&mut self, loops: &[Loop], turn: Turn<'_, 'a>) -> Option<()> {
        let Some((first, inner)) = loops.split_first() else {
            return turn(self);
        };
        let errors = self.errors.len();
        let mut mentions = None;
        let mut indices = self.indices(&first.range)?;
        if first.descends {
            indices.reverse();
        }
        for index in indices {
            spend(50);
            self.frame
                .bound
                .push((first.name.clone(), Meaning::Constant(index.clone())));
            let done = self.filtered(first, |this| this.turns(inner, turn));
            self.frame.bound.pop();
            // An editor needs each name only once.
            self.mentions
                .truncate(*mentions.get_or_insert(self.mentions.len()));
            if let Some(number) = index.known().filter(|_| self.trial.is_none()) {
                for error in &mut self.errors[errors..] {
                    error
                        .notes
                        .push(format!("with {} = {number}", first.name.value));
                }
            }
            if done.is_none() || self.errors.len() > errors {
                return None;
            }
        }
        Some(())
    }

    /// The index of each `for` around this place, with its present value.
    pub(super) fn loop_indices(&self) -> Vec<(Name, i64)> {
        let index = |(name, meaning): &(ast::Ident, Meaning)| match meaning {
            Meaning::Constant(value) => Some((name.value.clone(), whole(&value.known()?).ok()?)),
            _ => None,
        };
        self.frame.bound.iter().filter_map(index).collect()
    }

    /// The values of an index. In a trial there is one, which is not known.
    fn indices(&mut self, range: &ast::Range) -> Option<Vec<Value>> {
        let low = self.whole(&range.low, "the end of a range");
        let high = self.whole(&range.high, "the end of a range");
        let (low, high) = (low?, high?);
        if self.trial.is_some() {
            return Some(vec![self.stand_in()]);
        }
        if high.saturating_sub(low) >= MAX_DEPTH.into() {
            let limit = Stop::TooLarge("a `for` has more than 100,000 turns");
            return self.error(Diagnostic::stopped(range.span(), &limit));
        }
        Some((low..=high).map(Value::number).collect())
    }

    /// Runs `turn`, unless the filter of `header` is false.
    fn filtered(
        &mut self,
        header: &Loop,
        turn: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let Some(filter) = &header.filter else {
            return turn(self);
        };
        match truth(&self.fixed(filter, Position::Value)?) {
            _ if self.trial.is_some() => turn(self),
            Ok(true) => turn(self),
            Ok(false) => Some(()),
            Err(error) => self.error(Diagnostic::new(filter.span, error.to_string())),
        }
    }

    /// The items of a list, with its loops expanded.
    pub(super) fn each<T, R>(
        &mut self,
        list: &[Each<T>],
        mut read: impl FnMut(&mut Self, &T) -> Option<R>,
    ) -> Option<Vec<R>> {
        let mut items = Vec::new();
        let mut is_whole = true;
        for Each { item, loops } in list {
            let done = self.turns(loops, &mut |this| {
                items.push(read(this, item)?);
                if items.len() > MAX_DEPTH as usize {
                    stop(Stop::TooLarge("a list has more than 100,000 items"));
                }
                Some(())
            });
            is_whole &= done.is_some();
        }
        is_whole.then_some(items)
    }

    /// A list of expressions.
    #[inline(never)]
    pub(super) fn exprs(&mut self, list: &[Each<ast::Expr>]) -> Option<Vec<Term>> {
        self.each(list, |this, expr| Some(this.expr(expr)))
    }

    /// `for i in a..b do e`
    #[inline(never)]
    pub(super) fn for_loop(&mut self, header: &Loop, body: &ast::Expr) -> Option<Term> {
        let mut rounds = Vec::new();
        self.turns(std::slice::from_ref(header), &mut |this| {
            rounds.push(this.closed(body, "the body of `for`"));
            Some(())
        })?;
        Some(Term::sequence(rounds.into_iter()))
    }
}
