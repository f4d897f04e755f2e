//! Buffer views that meshoptimizer has compressed.
//!
//! The decoder assumes a stride and a count that the format allows, so others stop here.

use optimesh::{indexcodec, vertexcodec, vertexfilter};

use super::schema::{Meshopt, MeshoptFilter, MeshoptMode};
use crate::formats::input::panics;

const MAX_STRIDE: usize = 256;

pub(super) fn unpack(packed: &[u8], view: &Meshopt) -> Option<Vec<u8>> {
    panics::catch(|| match view.mode {
        MeshoptMode::Attributes => attributes(packed, view),
        MeshoptMode::Triangles | MeshoptMode::Indices => indices(packed, view),
    })?
}

fn indices(packed: &[u8], view: &Meshopt) -> Option<Vec<u8>> {
    let (count, stride) = (view.count, view.byte_stride);
    // An index takes at least a third of a byte.
    if !matches!(stride, 2 | 4) || count / 3 > packed.len() {
        return None;
    }
    let mut indices = vec![0_u32; count];
    match view.mode {
        MeshoptMode::Triangles if !count.is_multiple_of(3) => return None,
        MeshoptMode::Triangles => indexcodec::decode_index_buffer(&mut indices, packed).ok()?,
        _ => indexcodec::decode_index_sequence(&mut indices, packed).ok()?,
    }
    Some(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
}

fn attributes(packed: &[u8], view: &Meshopt) -> Option<Vec<u8>> {
    let (count, stride) = (view.count, view.byte_stride);
    if !(4..=MAX_STRIDE).contains(&stride) || !stride.is_multiple_of(4) {
        return None;
    }
    let mut bytes = vec![0; count.checked_mul(stride)?];
    vertexcodec::decode_vertex_buffer(&mut bytes, count, stride, packed).ok()?;
    let shorts = |bytes: &mut [u8], filter| {
        filter_as(bytes, i16::from_le_bytes, filter, i16::to_le_bytes);
    };
    match (view.filter, stride) {
        (MeshoptFilter::None, _) => {}
        (MeshoptFilter::Octahedral, 4) => {
            let filter = vertexfilter::decode_filter_oct8;
            filter_as(&mut bytes, i8::from_le_bytes, filter, i8::to_le_bytes);
        }
        (MeshoptFilter::Octahedral, 8) => shorts(&mut bytes, vertexfilter::decode_filter_oct16),
        (MeshoptFilter::Quaternion, 8) => shorts(&mut bytes, vertexfilter::decode_filter_quat),
        (MeshoptFilter::Color, 4) => vertexfilter::decode_filter_color8(&mut bytes),
        (MeshoptFilter::Color, 8) => {
            let filter = vertexfilter::decode_filter_color16;
            filter_as(&mut bytes, u16::from_le_bytes, filter, u16::to_le_bytes);
        }
        (MeshoptFilter::Exponential, _) => {
            let filter = vertexfilter::decode_filter_exp;
            filter_as(&mut bytes, u32::from_le_bytes, filter, u32::to_le_bytes);
        }
        _ => return None,
    }
    Some(bytes)
}

/// Runs a filter over the bytes as numbers of `SIZE` bytes each.
fn filter_as<T, const SIZE: usize>(
    bytes: &mut [u8],
    from_bytes: impl Fn([u8; SIZE]) -> T,
    filter: fn(&mut [T]),
    to_bytes: impl Fn(T) -> [u8; SIZE],
) {
    let (chunks, _) = bytes.as_chunks_mut();
    let mut numbers = Vec::from_iter(chunks.iter().copied().map(from_bytes));
    filter(&mut numbers);
    for (chunk, number) in chunks.iter_mut().zip(numbers) {
        *chunk = to_bytes(number);
    }
}
