//! What the editor and the server can do for each other.

use gen_lsp_types::{
    CompletionOptions, ExecuteCommandOptions, InitializeResult, MarkupKind, ServerCapabilities,
    ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::de::DeserializeOwned;
use serde_json::Value;

/// The command that stands for a code action, where the editor takes no edit in the action itself.
pub const APPLY_EDIT: &str = "pka.applyEdit";

/// The capabilities of the editor that change what the server sends.
#[derive(Clone, Copy, Default)]
pub struct Client {
    /// Whether the editor prefers Markdown in a hover.
    pub markdown: bool,
    /// Whether a code action may carry its own edit.
    pub action_literals: bool,
    /// Whether the editor makes an edit when the server asks it to.
    pub applies_edits: bool,
}

impl Client {
    /// Reads the capabilities from the parameters of `initialize`. Each is read by itself, because editors announce
    /// things that no version of the protocol has.
    pub fn new(params: &Value) -> Self {
        fn read<T: DeserializeOwned + Default>(params: &Value, path: &str) -> T {
            let found = params["capabilities"].pointer(path);
            let parsed = found.and_then(|value| T::deserialize(value).ok());
            parsed.unwrap_or_default()
        }
        let formats: Vec<MarkupKind> = read(params, "/textDocument/hover/contentFormat");
        let literals: Value = read(params, "/textDocument/codeAction/codeActionLiteralSupport");
        Self {
            // The editor lists the formats in order of preference.
            markdown: formats.first() == Some(&MarkupKind::Markdown),
            action_literals: !literals.is_null(),
            applies_edits: read(params, "/workspace/applyEdit"),
        }
    }

    /// What the server offers this editor.
    pub fn offer(self) -> InitializeResult {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::Full),
            save: Some(true.into()),
            ..Default::default()
        };
        let mut capabilities = ServerCapabilities {
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions::default()),
            document_formatting_provider: Some(true.into()),
            code_action_provider: Some(true.into()),
            ..Default::default()
        };
        if !self.action_literals {
            capabilities.execute_command_provider = Some(ExecuteCommandOptions {
                commands: vec![APPLY_EDIT.to_owned()],
                ..Default::default()
            });
        }
        let about = ServerInfo {
            name: "pka".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        InitializeResult {
            capabilities,
            server_info: Some(about),
        }
    }
}
