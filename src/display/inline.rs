//! A picture printed where the cursor is, for a shell, a previewer or a text file.

use super::cells::for_each_tile;
use super::profile::{Display, DisplayProfile};
use super::sgr::SgrState;
use super::tile::Tile;
use super::{iterm2, kitty, png, sixel};
use crate::shading::picture::Picture;

/// The picture should have been rendered at `profile.raster`. The cursor ends on the line below it.
pub(crate) fn inline(picture: &Picture, profile: &DisplayProfile) -> Vec<u8> {
    let (across, down) = profile.pixels_per_cell();
    let (columns, rows) = (picture.width.div_ceil(across), picture.height.div_ceil(down));
    let mut out = Vec::new();
    match profile.display {
        _ if picture.pixels.is_empty() => {}
        Display::Kitty => {
            kitty::show(picture, kitty::Placement::Inline { columns, rows }, &mut out);
            out.push(b'\n');
        }
        Display::Iterm2 => {
            png::encode(picture)
                .iter()
                .for_each(|file| iterm2::show(file, (columns, rows), &mut out));
            out.push(b'\n');
        }
        Display::Sixel => {
            sixel::encode(picture, profile, &mut out);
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

/// Each line stands alone, as previewers cut and scroll by lines.
fn write_line(tiles: &[Tile], out: &mut Vec<u8>) {
    let length = tiles.iter().rposition(|tile| *tile != Tile::BLANK).map_or(0, |last| last + 1);
    let mut sgr = SgrState::default();
    tiles[..length].iter().for_each(|tile| sgr.write(tile, out));
    sgr.change_to(SgrState::default(), out);
    out.push(b'\n');
}
