//! Writing the tests' tables, and reading what `dedup` wrote.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type, UInt64Type};
use arrow_array::{Array, ArrayRef, RecordBatch, StringArray};
use arrow_schema::DataType;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

use crate::support::Sandbox;

pub fn strings<'a>(values: impl IntoIterator<Item = &'a str>) -> ArrayRef {
    Arc::new(StringArray::from_iter_values(values))
}

pub fn parquet(columns: Vec<(&str, ArrayRef)>, group_rows: usize, compression: Compression) -> Vec<u8> {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let properties =
        WriterProperties::builder().set_max_row_group_row_count(Some(group_rows)).set_compression(compression);
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build())).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

pub fn batches(sandbox: &Sandbox, folder: &str) -> Vec<RecordBatch> {
    let read = |bytes: Vec<u8>| ParquetRecordBatchReader::try_new(bytes::Bytes::from(bytes), 1 << 16).unwrap();
    sandbox.files(folder, ".parquet").into_values().flat_map(read).map(Result::unwrap).collect()
}

/// Each row's strings and numbers, as text.
pub fn records(sandbox: &Sandbox, folder: &str) -> Vec<BTreeMap<String, String>> {
    let cell = |column: &ArrayRef, row: usize| match column.data_type() {
        _ if column.is_null(row) => "null".to_owned(),
        DataType::Utf8 => column.as_string::<i32>().value(row).to_owned(),
        DataType::Int64 => column.as_primitive::<Int64Type>().value(row).to_string(),
        DataType::UInt64 => column.as_primitive::<UInt64Type>().value(row).to_string(),
        DataType::Float64 => column.as_primitive::<Float64Type>().value(row).to_string(),
        other => other.to_string(),
    };
    let mut records = Vec::new();
    for batch in batches(sandbox, folder) {
        let columns = || batch.schema_ref().fields().iter().zip(batch.columns());
        let record = |row| columns().map(|(field, column)| (field.name().clone(), cell(column, row))).collect();
        records.extend((0..batch.num_rows()).map(record));
    }
    records
}

/// These columns of each row, joined by spaces.
pub fn cells(sandbox: &Sandbox, folder: &str, columns: &[&str]) -> Vec<String> {
    let join =
        |record: BTreeMap<String, String>| columns.iter().map(|&name| &*record[name]).collect::<Vec<_>>().join(" ");
    records(sandbox, folder).into_iter().map(join).collect()
}
