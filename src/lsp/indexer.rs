//! The [`Indexer`] decides when to look at the disk, and whether to update the workspace or to load a new one.
//!
//! It looks at intervals whatever the editor promises. Helix accepts file watchers but reports only its own writes, and
//! other editors' watchers skip folders or run out of handles. An editor's report only brings the next look forward.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use gen_lsp_types::MessageType;

use super::client::Client;
use super::loader::{self, Listener, LoadEvent};
use super::settings::Settings;
use super::workspace::Workspace;
use crate::language::Scanner;

/// More changed files than this, as after a switch of branches, are left to the stages in the background.
const MOST_CHANGES: usize = 1000;
/// The pause after a look at the disk is this many times as long as the look, within the bounds below.
const PAUSE_FACTOR: u32 = 100;
const SHORTEST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub struct Indexer<'a> {
    pub workspace: Option<Workspace>,
    pub is_loading: bool,
    configure: &'a dyn Fn() -> Result<Settings>,
    listener: Listener,
    next_look: Instant,
    /// The error that was shown last, which is not shown again while it lasts.
    shown_error: Option<String>,
}

impl<'a> Indexer<'a> {
    /// What `listener` hears must be handed back to [`Self::on_load_event`].
    pub fn new(configure: &'a dyn Fn() -> Result<Settings>, listener: Listener) -> Self {
        Self { workspace: None, is_loading: false, configure, listener, next_look: Instant::now(), shown_error: None }
    }

    /// `None` while a workspace is being loaded, since that ends with an event of its own.
    pub fn time_to_next_look(&self) -> Option<Duration> {
        (!self.is_loading).then(|| self.next_look.saturating_duration_since(Instant::now()))
    }

    pub fn look_soon(&mut self) {
        self.next_look = Instant::now();
    }

    /// Hears from the editor that something happened at a path.
    pub fn notice(&mut self, path: &Path) {
        if self.workspace.as_mut().is_none_or(|workspace| workspace.notice(path)) {
            self.look_soon();
        }
    }

    /// Looks at the disk if it is time to, and says whether it did.
    pub fn look_if_due(&mut self, scanner: &mut Scanner, client: &mut Client) -> bool {
        if self.time_to_next_look() != Some(Duration::ZERO) {
            return false;
        }
        let start = Instant::now();
        if let Err(error) = self.look(scanner, client) {
            self.show_error(&error, client);
        }
        self.next_look = Instant::now() + (start.elapsed() * PAUSE_FACTOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        true
    }

    fn look(&mut self, scanner: &mut Scanner, client: &mut Client) -> Result<()> {
        // While the configuration file is wrong, the last good settings stay.
        let configured = (self.configure)();
        let is_new =
            |settings: &&Settings| self.workspace.as_ref().is_none_or(|w| !w.settings.shows_the_same(settings));
        if let Some(settings) = configured.as_ref().ok().filter(is_new) {
            self.start_loading(settings.clone(), client);
        } else if let Some(workspace) = &mut self.workspace {
            let listed = workspace.list()?;
            let changes = workspace.changes(&listed);
            if changes.len() > MOST_CHANGES || changes.iter().any(|path| workspace.is_archive(path, &listed)) {
                let settings = workspace.settings.clone();
                self.start_loading(settings, client);
            } else {
                workspace.update(listed, &changes, scanner);
            }
        }
        configured?;
        if !self.is_loading {
            self.shown_error = None;
        }
        Ok(())
    }

    fn start_loading(&mut self, settings: Settings, client: &mut Client) {
        self.is_loading = true;
        client.begin_progress();
        loader::start(settings, client.capabilities.root.is_some(), self.listener.clone());
    }

    /// Says whether loading has ended.
    pub fn on_load_event(&mut self, event: LoadEvent, client: &mut Client) -> bool {
        match event {
            LoadEvent::Progress(stage, percentage) => client.report_progress(stage, percentage as u32),
            LoadEvent::Warning(message) => client.log(&message),
            LoadEvent::Finished(loaded) => {
                match *loaded {
                    Ok(workspace) => (self.workspace, self.shown_error) = (Some(workspace), None),
                    Err(error) => self.show_error(&error, client),
                }
                self.is_loading = false;
                client.end_progress();
            }
        }
        !self.is_loading
    }

    fn show_error(&mut self, error: &anyhow::Error, client: &mut Client) {
        let message = format!("{error:#}");
        if self.shown_error.replace(message.clone()).as_ref() != Some(&message) {
            client.show(MessageType::Error, &message);
        }
    }
}
