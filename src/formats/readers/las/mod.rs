//! ASPRS LAS 1.0 to 1.4, and LAZ, which is LAS with compressed points.

mod chunks;
mod header;
mod point;

use self::header::Header;
use crate::formats::cloud::Layout;
use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::formats::format::{Evidence, Head};
use crate::formats::input::Input;
use crate::scene::{Scene, StandardLabels};

/// Past this many points, the fields that a scanner left at zero are not worth their memory.
const MAX_POINTS_WITH_ZEROS: u64 = 20_000_000;

/// The ASPRS classes that mean the same in every version that defines them.
const CLASSES: StandardLabels = StandardLabels {
    field: "classification",
    labels: &[
        (0, "never classified", [110, 120, 140]),
        (1, "unclassified", [175, 175, 175]),
        (2, "ground", [190, 125, 55]),
        (3, "low vegetation", [170, 220, 110]),
        (4, "medium vegetation", [90, 185, 80]),
        (5, "high vegetation", [30, 135, 70]),
        (6, "building", [225, 70, 60]),
        (7, "low noise", [220, 80, 210]),
        (9, "water", [60, 130, 235]),
        (10, "rail", [150, 100, 190]),
        (11, "road", [95, 95, 95]),
        (13, "wire guard", [245, 225, 120]),
        (14, "wire conductor", [240, 200, 30]),
        (15, "tower", [250, 150, 170]),
        (16, "wire connector", [70, 205, 205]),
        (17, "bridge deck", [150, 185, 240]),
        (18, "high noise", [150, 30, 130]),
    ],
};

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    head.bytes.starts_with(b"LASF").then_some(Evidence::Signature)
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let header = Header::read(input)?;
    context.limits().check_points(header.count)?;
    let records = point::records(&header, context)?;
    let layout = Layout { omits_zeros: header.count > MAX_POINTS_WITH_ZEROS, ..records.layout()? };
    input.seek(header.points_start);
    let cloud = if header.is_compressed && header.count > 0 {
        chunks::read(input, &header, &records, &layout, context.progress())?
    } else {
        records.read_cloud(input, header.count, &layout)?
    };
    Ok(Scene { standard_labels: Some(CLASSES), ..cloud.into_scene(&layout)? })
}
