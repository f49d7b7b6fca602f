//! Tables whose rows are files: Parquet, and JSON Lines.
//!
//! A [`TableFile`] hands out its rows a [`Stretch`] at a time. A row is addressed like a member of an archive, as
//! `TABLE/ROW/PATH`, so that rows with one path stay apart and each leads back to its code.

mod columns;
mod json;
mod json_arrays;
mod json_lines;
mod json_type;
mod parquet_rows;
mod row;

use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use anyhow::{Context, Result};
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;

pub use self::columns::Columns;
use self::json_lines::Lines;
pub use self::json_lines::Portion;
pub use self::json_type::JsonType;
use self::parquet_rows::{GroupSize, ParquetFile};
pub use self::row::{Row, row_in};

/// Whether a file that was found, and not named, is taken for a table. A plain `.json` is seldom one.
pub fn has_table_name(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let unpacked = [".gz", ".bz2", ".xz", ".zst", ".zstd"].iter().find_map(|packing| name.strip_suffix(packing));
    unpacked.is_some_and(|name| name.ends_with(".json"))
        || [".parquet", ".pq", ".jsonl", ".ndjson"].iter().any(|end| unpacked.unwrap_or(&name).ends_with(end))
}

/// Consecutive rows. Those of JSON Lines are not parsed yet, so that many threads can share that work.
pub struct Stretch {
    pub rows: Range<u64>,
    form: Form,
}

enum Form {
    Rows(Vec<Row>),
    Lines(Lines),
}

impl Stretch {
    /// The rows, and for JSON Lines the type that holds them all.
    pub fn parse(self, table: &Path) -> Result<(Vec<Row>, Option<JsonType>)> {
        match self.form {
            Form::Rows(rows) => Ok((rows, None)),
            Form::Lines(lines) => lines.parse(table, self.rows.start).map(|(rows, all)| (rows, Some(all))),
        }
    }
}

/// An open table. Its first bytes tell its format, whatever its name.
pub struct TableFile<'a> {
    path: &'a Path,
    parquet: Option<ParquetFile<'a>>,
}

impl<'a> TableFile<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        let mut start = Vec::new();
        File::open(path)
            .and_then(|file| file.take(4).read_to_end(&mut start))
            .with_context(|| format!("cannot read the table {}; check its permissions", path.display()))?;
        let is_parquet = start == b"PAR1" || path.extension().is_some_and(|extension| extension == "parquet");
        Ok(Self { path, parquet: is_parquet.then(|| ParquetFile::open(path)).transpose()? })
    }

    /// `None` for JSON Lines, which can be read only from the start.
    pub fn groups(&self, columns: &Columns) -> Result<Option<Vec<GroupSize>>> {
        self.parquet.as_ref().map(|file| file.groups(columns)).transpose()
    }

    /// Visits the rows of these row groups, or of all JSON Lines, in order. There is always at least one stretch.
    pub fn read(
        &self,
        groups: Range<usize>,
        columns: &Columns,
        portion: Portion,
        visit: &mut dyn FnMut(Stretch) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        match &self.parquet {
            Some(file) => file.read(groups, columns, portion.bytes, &mut |rows, read| {
                visit(Stretch { rows, form: Form::Rows(read) })
            }),
            None => json_lines::read(self.path, columns, portion, &mut |rows, lines| {
                visit(Stretch { rows, form: Form::Lines(lines) })
            }),
        }
    }

    /// Visits the rows with these ascending numbers, as far as the table has them.
    pub fn find(&self, numbers: &[u64], columns: &Columns, visit: &mut dyn FnMut(Row)) -> Result<()> {
        let is_wanted = |rows: &Range<u64>| {
            numbers.get(numbers.partition_point(|&row| row < rows.start)).is_some_and(|row| rows.contains(row))
        };
        let mut first = 0;
        let sizes = self.groups(columns)?.unwrap_or_else(|| vec![GroupSize { rows: u64::MAX, bytes: 0 }]);
        for (group, GroupSize { rows, .. }) in sizes.into_iter().enumerate() {
            first += rows;
            if !is_wanted(&(first - rows..first)) {
                continue;
            }
            self.read(group..group + 1, columns, Portion { bytes: 1 << 20, longest_line: 1 << 32 }, &mut |stretch| {
                let is_last = !is_wanted(&(stretch.rows.end..first));
                if is_wanted(&stretch.rows) {
                    let rows = stretch.parse(self.path)?.0.into_iter();
                    rows.filter(|row| numbers.binary_search(&row.number).is_ok()).for_each(&mut *visit);
                }
                Ok(if is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
        }
        Ok(())
    }

    /// Whether a copy should be compressed with Snappy, as the table is.
    pub fn has_snappy(&self) -> bool {
        self.parquet.as_ref().is_some_and(ParquetFile::has_snappy)
    }

    /// All columns. `json` is the type of the rows, if they are JSON Lines.
    pub fn schema(&self, json: &JsonType) -> Result<SchemaRef> {
        match &self.parquet {
            Some(file) => Ok(file.arrow_metadata()?.schema().clone()),
            None => json_arrays::schema(json, self.path),
        }
    }

    /// Visits every column of the rows in these ascending ranges.
    pub fn copy(
        &self,
        ranges: &[Range<u64>],
        json: &JsonType,
        visit: &mut dyn FnMut(RecordBatch) -> Result<()>,
    ) -> Result<()> {
        match &self.parquet {
            Some(file) => file.copy(ranges, visit),
            None => json_lines::copy(self.path, ranges, json, visit),
        }
    }
}
