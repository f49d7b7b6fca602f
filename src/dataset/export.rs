//! An [`Exporter`] streams [`FlatPairs`] into one Parquet file that stands alone, outside any dataset.

use std::io::Write;
use std::sync::Arc;

use anyhow::Result;
use arrow_array::RecordBatch;
use arrow_schema::{Field, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;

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

pub struct Exporter<W: Write + Send> {
    schema: SchemaRef,
    encoder: ArrowWriter<W>,
}

impl<W: Write + Send> Exporter<W> {
    pub fn new(out: W) -> Result<Self> {
        let field = |(name, data_type, _): (&str, _, _)| Field::new(name.trim_start_matches("r#"), data_type, false);
        let schema = Arc::new(Schema::new(FlatPairs::columns().into_iter().map(field).collect::<Vec<_>>()));
        let properties = WriterProperties::builder()
            .set_created_by("cognate".to_owned())
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            .set_max_row_group_row_count(Some(GROUP_ROWS));
        let encoder = ArrowWriter::try_new(out, schema.clone(), Some(properties.build())).map_err(unwrapped)?;
        Ok(Self { schema, encoder })
    }

    pub fn write(&mut self, rows: FlatPairs) -> Result<()> {
        self.encoder.write(&RecordBatch::try_new(self.schema.clone(), rows.into_arrays()?)?).map_err(unwrapped)
    }

    pub fn finish(self) -> Result<()> {
        self.encoder.close().map(drop).map_err(unwrapped)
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
