//! The language server, held to its protocol by a client that writes the bytes itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Folder;

/// Bounded only so that a failure ends.
const PATIENCE: Duration = Duration::from_secs(120);

struct Editor {
    server: Child,
    received: Receiver<Value>,
    /// The URI of `main.pkp`.
    uri: String,
}

fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn read_message(from: &mut impl BufRead) -> Option<Value> {
    let mut headers = String::new();
    while !headers.ends_with("\r\n\r\n") {
        from.read_line(&mut headers).ok().filter(|&read| read > 0)?;
    }
    let length = headers.trim().strip_prefix("Content-Length: ").unwrap();
    Some(serde_json::from_reader(from.take(length.parse().unwrap())).unwrap())
}

impl Editor {
    fn spawn(folder: &Folder, flags: &[&str]) -> Self {
        let mut command = folder.command("pka");
        command.arg("lsp").args(flags).stderr(Stdio::null());
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, received) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|m| sender.send(m))
        });
        let uri = format!("file://{}", folder.path("main.pkp").display());
        Self {
            server,
            received,
            uri,
        }
    }

    fn start(folder: &Folder, flags: &[&str], capabilities: &Value) -> Self {
        let mut editor = Self::spawn(folder, flags);
        editor.ask("initialize", &json!({"capabilities": capabilities}));
        editor.tell("initialized", &json!({}));
        editor
    }

    fn write(&mut self, bytes: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(bytes.as_bytes()).unwrap();
    }

    fn tell(&mut self, method: &str, params: &Value) {
        let message = json!({"jsonrpc": "2.0", "method": method, "params": params});
        self.write(&framed(&message.to_string()));
    }

    fn next(&self, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut all = std::iter::repeat_with(|| self.received.recv_timeout(PATIENCE).unwrap());
        all.find(wanted).unwrap()
    }

    fn send_request(&mut self, method: &str, params: &Value) {
        let message = json!({"jsonrpc": "2.0", "id": "mine", "method": method, "params": params});
        self.write(&framed(&message.to_string()));
    }

    fn ask(&mut self, method: &str, params: &Value) -> Value {
        self.send_request(method, params);
        self.next(|message| message["id"] == "mine")
    }

    fn ask_at(&mut self, method: &str, character: u32) -> Value {
        let at = json!({"line": 0, "character": character});
        let params = json!({
            "textDocument": {"uri": self.uri}, "position": at, "range": {"start": at, "end": at},
        });
        self.ask(&format!("textDocument/{method}"), &params)["result"].take()
    }

    fn open(&mut self, text: &str) {
        let document = json!({"uri": self.uri, "languageId": "pkp", "version": 1, "text": text});
        self.tell("textDocument/didOpen", &json!({"textDocument": document}));
    }

    /// Waits until the diagnostics are so many.
    fn diagnostics(&self, count: usize) -> Value {
        let list = |message: &Value| message["params"]["diagnostics"].as_array().map(Vec::len);
        self.next(|message| list(message) == Some(count))["params"].take()
    }

    fn exit(mut self) -> i32 {
        self.tell("exit", &Value::Null);
        self.server.wait().unwrap().code().unwrap()
    }
}

#[test]
fn a_change_to_an_import_on_disk_is_noticed() {
    let folder = Folder::with(&[]);
    let mut editor = Editor::start(&folder, &[], &json!({}));
    editor.open("import \"lib.pkp\"\ntheorem t : two = a & a\n");
    editor.diagnostics(2);
    folder.write("lib.pkp", b"let two = 2a\n");
    editor.diagnostics(0);
    folder.write("lib.pkp", b"let two = a;a\n");
    let message = editor.diagnostics(1)["diagnostics"][0]["message"].take();
    assert!(message.as_str().unwrap().starts_with("t: refuted"));
    editor.exit();
}

