//! Resolves the names in proofs: of hypotheses, methods, rules and lemmas.

use super::error::ResolveError;
use super::methods::is_method;
use super::resolver::{Cited, Resolver};
use crate::base::{Name, Set};
use crate::claim::{Kind, Origin};
use crate::proof::script::{Reason, Rule};
use crate::syntax::ast::{self, Citation, Ident, JustificationKind};

impl Resolver<'_> {
    /// Resolves the hypotheses, and brings their names into scope.
    pub fn hypotheses(&mut self, hypotheses: &[ast::Hypothesis]) {
        let written = hypotheses.iter().filter_map(|it| it.name.as_ref());
        let written = Set::from_iter(written.map(|name| &name.value));
        for (hypothesis, number) in hypotheses.iter().zip(1..) {
            let name = hypothesis.name.clone().unwrap_or_else(|| Ident {
                value: self.name_by_place(number, &written),
                span: hypothesis.equation.span(),
            });
            if is_method(&name.value) || self.fact(&name.value).is_some() {
                let fault = ResolveError::NameTaken(name.value.clone());
                self.found.faults.insert(name.span, fault);
            }
            self.equation(&hypothesis.equation);
            self.found.hypotheses.push(name.clone());
            self.add_fact(name);
        }
    }

    /// `h1` for the first hypothesis, and so on; with primes, if that would hide a claim or a `written` name.
    fn name_by_place(&self, number: usize, written: &Set<&Name>) -> Name {
        let is_free =
            |name: &Name| !self.scope.claims.contains_key(name) && !written.contains(name);
        let name = Name::new(&format!("h{number}"));
        if is_free(&name) {
            name
        } else {
            name.primed(is_free)
        }
    }

    /// Resolves the names in a justification: what it cites, and the terms that it writes.
    pub fn justification(&mut self, justification: &ast::Justification) {
        self.nested(|this| match justification.kind() {
            JustificationKind::Omitted => {}
            JustificationKind::Cited(citations) => match citations.as_slice() {
                [only] => this.citation(only),
                many => many.iter().for_each(|one| this.listed_citation(one)),
            },
            JustificationKind::Certified(_, equations) => {
                equations
                    .iter()
                    .for_each(|equation| this.equation(equation));
            }
            JustificationKind::Premises(_, facts) => facts.iter().for_each(|fact| this.cite(fact)),
            JustificationKind::Block(lines) => lines.iter().for_each(|line| this.line(line)),
        });
    }

    /// Resolves a line of a proof. What it defines or shows lasts to the end of its block.
    fn line(&mut self, line: &ast::Line) {
        match line {
            ast::Line::Definition(definition) => {
                self.definition(definition);
                let has_arguments =
                    matches!(definition, ast::Definition::Let(it) if it.has_arguments());
                for name in definition.names() {
                    self.define(name, Origin::Definition { has_arguments });
                }
            }
            ast::Line::Have(name, equation, by) => {
                self.equation(equation);
                self.justification(by);
                self.add_fact(name.clone());
            }
            ast::Line::Step(step) => self.step(step),
        }
    }

    /// Resolves the term and the justification of `= e by J`.
    pub fn step(&mut self, step: &ast::Step) {
        self.expr(&step.term);
        self.justification(&step.by);
    }

    /// Resolves a citation that stands alone, and so may be a method.
    fn citation(&mut self, Citation { name, arguments }: &Citation) {
        arguments.iter().for_each(|proof| self.justification(proof));
        let rule = self.rule(&name.value);
        let is_defined = matches!(rule, Cited::Fact(_) | Cited::Claim(_));
        let cited = match &*name.value {
            "def" => Cited::Method(Reason::Def),
            "algebra" => Cited::Method(Reason::Algebra),
            "egraph" => Cited::Method(Reason::Egraph),
            "invariant" => Cited::Method(Reason::Invariant(None)),
            "auto" => Cited::Method(Reason::Auto),
            "sorry" => Cited::Method(Reason::Sorry),
            "unique" => Cited::Unique,
            "never" if !arguments.is_empty() && !takes_proofs(&rule) => Cited::Never,
            // Older files may use the words below as names, so a name of the user's wins over them.
            _ if is_defined => rule,
            "each" => Cited::Each,
            "bisimulation" => Cited::Method(Reason::Bisimulation),
            word => Reason::procedure(word).map_or(rule, Cited::Method),
        };
        self.found.citations.insert(name.span, cited);
    }

    fn listed_citation(&mut self, Citation { name, arguments }: &Citation) {
        if !arguments.is_empty() || is_method(&name.value) {
            let fault = ResolveError::NotInAList(name.value.clone());
            self.found.faults.insert(name.span, fault);
        }
        self.cite(name);
    }

    fn cite(&mut self, name: &Ident) {
        let cited = self.rule(&name.value);
        self.found.citations.insert(name.span, cited);
    }

    /// What `name` cites: a hypothesis or a `have`, a lemma, or a rule, in that order.
    fn rule(&self, name: &Name) -> Cited {
        if let Some(stated) = self.fact(name) {
            return Cited::Fact(stated);
        }
        let built_in = Rule::built_in().find(|rule| rule.name() == &**name);
        let Some(entry) = self.scope.claims.get(name) else {
            return built_in.map_or(Cited::Unknown, Cited::Rule);
        };
        // Only a lemma comes before a rule of the same name.
        let is_lemma = entry
            .value
            .as_ref()
            .is_none_or(|claim| claim.stated().kind() == Kind::Theorem);
        match built_in {
            Some(rule) if !is_lemma => Cited::Rule(rule),
            _ => Cited::Claim(entry.clone()),
        }
    }
}

/// Whether `cited` is a lemma that takes a proof in parentheses, and so hides a method of its name.
fn takes_proofs(cited: &Cited) -> bool {
    matches!(cited, Cited::Claim(entry) if entry.value.as_ref().is_some_and(|it| !it.given().is_empty()))
}
