//! The state of the REPL, and what each command does to it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::command::{COMMANDS, Command, Input, Tactic};
use super::error::ReplError;
use super::guide::Guide;
use super::request::{self, Asked};
use super::save::{Save, Saver};
use super::transcript::{Entry, Transcript};
use crate::base::budget::{Limits, Watch};
use crate::check::{Status, Verdict};
use crate::host::args::{Audience, Common, Prove, Rules};
use crate::host::console::{CommandError, Console};
use crate::host::disk::{self, Disk};
use crate::host::requests;
use crate::report::data::Report;
use crate::report::text;
use crate::session::vocabulary::justifications;
use crate::session::{Checked, Session};
use crate::syntax::ast::{Statement, StatementKind};
use crate::syntax::lexer::KEYWORDS;
use crate::syntax::parse::{self, STATEMENTS, SyntaxError};
use crate::syntax::{Source, Span, nearest};
use crate::theory::{Item, Options};

/// Whether the REPL goes on after an input.
#[derive(PartialEq, Eq)]
pub enum Next {
    Continue,
    Quit,
}

/// A theorem that has just been typed, and the state before it. On a terminal a theorem is checked
/// as soon as it could end, so if its proof follows, it is taken back.
struct Retractable {
    text: String,
    entries: usize,
    status: Status,
}

/// A theory that grows as commands are entered.
///
/// The theory keeps only what holds: a statement that has an error, fails or is undecided is taken back, so that it can
/// be typed again. The transcript keeps that too, as a comment, so `:save` writes a file that checks.
pub struct Repl<'a> {
    disk: &'a Disk,
    session: Session<'a>,
    transcript: Transcript,
    /// What carries out `:save`, and holds a save that waits for the user to agree.
    pub saver: Saver<'a>,
    guide: Option<Guide>,
    last_theorem: Option<Retractable>,
    /// The worst status of any input so far.
    status: Status,
}

impl<'a> Repl<'a> {
    /// A REPL that has in scope what `--load` names.
    pub fn new(disk: &'a Disk, common: &Common) -> Result<Self, CommandError> {
        if !common.set.is_empty() {
            return Err(ReplError::SetOnSession.into());
        }
        let mut session = common.session(disk, &Rules::default(), Audience::Reader)?;
        session.theory.interactive = true;
        Ok(Self {
            disk,
            session,
            transcript: Transcript::new(&common.preludes()),
            saver: Saver::new(disk),
            guide: None,
            last_theorem: None,
            status: Status::Holds,
        })
    }

    /// The watch through which Ctrl-C interrupts whatever the session is computing.
    pub fn watch(&self) -> Arc<Watch> {
        self.session.limits().watch.clone()
    }

