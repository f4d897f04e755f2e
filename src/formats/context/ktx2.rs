//! KTX2 images: Basis Universal's ETC1S and UASTC, ASTC, and plain texels with 8 bits a channel.
//! Only the first image of the largest level is read.

use std::borrow::Cow;
use std::io::Read;

use basisu::{DecodeFlags, SourceFormat, TargetFormat, Transcoder};

use crate::color::Rgba;
use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::panics;

const SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// These are the schemes of supercompression that pack a whole level.
const UNPACKED: u32 = 0;
const ZSTANDARD: u32 = 2;
const ZLIB: u32 = 3;

pub(super) struct Ktx2<'a> {
    file: &'a [u8],
    pub width: u32,
    pub height: u32,
    /// The number of a `VkFormat`.
    format: u32,
    supercompression: u32,
    key_values: &'a [u8],
    level: &'a [u8],
    unpacked_length: u64,
}

fn damaged() -> Diagnostic {
    diagnostic("the KTX2 image is damaged")
}

fn unsupported() -> Diagnostic {
    diagnostic("the KTX2 image is not ETC1S, UASTC, ASTC or plain texels, with 8 bits a channel")
}

impl<'a> Ktx2<'a> {
    pub fn detect(file: &[u8]) -> bool {
        file.starts_with(SIGNATURE)
    }

    /// Reads the header, and decodes nothing.
    pub fn open(file: &'a [u8]) -> Result<Self> {
        Self::parse(file).ok_or_else(damaged)
    }

    fn parse(file: &'a [u8]) -> Option<Self> {
        let short = |at: usize| Some(u32::from_le_bytes(*file.get(at..)?.first_chunk()?));
        let long = |at: usize| Some(u64::from_le_bytes(*file.get(at..)?.first_chunk()?));
        let section = |start: u64, length: u64| {
            file.get(usize::try_from(start).ok()?..)?.get(..usize::try_from(length).ok()?)
        };
        Some(Self {
            file,
            format: short(12)?,
            width: short(20)?,
            // An image with one dimension has a height of 0.
            height: short(24)?.max(1),
            supercompression: short(44)?,
            key_values: section(short(56)?.into(), short(60)?.into())?,
            level: section(long(80)?, long(88)?)?,
            unpacked_length: long(96)?,
        })
    }

    /// The size of the largest buffer that decoding fills.
    pub fn bytes_to_decode(&self) -> u64 {
        // The Zstandard decoder holds back as much as the frame's window, whatever is asked of it.
        let frame = ruzstd::frame::read_frame_header(self.level).ok();
        let window = frame.and_then(|(frame, _)| frame.header.window_size().ok());
        let texels = (u64::from(self.width) * u64::from(self.height)).saturating_mul(4);
        texels.max(self.unpacked_length).max(window.unwrap_or(0))
    }

    /// Adds the texels to an empty list, row by row from the top.
    pub fn decode(&self, texels: &mut Vec<Rgba>) -> Result<()> {
        let (bytes, stored, channels) = match plain_layout(self.format) {
            Some((stored, channels)) => {
                (panics::catch(|| self.unpack()).ok_or_else(damaged)??, stored, channels)
            }
            None => (panics::catch(|| self.transcode()).ok_or_else(damaged)??.into(), 4, b"rgba"),
        };
        let count = self.width as usize * self.height as usize;
        let bytes = bytes.get(..count * stored).ok_or_else(damaged)?;
        let swizzle = self.value("KTXswizzle").and_then(<[u8]>::first_chunk).unwrap_or(b"rgba");
        texels.extend(bytes.chunks_exact(stored).map(|texel| {
            let [r, g, b, a] = swizzled(&swizzled(texel, channels), swizzle);
            Rgba::new(r, g, b, a)
        }));

        let orientation = self.value("KTXorientation").unwrap_or_default();
        let (runs_left, runs_up) = (orientation.contains(&b'l'), orientation.contains(&b'u'));
        if runs_up {
            texels.reverse();
        }
        if runs_left != runs_up {
            texels.chunks_mut(self.width.max(1) as usize).for_each(<[Rgba]>::reverse);
        }
        Ok(())
    }

    fn unpack(&self) -> Result<Cow<'a, [u8]>> {
        let blank = || vec![0; self.unpacked_length as usize];
        match self.supercompression {
            UNPACKED => Ok(self.level.into()),
            ZSTANDARD => {
                let mut decoder =
                    ruzstd::StreamingDecoder::new(self.level).map_err(|_| damaged())?;
                let mut bytes = blank();
                ruzstd::io::Read::read_exact(&mut decoder, &mut bytes).map_err(|_| damaged())?;
                Ok(bytes.into())
            }
            ZLIB => {
                let mut bytes = blank();
                flate2::read::ZlibDecoder::new(self.level)
                    .read_exact(&mut bytes)
                    .map_err(|_| damaged())?;
                Ok(bytes.into())
            }
            _ => Err(unsupported()),
        }
    }

    fn transcode(&self) -> Result<Vec<u8>> {
        /// Basis Universal's own formats have no `VkFormat`.
        const UNDEFINED: u32 = 0;
        let transcoder = Transcoder::new(self.file)
            .map_err(|_| if self.format == UNDEFINED { damaged() } else { unsupported() })?;
        match transcoder.source_format() {
            SourceFormat::Etc1s | SourceFormat::UastcLdr | SourceFormat::AstcLdr(_) => transcoder
                .transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE)
                .map_err(|_| damaged()),
            // The others have a high dynamic range, or hold streams whose size cannot be checked.
            _ => Err(unsupported()),
        }
    }

    fn value(&self, key: &str) -> Option<&'a [u8]> {
        let mut rest = self.key_values;
        loop {
            let (length, entries) = rest.split_first_chunk()?;
            let entry = entries.get(..u32::from_le_bytes(*length) as usize)?;
            if let Some([0, value @ ..]) = entry.strip_prefix(key.as_bytes()) {
                return Some(value);
            }
            rest = entries.get(entry.len().next_multiple_of(4)..)?;
        }
    }
}

/// The bytes of a plain format's texel, and the swizzle that makes a colour of them. Each format
/// has a linear and an sRGB number, but a texture's use decides which it is, as for other images.
fn plain_layout(format: u32) -> Option<(usize, &'static [u8; 4])> {
    Some(match format {
        9 | 15 => (1, b"rrr1"),
        16 | 22 => (2, b"rg01"),
        23 | 29 => (3, b"rgb1"),
        30 | 36 => (3, b"bgr1"),
        37 | 43 => (4, b"rgba"),
        44 | 50 => (4, b"bgra"),
        _ => return None,
    })
}

/// Each letter of the swizzle names one of the texel's channels, or is the constant 0 or 1.
fn swizzled(texel: &[u8], swizzle: &[u8; 4]) -> [u8; 4] {
    swizzle.map(|letter| match letter {
        b'r' => texel[0],
        b'g' => texel[1],
        b'b' => texel[2],
        b'a' => texel[3],
        b'0' => 0,
        _ => u8::MAX,
    })
}
