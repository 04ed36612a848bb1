//! The docs say what pka does: their examples run, and their links lead somewhere.
//!
//! The code blocks of a page run in order, in one folder. The label of a block says what is expected of it:
//!
//! | label | the block |
//! |---|---|
//! | `pkp` | has claims that all hold, with no warning |
//! | `pkp warns` | has claims that all hold, with a warning |
//! | `pkp warns imports` | does the same, but needs earlier files, so `warnings.rs` passes over it |
//! | `pkp fails` | is rejected, and quotes its error |
//! | `pkp file` | has nothing wrong, and is saved for later blocks under the name in its first comment |
//! | `console` | has `$ pka` and `$ cat` commands, each followed by exactly what it prints |
//! | `repl` | has input after the prompts of the REPL, and exactly what that prints |
//! | `sh`, `yaml` | may have `pka` commands, which succeed. Other programs are not run |
//! | `toml` | configures another program, and is not run |
//!
//! In a `pkp` block, a comment `# error: …` or `# warning: …` quotes a part of what `pka check` prints.

use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::support::Folder;

/// The parts of a Markdown file that can be wrong.
#[derive(Default)]
struct Page {
    /// The label and the text of each code block.
    blocks: Vec<(String, String)>,
    /// The address of each link and each image.
    links: Vec<String>,
    anchors: Vec<String>,
}

impl Page {
    fn read(path: &Path) -> Self {
        let source = std::fs::read_to_string(path).unwrap();
        let mut page = Self::default();
        // This holds the text since the start of the last heading or code block.
        let mut text = String::new();
        let mut label = String::new();
        for event in Parser::new_ext(&source, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string());
                }
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    label = match kind {
                        CodeBlockKind::Fenced(label) => label.to_string(),
                        CodeBlockKind::Indented => String::new(),
                    };
                }
                Event::End(TagEnd::CodeBlock) => page.blocks.push((label.clone(), text.clone())),
                Event::Text(part) | Event::Code(part) => text += &part,
                _ => {}
            }
        }
        page
    }
}

/// The anchor that GitHub gives to a heading.
fn anchor(heading: &str) -> String {
    let mut anchor = heading.to_lowercase().replace(' ', "-");
    anchor.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    anchor
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}

fn pages_in_docs() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(in_project("docs")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| is_page(path)).collect()
}

fn all_pages() -> Vec<PathBuf> {
    let readmes = ["README.md", "editors/vscode/README.md"].map(in_project);
    readmes.into_iter().chain(pages_in_docs()).collect()
}

/// One code block, with the folder in which the blocks of its page run.
struct Example<'a> {
    page: &'a Path,
    folder: &'a Folder,
    text: &'a str,
}

