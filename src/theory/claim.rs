//! Claims, and what becomes of them.

mod family;

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::Options;
use crate::base::budget::{self, Stop};
use crate::base::clock::Timeout;
use crate::base::{Name, Stack};
use crate::check::{
    Checker, Context, Outcome, Status, Undecided, Verdict, Written, diagnose, measure,
};
use crate::claim::{Body, Citable, Kind, Stated, WrittenProof};
use crate::kernel::{Grade, Theorem};
use crate::proof::Facts;
use crate::proof::script::{Home, Lemma, LemmaError, Reason};
use crate::quantity::{DIGITS, MOST_DIGITS};
use crate::search::{self, Problem, REFUTE, Settled, Strategy};
use crate::syntax::{Diagnostic, Span};
use crate::term::{Equation, Features, Symbols};

/// A `theorem`, a `refute` or a `measure`, ready to be checked from any thread.
///
/// A claim is lazy: nothing is checked until [`Claim::outcome`] is called, and the outcome is then kept. In
///
/// ```text
/// theorem one : a & b = b & a
/// theorem two : (a & b);c = (b & a);c  by one
/// ```
///
/// the thread that checks `two` asks for the theorem of `one`. It checks `one` itself, or waits for the thread that is
/// doing so. A proof can cite only earlier claims, so no two threads wait for each other.
pub struct Claim {
    /// The claim as it is stated. A family has the statement of its first member.
    stated: Stated,
    /// The members, if this claim is a family; otherwise empty.
    pub members: Vec<Arc<Claim>>,
    /// The lemmas and the options that the claim is checked with.
    pub(super) setting: Arc<Setting>,
    this: Weak<Claim>,
    outcome: Mutex<Option<Outcome>>,
}

/// The surroundings of a claim in its theory. All the members of a family share them.
pub(super) struct Setting {
    /// Whether the claim is the user's own, or comes from an import or the standard theory.
    pub home: Home,
    /// The theorems before the claim, latest first.
    pub lemmas: Stack<Arc<dyn Lemma>>,
    /// How the claim is checked.
    pub options: Arc<Options>,
    /// The warnings that reading the claim gave.
    pub warnings: Vec<Diagnostic>,
    /// The part of `--timeout` that is left after reading the claim.
    pub time_left: Option<Timeout>,
}

impl Deref for Claim {
    type Target = Stated;

    fn deref(&self) -> &Stated {
        &self.stated
    }
}

impl Claim {
    fn new(stated: Stated, members: Vec<Arc<Self>>, setting: &Arc<Setting>) -> Arc<Self> {
        Arc::new_cyclic(|this| Self {
            stated,
            members,
            setting: setting.clone(),
            this: this.clone(),
            outcome: Mutex::default(),
        })
    }

    /// The claim that stands for all of `stated`: one claim, or the members of a family.
    pub(super) fn of(mut stated: Vec<Stated>, setting: Setting) -> Arc<Self> {
        let setting = Arc::new(setting);
        let first = stated.first().expect("a family with no member is an error");
        if first.member.is_none() {
            return Self::new(stated.swap_remove(0), Vec::new(), &setting);
        }
        let whole = Stated {
            member: None,
            ..first.clone()
        };
        let members = stated
            .into_iter()
            .map(|member| Self::new(member, Vec::new(), &setting));
        Self::new(whole, members.collect(), &setting)
    }

    /// The options that the claim is checked with.
    pub fn options(&self) -> &Options {
        &self.setting.options
    }

    /// The lemmas before this claim, latest first.
    pub fn lemmas(&self) -> impl Iterator<Item = &Arc<dyn Lemma>> {
        self.setting.lemmas.iter()
    }

    /// Whether the claim holds as written.
    pub fn status(&self, outcome: &Outcome) -> Status {
        if self.options().deny_warnings && !self.warnings(outcome).is_empty() {
            return Status::Fails;
        }
        self.status_of(&outcome.verdict)
    }

