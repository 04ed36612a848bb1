//! The life of the server, and which message goes where.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;

use gen_lsp_types::{
    ApplyWorkspaceEditParams, ApplyWorkspaceEditRequest, CodeActionParams, CompletionParams,
    DefinitionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DocumentFormattingParams, ExecuteCommandParams, HoverParams,
    LspNotificationMethod as Notice, LspRequestMethod as Method, TextDocumentIdentifier, Uri,
};
use lsp_server::{Message, Notification, Request, RequestId};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::client::{APPLY_EDIT, Client};
use super::diagnostics::Publisher;
use super::document::{Document, Setup, Snapshot};
use super::imports::Open;
use super::inbox::Inbox;
use super::requests;
use super::transport::{self, ProtocolError};
use crate::base::budget;
use crate::check::Status;

/// An edit that another follows within this time is never read.
const TYPING: Duration = Duration::from_millis(30);
/// How often to look whether an import has changed on disk. Not every editor tells.
const IDLE: Duration = Duration::from_millis(500);

/// Where the server is in the protocol: before `initialize`, after it, or after `shutdown`.
#[derive(Clone, Copy)]
enum Phase {
    Starting,
    Serving(Client),
    ShutDown,
}

/// The language server for one editor.
///
/// One thread takes the messages in order. It reads a stale document when the editor pauses, or when a request needs
/// it. Checking claims and working out code actions may take long, so they run on other threads, and the next edit
/// interrupts them.
pub struct Server {
    setup: Arc<Setup>,
    inbox: Inbox,
    phase: Phase,
    /// The open documents by their URIs, as the editor spells them.
    documents: BTreeMap<String, Document>,
    /// The threads that owe the editor an answer.
    answering: Vec<JoinHandle<()>>,
    requests_sent: i32,
}

impl Server {
    /// A server that waits for `initialize` among `messages`.
    pub fn new(setup: Setup, messages: Receiver<Message>) -> Self {
        Self {
            setup: setup.into(),
            inbox: Inbox::new(messages),
            phase: Phase::Starting,
            documents: BTreeMap::new(),
            answering: Vec::new(),
            requests_sent: 0,
        }
    }

