//! SourcererCC's token files: one block a line.
//!
//! [`open`] gives the lines however the file was compressed or saved, and [`parse_line`] turns one into a [`Record`].

mod record;
#[cfg(test)]
mod tests;

use std::io::BufRead;
use std::path::Path;

use anyhow::{Context, Result};

pub use self::record::parse_line;
use super::lines;

pub fn open(path: &Path) -> Result<Box<dyn BufRead + Send>> {
    lines::open(path).with_context(|| format!("cannot read the token file {path:?}"))
}