    /// The prompt, which shows whether a goal is open.
    pub fn prompt(&self) -> &'static str {
        match self.guide {
            Some(_) => "goal> ",
            None => "pka> ",
        }
    }

    /// The words that can be completed.
    pub fn words(&self) -> Vec<String> {
        let scope = &self.session.theory.scope;
        let mut words = BTreeSet::new();
        words.extend(KEYWORDS.iter().copied());
        words.extend(COMMANDS.iter().map(|(word, _)| *word));
        words.extend(justifications().map(|(word, _)| word));
        words.extend(scope.names.keys().map(|name| &**name));
        words.extend(scope.claims.keys().map(|name| &**name));
        words.into_iter().map(str::to_owned).collect()
    }

    /// The status of a script that ends here.
    pub fn finish(&mut self, console: &mut Console) -> Status {
        if self.guide.is_none() {
            return self.status;
        }
        console.warn("error: the input ends inside a goal, with no `qed`\n");
        self.status.max(Status::Fails)
    }

    /// Runs one complete input, whose first line has the number `line`.
    pub fn enter(&mut self, text: &str, line: usize, console: &mut Console) -> Next {
        let input = Input::new(text);
        if input.command == Command::Quit {
            return Next::Quit;
        }
        let source = |text: &str| Arc::new(Source::starting_at("input", text.trim_end(), line));
        let adds_to_theorem = self.guide.is_none()
            && matches!(
                input.command,
                Command::Continuation | Command::Tactic(Tactic::By)
            );
        let json = console.json;
        let result = match self.last_theorem.take() {
            Some(last) if adds_to_theorem => {
                for entry in self.transcript.entries.drain(last.entries..) {
                    if let Entry::Claim(claim) = entry {
                        self.session.theory.retract(&claim);
                    }
                }
                self.status = last.status;
                Ok(self.statements(&source(&format!("{}\n{text}", last.text)), console))
            }
            _ => self.run(&input, &source(text), console),
        };
        let status = result.unwrap_or_else(|error| console.complain(error));
        self.status = self.status.max(status);
        console.json = json;
        Next::Continue
    }

    fn run(
        &mut self,
        input: &Input,
        source: &Arc<Source>,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        match input.command {
            Command::Blank | Command::Quit => self.transcript.note(input.text),
            Command::Help => console.print(include_str!("help.txt")),
            Command::Rules => {
                let rows = justifications().map(|(name, law)| vec![name.into(), law.into()]);
                console.print(&text::table(&Vec::from_iter(rows)));
            }
            Command::List => console.print(&self.as_file(Path::new(""))),
            Command::Save => self.save(path(input.rest(), ":save")?, console)?,
            Command::Load => {
                let file = self.disk.load(&path(input.rest(), ":load")?)?;
                return Ok(self.statements(&file.source.into(), console));
            }
            Command::Request(_) => return self.request(input, console),
            Command::Statements => return Ok(self.statements(source, console)),
            Command::Goal if self.guide.is_some() => return Err(ReplError::GoalOpen.into()),
            Command::Goal => {
                let theory = &self.session.theory;
                self.guide = Some(Guide::open(theory, source, input.end, console)?);
            }
            Command::Tactic(tactic) => return self.tactic(tactic, input, source, console),
            Command::Continuation | Command::Unknown => return Err(not_a_command(input).into()),
        }
        Ok(Status::Holds)
    }

    /// The session as a file in `folder`.
    fn as_file(&self, folder: &Path) -> String {
        let mut text = self.transcript.text(folder);
        if let Some(guide) = &self.guide {
            text += &Entry::Unsettled(guide.theorem()).text(folder);
        }
        text
    }

    fn save(&mut self, path: PathBuf, console: &mut Console) -> Result<(), CommandError> {
        let text = self.as_file(path.parent().unwrap_or(Path::new("")));
        let claims = self.transcript.claims();
        Ok(self.saver.save(Save { path, text, claims }, console)?)
    }

    fn tactic(
        &mut self,
        tactic: Tactic,
        input: &Input,
        source: &Arc<Source>,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let guide = self.guide.as_mut().ok_or(ReplError::NoGoal)?;
        match tactic {
            Tactic::Abort => {
                self.transcript.add(Entry::Unsettled(guide.theorem()));
                self.guide = None;
                let news = "the goal is given up; its steps stay in the session as a comment\n";
                console.remark(news);
                Ok(Status::Holds)
            }
            Tactic::Qed if guide.is_done() => {
                let theorem = guide.theorem();
                console.remark(&theorem);
                let status = self.statements(&Source::new("input", &theorem).into(), console);
                if status == Status::Holds {
                    self.guide = None;
                }
                Ok(status)
            }
            _ => guide.run(tactic, input, source, &self.session.theory, console),
        }
    }

    fn request(&mut self, input: &Input, console: &mut Console) -> Result<Status, CommandError> {
        let (asked, common) = match request::parse(input) {
            Err(ReplError::Flags(help)) if !help.use_stderr() => {
                console.print(&help.to_string());
                return Ok(Status::Holds);
            }
            parsed => parsed?,
        };
        if !common.load.is_empty() {
            return Err(ReplError::LoadOnRequest.into());
        }
        console.json |= common.json;
        match asked {
            Asked::Prove(prove) => self.prove(&prove, &common, input, console),
            Asked::Simplify(args) => {
                let mut options = self.options(&common, &Rules::default())?;
                options.readable = args.proof;
                let simplify = |session: &Session| requests::simplify(&args, session, console);
                self.under(options, simplify)?
            }
            Asked::Question(question) => {
                let options = self.options(&common, &Rules::default())?;
                let disk = self.disk;
                self.under(options, |session| {
                    requests::ask(question, session, disk, console)
                })?
            }
        }
    }

    /// Runs one request with its own `options`. A constant is fixed when a statement is read, so if they set one,
    /// the request gets a session of its own in which all has been read again.
    fn under<T>(
        &mut self,
        options: Options,
        job: impl FnOnce(&Session) -> T,
    ) -> Result<T, CommandError> {
        if !self.session.has_constant_set_by(&options) {
            return Ok(self.session.under(options, job));
        }
        let mut session = Session::new(self.disk, options);
        session.load_text(Source::new("the session", &self.transcript.statements()))?;
        Ok(job(&session))
    }

    /// The options of one request: those of its own flags, with the session's limits where it gives none.
    fn options(&self, common: &Common, rules: &Rules) -> Result<Options, CommandError> {
        let mut options = common.options(rules)?;
        let own = self.session.limits();
        options.limits.timeout = options.limits.timeout.or(own.timeout);
        options.limits.effort = common.effort.or(own.effort);
        options.limits.watch = own.watch.clone();
        options.readable = true;
        Ok(options)
    }

    fn prove(
        &mut self,
        args: &Prove,
        common: &Common,
        input: &Input,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let options = self.options(common, &args.rules)?;
        // With another value for a constant, its names mean something else than they do in the session.
        let (is_apart, disk) = (self.session.has_constant_set_by(&options), self.disk);
        let checked = self.under(options, |session| {
            requests::prove(args, session, disk, console)
        })??;
        let status = checked.status();
        let Checked { claim, outcome, .. } = checked;
        if is_apart || !matches!(outcome.verdict, Verdict::Proved(..) | Verdict::Refuted(_)) {
            let typed = format!("{} {}", input.word, input.rest().trim());
            self.transcript.add(Entry::Unsettled(typed));
            return Ok(status);
        }
        self.session.theory.add_claim(claim.clone(), claim.span);
        self.transcript.add(if common.set.is_empty() {
            Entry::Goal(claim)
        } else {
            Entry::Instance(claim)
        });
        Ok(status)
    }

    /// Takes in statements. One that has an error, or does not hold, leaves the theory as it was.
    fn statements(&mut self, source: &Arc<Source>, console: &mut Console) -> Status {
        self.session.refresh();
        let statements = parse::statements(source.text(), &Limits::default());
        let is_alone = statements.len() == 1;
        let mut status = Status::Holds;
        let mut end = 0;
        for statement in statements {
            let span = match &statement {
                Ok(statement) => statement.span,
                Err(error) => error.span,
            };
            let comments = Span::new(end, span.start).of(source.text());
            self.transcript.note(comments);
            end = span.end;
            if is_alone && is_theorem(&statement) {
                self.last_theorem = Some(Retractable {
                    text: span.of(source.text()).to_owned(),
                    entries: self.transcript.entries.len(),
                    status: self.status,
                });
            }
            status = status.max(self.statement(source, span, statement, console));
        }
        self.transcript.note(&source.text()[end as usize..]);
        status
    }

    fn statement(
        &mut self,
        source: &Arc<Source>,
        span: Span,
        statement: Result<Statement, SyntaxError>,
        console: &mut Console,
    ) -> Status {
        let text = span.of(source.text()).to_owned();
        let import = match statement.as_ref().map(|statement| &statement.value) {
            Ok(StatementKind::Import(path)) => Some(disk::resolve(&source.name, &path.value)),
            _ => None,
        };
        let status = match self.session.take(source, statement) {
            None => {
                let import = import.map(|path| Entry::Import(disk::canonical(&path)));
                self.transcript.add(import.unwrap_or(Entry::Text(text)));
                return Status::Holds;
            }
            Some(Item::Error(error)) => console.complain(error.into()),
            Some(Item::Claim(claim)) => {
                let detail = console.detail();
                let check = |_: &mut Console| Checked::new(claim.clone(), detail);
                let checked = console.working(&self.watch(), check);
                show(&checked, console);
                if checked.status() == Status::Holds {
                    self.transcript.add(Entry::Claim(claim));
                    return Status::Holds;
                }
                self.session.theory.retract(&claim);
                checked.status()
            }
        };
        self.transcript.add(Entry::Unsettled(text));
        status
    }
}

