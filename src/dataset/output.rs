//! An [`Output`] is one shard's write to a dataset's folder.
//!
//! Parts are named by their content and so never replace different ones. The manifest's rename is the commit. Whatever
//! the folder held before is deleted only once every shard of the new recipe has committed and no one holds it.

use std::fs::File;
use std::io::{BufReader, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};
use arrow_schema::SchemaRef;

use super::folder::{self, readable_manifests};
use super::manifest::{FORMAT_VERSION, Manifest, SourceRoot};
use super::recipe::check_parts;
use super::unfinished::{PREFIX, cannot_write};
use super::{BatchWriter, Counts, Hold, Kind, Part, PartReader, PartWriter, Recipe, Shard, Table};
use crate::error::fail;

/// An open folder, the recipe and the shard that is being written.
pub struct Output {
    hold: Hold,
    recipe: Recipe,
    shard: Shard,
    earlier: Vec<Manifest>,
}

impl Output {
    /// Opens or creates the folder. It must be empty or hold a dataset of the same kind.
    pub fn create(path: &Path, recipe: Recipe, shard: Shard) -> Result<Self> {
        let hold = Hold::for_writing(path)?;
        let earlier = readable_manifests(&hold.folder)?;
        if let Some(other) = earlier.iter().find(|manifest| manifest.kind != recipe.kind) {
            let (path, found, stage) = (path.display(), other.kind, recipe.kind.stage());
            fail!(
                WrongDataset,
                "{path} holds {found}, which `cognate {stage}` will not replace; give -o another folder"
            );
        }
        Ok(Self { hold, recipe, shard, earlier })
    }

    /// Keeps this shard if it is there already and undamaged, and gives its parts; then nothing is left to write.
    /// `warn` hears of damage.
    pub fn keep_if_current(&self, warn: impl FnOnce(String)) -> Result<Option<&[Part]>> {
        let matching = self.recipe.matching(&self.hold.folder, &self.earlier)?;
        let Some(own) = matching.into_iter().find(|manifest| manifest.shard == self.shard) else { return Ok(None) };
        if let Err(damage) = check_parts(&self.hold.folder, own.kind, &own.parts) {
            let damage = damage.to_string();
            warn(format!("{}; rebuilding it", damage.rsplit_once(';').map_or(damage.as_str(), |(cause, _)| cause)));
            return Ok(None);
        }
        if self.earlier.iter().any(|other| !other.belongs_with(own) && other.sequence >= own.sequence) {
            // Another recipe was begun since, and this one is wanted again.
            folder::write_manifest(&self.hold.folder, &Manifest { sequence: self.next_sequence()?, ..own.clone() })?;
        }
        Ok(Some(&own.parts))
    }

    /// The parts of each manifest that the folder held, whatever their recipe.
    pub fn earlier_parts(&self) -> impl Iterator<Item = &[Part]> {
        self.earlier.iter().map(|manifest| manifest.parts.as_slice())
    }

    /// Reads a part in this folder before it is committed.
    pub fn reader<'a>(&self, part: &'a Part) -> PartReader<'a> {
        PartReader::new(&self.hold.folder, self.recipe.kind, part)
    }

    pub fn writer<T: Table>(&self, label: u64) -> Result<PartWriter<T>> {
        PartWriter::new(&self.hold.folder, label)
    }

    /// A part of the table `T` that has a user's columns in place of its own.
    pub fn batch_writer<T: Table>(&self, label: u64, schema: SchemaRef, snappy: bool) -> Result<BatchWriter> {
        BatchWriter::new(&self.hold.folder, T::NAME, label, schema, snappy)
    }

    /// Parts that every shard needs. The first shard to ask writes them, while those that ask meanwhile wait. Without
    /// file locks, each of those writes the same parts itself.
    pub fn written_once(&self, write: impl FnOnce() -> Result<Vec<Part>>) -> Result<Vec<Part>> {
        let folder = &self.hold.folder;
        let path = folder.join(format!("{PREFIX}{:.12}-of-{}.json", self.recipe.digest(), self.shard.count));
        let open = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let mut list = open.with_context(|| cannot_write(folder))?;
        _ = list.lock();
        let is_there = |part: &Part| folder.join(&part.file).metadata().is_ok_and(|file| file.len() == part.bytes);
        let listed = serde_json::from_reader::<_, Vec<Part>>(BufReader::new(&list)).ok();
        if let Some(parts) = listed.filter(|parts| parts.iter().all(is_there)) {
            return Ok(parts);
        }
        let parts = write()?;
        let text = serde_json::to_vec(&parts)?;
        let written = list.rewind().and_then(|()| list.write_all(&text)).and_then(|()| list.set_len(text.len() as u64));
        written.with_context(|| cannot_write(folder)).map(|()| parts)
    }

    /// Deletes parts that no manifest lists, so that they are written again.
    pub fn discard(&self, parts: &[Part]) {
        parts.iter().for_each(|part| _ = std::fs::remove_file(self.hold.folder.join(&part.file)));
    }

    /// Writes a part that is one row group.
    pub fn write<T: Table>(&self, label: u64, rows: T) -> Result<Part> {
        let mut writer = self.writer(label)?;
        writer.write(0, rows)?;
        writer.finish()
    }

    /// Has the first shard add an empty part if it has none of this table, so that other tools can always read it.
    pub fn ensure<T: Table>(&self, parts: &mut Vec<Part>) -> Result<()> {
        if self.shard.is_first() && !parts.iter().any(|part| part.table == T::NAME) {
            parts.push(self.write(Part::PLACEHOLDER, T::default())?);
        }
        Ok(())
    }

    /// Makes the parts this shard's.
    pub fn commit(&self, mut parts: Vec<Part>, counts: Counts) -> Result<()> {
        parts.sort_by(|a, b| (&a.table, a.label).cmp(&(&b.table, b.label)));
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            kind: self.recipe.kind,
            shard: self.shard,
            recipe: self.recipe.digest(),
            sequence: self.next_sequence()?,
            parameters: self.recipe.parameters.clone(),
            upstream: self.recipe.upstream_from(&self.hold.folder)?,
            source_root: (self.recipe.kind == Kind::Tokens).then(|| SourceRoot::here(&self.hold.folder)).flatten(),
            counts,
            parts,
        };
        folder::write_manifest(&self.hold.folder, &manifest)
    }

    /// Shards of one recipe get the same number in whatever order they finish, unless another recipe comes between.
    fn next_sequence(&self) -> Result<u64> {
        let digest = self.recipe.digest();
        let manifests = readable_manifests(&self.hold.folder)?;
        let others = manifests.iter().filter(|other| other.recipe != digest || other.shard.count != self.shard.count);
        Ok(others.map(|other| other.sequence + 1).max().unwrap_or(0))
    }
}
