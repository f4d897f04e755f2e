//! The compressed points of a LAZ file. Each *chunk* of them is decoded on its own, in parallel.

use std::io::Cursor;

use laz::laszip::ChunkTable;
use laz::{LasZipDecompressor, LazVlr};

use super::header::{Header, bytes_at};
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::cloud::records::Records;
use crate::formats::cloud::{Cloud, Layout};
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::pipeline::parse_blocks;
use crate::formats::input::{Input, panics};
use crate::progress::Progress;

/// The compressor that writes all points as one chunk, with no table.
const UNCHUNKED: u16 = 1;
/// Where the size of a chunk and the list of a point's items stand in LASzip's record.
const CHUNK_SIZE_OFFSET: usize = 12;
const ITEMS_OFFSET: usize = 34;

#[derive(Clone, Copy)]
struct Chunk {
    start: u64,
    length: u64,
    points: u64,
}

pub(super) fn read(
    input: &mut Input,
    header: &Header,
    records: &Records,
    layout: &Layout,
    progress: &Progress,
) -> Result<Cloud> {
    let decoder = Decoder::new(header)?;
    let mut chunks = list(input, header)?.into_iter();
    let next = || {
        let Some(chunk) = chunks.next() else { return Ok(None) };
        input.limits.check_data(chunk.length)?;
        input.seek(chunk.start);
        let mut bytes = Vec::new();
        input.read(chunk.length as usize, &mut bytes)?;
        Ok(Some((chunk, bytes)))
    };
    let decode = |(chunk, bytes): (Chunk, Vec<u8>)| {
        let work = || decoder.decode(chunk, &bytes, records, layout, progress);
        panics::catch(work).unwrap_or_else(|| Err(damaged(chunk)))
    };
    let mut cloud = Cloud::default();
    parse_blocks(next, decode, |more| cloud.append(layout, more))?;
    Ok(cloud)
}

fn damaged(chunk: Chunk) -> Diagnostic {
    diagnostic("these compressed points are damaged, or of a kind that cannot be decoded")
        .at(Place::Byte(chunk.start))
}

/// The chunks that hold the header's count of points.
fn list(input: &mut Input, header: &Header) -> Result<Vec<Chunk>> {
    if u16::from_le_bytes(bytes_at(&header.laszip, 0)) == UNCHUNKED {
        let (start, length) = (input.offset(), input.remaining());
        return Ok(vec![Chunk { start, length, points: header.count }]);
    }
    let mut start = header.points_start + 8;
    let mut table_start = i64::from_le_bytes(bytes_at(&input.peek(8)?, 0));
    if table_start < start as i64 {
        // A writer that could not go back has put the table's place at the end.
        input.seek(input.size().saturating_sub(8));
        table_start = i64::from_le_bytes(bytes_at(&input.peek(8)?, 0));
    }
    let table_start = table_start as u64;
    if !(start..input.size()).contains(&table_start) {
        let message = "the file ends before the table of its compressed points";
        return Err(diagnostic(message).at(Place::Byte(input.size())));
    }
    let bad_table =
        || diagnostic("the table of compressed points is damaged").at(Place::Byte(table_start));
    input.seek(table_start);
    let count = u32::from_le_bytes(bytes_at(&input.peek(8)?, 4)) as usize;
    // A chunk starts with one whole point, though the last may be empty.
    if count as u64 > (table_start - start) / header.stride as u64 + 1 {
        return Err(bad_table());
    }
    input.limits.check_items(count, 2 * size_of::<Chunk>())?;
    let packed = input.peek(64 + 16 * count)?;
    let chunk_size = u32::from_le_bytes(bytes_at(&header.laszip, CHUNK_SIZE_OFFSET));
    let sizes_vary = matches!(chunk_size, 0 | u32::MAX);
    let table = panics::catch(|| ChunkTable::read(&mut Cursor::new(&packed), sizes_vary).ok());
    let table = table.flatten().ok_or_else(bad_table)?;

    let (mut chunks, mut left) = (Vec::new(), header.count);
    for entry in table.as_ref() {
        let points = left.min(if sizes_vary { entry.point_count } else { chunk_size.into() });
        if points > 0 {
            if entry.byte_count > table_start.saturating_sub(start) {
                return Err(bad_table());
            }
            chunks.push(Chunk { start, length: entry.byte_count, points });
        }
        (start, left) = (start.saturating_add(entry.byte_count), left - points);
    }
    if left > 0 {
        let message =
            format!("the file holds {} of its {} points", header.count - left, header.count);
        return Err(diagnostic(message).at(Place::Byte(table_start)));
    }
    Ok(chunks)
}

struct Decoder {
    /// The file's record, changed to say that the bytes are a single chunk.
    laszip: LazVlr,
    /// The points of LAS 1.4 are compressed in this many layers, and the others in none.
    layers: usize,
}

impl Decoder {
    fn new(header: &Header) -> Result<Self> {
        let bad_record =
            || diagnostic("the points are compressed, but LASzip's record is missing or damaged");
        let mut record = header.laszip.clone();
        if record.len() <= ITEMS_OFFSET {
            return Err(bad_record());
        }
        record[..2].copy_from_slice(&UNCHUNKED.to_le_bytes());
        record[CHUNK_SIZE_OFFSET..][..4].copy_from_slice(&1_u32.to_le_bytes());
        let laszip = panics::catch(|| {
            let laszip = LazVlr::from_buffer(&record).ok()?;
            (laszip.items_size() == header.stride as u64).then_some(laszip)
        });
        let layers = |&[kind, _, low, high, _, _]: &[u8; 6]| match kind {
            10 => 9,
            11 | 13 => 1,
            12 => 2,
            14 => usize::from(u16::from_le_bytes([low, high])),
            _ => 0,
        };
        let layers = record[ITEMS_OFFSET..].as_chunks().0.iter().map(layers).sum();
        Ok(Self { laszip: laszip.flatten().ok_or_else(bad_record)?, layers })
    }

    fn decode(
        &self,
        chunk: Chunk,
        bytes: &[u8],
        records: &Records,
        layout: &Layout,
        progress: &Progress,
    ) -> Result<Cloud> {
        // The crate allocates by the layers' sizes, which follow the first point and a count.
        let size = |layer| u32::from_le_bytes(bytes_at(bytes, records.stride + 4 + 4 * layer));
        if (0..self.layers).map(|layer| u64::from(size(layer))).sum::<u64>() > chunk.length {
            return Err(damaged(chunk));
        }
        let decompressor = LasZipDecompressor::new(Cursor::new(bytes), self.laszip.clone());
        let mut decompressor = decompressor.map_err(|_| damaged(chunk))?;
        let (mut cloud, mut block) = (Cloud::default(), Vec::new());
        while cloud.len() < chunk.points as usize {
            progress.check()?;
            let count = records.per_block().min(chunk.points as usize - cloud.len());
            block.resize(count * records.stride, 0);
            decompressor.decompress_many(&mut block).map_err(|_| damaged(chunk))?;
            cloud.append(layout, Cloud::of(layout, records.columns(&block)?)?)?;
        }
        Ok(cloud)
    }
}
