//! `cognate diff`.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::api::Findings;
use crate::cli::destination;
use crate::cli::options::{ScreenOptions, nearest_work};
use crate::formats;
use crate::results::Comparison;
use crate::source::path_from_bytes;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A line of the block on the left. The end of the path is enough if only one file has it
    #[arg(value_name = "PATH:LINE")]
    left: OsString,

    /// The same for the block on the right
    #[arg(value_name = "PATH:LINE")]
    right: OsString,

    /// The folder that `verify` wrote [default: the last run's, in the work folder]
    clones: Option<PathBuf>,

    /// The work folder of the run [default: the nearest .cognate, here or above]
    #[arg(long, value_name = "DIR")]
    work: Option<PathBuf>,

    #[command(flatten)]
    screen: ScreenOptions,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let (left, right) = (parse_place(&self.left)?, parse_place(&self.right)?);
        let path = self.clones.clone().unwrap_or_else(|| self.work.clone().unwrap_or_else(nearest_work).join("clones"));
        let clones = Findings::open(&path)?.clones;
        let places = [&left, &right].map(|(path, line)| (path.as_path(), *line));
        let comparison = Comparison::of(&clones, places)?;
        destination::write_to(None, |out| formats::compare(&clones, &comparison, &self.screen.screen(None), out))
    }
}

fn parse_place(place: &OsString) -> Result<(PathBuf, u32)> {
    let bytes = place.as_encoded_bytes();
    let split = |colon: usize| {
        Some((path_from_bytes(&bytes[..colon]), str::from_utf8(&bytes[colon + 1..]).ok()?.parse().ok()?))
    };
    let parsed = memchr::memrchr(b':', bytes).and_then(split);
    parsed.with_context(|| format!("{} has no line; write a place as in src/Main.java:12", place.display()))
}