    /// Whether `verdict` is what the claim says, whatever its warnings.
    pub(super) fn status_of(&self, verdict: &Verdict) -> Status {
        match (self.kind(), verdict) {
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

    /// The warnings from reading the claim, and one more if `outcome` assumes that some actions make progress.
    pub fn warnings(&self, outcome: &Outcome) -> Vec<Diagnostic> {
        let mut warnings = self.setting.warnings.clone();
        if !outcome.progress.is_empty() {
            warnings.push(diagnose::progress(&outcome.progress, self.equation_span));
        }
        warnings
    }

    /// Checks the claim, the first time; after that, gives the same outcome.
    pub fn outcome(&self) -> Outcome {
        if let Some(known) = self.known_outcome() {
            return known;
        }
        // The wait for another thread is not charged to a claim that needs this one as a lemma.
        let waiting = budget::Limits {
            timeout: None,
            ..self.options().limits.clone()
        };
        let checked = budget::run(&waiting, || {
            let mut known = self.lock_outcome();
            if let Some(known) = &*known {
                return Ok(known.clone());
            }
            let timeout = self.setting.time_left;
            let limits = budget::Limits {
                timeout,
                ..waiting.clone()
            };
            let this = self.this.upgrade().ok_or(Stop::Interrupted)?;
            let outcome = budget::run_punctually(&limits, move || this.check());
            // An interrupt may have cut short a lemma that was needed, so nothing found after one is kept.
            if limits.watch.is_interrupted() {
                return Err(Stop::Interrupted);
            }
            Ok(known
                .insert(outcome.unwrap_or_else(|stop| self.cut_short(stop)))
                .clone())
        });
        checked.flatten().unwrap_or_else(Outcome::stopped)
    }

    /// The outcome, if the claim has been checked.
    pub fn known_outcome(&self) -> Option<Outcome> {
        self.outcome.try_lock().ok()?.clone()
    }

    fn lock_outcome(&self) -> MutexGuard<'_, Option<Outcome>> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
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
        *self.lock_outcome() = Some(outcome);
    }

    /// What the options allow a search for this claim, and the names that it must not take for actions.
    pub(super) fn strategy(&self) -> Strategy {
        let Options {
            axioms_only,
            readable,
            depth,
            ..
        } = *self.setting.options;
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

    /// What a proof of this claim may draw on: the lemmas before it, its hypotheses, and the strategy.
    pub(super) fn context(&self) -> Context {
        let facts = Facts {
            lemmas: self.setting.lemmas.clone(),
            ..Facts::assuming(&self.given)
        };
        Context {
            facts,
            strategy: self.strategy(),
            layers: self.layers.clone(),
        }
    }

    /// A checker for the proof of this claim, or for a step of it.
    pub(super) fn checker(&self) -> Checker<'_> {
        let written = Written {
            source: &self.source,
            statement: self.span,
            equation: self.equation_span,
            proof: self.proof_span,
        };
        let mut checker = Checker::new(self.context(), written);
        checker.no_search = self.setting.options.no_search;
        checker
    }

    fn check(&self) -> Outcome {
        let digits = self.options().digits.unwrap_or(DIGITS).min(MOST_DIGITS);
        match &self.body {
            _ if !self.members.is_empty() => self.check_members(),
            Body::Theorem(proof) => self.check_theorem(proof),
            Body::Refutation(_) => self.look_for_counterexample(&self.equation, &self.given),
            Body::Measure(measure) => measure::check(measure, digits),
        }
    }

    /// Checks the written proof of a theorem.
    ///
    /// A counterexample must tell apart two parameters of one spelling. A proof needs them as they were declared, so
    /// only a theorem that proves false is searched again, under the names that its proof would use.
    fn check_theorem(&self, proof: &WrittenProof) -> Outcome {
        let mut outcome = self.checker().outcome(&self.equation, &proof.reason);
        if matches!(outcome.verdict, Verdict::Refuted(_)) && !proof.aliases.is_empty() {
            let equations = self
                .given
                .iter()
                .map(|given| &given.1)
                .chain([&self.equation]);
            let apart = proof
                .aliases
                .of_clashes(&Symbols::of(equations.flat_map(Equation::sides)));
            let given = Vec::from_iter(
                self.given
                    .iter()
                    .map(|(name, it)| (name.clone(), apart.equation(it))),
            );
            if !apart.is_empty()
                && let found @ Verdict::Refuted(_) = self
                    .look_for_counterexample(&apart.equation(&self.equation), &given)
                    .verdict
            {
                outcome.verdict = found;
            }
        }
        outcome
    }

    /// Searches for a counterexample to `equation`. If it is true after all, any proof will do to say so.
    fn look_for_counterexample(&self, equation: &Equation, given: &[(Name, Equation)]) -> Outcome {
        let facts = Facts::assuming(given);
        let strategy = Strategy {
            axioms_only: false,
            ..self.strategy()
        };
        let search = search::settle(&REFUTE, Problem::new(equation, &facts, &strategy));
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
        let outcome = budget::run(&self.setting.options.limits, || {
            self.checker().outcome(goal, reason)
        });
        matches!(outcome, Ok(Outcome { verdict: Verdict::Proved(theorem, _), .. }) if theorem.grade() <= grade)
    }

    /// `reason` with every `algebra` and every common system written out in single steps.
    pub fn expand(&self, reason: &Reason) -> Result<Arc<Reason>, Stop> {
        let outcome = budget::run(&self.setting.options.limits, || {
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

impl Citable for Claim {
    fn stated(&self) -> &Stated {
        &self.stated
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
        self.setting.home
    }
}