impl Example<'_> {
    fn run(&self, label: &str) {
        match label {
            "pkp" => self.check(self.text, &["--deny-warnings"], &[0]),
            "pkp warns" | "pkp warns imports" => {
                self.check(self.text, &[], &[0]);
                self.check(self.text, &["--deny-warnings"], &[1]);
            }
            "pkp fails" => {
                self.require(self.text.contains("# error: "), "it quotes no error");
                self.check(self.text, &[], &[1, 2]);
            }
            "pkp file" => self.save(),
            "console" => self.run_console(),
            "repl" => self.run_repl(),
            "sh" | "yaml" => self.run_script(),
            "toml" => {}
            _ => self.require(false, &format!("`{label}` is no known label")),
        }
    }

    fn require(&self, holds: bool, otherwise: &str) {
        let page = self.page.display();
        assert!(holds, "in {page}:\n{}\n{otherwise}", self.text);
    }

    /// Checks `text` as a file, which must give one of the exit `codes` and each message that it quotes.
    fn check(&self, text: &str, flags: &[&str], codes: &[i32]) {
        self.folder.write("example.pkp", text.as_bytes());
        let args = [&["check", "example.pkp"], flags].concat();
        let (code, output) = self.folder.run(&args);
        self.require(codes.contains(&code), &format!("{output}[exit {code}]"));
        for kind in ["error: ", "warning: "] {
            // Only the first line of a message counts, since the others repeat the source with its comments.
            let messages = || output.lines().filter(|line| line.starts_with(kind));
            let comment = format!("# {kind}");
            for (_, quote) in text.lines().filter_map(|line| line.split_once(&comment)) {
                self.require(messages().any(|line| line.contains(quote)), &output);
            }
        }
    }

    fn save(&self) {
        let name = self.text.lines().next().unwrap().trim_start_matches("# ");
        self.require(name.ends_with(".pkp"), "its first line names no file");
        self.folder.write(name, self.text.as_bytes());
        // A file need not have a claim, but `check` wants one.
        let with_claim = format!("{}theorem trivial : skip = skip\n", self.text);
        self.check(&with_claim, &["--deny-warnings"], &[0]);
    }

    /// The exit code of a command line, and what it prints.
    fn command(&self, line: &str) -> (i32, String) {
        let words = shlex::split(line).unwrap();
        match Vec::from_iter(words.iter().map(String::as_str)).as_slice() {
            ["pka", args @ ..] => self.folder.run(args),
            ["cat", name] => (0, self.folder.read(name)),
            _ => panic!("in {}: cannot run `{line}`", self.page.display()),
        }
    }

    fn run_console(&self) {
        let commands = self.text.lines().filter_map(|line| line.strip_prefix("$ "));
        let show = |line| format!("$ {line}\n{}", self.command(line).1);
        let shown: String = commands.map(show).collect();
        self.require(shown == self.text, &format!("but pka gives:\n{shown}"));
    }

    fn run_repl(&self) {
        let (mut typed, mut printed) = (String::new(), String::new());
        for line in self.text.split_inclusive('\n') {
            match line.split_once("> ") {
                Some(("pka" | "goal", input)) => typed += input,
                _ => printed += line,
            }
        }
        let (code, output) = self.folder.pipe(&[], &typed);
        let otherwise = format!("but pka gives:\n{output}[exit {code}]");
        self.require(code == 0 && output == printed, &otherwise);
    }

    /// Runs the `pka` commands of a shell script or a workflow, as its first shard and with no redirection.
    fn run_script(&self) {
        let script = self.text.replace("${{ matrix.shard }}", "1");
        for line in script.lines() {
            let line = line.trim_start().trim_start_matches("- run: ");
            if line.starts_with("pka ") {
                let (code, output) = self.command(line.split(" > ").next().unwrap());
                self.require(code == 0, &output);
            }
        }
    }
}

#[test]
fn the_examples_in_the_docs_are_right() {
    let mut labels = Vec::new();
    for page in &all_pages() {
        let folder = &Folder::with(&[]);
        for (label, text) in &Page::read(page).blocks {
            Example { page, folder, text }.run(label);
            labels.push(label.clone());
        }
    }
    for label in ["pkp", "pkp warns", "pkp fails", "pkp file", "console"] {
        let count = labels.iter().filter(|seen| *seen == label).count();
        assert!(count > 3, "only {count} blocks are labelled `{label}`");
    }
}

#[test]
fn the_links_in_the_docs_lead_somewhere() {
    for page in all_pages() {
        let links = Page::read(&page).links;
        for link in links.iter().filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ => page.parent().unwrap().join(file),
            };
            let has_anchor = || Page::read(&target).anchors.iter().any(|it| it == anchor);
            assert!(
                target.exists() && (anchor.is_empty() || is_page(&target) && has_anchor()),
                "in {}: `{link}` leads nowhere",
                page.display()
            );
        }
    }
}

#[test]
fn the_readme_links_to_every_page() {
    let links = Page::read(&in_project("README.md")).links;
    for page in pages_in_docs() {
        let is_linked = links.iter().any(|link| in_project(link) == page);
        assert!(is_linked, "the README leaves out {}", page.display());
    }
}
