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
use crate::scene::{LabelNames, Scene};

/// Past this many points, the fields that a scanner left at zero are not worth their memory.
const MAX_POINTS_WITH_ZEROS: u64 = 20_000_000;

/// The ASPRS classes that mean the same in every version that defines them.
const CLASSES: LabelNames = LabelNames {
    field: "classification",
    names: &[
        (0, "never classified"),
        (1, "unclassified"),
        (2, "ground"),
        (3, "low vegetation"),
        (4, "medium vegetation"),
        (5, "high vegetation"),
        (6, "building"),
        (7, "low noise"),
        (9, "water"),
        (10, "rail"),
        (11, "road"),
        (13, "wire guard"),
        (14, "wire conductor"),
        (15, "tower"),
        (16, "wire connector"),
        (17, "bridge deck"),
        (18, "high noise"),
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
    Ok(Scene { label_names: Some(CLASSES), ..cloud.into_scene(&layout)? })
}
