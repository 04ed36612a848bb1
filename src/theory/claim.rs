//! Claims, and what becomes of them.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::Options;
use super::check::{Checker, Written};
use super::diagnose;
use super::layers::Layers;
use super::meaning::Meaning;
use super::measure::{self, Measure};
use super::outcome::{Outcome, Status, Undecided, Verdict};
use super::renaming::Renaming;
use super::step::Context;
use crate::base::budget::{self, Stop};
use crate::base::clock::Timeout;
use crate::base::{Name, Stack};
use crate::kernel::{Grade, Theorem};
use crate::search::facts::Facts;
use crate::search::hypotheses::durations;
use crate::search::methods::{REFUTE, Search};
use crate::search::script::{Home, Lemma, LemmaError, Reason};
use crate::search::{Proof, Settled, Strategy};
use crate::semantics::quantity::{DIGITS, MOST_DIGITS};
use crate::syntax::{Diagnostic, Notation, Source, Span};
use crate::term::{Equation, Features};

/// What a claim says of its equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Theorem,
    /// That it is false, and perhaps at which depth first.
    Refute(Option<u32>),
    /// Nothing: it compares two numbers, and its equation only holds the programs that they are about.
    Measure,
}

/// Which claim of a family a claim is.
#[derive(Clone)]
pub struct Member {
    /// The value of each index.
    pub indices: Vec<(Name, i64)>,
    /// How many claims the family has.
    pub count: usize,
}

/// `n = 3, k = 1`
impl std::fmt::Display for Member {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let indices = self
            .indices
            .iter()
            .map(|(name, value)| format!("{name} = {value}"));
        f.write_str(&Vec::from_iter(indices).join(", "))
    }
}

/// A `theorem` or a `refute`, ready to be checked.
pub struct Claim {
    pub name: Name,
    pub kind: Kind,
    pub equation: Equation,
    pub given: Vec<(Name, Equation)>,
    pub written: Reason,
    /// What it compares, if it is a `measure`.
    pub measure: Option<Arc<Measure>>,
    pub source: Arc<Source>,
    /// The whole statement.
    pub span: Span,
    pub equation_span: Span,
    /// The justification; empty, and where it would go, if there is none.
    pub proof_span: Span,
    /// How its undeclared names were read.
    pub implicit: Vec<(Name, Meaning)>,
    /// The names that `let` and `system` define inside its proof.
    pub local_names: Vec<Name>,
    /// What its proof calls the symbols whose own names are hidden.
    pub aliases: Renaming,
    /// What reading it has warned of.
    pub warnings: Vec<Diagnostic>,
    pub member: Option<Member>,
    /// If it is a family, its claims. Its own terms are then those of the first.
    pub members: Vec<Arc<Claim>>,
    pub(super) this: Weak<Claim>,
    pub(super) home: Home,
    pub(super) lemmas: Stack<Arc<dyn Lemma>>,
    pub(super) layers: Layers,
    pub(super) options: Arc<Options>,
    /// What reading it has left of `--timeout`.
    pub(super) time_left: Option<Timeout>,
    pub(super) outcome: Mutex<Option<Outcome>>,
}

impl Claim {
    /// The claim, ready to be checked from any thread.
    pub(super) fn shared(self) -> Arc<Self> {
        Arc::new_cyclic(|this| Self {
            this: this.clone(),
            ..self
        })
    }

    /// The claim that stands for all of `members`, if there are any.
    pub(super) fn of_family(members: Vec<Arc<Self>>) -> Option<Self> {
        let first = members.first()?.clone();
        Some(Self {
            name: first.name.clone(),
            equation: first.equation.clone(),
            given: first.given.clone(),
            written: first.written.clone(),
            measure: first.measure.clone(),
            source: first.source.clone(),
            implicit: first.implicit.clone(),
            local_names: first.local_names.clone(),
            aliases: first.aliases.clone(),
            warnings: first.warnings.clone(),
            member: None,
            members,
            this: Weak::new(),
            lemmas: first.lemmas.clone(),
            layers: first.layers.clone(),
            options: first.options.clone(),
            outcome: Mutex::default(),
            ..*first
        })
    }

    /// The member whose outcome is that of the family, by `outcome`: the first that fails, or else the first
    /// that is undecided, or else one whose proof needs the most. `None` if it is no family, or `outcome` gives none.
    fn deciding_member(&self, outcome: fn(&Self) -> Option<Outcome>) -> Option<&Arc<Self>> {
        let mut worst = None;
        for member in &self.members {
            let outcome = outcome(member)?;
            let grade = match &outcome.verdict {
                Verdict::Proved(theorem, _) => Some(theorem.grade()),
                _ => None,
            };
            let rank = (member.status(&outcome), grade);
            if rank.0 == Status::Fails {
                return Some(member);
            }
            if worst.is_none_or(|(known, _)| rank > known) {
                worst = Some((rank, member));
            }
        }
        Some(worst?.1)
    }