#[test]
fn half_a_word_is_not_its_own_completion() {
    let folder = Folder::with(&[]);
    let offers = |text: &str, word: &str| {
        let mut editor = Editor::start(&folder, &[], &json!({}));
        editor.open(text);
        let items = editor.ask_at("completion", text.len() as u32);
        editor.exit();
        (items.as_array().unwrap().iter()).any(|item| item["label"] == word)
    };
    assert!(offers("theorem t : coin = coi", "coin"));
    assert!(!offers("theorem t : coin = coi", "coi"));
    assert!(!offers("let two = coin & coi", "coi"));
    // These are whole words, which a longer one must not replace.
    assert!(offers("theorem t : coin;coi = coi", "coi"));
    assert!(offers("let coi = a theorem t : coin = coi", "coi"));
    assert!(offers("theorem t : a & b = b & a by amp_comm", "amp_comm"));
}

#[test]
fn what_load_names_is_in_scope() {
    let folder = Folder::with(&[("lib.pkp", "let two = 2a\n")]);
    let mut editor = Editor::start(&folder, &["--load", "lib.pkp"], &json!({}));
    editor.open("theorem t : two = a & a\ntheorem u : a = b");
    let found = editor.diagnostics(1);
    assert_eq!(found["diagnostics"][0]["range"]["start"]["line"], 1);
    let place = editor.ask_at("definition", 13);
    assert!(place["uri"].as_str().unwrap().ends_with("/lib.pkp"));
    editor.exit();
    assert_eq!(folder.run(&["lsp", "--load", "missing.pkp"]).0, 2);
}

#[test]
fn every_spelling_of_a_file_uri_is_read_and_given_back() {
    let folder = Folder::with(&[("é x/lib.pkp", "let two = 2a\n")]);
    for start in ["file:", "file://", "file://localhost", "FILE://"] {
        let mut editor = Editor::start(&folder, &[], &json!({}));
        editor.uri = format!("{start}{}%c3%A9%20x/main.pkp", folder.path("").display());
        editor.open("import \"lib.pkp\"\ntheorem t : two = a & a\n");
        assert_eq!(editor.diagnostics(0)["uri"], editor.uri);
        editor.exit();
    }
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::start(&Folder::with(&[]), &[], &json!({}));
    let bad = [
        (framed("{\"jsonrpc\": "), -32700),
        (framed("[1, 2]"), -32600),
        (framed("{\"id\": 7}"), -32600),
        (framed("{\"id\": 1.5, \"method\": \"shutdown\"}"), -32600),
        ("Content-Length: many\r\n\r\n{}".to_owned(), -32700),
        ("Content-Length: 99999999999999\r\n\r\n".to_owned(), -32700),
        (framed("{\"id\": 1, \"method\": \"nothing\"}"), -32601),
        (
            framed("{\"id\": 1, \"method\": \"textDocument/hover\", \"params\": 3}"),
            -32602,
        ),
    ];
    for (bytes, code) in bad {
        editor.write(&bytes);
        assert_eq!(editor.next(|_| true)["error"]["code"], code, "{bytes}");
    }
    editor.tell("textDocument/didOpen", &json!({"textDocument": 3}));
    editor.open("theorem t : a = b");
    editor.diagnostics(1);
    editor.exit();
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let folder = Folder::with(&[]);
    let code = |editor: &mut Editor, method| editor.ask(method, &json!({}))["error"]["code"].take();
    let mut editor = Editor::spawn(&folder, &[]);
    assert_eq!(code(&mut editor, "textDocument/hover"), -32002);
    assert_eq!(code(&mut editor, "initialize"), Value::Null);
    assert_eq!(code(&mut editor, "initialize"), -32600);
    assert_eq!(code(&mut editor, "shutdown"), Value::Null);
    assert_eq!(code(&mut editor, "textDocument/hover"), -32600);
    assert_eq!(editor.exit(), 0);
    assert_eq!(Editor::start(&folder, &[], &json!({})).exit(), 1);
    assert_eq!(Editor::spawn(&folder, &[]).exit(), 1);
}

