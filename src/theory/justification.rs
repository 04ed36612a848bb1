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

    /// What `name` cites: a hypothesis or a `have`, a lemma, or a rule, in that order.
    fn rule(&mut self, ident @ Ident { value: name, span }: &Ident) -> Option<Rule> {
        if let Some(declared) = self.facts.iter().rfind(|fact| fact.value == *name) {
            let place = self.here(declared.span);
            let from_there = &self.source.text()[place.span.start as usize..];
            let line = from_there.lines().next().unwrap_or_default();
            self.mention(*span, || quoted(line), Some(place));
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
                || quoted(claim.statement()),
                Some(entry.place.clone()),
            );
            return self.as_lemma(claim, ident);
        }
        let Some(rule) = built_in else {
            return self.no_such_rule(ident);
        };
        let row = Axiom::TABLE.iter().find(|row| row.1 == &**name);
        let law = row.map_or("any equation of Boolean algebra", |row| row.2);
        self.mention(*span, || format!("rule `{name}`\n{}", quoted(law)), None);
        Some(rule)
    }

    fn as_lemma(&mut self, claim: Arc<Claim>, name: &Ident) -> Option<Rule> {
        let what = match claim.kind {
            Kind::Theorem => return Some(Rule::Lemma(claim, Vec::new())),
            Kind::Refute(_) => "a refutation",
            Kind::Measure => "a `measure`",
        };
        let message = format!(
            "`{}` is {what}, so it cannot be used as a lemma",
            name.value
        );
        self.error(Diagnostic::new(name.span, message))
    }

    fn no_such_rule<T>(&mut self, Ident { value: name, span }: &Ident) -> Option<T> {
        let mut known: Vec<&str> = vec!["boolean", "bisimulation", "decide", "stores"];
        known.extend(Axiom::TABLE.map(|row| row.1));
        known.extend(METHODS.map(|method| method.0));
        known.extend(self.scope.claims.keys().map(|name| &**name));
        known.extend(self.facts.iter().map(|fact| &*fact.value));
        let hint = nearest(name, known)
            .unwrap_or_else(|| "a theorem can be used only after its own proof".to_owned());
        let message = format!("there is no rule, lemma or hypothesis `{name}` here");
        self.error(Diagnostic::new(*span, message).note(hint))
    }

    /// `proof … qed`. Its facts and its definitions last to its end.
    fn chain(&mut self, written: &[ast::Line]) -> Reason {
        let outer_facts = self.facts.len();
        let mut hidden = Vec::new();
        let mut lines = Vec::new();
        for line in written {
            match line {
                ast::Line::Definition(definition) => {
                    for (Ident { value: name, span }, meaning) in self.definition(definition) {
                        self.local_names.push(name.clone());
                        let earlier = self.locals.insert(name.clone(), (meaning, span));
                        hidden.push((name, earlier));
                    }
                }
                ast::Line::Have(name, equation, by) => lines.push(self.have(name, equation, by)),
                ast::Line::Step(step) => lines.push(self.step(step)),
            }
        }
        self.facts.truncate(outer_facts);
        for (name, earlier) in hidden.into_iter().rev() {
            match earlier {
                Some(earlier) => self.locals.insert(name, earlier),
                None => self.locals.remove(&name),
            };
        }
        Reason::Chain(lines)
    }

    fn have(&mut self, name: &Ident, written: &ast::Equation, by: &ast::Justification) -> Line {
        let span = written.span();
        let line = Line {
            claim: Claimed::Have(name.value.clone(), self.equation(written)),
            by: self.reason(by),
            spans: Some((span, by.span_after(span))),
        };
        self.facts.push(name.clone());
        line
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

/// `text` as a block of code in Markdown, for an editor.
fn quoted(text: &str) -> String {
    const MOST_SHOWN: usize = 600;
    format!("```pkp\n{}\n```", wording::clip(text, MOST_SHOWN))
}
