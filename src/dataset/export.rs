//! An [`Exporter`] streams a table into one Parquet file that stands alone, outside any dataset.

use std::io::Write;
use std::sync::Arc;

use anyhow::Result;
use arrow_schema::{Field, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use rayon::prelude::*;

use super::columns::{Column, Storage, Table, Text, table};

/// The writer holds one row group in memory.
const GROUP_ROWS: usize = 1 << 18;

table! {
    /// The columns of the CSV report, and the projects.
    FlatPairs = "flat_pairs" {
        path_a: Text as Compressed,
        start_a: Vec<u32> as Compressed,
        end_a: Vec<u32> as Compressed,
        path_b: Text as Compressed,
        start_b: Vec<u32> as Compressed,
        end_b: Vec<u32> as Compressed,
        similarity: Vec<f64> as Compressed,
        r#type: Vec<u8> as Compressed,
        name_a: Text as Compressed,
        name_b: Text as Compressed,
        project_a: Text as Compressed,
        project_b: Text as Compressed,
        /// 0 where there is none.
        score: Vec<u8> as Compressed,
    }
}

table! {
    FlatGroups = "flat_groups" {
        /// The group's rank, from 1.
        group: Vec<u32> as Compressed,
        path: Text as Compressed,
        start: Vec<u32> as Compressed,
        end: Vec<u32> as Compressed,
        name: Text as Compressed,
        project: Text as Compressed,
        language: Text as Compressed,
        /// The group's.
        lines_saved: Vec<u64> as Compressed,
    }
}

pub struct Exporter<W: Write + Send, T> {
    schema: SchemaRef,
    file: SerializedFileWriter<W>,
    encoders: ArrowRowGroupWriterFactory,
    /// The next row group.
    waiting: Vec<T>,
    rows: usize,
}

impl<W: Write + Send, T: Table + Send> Exporter<W, T> {
    pub fn new(out: W) -> Result<Self> {
        let field = |(name, data_type, _): (&str, _, _)| Field::new(name.trim_start_matches("r#"), data_type, false);
        let schema = Arc::new(Schema::new(T::columns().into_iter().map(field).collect::<Vec<_>>()));
        let properties = WriterProperties::builder()
            .set_created_by("cognate".to_owned())
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?));
        let writer = ArrowWriter::try_new(out, schema.clone(), Some(properties.build()));
        let (file, encoders) = writer.and_then(ArrowWriter::into_serialized_writer).map_err(unwrapped)?;
        Ok(Self { schema, file, encoders, waiting: Vec::new(), rows: 0 })
    }

    pub fn write(&mut self, rows: T) -> Result<()> {
        self.rows += self.waiting.push_mut(rows).rows();
        if self.rows >= GROUP_ROWS { self.end_group().map_err(unwrapped) } else { Ok(()) }
    }

    /// Each column is encoded on a thread of its own.
    fn end_group(&mut self) -> Result<(), ParquetError> {
        let batches = self.waiting.par_drain(..).map(T::into_arrays).collect::<Result<Vec<_>, _>>()?;
        if std::mem::take(&mut self.rows) == 0 {
            return Ok(());
        }
        let encode = |(column, mut encoder): (usize, ArrowColumnWriter)| {
            for batch in &batches {
                let leaves = compute_leaves(self.schema.field(column), &batch[column])?;
                leaves.iter().try_for_each(|leaf| encoder.write(leaf))?;
            }
            encoder.close()
        };
        let encoders = self.encoders.create_column_writers(self.file.flushed_row_groups().len())?;
        let chunks = encoders.into_par_iter().enumerate().with_max_len(1).map(encode).collect::<Result<Vec<_>, _>>()?;
        let mut group = self.file.next_row_group()?;
        chunks.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
        group.close().map(drop)
    }

    pub fn finish(mut self) -> Result<()> {
        self.end_group().and_then(|()| self.file.close()).map(drop).map_err(unwrapped)
    }
}

/// A full disk or a closed pipe must reach the caller as the I/O error that it is.
fn unwrapped(error: ParquetError) -> anyhow::Error {
    match error {
        ParquetError::External(cause) => {
            cause.downcast::<std::io::Error>().map_or_else(anyhow::Error::from_boxed, |io| (*io).into())
        }
        other => other.into(),
    }
}
