//! The messages from the editor that the server has not acted on yet.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use gen_lsp_types::LspNotificationMethod as Notice;
use lsp_server::Message;

/// Hands out messages in their order, and can look ahead.
pub struct Inbox {
    incoming: Receiver<Message>,
    /// The messages that have been looked at ahead of their turn.
    waiting: VecDeque<Message>,
}

impl Inbox {
    /// An inbox for the messages that come from `incoming`.
    pub fn new(incoming: Receiver<Message>) -> Self {
        let waiting = VecDeque::new();
        Self { incoming, waiting }
    }

    /// The next message, if it comes within `patience`.
    pub fn next(&mut self, patience: Duration) -> Result<Message, RecvTimeoutError> {
        let waiting = self.waiting.pop_front();
        waiting.map_or_else(|| self.incoming.recv_timeout(patience), Ok)
    }

    /// Whether a message has come that changes or closes the document at `uri`.
    pub fn outdates(&mut self, uri: &str) -> bool {
        self.waiting.extend(self.incoming.try_iter());
        self.waiting.iter().any(|message| match message {
            Message::Notification(notification) => {
                let method = Notice::from(notification.method.as_str());
                matches!(
                    method,
                    Notice::TextDocumentDidChange | Notice::TextDocumentDidClose
                ) && notification.params["textDocument"]["uri"] == uri
            }
            Message::Request(_) | Message::Response(_) => false,
        })
    }
}
