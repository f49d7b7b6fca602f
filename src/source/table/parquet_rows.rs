//! Reading a user's Parquet file a page at a time, so that the size of a row group does not matter.

use std::fmt::Display;
use std::fs::File;
use std::ops::{ControlFlow, Range};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use anyhow::Result;
use arrow_array::RecordBatch;
use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReaderBuilder, RowSelection};
use parquet::basic::{Compression, ConvertedType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::columns::{Columns, Places};
use super::row::{Cell, Row};
use crate::error::{fail, fault};

/// Few, since each row may be a large file.
const ROWS_AT_ONCE: usize = 32;
/// What a row costs beside its content, so that empty rows fill a stretch too.
const ROW_BYTES: u64 = 512;

type Visitor<'a> = &'a mut dyn FnMut(Range<u64>, Vec<Row>) -> Result<ControlFlow<()>>;

/// The rows of a Parquet row group, and about how many bytes of code they hold.
pub struct GroupSize {
    pub rows: u64,
    pub bytes: u64,
}

pub struct ParquetFile<'a> {
    path: &'a Path,
    reader: SerializedFileReader<File>,
}

/// The Parquet crate panics on some damage.
fn guarded<T, E: Display>(path: &Path, read: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(|| read().map_err(|error| error.to_string())));
    outcome.unwrap_or_else(|_| Err("its data are damaged".to_owned())).map_err(|cause| {
        fault!(Damaged, "cannot read {} as Parquet ({cause}); fetch or write it again", path.display())
    })
}

impl<'a> ParquetFile<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        let file = Self { path, reader: guarded(path, || SerializedFileReader::new(File::open(path)?))? };
        if file.codecs().any(|codec| matches!(codec, Compression::BROTLI(_) | Compression::LZO)) {
            fail!(Settings, "{} is compressed with Brotli or LZO; write it with Zstandard or Snappy", path.display());
        }
        Ok(file)
    }

    fn row_groups(&self) -> &[RowGroupMetaData] {
        self.reader.metadata().row_groups()
    }

    fn codecs(&self) -> impl Iterator<Item = Compression> {
        self.row_groups().iter().take(1).flat_map(|group| group.columns()).map(|column| column.compression())
    }

    pub fn has_snappy(&self) -> bool {
        self.codecs().any(|codec| codec == Compression::SNAPPY)
    }

    /// Places among the leaves of the schema.
    fn places(&self, columns: &Columns) -> Result<Places> {
        let leaves = self.reader.metadata().file_metadata().schema_descr().columns();
        let names: Vec<String> = leaves.iter().map(|leaf| leaf.path().string()).collect();
        let (places, path) = (columns.find(&names, self.path)?, self.path.display());
        if let Some(&list) = places.iter().flatten().find(|&&place| leaves[place].max_rep_level() > 0) {
            fail!(Settings, "{path}: the column `{}` holds lists; name one with a value for each row", names[list]);
        }
        // A column of nulls alone is stored as integers, and holds no code either.
        if let Some(content) = places[0].filter(|&place| leaves[place].physical_type() != Type::BYTE_ARRAY) {
            fail!(Settings, "{path}: the column `{}` holds no text; give --content-column another", names[content]);
        }
        Ok(places)
    }

    pub fn groups(&self, columns: &Columns) -> Result<Vec<GroupSize>> {
        let content = self.places(columns)?[0].unwrap_or_default();
        let size = |group: &RowGroupMetaData| {
            let (rows, column) = (group.num_rows().max(0) as u64, group.column(content));
            let bytes = column.unencoded_byte_array_data_bytes().unwrap_or(column.uncompressed_size());
            GroupSize { rows, bytes: (bytes.max(0) as u64).saturating_add(rows.saturating_mul(ROW_BYTES)) }
        };
        Ok(self.row_groups().iter().map(size).collect())
    }

    pub fn read(&self, groups: Range<usize>, columns: &Columns, bytes: u64, visit: Visitor<'_>) -> Result<()> {
        let (places, sizes) = (self.places(columns)?, self.groups(columns)?);
        if groups.end > sizes.len() {
            fail!(Stale, "{} has changed since it was listed; run again", self.path.display());
        }
        let start: u64 = sizes[..groups.start].iter().map(|group| group.rows).sum();
        let (mut first, mut rows, mut so_far) = (start, Vec::new(), 0);
        for index in groups {
            let group = guarded(self.path, || self.reader.get_row_group(index))?;
            let mut readers = Vec::new();
            for (cell, place) in (0..).zip(places).filter_map(|(cell, place)| Some((cell, place?))) {
                let reader = guarded(self.path, || group.get_column_reader(place))?;
                readers.push((cell, reader, group.metadata().column(place).column_descr()));
            }
            for done in (0..sizes[index].rows).step_by(ROWS_AT_ONCE) {
                let mut batch = vec![<[Cell; 6]>::default(); ROWS_AT_ONCE.min((sizes[index].rows - done) as usize)];
                for (cell, reader, column) in &mut readers {
                    let cells = guarded(self.path, || read_cells(reader, column, batch.len()))?;
                    batch.iter_mut().zip(cells).for_each(|(row, value)| row[*cell] = value);
                }
                for cells in batch {
                    let number = first + rows.len() as u64;
                    so_far += rows.push_mut(Row::new(number, cells)).size() + ROW_BYTES;
                    if so_far >= bytes {
                        if visit(first..number + 1, std::mem::take(&mut rows))?.is_break() {
                            return Ok(());
                        }
                        (first, so_far) = (number + 1, 0);
                    }
                }
            }
        }
        if first == start || !rows.is_empty() {
            _ = visit(first..first + rows.len() as u64, rows)?;
        }
        Ok(())
    }

    pub fn arrow_metadata(&self) -> Result<ArrowReaderMetadata> {
        guarded(self.path, || ArrowReaderMetadata::try_new(self.reader.metadata().clone().into(), Default::default()))
    }

    pub fn copy(&self, ranges: &[Range<u64>], visit: &mut dyn FnMut(RecordBatch) -> Result<()>) -> Result<()> {
        let (metadata, mut end) = (self.arrow_metadata()?, 0);
        for (index, group) in self.row_groups().iter().enumerate() {
            let (start, rows) = (end, group.num_rows() as u64);
            end += rows;
            let later = &ranges[ranges.partition_point(|range| range.end <= start)..];
            let own = &later[..later.partition_point(|range| range.start < end)];
            if own.is_empty() || rows == 0 {
                continue;
            }
            let own = own.iter().map(|range| [range.start.max(start), range.end.min(end)].map(|row| row - start));
            let own = own.map(|[start, end]| start as usize..end as usize);
            let batch_rows = ((4 << 20) * rows / group.total_byte_size().max(1) as u64).clamp(1, 256);
            let mut batches = guarded(self.path, || {
                ParquetRecordBatchReaderBuilder::new_with_metadata(File::open(self.path)?, metadata.clone())
                    .with_row_groups(vec![index])
                    .with_row_selection(RowSelection::from_consecutive_ranges(own, rows as usize))
                    .with_batch_size(batch_rows as usize)
                    .build()
            })?;
            while let Some(batch) = guarded(self.path, || batches.next().transpose())? {
                visit(batch)?;
            }
        }
        Ok(())
    }
}

