//! `theorem`, `refute` and `measure` as written, to claims as they are stated.

use std::sync::Arc;

use super::aliases::defined_in;
use super::error::ExpandError;
use super::expander::Expander;
use super::sightings::SeenStatement;
use crate::base::Name;
use crate::claim::{Amount, Body, Layer, Measure, Member, Renaming, Stated, WrittenProof};
use crate::proof::script::Reason;
use crate::quantity::Bound;
use crate::syntax::Span;
use crate::syntax::ast::{self, Ident, QuantityKind};
use crate::term::{Equation, Features, Symbols, Term};

/// What a claim says, before its proof.
struct Assertion {
    equation: Equation,
    equation_span: Span,
    given: Vec<(Name, Equation)>,
}

impl Assertion {
    /// The sides of its hypotheses and of its equation.
    fn sides(&self) -> impl Iterator<Item = &Term> {
        let given = self.given.iter().map(|(_, hypothesis)| hypothesis);
        given.chain([&self.equation]).flat_map(Equation::sides)
    }

    fn renamed(self, renaming: &Renaming) -> Self {
        let renamed = |(name, hypothesis)| (name, renaming.equation(&hypothesis));
        Self {
            equation: renaming.equation(&self.equation),
            given: self.given.into_iter().map(renamed).collect(),
            ..self
        }
    }
}

