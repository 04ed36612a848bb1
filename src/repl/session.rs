//! The state of a session, and what each command does to it.

use std::path::Path;
use std::sync::Arc;

use clap::Parser;

use super::command::{self, Asked, META, REQUESTS, Request, TACTICS, first_word};
use super::guide::Guide;
use super::transcript::{self, Entry};
use crate::base::budget::{Limits, Watch};
use crate::cli::args::{Common, Rules};
use crate::cli::console::{CommandError, Console};
use crate::cli::{files, prove, question};
use crate::kernel::Axiom;
use crate::report::{json, text};
use crate::search::script::Rule;
use crate::syntax::ast::StatementKind;
use crate::syntax::lexer::{KEYWORDS, Token, tokens};
use crate::syntax::parse::{self, STATEMENTS};
use crate::syntax::{Source, nearest};
use crate::theory::wording::counted;
use crate::theory::{Item, Loader, METHODS, Options, Status, Theory, Verdict};

/// Whether to go on.
#[derive(PartialEq, Eq)]
pub enum Flow {
    Continue,
    Quit,
}

/// A theory that grows as commands are entered.
pub struct Session<'a> {
    theory: Theory,
    loader: Loader<'a>,
    entries: Vec<Entry>,
    guide: Option<Guide>,
    /// The last input if it was one theorem, and the session before it, in case its proof follows.
    last_theorem: Option<(String, Theory, usize)>,
    status: Status,
    /// The line of a script on which the present input starts.
    pub line: usize,
}

impl<'a> Session<'a> {
    /// A session with what `--load` names in scope.
    pub fn new(mut loader: Loader<'a>, common: &Common) -> Result<Self, String> {
        let mut theory = common.theory(&mut loader)?;
        theory.interactive = true;
        let import = |path: &String| {
            Path::new(path)
                .canonicalize()
                .map_or_else(|_| Entry::Text("import std".into()), Entry::Import)
        };
        let entries = common.load.iter().map(import).collect();
        Ok(Self {
            theory,
            loader,
            entries,
            guide: None,
            last_theorem: None,
            status: Status::Holds,
            line: 0,
        })
    }

    /// The line to whatever the session is computing.
    pub fn watch(&self) -> Arc<Watch> {
        self.theory.options.limits.watch.clone()
    }

