//! Written proofs to reasons.

use super::error::ExpandError;
use super::expander::Expander;
use crate::base::Name;
use crate::claim::Kind;
use crate::elaborate::resolve::{Cited, ResolveError};
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::syntax::ast::{self, Citation, Ident, JustificationKind};
use crate::term::{Equation, Term};

impl<'a> Expander<'a> {
    /// The reason that `justification` gives.
    pub fn reason(&mut self, justification: &ast::Justification) -> Reason {
        let reason = self.nested(|this| match justification.kind() {
            JustificationKind::Omitted => Some(Reason::Auto),
            JustificationKind::Cited(citations) => match citations.as_slice() {
                [only] => this.cited(only),
                many => this.rules(many),
            },
            JustificationKind::Certified(word, equations) => {
                let equations = equations.iter().map(|it| this.equation(it)).collect();
                match &*word.value {
                    "invariant" => Some(Reason::Invariant(Some(equations))),
                    "unique" => Some(Reason::Common(equations)),
                    _ => this.error(word.span, ExpandError::Braces),
                }
            }
            JustificationKind::Premises(word, facts) => match &*word.value {
                "unique" => this.local_facts(word, facts).map(Reason::Premises),
                "subst" => this.local_facts(word, facts).map(Reason::Subst),
                _ => this.error(word.span, ExpandError::Brackets),
            },
            JustificationKind::Block(lines) => Some(this.chain(lines)),
        });
        reason.unwrap_or(Reason::Sorry)
    }

    /// The names in the brackets after `method`.
    fn local_facts(&mut self, method: &Ident, facts: &[Ident]) -> Option<Vec<Name>> {
        let local = |fact: &Ident| match self.rule(fact)? {
            Rule::Local(name) => Some(name),
            _ => self.error(fact.span, ExpandError::Premise(method.value.clone())),
        };
        facts.iter().map(local).collect()
    }

    fn rules(&mut self, citations: &[Citation]) -> Option<Reason> {
        let rule = |Citation { name, .. }: &Citation| {
            self.check_resolved(name.span)?;
            self.rule(name)
        };
        let rules = Vec::from_iter(citations.iter().map(rule));
        rules.into_iter().collect::<Option<_>>().map(Reason::Rules)
    }

    /// The justification in `each(J1)(J2)…` that belongs to the present member of the family.
    fn own_case(&mut self, word: &Ident, proofs: &[ast::Justification]) -> Option<Reason> {
        match self.around.member.and_then(|number| proofs.get(number)) {
            Some(own) => Some(self.reason(own)),
            None => self.error(word.span, ExpandError::Each),
        }
    }

    fn citation(&self, name: &Ident) -> &'a Cited {
        self.resolution
            .citations
            .get(&name.span)
            .unwrap_or(&Cited::Unknown)
    }

    fn cited(&mut self, Citation { name, arguments }: &Citation) -> Option<Reason> {
        let cited = self.citation(name);
        if let Cited::Each = cited {
            return self.own_case(name, arguments);
        }
        let mut proofs = Vec::from_iter(arguments.iter().map(|proof| self.reason(proof)));
        let reason = match cited {
            Cited::Method(reason) => reason.clone(),
            Cited::Unique => Reason::Unique(Box::new(proofs.pop().unwrap_or(Reason::Auto))),
            Cited::Never => Reason::Never(Box::new(proofs.remove(0))),
            _ => Reason::Rule(match self.rule(name)? {
                Rule::Lemma(lemma, _) if proofs.len() <= lemma.given().len() => {
                    Rule::Lemma(lemma, std::mem::take(&mut proofs))
                }
                rule => rule,
            }),
        };
        if proofs.is_empty() {
            return Some(reason);
        }
        self.error(name.span, ExpandError::TooManyProofs(name.value.clone()))
    }

    /// The hypothesis, the `have`, the lemma or the rule that `name` cites.
    fn rule(&mut self, name: &Ident) -> Option<Rule> {
        let claim = match self.citation(name) {
            Cited::Fact(_) => return Some(Rule::Local(name.value.clone())),
            Cited::Rule(rule) => return Some(rule.clone()),
            Cited::Claim(entry) => {
                self.made.uses_broken |= entry.value.is_none();
                entry.value.clone()?
            }
            _ => {
                let error = ResolveError::no_such_rule(
                    &self.advising(),
                    &self.resolution.facts,
                    &name.value,
                );
                return self.report(error.at(name.span));
            }
        };
        let what = match claim.stated().kind() {
            Kind::Theorem => return Some(Rule::Lemma(claim, Vec::new())),
            Kind::Refute(_) => "a refutation",
            Kind::Measure => "a `measure`",
        };
        self.error(name.span, ExpandError::NoLemma(name.value.clone(), what))
    }

    /// Expands the lines of `proof … qed`.
    fn chain(&mut self, written: &[ast::Line]) -> Reason {
        let mut lines = Vec::new();
        for line in written {
            match line {
                ast::Line::Definition(definition) => {
                    for (name, meaning) in self.definition(definition) {
                        self.bind(name.span, meaning);
                    }
                }
                ast::Line::Have(name, equation, by) => lines.push(Line {
                    claim: Claimed::Have(name.value.clone(), self.equation(equation)),
                    by: self.reason(by),
                    spans: Some((equation.span(), by.span_after(equation.span()))),
                }),
                ast::Line::Step(ast::Step { term, by }) => lines.push(Line {
                    claim: Claimed::Step(self.step(term)),
                    by: self.reason(by),
                    spans: Some((term.span, by.span_after(term.span))),
                }),
            }
        }
        Reason::Chain(lines)
    }

    /// The term that a step leads to.
    pub fn step(&mut self, written: &ast::Expr) -> Term {
        let next = self.term(written);
        self.check_runs(&Equation::new(&next, &next), [written.span; 2]);
        self.close(&next)
    }
}
