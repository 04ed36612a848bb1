//! `for`: text that is read once for each value of an index.

use std::ops::RangeInclusive;

use super::error::ExpandError;
use super::expander::{Expander, stand_in};
use crate::base::Name;
use crate::base::budget::{self, Stop, spend, stop};
use crate::claim::Meaning;
use crate::syntax::ast::{self, Each, Loop};
use crate::syntax::{Diagnostic, Span};
use crate::term::{MAX_DEPTH, Term, Value, truth, whole};

/// The most claims that a family may have.
const MOST_MEMBERS: usize = 3_000_000;
/// The work that counting them may take.
const COUNTING: u64 = 300_000_000;

type Turn<'t, 'a> = &'t mut dyn FnMut(&mut Expander<'a>) -> Option<()>;

impl<'a> Expander<'a> {
    /// Runs `turn` for each value of the indices of `loops`, and stops at the first that has an error.
    pub(super) fn turns(&mut self, loops: &[Loop], turn: Turn<'_, 'a>) -> Option<()> {
        let Some((first, inner)) = loops.split_first() else {
            return turn(self);
        };
        let errors = self.made.errors.len();
        let mut indices = self.indices(&first.range)?;
        let mut next = || {
            if first.descends {
                indices.next_back()
            } else {
                indices.next()
            }
        };
        while let Some(number) = next() {
            spend(50);
            let index = if self.in_trial() {
                stand_in()
            } else {
                Value::number(number)
            };
            self.bind(first.name.span, Meaning::Constant(index.clone()));
            self.frame.indices.push((first.name.value.clone(), index));
            let done = self.filtered(first, |this| this.turns(inner, turn));
            self.frame.indices.pop();
            if !self.in_trial() {
                for error in &mut self.made.errors[errors..] {
                    error
                        .notes
                        .push(format!("with {} = {number}", first.name.value));
                }
            }
            if done.is_none() || self.made.errors.len() > errors {
                return None;
            }
        }
        Some(())
    }

    /// How many members a family with these `loops` has. They are written at `span`. Counting is far cheaper
    /// than reading, so one that is too large is refused at once.
    pub(super) fn count_members(&mut self, loops: &[Loop], span: Span) -> Option<usize> {
        let (outer, unfiltered) = match loops.split_last() {
            Some((last, outer)) if last.filter.is_none() => (outer, Some(last)),
            _ => (loops, None),
        };
        let mut count = 0;
        let mut add = |this: &mut Self| {
            count += match unfiltered {
                Some(last) => this.indices(&last.range)?.count(),
                None => 1,
            };
            (count <= MOST_MEMBERS).then_some(())
        };
        let counted = budget::uncharged(COUNTING, || self.turns(outer, &mut add));
        if count > MOST_MEMBERS {
            let limit = Stop::TooLarge("a family has more than 3,000,000 members");
            return self.report(Diagnostic::stopped(span, &limit));
        }
        counted.map(|()| count)
    }

    /// The index of each `for` around this place, with its present value.
    pub(super) fn loop_indices(&self) -> Vec<(Name, i64)> {
        let number =
            |(name, value): &(Name, Value)| Some((name.clone(), whole(&value.known()?).ok()?));
        let mut indices = Vec::with_capacity(self.frame.indices.len());
        indices.extend(self.frame.indices.iter().filter_map(number));
        indices
    }

    /// The values that an index takes in `range`. In a trial there is just one, so that the body is read once.
    fn indices(&mut self, range: &ast::Range) -> Option<RangeInclusive<i64>> {
        let low = self.whole(&range.low, "the end of a range");
        let high = self.whole(&range.high, "the end of a range");
        let (low, high) = (low?, high?);
        if self.in_trial() {
            return Some(0..=0);
        }
        if high.saturating_sub(low) >= MAX_DEPTH.into() {
            let limit = Stop::TooLarge("a `for` has more than 100,000 turns");
            return self.report(Diagnostic::stopped(range.span(), &limit));
        }
        Some(low..=high)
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
        match truth(&self.fixed(filter)?) {
            _ if self.in_trial() => turn(self),
            Ok(true) => turn(self),
            Ok(false) => Some(()),
            Err(error) => self.error(filter.span, ExpandError::Arithmetic(error)),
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

    /// Expands a list of expressions, with the loops in it.
    #[inline(never)]
    pub(super) fn exprs(&mut self, list: &[Each<ast::Expr>]) -> Option<Vec<Term>> {
        self.each(list, |this, expr| Some(this.expr(expr)))
    }

    /// Expands `for i in a..b do e` to the sequence of its rounds.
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
