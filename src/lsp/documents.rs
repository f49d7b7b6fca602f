//! [`Documents`] holds the files that the editor has open, and publishes their diagnostics.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gen_lsp_types::{
    CodeLensRefreshRequest, Diagnostic, PublishDiagnosticsNotification, PublishDiagnosticsParams, Uri,
};

use super::client::Client;
use super::paths::EditorPaths;
use super::text::{Change, ColumnUnit};
use super::workspace::Workspace;
use crate::language::Scanner;

struct Document {
    path: PathBuf,
    text: String,
    version: Option<i32>,
    /// Whether the index has yet to see the text.
    needs_scan: bool,
    published: Option<Vec<Diagnostic>>,
}

#[derive(Default)]
pub struct Documents {
    pub paths: EditorPaths,
    by_uri: BTreeMap<String, Document>,
}

impl Documents {
    pub fn open(&mut self, uri: Uri, path: PathBuf, text: String, version: Option<i32>) {
        self.paths.open.insert(path.clone(), uri.clone());
        self.by_uri.insert(uri.0, Document { path, text, version, needs_scan: true, published: None });
    }

    pub fn change(&mut self, uri: &Uri, changes: Vec<Change>, version: Option<i32>, unit: ColumnUnit) {
        if let Some(document) = self.by_uri.get_mut(&uri.0) {
            changes.into_iter().for_each(|change| change.apply(&mut document.text, unit));
            (document.version, document.needs_scan) = (version, true);
        }
    }

    /// Takes back a document's diagnostics, and gives its path if it was open.
    pub fn close(&mut self, uri: Uri, client: &mut Client) -> Option<PathBuf> {
        let Document { path, .. } = self.by_uri.remove(&uri.0)?;
        client.notify::<PublishDiagnosticsNotification>(PublishDiagnosticsParams::new(uri, None, Vec::new()));
        self.paths.open.remove(&path);
        Some(path)
    }

    /// Marks the documents whose text the workspace lacks or should no longer hold, after it has changed by itself.
    pub fn compare_with(&mut self, workspace: &Workspace) {
        for document in self.by_uri.values_mut() {
            document.needs_scan |= workspace.needs_buffer(&document.path);
        }
    }

    /// Scans the edited documents, and sends their diagnostics and any other document's that differ now.
    pub fn publish(&mut self, workspace: &mut Workspace, scanner: &mut Scanner, client: &mut Client) {
        for document in self.by_uri.values().filter(|document| document.needs_scan) {
            workspace.set_buffer(&document.path, &document.text, client.capabilities.unit, scanner);
        }
        workspace.warnings.drain(..).for_each(|warning| client.log(&warning));
        let touched = workspace.live.take_touched();
        let mut are_lenses_stale = false;
        // A look-up makes a file's fragments current, and one file may be open under two names. So ask for all first.
        let mut documents: Vec<_> =
            self.by_uri.iter_mut().map(|(uri, one)| (workspace.fragments.is_stale(&one.path), uri, one)).collect();
        // The user is looking at the edited one, so it goes first.
        documents.sort_by_key(|(.., document)| !document.needs_scan);
        for (has_stale_fragments, uri, document) in documents {
            let was_scanned = std::mem::take(&mut document.needs_scan);
            let mut has_stale_blocks = || {
                let live = &mut workspace.live;
                !touched.is_empty() && live.look_up(&document.path).iter().any(|&one| live.is_affected(one, &touched))
            };
            if !was_scanned && !has_stale_fragments && !has_stale_blocks() {
                continue;
            }
            let severity = workspace.settings.severity;
            let diagnostics = workspace.clones(&document.path, &self.paths).diagnostics(severity);
            let is_different = document.published.as_ref() != Some(&diagnostics);
            if was_scanned || is_different {
                document.published = Some(diagnostics.clone());
                let parameters = PublishDiagnosticsParams::new(uri.as_str().into(), document.version, diagnostics);
                client.notify::<PublishDiagnosticsNotification>(parameters);
            }
            are_lenses_stale |= is_different;
        }
        if are_lenses_stale && client.capabilities.refreshes_lenses {
            client.request::<CodeLensRefreshRequest>(());
        }
    }
}
