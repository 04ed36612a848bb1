//! What is asked of a program: an event, a pattern or costs.

use super::error::ExpandError;
use super::expander::Expander;
use super::sightings::SeenQuantity;
use crate::base::Name;
use crate::base::budget::spend;
use crate::claim::{BuiltIn, Measured};
use crate::quantity::{Actions, Bound, Cost, Costs, Event, Patterns, Question};
use crate::semantics::Word;
use crate::syntax::Span;
use crate::syntax::ast::{self, EventKind, PatternKind};
use crate::term::{Node, Symbols, Term, whole};

/// A count in an event is below this, so that no sum of two overflows.
const COUNT_LIMIT: i64 = 1 << 62;

/// A question that is being read.
struct Asking {
    /// The symbols of the program that the question is about.
    symbols: Symbols,
    seen: SeenQuantity,
}

impl Asking {
    fn new(program: &Measured, span: Span) -> Self {
        Self {
            symbols: Symbols::of([&program.term]),
            seen: SeenQuantity {
                program: program.clone(),
                named: Vec::new(),
                costs: None,
                span,
            },
        }
    }

    /// The actions that `action` stands for in a pattern. A bare name covers its indices, unless the program also does
    /// the plain action.
    fn covered_by(&self, action: Name) -> Actions {
        if action.indices().is_empty() && !self.symbols.actions.contains(&action) {
            Actions::Family(action)
        } else {
            Actions::One(action)
        }
    }
}

