//! Results as plain data. The library hands these types out, and the JSON is derived from them, so
//! a new field is a new key.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Serialize, Serializer};

use super::diagnostic::column;
pub use super::exact::Exact;
use super::exact::in_name_order;
use super::measurement::Measurement;
use crate::base::Name;
use crate::check::{self, Status};
use crate::claim::{Kind, Member};
use crate::compile::Ends;
use crate::quantity;
use crate::search::{self, Failure};
use crate::semantics::{self, Word};
use crate::session::{Checked, Finding, SessionError, Settled, Simplified, Support};
use crate::syntax::{Diagnostic, Notation, Source};
use crate::term::Store;
use crate::theory::InputError;
use crate::weight::Rational;

/// What is known of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel has checked a proof.
    Proved,
    /// There is an exact counterexample.
    Refuted,
    /// The sides of a `measure` have been computed. The claim may hold or not.
    Computed,
    /// A search ended undecided, or the proof is unfinished.
    Unknown,
    /// The input, or the written proof, is wrong.
    Error,
}

/// What a claim says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ClaimKind {
    /// The equation is true.
    Theorem,
    /// The equation is false.
    Refute,
    /// Two numbers compare in a given way.
    Measure,
}

/// Which rules of the kernel a proof needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grade {
    /// The proof needs only the axioms and the fixpoint rules.
    Axioms,
    /// The proof needs the rule for invariants as well.
    Invariant,
}

/// A proof that the kernel has checked, though it may have a gap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Proof {
    /// Which rules of the kernel the proof needs; `None` if it is unfinished.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grade: Option<Grade>,
    /// What the proof takes for granted.
    pub rests_on: RestsOn,
}

/// What a proof rests on, beyond the axioms.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RestsOn {
    /// The lemmas that the proof names.
    pub lemmas: Vec<String>,
    /// The hypotheses that the proof needs.
    pub hypotheses: Vec<String>,
    /// Whether the proof, or a lemma under it, has an invariant.
    pub invariant: bool,
    /// Whether the proof, or a lemma under it, has a `sorry`.
    pub sorry: bool,
    /// The rules of the kernel that it needs and the paper does not have, such as `silent`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<String>,
    /// The actions that it assumes to make progress, though the hypotheses let them do nothing.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub progress: Vec<String>,
}

impl Proof {
    fn new(support: Support) -> Self {
        let grade = match support {
            Support { sorry: true, .. } => None,
            Support {
                invariant: true, ..
            } => Some(Grade::Invariant),
            Support { .. } => Some(Grade::Axioms),
        };
        let rests_on = RestsOn {
            lemmas: support.lemmas.into_iter().collect(),
            hypotheses: support.hypotheses,
            invariant: support.invariant,
            sorry: support.sorry,
            rules: support.rules,
            progress: support.progress,
        };
        Self { grade, rests_on }
    }
}

/// The kind of quantity on which the two sides of a counterexample differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WitnessKind {
    /// The probability that each word is output exactly `count` times.
    Event,
    /// The expected product, over the words, of C(multiplicity, `count`).
    Moment,
}

/// A word of actions, with a count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct WordCount {
    /// The actions of the word, in order.
    pub word: Vec<String>,
    /// How often the word is output. In a [`WitnessKind::Moment`], how many of its copies are chosen.
    pub count: Exact,
    /// With variables: the value, such as `3` or `true`, that each cell which matters has at the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub store: Option<BTreeMap<String, String>>,
}

impl WordCount {
    /// The counts of `words` in a run from the store `start`. `ends` says how the words mark their final stores.
    pub(super) fn list(
        words: &[(Word, Rational)],
        ends: Option<&Ends>,
        start: &Store,
    ) -> Vec<Self> {
        let one = |(word, count): &(Word, Rational)| {
            let split = ends.and_then(|ends| ends.split(word));
            Self {
                word: strings(split.map_or(word.as_slice(), |(actions, _)| actions)),
                count: Exact(count.clone()),
                store: split.map(|(_, end)| cells(&start.updated(end))),
            }
        };
        words.iter().map(one).collect()
    }
}

fn cells(store: &Store) -> BTreeMap<String, String> {
    let cells = store.0.iter();
    cells
        .map(|content| (content.name().to_string(), content.shown()))
        .collect()
}

/// The tests that hold after one word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TestValues {
    /// The actions done so far.
    pub after: Vec<String>,
    /// The tests that hold after those actions. No other does.
    #[serde(rename = "true")]
    pub holding: Vec<String>,
}