fn is_theorem(statement: &Result<Statement, SyntaxError>) -> bool {
    match statement {
        Ok(statement) => matches!(statement.value, StatementKind::Theorem(..)),
        Err(_) => false,
    }
}

fn show(checked: &Checked, console: &mut Console) {
    if console.json {
        return console.report(&Report::of_claim(checked));
    }
    let reading = text::reading(&checked.claim);
    let details = console.paint.details(checked);
    console.print(&format!("{reading}{}: {details}", checked.claim.name));
}

/// The path after `:load` or `:save`: plain, in quotes, or with the backslashes that Tab puts in.
fn path(argument: &str, command: &'static str) -> Result<PathBuf, ReplError> {
    let plain = argument.trim().trim_matches(['"', '\'']);
    if plain.is_empty() {
        return Err(ReplError::NeedsFile(command));
    }
    if cfg!(windows) || Path::new(plain).exists() {
        return Ok(plain.into());
    }
    Ok(rustyline::completion::unescape(plain, Some('\\'))
        .into_owned()
        .into())
}

fn not_a_command(input: &Input) -> ReplError {
    let known = COMMANDS.iter().map(|(word, _)| *word).chain(STATEMENTS);
    let mut hint = nearest(input.word, known);
    if hint.is_none() && input.text.contains('=') {
        hint = Some("to settle an equation, write `prove` before it".to_owned());
    }
    ReplError::NotACommand { hint }
}
