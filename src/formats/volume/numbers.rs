//! Reading an array of numbers into another type than the file has it in.

use crate::formats::column::Column;
use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::formats::input::scalar::{Endian, Scalar};

/// A type that an array is read into. An index is a `u32`, and is `u32::MAX` if it is out of range.
pub(crate) trait Number: Copy + Default + Send + Sync {
    fn of_float(value: f64) -> Self;
    fn of_integer(value: i64) -> Self;
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            #[inline(always)]
            fn of_float(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn of_integer(value: i64) -> Self {
                value as Self
            }
        }
    )*};
}

numbers!(u8, u16, i32, f32, f64);

impl Number for u32 {
    #[inline(always)]
    fn of_float(value: f64) -> Self {
        if f64::from(value as Self) == value { value as Self } else { Self::MAX }
    }

    #[inline(always)]
    fn of_integer(value: i64) -> Self {
        Self::try_from(value).unwrap_or(Self::MAX)
    }
}

/// Fills `numbers` from binary data, as far as both go.
pub(crate) fn decode_numbers<T: Number>(
    bytes: &[u8],
    scalar: Scalar,
    endian: Endian,
    numbers: &mut [T],
) {
    #[inline(always)]
    fn each<T, const N: usize>(bytes: &[u8], numbers: &mut [T], read: impl Fn([u8; N]) -> T) {
        numbers
            .iter_mut()
            .zip(bytes.as_chunks().0)
            .for_each(|(number, &bytes)| *number = read(bytes));
    }
    match (scalar, endian) {
        (Scalar::U8, _) => each(bytes, numbers, |[byte]| T::of_integer(byte.into())),
        (Scalar::I32, Endian::Little) => {
            each(bytes, numbers, |bytes| T::of_integer(i32::from_le_bytes(bytes).into()))
        }
        (Scalar::I64, Endian::Little) => {
            each(bytes, numbers, |bytes| T::of_integer(i64::from_le_bytes(bytes)))
        }
        (Scalar::F32, Endian::Little) => {
            each(bytes, numbers, |bytes| T::of_float(f32::from_le_bytes(bytes).into()))
        }
        (Scalar::F64, Endian::Little) => {
            each(bytes, numbers, |bytes| T::of_float(f64::from_le_bytes(bytes)))
        }
        _ => {
            for (number, bytes) in numbers.iter_mut().zip(bytes.chunks_exact(scalar.size())) {
                *number = T::of_float(scalar.read(bytes, endian).unwrap_or_default());
            }
        }
    }
}

/// One array in a file, in whatever encoding.
pub(crate) trait NumberSource {
    fn scalar(&self) -> Scalar;
    /// Reads just `count` numbers, within the limit on data.
    fn read<T: Number>(&mut self, count: usize, context: &mut Context) -> Result<Vec<T>>;

    /// Reads `count` numbers into the narrowest type that holds what the file's type can.
    fn read_column(&mut self, count: usize, context: &mut Context) -> Result<Column> {
        Ok(match self.scalar() {
            Scalar::U8 => Column::U8(self.read(count, context)?),
            Scalar::U16 => Column::U16(self.read(count, context)?),
            Scalar::I8 | Scalar::I16 | Scalar::I32 => Column::I32(self.read(count, context)?),
            Scalar::U32 | Scalar::I64 | Scalar::U64 => {
                let wide: Vec<f64> = self.read(count, context)?;
                if wide.iter().all(|&value| f64::from(value as i32) == value) {
                    Column::I32(wide.iter().map(|&value| value as i32).collect())
                } else {
                    Column::F64(wide)
                }
            }
            Scalar::F32 => Column::F32(self.read(count, context)?),
            Scalar::F64 => Column::F64(self.read(count, context)?),
        })
    }
}
