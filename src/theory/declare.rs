//! Takes in statements, one at a time.

use std::sync::{Arc, Mutex};

use super::elaborate::Elaborator;
use super::justification::{METHODS, span_after};
use super::scope::{Entry, Layer, Origin};
use super::{Claim, Item, Kind, Loader, Meaning, Mention, Module, Options, Place, Problem, Scope};
use crate::base::budget::{self, Limits};
use crate::base::{Name, Set};
use crate::search::script::Reason;
use crate::syntax::ast::{self, Ident, Parsed, StatementKind};
use crate::syntax::parse::{self, Failure};
use crate::syntax::{Diagnostic, Source, Span, nearest};
use crate::term::{Equation, Node, Term};
use crate::weight::{End, Field, Param, Range, Weight};

/// The work that reading one statement may take.
const READING: u64 = 300_000_000;

/// A theory as it grows.
#[derive(Clone)]
pub struct Theory {
    pub scope: Scope,
    pub options: Arc<Options>,
    pub mentions: Vec<Mention>,
    /// Whether a statement with an error leaves no trace, so that it can be typed again. In a file its names
    /// stay, so that their uses are not reported too.
    pub interactive: bool,
    /// The imported claim that the last claim hid, if any.
    pub(super) hidden: Option<Entry<Option<Arc<Claim>>>>,
    pub(super) imported: bool,
    pub(super) standard: bool,
}

/// What one statement adds.
#[derive(Default)]
struct Additions {
    names: Vec<(Ident, Meaning)>,
    claim: Option<Claim>,
}

impl Theory {
    /// An empty theory.
    pub fn new(options: Arc<Options>) -> Self {
        Self {
            scope: Scope::default(),
            options,
            mentions: Vec::new(),
            interactive: false,
            hidden: None,
            imported: false,
            standard: false,
        }
    }

    /// `--timeout` is about the user's own statements, so it does not cut short the reading of an import.
    fn reading_limits(&self) -> Limits {
        Limits { timeout: self.options.limits.timeout.filter(|_| !self.imported), ..self.options.limits.clone() }
    }

    /// Takes in every statement of `source`.
    pub fn read(&mut self, source: &Arc<Source>, loader: &mut Loader) -> Vec<Item> {
        budget::on_deep_stack(|| {
            let statements = parse::statements(source.text(), &self.reading_limits());
            statements.into_iter().filter_map(|statement| self.take(source, statement, loader)).collect()
        })
    }

    /// Takes in one statement, or notes that it did not parse.
    pub fn take(
        &mut self,
        source: &Arc<Source>,
        statement: Result<ast::Statement, Failure>,
        loader: &mut Loader,
    ) -> Option<Item> {
        let span = statement.as_ref().map_or_else(|failure| failure.span, |statement| statement.span);
        let (errors, claim, names) = match statement {
            Err(failure) => (
                failure.diagnostics,
                failure.claims.map(|is_theorem| if is_theorem { Kind::Theorem } else { Kind::Refute(None) }),
                failure.declares,
            ),
            Ok(statement) => match self.statement(source, &statement, loader) {
                Ok(claim) => return claim.map(Item::Claim),
                Err(errors) => match &statement.value {
                    StatementKind::Theorem(name, _) => (errors, Some(Kind::Theorem), vec![name.value.clone()]),
                    StatementKind::Refute(name, ..) => (errors, Some(Kind::Refute(None)), vec![name.value.clone()]),
                    _ => (errors, None, Vec::new()),
                },
            },
        };
        let place = Place { source: source.clone(), span };
        for name in names.iter().filter(|_| !self.interactive) {
            let (place, origin) = (place.clone(), Origin::Declared);
            match claim {
                Some(_) => drop(self.scope.claims.entry(name.clone()).or_insert(Entry { value: None, place, origin })),
                None => drop(self.scope.names.entry(name.clone()).or_insert(Entry {
                    value: Meaning::Broken,
                    place,
                    origin,
                })),
            }
        }
        let problem = Problem { source: source.clone(), span, errors, claim: names.into_iter().next().zip(claim) };
        (!problem.errors.is_empty() || problem.claim.is_some()).then_some(Item::Problem(problem))
    }

    /// `import "path"`, with the error at `span`.
    pub fn import(&mut self, from: &str, path: &str, span: Span, loader: &mut Loader) -> Result<(), Diagnostic> {
        let module = loader.import(from, path).map_err(|message| Diagnostic::new(span, message))?;
        let result = first_error(&module).map_or(Ok(()), |note| {
            Err(Diagnostic::new(span, format!("`{}` has errors", module.source.name)).note(note))
        });
        if result.is_ok() || !self.interactive {
            module.scope.names.keys().for_each(|name| self.options.settings.note(name));
            self.scope.import(&module.scope, true);
        }
        result
    }

