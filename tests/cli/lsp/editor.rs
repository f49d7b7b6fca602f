//! An [`Editor`] is the client's side of a running `cognate lsp`.

use std::collections::BTreeMap;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Sandbox;

pub struct Editor {
    child: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    root: PathBuf,
    requests: u32,
    /// The latest for each URI.
    diagnostics: BTreeMap<String, Vec<Value>>,
    /// Everything that the server has sent but the awaited answers.
    pub heard: Vec<Value>,
}

pub fn uri(path: &Path) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file://{}", path.to_str().unwrap().bytes().map(escape).collect::<String>())
}

impl Editor {
    /// Starts a server outside the workspace, and says nothing to it.
    pub fn spawn(sandbox: &Sandbox, root: &str) -> Self {
        Self::spawn_in(sandbox, root, Path::new("/"))
    }

    pub fn spawn_in(sandbox: &Sandbox, root: &str, current_dir: &Path) -> Self {
        let mut command = sandbox.command("lsp");
        let mut child = command.current_dir(current_dir).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut stdout) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read(&mut stdout)).try_for_each(|one| sender.send(one).ok()));
        let root = sandbox.path(root).components().collect();
        Self { child, input, output, root, requests: 0, diagnostics: BTreeMap::new(), heard: Vec::new() }
    }

    pub fn start(sandbox: &Sandbox, root: &str, capabilities: Value) -> Self {
        let mut editor = Self::spawn(sandbox, root);
        editor.request("initialize", json!({ "rootUri": uri(&editor.root), "capabilities": capabilities }));
        editor.notify("initialized", json!({}));
        editor.settle();
        editor
    }

    pub fn uri(&self, path: &str) -> String {
        uri(&self.root.join(path))
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.requests += 1;
        let id = format!("test-{}", self.requests);
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": parameters }).to_string());
        loop {
            self.listen();
            if let Some(response) = self.heard.pop_if(|message| message["id"] == id) {
                return response;
            }
        }
    }

    /// Waits for one message.
    pub fn listen(&mut self) {
        let message = self.output.recv_timeout(Duration::from_secs(120)).expect("the server should say something");
        if message["method"] == "textDocument/publishDiagnostics" {
            let Value::Array(diagnostics) = message["params"]["diagnostics"].clone() else { panic!("{message}") };
            self.diagnostics.insert(message["params"]["uri"].as_str().unwrap().to_owned(), diagnostics);
        }
        self.heard.push(message);
    }

    /// The result of a request about a file.
    pub fn ask(&mut self, method: &str, path: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({ "uri": self.uri(path) });
        self.request(&format!("textDocument/{method}"), parameters)["result"].take()
    }

    /// The server answers for lenses only when it has indexed, and published, all that it has been told.
    pub fn settle(&mut self) {
        assert_eq!(self.ask("codeLens", "none", json!({})), json!([]));
    }

    pub fn diagnostics(&mut self, path: &str) -> Vec<Value> {
        self.settle();
        self.published(path)
    }

    pub fn published(&self, path: &str) -> Vec<Value> {
        self.diagnostics.get(&self.uri(path)).cloned().unwrap_or_default()
    }

    /// The parameters of what the server has sent under a method.
    pub fn told(&self, method: &str) -> Vec<&Value> {
        self.heard.iter().filter(|message| message["method"] == method).map(|message| &message["params"]).collect()
    }

    pub fn open(&mut self, path: &str, text: &str) {
        let document = json!({ "uri": self.uri(path), "languageId": "java", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, path: &str, change: Value) {
        let document = json!({ "uri": self.uri(path), "version": self.requests });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }

    /// Sends `didSave` or `didClose`.
    pub fn did(&mut self, what: &str, path: &str) {
        self.notify(&format!("textDocument/did{what}"), json!({ "textDocument": { "uri": self.uri(path) } }));
    }

    /// Tells of something on disk, as a file watcher does.
    pub fn saw(&mut self, path: &str) {
        let kind = if self.root.join(path).exists() { 2 } else { 3 };
        self.notify("workspace/didChangeWatchedFiles", json!({ "changes": [{ "uri": self.uri(path), "type": kind }] }));
    }

    /// Says `exit`, and gives the exit status.
    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.child.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn read(stream: &mut impl std::io::BufRead) -> Option<Value> {
    let mut header = String::new();
    (0..2).try_for_each(|_| stream.read_line(&mut header).ok().filter(|&bytes| bytes > 0).map(drop))?;
    let mut body = vec![0; header.trim_end().strip_prefix("Content-Length: ")?.parse().ok()?];
    stream.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
