//! Binary vertices of a fixed size, which are read in parallel blocks rather than number by number.

use super::colors::Colors;
use super::header::Element;
use super::record::{Record, Semantic};
use crate::formats::cloud::records::{Property, Records};
use crate::formats::cloud::{ColorColumns, Layout};
use crate::formats::input::scalar::Endian;

pub(super) const POSITION: [Semantic; 3] = [Semantic::X, Semantic::Y, Semantic::Z];
pub(super) const NORMAL: [Semantic; 3] = [Semantic::NormalX, Semantic::NormalY, Semantic::NormalZ];

/// The form of the element's records, unless they hold a list.
pub(super) fn records(element: &Element, endian: Endian) -> Option<Records> {
    let mut records = Records::default();
    for property in &element.properties {
        if property.list.is_some() {
            return None;
        }
        records.push(Property { endian, ..Property::new(&property.name, 0, property.scalar) });
    }
    Some(records)
}

/// A layout with no fields yet, if each triple is whole and any colours are bytes.
pub(super) fn layout(record: &Record, colors: &Colors) -> Option<Layout> {
    let triple = |semantics: [Semantic; 3]| {
        let [a, b, c] = semantics.map(|semantic| record.place_of(semantic));
        Some([a?, b?, c?])
    };
    let normal = if record.has(Semantic::NormalX) { Some(triple(NORMAL)?) } else { None };
    let color = match colors {
        Colors::None => None,
        Colors::Bytes { .. } => Some(ColorColumns::Bytes {
            channels: triple([Semantic::Red, Semantic::Green, Semantic::Blue])?,
            alpha: record.place_of(Semantic::Alpha),
        }),
        Colors::Unscaled { .. } | Colors::Splat(_) => return None,
    };
    Some(Layout { position: triple(POSITION)?, normal, color, ..Layout::default() })
}