    /// Acts on the messages until they end. That is a success only after `shutdown`.
    pub fn serve(mut self) -> Status {
        loop {
            let is_stale = self.documents.values().any(Document::is_stale);
            match self.inbox.next(if is_stale { TYPING } else { IDLE }) {
                Ok(Message::Request(request)) => {
                    let id = request.id.clone();
                    if let Err(error) = self.answer(request) {
                        transport::respond(id, Err::<(), _>(error));
                    }
                }
                Ok(Message::Notification(notification)) => {
                    if let Err(error) = self.notice(notification) {
                        transport::log(&error);
                    }
                }
                Ok(Message::Response(_)) => {}
                Err(RecvTimeoutError::Timeout) => self.analyse(),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.stop_work();
        match self.phase {
            Phase::ShutDown => Status::Holds,
            _ => Status::Fails,
        }
    }

    /// Stops all checking, and waits until every request has had its answer.
    fn stop_work(&mut self) {
        self.documents.clear();
        for thread in self.answering.drain(..) {
            thread.join().ok();
        }
    }

    fn analyse(&mut self) {
        let text = |document: &Document| (document.path.clone(), document.source.clone());
        let open: Arc<Open> = self.documents.values().map(text).collect();
        for (uri, document) in &mut self.documents {
            document.look_at_disk();
            document.analyse(&open, &self.setup, || self.inbox.outdates(uri));
        }
    }

    fn notice(&mut self, notification: Notification) -> Result<(), ProtocolError> {
        if !matches!(self.phase, Phase::Serving(_)) {
            return Ok(());
        }
        let changed = match Notice::from(notification.method.as_str()) {
            Notice::TextDocumentDidOpen => {
                let DidOpenTextDocumentParams { text_document } = read(notification.params)?;
                let uri = text_document.uri.0.clone();
                let document = Document::new(text_document);
                self.documents.insert(uri.clone(), document);
                Some(uri)
            }
            Notice::TextDocumentDidChange => {
                let params: DidChangeTextDocumentParams = read(notification.params)?;
                let Uri(uri) = params.text_document.text_document_identifier.uri;
                if let Some(document) = self.documents.get_mut(&uri) {
                    document.change(params.content_changes, params.text_document.version);
                }
                Some(uri)
            }
            Notice::TextDocumentDidClose => {
                let DidCloseTextDocumentParams { text_document } = read(notification.params)?;
                self.documents.remove(&text_document.uri.0);
                let publisher = Publisher {
                    uri: text_document.uri,
                    version: None,
                    watch: Default::default(),
                };
                publisher.publish(Vec::new());
                None
            }
            Notice::TextDocumentDidSave | Notice::WorkspaceDidChangeWatchedFiles => None,
            _ => return Ok(()),
        };
        for (uri, document) in &mut self.documents {
            if changed.as_ref() != Some(uri) {
                document.other_changed();
            }
        }
        Ok(())
    }

    /// Sees to it that `request` is answered, or gives the error to answer with.
    fn answer(&mut self, Request { id, method, params }: Request) -> Result<(), ProtocolError> {
        let client = match (self.phase, Method::from(method.as_str())) {
            (Phase::Starting, Method::Initialize) => {
                let client = Client::new(&params);
                self.phase = Phase::Serving(client);
                transport::respond(id, Ok(client.offer()));
                return Ok(());
            }
            (Phase::Starting, _) => return Err(ProtocolError::NotInitialized),
            (Phase::ShutDown, _) => return Err(ProtocolError::ShutDown),
            (Phase::Serving(client), _) => client,
        };
        match Method::from(method.as_str()) {
            Method::Initialize => return Err(ProtocolError::Initialized),
            Method::Shutdown => {
                self.phase = Phase::ShutDown;
                self.stop_work();
                transport::respond(id, Ok(()));
            }
            Method::TextDocumentHover => {
                let at = read::<HoverParams>(params)?.text_document_position_params;
                let hover = |text: &Snapshot| requests::hover(text, at.position, client);
                reply(id, self.snapshot(&at.text_document), hover);
            }
            Method::TextDocumentDefinition => {
                let at = read::<DefinitionParams>(params)?.text_document_position_params;
                let definition = |text: &Snapshot| requests::definition(text, at.position);
                reply(id, self.snapshot(&at.text_document), definition);
            }
            Method::TextDocumentCompletion => {
                let at = read::<CompletionParams>(params)?.text_document_position_params;
                let completion = |text: &Snapshot| requests::completion(text, at.position);
                reply(id, self.snapshot(&at.text_document), completion);
            }
            Method::TextDocumentFormatting => {
                let document = read::<DocumentFormattingParams>(params)?.text_document;
                reply(id, self.snapshot(&document), requests::formatting);
            }
            Method::TextDocumentCodeAction => self.code_actions(id, read(params)?, client),
            Method::WorkspaceExecuteCommand => self.execute(id, read(params)?)?,
            _ => return Err(ProtocolError::NoMethod(method)),
        }
        Ok(())
    }

    /// The present text of a document, if it is open.
    fn snapshot(&mut self, document: &TextDocumentIdentifier) -> Option<Snapshot> {
        self.analyse();
        self.documents.get(&document.uri.0)?.snapshot()
    }

    /// Answers a request for code actions on another thread. An action waits for a proof, and must not hold up the edit
    /// that would cancel it.
    fn code_actions(&mut self, id: RequestId, params: CodeActionParams, client: Client) {
        let snapshot = self.snapshot(&params.text_document);
        let actions = move |text: &Snapshot| requests::code_actions(text, &params, client);
        let thread = std::thread::spawn(move || reply(id, snapshot, actions));
        self.answering.retain(|thread| !thread.is_finished());
        self.answering.push(thread);
    }

    fn execute(
        &mut self,
        id: RequestId,
        params: ExecuteCommandParams,
    ) -> Result<(), ProtocolError> {
        if params.command != APPLY_EDIT {
            return Err(ProtocolError::NoMethod(params.command));
        }
        let argument = params.arguments.unwrap_or_default().pop();
        let apply = ApplyWorkspaceEditParams {
            edit: serde_json::from_value(argument.unwrap_or_default())?,
            ..Default::default()
        };
        self.requests_sent += 1;
        transport::request::<ApplyWorkspaceEditRequest>(self.requests_sent.into(), apply);
        transport::respond(id, Ok(()));
        Ok(())
    }
}

/// Answers with what `handler` makes of the text, or with `null` if the document is not open.
fn reply<T: Serialize>(
    id: RequestId,
    snapshot: Option<Snapshot>,
    handler: impl FnOnce(&Snapshot) -> T,
) {
    let Some(snapshot) = snapshot else {
        return transport::respond(id, Ok(()));
    };
    let result = match budget::bounded(|| handler(&snapshot)) {
        _ if snapshot.watch.is_interrupted() => Err(ProtocolError::Modified),
        Ok(answer) => Ok(answer),
        Err(stop) => Err(ProtocolError::Internal(stop)),
    };
    transport::respond(id, result);
}

/// The parameters of a message. Those that pka has no use for may be left out.
fn read<T: DeserializeOwned>(mut params: Value) -> Result<T, ProtocolError> {
    let optional = [
        ("", "context", json!({})),
        ("/context", "diagnostics", json!([])),
        ("/context", "triggerKind", json!(1)),
        ("", "options", json!({})),
        ("/options", "tabSize", json!(2)),
        ("/options", "insertSpaces", json!(true)),
        ("/textDocument", "languageId", json!("pkp")),
        ("/textDocument", "version", json!(0)),
    ];
    for (parent, key, default) in optional {
        if let Some(object @ Value::Object(_)) = params.pointer_mut(parent)
            && object[key].is_null()
        {
            object[key] = default;
        }
    }
    Ok(serde_json::from_value(params)?)
}
