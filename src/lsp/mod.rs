//! `pka lsp`: the language server.

mod document;
mod position;
mod requests;

use std::collections::BTreeMap;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::document::Document;
use crate::base::budget;
use crate::host::args::{Common, Rules};
use crate::host::console::{CommandError, Console};
use crate::theory::{Options, Status};

struct Server {
    connection: Connection,
    options: Options,
    documents: BTreeMap<String, Document>,
}

/// Serves one editor, until it says to exit or goes away.
pub fn run(common: &Common, _: &mut Console) -> Result<Status, CommandError> {
    Ok(serve(common.options(&Rules::default())?))
}

fn serve(options: Options) -> Status {
    let (connection, threads) = Connection::stdio();
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "completionProvider": {},
        "documentFormattingProvider": true,
        "codeActionProvider": true,
    });
    let about = json!({"capabilities": capabilities, "serverInfo": {"name": "pka", "version": env!("CARGO_PKG_VERSION")}});
    if connection
        .initialize_start()
        .and_then(|(id, _)| connection.initialize_finish(id, about))
        .is_err()
    {
        return Status::Fails;
    }
    let mut server = Server {
        connection,
        options: Options {
            readable: true,
            mentions: true,
            ..options
        },
        documents: BTreeMap::new(),
    };
    let orderly = server.serve();
    drop(server);
    // The threads end once the editor has said `exit` or closed the stream, and all answers are written.
    if threads.join().is_ok() && orderly {
        Status::Holds
    } else {
        Status::Fails
    }
}

impl Server {
    /// Says whether the editor asked for a shutdown before it left.
    fn serve(&mut self) -> bool {
        let mut shut_down = false;
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Notification(notification) => self.notice(notification),
                Message::Request(request) if request.method == "shutdown" => {
                    shut_down = true;
                    self.documents.clear();
                    self.connection
                        .sender
                        .send(Response::new_ok(request.id, Value::Null).into())
                        .ok();
                }
                Message::Request(request) => self.answer(request),
                Message::Response(_) => {}
            }
            // While the user types faster than this loop runs, only the last text is worth reading.
            if self.connection.receiver.is_empty() {
                self.analyse();
            }
        }
        shut_down
    }

    fn notice(&mut self, Notification { method, params }: Notification) {
        let (Some(uri), version) = (
            params["textDocument"]["uri"].as_str(),
            params["textDocument"]["version"].clone(),
        ) else {
            return;
        };
        match method.as_str() {
            "textDocument/didOpen" => {
                self.documents.insert(
                    uri.to_owned(),
                    Document::new(
                        uri,
                        params["textDocument"]["text"].as_str().unwrap_or_default(),
                        version,
                    ),
                );
            }
            "textDocument/didChange" => {
                let changes = params["contentChanges"]
                    .as_array()
                    .map_or(&[][..], Vec::as_slice);
                self.documents
                    .get_mut(uri)
                    .into_iter()
                    .for_each(|document| document.change(changes, version.clone()));
            }
            "textDocument/didClose" => {
                self.documents.remove(uri);
                self.connection
                    .sender
                    .send(document::publish(uri, &Value::Null, Vec::new()))
                    .ok();
            }
            "textDocument/didSave" => {}
            _ => return,
        }
        self.documents
            .values_mut()
            .filter(|document| document.uri != uri)
            .for_each(Document::import_changed);
    }

    fn analyse(&mut self) {
        let open: Vec<_> = self
            .documents
            .values()
            .map(|document| (document.path.clone(), document.source.clone()))
            .collect();
        let sender = &self.connection.sender;
        for document in self.documents.values_mut() {
            let sender = sender.clone();
            document.analyse(&open, &self.options, move |message| {
                drop(sender.send(message))
            });
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        self.analyse();
        let (sender, document) = (
            self.connection.sender.clone(),
            params["textDocument"]["uri"]
                .as_str()
                .and_then(|uri| self.documents.get(uri)),
        );
        let handler = match method.as_str() {
            "textDocument/hover" => requests::hover,
            "textDocument/definition" => requests::definition,
            "textDocument/completion" => requests::completion,
            "textDocument/formatting" => requests::formatting,
            "textDocument/codeAction" => requests::code_actions,
            _ => {
                return drop(
                    sender.send(
                        Response::new_err(
                            id,
                            ErrorCode::MethodNotFound as i32,
                            format!("pka has no `{method}`"),
                        )
                        .into(),
                    ),
                );
            }
        };
        let subject =
            document.and_then(|document| Some((document.uri.clone(), document.module()?)));
        let reply = move || {
            let result = subject.and_then(|(uri, module)| {
                budget::on_deep_stack(|| handler(&uri, &module, &params))
            });
            sender.send(Response::new_ok(id, result).into()).ok();
        };
        // A code action waits for a proof, and must not hold up the edit that would cancel it.
        if method == "textDocument/codeAction" {
            drop(std::thread::spawn(reply))
        } else {
            reply()
        }
    }
}
