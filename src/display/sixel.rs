//! Sixel graphics. A *band* is six rows of pixels, painted in one pass for each colour.

use super::profile::DisplayProfile;
use super::quantize::{Histogram, Levels};
use super::sgr::push_number;
use crate::shading::picture::Picture;

/// The index of pixels that are left unpainted.
const CLEAR: u8 = u8::MAX;

/// Paints at the cursor, leaving what is under the clear pixels.
pub(crate) fn encode(picture: &Picture, profile: &DisplayProfile, out: &mut Vec<u8>) {
    let percent = |level: u8| ((u16::from(level) * 100 + 127) / 255) as u8;
    let flattened = picture.pixels.iter().map(|&pixel| profile.flatten(pixel));
    let colors: Vec<Option<Levels>> =
        flattened.map(|color| color.map(|c| [c.r, c.g, c.b].map(percent))).collect();
    let mut histogram = Histogram::default();
    histogram.add(&colors);
    let mut palette = histogram.palette(profile.sixel_colors.clamp(2, CLEAR.into()).into());
    let indices = palette.indices(&colors, CLEAR);

    // The first 1 makes the background transparent; the next two make the pixels square.
    out.extend(format!("\x1bP0;1q\"1;1;{};{}", picture.width, picture.height).bytes());
    for (index, [r, g, b]) in palette.colors.iter().enumerate() {
        out.extend(format!("#{index};2;{r};{g};{b}").bytes());
    }
    let width = picture.width.max(1);
    let mut passes = vec![Vec::new(); palette.colors.len()];
    for (number, band) in indices.chunks(width * 6).enumerate() {
        if number > 0 {
            out.push(b'-');
        }
        gather_passes(band, width, &mut passes);
        for (index, pass) in passes.iter_mut().enumerate().filter(|(_, pass)| !pass.is_empty()) {
            out.push(b'#');
            push_number(index, out);
            write_pass(pass, out);
            out.push(b'$');
            pass.clear();
        }
    }
    out.extend_from_slice(b"\x1b\\");
}

/// For each colour, the columns that hold it, with a bit for each of the six rows.
fn gather_passes(band: &[u8], width: usize, passes: &mut [Vec<(usize, u8)>]) {
    for x in 0..width {
        for (row, &index) in band[x..].iter().step_by(width).enumerate() {
            let Some(pass) = passes.get_mut(usize::from(index)) else { continue };
            match pass.last_mut() {
                Some((column, bits)) if *column == x => *bits |= 1 << row,
                _ => pass.push((x, 1 << row)),
            }
        }
    }
}

fn write_pass(pass: &[(usize, u8)], out: &mut Vec<u8>) {
    let mut x = 0;
    for run in pass.chunk_by(|a, b| *b == (a.0 + 1, a.1)) {
        let (start, bits) = run[0];
        write_run(0, start - x, out);
        write_run(bits, run.len(), out);
        x = start + run.len();
    }
}

fn write_run(bits: u8, length: usize, out: &mut Vec<u8>) {
    if length > 3 {
        out.push(b'!');
        push_number(length, out);
        out.push(b'?' + bits);
    } else {
        out.extend(std::iter::repeat_n(b'?' + bits, length));
    }
}