/// A quantity that differs on the two sides of an equation, with both of its values.
///
/// `a +[1/3] b = a +[1/2] b` is refuted at `depth` 1 by an event: that the word `a` is output with `count` 1. Its
/// probability is 1/3 on the `left` and 1/2 on the `right`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The length of the longest word. The distance between the sides is 2^-depth.
    pub depth: u32,
    /// Whether the quantity is the probability of an event, or a moment.
    pub kind: WitnessKind,
    /// The words that the quantity speaks of.
    pub words: Vec<WordCount>,
    /// The value of the quantity on the left side.
    pub left: Exact,
    /// The value of the quantity on the right side.
    pub right: Exact,
    /// The value of each parameter.
    #[serde(serialize_with = "in_name_order")]
    pub params: BTreeMap<String, Exact>,
    /// The expression in the place of each `expr`.
    #[serde(serialize_with = "in_name_order")]
    pub exprs: BTreeMap<String, String>,
    /// With variables: the initial value of each cell that matters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub store: Option<BTreeMap<String, String>>,
    /// The environment: which tests hold after which words. After a word that is not listed, no test holds.
    pub tests: Vec<TestValues>,
    /// Whether it is confirmed that no smaller depth will do.
    pub least: bool,
    /// Under hypotheses, what to put for names to make them true. The other fields are about the goal after that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<BTreeMap<String, String>>,
}

impl Counterexample {
    fn new(found: &semantics::Counterexample) -> Self {
        let plain = Notation::default();
        let params = found.instance.params.iter();
        let exprs = found.instance.exprs.iter();
        let tests = found.environment.after.iter();
        let [left, right] = found.values().clone().map(Exact);
        Self {
            depth: found.depth(),
            kind: match found.kind() {
                semantics::Kind::Event => WitnessKind::Event,
                semantics::Kind::Moment => WitnessKind::Moment,
            },
            words: WordCount::list(
                found.words(),
                found.ends(),
                found.store().unwrap_or(&Store::default()),
            ),
            store: found.store().map(cells),
            left,
            right,
            params: params
                .map(|(param, value)| (param.name().to_string(), Exact(value.clone())))
                .collect(),
            exprs: exprs
                .map(|(expr, value)| (plain.term(expr), plain.term(value)))
                .collect(),
            tests: tests
                .map(|(after, holding)| TestValues {
                    after: strings(after),
                    holding: strings(holding),
                })
                .collect(),
            least: found.least,
            model: found.model().map(model),
        }
    }
}

fn model(model: &semantics::Model) -> BTreeMap<String, String> {
    let plain = Notation::default();
    let terms = model.terms().iter();
    let tests = model.tests().iter();
    let terms = terms.map(|(atom, value)| (plain.term(atom), plain.term(value)));
    let tests = tests.map(|(test, value)| (test.to_string(), plain.condition(value)));
    terms.chain(tests).collect()
}

/// Something wrong at a place in the input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{line}:{column}: {message}")]
#[non_exhaustive]
pub struct SourceError {
    /// The line, counted from 1.
    pub line: usize,
    /// The column, counted in characters from 1.
    pub column: usize,
    /// The cause, and on further lines what to do about it.
    pub message: String,
}

impl SourceError {
    fn list(source: &Source, diagnostics: &[Diagnostic]) -> Vec<Self> {
        let one = |diagnostic: &Diagnostic| Self {
            line: source.line(diagnostic.span.start),
            column: column(source, diagnostic.span.start),
            message: diagnostic.full_message(),
        };
        diagnostics.iter().map(one).collect()
    }
}

/// How one try of a method ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum AttemptResult {
    /// The method found a proof.
    #[serde(rename = "proved")]
    Proved,
    /// The method found a counterexample.
    #[serde(rename = "refuted")]
    Refuted,
    /// The method is not for this kind of equation.
    #[serde(rename = "does not apply")]
    DoesNotApply,
    /// The method ran to its end, so more work would not help.
    #[serde(rename = "found nothing")]
    FoundNothing,
    /// The method used up its share of the budget, or passed a limit on size.
    #[serde(rename = "out of work")]
    OutOfWork,
}

/// One try of one method.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Attempt {
    /// The name of the method. Later releases may have other methods.
    pub method: &'static str,
    /// How the try ended.
    pub result: AttemptResult,
    /// The work that the try took, in the units of the budget.
    pub work: u64,
    /// The work that the try was given. A method with several stages may give that much to each. The JSON leaves
    /// it out.
    #[serde(skip)]
    pub share: u64,
}

impl Attempt {
    fn new(attempt: &search::Attempt) -> Self {
        use search::AttemptResult::{Failed, Proved, Refuted};
        let result = match attempt.result {
            Proved => AttemptResult::Proved,
            Refuted => AttemptResult::Refuted,
            Failed(Failure::DoesNotApply(_)) => AttemptResult::DoesNotApply,
            Failed(Failure::FoundNothing) => AttemptResult::FoundNothing,
            Failed(Failure::OutOfWork | Failure::TooLarge(_)) => AttemptResult::OutOfWork,
        };
        Self {
            method: attempt.method,
            result,
            work: attempt.work,
            share: attempt.share,
        }
    }
}

