//! The [`Client`] sends the server's messages to the editor.

use std::io;

use gen_lsp_types::{
    LogMessageNotification, LogMessageParams, MessageType, Notification, Position, ProgressNotification,
    ProgressParams, ProgressToken, Range, Registration, RegistrationParams, RegistrationRequest, Request,
    ShowDocumentParams, ShowDocumentRequest, ShowMessageNotification, ShowMessageParams, Uri, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressCreateRequest, WorkDoneProgressEnd, WorkDoneProgressReport,
};
use lsp_server::{ErrorCode, RequestId, Response};
use serde::Serialize;
use serde_json::{Value, json};

use super::capabilities::EditorCapabilities;
use super::transport;
use crate::escape;

/// Why a request gets an error for its answer.
pub type Refusal = (ErrorCode, String);

#[derive(Default)]
pub struct Client {
    pub capabilities: EditorCapabilities,
    /// The first failure to write. Nothing can be said after it, so the server ends.
    pub failure: Option<io::Error>,
    requests: i32,
    /// The token of the work in progress, and the percentage last reported.
    progress: Option<(ProgressToken, u32)>,
    /// The last request to show a document, and what to say if the editor does not.
    showing: Option<(RequestId, String)>,
}

impl Client {
    fn send(&mut self, message: impl Serialize) {
        if self.failure.is_none() {
            self.failure = transport::write(&mut io::stdout().lock(), json!(message)).err();
        }
    }

    pub fn notify<N: Notification>(&mut self, parameters: N::Params) {
        self.send(lsp_server::Notification::new(N::METHOD.to_string(), parameters));
    }

    /// Does not wait for the answer.
    pub fn request<R: Request>(&mut self, parameters: R::Params) {
        self.requests += 1;
        self.send(lsp_server::Request::new(self.requests.into(), R::METHOD.to_string(), parameters));
    }

    /// `id` is null for a message too malformed to have one, which `lsp_server::Response` cannot express.
    pub fn answer(&mut self, id: impl Serialize, result: Result<Value, Refusal>) {
        self.send(match result {
            Ok(result) => json!({ "id": id, "result": result }),
            Err((code, message)) => json!({ "id": id, "error": { "code": code as i32, "message": message } }),
        });
    }

    /// Puts a message before the user.
    pub fn show(&mut self, kind: MessageType, message: &str) {
        let message = format!("Cognate: {}", escape::terminal(message));
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind, message });
    }

    pub fn log(&mut self, message: &str) {
        let message = escape::terminal(message).into_owned();
        self.notify::<LogMessageNotification>(LogMessageParams { kind: MessageType::Warning, message });
    }

    /// Asks to hear of every path, since the only event for a deleted folder's files is often the folder's own.
    pub fn watch_files(&mut self) {
        if self.capabilities.watches_files {
            let registrations = vec![Registration {
                id: "cognate-files".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options: Some(json!({ "watchers": [{ "globPattern": "**/*" }] })),
            }];
            self.request::<RegistrationRequest>(RegistrationParams { registrations });
        }
    }

    /// Moves the cursor to a copy, or else names its `place`.
    pub fn jump(&mut self, uri: Uri, start: Position, place: &str) {
        let fallback = format!("the copy is at {place}; \"go to implementation\" on the marked line opens it");
        if !self.capabilities.may_show_documents {
            return self.show(MessageType::Info, &fallback);
        }
        let selection = Some(Range { start, end: start });
        let shown = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection };
        self.request::<ShowDocumentRequest>(shown);
        self.showing = Some((self.requests.into(), fallback));
    }

    pub fn on_response(&mut self, response: Response) {
        if let Some((_, fallback)) = self.showing.take_if(|(id, _)| *id == response.id)
            && !response.response_result.is_ok_and(|result| result["success"] != false)
        {
            self.show(MessageType::Info, &fallback);
        }
    }

    pub fn begin_progress(&mut self) {
        if self.capabilities.shows_progress {
            let token = ProgressToken::String(format!("cognate-{}", self.requests));
            self.request::<WorkDoneProgressCreateRequest>(WorkDoneProgressCreateParams { token: token.clone() });
            self.progress = Some((token, 0));
            self.send_progress(WorkDoneProgressBegin::new("Indexing clones".into(), None, None, Some(0)));
        }
    }

    pub fn report_progress(&mut self, stage: &str, percentage: u32) {
        if let Some((_, last)) = self.progress.as_mut().filter(|(_, last)| *last < percentage) {
            *last = percentage;
            self.send_progress(WorkDoneProgressReport::new(None, Some(stage.into()), Some(percentage)));
        }
    }

    pub fn end_progress(&mut self) {
        self.send_progress(WorkDoneProgressEnd::default());
        self.progress = None;
    }

    fn send_progress(&mut self, value: impl Serialize) {
        if let Some((token, _)) = &self.progress {
            self.notify::<ProgressNotification>(ProgressParams { token: token.clone(), value: json!(value) });
        }
    }
}
