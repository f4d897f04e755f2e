//! A *column* holds one property of many points, nodes or cells, in a type that is narrow but exact.

use crate::formats::diagnostics::Result;
use crate::formats::input::scalar::Scalar;
use crate::formats::limits::{collect, extend, reserve};
use crate::scene::Scene;
use crate::scene::attributes::{Array, Domain};

#[derive(Clone, Debug)]
pub(crate) enum Column {
    U8(Vec<u8>),
    U16(Vec<u16>),
    I32(Vec<i32>),
    F32(Vec<f32>),
    F64(Vec<f64>),
}

macro_rules! with_list {
    ($column:expr, $list:ident => $body:expr) => {
        match $column {
            Column::U8($list) => $body,
            Column::U16($list) => $body,
            Column::I32($list) => $body,
            Column::F32($list) => $body,
            Column::F64($list) => $body,
        }
    };
}

impl Default for Column {
    fn default() -> Self {
        Self::U8(Vec::new())
    }
}

impl Column {
    /// Floats keep their type. Integers start as bytes, and widen as they must.
    pub fn for_scalar(scalar: Scalar) -> Self {
        match scalar {
            Scalar::F32 => Self::F32(Vec::new()),
            Scalar::F64 => Self::F64(Vec::new()),
            _ => Self::default(),
        }
    }

    pub fn len(&self) -> usize {
        with_list!(self, list => list.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn bytes_per_value(&self) -> usize {
        match self {
            Self::U8(_) => 1,
            Self::U16(_) => 2,
            Self::I32(_) | Self::F32(_) => 4,
            Self::F64(_) => 8,
        }
    }

    #[inline]
    pub fn try_get(&self, index: usize) -> Option<f64> {
        (index < self.len()).then(|| self.get(index))
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> f64 {
        match self {
            Self::U8(list) => list[index].into(),
            Self::U16(list) => list[index].into(),
            Self::I32(list) => list[index].into(),
            Self::F32(list) => list[index].into(),
            Self::F64(list) => list[index],
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// A column of single precision rounds the value, and any other keeps it exactly.
    #[inline]
    pub fn push(&mut self, value: f64) -> Result<()> {
        #[inline(always)]
        fn add<T>(list: &mut Vec<T>, value: T) -> Result<()> {
            reserve(list, 1)?;
            list.push(value);
            Ok(())
        }
        match self {
            Self::U8(list) if f64::from(value as u8) == value => add(list, value as u8),
            Self::U16(list) if f64::from(value as u16) == value => add(list, value as u16),
            Self::I32(list) if f64::from(value as i32) == value => add(list, value as i32),
            Self::F32(list) => add(list, value as f32),
            Self::F64(list) => add(list, value),
            _ => {
                self.widen()?;
                self.push(value)
            }
        }
    }

    #[cold]
    fn widen(&mut self) -> Result<()> {
        *self = match &*self {
            Self::U8(list) => Self::U16(collect(list.iter().map(|&value| value.into()))?),
            Self::U16(list) => Self::I32(collect(list.iter().map(|&value| value.into()))?),
            _ => Self::F64(collect(self.iter())?),
        };
        Ok(())
    }

    pub fn append(&mut self, more: Self) -> Result<()> {
        if self.is_empty() {
            *self = more;
            return Ok(());
        }
        match (&mut *self, &more) {
            (Self::U8(list), Self::U8(more)) => extend(list, more),
            (Self::U16(list), Self::U16(more)) => extend(list, more),
            (Self::I32(list), Self::I32(more)) => extend(list, more),
            (Self::F32(list), Self::F32(more)) => extend(list, more),
            (Self::F64(list), Self::F64(more)) => extend(list, more),
            _ => more.iter().try_for_each(|value| self.push(value)),
        }
    }

    /// The same type of column, with this many zeros.
    pub fn zeros(&self, count: usize) -> Result<Self> {
        Ok(match self {
            Self::F32(_) => Self::F32(collect(std::iter::repeat_n(0.0, count))?),
            Self::F64(_) => Self::F64(collect(std::iter::repeat_n(0.0, count))?),
            _ => Self::U8(collect(std::iter::repeat_n(0, count))?),
        })
    }

    /// One column with the first value of each of these, then the second of each, and so on.
    pub fn interleaved(mut columns: Vec<Self>) -> Result<Self> {
        if columns.len() < 2 {
            return Ok(columns.pop().unwrap_or_default());
        }
        let is_single = columns.iter().all(|column| matches!(column, Self::F32(_)));
        let mut all = if is_single { Self::F32(Vec::new()) } else { Self::default() };
        for row in 0..columns.iter().map(Self::len).min().unwrap_or(0) {
            columns.iter().try_for_each(|column| all.push(column.get(row)))?;
        }
        Ok(all)
    }

    pub fn into_field(
        self,
        scene: &mut Scene,
        name: &str,
        domain: Domain,
        first: usize,
        components: usize,
    ) {
        with_list!(self, list => {
            let array = Array::with_components(components, list).unwrap_or_default();
            scene.set_field(name, domain, array.starting_at(first));
        });
    }
}
