//! Buffer views that meshoptimizer has compressed.
//!
//! The C library aborts on a stride or a count that the format forbids, so those stop here.

use ::meshopt::encoding as codec;

use super::schema::{Meshopt, MeshoptFilter, MeshoptMode};

pub(super) fn unpack(packed: &[u8], view: &Meshopt) -> Option<Vec<u8>> {
    let (count, stride) = (view.count, view.byte_stride);
    let indices: Vec<u32> = match view.mode {
        MeshoptMode::Attributes => return filter(attributes(packed, count, stride)?, view),
        _ if !matches!(stride, 2 | 4) => return None,
        MeshoptMode::Triangles if !count.is_multiple_of(3) => return None,
        // An index takes at least a third of a byte.
        _ if count / 3 > packed.len() => return None,
        MeshoptMode::Triangles => codec::decode_index_buffer(packed, count).ok()?,
        MeshoptMode::Indices => codec::decode_index_sequence(packed, count).ok()?,
    };
    Some(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
}

/// The crate takes the stride from a type, so there is one for each of the 64 strides.
fn attributes(packed: &[u8], count: usize, stride: usize) -> Option<Vec<u8>> {
    #[derive(Clone)]
    struct Vertex<const WORDS: usize>([[u8; 4]; WORDS]);

    impl<const WORDS: usize> Default for Vertex<WORDS> {
        fn default() -> Self {
            Self([[0; 4]; WORDS])
        }
    }

    fn decode<const WORDS: usize>(packed: &[u8], count: usize) -> Option<Vec<u8>> {
        let vertices = codec::decode_vertex_buffer::<Vertex<WORDS>>(packed, count).ok()?;
        Some(
            Vec::from_iter(vertices.into_iter().map(|vertex| vertex.0))
                .into_flattened()
                .into_flattened(),
        )
    }

    macro_rules! by_words {
        ($($words:literal)*) => {
            match (stride / 4, stride % 4) {
                $(($words, 0) => decode::<$words>(packed, count),)*
                _ => None,
            }
        };
    }
    by_words!(
        1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
        33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64
    )
}

fn filter(mut bytes: Vec<u8>, view: &Meshopt) -> Option<Vec<u8>> {
    match (view.filter, view.byte_stride) {
        (MeshoptFilter::None, _) => {}
        (MeshoptFilter::Octahedral, 4) => codec::decode_filter_oct(bytes.as_chunks_mut().0),
        (MeshoptFilter::Color, 4) => codec::decode_filter_color(bytes.as_chunks_mut().0),
        (MeshoptFilter::Octahedral, 8) => as_shorts(&mut bytes, codec::decode_filter_oct),
        (MeshoptFilter::Color, 8) => as_shorts(&mut bytes, codec::decode_filter_color),
        (MeshoptFilter::Quaternion, 8) => as_shorts(&mut bytes, codec::decode_filter_quat),
        (MeshoptFilter::Exponential, _) => {
            let mut words =
                Vec::from_iter(bytes.as_chunks().0.iter().map(|&word| [u32::from_le_bytes(word)]));
            codec::decode_filter_exp(&mut words);
            bytes = words.iter().flat_map(|[word]| word.to_le_bytes()).collect();
        }
        _ => return None,
    }
    Some(bytes)
}

fn as_shorts(bytes: &mut Vec<u8>, filter: fn(&mut [[i16; 4]])) {
    let mut shorts = Vec::from_iter(bytes.as_chunks().0.iter().copied().map(i16::from_le_bytes));
    filter(shorts.as_chunks_mut().0);
    *bytes = shorts.iter().flat_map(|short| short.to_le_bytes()).collect();
}
