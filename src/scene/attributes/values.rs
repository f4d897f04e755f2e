//! The types that an attribute's values may have.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::array::Array;
use crate::color::Rgba;

pub(crate) trait Value: Copy + Default {
    fn wrap(array: Arc<Array<Self>>) -> Values;
    fn downcast(values: &Values) -> Option<&Array<Self>>;
    fn downcast_mut(values: &mut Values) -> Option<&mut Array<Self>>;
}

macro_rules! value_types {
    ($($variant:ident($type:ty)),*) => {
        /// An array of any type. Clones share it until one of them changes.
        #[derive(Clone, Debug)]
        pub(crate) enum Values {
            $($variant(Arc<Array<$type>>)),*
        }

        $(impl Value for $type {
            fn wrap(array: Arc<Array<Self>>) -> Values {
                Values::$variant(array)
            }

            fn downcast(values: &Values) -> Option<&Array<Self>> {
                if let Values::$variant(array) = values { Some(array) } else { None }
            }

            fn downcast_mut(values: &mut Values) -> Option<&mut Array<Self>> {
                if let Values::$variant(array) = values { Some(Arc::make_mut(array)) } else { None }
            }
        })*

        impl Values {
            pub(super) fn emptied(&self) -> Self {
                match self {
                    $(Self::$variant(array) => Self::$variant(array.emptied().into())),*
                }
            }

            pub(super) fn filtered(&self, kept: &[bool]) -> Self {
                match self {
                    $(Self::$variant(array) => Self::$variant(array.filtered(kept).into())),*
                }
            }

            pub(super) fn reverse(&mut self, ranges: impl Iterator<Item = std::ops::Range<usize>>) {
                match self {
                    $(Self::$variant(array) => {
                        let array = Arc::make_mut(array);
                        ranges.for_each(|elements| array.reverse(elements));
                    })*
                }
            }

            /// Adds the other's elements from `first` on. Returns false, with nothing changed, if
            /// its type or its number of components differs.
            pub(super) fn try_append(&mut self, first: usize, other: &Self) -> bool {
                match (self, other) {
                    $((Self::$variant(array), Self::$variant(other))
                        if array.components() == other.components() =>
                    {
                        Arc::make_mut(array).append(first, other);
                        true
                    })*
                    _ => false,
                }
            }
        }
    };
}

value_types!(Vec2(Vec2), Vec3(Vec3), Rgba(Rgba), U8(u8), U16(u16), I32(i32), F32(f32), F64(f64));
