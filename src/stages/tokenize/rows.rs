//! What a tokens part records so that `dedup` and SQL can find their way back to the input.

use anyhow::Result;

use crate::dataset::Table;
use crate::dataset::tables::{Rows, Stretches};
use crate::source::Input;
use crate::source::table::{JsonType, Row};

/// Adds the row for the next file of a part. `row` is its row, if it is from a table.
pub fn add_row(rows: &mut Rows, part: u64, row: Option<&Row>, digest: Option<u128>) {
    rows.file.push(rows.rows() as u32);
    rows.part.push(part);
    rows.row.push(row.map_or(0, |row| row.number));
    rows.path.push(&row.map(|row| row.path.text()).unwrap_or_default());
    rows.id.push(&row.map(|row| row.id.text()).unwrap_or_default());
    rows.order.push(row.map(|row| row.order.sort_key()).unwrap_or_default());
    rows.digest_high.push((digest.unwrap_or(0) >> 64) as u64);
    rows.digest_low.push(digest.unwrap_or(0) as u64);
}

pub fn stretch_of(part: u64, table: &Input, rows: std::ops::Range<u64>, json: Option<JsonType>) -> Result<Stretches> {
    let mut stretch = Stretches {
        part: vec![part],
        table: vec![table.path.as_os_str().as_encoded_bytes().to_vec()],
        first_row: vec![rows.start],
        rows: vec![rows.end - rows.start],
        bytes: vec![table.size],
        modified_ns: vec![table.stamp.modified_ns as u64],
        changed_ns: vec![table.stamp.changed_ns as u64],
        ..Stretches::default()
    };
    stretch.json_type.push(&json.as_ref().map(serde_json::to_string).transpose()?.unwrap_or_default());
    Ok(stretch)
}