impl Expander<'_> {
    /// The claim that `read` gives; or if `heading` has loops, a claim for each of their turns.
    pub(super) fn family(
        &mut self,
        heading: &ast::Heading,
        read: impl Fn(&mut Self, &Name) -> Stated,
    ) -> Option<Vec<Stated>> {
        let name = &heading.name;
        if let Some(entry) = self
            .context
            .scope
            .claims
            .get(&name.value)
            .filter(|it| it.is_own())
        {
            self.already(name, &entry.place, "the name of a claim".into());
        }
        let Some(first) = heading.loops.first() else {
            return Some(vec![read(self, &name.value)]);
        };
        let ranges = heading.loops.iter().map(|header| header.range.span());
        let ranges = ranges.fold(first.range.span(), Span::to);
        let count = self.count_members(&heading.loops, ranges)?;
        if count == 0 {
            return self.error(ranges, ExpandError::EmptyFamily);
        }
        let mut members = Vec::with_capacity(count);
        self.turns(&heading.loops, &mut |this| {
            this.around.member = Some(members.len());
            let member = Some(Member {
                indices: this.loop_indices(),
                count,
            });
            members.push(Stated {
                member,
                ..read(this, &name.value)
            });
            Some(())
        })?;
        Some(members)
    }

    /// The theorem that is written at `span`.
    pub fn theorem(&mut self, name: &Name, goal: &ast::Goal, span: Span) -> Stated {
        let statement = self.statement(&goal.equation, goal.from.as_ref(), &goal.given);
        let local_names = defined_in(&goal.proof);
        let aliases = self.aliases(|| Symbols::of(statement.sides()), &local_names);
        self.enter_proof(&aliases);
        let reason = self.reason(&goal.proof);
        self.leave_proof(&aliases);
        let proof = match reason {
            Reason::Auto if aliases.is_empty() => WrittenProof::omitted().clone(),
            reason => Arc::new(WrittenProof {
                reason,
                local_names,
                aliases,
            }),
        };
        Stated {
            proof_span: goal.proof_span(),
            ..self.stated(name, statement, Body::Theorem(proof), span)
        }
    }

    /// The `refute` that is written at `span`.
    pub(super) fn refutation(&mut self, name: &Name, denial: &ast::Denial, span: Span) -> Stated {
        let statement = self.statement(&denial.equation, denial.from.as_ref(), &denial.given);
        // Only parameters and variables can share a spelling.
        let has_values = |side: &Term| side.has(Features::PARAM) || side.has(Features::STORE);
        let respelling = if statement.sides().any(has_values) {
            self.respelling(&Symbols::of(statement.sides()))
        } else {
            Renaming::default()
        };
        let depth = denial.depth.as_ref();
        let depth = depth.and_then(|(word, depth)| self.least_depth(word, depth));
        self.stated(
            name,
            statement.renamed(&respelling),
            Body::Refutation(depth),
            span,
        )
    }

    /// The theorem that an expression equals itself, under its hypotheses.
    pub fn assuming(&mut self, name: &Name, written: &ast::Assuming) -> Stated {
        let (term, span) = (self.subject(&written.expr), written.expr.span);
        let sides = Equation::new(&term, &term);
        self.check_runs(&sides, [span, span]);
        let statement = self.under_hypotheses(&sides, span, None, &written.given);
        let last = written
            .given
            .last()
            .map_or(span, |last| last.equation.span());
        self.stated(
            name,
            statement,
            Body::Theorem(WrittenProof::omitted().clone()),
            span.to(last),
        )
    }

    fn stated(&mut self, name: &Name, statement: Assertion, body: Body, span: Span) -> Stated {
        let mut layers = self.context.scope.layers.clone();
        layers.push(Layer {
            notation: std::mem::take(&mut self.made.notation),
            actions: Vec::new(),
        });
        Stated {
            name: name.clone(),
            equation: statement.equation,
            given: statement.given,
            body,
            source: self.context.source.clone(),
            span,
            equation_span: statement.equation_span,
            proof_span: Span::new(span.end, span.end),
            implicit: Arc::default(),
            member: None,
            layers,
        }
    }

    /// Expands an equation and its hypotheses. `e = f from c` becomes `assert(c);e = assert(c);f`.
    fn statement(
        &mut self,
        written: &ast::Equation,
        from: Option<&ast::Value>,
        hypotheses: &[ast::Hypothesis],
    ) -> Assertion {
        let mut sides = Equation::new(&self.subject(&written.left), &self.subject(&written.right));
        let from = from.and_then(|from| Some((self.initial_stores(from)?, from.span)));
        if let Some((test, _)) = &from {
            sides = Equation::new(&test.seq(&sides.left), &test.seq(&sides.right));
        }
        self.check_runs(&sides, [written.left.span, written.right.span]);
        let span = written
            .span()
            .to(from.as_ref().map_or(written.span(), |from| from.1));
        self.under_hypotheses(&sides, span, from, hypotheses)
    }

    fn under_hypotheses(
        &mut self,
        sides: &Equation,
        span: Span,
        from: Option<(Term, Span)>,
        hypotheses: &[ast::Hypothesis],
    ) -> Assertion {
        let (mut given, mut seen) = (Vec::new(), Vec::new());
        for (hypothesis, name) in hypotheses.iter().zip(&self.resolution.hypotheses) {
            self.check_resolved(name.span);
            let equation = self.equation(&hypothesis.equation);
            given.push((name.value.clone(), equation.clone()));
            seen.push((equation, hypothesis.equation.span()));
        }
        self.made.sightings.statements.push(SeenStatement {
            equation: sides.clone(),
            span: span.to(seen.last().map_or(span, |last| last.1)),
            given: seen,
            from,
        });
        Assertion {
            equation: Equation::new(&self.close(&sides.left), &self.close(&sides.right)),
            equation_span: span,
            given,
        }
    }

    fn least_depth(&mut self, word: &Ident, written: &ast::Value) -> Option<u32> {
        if &*word.value != "depth" {
            let example = ", as in `at depth 3`";
            return self.error(
                word.span,
                ExpandError::Expected {
                    word: "depth",
                    example,
                    hint: None,
                },
            );
        }
        let depth = u32::try_from(self.whole(written, "a depth")?);
        depth
            .ok()
            .or_else(|| self.error(written.span, ExpandError::Depth))
    }

    /// The `measure` that is written at `span`.
    pub(super) fn measurement(
        &mut self,
        name: &Name,
        written: &ast::Measure,
        span: Span,
    ) -> Stated {
        let left = self.concrete(written.left.program());
        let (right, right_span) = match &written.right {
            ast::Amount::Quantity(quantity) => (self.concrete(quantity.program()), quantity.span),
            ast::Amount::Value(value) => (Term::fail(), value.span),
        };
        let programs = Equation { left, right };
        let mut symbols = Symbols::of(programs.sides());
        symbols.params.extend(self.frame.names.declared_params());
        let Equation { left, right } = self.respelling(&symbols).equation(&programs);

        let left = self.asked(left, &written.left);
        let right = match &written.right {
            ast::Amount::Quantity(quantity) => self.asked(right, quantity),
            ast::Amount::Value(value) => {
                Amount::Given(self.amount(value).unwrap_or(Bound::Infinite))
            }
        };
        let statement = Assertion {
            equation: Equation::new(&left.program(), &right.program()),
            equation_span: written.left.span.to(right_span),
            given: Vec::new(),
        };
        self.made.sightings.statements.push(SeenStatement {
            equation: programs,
            given: Vec::new(),
            from: None,
            span: statement.equation_span,
        });
        let measure = Measure {
            sides: [(left, written.left.span), (right, right_span)],
            relation: written.comparison.into(),
        };
        self.stated(name, statement, Body::Measure(measure.into()), span)
    }

    /// Expands the program of a `measure`. A number is about one behaviour, so the program may have no `expr`.
    fn concrete(&mut self, program: &ast::Expr) -> Term {
        let term = self.subject(program);
        if term.has(Features::EXPR) {
            self.error::<()>(program.span, ExpandError::ExprInMeasure);
        }
        term
    }

    fn asked(&mut self, program: Term, written: &ast::Quantity) -> Amount {
        let span = written.program().span;
        let program = self.compiled(program, span);
        let question = match written.kind() {
            QuantityKind::Prob(_, query) => self.probability(&program, query, span),
            QuantityKind::Expect(_, pattern) => self.expectation(&program, pattern, span),
            QuantityKind::Cost(_, costs) => self.cost(&program, costs, span),
        };
        Amount::Asked(program, question)
    }
}
