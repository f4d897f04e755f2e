//! Sixel graphics. A *band* is six rows of pixels, painted in one pass for each colour.

use super::profile::{DisplayProfile, Route};
use super::quantize::{Histogram, Levels, Loss, Quality};
use super::sgr::push_number;
use crate::shading::picture::Picture;

/// The index of pixels that are left unpainted.
const CLEAR: u8 = u8::MAX;

/// tmux drops a longer control string.
const LONGEST_THROUGH_TMUX: usize = 1_000_000;

/// Paints at the cursor, leaving what is under the clear pixels.
pub(crate) fn encode(
    picture: &Picture,
    profile: &DisplayProfile,
    quality: Quality,
    out: &mut Vec<u8>,
) -> Loss {
    let percent = |level: u8| ((u16::from(level) * 100 + 127) / 255) as u8;
    let flattened = picture.pixels.iter().map(|&pixel| profile.flatten(pixel));
    let colors: Vec<Option<Levels>> =
        flattened.map(|color| color.map(|c| [c.r, c.g, c.b].map(percent))).collect();
    // tmux drops the request for transparency, and xterm then fills the image with register 0.
    let background = profile.background.unwrap_or_default();
    let backdrop = (profile.route != Route::Direct)
        .then(|| [background.r, background.g, background.b].map(percent));
    let (start, mut limit) = (out.len(), profile.sixel_colors.clamp(2, CLEAR.into()).into());
    loop {
        let mut histogram = Histogram::default();
        histogram.add(&colors);
        let mut palette = match quality {
            Quality::Full => histogram.palette(limit),
            Quality::Compact => histogram.compact_palette(limit, 100),
        };
        let indices = palette.indices(&colors, CLEAR);
        write_image(picture, &palette.colors, &indices, backdrop, quality, out);
        if profile.route == Route::Direct || out.len() - start <= LONGEST_THROUGH_TMUX || limit <= 2
        {
            // With every register in use, full quality would be no better.
            return if palette.loss == Loss::Visible { Loss::Least } else { palette.loss };
        }
        out.truncate(start);
        limit = (palette.colors.len() / 2).max(2);
    }
}

fn write_image(
    picture: &Picture,
    colors: &[Levels],
    indices: &[u8],
    backdrop: Option<Levels>,
    quality: Quality,
    out: &mut Vec<u8>,
) {
    // The first 1 makes the background transparent; the next two make the pixels square.
    out.extend(format!("\x1bP0;1q\"1;1;{};{}", picture.width, picture.height).bytes());
    for (index, [r, g, b]) in backdrop.iter().chain(colors).enumerate() {
        out.extend(format!("#{index};2;{r};{g};{b}").bytes());
    }
    let width = picture.width.max(1);
    let (mut passes, mut unfinished) = (vec![Vec::new(); colors.len()], vec![0; width]);
    for (number, band) in indices.chunks(width * 6).enumerate() {
        if number > 0 {
            out.push(b'-');
        }
        gather_passes(band, width, &mut passes);
        // tmux drops an empty band, which would move the rest up, so one pixel of it is painted.
        if backdrop.is_some() && passes.iter().all(Vec::is_empty) {
            out.extend_from_slice(b"#0@");
        }
        passes.iter().flatten().for_each(|&(x, bits)| unfinished[x] |= bits);
        for (index, pass) in passes.iter_mut().enumerate().filter(|(_, pass)| !pass.is_empty()) {
            out.push(b'#');
            push_number(usize::from(backdrop.is_some()) + index, out);
            // Painting pixels twice saves bytes, but costs the terminal time.
            match quality {
                Quality::Full => write_pass(pass, out),
                Quality::Compact => write_overpainting_pass(pass, &unfinished, out),
            }
            out.push(b'$');
            pass.drain(..).for_each(|(x, bits)| unfinished[x] &= !bits);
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

/// Makes runs longer by also painting pixels that a later pass will paint over. `unfinished` has
/// those pixels and this pass's own, for each column.
fn write_overpainting_pass(pass: &[(usize, u8)], unfinished: &[u8], out: &mut Vec<u8>) {
    const ALL_ROWS: u8 = 0b11_1111;
    // The run covers `start..end`. It must paint the rows in `bits`, and may paint those in `free`.
    let (mut start, mut end, mut bits, mut free) = (0, 0, 0, ALL_ROWS);
    for &(x, own) in pass {
        let needed = bits | own;
        let narrow =
            |free: u8, column: &u8| (needed & !(free & column) == 0).then_some(free & column);
        if let Some(still_free) = unfinished[end..=x].iter().try_fold(free, narrow) {
            (bits, free) = (needed, still_free);
        } else {
            write_run(bits, end - start, out);
            let gap = unfinished[end..x].iter().take_while(|&&column| own & !column == 0).count();
            start = if end + gap == x { end } else { x };
            write_run(0, start - end, out);
            (bits, free) = (own, unfinished[start..=x].iter().fold(ALL_ROWS, |a, b| a & b));
        }
        end = x + 1;
    }
    write_run(bits, end - start, out);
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
