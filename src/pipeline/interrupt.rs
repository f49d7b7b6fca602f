//! What Ctrl-C does. The process deletes its unfinished files and ends by the signal, unless an [`Interrupt`] is there
//! to turn the signal into an error, so that jobs can be cancelled on the way out.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::dataset::abandon_unfinished_files;

/// Whether an [`Interrupt`] is waiting for its signal. A second signal finds it unset, and ends the process.
static IS_AWAITED: AtomicBool = AtomicBool::new(false);

/// Takes over the signals that ask a process to end. This is for a program to call, not a library.
pub fn handle_signals() -> Result<()> {
    let listen = || {
        let ignored = ignored_signals();
        let mut signals =
            Signals::new([SIGINT, SIGTERM, SIGHUP].iter().filter(|&signal| ignored >> (signal - 1) & 1 == 0))?;
        std::thread::Builder::new().spawn(move || {
            // Jobs outlive a lost connection, so SIGHUP cancels none.
            for signal in signals.forever().filter(|&signal| signal == SIGHUP || !IS_AWAITED.swap(false, SeqCst)) {
                abandon_unfinished_files(|| _ = emulate_default_handler(signal));
            }
        })
    };
    listen().map(drop).context("cannot listen for Ctrl-C")
}

/// A bit for each signal that the process was told to ignore, as by `nohup`. Where that is not known, SIGHUP's.
fn ignored_signals() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.unwrap_or(1 << (SIGHUP - 1))
}

pub struct Interrupt(());

impl Interrupt {
    pub fn catch() -> Self {
        IS_AWAITED.store(true, SeqCst);
        Self(())
    }

    pub fn check(&self) -> Result<()> {
        ensure!(
            IS_AWAITED.load(SeqCst),
            "interrupted, so the jobs were cancelled. Finished shards are kept: run the same command again to resume"
        );
        Ok(())
    }

    pub fn sleep(&self, time: Duration) -> Result<()> {
        let start = Instant::now();
        while start.elapsed() < time {
            self.check()?;
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(())
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        IS_AWAITED.store(false, SeqCst);
    }
}
