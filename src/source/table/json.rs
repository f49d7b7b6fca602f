//! Taking JSON apart one level at a time, so that a long string is unescaped only when it is wanted.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// The members of an object, in their order.
pub type Members<'a> = Vec<(String, &'a RawValue)>;

struct Object;

impl<'a> Visitor<'a> for Object {
    type Value = Members<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

pub fn members(text: &[u8]) -> serde_json::Result<Members<'_>> {
    let mut reader = serde_json::Deserializer::from_slice(text);
    let members = reader.deserialize_map(Object)?;
    reader.end().map(|()| members)
}

/// The last member of a name counts, as in most readers.
pub fn member<'a>(members: &Members<'a>, name: &str) -> Option<&'a RawValue> {
    members.iter().rev().find(|(key, _)| key == name).map(|&(_, value)| value).filter(|value| value.get() != "null")
}

pub fn items(array: &RawValue) -> Vec<&RawValue> {
    serde_json::from_str(array.get()).unwrap_or_default()
}

struct Unescaped;

impl Visitor<'_> for Unescaped {
    type Value = Vec<u8>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        Ok(bytes.to_vec())
    }
}

/// A string's bytes. They are not UTF-8 if it has half a surrogate pair, as Python writes for a stray byte.
pub fn string(value: &RawValue) -> Option<Vec<u8>> {
    serde_json::Deserializer::from_str(value.get()).deserialize_bytes(Unescaped).ok()
}