    /// `import std`
    pub fn import_standard(&mut self, loader: &mut Loader) {
        self.scope.import(&loader.standard().scope, false);
    }

    /// Runs `read` on something parsed from `source`, in this scope. Gives its result, or every error.
    pub fn elaborate<T, R>(
        &self,
        source: &Arc<Source>,
        parsed: &Parsed<T>,
        read: impl FnOnce(&mut Elaborator, &T) -> R,
    ) -> Result<R, Vec<Diagnostic>> {
        let mut elaborator = Elaborator::new(&self.scope, source, &parsed.tests, &self.options);
        match budget::run(&self.reading_limits(), || budget::at_most(READING, || read(&mut elaborator, &parsed.value)))
        {
            Ok(value) if elaborator.errors.is_empty() && !elaborator.tainted => Ok(value),
            Ok(_) => Err(elaborator.errors),
            Err(stop) => Err(elaborator.errors.into_iter().chain([Diagnostic::stopped(parsed.span, &stop)]).collect()),
        }
    }

    /// Reads `e1 = e2 [given …] [by …]` from the offset `from`, as a theorem that is not added to the theory.
    pub fn goal(&self, source: &Arc<Source>, from: usize, name: &Name) -> Result<Arc<Claim>, Problem> {
        let claim = self.phrase::<Box<ast::Goal>, _>(source, from, |elaborator, goal| {
            let end = goal.given.last().map_or(goal.equation.span(), |given| given.1.span());
            self.theorem(elaborator, name, goal, goal.equation.span().to(span_after(end, &goal.proof))).shared()
        });
        claim.map_err(|problem| Problem { claim: Some((name.clone(), Kind::Theorem)), ..problem })
    }

    fn statement(
        &mut self,
        source: &Arc<Source>,
        statement: &ast::Statement,
        loader: &mut Loader,
    ) -> Result<Option<Arc<Claim>>, Vec<Diagnostic>> {
        match &statement.value {
            StatementKind::Import(path) => {
                return self.import(&source.name, &path.value, path.span, loader).map(|()| None).map_err(|e| vec![e]);
            }
            StatementKind::ImportBuiltIn(name) if &*name.value == "std" => {
                self.import_standard(loader);
                return Ok(None);
            }
            StatementKind::ImportBuiltIn(name) => {
                let error = Diagnostic::new(name.span, "the only built-in theory is `std`");
                return Err(vec![error.note(format!("a file goes in quotes: `import \"{}.pkp\"`", name.value))]);
            }
            _ => {}
        }
        let (mut added, mut implicit, mut notation, mut mentions) = Default::default();
        let result = self.elaborate(source, statement, |elaborator, kind| {
            added = self.additions(elaborator, kind, statement.span);
            (implicit, notation, mentions) = (
                elaborator.implicit.clone(),
                std::mem::take(&mut elaborator.notation),
                std::mem::take(&mut elaborator.mentions),
            );
        });
        self.mentions.append(&mut mentions);
        let Additions { mut names, claim } = added;
        if result.is_err() {
            if let (StatementKind::Definition(ast::Definition::Let(written)), true) =
                (&statement.value, names.is_empty())
            {
                names.push((written.name.clone(), Meaning::Broken));
            }
            names.retain(|(name, _)| !self.interactive && !self.scope.names.contains_key(&name.value));
        }
        if let (Ok(()), Some(claim), StatementKind::Theorem(name, _) | StatementKind::Refute(name, ..)) =
            (&result, claim, &statement.value)
        {
            let claim = claim.shared();
            self.add_claim(claim.clone(), name.span);
            return Ok(Some(claim));
        }
        let mut layer = Layer { notation, actions: Vec::new() };
        let implied = implicit
            .into_iter()
            .filter(|_| result.is_ok())
            .map(|(value, (meaning, span))| (Ident { value, span }, meaning, Origin::Implied));
        for (name, value, origin) in
            implied.chain(names.into_iter().map(|(name, meaning)| (name, meaning, Origin::Declared)))
        {
            match &value {
                Meaning::Symbol(term) if matches!(term.node(), Node::Action(_)) => {
                    layer.actions.push(name.value.clone())
                }
                Meaning::Abbreviation(term) if term.size() > 1 => {
                    layer.notation.abbreviations.entry(term.clone()).or_insert(name.value.clone());
                }
                Meaning::Param(_) | Meaning::Test => self.options.settings.note(&name.value),
                _ => {}
            }
            layer.notation.reserved.insert(name.value.clone());
            self.scope
                .names
                .insert(name.value, Entry { value, place: Place { source: source.clone(), span: name.span }, origin });
        }
        self.scope.layers.0.push(layer.into());
        self.scope.strict |=
            matches!(statement.value, StatementKind::Actions(_)) && (result.is_ok() || !self.interactive);
        result.map(|()| None)
    }