    /// The claim to report on: this one, or for a family the member that decides it.
    pub fn deciding(self: &Arc<Self>) -> &Arc<Self> {
        self.deciding_member(|member| Some(member.outcome()))
            .unwrap_or(self)
    }

    /// As [`Self::deciding`], but it starts no work.
    pub fn deciding_so_far(self: &Arc<Self>) -> &Arc<Self> {
        self.deciding_member(Self::known_outcome).unwrap_or(self)
    }

    /// How it is checked.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The line that it starts on.
    pub fn line(&self) -> usize {
        self.source.line(self.span.start)
    }

    /// Its text, up to the proof.
    pub fn statement(&self) -> &str {
        let text = Span::new(self.span.start, self.proof_span.start)
            .of(self.source.text())
            .trim_end();
        text.strip_suffix("by")
            .filter(|_| self.proof_span.start < self.proof_span.end)
            .unwrap_or(text)
            .trim_end()
    }

    /// The names to write its terms with.
    pub fn notation(&self) -> Notation {
        self.layers.notation()
    }

    /// The lemmas before it, latest first.
    pub fn lemmas(&self) -> impl Iterator<Item = &Arc<dyn Lemma>> {
        self.lemmas.iter()
    }

    /// Whether the claim holds as written.
    pub fn status(&self, outcome: &Outcome) -> Status {
        match (self.kind, &outcome.verdict) {
            _ if self.options.deny_warnings && !self.warnings(outcome).is_empty() => Status::Fails,
            (Kind::Theorem, Verdict::Proved(..)) => Status::Holds,
            (Kind::Refute(None), Verdict::Refuted(_)) => Status::Holds,
            // A shallower difference may have been missed, so the claim is shown neither right nor wrong.
            (Kind::Refute(Some(depth)), Verdict::Refuted(found))
                if depth <= found.depth() && !found.least =>
            {
                Status::Undecided
            }
            (Kind::Refute(Some(depth)), Verdict::Refuted(found)) if depth == found.depth() => {
                Status::Holds
            }
            (_, Verdict::Computed(compared)) => measure::status(compared),
            (_, Verdict::Unknown(_)) => Status::Undecided,
            _ => Status::Fails,
        }
    }

    /// All its warnings, given its outcome.
    pub fn warnings(&self, outcome: &Outcome) -> Vec<Diagnostic> {
        let mut warnings = self.warnings.clone();
        if !outcome.progress.is_empty() {
            warnings.push(diagnose::progress(&outcome.progress, self.equation_span));
        }
        warnings
    }

    /// Checks the claim, the first time; after that, gives the same outcome.
    pub fn outcome(&self) -> Outcome {
        if let Some(member) = self.deciding_member(|member| Some(member.outcome())) {
            return member.outcome();
        }
        // The wait for another thread is not charged to a claim that needs this one as a lemma.
        let waiting = budget::Limits {
            timeout: None,
            ..self.options.limits.clone()
        };
        let checked = budget::run(&waiting, || {
            let mut known = self.outcome.lock().unwrap_or_else(PoisonError::into_inner);
            let timeout = self.time_left;
            let limits = budget::Limits {
                timeout,
                ..waiting.clone()
            };
            let this = self.this.upgrade().ok_or(Stop::Interrupted)?;
            let outcome = known
                .clone()
                .map_or_else(|| budget::run_punctually(&limits, move || this.check()), Ok);
            // An interrupt may have cut short a lemma that was needed, so nothing found after one is kept.
            if self.options.limits.watch.is_interrupted() && known.is_none() {
                return Err(Stop::Interrupted);
            }
            Ok(known
                .insert(outcome.unwrap_or_else(Outcome::stopped))
                .clone())
        });
        checked.flatten().unwrap_or_else(Outcome::stopped)
    }

    /// The outcome, if the claim has been checked.
    pub fn known_outcome(&self) -> Option<Outcome> {
        if let Some(member) = self.deciding_member(Self::known_outcome) {
            return member.known_outcome();
        }
        self.outcome.try_lock().ok()?.clone()
    }

    /// Takes over the outcome of the same claim as it stood at offset `start` of an earlier text.
    pub fn adopt(&self, mut outcome: Outcome, start: u32) {
        let shift = |span: &mut Span| {
            *span = Span::new(
                span.start - start + self.span.start,
                span.end - start + self.span.start,
            )
        };
        for fault in &mut outcome.faults {
            shift(&mut fault.span);
            fault
                .labels
                .iter_mut()
                .for_each(|label| shift(&mut label.0));
        }
        *self.outcome.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
    }

