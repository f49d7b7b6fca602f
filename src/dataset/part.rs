//! A [`PartReader`] reads a table's rows from one Parquet file, a row group at a time.
//!
//! Each row group has its own checksum in the manifest, so a reader that needs little of a part reads little of it,
//! and still never decodes a damaged byte.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use bytes::{Buf, Bytes};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use sha2::{Digest, Sha256};
use xxhash_rust::xxh3::xxh3_64;

use super::columns::Table;
use super::digest::hex;
use super::manifest::{Kind, Part, RowGroup};
use crate::error::fault;

/// Small enough that a page and its decoded values stay in the processor's cache.
pub(super) const PAGE_ROWS: usize = 1 << 16;

/// 48 bits, which every JSON reader holds exactly.
pub(super) fn checksum(bytes: &[u8]) -> u64 {
    xxh3_64(bytes) >> 16
}

/// Checked bytes from the middle of a file, addressed as in the whole file.
struct Window {
    start: u64,
    bytes: Bytes,
}

impl Window {
    fn from(&self, start: u64) -> Result<Bytes, ParquetError> {
        let skip = start.checked_sub(self.start).filter(|&skip| skip <= self.bytes.len() as u64);
        skip.map(|skip| self.bytes.slice(skip as usize..)).ok_or_else(|| ParquetError::EOF("outside the group".into()))
    }
}

impl Length for Window {
    fn len(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }
}

impl ChunkReader for Window {
    type T = bytes::buf::Reader<Bytes>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(self.from(start)?.reader())
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        self.from(start)?.get_bytes(0, length)
    }
}

/// Reads one part. It holds no file open, so any number of readers can wait to be used.
pub struct PartReader<'a> {
    path: PathBuf,
    kind: Kind,
    pub part: &'a Part,
    footer: Mutex<Option<ArrowReaderMetadata>>,
}

impl<'a> PartReader<'a> {
    pub(super) fn new(dataset: &Path, kind: Kind, part: &'a Part) -> Self {
        Self { path: dataset.join(&part.file), kind, part, footer: Mutex::new(None) }
    }

    /// All rows.
    pub fn read<T: Table>(&self) -> Result<T> {
        let mut rows = T::default();
        rows.reserve(self.part.rows as usize);
        self.append(0..self.part.groups.len(), &mut rows)?;
        Ok(rows)
    }

    /// The rows of one group.
    pub fn read_group<T: Table>(&self, group: usize) -> Result<T> {
        let mut rows = T::default();
        rows.reserve(self.part.groups[group].rows as usize);
        self.append([group], &mut rows)?;
        Ok(rows)
    }

    /// Appends the rows of the groups with these indices.
    pub fn append<T: Table>(&self, groups: impl IntoIterator<Item = usize>, rows: &mut T) -> Result<()> {
        let mut file = self.open()?;
        let footer = self.footer(&mut file)?;
        let names = T::columns().into_iter().map(|(name, ..)| name);
        let columns = ProjectionMask::columns(footer.parquet_schema(), names);
        for index in groups {
            let start = self.part.groups[..index].iter().map(|group| group.bytes).sum();
            let window = self.window(&mut file, start, &self.part.groups[index])?;
            let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(window, footer.clone());
            let batches =
                builder.with_row_groups(vec![index]).with_projection(columns.clone()).with_batch_size(PAGE_ROWS / 4);
            for batch in batches.build().map_err(|error| self.damaged(error))? {
                let batch = batch.map_err(|error| self.damaged(error))?;
                rows.append(&batch).ok_or_else(|| self.damaged("its columns are not the table's"))?;
            }
        }
        Ok(())
    }

    /// Reads every byte against the groups' checksums, and with `sha256` against that too.
    pub fn check(&self, sha256: bool) -> Result<()> {
        let mut file = self.open()?;
        let (mut start, mut digest) = (0, Sha256::new());
        for group in self.part.groups.iter().chain([&self.part.footer]) {
            let window = self.window(&mut file, start, group)?;
            start += group.bytes;
            if sha256 {
                digest.update(&window.bytes);
            }
        }
        if sha256 && hex(&digest.finalize()) != self.part.sha256 {
            return Err(self.damaged("its SHA-256 is not the manifest's"));
        }
        Ok(())
    }

    fn open(&self) -> Result<File> {
        let file = File::open(&self.path).map_err(|error| self.damaged(error))?;
        let bytes = file.metadata().map_err(|error| self.damaged(error))?.len();
        if bytes != self.part.bytes {
            return Err(self.damaged(format!("it has {bytes} bytes, and its manifest says {}", self.part.bytes)));
        }
        Ok(file)
    }

    fn footer(&self, file: &mut File) -> Result<ArrowReaderMetadata> {
        let mut cached = self.footer.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(footer) = &*cached {
            return Ok(footer.clone());
        }
        let window = self.window(file, self.part.bytes.saturating_sub(self.part.footer.bytes), &self.part.footer)?;
        let footer = ArrowReaderMetadata::load(&window, ArrowReaderOptions::new());
        Ok(cached.insert(footer.map_err(|error| self.damaged(error))?).clone())
    }

    fn window(&self, file: &mut File, start: u64, group: &RowGroup) -> Result<Window> {
        let mut bytes = Vec::with_capacity(group.bytes.min(self.part.bytes) as usize);
        file.seek(SeekFrom::Start(start))
            .and_then(|_| file.take(group.bytes).read_to_end(&mut bytes))
            .map_err(|error| self.damaged(error))?;
        if checksum(&bytes) != group.checksum {
            return Err(self.damaged("its bytes were altered"));
        }
        Ok(Window { start, bytes: bytes.into() })
    }

    /// The error for a part that is not what its manifest promises.
    pub fn damaged(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        let stage = self.kind.stage();
        fault!(
            Damaged,
            "cannot read {}: {cause}; run `cognate {stage}` or `cognate run` again to rebuild it",
            self.path.display()
        )
    }
}