    /// `stem`, or `stem` and the first number with which it is the name of no claim.
    pub fn fresh_name(&self, stem: &str) -> Name {
        let names =
            (1..).map(|number| Name::new(&if number == 1 { stem.to_owned() } else { format!("{stem}{number}") }));
        names.into_iter().find(|name| !self.scope.claims.contains_key(name)).unwrap_or_else(|| Name::new(stem))
    }

    /// Whether this theory itself, and not an import, has a claim named `name`.
    pub fn has_own_claim(&self, name: &Name) -> bool {
        self.scope.claims.get(name).is_some_and(|entry| entry.origin == Origin::Declared)
    }

    /// Takes back `claim`, which is the last thing that was added.
    pub fn retract(&mut self, claim: &Claim) {
        self.scope.claims.remove(&claim.name);
        self.scope.claims.extend(self.hidden.take().map(|entry| (claim.name.clone(), entry)));
        self.scope.lemmas = claim.lemmas.clone();
    }

    /// Puts `claim` in scope, under the name written at `span`.
    pub fn add_claim(&mut self, claim: Arc<Claim>, span: Span) {
        if claim.kind == Kind::Theorem {
            self.scope.lemmas.push(claim.clone());
        }
        let place = Place { source: claim.source.clone(), span };
        self.hidden =
            self.scope.claims.insert(claim.name.clone(), Entry { value: Some(claim), place, origin: Origin::Declared });
    }

    fn additions(&self, elaborator: &mut Elaborator, kind: &StatementKind, span: Span) -> Additions {
        let each = |names: &[Ident], meaning: &dyn Fn(Name) -> Meaning| {
            names.iter().map(|name| (name.clone(), meaning(name.value.clone()))).collect()
        };
        let names: Vec<_> = match kind {
            StatementKind::Actions(names) => each(names, &|name| Meaning::Symbol(Term::new(Node::Action(name)))),
            StatementKind::Tests(names) => each(names, &|_| Meaning::Test),
            StatementKind::Exprs(names, kind) => {
                if let Some(word) = kind.as_ref().filter(|word| &*word.value != "productive") {
                    elaborator.errors.push(
                        Diagnostic::new(word.span, "expected `productive`").notes(nearest(&word.value, ["productive"])),
                    );
                }
                each(names, &|name| Meaning::Symbol(Term::new(Node::Expr { name, productive: kind.is_some() })))
            }
            StatementKind::Params(names, None) => {
                each(names, &|name| Meaning::Param(Param::new(name, Range::default())))
            }
            StatementKind::Params(names, Some(interval)) => match ends(elaborator, interval) {
                Some([low, high]) if low == high => each(names, &|_| Meaning::Weight(low.value.clone().into())),
                Some([low, high]) => {
                    each(names, &|name| Meaning::Param(Param::new(name, Range::Interval(low.clone(), high.clone()))))
                }
                None => each(names, &|_| Meaning::Broken),
            },
            StatementKind::Dist(names) if names.len() == 1 => each(names, &|_| Meaning::Weight(Weight::one())),
            StatementKind::Dist(names) => {
                let range = Range::Dist(names.iter().map(|name| name.value.clone()).collect());
                each(names, &|name| Meaning::Param(Param::new(name, range.clone())))
            }
            StatementKind::Definition(definition) => elaborator.definition(definition),
            StatementKind::Theorem(name, goal) => {
                self.check_claim_name(elaborator, name);
                return Additions {
                    claim: Some(self.theorem(elaborator, &name.value, goal, span)),
                    ..Additions::default()
                };
            }
            StatementKind::Refute(name, equation, depth) => {
                self.check_claim_name(elaborator, name);
                let kind =
                    Kind::Refute(depth.as_ref().and_then(|(word, number)| least_depth(elaborator, word, number)));
                let sides = elaborator.claimed(equation);
                let claim = self.claim(elaborator, &name.value, sides, span, equation.span());
                return Additions { claim: Some(Claim { kind, ..claim }), ..Additions::default() };
            }
            StatementKind::Import(_) | StatementKind::ImportBuiltIn(_) => Vec::new(),
        };
        let mut seen = Set::default();
        for (name, meaning) in &names {
            let earlier = self
                .scope
                .names
                .get(&name.value)
                .filter(|entry| entry.origin != Origin::Imported && !entry.value.repeats(meaning));
            if let Some(entry) = earlier {
                elaborator.errors.push(twice(name, &entry.place, &entry.value.describe(), elaborator.source));
            } else if !seen.insert(&name.value) && !matches!(kind, StatementKind::Definition(_)) {
                elaborator.errors.push(Diagnostic::new(name.span, format!("`{}` is listed twice", name.value)));
            } else if let Some((_, at)) = elaborator.implicit.get(&name.value) {
                let error = Diagnostic::new(*at, format!("`{}` is used in its own definition", name.value));
                elaborator.errors.push(error.note("for recursion, write `fix x. …` or `system { … }`"));
            }
            elaborator.mention(
                name.span,
                || format!("`{}` is {}", name.value, meaning.describe()),
                Some(elaborator.here(name.span)),
            );
        }
        Additions { names, claim: None }
    }

