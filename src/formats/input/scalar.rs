//! Numbers in binary files.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Endian {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    #[inline(always)]
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The value that stands for 1 where a short integer holds a fraction.
    pub fn full_scale(self) -> Option<f64> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            _ => None,
        }
    }

    /// The number at the start of `bytes`, if they are long enough.
    #[inline(always)]
    pub fn read(self, bytes: &[u8], endian: Endian) -> Option<f64> {
        #[inline(always)]
        fn little<const N: usize>(bytes: &[u8], endian: Endian) -> Option<[u8; N]> {
            let mut bytes = *bytes.first_chunk()?;
            if endian == Endian::Big {
                bytes.reverse();
            }
            Some(bytes)
        }
        Some(match self {
            Self::I8 => i8::from_le_bytes(little(bytes, endian)?).into(),
            Self::U8 => u8::from_le_bytes(little(bytes, endian)?).into(),
            Self::I16 => i16::from_le_bytes(little(bytes, endian)?).into(),
            Self::U16 => u16::from_le_bytes(little(bytes, endian)?).into(),
            Self::I32 => i32::from_le_bytes(little(bytes, endian)?).into(),
            Self::U32 => u32::from_le_bytes(little(bytes, endian)?).into(),
            Self::I64 => i64::from_le_bytes(little(bytes, endian)?) as f64,
            Self::U64 => u64::from_le_bytes(little(bytes, endian)?) as f64,
            Self::F32 => f32::from_le_bytes(little(bytes, endian)?).into(),
            Self::F64 => f64::from_le_bytes(little(bytes, endian)?),
        })
    }
}
