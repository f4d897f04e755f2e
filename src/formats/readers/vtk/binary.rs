//! The binary data of an XML file's array: a header, and then the numbers, perhaps in compressed blocks.

use std::borrow::Cow;
use std::io::Read;
use std::sync::OnceLock;

use flate2::{Decompress, FlushDecompress};

use super::base64::Bytes;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::volume::{Number, decode_numbers};
use crate::parallel;
use crate::progress::Progress;

/// One task decodes about this many bytes.
const BYTES_PER_TASK: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(super) enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// What a file says of all its binary arrays.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub endian: Endian,
    /// The type of the sizes in an array's header.
    pub header: Scalar,
    pub compressor: Option<Compressor>,
}

/// The compressed blocks that hold an array's numbers.
struct Compressed<'a> {
    packed: Cow<'a, [u8]>,
    packed_sizes: Vec<usize>,
    /// Every block but the last unpacks to this many bytes.
    block_size: usize,
    unpacked_size: usize,
}

impl Encoding {
    pub fn read<T: Number>(
        self,
        mut bytes: Bytes,
        scalar: Scalar,
        count: usize,
        context: &mut Context,
    ) -> Result<Vec<T>> {
        let Some(compressor) = self.compressor else {
            let data = self.plain(&mut bytes, scalar, count)?;
            context.spend_items(count, size_of::<T>())?;
            return Ok(decoded(&data, scalar, self.endian));
        };
        let compressed = self.compressed(&mut bytes, scalar, count)?;
        context.spend_items(count, size_of::<T>())?;
        let (groups, group_size) = compressed.groups(scalar, context)?;
        let (mut numbers, progress) = (vec![T::default(); count], context.progress());
        let (outputs, failure) = (numbers.chunks_mut(group_size / scalar.size()), OnceLock::new());
        parallel::for_each(groups.iter().zip(outputs), |(group, numbers)| {
            if failure.get().is_none() {
                match group.unpack(compressor, progress) {
                    Ok(bytes) => decode_numbers(&bytes, scalar, self.endian, numbers),
                    Err(error) => _ = failure.set(error),
                }
            }
        });
        failure.into_inner().map_or(Ok(numbers), Err)
    }

    fn plain<'a>(
        self,
        bytes: &mut Bytes<'a>,
        scalar: Scalar,
        count: usize,
    ) -> Result<Cow<'a, [u8]>> {
        let wanted = wanted_size(scalar, count, self.sizes(bytes, 1)?[0])?;
        bytes.take(wanted)
    }

    fn compressed<'a>(
        self,
        bytes: &mut Bytes<'a>,
        scalar: Scalar,
        count: usize,
    ) -> Result<Compressed<'a>> {
        let header = self.sizes(bytes, 3)?;
        let (block_count, block_size) = (header[0], header[1]);
        let last_size = if header[2] == 0 { block_size } else { header[2] };
        let unpacked_size = block_count
            .checked_sub(1)
            .map_or(0, |full| full.saturating_mul(block_size).saturating_add(last_size));
        let wanted = wanted_size(scalar, count, unpacked_size)?;
        let block_size = if block_count == 1 { last_size } else { block_size };
        if block_size == 0 || last_size > block_size {
            return Err(diagnostic("the sizes of the compressed blocks are impossible"));
        }
        let mut packed_sizes = self.sizes(bytes, block_count)?;
        packed_sizes.truncate(wanted.div_ceil(block_size));
        let packed = bytes.take(packed_sizes.iter().copied().fold(0, usize::saturating_add))?;
        Ok(Compressed { packed, packed_sizes, block_size, unpacked_size })
    }

    fn sizes(self, bytes: &mut Bytes, count: usize) -> Result<Vec<usize>> {
        let header = bytes.take(count.saturating_mul(self.header.size()))?;
        let size = |bytes: &[u8]| self.header.read(bytes, self.endian).unwrap_or_default() as usize;
        Ok(header.chunks_exact(self.header.size()).map(size).collect())
    }
}

/// The bytes that `count` numbers take, if the array has that many.
fn wanted_size(scalar: Scalar, count: usize, size: usize) -> Result<usize> {
    let wanted = count.saturating_mul(scalar.size());
    if size >= wanted {
        return Ok(wanted);
    }
    Err(diagnostic(format!("expected {count} numbers, found {}", size / scalar.size())))
}

/// All the numbers in the data, decoded on all cores.
pub(super) fn decoded<T: Number>(data: &[u8], scalar: Scalar, endian: Endian) -> Vec<T> {
    let mut numbers = vec![T::default(); data.len() / scalar.size()];
    let outputs = numbers.chunks_mut(BYTES_PER_TASK / scalar.size());
    parallel::for_each(data.chunks(BYTES_PER_TASK).zip(outputs), |(data, numbers)| {
        decode_numbers(data, scalar, endian, numbers);
    });
    numbers
}

/// The blocks that one task unpacks.
struct Group<'a> {
    blocks: Vec<&'a [u8]>,
    block_size: usize,
    unpacked_size: usize,
}

impl Compressed<'_> {
    /// Also gives the bytes that a whole group unpacks to.
    fn groups(&self, scalar: Scalar, context: &Context) -> Result<(Vec<Group<'_>>, usize)> {
        let Self { block_size, unpacked_size, .. } = *self;
        // A group starts at a whole number, even where a block ends inside one.
        let aligned = if block_size.is_multiple_of(scalar.size()) { 1 } else { scalar.size() };
        let blocks_per_group = (BYTES_PER_TASK / block_size).max(1).next_multiple_of(aligned);
        let group_size = blocks_per_group.saturating_mul(block_size);
        context.limits().check_data(group_size.min(unpacked_size) as u64)?;
        let (mut groups, mut rest) = (Vec::new(), &self.packed[..]);
        for sizes in self.packed_sizes.chunks(blocks_per_group) {
            groups.push(Group {
                blocks: sizes.iter().filter_map(|&size| rest.split_off(..size)).collect(),
                block_size,
                unpacked_size: group_size.min(unpacked_size - groups.len() * group_size),
            });
        }
        Ok((groups, group_size))
    }
}

impl Group<'_> {
    fn unpack(&self, compressor: Compressor, progress: &Progress) -> Result<Vec<u8>> {
        progress.check()?;
        let (mut unpacked, mut zlib) = (vec![0; self.unpacked_size], Decompress::new(true));
        for (block, output) in self.blocks.iter().zip(unpacked.chunks_mut(self.block_size)) {
            if !compressor.unpack(block, output, &mut zlib) {
                return Err(diagnostic("a compressed block is damaged"));
            }
        }
        Ok(unpacked)
    }
}

impl Compressor {
    /// Says whether the block filled the output.
    fn unpack(self, block: &[u8], output: &mut [u8], zlib: &mut Decompress) -> bool {
        /// The greatest preset of xz needs 65 MiB.
        const LZMA_MEMORY_KIB: u32 = 80 << 10;
        match self {
            Self::Zlib => {
                zlib.reset(true);
                let status = zlib.decompress(block, output, FlushDecompress::Finish);
                matches!(status, Ok(flate2::Status::StreamEnd))
                    && zlib.total_out() == output.len() as u64
            }
            Self::Lz4 => lz4_flex::block::decompress_into(block, output)
                .is_ok_and(|size| size == output.len()),
            Self::Lzma => {
                let mut reader = lzma_rust2::XzReader::new_mem_limit(block, false, LZMA_MEMORY_KIB);
                // Reading on to the end tests the checksum.
                reader.read_exact(output).is_ok() && matches!(reader.read(&mut [0]), Ok(0))
            }
        }
    }
}
