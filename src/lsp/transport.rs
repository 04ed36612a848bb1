//! Messages on standard input and output. A bad message costs that message alone.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, channel};

use gen_lsp_types::{Notification, Request};
use lsp_server::{ErrorCode, Message, RequestId, Response};
use serde::Serialize;
use serde_json::{Value, json};

use crate::base::budget::Stop;
use crate::syntax::encoding::MAX_FILE;

/// The most bytes of a message, which leaves room for the largest file with every character escaped.
const LONGEST_MESSAGE: u64 = 8 * MAX_FILE as u64;
const LENGTH_HEADER: &str = "content-length:";

/// Why a message is not acted on.
#[derive(Debug, thiserror::Error)]
pub enum ProtocolError {
    #[error("a message has no usable `Content-Length`")]
    NoLength,
    #[error("a message is not JSON: {0}")]
    NotJson(serde_json::Error),
    #[error("this is not a request, a response or a notification")]
    NotAMessage,
    #[error("the parameters are wrong: {0}")]
    Params(#[from] serde_json::Error),
    #[error("pka has no `{0}`")]
    NoMethod(String),
    #[error("the first request must be `initialize`")]
    NotInitialized,
    #[error("the server is initialized already")]
    Initialized,
    #[error("the server has been shut down")]
    ShutDown,
    #[error("the text has changed")]
    Modified,
    #[error("{0}")]
    Internal(Stop),
}

impl ProtocolError {
    fn code(&self) -> ErrorCode {
        match self {
            Self::NoLength | Self::NotJson(_) => ErrorCode::ParseError,
            Self::NotAMessage | Self::Initialized | Self::ShutDown => ErrorCode::InvalidRequest,
            Self::Params(_) => ErrorCode::InvalidParams,
            Self::NoMethod(_) => ErrorCode::MethodNotFound,
            Self::NotInitialized => ErrorCode::ServerNotInitialized,
            Self::Modified => ErrorCode::ContentModified,
            Self::Internal(_) => ErrorCode::InternalError,
        }
    }
}

/// The messages of the editor. They are read ahead, so that the server can see what is waiting.
pub fn incoming() -> io::Result<Receiver<Message>> {
    let (sender, receiver) = channel();
    let forward = move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(body)) = read_body(&mut input) {
            let Some(message) = parse(&body) else {
                continue;
            };
            let is_last = matches!(&message, Message::Notification(n) if n.method == "exit");
            if sender.send(message).is_err() || is_last {
                return;
            }
        }
    };
    std::thread::Builder::new().spawn(forward)?;
    Ok(receiver)
}

/// The body of the next message that has a length; `None` at the end of the input.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    let mut has_headers = false;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_MESSAGE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a wrong length, the rest of a body comes before the next header on its line.
        if let Some((_, number)) = line.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse().ok();
        }
        if !line.trim().is_empty() {
            has_headers = true;
        } else if let Some(length @ ..=LONGEST_MESSAGE) = length {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        } else if std::mem::take(&mut has_headers) {
            length = None;
            refuse(&Value::Null, &ProtocolError::NoLength);
        }
    }
}

/// The message in `body`. If there is none, the editor is told so.
fn parse(body: &[u8]) -> Option<Message> {
    let value: Value = match serde_json::from_slice(body) {
        Ok(value) => value,
        Err(error) => {
            refuse(&Value::Null, &ProtocolError::NotJson(error));
            return None;
        }
    };
    let id = value["id"].clone();
    let is_object = value.is_object();
    match serde_json::from_value(value) {
        // With an `id` that cannot be read, a request would pass for a notification.
        Ok(Message::Notification(_)) if !id.is_null() => {}
        Ok(message) if is_object => return Some(message),
        _ => {}
    }
    refuse(&id, &ProtocolError::NotAMessage);
    None
}

/// Answers what could not be read, and so may have no `id`.
fn refuse(id: &Value, error: &ProtocolError) {
    log(error);
    let error = json!({"code": error.code() as i32, "message": error.to_string()});
    let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
    let mut out = io::stdout().lock();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).ok();
    out.flush().ok();
}

/// Writes to the editor's log of the server.
pub fn log(error: &ProtocolError) {
    writeln!(io::stderr(), "pka lsp: {error}").ok();
}

/// Writes `message` to the editor. A failure is ignored: if the editor has gone, the end of the input will say so.
fn send(message: impl Into<Message>) {
    message.into().write(&mut io::stdout().lock()).ok();
}

/// Answers a request.
pub fn respond(id: RequestId, result: Result<impl Serialize, ProtocolError>) {
    send(match result {
        Ok(result) => Response::new_ok(id, result),
        Err(error) => Response::new_err(id, error.code() as i32, error.to_string()),
    });
}

/// Tells the editor something, unless it is out of date. `is_current` is asked with the output locked, so that an old
/// notification cannot overtake a newer one.
pub fn notify<N: Notification>(params: N::Params, is_current: impl FnOnce() -> bool) {
    let _out = io::stdout().lock();
    if is_current() {
        send(lsp_server::Notification::new(N::METHOD.into(), params));
    }
}

/// Asks the editor to do something.
pub fn request<R: Request>(id: RequestId, params: R::Params) {
    send(lsp_server::Request::new(id, R::METHOD.into(), params));
}
