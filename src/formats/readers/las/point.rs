//! The eleven forms of a LAS point, and the extra bytes that may follow one.

use super::header::{FORMAT_OFFSET, Header, bytes_at};
use crate::diagnostic::Place;
use crate::formats::cloud::records::{Coding, Property, Records};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::input::scalar::Scalar::{self, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
use crate::formats::text;

/// Each entry is a byte, with the name and the width of each of its parts from the lowest bit up.
type Flags = &'static [&'static [(&'static str, u8)]];

const LEGACY_FLAGS: Flags = &[
    &[
        ("return_number", 3),
        ("number_of_returns", 3),
        ("scan_direction_flag", 1),
        ("edge_of_flight_line", 1),
    ],
    &[("classification", 5), ("synthetic", 1), ("key_point", 1), ("withheld", 1)],
];
const FLAGS: Flags = &[
    &[("return_number", 4), ("number_of_returns", 4)],
    &[
        ("synthetic", 1),
        ("key_point", 1),
        ("withheld", 1),
        ("overlap", 1),
        ("scanner_channel", 2),
        ("scan_direction_flag", 1),
        ("edge_of_flight_line", 1),
    ],
];
const WAVE_PACKET: [(&str, Scalar); 7] = [
    ("wavepacket_index", U8),
    ("wavepacket_offset", U64),
    ("wavepacket_size", U32),
    ("return_point_wave_location", F32),
    ("x_t", F32),
    ("y_t", F32),
    ("z_t", F32),
];

pub(super) fn records(header: &Header, context: &mut Context) -> Result<Records> {
    let (format, place) = (header.format, Place::Byte(FORMAT_OFFSET as u64));
    if format > 10 {
        return Err(diagnostic(format!("LAS has no point format {format}")).at(place));
    }
    let mut records = Records::default();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let coding = Coding::Scaled { scale: header.scale[axis], offset: header.offset[axis] };
        records.push(Property { coding, ..Property::new(name, 0, I32) });
    }
    records.push(Property::new("intensity", 0, U16));
    let is_legacy = format < 6;
    for byte in if is_legacy { LEGACY_FLAGS } else { FLAGS } {
        let mut shift = 0;
        for &(name, width) in *byte {
            let coding = Coding::Bits { shift, width };
            records.properties.push(Property { coding, ..Property::new(name, records.stride, U8) });
            shift += width;
        }
        records.stride += 1;
    }
    let mut rest = if is_legacy {
        vec![("scan_angle_rank", I8), ("user_data", U8)]
    } else {
        vec![("classification", U8), ("user_data", U8), ("scan_angle", I16)]
    };
    rest.push(("point_source_id", U16));
    if !matches!(format, 0 | 2) {
        rest.push(("gps_time", F64));
    }
    if matches!(format, 2 | 3 | 5 | 7 | 8 | 10) {
        rest.extend([("red", U16), ("green", U16), ("blue", U16)]);
    }
    if matches!(format, 8 | 10) {
        rest.push(("nir", U16));
    }
    if matches!(format, 4 | 5 | 9 | 10) {
        rest.extend(WAVE_PACKET);
    }
    rest.into_iter().for_each(|(name, scalar)| records.push(Property::new(name, 0, scalar)));
    if header.stride < records.stride {
        let (needed, stride) = (records.stride, header.stride);
        let message = format!("a point of format {format} takes {needed} bytes, not {stride}");
        return Err(diagnostic(message).at(place));
    }
    add_extra_bytes(&mut records, header, context);
    if records.stride < header.stride {
        let count = header.stride - records.stride;
        context.warn(diagnostic(format!(
            "left out {count} bytes of each point that the file does not describe"
        )));
    }
    records.stride = header.stride;
    Ok(records)
}

fn add_extra_bytes(records: &mut Records, header: &Header, context: &mut Context) {
    const TYPES: [Scalar; 10] = [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64];
    const HAS_SCALE: u8 = 1 << 3;
    const HAS_OFFSET: u8 = 1 << 4;
    for description in header.extra_bytes.as_chunks::<192>().0 {
        let (kind, options) = (usize::from(description[2]), description[3]);
        let name =
            text::name(description[4..36].split(|&byte| byte == 0).next().unwrap_or_default());
        let number = |flag: u8, at: usize| {
            (options & flag != 0).then(|| f64::from_le_bytes(bytes_at(description, at)))
        };
        let property = match kind {
            // Bytes of no type have their count in the place of the options.
            0 => Property { components: options.into(), ..Property::new(&name, 0, U8) },
            1..=30 => Property {
                components: (kind - 1) / 10 + 1,
                coding: match (number(HAS_SCALE, 112), number(HAS_OFFSET, 136)) {
                    (None, None) => Coding::Plain,
                    (scale, offset) => Coding::Scaled {
                        scale: scale.unwrap_or(1.0),
                        offset: offset.unwrap_or(0.0),
                    },
                },
                ..Property::new(&name, 0, TYPES[(kind - 1) % 10])
            },
            _ => return,
        };
        if records.stride + property.size() > header.stride {
            let message = format!("left out {}, for which the points have no room", quoted(&name));
            return context.warn(diagnostic(message));
        }
        if property.components > 0 {
            records.push(property);
        }
    }
}
