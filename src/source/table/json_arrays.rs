//! JSON values as Arrow arrays of their [`JsonType`].

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use anyhow::Result;
use arrow_array::cast::AsArray;
use arrow_array::{
    ArrayRef, BinaryArray, BooleanArray, Float64Array, Int64Array, ListArray, NullArray, RecordBatch, StringArray,
    StructArray, UInt64Array,
};
use arrow_buffer::OffsetBufferBuilder;
use arrow_schema::{ArrowError, Field, SchemaRef};
use serde_json::value::RawValue;

use super::json::{self, Members};
use super::json_type::{JsonType, MOST_KEYS};
use crate::error::fail;

/// A float holds every integer up to this.
const EXACT_IN_A_FLOAT: u64 = 1 << 53;

pub fn schema(rows: &JsonType, table: &Path) -> Result<SchemaRef> {
    Ok(batch(&[], rows, table)?.schema())
}

pub fn batch(rows: &[Members<'_>], all: &JsonType, table: &Path) -> Result<RecordBatch> {
    match all {
        JsonType::Object(fields) if !fields.is_empty() => Ok(structs(rows, fields, None)?.as_struct().into()),
        _ => fail!(Limit, "the rows of {} have no keys, or over {MOST_KEYS}; convert it to Parquet", table.display()),
    }
}

fn structs(
    rows: &[Members<'_>],
    fields: &[(String, JsonType)],
    is_there: Option<Vec<bool>>,
) -> Result<ArrayRef, ArrowError> {
    let column = |(key, own): &(String, JsonType)| {
        let values = array(&rows.iter().map(|row| json::member(row, key)).collect::<Vec<_>>(), own)?;
        Ok((Field::new(key, values.data_type().clone(), true), values))
    };
    let (fields, columns): (Vec<_>, _) = fields.iter().map(column).collect::<Result<_, ArrowError>>()?;
    Ok(Arc::new(StructArray::try_new(fields.into(), columns, is_there.map(Into::into))?))
}

fn parsed<T: FromStr, A: FromIterator<Option<T>>>(values: &[Option<&RawValue>]) -> Arc<A> {
    Arc::new(values.iter().map(|value| value.and_then(|value| value.get().parse().ok())).collect())
}

fn array(values: &[Option<&RawValue>], all: &JsonType) -> Result<ArrayRef, ArrowError> {
    let is_there = || values.iter().map(Option::is_some).collect::<Vec<_>>();
    let strings = || values.iter().map(|value| value.and_then(json::string)).collect::<BinaryArray>();
    Ok(match *all {
        JsonType::Null => Arc::new(NullArray::new(values.len())),
        JsonType::Boolean => parsed::<bool, BooleanArray>(values),
        JsonType::Number { greatest, has_fraction: false, .. } if i64::try_from(greatest).is_ok() => {
            parsed::<i64, Int64Array>(values)
        }
        JsonType::Number { least: 0, has_fraction: false, .. } => parsed::<u64, UInt64Array>(values),
        JsonType::Number { least, greatest, .. } if least.unsigned_abs().max(greatest) <= EXACT_IN_A_FLOAT => {
            parsed::<f64, Float64Array>(values)
        }
        JsonType::Text { is_utf8: true } => Arc::new(StringArray::try_from_binary(strings())?),
        JsonType::Text { is_utf8: false } => Arc::new(strings()),
        JsonType::List(ref own) => {
            let (mut items, mut offsets) = (Vec::new(), OffsetBufferBuilder::new(values.len()));
            for list in values.iter().map(|value| value.map(json::items).unwrap_or_default()) {
                offsets.push_length(list.len());
                items.extend(list.into_iter().map(|item| (item.get() != "null").then_some(item)));
            }
            let items = array(&items, own)?;
            let field = Field::new_list_field(items.data_type().clone(), true);
            Arc::new(ListArray::try_new(field.into(), offsets.finish(), items, Some(is_there().into()))?)
        }
        // Parquet has no empty struct.
        JsonType::Object(ref fields) if !fields.is_empty() => {
            let members = values.iter().map(|value| value.and_then(|value| json::members(value.get().as_bytes()).ok()));
            structs(&members.map(Option::unwrap_or_default).collect::<Vec<_>>(), fields, Some(is_there()))?
        }
        _ => Arc::new(values.iter().map(|value| value.map(RawValue::get)).collect::<StringArray>()),
    })
}