    /// The prompt.
    pub fn prompt(&self) -> &'static str {
        if self.guide.is_some() {
            "goal> "
        } else {
            "pka> "
        }
    }

    /// The words that can be completed.
    pub fn words(&self) -> Vec<String> {
        let fixed = KEYWORDS
            .iter()
            .map(|keyword| keyword.0)
            .chain(METHODS.map(|method| method.0))
            .chain(REQUESTS)
            .chain(TACTICS)
            .chain(META);
        let names = self
            .theory
            .scope
            .names
            .keys()
            .chain(self.theory.scope.claims.keys())
            .map(|name| &**name);
        let words: std::collections::BTreeSet<_> = fixed
            .chain(names)
            .map(str::to_owned)
            .chain(Rule::built_in().map(|rule| rule.name().to_owned()))
            .collect();
        words.into_iter().collect()
    }

    /// The status of a script that ends here.
    pub fn finish(&mut self, console: &mut Console) -> Status {
        if self.guide.is_none() {
            return self.status;
        }
        console.warn("error: the input ends inside a goal, with no `qed`\n");
        self.status.max(Status::Fails)
    }

    /// Runs one complete input.
    pub fn enter(&mut self, input: &str, console: &mut Console) -> Flow {
        let (word, end) = first_word(input);
        if matches!(word, ":quit" | ":q" | ":exit" | "quit" | "exit") {
            return Flow::Quit;
        }
        let (json, last_theorem) = (console.json, self.last_theorem.take());
        let result = match last_theorem {
            // On a terminal, a theorem is checked as soon as it could end. If its proof follows, it is taken back.
            Some((theorem, before, entries))
                if matches!(word, "proof" | "by" | "given") && self.guide.is_none() =>
            {
                self.theory = before;
                self.entries.truncate(entries);
                Ok(self.statements(self.source(&format!("{theorem}\n{input}")), console))
            }
            _ => self.dispatch(input, word, end, console),
        };
        self.status = self
            .status
            .max(result.unwrap_or_else(|error| console.complain(error)));
        console.json = json;
        Flow::Continue
    }

    fn source(&self, input: &str) -> Arc<Source> {
        Source::starting_at("input", input.trim_end(), self.line.max(1)).into()
    }

    fn dispatch(
        &mut self,
        input: &str,
        word: &str,
        end: usize,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let (rest, code) = (
            &input[end..],
            tokens(input)
                .into_iter()
                .find(|token| token.0 != Token::Comment),
        );
        let path = || {
            Some(rest.trim().trim_matches(['"', '\'']))
                .filter(|path| !path.is_empty())
                .map(Path::new)
                .ok_or(format!("write `{word} FILE`"))
        };
        match word {
            _ if code.is_none() => self
                .entries
                .extend((!input.trim().is_empty()).then(|| Entry::Text(input.trim().to_owned()))),
            ":help" | ":h" | "help" => console.print(include_str!("help.txt")),
            ":rules" => {
                let rules = Axiom::TABLE
                    .iter()
                    .map(|row| (row.1, row.2))
                    .chain([("boolean", "any equation of Boolean algebra")])
                    .chain(METHODS);
                console.print(&text::table(&Vec::from_iter(
                    rules.map(|(name, law)| vec![name.to_owned(), law.to_owned()]),
                )));
            }
            ":list" => console.print(&self.transcript(Path::new(""))),
            ":save" => {
                files::write(
                    path()?,
                    self.transcript(path()?.parent().unwrap_or(Path::new("")))
                        .as_bytes(),
                )?;
                let claims = self
                    .entries
                    .iter()
                    .filter(|entry| matches!(entry, Entry::Claim { .. }))
                    .count();
                self.say(
                    console,
                    &format!(
                        "saved {} to {}\n",
                        counted(claims, "claim"),
                        path()?.display()
                    ),
                );
            }
            ":load" => {
                return Ok(self.statements(
                    files::file(path()?, &files::read(path()?)?.0).source.into(),
                    console,
                ));
            }
            _ if REQUESTS.contains(&word) => return self.request(word, rest, console),
            _ if STATEMENTS.contains(&word.to_lowercase().as_str()) => {
                return Ok(self.statements(self.source(input), console));
            }
            "goal" if self.guide.is_some() => {
                return Err(
                    "a goal is open already: finish it with `qed`, or `abort` it"
                        .to_owned()
                        .into(),
                );
            }
            "goal" => {
                self.guide = Some(Guide::open(
                    &self.theory,
                    &self.source(input),
                    end,
                    console,
                )?)
            }
            _ if TACTICS.contains(&word) || code.is_some_and(|token| token.0 == Token::Equals) => {
                return self.tactic(input, word, end, console);
            }
            _ => {
                let known = REQUESTS
                    .into_iter()
                    .chain(STATEMENTS)
                    .chain(TACTICS)
                    .chain(META);
                let hint = nearest(word, known).or_else(|| {
                    input
                        .contains('=')
                        .then(|| "to settle an equation, write `prove` before it".to_owned())
                });
                return Err(format!(
                    "this is not a command; {}",
                    hint.unwrap_or_else(|| "`:help` lists them".into())
                )
                .into());
            }
        }
        Ok(Status::Holds)
    }

    /// Prints a remark, unless the output is JSON.
    fn say(&self, console: &mut Console, text: &str) {
        if console.json {
            console.warn(text)
        } else {
            console.print(text)
        }
    }

    fn transcript(&self, folder: &Path) -> String {
        let open = self
            .guide
            .as_ref()
            .map(|guide| Entry::Unsettled(guide.theorem()));
        transcript::text(&self.entries, folder) + &transcript::text(open.as_slice(), folder)
    }

    fn tactic(
        &mut self,
        input: &str,
        word: &str,
        end: usize,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let source = self.source(input);
        let guide = self
            .guide
            .as_mut()
            .ok_or("no goal is open; open one with `goal e1 = e2`".to_owned())?;
        match word {
            "abort" => {
                self.entries.push(Entry::Unsettled(guide.theorem()));
                self.guide = None;
                self.say(
                    console,
                    "the goal is given up; its steps stay in the session as a comment\n",
                );
                Ok(Status::Holds)
            }
            "qed" if guide.is_done() => {
                let theorem = guide.theorem();
                self.say(console, &theorem);
                let status = self.statements(Source::new("input", &theorem).into(), console);
                self.guide.take_if(|_| status == Status::Holds);
                Ok(status)
            }
            _ => guide.command(&self.theory, &source, word, end, console),
        }
    }

    fn request(
        &mut self,
        word: &str,
        rest: &str,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let Request { command, common } =
            match Request::try_parse_from(command::arguments(word, rest)?) {
                Ok(request) => request,
                Err(error) if error.use_stderr() => {
                    return Err(error
                        .to_string()
                        .trim_start_matches("error: ")
                        .trim_end()
                        .to_owned()
                        .into());
                }
                Err(help) => {
                    console.print(&help.to_string());
                    return Ok(Status::Holds);
                }
            };
        if !common.load.is_empty() {
            return Err("in the REPL, use `import \"FILE\"` or `:load FILE`"
                .to_owned()
                .into());
        }
        console.json |= common.json;
        let rules = if let Asked::Prove(prove) = &command {
            prove.rules.clone()
        } else {
            Rules::default()
        };
        let limits = Limits {
            timeout: common.timeout.or(self.theory.options.limits.timeout),
            watch: self.watch(),
            effort: None,
        };
        let mut theory = self.theory.clone();
        theory.options = Options {
            limits,
            readable: true,
            ..common.options(&rules)?
        }
        .into();
        let prove = match command {
            Asked::Question(question) => return question::run(&question, &theory, console),
            Asked::Prove(prove) => prove,
        };
        let claim = prove::run(&prove, &theory, console)?;
        let outcome = claim.outcome();
        // With `--set` the verdict is about one instance, and the text alone would claim more.
        if matches!(outcome.verdict, Verdict::Proved(..) | Verdict::Refuted(_))
            && common.set.is_empty()
        {
            self.theory.add_claim(claim.clone(), claim.span);
            self.entries.push(Entry::Claim {
                claim: claim.clone(),
                typed: false,
            });
        } else {
            self.entries
                .push(Entry::Unsettled(format!("{word} {}", rest.trim())));
        }
        Ok(claim.status(&outcome))
    }

    /// Takes in statements. One that has an error, or does not hold, leaves the theory as it was.
    fn statements(&mut self, source: Arc<Source>, console: &mut Console) -> Status {
        self.loader.refresh();
        let statements = parse::statements(source.text(), &Limits::default());
        let (mut status, mut end, alone) = (Status::Holds, 0, statements.len() == 1);
        for statement in statements {
            let span = statement
                .as_ref()
                .map_or_else(|failure| failure.span, |statement| statement.span);
            let comments = source.text()
                [std::mem::replace(&mut end, span.end as usize)..span.start as usize]
                .trim();
            self.entries
                .extend((!comments.is_empty()).then(|| Entry::Text(comments.to_owned())));
            let text = span.of(source.text()).to_owned();
            let entry = match statement.as_ref().map(|statement| &statement.value) {
                Ok(StatementKind::Import(path)) => files::resolve(&source.name, &path.value)
                    .canonicalize()
                    .map_or_else(|_| Entry::Text(text.clone()), Entry::Import),
                _ => Entry::Text(text.clone()),
            };
            if alone && text.starts_with("theorem") && self.line == 0 {
                self.last_theorem = Some((text.clone(), self.theory.clone(), self.entries.len()));
            }
            let (entry, own) = match self.theory.take(&source, statement, &mut self.loader) {
                None => (entry, Status::Holds),
                Some(Item::Error(problem)) => {
                    (Entry::Unsettled(text), console.complain(problem.into()))
                }
                Some(Item::Claim(claim)) => {
                    let outcome = console.working(&self.watch(), |_| claim.outcome());
                    let entry = format!(
                        "{}{}: {}",
                        text::reading(&claim),
                        claim.name,
                        console.paint.details(&claim, &outcome)
                    );
                    console.print(&if console.json {
                        format!("{}\n", json::claim(&claim, &outcome))
                    } else {
                        entry
                    });
                    match claim.status(&outcome) {
                        Status::Holds => (Entry::Claim { claim, typed: true }, Status::Holds),
                        status => {
                            self.theory.retract(&claim);
                            (Entry::Unsettled(text), status)
                        }
                    }
                }
            };
            self.entries.push(entry);
            status = status.max(own);
        }
        let comments = source.text()[end..].trim();
        self.entries
            .extend((!comments.is_empty()).then(|| Entry::Text(comments.to_owned())));
        status
    }
}
