//! The work folder of the commands that read an earlier run.

use std::path::PathBuf;

pub const DEFAULT_WORK: &str = ".cognate";

/// The nearest work folder, here or above. If there is none, opening this path says so.
pub fn nearest_work() -> PathBuf {
    let current = std::env::current_dir().unwrap_or_default();
    let levels = current.ancestors().position(|folder| folder.join(DEFAULT_WORK).is_dir()).unwrap_or(0);
    std::iter::repeat_n("..", levels).collect::<PathBuf>().join(DEFAULT_WORK)
}
