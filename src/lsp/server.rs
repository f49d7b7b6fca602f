//! The message loop. One thread owns the [`Server`]; the reader and the loader send it [`Event`]s.
//!
//! A notification only records what changed. The index catches up when no message is waiting, or before a request is
//! answered, so a burst of keystrokes costs one scan and no timer delays a single one.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use gen_lsp_types::{LspNotificationMethod, LspRequestMethod, Position, Range, TextDocumentIdentifier, Uri};
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::capabilities::EditorCapabilities;
use super::client::{Client, Refusal};
use super::documents::Documents;
use super::indexer::Indexer;
use super::loader::LoadEvent;
use super::paths::{self, locate};
use super::settings::Settings;
use super::transport::{self, Malformed};
use super::views::{FileClones, SHOW_COPY};
use crate::language::Scanner;
use crate::source::real_path;

enum Event {
    Message(Result<Message, Malformed>),
    InputClosed,
    Load(LoadEvent),
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
}

struct Server<'a> {
    phase: Phase,
    client: Client,
    documents: Documents,
    indexer: Indexer<'a>,
    scanner: Scanner,
    /// Requests for lenses that came while the index was being loaded.
    waiting: Vec<Request>,
}

/// Serves standard input and output until the editor says `exit`. It moves to the workspace's root, and calls
/// `configure` there whenever the configuration file may have changed.
pub fn serve(configure: &dyn Fn() -> Result<Settings>) -> Result<()> {
    let (events, inbox) = mpsc::channel();
    let from_reader = events.clone();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        let messages = std::iter::from_fn(|| transport::read(&mut input)).map(Event::Message);
        _ = messages.chain([Event::InputClosed]).try_for_each(|event| from_reader.send(event).ok());
    });
    let server = Server {
        phase: Phase::Uninitialized,
        client: Client::default(),
        documents: Documents::default(),
        indexer: Indexer::new(configure, Arc::new(move |event| _ = events.send(Event::Load(event)))),
        scanner: Scanner::default(),
        waiting: Vec::new(),
    };
    server.run(&inbox)
}

/// Takes one field of a message's parameters. Reading them whole would drop an edit over a field that we never use.
fn field<T: DeserializeOwned>(parameters: &mut Value, pointer: &str) -> Result<T, Refusal> {
    let value = parameters.pointer_mut(pointer).map(Value::take).unwrap_or_default();
    serde_json::from_value(value).map_err(|error| (ErrorCode::InvalidParams, format!("params{pointer}: {error}")))
}

