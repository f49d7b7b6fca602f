//! [`Progress`] shows the stages' progress and warnings on standard error.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::dataset::Kind;
use crate::escape;
use crate::stages::{Observer, Outcome};

/// How much to say besides warnings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verbosity {
    Quiet,
    /// A bar while a stage runs, if standard error is a terminal.
    Normal,
    /// Also a line for each stage.
    Verbose,
}

impl Verbosity {
    pub fn new(quiet: bool, verbose: bool) -> Self {
        match (quiet, verbose) {
            (true, _) => Self::Quiet,
            (_, true) => Self::Verbose,
            _ => Self::Normal,
        }
    }
}

/// A warning from outside the stages.
pub fn warn(message: &str) {
    say(&format!("warning: {message}"));
}

/// A line on standard error, from outside the stages.
pub fn say(line: &str) {
    _ = writeln!(std::io::stderr(), "{}", escape::terminal(line));
}

struct State {
    bar: ProgressBar,
    /// When the last stage ended, so that walking and checking count towards the next.
    since: Instant,
}

/// The observer of a command's stages.
pub struct Progress {
    verbosity: Verbosity,
    state: Mutex<State>,
}

impl Progress {
    pub fn new(verbosity: Verbosity) -> Self {
        Self { verbosity, state: Mutex::new(State { bar: ProgressBar::hidden(), since: Instant::now() }) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn say(&self, line: &str) {
        self.state().bar.suspend(|| _ = writeln!(std::io::stderr(), "{}", escape::terminal(line)));
    }
}

impl Observer for Progress {
    fn begin(&self, kind: Kind, total: u64) {
        if self.verbosity == Verbosity::Quiet || !std::io::stderr().is_terminal() {
            return;
        }
        let template = "{prefix:>8} {bar:40.cyan/dim} {percent:>3}%  {elapsed}, about {eta} left";
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(total).with_style(style.progress_chars("━╸─")).with_prefix(kind.step());
        let mut state = self.state();
        state.bar = bar.with_finish(ProgressFinish::AndClear);
        state.bar.enable_steady_tick(Duration::from_millis(200));
    }

    fn advance(&self, amount: u64) {
        self.state().bar.inc(amount);
    }

    fn finish(&self, kind: Kind, outcome: Outcome) {
        let mut state = self.state();
        state.bar = ProgressBar::hidden();
        let seconds = std::mem::replace(&mut state.since, Instant::now()).elapsed().as_secs_f64();
        drop(state);
        if self.verbosity == Verbosity::Verbose {
            let outcome = if outcome == Outcome::Current { "current" } else { "written" };
            self.say(&format!("{}: {outcome} ({seconds:.3} s)", kind.step()));
        }
    }

    fn note(&self, message: &str) {
        if self.verbosity != Verbosity::Quiet {
            self.say(message);
        }
    }

    fn warn(&self, message: &str) {
        self.say(&format!("warning: {message}"));
    }
}
