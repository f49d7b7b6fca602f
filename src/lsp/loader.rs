//! [`start`] makes a workspace on a thread of its own: it brings the work folder up to date, and loads its index.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;

use super::settings::Settings;
use super::workspace::{Workspace, may_exist};
use crate::dataset::{Kind, Shard};
use crate::language::Scanner;
use crate::pipeline::Datasets;
use crate::stages::{Execution, Observer};

/// The percentage at which each stage up to `index` starts, and at which loading does.
const MILESTONES: [u64; 4] = [0, 60, 80, 90];

pub enum LoadEvent {
    /// A stage's name, and the percentage of the whole load.
    Progress(&'static str, u64),
    Warning(String),
    Finished(Box<Result<Workspace>>),
}

pub type Listener = Arc<dyn Fn(LoadEvent) + Send + Sync>;

/// Turns the stages' progress into one rising percentage.
struct ProgressObserver {
    listener: Listener,
    /// The stage, its total and its work so far.
    stage: Mutex<(Kind, u64, u64)>,
}

impl Observer for ProgressObserver {
    fn begin(&self, kind: Kind, total: u64) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = (kind, total.max(1), 0);
        self.advance(0);
    }

    fn advance(&self, amount: u64) {
        let (kind, total, done) = &mut *self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        *done = (*done + amount).min(*total);
        if let Some(&[from, to]) = MILESTONES.get(*kind as usize..*kind as usize + 2) {
            (self.listener)(LoadEvent::Progress(kind.stage(), from + (to - from) * *done / *total));
        }
    }

    fn warn(&self, message: &str) {
        (self.listener)(LoadEvent::Warning(message.to_owned()));
    }
}

pub fn start(settings: Settings, has_root: bool, listener: Listener) {
    std::thread::spawn(move || listener(LoadEvent::Finished(Box::new(load(settings, has_root, &listener)))));
}

fn load(settings: Settings, has_root: bool, listener: &Listener) -> Result<Workspace> {
    let mut workspace = Workspace::new(settings, has_root)?;
    for source in workspace.settings.request.sources.iter().filter(|source| has_root && !may_exist(source)) {
        let message = format!("the source {} does not exist; check `sources` in cognate.toml", source.display());
        listener(LoadEvent::Warning(message));
    }
    // The files are listed before the stages read them, so that an edit while they run shows as a change afterwards.
    let listed = workspace.list()?;
    if !listed.is_empty() {
        let stored = index(&workspace.settings, listener).and_then(|datasets| workspace.adopt(datasets.last(), listed));
        if let Err(error) = stored {
            let message = format!("reading the sources without the work folder, which is slower: {error:#}");
            listener(LoadEvent::Warning(message));
        }
    }
    let listed = workspace.list()?;
    let changes = workspace.changes(&listed);
    workspace.update(listed, &changes, &mut Scanner::default());
    workspace.live.take_touched();
    Ok(workspace)
}

/// Runs the steps up to `index` that are not current.
fn index(settings: &Settings, listener: &Listener) -> Result<Datasets> {
    let observer = Arc::new(ProgressObserver { listener: listener.clone(), stage: Mutex::new((Kind::Tokens, 1, 0)) });
    let execution = Execution { shard: Shard::WHOLE, threads: settings.threads, memory: settings.memory, observer };
    let mut plan = settings.plan();
    plan.steps.retain(|step| step.kind() <= Kind::Index);
    let datasets = plan.run_locally(1, &execution)?;
    listener(LoadEvent::Progress("load", MILESTONES[3]));
    Ok(datasets)
}
