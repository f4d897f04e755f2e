//! iTerm2's inline images, which WezTerm, Konsole, mintty and xterm.js show too.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// Stretches a PNG file over this many cells, from the cursor on.
pub(crate) fn show(file: &[u8], (columns, rows): (usize, usize), out: &mut Vec<u8>) {
    // xterm.js refuses an image whose size is not given.
    let keys = format!("size={};width={columns};height={rows};preserveAspectRatio=0", file.len());
    out.extend(format!("\x1b]1337;File=inline=1;{keys}:{}\x07", STANDARD.encode(file)).bytes());
}
