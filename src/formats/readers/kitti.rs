//! KITTI's LiDAR scans: x, y, z and intensity as little-endian floats, with no header.

use crate::diagnostic::Place;
use crate::formats::cloud::records::{Property, Records};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::file_name;
use crate::formats::format::{Evidence, Head};
use crate::formats::input::Input;
use crate::formats::input::scalar::Scalar;
use crate::scene::Scene;

/// nuScenes adds the fifth, in files that end in `.pcd.bin`.
const NAMES: [&str; 5] = ["x", "y", "z", "intensity", "ring"];

/// The first bytes may by chance be those of another format, so a likely scan counts as signed.
pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    let numbers = Vec::from_iter(head.bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes));
    let is_distance = |&value: &f32| value == 0.0 || (1e-20..1e5).contains(&value.abs());
    let is_level = |&value: &f32| {
        is_distance(&value) && value >= 0.0 && (value <= 1.0 || value.fract() == 0.0)
    };
    let is_scan = |width: usize| {
        let is_point =
            |point: &[f32]| point[..3].iter().all(is_distance) && point[3..].iter().all(is_level);
        numbers.len() >= width && numbers.chunks_exact(width).all(is_point)
    };
    (head.extension == "bin" && (is_scan(4) || is_scan(5))).then_some(Evidence::Signature)
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let name = context.name().to_ascii_lowercase();
    let has_ring = file_name::without_gz(&name).ends_with(".pcd.bin");
    let mut records = Records::default();
    for name in &NAMES[..4 + usize::from(has_ring)] {
        records.push(Property::new(name, 0, Scalar::F32));
    }
    let (size, stride) = (input.remaining(), records.stride as u64);
    if !size.is_multiple_of(stride) {
        let message =
            format!("not a KITTI scan, or cut short: its size is no multiple of {stride} bytes");
        return Err(diagnostic(message).at(Place::Byte(size - size % stride)));
    }
    context.limits().check_points(size / stride)?;
    let layout = records.layout()?;
    records.read_cloud(input, size / stride, &layout)?.into_scene(&layout)
}
