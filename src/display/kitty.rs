//! The kitty graphics protocol, compressed and in band, so that it crosses SSH.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::png;
use crate::shading::picture::Picture;

/// Encodes to the 4096 bytes that the protocol allows one command to carry.
const CHUNK_BYTES: usize = 3072;

/// Where an image goes: at the cursor, stretched over this many cells.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Placement {
    /// Flows with the text, and moves the cursor past itself.
    Inline { columns: usize, rows: usize },
    /// Replaces the image with this id, and leaves the cursor where it is.
    Fixed { id: u32, columns: usize, rows: usize },
}

pub(crate) fn show(picture: &Picture, placement: Placement, out: &mut Vec<u8>) {
    // PNG's filters make shaded pictures several times smaller than the protocol's own zlib.
    let Ok(data) = png::encode(picture) else { return };
    // q=2 asks for no reply.
    let mut keys = match placement {
        Placement::Inline { columns, rows } => format!("a=T,f=100,q=2,c={columns},r={rows},"),
        Placement::Fixed { id, columns, rows } => {
            format!("a=T,f=100,q=2,c={columns},r={rows},i={id},p=1,C=1,")
        }
    };
    let mut chunks = data.chunks(CHUNK_BYTES).peekable();
    while let Some(chunk) = chunks.next() {
        let more = u8::from(chunks.peek().is_some());
        out.extend(format!("\x1b_G{keys}m={more};{}\x1b\\", STANDARD.encode(chunk)).bytes());
        keys = "q=2,".into();
    }
}

/// Takes an image off the screen and out of the terminal's memory.
pub(crate) fn delete(id: u32) -> String {
    format!("\x1b_Ga=d,d=I,q=2,i={id}\x1b\\")
}

pub(crate) const DELETE_ALL: &str = "\x1b_Ga=d,d=A,q=2\x1b\\";