impl Expander<'_> {
    /// Reads the question of how probable `query` is in `program`. It is asked at `span`.
    pub fn probability(&mut self, program: &Measured, query: &ast::Query, span: Span) -> Question {
        let (mut asking, mut patterns) = (Asking::new(program, span), Patterns::default());
        let mut read = |event| {
            self.event(event, &mut patterns, &mut asking)
                .unwrap_or(Event::Certain)
        };
        let event = read(&query.event);
        let given = query.given.as_ref().map(read);
        self.made.sightings.quantities.push(asking.seen);
        Question::Probability {
            patterns,
            event,
            given,
        }
    }

    /// Reads the question of how many words of `program` match a pattern, on average.
    pub fn expectation(
        &mut self,
        program: &Measured,
        written: &ast::Pattern,
        span: Span,
    ) -> Question {
        let (mut asking, mut patterns) = (Asking::new(program, span), Patterns::default());
        self.add_pattern(written, &mut patterns, &mut asking);
        self.made.sightings.quantities.push(asking.seen);
        Question::Expectation(patterns)
    }

    /// Reads the question of what `program` costs on average, with the costs that are `written`.
    pub fn cost(&mut self, program: &Measured, written: &ast::Costs, span: Span) -> Question {
        let (mut asking, mut costs) = (Asking::new(program, span), Costs::default());
        for (actions, cost) in written {
            if let Some(cost) = self.price(cost) {
                self.charge(actions, &cost, &mut costs, &mut asking);
            }
        }
        if let Some(actions) = costs.ambiguous() {
            self.error::<()>(span, ExpandError::AmbiguousCost(actions));
        }
        asking.seen.costs = Some(costs.clone());
        self.made.sightings.quantities.push(asking.seen);
        Question::Cost(costs)
    }

    fn price(&mut self, written: &ast::Value) -> Option<Cost> {
        match self.amount(written)? {
            Bound::Finite(weight) => Some(Cost::Finite(weight)),
            Bound::Infinite => Some(Cost::Infinite),
            Bound::MinusInfinite | Bound::Surd(_) => self.error(written.span, ExpandError::NoCost),
        }
    }

    /// Gives `cost` to one set of actions, or to each of `a|b`.
    fn charge(
        &mut self,
        actions: &ast::Pattern,
        cost: &Cost,
        costs: &mut Costs,
        asking: &mut Asking,
    ) -> Option<()> {
        if let PatternKind::Either(first, second) = actions.kind() {
            self.nested(|this| this.charge(first, cost, costs, asking));
            return self.nested(|this| this.charge(second, cost, costs, asking));
        }
        let Ok([charged]) = <[Actions; 1]>::try_from(self.steps(actions, asking)?) else {
            return self.error(actions.span, ExpandError::CostOfWord);
        };
        match costs.0.insert(charged, cost.clone()) {
            Some(_) => self.error(actions.span, ExpandError::SecondCost),
            None => Some(()),
        }
    }

    /// The word that `written` is, such as `a;b`.
    pub fn word(&mut self, written: &ast::Expr) -> Option<Word> {
        let term = self.expr(written);
        self.as_word(&term, written.span)
    }

    /// The actions of `term`, if it is a word. An abbreviation can make one exponentially long, so this charges
    /// far more for each part than [`Term::letters`] does, and stops at the first that is no action.
    fn as_word(&mut self, term: &Term, span: Span) -> Option<Word> {
        let mut word = Vec::new();
        let mut todo = vec![term];
        while let Some(part) = todo.pop() {
            spend(100);
            match part.node() {
                Node::Skip => {}
                Node::Action(name) => word.push(name.clone()),
                Node::Seq(first, rest) => todo.extend([rest, first]),
                _ => return self.error(span, ExpandError::NotAWord),
            }
        }
        Some(word)
    }

    /// The steps that a name in a pattern stands for: one for an action, and any number for an abbreviation.
    fn steps(&mut self, written: &ast::Pattern, asking: &mut Asking) -> Option<Vec<Actions>> {
        let span = written.span;
        let is_wildcard = |span| self.frame.names.built_in_at(span) == Some(BuiltIn::Wildcard);
        let word = |this: &mut Self, term| {
            let word = this.as_word(&term, span)?.into_iter();
            Some(Vec::from_iter(word.map(|action| asking.covered_by(action))))
        };
        let steps = match written.kind() {
            PatternKind::Action(_) if is_wildcard(span) => vec![Actions::All],
            PatternKind::Call(call) if call.values.iter().any(|index| is_wildcard(index.span)) => {
                vec![self.actions(&call.name, &call.values)?]
            }
            PatternKind::Action(name) => self.name(name, span).and_then(|term| word(self, term))?,
            PatternKind::Call(call) => {
                let term = self.call(&call.name, &call.values, &call.exprs, span)?;
                word(self, term)?
            }
            _ => Vec::new(),
        };
        if let [only] = steps.as_slice() {
            asking.seen.named.push((span, only.clone()));
        }
        Some(steps)
    }

    fn event(
        &mut self,
        event: &ast::Event,
        patterns: &mut Patterns,
        asking: &mut Asking,
    ) -> Option<Event> {
        self.nested(|this| {
            let mut part = |event| this.event(event, patterns, asking).map(Box::new);
            Some(match event.kind() {
                EventKind::Certain => Event::Certain,
                EventKind::Not(event) => Event::Not(part(event)?),
                EventKind::And(first, second) => {
                    let (first, second) = (part(first), part(second));
                    Event::And(first?, second?)
                }
                EventKind::Or(first, second) => {
                    let (first, second) = (part(first), part(second));
                    Event::Or(first?, second?)
                }
                EventKind::Count(count, pattern, comparison, number) => Event::Count {
                    number: this.counted_number(count, number)?,
                    pattern: this.add_pattern(pattern, patterns, asking),
                    relation: (*comparison).into(),
                },
            })
        })
    }

    /// The `number` in `count(…) = number`.
    fn counted_number(&mut self, count: &ast::Ident, number: &ast::Value) -> Option<u64> {
        if &*count.value != "count" {
            let error = ExpandError::Expected {
                word: "count",
                example: ", as in `count(a;b) >= 1`",
                hint: Some("`!` negates an event".into()),
            };
            return self.error(count.span, error);
        }
        match whole(&self.fixed(number)?) {
            Ok(whole @ 0..COUNT_LIMIT) => Some(whole.unsigned_abs()),
            _ => self.error(number.span, ExpandError::Count),
        }
    }

    fn add_pattern(
        &mut self,
        written: &ast::Pattern,
        patterns: &mut Patterns,
        asking: &mut Asking,
    ) -> usize {
        let number = patterns.add(|patterns, end| self.pattern(written, patterns, end, asking));
        // A power reads its base many times.
        self.made.errors.dedup();
        asking.seen.named.dedup();
        number
    }

    /// Builds the place that matches `written` and goes on to `next`.
    fn pattern(
        &mut self,
        written: &ast::Pattern,
        patterns: &mut Patterns,
        next: usize,
        asking: &mut Asking,
    ) -> usize {
        self.nested(|this| match written.kind() {
            PatternKind::Skip => next,
            PatternKind::Action(_) | PatternKind::Call(..) => {
                let steps = this.steps(written, asking).unwrap_or_default().into_iter();
                steps.rfold(next, |next, actions| patterns.step(actions, next))
            }
            PatternKind::Seq(first, second) => {
                let second = this.pattern(second, patterns, next, asking);
                this.pattern(first, patterns, second, asking)
            }
            PatternKind::Either(first, second) => {
                let [first, second] =
                    [first, second].map(|branch| this.pattern(branch, patterns, next, asking));
                patterns.fork(first, second)
            }
            PatternKind::Star(body) => patterns.star(next, |patterns, top| {
                this.pattern(body, patterns, top, asking)
            }),
            PatternKind::Power(body, count) => {
                let count = this.count(count, "an exponent").unwrap_or(0);
                (0..count).fold(next, |next, _| this.pattern(body, patterns, next, asking))
            }
        })
    }
}
