//! Written proofs to reasons, with every name resolved.

use std::sync::Arc;

use super::elaborate::Elaborator;
use super::{Claim, Kind, wording};
use crate::base::Name;
use crate::kernel::Axiom;
use crate::search::script::{Claimed, Line, Reason, Rule};
use crate::syntax::ast::{self, Citation, Ident, JustificationKind};
use crate::syntax::{Diagnostic, Span, nearest};
use crate::term::Equation;

/// The justifications that are not rules, with what each means.
pub const METHODS: [(&str, &str); 7] = [
    ("def", "the same term, once abbreviations are expanded"),
    (
        "algebra",
        "equal normal forms under Table 1, with no unfolding",
    ),
    ("unique", "`d = fix x. e`, where `d = e[d/x]`"),
    (
        "egraph",
        "equality saturation with Table 1, the fixpoint rule, lemmas and hypotheses",
    ),
    (
        "invariant",
        "equations between states that every step preserves",
    ),
    ("auto", "every method"),
    ("sorry", "unfinished"),
];

impl Elaborator<'_> {
    /// Brings the hypotheses of `claim` into scope.
    pub(super) fn assume(&mut self, claim: &Claim) {
        self.enter_proof(&claim.aliases, Span::default());
        self.facts.extend(claim.given.iter().map(|(name, _)| Ident {
            value: name.clone(),
            span: Span::default(),
        }));
    }

    /// The reason that `justification` gives.
    pub fn reason(&mut self, justification: &ast::Justification) -> Reason {
        let reason = self.nested(|this| match justification.kind() {
            JustificationKind::Omitted => Some(Reason::Auto),
            JustificationKind::Cited(citations) => match citations.as_slice() {
                [only] => this.cited(only),
                many => this.rules(many),
            },
            JustificationKind::Certified(name, equations) => {
                let equations = equations
                    .iter()
                    .map(|equation| this.equation(equation))
                    .collect();
                match &*name.value {
                    "invariant" => Some(Reason::Invariant(Some(equations))),
                    "unique" => Some(Reason::Common(equations)),
                    _ => this.error(Diagnostic::new(
                        name.span,
                        "only `invariant` and `unique` take equations in braces",
                    )),
                }
            }
            JustificationKind::Premises(name, facts) => match &*name.value {
                "unique" => this.local_facts(name, facts).map(Reason::Premises),
                "subst" => this.local_facts(name, facts).map(Reason::Subst),
                _ => this.error(Diagnostic::new(
                    name.span,
                    "only `unique` and `subst` take facts in brackets",
                )),
            },
            JustificationKind::Block(lines) => Some(this.chain(lines)),
        });
        reason.unwrap_or(Reason::Sorry)
    }

    /// The names in the brackets after `method`.
    fn local_facts(&mut self, method: &Ident, facts: &[Ident]) -> Option<Vec<Name>> {
        let mut names = Vec::new();
        for fact in facts {
            let Rule::Local(name) = self.rule(fact)? else {
                let message = format!(
                    "a premise of `{}[…]` must be a hypothesis or a `have`",
                    method.value
                );
                return self.error(Diagnostic::new(fact.span, message));
            };
            names.push(name);
        }
        Some(names)
    }

    /// Whether `name` is a lemma that takes a proof in parentheses, and so hides a method of that name.
    fn takes_proofs(&self, name: &Name) -> bool {
        let claim = self
            .scope
            .claims
            .get(name)
            .and_then(|entry| entry.value.as_ref());
        claim.is_some_and(|claim| !claim.given.is_empty())
    }

    fn rules(&mut self, citations: &[Citation]) -> Option<Reason> {
        let rule = |Citation { name, arguments }: &Citation| {
            if !arguments.is_empty() || METHODS.iter().any(|method| method.0 == &*name.value) {
                let error = Diagnostic::new(
                    name.span,
                    "a list takes only the names of rules, lemmas and hypotheses",
                );
                return self.error(error.note(format!("give `{}` a step of its own", name.value)));
            }
            self.rule(name)
        };
        citations
            .iter()
            .map(rule)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Option<_>>()
            .map(Reason::Rules)
    }

    /// Of `each(J1)(J2)…`, the one for the present claim of the family.
    fn own_case(&mut self, word: &Ident, proofs: &[ast::Justification]) -> Option<Reason> {
        let Some(own) = self.member.and_then(|number| proofs.get(number)) else {
            let message = "`each(J1)(J2)…` takes one justification for each claim of a family";
            return self.error(Diagnostic::new(word.span, message));
        };
        Some(self.reason(own))
    }

    fn cited(&mut self, Citation { name, arguments }: &Citation) -> Option<Reason> {
        let is_defined = self.scope.claims.contains_key(&name.value)
            || self.facts.iter().any(|fact| fact.value == name.value);
        if &*name.value == "each" && !is_defined {
            return self.own_case(name, arguments);
        }
        let mut proofs: Vec<_> = arguments
            .iter()
            .map(|argument| self.reason(argument))
            .collect();
        if let Some((_, about)) = METHODS.iter().find(|method| method.0 == &*name.value) {
            self.mention(name.span, || format!("`{}`: {about}", name.value), None);
        }
        let reason = match &*name.value {
            "def" => Reason::Def,
            "algebra" => Reason::Algebra,
            "egraph" => Reason::Egraph,
            "invariant" => Reason::Invariant(None),
            "auto" => Reason::Auto,
            "sorry" => Reason::Sorry,
            word if !is_defined && let Some(procedure) = Reason::procedure(word) => procedure,
            "unique" => Reason::Unique(Box::new(proofs.pop().unwrap_or(Reason::Auto))),
            "bisimulation" if !is_defined => Reason::Bisimulation,
            "never" if !proofs.is_empty() && !self.takes_proofs(&name.value) => {
                Reason::Never(Box::new(proofs.remove(0)))
            }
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
        let error = Diagnostic::new(
            name.span,
            format!("too many proofs in parentheses after `{}`", name.value),
        );
        self.error(error.note("`unique` takes one, and a lemma one for each of its hypotheses"))
    }

    fn rule(&mut self, Ident { value: name, span }: &Ident) -> Option<Rule> {
        if let Some(declared) = self.facts.iter().rfind(|fact| fact.value == *name) {
            let (place, source) = (self.here(declared.span), self.source.clone());
            let line = move |at: Span| {
                source.text()[at.start as usize..]
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .to_owned()
            };
            self.mention(
                *span,
                || format!("```pkp\n{}\n```", wording::clip(&line(place.span), 400)),
                Some(place.clone()),
            );
            return Some(Rule::Local(name.clone()));
        }
        let built_in = Rule::built_in().find(|rule| rule.name() == &**name);
        // Only a lemma comes before a rule of the same name.
        let is_lemma = |claim: &Arc<Claim>| claim.kind == Kind::Theorem;
        if let Some(entry) = self.scope.claims.get(name)
            && (built_in.is_none() || entry.value.as_ref().is_none_or(is_lemma))
        {
            self.tainted |= entry.value.is_none();
            let claim = entry.value.clone()?;
            self.mention(
                *span,
                || format!("```pkp\n{}\n```", wording::clip(claim.statement(), 600)),
                Some(entry.place.clone()),
            );
            return match claim.kind {
                Kind::Theorem => Some(Rule::Lemma(claim, Vec::new())),
                Kind::Refute(_) => self.error(Diagnostic::new(
                    *span,
                    format!("`{name}` is a refutation, so it cannot be used as a lemma"),
                )),
                Kind::Measure => self.error(Diagnostic::new(
                    *span,
                    format!("`{name}` is a `measure`, so it cannot be used as a lemma"),
                )),
            };
        }
        if let Some(rule) = built_in {
            let law = Axiom::TABLE
                .iter()
                .find(|row| row.1 == &**name)
                .map_or("any equation of Boolean algebra", |row| row.2);
            self.mention(*span, || format!("rule `{name}`\n```pkp\n{law}\n```"), None);
            return Some(rule);
        }
        let built_in = Axiom::TABLE
            .iter()
            .map(|row| row.1)
            .chain(METHODS.map(|method| method.0))
            .chain(["boolean", "bisimulation", "decide", "stores"]);
        let own = self
            .scope
            .claims
            .keys()
            .chain(self.facts.iter().map(|fact| &fact.value))
            .map(|name| &**name);
        let hint = nearest(name, own.chain(built_in))
            .unwrap_or_else(|| "a theorem can be used only after its own proof".to_owned());
        self.error(
            Diagnostic::new(
                *span,
                format!("there is no rule, lemma or hypothesis `{name}` here"),
            )
            .note(hint),
        )
    }

    fn chain(&mut self, written: &[ast::Line]) -> Reason {
        let (facts, mut hidden, mut lines) = (self.facts.len(), Vec::new(), Vec::new());
        for line in written {
            match line {
                ast::Line::Definition(definition) => {
                    for (name, meaning) in self.definition(definition) {
                        self.local_names.push(name.value.clone());
                        hidden.push((
                            name.value.clone(),
                            self.locals.insert(name.value, (meaning, name.span)),
                        ));
                    }
                }
                ast::Line::Have(name, written, by) => {
                    let (equation, span) = (self.equation(written), written.span());
                    let spans = Some((span, by.span_after(span)));
                    lines.push(Line {
                        by: self.reason(by),
                        claim: Claimed::Have(name.value.clone(), equation),
                        spans,
                    });
                    self.facts.push(name.clone());
                }
                ast::Line::Step(step) => lines.push(self.step(step)),
            }
        }
        self.facts.truncate(facts);
        for (name, earlier) in hidden.into_iter().rev() {
            self.locals.remove(&name);
            self.locals.extend(earlier.map(|earlier| (name, earlier)));
        }
        Reason::Chain(lines)
    }

    /// `= term by J`
    pub fn step(&mut self, ast::Step { term, by }: &ast::Step) -> Line {
        let next = self.term(term);
        self.check_runs(&Equation::new(&next, &next), [term.span; 2]);
        Line {
            claim: Claimed::Step(next),
            by: self.reason(by),
            spans: Some((term.span, by.span_after(term.span))),
        }
    }
}
