//! A picture printed where the cursor is, for a shell, a previewer or a text file.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::cells::for_each_tile;
use super::kitty::{ImageId, Placement};
use super::legend;
use super::options::{ColorDepth, Display};
use super::profile::{DisplayProfile, Route};
use super::quantize::{Loss, Quality};
use super::sgr::SgrState;
use super::tile::Tile;
use super::{iterm2, kitty, png, sixel};
use crate::fields::FieldColoring;
use crate::shading::picture::Picture;

/// The picture should have been rendered at `profile.raster`. The cursor ends on the line below it.
pub(crate) fn inline(picture: &Picture, profile: &DisplayProfile) -> Vec<u8> {
    let (across, down) = profile.pixels_per_cell();
    let (columns, rows) = (picture.width.div_ceil(across), picture.height.div_ceil(down));
    let mut out = Vec::new();
    match profile.display {
        _ if picture.pixels.is_empty() => {}
        Display::Kitty if profile.route != Route::Direct => {
            write_placeholders(picture, (across, down), &mut out);
        }
        Display::Kitty | Display::Iterm2 => {
            let Ok(file) = png::encode(picture) else { return out };
            match profile.display {
                Display::Kitty => kitty::show(&file, Placement::Inline, (columns, rows), &mut out),
                _ => iterm2::show(&file, (columns, rows), &mut out),
            }
            out.push(b'\n');
        }
        Display::Sixel => {
            sixel::encode(picture, profile, Quality::Full, &mut out);
            out.push(b'\n');
        }
        _ => {
            let mut line = Vec::with_capacity(columns);
            for_each_tile(picture, profile, (columns, rows), |column, _, tile| {
                line.push(tile);
                if column + 1 == columns {
                    write_line(&line, &mut out);
                    line.clear();
                }
            });
        }
    }
    out
}

/// Writes one image for each band of rows that placeholders can name.
fn write_placeholders(picture: &Picture, (across, down): (usize, usize), out: &mut Vec<u8>) {
    let width = picture.width;
    for pixels in picture.pixels.chunks(width * down * usize::from(kitty::MAX_CELLS)) {
        let height = pixels.len() / width;
        let band = Picture { width, height, pixels: pixels.to_vec(), ..Picture::default() };
        // tmux drops output that piles up, so the smaller file is the safer one.
        let file = match png::encode_at(&band, Quality::Compact) {
            Ok((file, Loss::Unseen)) => Ok(file),
            _ => png::encode(&band),
        };
        let Ok(file) = file else { return };
        let (id, size) = (ImageId::of_file(&file), (width.div_ceil(across), height.div_ceil(down)));
        kitty::show(&file, Placement::Virtual(id), size, out);
        let mut line = vec![id.next_placeholder(); size.0];
        for row in 0..size.1 {
            line[0] = id.placeholder(0, row as u16);
            write_line(&line, out);
        }
    }
}

/// The lines of a legend, to print under a picture that is `columns` wide.
pub(crate) fn inline_legend(
    coloring: &FieldColoring,
    profile: &DisplayProfile,
    columns: u16,
) -> Vec<u8> {
    let mut cells = Buffer::empty(Rect::new(0, 0, columns, legend::ROWS));
    legend::draw(coloring, profile, cells.area, &mut cells);
    let mut out = Vec::new();
    for row in cells.content.chunks(columns.max(1).into()) {
        let (mut tiles, mut is_covered) = (Vec::new(), false);
        for tile in row.iter().map(|cell| Tile::from_cell(cell, profile)) {
            if !is_covered {
                tiles.push(if profile.depth == ColorDepth::None {
                    Tile { modifier: Modifier::empty(), ..tile }
                } else {
                    tile
                });
            }
            is_covered = !is_covered && tile.width == 2;
        }
        write_line(&tiles, &mut out);
    }
    out
}

/// Each line stands alone, as previewers cut and scroll by lines.
fn write_line(tiles: &[Tile], out: &mut Vec<u8>) {
    let length = tiles.iter().rposition(|tile| *tile != Tile::BLANK).map_or(0, |last| last + 1);
    let mut sgr = SgrState::default();
    tiles[..length].iter().for_each(|tile| sgr.write(tile, out));
    sgr.change_to(SgrState::default(), out);
    out.push(b'\n');
}