impl Server<'_> {
    fn run(mut self, inbox: &Receiver<Event>) -> Result<()> {
        loop {
            let event = inbox.try_recv().ok().or_else(|| {
                self.catch_up();
                let pause = self.indexer.time_to_next_look().filter(|_| self.phase == Phase::Running);
                inbox.recv_timeout(pause.unwrap_or(Duration::MAX)).ok()
            });
            if let Some(failure) = self.client.failure.take() {
                return Err(failure).context("cannot write to the editor");
            }
            match event {
                Some(Event::Message(Ok(Message::Notification(last)))) if last.method == "exit" => break,
                Some(Event::InputClosed) => break,
                Some(Event::Message(Ok(Message::Request(request)))) => self.on_request(request),
                Some(Event::Message(Ok(Message::Notification(Notification { method, mut params })))) => {
                    if let Err((_, cause)) = self.on_notification(&method, &mut params) {
                        self.client.log(&format!("ignored {method}: {cause}"));
                    }
                }
                Some(Event::Message(Ok(Message::Response(response)))) => self.client.on_response(response),
                Some(Event::Message(Err(fault))) => self.client.answer(fault.id, Err((fault.code, fault.cause))),
                Some(Event::Load(event)) => self.on_load_event(event),
                None => {}
            }
        }
        if self.phase != Phase::ShutDown {
            bail!("the input ended before a shutdown request; `cognate lsp` is for an editor to start");
        }
        // The process ends, and freeing a large index piece by piece would only delay that.
        std::mem::forget(self.indexer.workspace);
        Ok(())
    }

    /// Brings the index and the diagnostics up to date with every notification so far.
    fn catch_up(&mut self) {
        if self.phase != Phase::Running {
            return;
        }
        let has_looked = self.indexer.look_if_due(&mut self.scanner, &mut self.client);
        if let Some(workspace) = &mut self.indexer.workspace {
            if has_looked {
                self.documents.compare_with(workspace);
            }
            self.documents.publish(workspace, &mut self.scanner, &mut self.client);
        }
    }

    fn on_load_event(&mut self, event: LoadEvent) {
        if self.indexer.on_load_event(event, &mut self.client) {
            self.indexer.workspace.iter().for_each(|workspace| self.documents.compare_with(workspace));
            std::mem::take(&mut self.waiting).into_iter().for_each(|request| self.on_request(request));
        }
    }

    fn on_request(&mut self, mut request: Request) {
        self.catch_up();
        let is_for_lenses = request.method == LspRequestMethod::TextDocumentCodeLens.as_str();
        if is_for_lenses && self.indexer.is_loading && self.phase == Phase::Running {
            return self.waiting.push(request);
        }
        let result = self.answer(&request.method, &mut request.params);
        self.client.answer(request.id, result);
    }

    fn answer(&mut self, method: &str, parameters: &mut Value) -> Result<Value, Refusal> {
        use LspRequestMethod::*;
        match (self.phase, LspRequestMethod::from(method)) {
            (Phase::Uninitialized, Initialize) => self.initialize(parameters),
            (Phase::Uninitialized, _) => Err((ErrorCode::ServerNotInitialized, "send initialize first".to_owned())),
            (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has shut down".to_owned())),
            (_, Initialize) => Err((ErrorCode::InvalidRequest, "the server is initialized already".to_owned())),
            (_, Shutdown) => {
                self.waiting.drain(..).for_each(|request| self.client.answer(request.id, Ok(Value::Null)));
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, TextDocumentCodeLens) => self.answer_from_clones(parameters, |clones| clones.lenses()),
            (_, TextDocumentImplementation) => {
                let position: Position = field(parameters, "/position")?;
                self.answer_from_clones(parameters, |clones| clones.locations(position.line))
            }
            // An editor that names kinds of action wants fixes or refactorings, and ours are neither.
            (_, TextDocumentCodeAction) if parameters["context"]["only"][0].is_string() => Ok(json!([])),
            (_, TextDocumentCodeAction) => {
                let range: Range = field(parameters, "/range")?;
                self.answer_from_clones(parameters, |clones| clones.actions(range.start.line))
            }
            (_, WorkspaceExecuteCommand) if parameters["command"] == SHOW_COPY => self.show_copy(parameters),
            _ => Err((ErrorCode::MethodNotFound, format!("Cognate does not serve this {method}"))),
        }
    }

    fn initialize(&mut self, parameters: &Value) -> Result<Value, Refusal> {
        let capabilities = EditorCapabilities::new(parameters);
        if let Some(root) = &capabilities.root {
            std::env::set_current_dir(root).map_err(|error| {
                (ErrorCode::InvalidParams, format!("cannot enter the workspace {}: {error}", root.display()))
            })?;
            (self.documents.paths.real_root, self.documents.paths.editor_root) = (real_path(root), root.clone());
        }
        (self.client.capabilities, self.phase) = (capabilities, Phase::Running);
        Ok(json!(self.client.capabilities.offer()))
    }

    /// Answers a request about one file with a list that `word` makes from its clones.
    fn answer_from_clones<T: Serialize>(
        &mut self,
        parameters: &mut Value,
        word: impl FnOnce(&FileClones<'_>) -> Vec<T>,
    ) -> Result<Value, Refusal> {
        let path = locate(&field(parameters, "/textDocument/uri")?);
        let Some((workspace, path)) = self.indexer.workspace.as_mut().zip(path) else { return Ok(json!([])) };
        Ok(json!(word(&workspace.clones(&path, &self.documents.paths))))
    }

    fn show_copy(&mut self, parameters: &mut Value) -> Result<Value, Refusal> {
        let uri: Uri = field(parameters, "/arguments/0/uri")?;
        let start: Position = field(parameters, "/arguments/0/range/start")?;
        let path = paths::from_uri(uri.as_ref()).ok_or((ErrorCode::InvalidParams, "a copy is in a file".to_owned()))?;
        self.client.jump(uri, start, &self.documents.paths.place(&path, start.line.saturating_add(1)));
        Ok(Value::Null)
    }

    fn on_notification(&mut self, method: &str, parameters: &mut Value) -> Result<(), Refusal> {
        use LspNotificationMethod::*;
        let version = field(parameters, "/textDocument/version").ok();
        let uri: Result<Uri, _> = field(parameters, "/textDocument/uri");
        match LspNotificationMethod::from(method) {
            _ if self.phase != Phase::Running => {}
            Initialized => self.client.watch_files(),
            TextDocumentDidOpen => self.open(uri?, field(parameters, "/textDocument/text")?, version),
            TextDocumentDidChange => {
                let unit = self.client.capabilities.unit;
                self.documents.change(&uri?, field(parameters, "/contentChanges")?, version, unit);
            }
            TextDocumentDidSave => locate(&uri?).iter().for_each(|path| self.indexer.notice(path)),
            TextDocumentDidClose => self.close(uri?),
            WorkspaceDidChangeWatchedFiles => {
                let files: Vec<TextDocumentIdentifier> = field(parameters, "/changes")?;
                files.iter().filter_map(|file| locate(&file.uri)).for_each(|path| self.indexer.notice(&path));
            }
            WorkspaceDidCreateFiles
            | WorkspaceDidRenameFiles
            | WorkspaceDidDeleteFiles
            | WorkspaceDidChangeConfiguration => self.indexer.look_soon(),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, uri: Uri, text: String, version: Option<i32>) {
        let Some(path) = locate(&uri) else { return };
        // The file may have been made since the last look at the disk.
        if self.indexer.workspace.as_ref().is_none_or(|workspace| !workspace.includes(&path)) {
            self.indexer.notice(&path);
        }
        self.documents.open(uri, path, text, version);
    }

    fn close(&mut self, uri: Uri) {
        let path = self.documents.close(uri, &mut self.client);
        if let Some((workspace, path)) = self.indexer.workspace.as_mut().zip(path) {
            workspace.close_buffer(&path, &mut self.scanner);
            // The same file may still be open under another name.
            self.documents.compare_with(workspace);
        }
    }
}
