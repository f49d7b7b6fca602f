//! JSON Lines: one object a line. A blank line is no row.

use std::io::{BufRead, Read};
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use arrow_array::RecordBatch;

use super::columns::Columns;
use super::json::{self, Members};
use super::json_arrays;
use super::json_type::JsonType;
use super::row::{Cell, Row};
use crate::error::{fail, fault};
use crate::source::lines;

/// The columns are looked for in this many first rows, since some writers leave a null out.
const ROWS_FOR_NAMES: usize = 200;

/// For each of a row's cells, the keys that lead to it.
type Keys = [Option<Vec<String>>; 6];

/// How much of a table to hold at a time.
#[derive(Clone, Copy)]
pub struct Portion {
    /// The bytes in a stretch, roughly.
    pub bytes: u64,
    pub longest_line: u64,
}

/// Whole lines, not yet parsed.
#[derive(Default)]
struct Text {
    first_line: u64,
    bytes: Vec<u8>,
    rows: Range<u64>,
}

pub struct Lines {
    text: Text,
    keys: Arc<Keys>,
}

impl Text {
    fn objects<'a>(&'a self, table: &'a Path) -> impl Iterator<Item = Result<Members<'a>>> {
        let mut start = 0;
        let ends = memchr::memchr_iter(b'\n', &self.bytes).chain([self.bytes.len()]);
        let lines = ends.map(move |end| &self.bytes[std::mem::replace(&mut start, end + 1)..end]);
        (self.first_line..).zip(lines).filter(|(_, line)| !line.trim_ascii().is_empty()).map(move |(number, line)| {
            json::members(line).map_err(|error| {
                let (table, cause) = (table.display(), error.to_string().replace(" at line 1 ", " at "));
                // The message may quote a whole string.
                fault!(Damaged, "{table}, line {number}: {cause:.200}; a table is Parquet, or one JSON object a line")
            })
        })
    }
}

impl Lines {
    pub fn parse(self, table: &Path, first_row: u64) -> Result<(Vec<Row>, JsonType)> {
        let (mut rows, mut all) = (Vec::new(), JsonType::Null);
        for (number, members) in (first_row..).zip(self.text.objects(table)) {
            let members = members?;
            all = all.with(JsonType::of_object(&members, 0));
            let cells = self.keys.each_ref().map(|keys| keys.as_ref().and_then(|keys| cell(&members, keys)));
            rows.push(Row::new(number, cells.map(Option::unwrap_or_default)));
        }
        Ok((rows, all))
    }
}

fn cell(members: &Members<'_>, keys: &[String]) -> Option<Cell> {
    let value = json::member(members, keys.first()?)?;
    let text = value.get();
    match text.as_bytes()[0] {
        b'{' => cell(&json::members(text.as_bytes()).ok()?, &keys[1..]),
        _ if keys.len() > 1 => None,
        b'"' => json::string(value).map(|bytes| Cell::Bytes(bytes.into())),
        b't' | b'f' => Some(Cell::Integer((text == "true").into())),
        _ => text.parse().map(Cell::Integer).or_else(|_| text.parse().map(Cell::Float)).ok(),
    }
}

/// The first text has at least `least_rows`, if the table does.
fn for_each_text(
    table: &Path,
    portion: Portion,
    least_rows: u64,
    visit: &mut dyn FnMut(Text) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let (name, longest) = (table.display(), portion.longest_line);
    let mut reader = lines::open(table).with_context(|| format!("cannot read the table {name}"))?;
    let mut text = Text { first_line: 1, ..Text::default() };
    for line in 1.. {
        let start = text.bytes.len();
        let length = (&mut reader).take(longest + 1).read_until(b'\n', &mut text.bytes).map_err(|error| {
            fault!(Damaged, "cannot read {name}, line {line} ({error}); fetch or write the table again")
        })?;
        if length as u64 > longest {
            fail!(Limit, "{name}, line {line} is over {longest} bytes long; raise --max-file-size");
        }
        text.rows.end += u64::from(!text.bytes[start..].trim_ascii().is_empty());
        let wanted = portion.bytes.saturating_mul(if text.rows.end < least_rows { 4 } else { 1 });
        if length == 0 || (text.bytes.len() as u64 >= wanted && !text.rows.is_empty()) {
            let next = Text { first_line: line + 1, bytes: Vec::new(), rows: text.rows.end..text.rows.end };
            let full = std::mem::replace(&mut text, next);
            let is_needed = !full.rows.is_empty() || full.rows.end == 0;
            if (is_needed && visit(full)?.is_break()) || length == 0 {
                break;
            }
        }
    }
    Ok(())
}

pub fn read(
    table: &Path,
    columns: &Columns,
    portion: Portion,
    visit: &mut dyn FnMut(Range<u64>, Lines) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let mut keys = Keys::default();
    for_each_text(table, Portion { bytes: 1 << 20, ..portion }, ROWS_FOR_NAMES as u64, &mut |text| {
        let mut first = text.objects(table).take(ROWS_FOR_NAMES);
        let all =
            first.try_fold(JsonType::Null, |all, members| anyhow::Ok(all.with(JsonType::of_object(&members?, 0))))?;
        if !text.rows.is_empty() {
            let leaves = all.leaves();
            let names: Vec<String> = leaves.iter().map(|keys| keys.join(".")).collect();
            keys = columns.find(&names, table)?.map(|place| place.map(|place| leaves[place].clone()));
        }
        Ok(ControlFlow::Break(()))
    })?;
    let keys = Arc::new(keys);
    for_each_text(table, portion, 0, &mut |text| visit(text.rows.clone(), Lines { text, keys: keys.clone() }))
}

pub fn copy(
    table: &Path,
    ranges: &[Range<u64>],
    all: &JsonType,
    visit: &mut dyn FnMut(RecordBatch) -> Result<()>,
) -> Result<()> {
    let is_wanted =
        |row: u64| ranges.get(ranges.partition_point(|range| range.end <= row)).is_some_and(|range| range.start <= row);
    for_each_text(table, Portion { bytes: 4 << 20, longest_line: i32::MAX as u64 / 2 }, 0, &mut |text| {
        let wanted = text.rows.clone().zip(text.objects(table)).filter(|&(row, _)| is_wanted(row));
        let rows = wanted.map(|(_, members)| members).collect::<Result<Vec<_>>>()?;
        visit(json_arrays::batch(&rows, all, table)?).map(ControlFlow::Continue)
    })
}
