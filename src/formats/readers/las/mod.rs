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
use crate::scene::Scene;

/// Past this many points, the fields that a scanner left at zero are not worth their memory.
const MAX_POINTS_WITH_ZEROS: u64 = 20_000_000;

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
    cloud.into_scene(&layout)
}
