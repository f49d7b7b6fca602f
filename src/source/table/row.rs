//! A [`Row`] is the cells of a table's row that Cognate reads.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use bytes::Bytes;

use crate::source::archive::member_name;

#[derive(Clone, Debug, Default)]
pub enum Cell {
    #[default]
    Null,
    /// Text too.
    Bytes(Bytes),
    Integer(i128),
    Float(f64),
}

impl Cell {
    pub fn bytes(&self) -> Option<&[u8]> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    /// Empty for a null. Bytes that are not UTF-8, such as a hash's, are given in hexadecimal.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Null => "".into(),
            Self::Bytes(bytes) => str::from_utf8(bytes)
                .map_or_else(|_| bytes.iter().map(|byte| format!("{byte:02x}")).collect(), Cow::Borrowed),
            Self::Integer(number) => number.to_string().into(),
            Self::Float(number) => number.to_string().into(),
        }
    }

    /// Bytes that sort as the values do: nulls, then numbers, then text.
    pub fn sort_key(&self) -> Vec<u8> {
        // Large integers that round to one float are told apart by what follows it.
        let number = |float: f64, integer: i128| {
            let bits = (float + 0.0).to_bits();
            let bits = if float < 0.0 { !bits } else { bits | 1 << 63 };
            [&[1][..], &bits.to_be_bytes(), &(integer ^ i128::MIN).to_be_bytes()].concat()
        };
        match *self {
            Self::Bytes(ref bytes) => [&[2][..], bytes].concat(),
            Self::Integer(integer) => number(integer as f64, integer),
            Self::Float(float) if !float.is_nan() => number(float, float as i128),
            _ => Vec::new(),
        }
    }
}

pub struct Row {
    /// From 0.
    pub number: u64,
    pub content: Cell,
    pub path: Cell,
    pub id: Cell,
    pub language: Cell,
    pub project: Cell,
    pub order: Cell,
}

impl Row {
    pub(super) fn new(number: u64, [content, path, id, language, project, order]: [Cell; 6]) -> Self {
        Self { number, content, path, id, language, project, order }
    }

    /// The row's path, made to lie below its table.
    pub fn name(&self) -> PathBuf {
        member_name(self.path.bytes().unwrap_or(self.path.text().as_bytes()), b"/")
    }

    /// `TABLE/ROW/PATH`.
    pub fn address(&self, table: &Path) -> PathBuf {
        let mut address = table.join(self.number.to_string());
        address.extend(&self.name());
        address
    }

    pub fn size(&self) -> u64 {
        self.content.bytes().map_or(0, |bytes| bytes.len() as u64)
    }
}

/// The row that an address names, given the part of it below its table.
pub fn row_in(below_table: &Path) -> Option<u64> {
    below_table.iter().next()?.to_str()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sort_keys_follow_the_values() {
        let big = 1 << 60;
        let cells = [
            Cell::Null,
            Cell::Float(f64::NEG_INFINITY),
            Cell::Integer(-3),
            Cell::Float(-0.5),
            Cell::Integer(0),
            Cell::Float(9.5),
            Cell::Integer(10),
            Cell::Integer(big),
            Cell::Integer(big + 1),
            Cell::Bytes("".into()),
            Cell::Bytes("2024".into()),
        ];
        assert!(cells.map(|cell| cell.sort_key()).is_sorted_by(|a, b| a < b));
        assert_eq!(Cell::Float(-0.0).sort_key(), Cell::Integer(0).sort_key());
    }
}
