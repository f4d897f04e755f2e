//! The binary data of an XML file's array: a header, and then the numbers, perhaps in compressed blocks.

use std::io::Read;

use flate2::{Decompress, FlushDecompress};
use rayon::prelude::*;

use super::base64::Bytes;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::volume::{Number, convert, spend};

/// One task converts about this many bytes.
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

impl Encoding {
    pub fn read<T: Number>(
        self,
        mut bytes: Bytes,
        scalar: Scalar,
        count: usize,
        context: &mut Context,
    ) -> Result<Vec<T>> {
        let wanted = count.saturating_mul(scalar.size());
        let check_size = |size: usize| {
            if size >= wanted {
                return Ok(());
            }
            Err(diagnostic(format!("expected {count} numbers, found {}", size / scalar.size())))
        };
        let Some(compressor) = self.compressor else {
            check_size(self.sizes(&mut bytes, 1)?[0])?;
            let data = bytes.take(wanted)?;
            spend::<T>(context, count)?;
            return Ok(converted(&data, scalar, self.endian));
        };
        let header = self.sizes(&mut bytes, 3)?;
        let (block_count, block_size) = (header[0], header[1]);
        let last_size = if header[2] == 0 { block_size } else { header[2] };
        let total = block_count
            .checked_sub(1)
            .map_or(0, |full| full.saturating_mul(block_size).saturating_add(last_size));
        check_size(total)?;
        let block_size = if block_count == 1 { last_size } else { block_size };
        if block_size == 0 || last_size > block_size {
            return Err(diagnostic("the sizes of the compressed blocks are impossible"));
        }
        let mut sizes = self.sizes(&mut bytes, block_count)?;
        sizes.truncate(wanted.div_ceil(block_size));
        let packed =
            bytes.take(sizes.iter().fold(0, |sum: usize, &size| sum.saturating_add(size)))?;
        spend::<T>(context, count)?;
        let mut rest = &packed[..];
        let blocks = Vec::from_iter(sizes.iter().filter_map(|&size| rest.split_off(..size)));

        // A task starts at a whole number, even where a block ends inside one.
        let aligned = if block_size.is_multiple_of(scalar.size()) { 1 } else { scalar.size() };
        let blocks_per_task = (BYTES_PER_TASK / block_size).max(1).next_multiple_of(aligned);
        let task_size = blocks_per_task.saturating_mul(block_size);
        context.limits().check_data(task_size.min(total) as u64)?;
        let (mut numbers, progress) = (vec![T::default(); count], context.progress());
        let tasks = blocks
            .par_chunks(blocks_per_task)
            .zip(numbers.par_chunks_mut(task_size / scalar.size()));
        let new_buffers = || (Decompress::new(true), Vec::new());
        tasks.enumerate().try_for_each_init(
            new_buffers,
            |(zlib, unpacked), (task, (blocks, numbers))| {
                progress.check()?;
                unpacked.resize(task_size.min(total - task * task_size), 0);
                for (block, output) in blocks.iter().zip(unpacked.chunks_mut(block_size)) {
                    if !compressor.unpack(block, output, zlib) {
                        return Err(diagnostic("a compressed block is damaged"));
                    }
                }
                convert(unpacked, scalar, self.endian, numbers);
                Ok(())
            },
        )?;
        Ok(numbers)
    }

    fn sizes(self, bytes: &mut Bytes, count: usize) -> Result<Vec<usize>> {
        let header = bytes.take(count.saturating_mul(self.header.size()))?;
        let size = |bytes: &[u8]| self.header.read(bytes, self.endian).unwrap_or_default() as usize;
        Ok(header.chunks_exact(self.header.size()).map(size).collect())
    }
}

/// All the numbers in the data, converted on all cores.
pub(super) fn converted<T: Number>(data: &[u8], scalar: Scalar, endian: Endian) -> Vec<T> {
    let mut numbers = vec![T::default(); data.len() / scalar.size()];
    let tasks =
        data.par_chunks(BYTES_PER_TASK).zip(numbers.par_chunks_mut(BYTES_PER_TASK / scalar.size()));
    tasks.for_each(|(data, numbers)| convert(data, scalar, endian, numbers));
    numbers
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
