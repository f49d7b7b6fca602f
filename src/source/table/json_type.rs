//! A [`JsonType`] holds some JSON values without changing any of them.
//!
//! Arrow's own inference is not used, since it rounds large integers and refuses values of mixed types.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::json::{self, Members};

/// An object with more keys is a map, not a record.
pub const MOST_KEYS: usize = 1000;
const DEEPEST: u32 = 16;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum JsonType {
    #[default]
    Null,
    Boolean,
    /// The least and the greatest of the integers, and whether there are other numbers.
    Number {
        least: i64,
        greatest: u64,
        has_fraction: bool,
    },
    Text {
        is_utf8: bool,
    },
    List(Box<JsonType>),
    Object(Vec<(String, JsonType)>),
    /// No one type fits, so the values stay JSON text.
    Mixed,
}

impl JsonType {
    pub(super) fn of_object(members: &Members<'_>, depth: u32) -> Self {
        if members.len() > MOST_KEYS {
            return Self::Mixed;
        }
        let fields = members.iter().map(|(key, value)| (key.clone(), Self::of(value, depth + 1)));
        Self::Object(Vec::new()).with(Self::Object(fields.collect()))
    }

    fn of(value: &RawValue, depth: u32) -> Self {
        let text = value.get();
        let number = |least, greatest, has_fraction| Self::Number { least, greatest, has_fraction };
        match text.as_bytes()[0] {
            b'n' => Self::Null,
            b't' | b'f' => Self::Boolean,
            b'"' => {
                let mut escapes = memchr::memmem::find_iter(text.as_bytes(), "\\u");
                let has_surrogate = escapes.any(|at| matches!(text.as_bytes()[at + 2], b'd' | b'D'));
                Self::Text { is_utf8: !has_surrogate || serde_json::from_str::<String>(text).is_ok() }
            }
            b'[' | b'{' if depth >= DEEPEST => Self::Mixed,
            b'[' => {
                let items = json::items(value).into_iter().map(|item| Self::of(item, depth + 1));
                Self::List(Box::new(items.fold(Self::Null, Self::with)))
            }
            b'{' => json::members(text.as_bytes()).map_or(Self::Mixed, |members| Self::of_object(&members, depth)),
            _ if text.contains(['.', 'e', 'E']) => number(0, 0, true),
            b'-' => text.parse().map_or(Self::Mixed, |least| number(least, 0, false)),
            _ => text.parse().map_or(Self::Mixed, |greatest| number(0, greatest, false)),
        }
    }

    /// The type that holds the values of both.
    #[must_use]
    pub fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Null, only) | (only, Self::Null) => only,
            (Self::Boolean, Self::Boolean) => Self::Boolean,
            (
                Self::Number { least, greatest, has_fraction },
                Self::Number { least: low, greatest: high, has_fraction: also },
            ) => {
                Self::Number { least: least.min(low), greatest: greatest.max(high), has_fraction: has_fraction || also }
            }
            (Self::Text { is_utf8 }, Self::Text { is_utf8: also }) => Self::Text { is_utf8: is_utf8 && also },
            (Self::List(items), Self::List(more)) => Self::List(Box::new(items.with(*more))),
            (Self::Object(mut fields), Self::Object(more)) => {
                for (key, new) in more {
                    match fields.iter_mut().find(|(known, _)| *known == key) {
                        Some((_, old)) => *old = std::mem::take(old).with(new),
                        None => fields.push((key, new)),
                    }
                }
                if fields.len() > MOST_KEYS { Self::Mixed } else { Self::Object(fields) }
            }
            _ => Self::Mixed,
        }
    }

    /// The keys that lead to each value that is no object.
    pub(super) fn leaves(&self) -> Vec<Vec<String>> {
        let Self::Object(fields) = self else { return vec![Vec::new()] };
        let below = |(key, field): &(String, Self)| {
            field.leaves().into_iter().map(|rest| [vec![key.clone()], rest].concat()).collect::<Vec<_>>()
        };
        fields.iter().flat_map(below).collect()
    }
}
