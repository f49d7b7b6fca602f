//! Gives the crate `COGNATE_BUILD`, a digest of its own source. Recipes hold it, so what one build stored is never taken
//! for current by a build that might have stored something else.

use std::path::{Path, PathBuf};
use std::{fs, io};

use xxhash_rust::xxh3::Xxh3;

fn main() -> io::Result<()> {
    let mut digest = Xxh3::new();
    // Cargo leaves the lock file out when the crate is vendored.
    for input in ["src", "Cargo.lock"].map(Path::new).into_iter().filter(|input| input.exists()) {
        println!("cargo::rerun-if-changed={}", input.display());
        add(input, &mut digest)?;
    }
    println!("cargo::rustc-env=COGNATE_BUILD={}+{:016x}", env!("CARGO_PKG_VERSION"), digest.digest());
    Ok(())
}

fn add(path: &Path, digest: &mut Xxh3) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    // Editors keep their lock and swap files under hidden names.
    if name.starts_with(b".") {
        return Ok(());
    }
    digest.update(name);
    if !path.is_dir() {
        return fs::read(path).map(|bytes| digest.update(&bytes));
    }
    let mut children = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<PathBuf>>>()?;
    children.sort();
    children.iter().try_for_each(|child| add(child, digest))
}
