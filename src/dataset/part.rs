//! [`PartWriter`] and [`PartReader`] move a table's rows to and from one Parquet file, a row group at a time.
//!
//! Each row group has its own checksum in the manifest, so a reader that needs little of a part reads little of it,
//! and still never decodes a damaged byte.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use arrow_array::RecordBatch;
use arrow_schema::{Field, Schema, SchemaRef};
use bytes::{Buf, Bytes};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::arrow::{ArrowWriter, ProjectionMask};
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::reader::{ChunkReader, Length};
use sha2::{Digest, Sha256};
use xxhash_rust::xxh3::xxh3_64;

use super::columns::{Storage, Table};
use super::digest::hex;
use super::manifest::{Kind, Part, RowGroup};
use super::unfinished::{UnfinishedFile, cannot_write};
use crate::error::fault;

/// Small enough that a page and its decoded values stay in the processor's cache.
const PAGE_ROWS: usize = 1 << 16;

/// 48 bits, which every JSON reader holds exactly.
fn checksum(bytes: &[u8]) -> u64 {
    xxh3_64(bytes) >> 16
}

/// A row group of a user's rows ends at about this many encoded bytes.
const GROUP_BYTES: usize = 32 << 20;

/// Writes one part of any schema under a temporary name. Dropping it unfinished leaves nothing behind.
pub struct BatchWriter {
    folder: PathBuf,
    unfinished: UnfinishedFile,
    encoder: ArrowWriter<Vec<u8>>,
    sha256: Sha256,
    part: Part,
}

impl BatchWriter {
    fn new(dataset: &Path, table: &str, label: u64, schema: SchemaRef, options: ArrowWriterOptions) -> Result<Self> {
        let folder = dataset.join(table);
        std::fs::create_dir_all(&folder).with_context(|| cannot_write(&folder))?;
        Ok(Self {
            // Not among the table's parts, where other programs would take it for one.
            unfinished: UnfinishedFile::create(dataset).with_context(|| cannot_write(dataset))?,
            folder,
            encoder: ArrowWriter::try_new_with_options(Vec::new(), schema, options)?,
            sha256: Sha256::new(),
            part: Part { table: table.to_owned(), label, ..Part::default() },
        })
    }

    /// For a user's own columns, stored as other programs expect them.
    pub(super) fn for_rows(dataset: &Path, table: &str, label: u64, schema: SchemaRef, snappy: bool) -> Result<Self> {
        let metadata = schema.metadata().iter().map(|(key, value)| KeyValue::new(key.clone(), value.clone()));
        let mut metadata: Vec<_> = metadata.collect();
        metadata.sort_by(|a, b| a.key.cmp(&b.key));
        let properties = WriterProperties::builder()
            .set_compression(if snappy { Compression::SNAPPY } else { Compression::ZSTD(ZstdLevel::try_new(1)?) })
            .set_key_value_metadata(Some(metadata))
            .set_max_row_group_row_count(None);
        Self::new(dataset, table, label, schema, ArrowWriterOptions::new().with_properties(properties.build()))
    }

    pub fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        self.encoder.write(batch)?;
        if self.encoder.in_progress_size() >= GROUP_BYTES { self.end_group(0) } else { Ok(()) }
    }

    fn end_group(&mut self, key: u64) -> Result<()> {
        let rows = self.encoder.in_progress_rows() as u64;
        if rows > 0 {
            self.encoder.flush()?;
            let group = RowGroup { key, rows, ..self.drain()? };
            self.part.groups.push(group);
            self.part.rows += rows;
        }
        Ok(())
    }

    /// Moves what has been encoded into the file.
    fn drain(&mut self) -> Result<RowGroup> {
        self.encoder.sync()?;
        let bytes = self.encoder.inner_mut();
        self.unfinished.file.write_all(bytes).with_context(|| cannot_write(&self.folder))?;
        self.sha256.update(&bytes);
        let group = RowGroup { bytes: bytes.len() as u64, checksum: checksum(bytes), ..RowGroup::default() };
        self.part.bytes += group.bytes;
        bytes.clear();
        Ok(group)
    }

    /// Names the file by `name` and its content, so that it never replaces a different part.
    pub fn finish_as(mut self, name: u64) -> Result<Part> {
        self.end_group(0)?;
        self.encoder.finish()?;
        self.part.footer = self.drain()?;
        self.part.sha256 = hex(&self.sha256.finalize());
        let name = format!("{name:016x}-{:.16}.parquet", self.part.sha256);
        self.part.file = format!("{}/{name}", self.part.table);
        self.unfinished.finish(&self.folder.join(name)).with_context(|| cannot_write(&self.folder))?;
        Ok(self.part)
    }
}

/// Writes one part of one of Cognate's tables.
pub struct PartWriter<T> {
    batches: BatchWriter,
    schema: SchemaRef,
    table: PhantomData<T>,
}

impl<T: Table> PartWriter<T> {
    pub(super) fn new(dataset: &Path, label: u64) -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_created_by("cognate".to_owned())
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true)
            .set_max_row_group_row_count(None)
            .set_write_batch_size(PAGE_ROWS / 8)
            .set_data_page_row_count_limit(PAGE_ROWS);
        let mut fields = Vec::new();
        for (name, data_type, storage) in T::columns() {
            let (encoding, compression) = match storage {
                Storage::Raw => (Encoding::PLAIN, Compression::UNCOMPRESSED),
                Storage::Delta => (Encoding::DELTA_BINARY_PACKED, Compression::UNCOMPRESSED),
                Storage::Quick => (Encoding::PLAIN, Compression::LZ4_RAW),
                Storage::Compressed => (Encoding::PLAIN, Compression::ZSTD(ZstdLevel::try_new(1)?)),
            };
            properties =
                properties.set_column_encoding(name.into(), encoding).set_column_compression(name.into(), compression);
            fields.push(Field::new(name, data_type, false));
        }
        let schema = Arc::new(Schema::new(fields));
        let options = ArrowWriterOptions::new().with_properties(properties.build()).with_skip_arrow_metadata(true);
        let batches = BatchWriter::new(dataset, T::NAME, label, schema.clone(), options)?;
        Ok(Self { batches, schema, table: PhantomData })
    }

    /// Writes `rows` as one row group, unless there are none.
    pub fn write(&mut self, key: u64, rows: T) -> Result<()> {
        if rows.rows() > 0 {
            self.batches.encoder.write(&RecordBatch::try_new(self.schema.clone(), rows.into_arrays()?)?)?;
        }
        self.batches.end_group(key)
    }

    /// Names the file by its label.
    pub fn finish(self) -> Result<Part> {
        let label = self.batches.part.label;
        self.finish_as(label)
    }

    /// As [`Self::finish`], with `name` in place of a label that may change while the content stays.
    pub fn finish_as(self, name: u64) -> Result<Part> {
        self.batches.finish_as(name)
    }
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