    fn check_claim_name(&self, elaborator: &mut Elaborator, name: &Ident) {
        if let Some(entry) = self.scope.claims.get(&name.value).filter(|entry| entry.origin == Origin::Declared) {
            elaborator.errors.push(twice(name, &entry.place, "the name of a claim", elaborator.source));
        }
    }

    fn theorem(&self, elaborator: &mut Elaborator, name: &Name, goal: &ast::Goal, span: Span) -> Claim {
        let (sides, mut given, mut end) = (elaborator.claimed(&goal.equation), Vec::new(), goal.equation.span());
        for (name, written) in &goal.given {
            if given.iter().any(|(other, _)| *other == name.value)
                || METHODS.iter().any(|method| method.0 == &*name.value)
            {
                elaborator.errors.push(Diagnostic::new(name.span, format!("the name `{}` is taken", name.value)));
            }
            let hypothesis = elaborator.equation(written);
            elaborator.facts.push(name.clone());
            given.push((name.value.clone(), hypothesis));
            end = written.span();
        }
        let (written, proof_span) = (elaborator.reason(&goal.proof), span_after(end, &goal.proof));
        Claim { given, written, proof_span, ..self.claim(elaborator, name, sides, span, goal.equation.span()) }
    }

    /// A theorem with no hypothesis and no proof.
    fn claim(
        &self,
        elaborator: &mut Elaborator,
        name: &Name,
        equation: Equation,
        span: Span,
        equation_span: Span,
    ) -> Claim {
        let mut layers = self.scope.layers.clone();
        layers.0.push(Layer { notation: std::mem::take(&mut elaborator.notation), actions: Vec::new() }.into());
        Claim {
            name: name.clone(),
            kind: Kind::Theorem,
            equation,
            given: Vec::new(),
            written: Reason::Auto,
            source: elaborator.source.clone(),
            span,
            equation_span,
            proof_span: Span::new(span.end, span.end),
            implicit: elaborator.implicit.iter().map(|(name, (meaning, _))| (name.clone(), meaning.clone())).collect(),
            local_names: elaborator.local_names.clone(),
            this: Default::default(),
            standard: self.standard,
            lemmas: self.scope.lemmas.clone(),
            layers,
            options: self.options.clone(),
            reading_took: elaborator.started.elapsed(),
            outcome: Mutex::default(),
        }
    }
}

fn twice(name: &Ident, first: &Place, what: &str, source: &Arc<Source>) -> Diagnostic {
    let error = Diagnostic::new(name.span, format!("`{}` is already {what}", name.value));
    if Arc::ptr_eq(&first.source, source) { error.label(first.span, "since here") } else { error }
}

fn first_error(module: &Module) -> Option<String> {
    let error = module
        .items
        .iter()
        .find_map(|item| if let Item::Problem(problem) = item { problem.errors.first() } else { None })?;
    let cause = error.notes.first().filter(|_| error.message.ends_with("has errors"));
    Some(cause.cloned().unwrap_or_else(|| {
        format!("{}:{}: {}", module.source.name, module.source.line(error.span.start), error.message)
    }))
}

fn least_depth(elaborator: &mut Elaborator, word: &Ident, number: &ast::Number) -> Option<u32> {
    if &*word.value != "depth" {
        return elaborator.error(Diagnostic::new(word.span, "expected `depth`, as in `at depth 3`"));
    }
    let depth = number.value.small().filter(|fraction| fraction.1 == 1).and_then(|fraction| fraction.0.try_into().ok());
    depth.or_else(|| elaborator.error(Diagnostic::new(number.span, "a depth must be a whole number below 2^32")))
}

fn ends(elaborator: &mut Elaborator, interval: &ast::Interval) -> Option<[End; 2]> {
    let [low, high] = interval.each_ref().map(|(written, closed)| match elaborator.weight(written)?.constant() {
        Some(value) => Some(End { value: value.clone(), closed: *closed }),
        None => elaborator.error(Diagnostic::new(written.span, "the end of a range must be a number")),
    });
    let (low, high) = low.zip(high)?;
    if low.value > high.value || (low.value == high.value && !(low.closed && high.closed)) {
        return elaborator.error(Diagnostic::new(interval[0].0.span.to(interval[1].0.span), "this range is empty"));
    }
    Some([low, high])
}