#[test]
fn answers_take_the_forms_that_the_editor_announced() {
    let folder = Folder::with(&[]);
    let start = |capabilities| {
        let mut editor = Editor::start(&folder, &[], &capabilities);
        editor.open("theorem t : a & b = b & a by amp_comm, amp_assoc");
        editor
    };
    let mut rich = start(json!({"textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
    }}));
    assert_eq!(rich.ask_at("hover", 31)["contents"]["kind"], "markdown");
    let edit = rich.ask_at("codeAction", 0)[0]["edit"].take();
    assert_eq!(edit["changes"][&rich.uri][0]["newText"], "amp_comm");
    rich.exit();

    let mut plain = start(json!({"workspace": {"applyEdit": true}}));
    let hover = plain.ask_at("hover", 31)["contents"].take();
    assert_eq!(hover["kind"], "plaintext");
    assert!(!hover["value"].as_str().unwrap().contains("```"));
    let command = plain.ask_at("codeAction", 0)[0].take();
    plain.send_request("workspace/executeCommand", &command);
    let request = plain.next(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(request["params"]["edit"], edit);
    plain.exit();
}

#[test]
fn the_proof_that_is_inserted_for_a_family_holds_of_every_member() {
    let capabilities = json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}});
    let mut editor = Editor::start(&Folder::with(&[]), &[], &capabilities);
    let claim = "theorem g for n in 1..3 : a^n;a* = a*;a^n";
    editor.open(claim);
    let edit = editor.ask_at("codeAction", 0)[0]["edit"].take();
    let proof = edit["changes"][&editor.uri][0]["newText"].as_str().unwrap();
    crate::support::assert_replays(&format!("{claim}{proof}"));
    editor.exit();
}

#[test]
fn an_edit_that_a_later_one_has_replaced_is_skipped() {
    let mut editor = Editor::start(&Folder::with(&[]), &[], &json!({}));
    editor.open("");
    editor.diagnostics(0);
    let change = |version: usize| {
        let params = json!({
            "textDocument": {"uri": editor.uri, "version": version},
            "contentChanges": [{"text": format!("theorem t : a = b{version}")}],
        });
        framed(&json!({"method": "textDocument/didChange", "params": params}).to_string())
    };
    let burst = String::from_iter((2..=100).map(change));
    editor.write(&burst);
    let versions = std::iter::repeat_with(|| editor.diagnostics(1)["version"].take());
    assert!(versions.take_while(|version| version != 100).count() < 20);
    editor.exit();
}

#[test]
fn an_expression_is_simplified_in_its_scope_and_under_its_hypotheses() {
    // `«` and `»` mark the selection.
    let cases = [
        ("let f = a;b & «»a;c", Some("let f = a;(b & c)")),
        ("theorem «»t : skip;a = a & fail", Some("theorem t : a = a")),
        (
            "let f = «(skip;a & b)»;c;skip",
            Some("let f = (a & b);c;skip"),
        ),
        (
            "theorem t : «»p;(if s then q else m) = r given p = p;s",
            None,
        ),
        (
            "test s theorem t : «»p;(if s then q else m) = r given p = p;s",
            Some("test s theorem t : p;q = r given p = p;s"),
        ),
        ("expr a let f = a;b & «»a;c", None),
        ("let f(a) = a;b & «»a;c", None),
        ("let f = «a & a»;c", None),
    ];
    let capabilities = json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}});
    let mut editor = Editor::start(&Folder::with(&[]), &["--timeout", "100"], &capabilities);
    for (marked, expected) in cases {
        let (before, rest) = marked.split_once('«').unwrap();
        let (selected, _) = rest.split_once('»').unwrap();
        let mut text = marked.replace(['«', '»'], "");
        editor.open(&text);
        let at = |character| json!({"line": 0, "character": character});
        let params = json!({
            "textDocument": {"uri": editor.uri},
            "range": {"start": at(before.len()), "end": at(before.len() + selected.len())},
            "context": {"only": ["refactor"]},
        });
        let answer = editor.ask("textDocument/codeAction", &params);
        let edits = answer["result"][0]["edit"]["changes"][&editor.uri].as_array();
        for edit in edits.into_iter().flatten().rev() {
            let offset = |end: &str| edit["range"][end]["character"].as_u64().unwrap() as usize;
            let new = edit["newText"].as_str().unwrap();
            text.replace_range(offset("start")..offset("end"), new);
        }
        assert_eq!(edits.map(|_| text.as_str()), expected, "{marked}");
    }
    editor.exit();
}
