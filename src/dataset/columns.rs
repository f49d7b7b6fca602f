//! A [`Table`] is a struct of plain vectors that converts to and from an Arrow batch. `table!` declares one.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, UInt8Type, UInt32Type, UInt64Type};
use arrow_array::{Array, ArrayRef, BinaryArray, FixedSizeBinaryArray, PrimitiveArray, RecordBatch, StringArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{ArrowError, DataType};
use encoding_rs::UTF_8;

use crate::similarity::Signature;

/// How a column is stored.
#[derive(Clone, Copy, Debug)]
pub enum Storage {
    /// As it is, for hashes, which do not compress.
    Raw,
    /// Bit-packed differences, for sorted or small numbers.
    Delta,
    /// LZ4, for tokens, which repeat in long stretches and are too many for anything slower.
    Quick,
    /// Zstandard, for text.
    Compressed,
}

/// Rows held column by column.
pub trait Table: Default {
    /// The folder of the table's parts. A struct with fewer columns and the same name reads only those.
    const NAME: &'static str;

    fn columns() -> Vec<(&'static str, DataType, Storage)>;
    fn into_arrays(self) -> Result<Vec<ArrayRef>, ArrowError>;
    /// `None` if a column is missing or has another type.
    fn append(&mut self, batch: &RecordBatch) -> Option<()>;
    fn reserve(&mut self, rows: usize);
    fn rows(&self) -> usize;
}

pub trait Column: Default {
    const TYPE: DataType;

    fn into_array(self) -> Result<ArrayRef, ArrowError>;
    fn append_array(&mut self, array: &ArrayRef) -> Option<()>;
}

macro_rules! number_column {
    ($native:ty, $arrow:ty, $type:ident) => {
        impl Column for Vec<$native> {
            const TYPE: DataType = DataType::$type;

            fn into_array(self) -> Result<ArrayRef, ArrowError> {
                Ok(Arc::new(PrimitiveArray::<$arrow>::from(self)))
            }

            fn append_array(&mut self, array: &ArrayRef) -> Option<()> {
                array.as_primitive_opt::<$arrow>().map(|array| self.extend_from_slice(array.values()))
            }
        }
    };
}

number_column!(u8, UInt8Type, UInt8);
number_column!(u32, UInt32Type, UInt32);
number_column!(u64, UInt64Type, UInt64);
number_column!(f64, Float64Type, Float64);

impl Column for Vec<Signature> {
    const TYPE: DataType = DataType::FixedSizeBinary(64);

    fn into_array(self) -> Result<ArrayRef, ArrowError> {
        let bytes: Vec<[[u8; 8]; 8]> = self.iter().map(|signature| signature.0.map(u64::to_le_bytes)).collect();
        Ok(Arc::new(FixedSizeBinaryArray::try_new(64, bytes.into_flattened().into_flattened().into(), None)?))
    }

    fn append_array(&mut self, array: &ArrayRef) -> Option<()> {
        let array = array.as_fixed_size_binary_opt().filter(|array| array.value_length() == 64)?;
        let signatures = array.value_data().as_chunks::<8>().0.as_chunks::<8>().0;
        self.extend(signatures.iter().map(|words| Signature(words.map(u64::from_le_bytes))));
        Some(())
    }
}

impl Column for Vec<Vec<u8>> {
    const TYPE: DataType = DataType::Binary;

    fn into_array(self) -> Result<ArrayRef, ArrowError> {
        Ok(Arc::new(BinaryArray::from_iter_values(self)))
    }

    fn append_array(&mut self, array: &ArrayRef) -> Option<()> {
        self.extend(array.as_binary_opt::<i32>()?.iter().map(|bytes| bytes.unwrap_or_default().to_vec()));
        Some(())
    }
}

/// A column of strings in one buffer.
#[derive(Clone, Debug, Default)]
pub struct Text {
    text: String,
    ends: Vec<usize>,
}

impl Text {
    pub fn push(&mut self, value: &str) {
        self.text.push_str(value);
        self.ends.push(self.text.len());
    }

    #[inline]
    pub fn get(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[row]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|row| self.get(row))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn reserve(&mut self, rows: usize) {
        self.ends.reserve(rows);
    }
}

impl Column for Text {
    const TYPE: DataType = DataType::Utf8;

    fn into_array(self) -> Result<ArrayRef, ArrowError> {
        if i32::try_from(self.text.len()).is_err() {
            return Err(ArrowError::OffsetOverflowError(self.text.len()));
        }
        let offsets = OffsetBuffer::new([0].into_iter().chain(self.ends.iter().map(|&end| end as i32)).collect());
        Ok(Arc::new(StringArray::try_new(offsets, self.text.into_bytes().into(), None)?))
    }

    fn append_array(&mut self, array: &ArrayRef) -> Option<()> {
        let array = array.as_string_opt::<i32>()?;
        let offsets = array.value_offsets();
        let (first, last, start) = (offsets[0] as usize, offsets[array.len()] as usize, self.text.len());
        self.text
            .push_str(&UTF_8.decode_without_bom_handling_and_without_replacement(&array.value_data()[first..last])?);
        self.ends.extend(offsets[1..].iter().map(|&end| start + (end as usize - first)));
        Some(())
    }
}

macro_rules! table {
    ($(#[$doc:meta])* $type:ident = $name:literal {
        $($(#[$field_doc:meta])* $field:ident: $column:ty as $storage:ident,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        pub struct $type {
            $($(#[$field_doc])* pub $field: $column,)+
        }

        impl Table for $type {
            const NAME: &'static str = $name;

            fn columns() -> Vec<(&'static str, arrow_schema::DataType, Storage)> {
                vec![$((stringify!($field), <$column>::TYPE, Storage::$storage)),+]
            }

            fn into_arrays(self) -> Result<Vec<arrow_array::ArrayRef>, arrow_schema::ArrowError> {
                Ok(vec![$(self.$field.into_array()?),+])
            }

            fn append(&mut self, batch: &arrow_array::RecordBatch) -> Option<()> {
                $(self.$field.append_array(batch.column_by_name(stringify!($field))?)?;)+
                Some(())
            }

            fn reserve(&mut self, rows: usize) {
                $(self.$field.reserve(rows);)+
            }

            fn rows(&self) -> usize {
                [$(self.$field.len()),+][0]
            }
        }
    };
}

pub(super) use table;