/// Below Arrow's types, every kind of string and binary is one type, and is not copied.
fn read_cells(reader: &mut ColumnReader, column: &ColumnDescriptor, rows: usize) -> Result<Vec<Cell>, ParquetError> {
    let is_unsigned = matches!(column.converted_type(), ConvertedType::UINT_32 | ConvertedType::UINT_64);
    let integer = |signed: i64, unsigned: u64| Cell::Integer(if is_unsigned { unsigned.into() } else { signed.into() });
    let bytes = |bytes: Bytes| match (column.converted_type(), bytes.first()) {
        (ConvertedType::DECIMAL, Some(&first)) if bytes.len() <= 16 => {
            Cell::Integer(bytes[1..].iter().fold((first as i8).into(), |high, &byte| high << 8 | i128::from(byte)))
        }
        _ => Cell::Bytes(bytes),
    };
    match reader {
        ColumnReader::BoolColumnReader(reader) => read(reader, column, rows, |flag| Cell::Integer(flag.into())),
        ColumnReader::Int32ColumnReader(reader) => read(reader, column, rows, |n| integer(n.into(), (n as u32).into())),
        ColumnReader::Int64ColumnReader(reader) => read(reader, column, rows, |n| integer(n, n as u64)),
        ColumnReader::Int96ColumnReader(reader) => read(reader, column, rows, |n| Cell::Integer(n.to_micros().into())),
        ColumnReader::FloatColumnReader(reader) => read(reader, column, rows, |n| Cell::Float(n.into())),
        ColumnReader::DoubleColumnReader(reader) => read(reader, column, rows, Cell::Float),
        ColumnReader::ByteArrayColumnReader(reader) => {
            read(reader, column, rows, |text| bytes(Bytes::from_owner(text)))
        }
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            read(reader, column, rows, |value| bytes(Bytes::from_owner(value)))
        }
    }
}

fn read<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    column: &ColumnDescriptor,
    rows: usize,
    cell: impl Fn(T::T) -> Cell,
) -> Result<Vec<Cell>, ParquetError> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    if reader.read_records(rows, Some(&mut levels), None, &mut values)?.0 < rows {
        return Err(ParquetError::EOF("a column has too few rows".to_owned()));
    }
    // A column that cannot be null has no levels.
    levels.resize(rows, 0);
    let mut values = values.into_iter().map(cell);
    let next = |level| if level == column.max_def_level() { values.next().unwrap_or_default() } else { Cell::Null };
    Ok(levels.into_iter().map(next).collect())
}