/// The case that decides a claim with `for`: the first that fails, if any does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Family {
    /// How many cases the claim has.
    pub cases: usize,
    /// The value of each index in this case.
    #[serde(rename = "for", serialize_with = "in_name_order")]
    pub indices: BTreeMap<String, Exact>,
}

impl Family {
    fn new(member: &Member) -> Self {
        let index = |(name, value): &(Name, i64)| (name.to_string(), Exact((*value).into()));
        Self {
            cases: member.count,
            indices: member.indices.iter().map(index).collect(),
        }
    }
}

/// Which statement a report is about.
#[derive(Clone, Debug, Serialize)]
struct Statement {
    file: String,
    line: usize,
    name: Option<String>,
    claim: Option<ClaimKind>,
}

/// The result for one claim, or for one statement with an error.
///
/// [`Report::verdict`] is about the equation, and [`Report::holds`] about the claim. So `refute r : a = b` has the
/// verdict `refuted` and holds, while `theorem t : a = b` has the same verdict and does not hold.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    #[serde(flatten)]
    statement: Option<Statement>,
    verdict: Verdict,
    ok: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    proof: Option<Proof>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample>,
    #[serde(flatten)]
    measurement: Option<Measurement>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<Vec<SourceError>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<SourceError>,
    #[serde(skip_serializing_if = "Option::is_none")]
    family: Option<Family>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reading: Option<Pairs<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    script: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    latex: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expression: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attempts: Option<Vec<Attempt>>,
}

impl Report {
    /// The verdict on the equation.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether the claim holds as written: a `theorem` is proved, a `refute` is refuted, or the sides
    /// of a `measure` compare as it says.
    pub fn holds(&self) -> bool {
        self.ok
    }

    /// The name of the claim.
    pub fn name(&self) -> Option<&str> {
        self.statement.as_ref()?.name.as_deref()
    }

    /// What the claim says; `None` for another statement.
    pub fn kind(&self) -> Option<ClaimKind> {
        self.statement.as_ref()?.claim
    }

    /// The line that the statement starts on, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.statement.as_ref()?.line)
    }

    /// The proof, finished or not.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// The counterexample, if the equation is refuted.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref()
    }

    /// For a `measure`, the values of its sides.
    pub fn measurement(&self) -> Option<&Measurement> {
        self.measurement.as_ref()
    }

    /// For a refutation, the least depth at which the sides differ.
    pub fn depth(&self) -> Option<u64> {
        Some(self.counterexample()?.depth.into())
    }

    /// For a proof from [`prove`](crate::prove), a whole `.pkp` file that checks under `--no-search`.
    pub fn script(&self) -> Option<&str> {
        self.script.as_deref()
    }

    /// What is wrong, or why the verdict is unknown.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref().or(self.reason.as_deref())
    }

    /// Each thing that is wrong with the statement or its written proof, with its place.
    pub fn errors(&self) -> &[SourceError] {
        self.errors.as_deref().unwrap_or_default()
    }

    /// What is doubtful about the claim, though it changes no verdict.
    pub fn warnings(&self) -> &[SourceError] {
        &self.warnings
    }

    /// For a claim with `for`, which of its cases the rest of this report is about.
    pub fn family(&self) -> Option<&Family> {
        self.family.as_ref()
    }

    /// What each method did, if [`Options::explain`](crate::Options::explain) asked for that.
    pub fn attempts(&self) -> &[Attempt] {
        self.attempts.as_deref().unwrap_or_default()
    }

    /// The whole report, as the line that `--json` prints.
    pub fn to_json(&self) -> String {
        json(self)
    }
}

impl Report {
    fn bare(verdict: Verdict) -> Self {
        Self {
            statement: None,
            verdict,
            ok: false,
            reason: None,
            proof: None,
            counterexample: None,
            measurement: None,
            message: None,
            errors: None,
            warnings: Vec::new(),
            family: None,
            reading: None,
            script: None,
            latex: None,
            expression: None,
            attempts: None,
        }
    }

    /// The report of a failure that has no place in a text.
    pub(crate) fn of_failure(status: Status, text: String) -> Self {
        match status {
            Status::Undecided => Self {
                reason: Some(text),
                ..Self::bare(Verdict::Unknown)
            },
            _ => Self {
                message: Some(text),
                ..Self::bare(Verdict::Error)
            },
        }
    }

    /// The report of a request that got no answer.
    pub(crate) fn of_session_error(error: &SessionError) -> Self {
        match error {
            SessionError::Input(error) => Self::of_input_error(error),
            _ => Self::of_failure(error.status(), error.to_string()),
        }
    }