    pub(super) fn strategy(&self) -> Strategy {
        let Options {
            axioms_only,
            readable,
            depth,
            ..
        } = *self.options;
        let taken = if self.equation.has(Features::EXPR) {
            self.layers.not_actions()
        } else {
            Default::default()
        };
        Strategy {
            axioms_only,
            readable,
            depth,
            taken,
        }
    }

    /// The lemmas before it, and its hypotheses.
    pub(super) fn context(&self) -> Context {
        let mut facts = Facts {
            lemmas: self.lemmas.clone(),
            durations: durations(self.given.iter().map(|given| &given.1)).into(),
            locals: Vec::new(),
        };
        for (name, equation) in &self.given {
            facts.add_local(name, &Proof::assume(equation));
        }
        Context {
            facts,
            strategy: self.strategy(),
            layers: self.layers.clone(),
        }
    }

    /// A checker for its proof, or for a step of it.
    pub(super) fn checker(&self) -> Checker<'_> {
        let written = Written {
            source: &self.source,
            statement: self.span,
            equation: self.equation_span,
            proof: self.proof_span,
        };
        let mut checker = Checker::new(self.context(), written);
        checker.no_search = self.options.no_search;
        checker
    }

    fn check(&self) -> Outcome {
        if let Some(measure) = &self.measure {
            return measure.check(self.options.digits.unwrap_or(DIGITS).min(MOST_DIGITS));
        }
        match self.kind {
            Kind::Theorem => self.checker().outcome(&self.equation, &self.written),
            Kind::Refute(_) | Kind::Measure => self.look_for_counterexample(),
        }
    }

    /// If the equation is true after all, any proof will do to say so.
    fn look_for_counterexample(&self) -> Outcome {
        let mut context = self.context();
        context.facts.lemmas = Stack::default();
        context.strategy.axioms_only = false;
        let search = Search::run(&REFUTE, context.problem(&self.equation));
        let verdict = match search.answer {
            Ok(Settled::Proved(proof, by)) => Verdict::Proved(proof.theorem().clone(), by.into()),
            Ok(Settled::Refuted(counterexample)) => Verdict::Refuted(counterexample.into()),
            Err(why) => Verdict::Unknown(Undecided::Unsettled(why)),
        };
        Outcome {
            verdict,
            faults: Vec::new(),
            attempts: search.attempts,
            progress: BTreeSet::new(),
        }
    }

    /// Whether `reason` proves `goal`, with the lemmas and the hypotheses of this claim and no worse than `grade`.
    pub fn is_proved_by(&self, goal: &Equation, reason: &Reason, grade: Grade) -> bool {
        let outcome = budget::run(&self.options.limits, || {
            self.checker().outcome(goal, reason)
        });
        matches!(outcome, Ok(Outcome { verdict: Verdict::Proved(theorem, _), .. }) if theorem.grade() <= grade)
    }

    /// `reason` with every `algebra` and every common system written out in single steps.
    pub fn expand(&self, reason: &Reason) -> Result<Arc<Reason>, Stop> {
        let outcome = budget::run(&self.options.limits, || {
            let mut checker = self.checker();
            checker.expand = true;
            checker.outcome(&self.equation, reason)
        })?;
        match outcome.verdict {
            Verdict::Proved(_, expanded) => Ok(expanded),
            _ => Err(Stop::Work),
        }
    }
}

impl Lemma for Claim {
    fn name(&self) -> &Name {
        &self.name
    }

    fn equation(&self) -> &Equation {
        &self.equation
    }

    fn given(&self) -> &[(Name, Equation)] {
        &self.given
    }

    fn theorem(&self) -> Result<Theorem, LemmaError> {
        if let Some(first) = self.members.first() {
            return first.theorem();
        }
        match self.outcome().verdict {
            Verdict::Proved(theorem, _) | Verdict::Unfinished(theorem, _) => Ok(theorem),
            Verdict::Unknown(_) => Err(LemmaError::Undecided),
            Verdict::Refuted(_) | Verdict::Wrong | Verdict::Computed(_) => {
                Err(LemmaError::Unproved)
            }
        }
    }

    fn reason(&self) -> Option<Arc<Reason>> {
        match self.outcome().verdict {
            Verdict::Proved(_, reason) | Verdict::Unfinished(_, reason) => Some(reason),
            _ => None,
        }
    }

    fn members(&self) -> Vec<Arc<dyn Lemma>> {
        let members = self.members.iter().cloned();
        members.map(|member| member as Arc<dyn Lemma>).collect()
    }

    fn home(&self) -> Home {
        self.home
    }
}
