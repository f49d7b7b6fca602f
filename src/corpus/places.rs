//! Where the files and blocks of a tokens dataset are now.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::dataset::tables::{Blocks, Files};
use crate::dataset::{Dataset, Table};

/// The folder that a tokens dataset's relative paths start from. One folder serves all files: a file that is missing
/// from a moved checkout is gone, even if the old place has one of its name.
pub fn source_root(tokens: &Dataset) -> Result<PathBuf> {
    let mut roots = tokens.source_roots();
    if let [with_the_dataset, _] = &roots[..] {
        let files: Files = tokens.parts::<Files>().first().map(|part| part.read()).transpose()?.unwrap_or_default();
        let mut relative = (0..files.rows()).map(|row| files.path_at(row)).filter(|path| path.is_relative());
        if relative.any(|path| is_there(&with_the_dataset.join(path))) {
            roots.pop();
        }
    }
    Ok(roots.pop().unwrap_or_default())
}

/// Whether a file exists, or the archive that it lies in.
pub fn is_there(path: &Path) -> bool {
    path.ancestors().any(Path::is_file)
}

/// `path:line` for a block of a part, for a message.
pub fn place_of(tokens: &Dataset, part: usize, row: usize) -> Result<String> {
    let (files, blocks): (Files, Blocks) =
        (tokens.parts::<Files>()[part].read()?, tokens.parts::<Blocks>()[part].read()?);
    Ok(format!("{}:{}", files.path.get(blocks.file[row] as usize), blocks.start_line[row]))
}