    fn of_input_error(error: &InputError) -> Self {
        let statement = Statement {
            file: error.source.name.clone(),
            line: error.line(),
            name: error.claim.as_ref().map(|(name, _)| name.to_string()),
            claim: error.claim.as_ref().map(|(_, kind)| ClaimKind::of(kind)),
        };
        Self {
            statement: Some(statement),
            errors: Some(SourceError::list(&error.source, &error.errors)),
            ..Self::of_failure(error.status(), error.message())
        }
    }

    /// The report of a claim, or of a statement with an error.
    pub(crate) fn of(finding: &Finding) -> Self {
        match finding {
            Finding::Claim(checked) => Self::of_claim(checked),
            Finding::Error(error) => Self::of_input_error(error),
        }
    }

    /// The report of a claim that has been checked.
    pub(crate) fn of_claim(checked: &Checked) -> Self {
        let Checked { claim, outcome, .. } = checked;
        let statement = Statement {
            file: claim.source.name.clone(),
            line: claim.line(),
            name: Some(claim.name.to_string()),
            claim: Some(ClaimKind::of(&claim.kind())),
        };
        let mut report = Self {
            statement: Some(statement),
            ok: checked.status() == Status::Holds,
            proof: checked.support().map(Proof::new),
            warnings: SourceError::list(&claim.source, &checked.warnings()),
            family: claim.member.as_ref().map(Family::new),
            ..Self::bare(Verdict::of_claim(checked))
        };
        match &outcome.verdict {
            check::Verdict::Proved(..) | check::Verdict::Wrong => {}
            check::Verdict::Refuted(found) => {
                report.counterexample = Some(Counterexample::new(found));
            }
            check::Verdict::Computed(compared) => {
                report.measurement = Some(Measurement::of(compared));
                if let quantity::Finding::Unknown(doubt) = &compared.finding {
                    report.reason = Some(doubt.to_string());
                }
            }
            check::Verdict::Unfinished(..) => {
                report.reason = Some("unfinished: the proof rests on a `sorry`".into());
            }
            check::Verdict::Unknown(why) => report.reason = Some(why.to_string()),
        }
        if let Some(attempts) = checked.attempts() {
            report.attempts = Some(attempts.iter().map(Attempt::new).collect());
        }
        if !outcome.faults.is_empty() {
            let messages = outcome.faults.iter().map(Diagnostic::full_message);
            report.message = Some(Vec::from_iter(messages).join("\n"));
            report.errors = Some(SourceError::list(&claim.source, &outcome.faults));
        }
        report
    }

    /// The report of one equation, which also has how its names were read, and its proof as a file.
    pub(crate) fn of_goal(settled: &Settled, latex: Option<String>) -> Self {
        let implicit = settled.checked.claim.implicit.iter();
        let reading = implicit.map(|(name, meaning)| (name.to_string(), meaning.kind()));
        Self {
            reading: Some(Pairs(reading.collect())),
            script: settled.file().and_then(Result::ok),
            latex,
            ..Self::of_claim(&settled.checked)
        }
    }

    /// The report of a simplified expression, with the proof that it equals the one given.
    pub(crate) fn of_simplified(simplified: &Simplified) -> Self {
        Self {
            expression: Some(simplified.expression.clone()),
            ..Self::of_goal(&simplified.settled, None)
        }
    }
}

impl Verdict {
    /// The verdict on a claim, or on a statement with an error.
    pub(crate) fn of(finding: &Finding) -> Self {
        match finding {
            Finding::Claim(checked) => Self::of_claim(checked),
            Finding::Error(error) if error.status() == Status::Undecided => Self::Unknown,
            Finding::Error(_) => Self::Error,
        }
    }

    fn of_claim(checked: &Checked) -> Self {
        match &checked.outcome.verdict {
            check::Verdict::Proved(..) => Self::Proved,
            check::Verdict::Refuted(_) => Self::Refuted,
            check::Verdict::Unknown(_) | check::Verdict::Unfinished(..) => Self::Unknown,
            check::Verdict::Wrong => Self::Error,
            check::Verdict::Computed(compared) => match compared.finding {
                quantity::Finding::Unknown(_) => Self::Unknown,
                quantity::Finding::Undefined(_) => Self::Error,
                _ => Self::Computed,
            },
        }
    }
}

/// Writes the verdict as the JSON does: `proved`, `refuted`, `computed`, `unknown` or `error`.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl ClaimKind {
    fn of(kind: &Kind) -> Self {
        match kind {
            Kind::Theorem => Self::Theorem,
            Kind::Refute(_) => Self::Refute,
            Kind::Measure => Self::Measure,
        }
    }
}

/// An object whose keys keep their order.
#[derive(Clone, Debug)]
pub(super) struct Pairs<T>(pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Pairs<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

fn strings<'a>(names: impl IntoIterator<Item = &'a Name>) -> Vec<String> {
    names.into_iter().map(Name::to_string).collect()
}

/// `value` as JSON, on one line.
pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}
