//! The two halves of `initialize`: what the editor can do, and what the server offers.

use std::path::PathBuf;

use gen_lsp_types::{
    CodeLensOptions, ExecuteCommandOptions, FileOperationFilter, FileOperationOptions, FileOperationPattern,
    FileOperationRegistrationOptions, InitializeResult, ServerCapabilities, ServerInfo, TextDocumentSyncKind,
    TextDocumentSyncOptions, WorkspaceOptions,
};
use serde_json::Value;

use super::paths;
use super::text::ColumnUnit;
use super::views::SHOW_COPY;

#[derive(Default)]
pub struct EditorCapabilities {
    /// The workspace's folder, as the editor spells it.
    pub root: Option<PathBuf>,
    pub unit: ColumnUnit,
    pub shows_progress: bool,
    pub may_show_documents: bool,
    pub watches_files: bool,
    pub refreshes_lenses: bool,
}

impl EditorCapabilities {
    /// Reads only the fields that it needs, so that an odd value in one of the hundreds of others does no harm.
    pub fn new(parameters: &Value) -> Self {
        let capabilities = &parameters["capabilities"];
        let has = |pointer| capabilities.pointer(pointer) == Some(&Value::Bool(true));
        let mut units = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        Self {
            root: root(parameters),
            unit: units.find_map(|name| ColumnUnit::named(name.as_str()?)).unwrap_or_default(),
            shows_progress: has("/window/workDoneProgress"),
            // Helix shows documents without saying so.
            may_show_documents: capabilities["window"]["showDocument"]["support"] != false,
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
        }
    }

    /// What the server offers to this editor.
    pub fn offer(&self) -> InitializeResult {
        let pattern = FileOperationPattern { glob: "**/*".into(), ..Default::default() };
        let filters = vec![FileOperationFilter { scheme: Some("file".into()), pattern }];
        let every_path = Some(FileOperationRegistrationOptions { filters });
        let operations = FileOperationOptions {
            did_create: every_path.clone(),
            did_rename: every_path.clone(),
            did_delete: every_path,
            ..Default::default()
        };
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::Incremental),
            save: Some(true.into()),
            ..Default::default()
        };
        let commands = ExecuteCommandOptions { commands: vec![SHOW_COPY.into()], ..Default::default() };
        let capabilities = ServerCapabilities {
            position_encoding: Some(self.unit.encoding()),
            text_document_sync: Some(sync.into()),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false), ..Default::default() }),
            code_action_provider: Some(true.into()),
            implementation_provider: Some(true.into()),
            execute_command_provider: Some(commands),
            workspace: Some(WorkspaceOptions { file_operations: Some(operations), ..Default::default() }),
            ..Default::default()
        };
        let about = ServerInfo { name: "cognate".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        InitializeResult { capabilities, server_info: Some(about) }
    }
}

/// The old `rootPath` counts only from an editor that knows neither of its successors. With no folder open, Helix sets
/// those to nothing and `rootPath` to wherever it was started, which may be the home folder.
fn root(parameters: &Value) -> Option<PathBuf> {
    if parameters.get("rootUri").or(parameters.get("workspaceFolders")).is_none() {
        return parameters["rootPath"].as_str().map(PathBuf::from).filter(|path| path.is_absolute());
    }
    let folders = [&parameters["rootUri"], &parameters["workspaceFolders"][0]["uri"]];
    folders.into_iter().find_map(|folder| paths::from_uri(folder.as_str()?))
}
