//! The bytes behind a glTF file's buffer views, each fetched and unpacked when first needed.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::meshopt;
use super::schema::{Document, item};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, with_prefix};
use crate::formats::limits::Limits;
use crate::formats::text;

pub(super) enum Uri {
    Data(Vec<u8>),
    File(String),
}

impl Uri {
    pub fn parse(uri: &str, context: &mut Context) -> Result<Self> {
        let unescape = |text: &'_ str| Vec::from_iter(percent_encoding::percent_decode_str(text));
        let Some((kind, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(','))
        else {
            // Some exporters escape nothing, not even a percent sign.
            let name = text::decode(&unescape(uri)).into_owned();
            let is_literal = name != uri
                && context.find_companion(&name, None).is_err()
                && context.find_companion(uri, None).is_ok();
            return Ok(Self::File(if is_literal { uri.into() } else { name }));
        };
        let mut data = unescape(data);
        if !kind.ends_with(";base64") {
            return Ok(Self::Data(data));
        }
        data.retain(|&byte| byte != b'=' && !byte.is_ascii_whitespace());
        let decoded = STANDARD_NO_PAD.decode(data);
        decoded.map(Self::Data).map_err(|_| diagnostic("its data URI is not valid base64"))
    }
}

pub(super) struct Buffers<'a> {
    pub document: &'a Document,
    /// An error matters only if the buffer is used: a compressed file's fallback seldom exists.
    buffers: Vec<Result<Cow<'a, [u8]>>>,
    unpacked: Vec<OnceCell<Vec<u8>>>,
    limits: Limits,
    held: Cell<u64>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, binary: Option<&'a [u8]>, context: &mut Context) -> Self {
        let mut all = Self {
            document,
            buffers: Vec::new(),
            unpacked: document.buffer_views.iter().map(|_| OnceCell::new()).collect(),
            limits: *context.limits(),
            held: Cell::new(0),
        };
        let mut is_used = vec![false; document.buffers.len()];
        for view in &document.buffer_views {
            let buffer =
                view.extensions.meshopt.as_ref().map_or(view.buffer, |packed| packed.buffer);
            if let Some(is_used) = is_used.get_mut(buffer) {
                *is_used = true;
            }
        }
        for (index, buffer) in document.buffers.iter().enumerate() {
            let bytes = match (&buffer.uri, binary) {
                _ if !is_used[index] => Ok(Cow::default()),
                (Some(uri), _) => all.fetch(uri, context).map(Cow::Owned),
                (None, Some(binary)) if index == 0 => Ok(binary.into()),
                (None, _) => Err(diagnostic("it has no URI and no binary chunk")),
            };
            all.buffers.push(bytes.map_err(|error| with_prefix(&format!("buffer {index}"), error)));
        }
        all
    }

    fn fetch(&self, uri: &str, context: &mut Context) -> Result<Vec<u8>> {
        // Once past the limit, no more files are read.
        self.count_bytes(0)?;
        let bytes = match Uri::parse(uri, context)? {
            Uri::Data(bytes) => bytes,
            Uri::File(name) => {
                let path = context.find_companion(&name, None)?;
                context.read_companion(&path)?
            }
        };
        self.count_bytes(bytes.len())?;
        Ok(bytes)
    }

    /// Counts more bytes against the one limit that all buffers share.
    pub fn count_bytes(&self, bytes: usize) -> Result<()> {
        self.held.set(self.held.get().saturating_add(bytes as u64));
        self.limits.check_data(self.held.get())
    }

    pub fn view(&self, index: usize) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let slice = |buffer: usize, offset: usize, length: usize| {
            let bytes = item(&self.buffers, buffer, "buffer")?.as_ref().map_err(Clone::clone)?;
            let overrun =
                || diagnostic(format!("buffer view {index} runs past the end of buffer {buffer}"));
            bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(overrun)
        };
        let Some(packed) = &view.extensions.meshopt else {
            return slice(view.buffer, view.byte_offset, view.byte_length);
        };
        if let Some(bytes) = self.unpacked[index].get() {
            return Ok(bytes);
        }
        // The decoder's output is copied once.
        self.count_bytes(packed.count.saturating_mul(packed.byte_stride).saturating_mul(2))?;
        let bytes =
            meshopt::unpack(slice(packed.buffer, packed.byte_offset, packed.byte_length)?, packed)
                .ok_or_else(|| {
                    diagnostic(format!("buffer view {index} is not valid meshopt data"))
                })?;
        Ok(self.unpacked[index].get_or_init(|| bytes))
    }
}
