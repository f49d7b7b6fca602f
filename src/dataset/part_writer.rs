//! [`PartWriter`] and [`BatchWriter`] write one Parquet file, a row group at a time: of Cognate's own table, or of a
//! user's rows. Dropping either unfinished leaves nothing behind.

use std::io::Write;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use arrow_array::cast::AsArray;
use arrow_array::types::{UInt32Type, UInt64Type};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, ArrowWriterOptions, compute_leaves};
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::data_type::{Int32Type, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use sha2::{Digest, Sha256};

use super::columns::{Storage, Table};
use super::digest::hex;
use super::manifest::{Part, RowGroup};
use super::part::{PAGE_ROWS, checksum};
use super::unfinished::{UnfinishedFile, cannot_write};

/// A row group of a user's rows ends at about this many encoded bytes.
const GROUP_BYTES: usize = 32 << 20;

/// A part under a temporary name, and what its manifest will say of it.
struct PartFile {
    folder: PathBuf,
    unfinished: UnfinishedFile,
    schema: SchemaRef,
    encoded: SerializedFileWriter<Vec<u8>>,
    encoders: ArrowRowGroupWriterFactory,
    sha256: Sha256,
    part: Part,
}

impl PartFile {
    fn new(dataset: &Path, table: &str, label: u64, schema: SchemaRef, options: ArrowWriterOptions) -> Result<Self> {
        let folder = dataset.join(table);
        std::fs::create_dir_all(&folder).with_context(|| cannot_write(&folder))?;
        let (encoded, encoders) =
            ArrowWriter::try_new_with_options(Vec::new(), schema.clone(), options)?.into_serialized_writer()?;
        // Not among the table's parts, where other programs would take it for one.
        let unfinished = UnfinishedFile::create(dataset).with_context(|| cannot_write(dataset))?;
        let part = Part { table: table.to_owned(), label, ..Part::default() };
        Ok(Self { folder, unfinished, schema, encoded, encoders, sha256: Sha256::new(), part })
    }

    fn column_encoders(&self) -> Result<Vec<ArrowColumnWriter>> {
        Ok(self.encoders.create_column_writers(self.part.groups.len())?)
    }

    fn add_group(
        &mut self,
        key: u64,
        rows: usize,
        fill: impl FnOnce(&mut SerializedRowGroupWriter<'_, Vec<u8>>) -> Result<()>,
    ) -> Result<()> {
        let mut group = self.encoded.next_row_group()?;
        fill(&mut group)?;
        group.close()?;
        let group = RowGroup { key, rows: rows as u64, ..self.drain()? };
        self.part.rows += self.part.groups.push_mut(group).rows;
        Ok(())
    }

    /// Moves what has been encoded into the file.
    fn drain(&mut self) -> Result<RowGroup> {
        self.encoded.flush()?;
        let bytes = self.encoded.inner_mut();
        self.unfinished.file.write_all(bytes).with_context(|| cannot_write(&self.folder))?;
        self.sha256.update(&bytes);
        let group = RowGroup { bytes: bytes.len() as u64, checksum: checksum(bytes), ..RowGroup::default() };
        self.part.bytes += group.bytes;
        bytes.clear();
        Ok(group)
    }

    /// Names the file by `name` and its content, so that it never replaces a different part.
    fn finish(mut self, name: u64) -> Result<Part> {
        self.encoded.finish()?;
        self.part.footer = self.drain()?;
        self.part.sha256 = hex(&self.sha256.finalize());
        let name = format!("{name:016x}-{:.16}.parquet", self.part.sha256);
        self.part.file = format!("{}/{name}", self.part.table);
        self.unfinished.finish(&self.folder.join(name)).with_context(|| cannot_write(&self.folder))?;
        Ok(self.part)
    }
}

/// Writes a user's own columns, stored as other programs expect them.
pub struct BatchWriter {
    file: PartFile,
    /// For each leaf of the schema, while a row group is open.
    encoders: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl BatchWriter {
    pub(super) fn new(dataset: &Path, table: &str, label: u64, schema: SchemaRef, snappy: bool) -> Result<Self> {
        let metadata = schema.metadata().iter().map(|(key, value)| KeyValue::new(key.clone(), value.clone()));
        let mut metadata: Vec<_> = metadata.collect();
        metadata.sort_by(|a, b| a.key.cmp(&b.key));
        let properties = WriterProperties::builder()
            .set_compression(if snappy { Compression::SNAPPY } else { Compression::ZSTD(ZstdLevel::try_new(1)?) })
            .set_key_value_metadata(Some(metadata))
            .set_max_row_group_row_count(None);
        let options = ArrowWriterOptions::new().with_properties(properties.build());
        Ok(Self { file: PartFile::new(dataset, table, label, schema, options)?, encoders: Vec::new(), rows: 0 })
    }

    pub fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if self.encoders.is_empty() {
            self.encoders = self.file.column_encoders()?;
        }
        let columns = self.file.schema.fields().iter().zip(batch.columns());
        let leaves = columns.map(|(field, column)| compute_leaves(field, column)).collect::<Result<Vec<_>, _>>()?;
        leaves.iter().flatten().zip(&mut self.encoders).try_for_each(|(leaf, encoder)| encoder.write(leaf))?;
        self.rows += batch.num_rows();
        let bytes: usize = self.encoders.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum();
        if bytes >= GROUP_BYTES { self.end_group() } else { Ok(()) }
    }

    fn end_group(&mut self) -> Result<()> {
        self.file.add_group(0, std::mem::take(&mut self.rows), |group| {
            Ok(self.encoders.drain(..).try_for_each(|encoder| encoder.close()?.append_to_row_group(group))?)
        })
    }

    pub fn finish(mut self) -> Result<Part> {
        if self.rows > 0 {
            self.end_group()?;
        }
        let label = self.file.part.label;
        self.file.finish(label)
    }
}

/// Writes one of Cognate's tables.
pub struct PartWriter<T> {
    file: PartFile,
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
        let file = PartFile::new(dataset, T::NAME, label, schema, options)?;
        Ok(Self { file, table: PhantomData })
    }

    /// Writes `rows` as one row group, unless there are none.
    pub fn write(&mut self, key: u64, rows: T) -> Result<()> {
        if rows.rows() == 0 {
            return Ok(());
        }
        let batch = RecordBatch::try_new(self.file.schema.clone(), rows.into_arrays()?)?;
        let is_integer = |column: &ArrayRef| matches!(column.data_type(), DataType::UInt32 | DataType::UInt64);
        let encoders = if batch.columns().iter().all(is_integer) { Vec::new() } else { self.file.column_encoders()? };
        let mut encoders = encoders.into_iter();
        self.file.add_group(key, batch.num_rows(), |group| {
            for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
                match encoders.next().filter(|_| !is_integer(column)) {
                    Some(mut encoder) => {
                        compute_leaves(field, column)?.iter().try_for_each(|leaf| encoder.write(leaf))?;
                        encoder.close()?.append_to_row_group(group)?;
                    }
                    None => write_integers(column, group)?,
                }
            }
            Ok(())
        })
    }

    /// Names the file by its label.
    pub fn finish(self) -> Result<Part> {
        let label = self.file.part.label;
        self.finish_as(label)
    }

    /// As [`Self::finish`], with `name` in place of a label that may change while the content stays.
    pub fn finish_as(self, name: u64) -> Result<Part> {
        self.file.finish(name)
    }
}

/// Arrow's encoder would list the rows that are not null, and gather them, for each of a hundred million tokens.
fn write_integers(column: &ArrayRef, group: &mut SerializedRowGroupWriter<'_, Vec<u8>>) -> Result<()> {
    let mut writer = group.next_column()?.context("a table has more columns than its schema")?;
    match column.as_primitive_opt::<UInt32Type>() {
        Some(narrow) => writer.typed::<Int32Type>().write_batch(narrow.values().inner().typed_data(), None, None)?,
        None => {
            let wide = column.as_primitive::<UInt64Type>();
            writer.typed::<Int64Type>().write_batch(wide.values().inner().typed_data(), None, None)?
        }
    };
    Ok(writer.close()?)
}
