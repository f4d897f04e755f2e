//! The terminal's colours and style (SGR, Select Graphic Rendition), and the bytes that set them.

use ratatui::style::{Color, Modifier};

use super::tile::Tile;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SgrState {
    pub fg: Color,
    pub bg: Color,
    pub modifier: Modifier,
}

const MODIFIER_CODES: [(Modifier, u8); 7] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
    (Modifier::HIDDEN, 8),
    (Modifier::CROSSED_OUT, 9),
];

impl SgrState {
    pub fn write(&mut self, tile: &Tile, out: &mut Vec<u8>) {
        self.change_to(self.for_tile(tile), out);
        tile.write_glyph(out);
    }

    /// The state most like this one that draws the tile.
    pub fn for_tile(self, tile: &Tile) -> Self {
        let fg = if tile.shows_fg() { tile.fg } else { self.fg };
        Self { fg, bg: tile.bg, modifier: tile.modifier }
    }

    pub fn change_to(&mut self, wanted: Self, out: &mut Vec<u8>) {
        if *self == wanted {
            return;
        }
        out.extend_from_slice(b"\x1b[");
        if wanted == Self::default() || !wanted.modifier.contains(self.modifier) {
            // An empty parameter is 0, which resets everything.
            out.push(b';');
            *self = Self::default();
        }
        for (modifier, code) in MODIFIER_CODES {
            if (wanted.modifier - self.modifier).contains(modifier) {
                push_parameters(&[code], out);
            }
        }
        if wanted.fg != self.fg {
            push_color(wanted.fg, 30, out);
        }
        if wanted.bg != self.bg {
            push_color(wanted.bg, 40, out);
        }
        out.pop_if(|last| *last == b';');
        out.push(b'm');
        *self = wanted;
    }
}

fn push_color(color: Color, base: u8, out: &mut Vec<u8>) {
    match color {
        Color::Rgb(r, g, b) => push_parameters(&[base + 8, 2, r, g, b], out),
        Color::Indexed(index @ 0..8) => push_parameters(&[base + index], out),
        Color::Indexed(index @ 8..16) => push_parameters(&[base + 52 + index], out),
        Color::Indexed(index) => push_parameters(&[base + 8, 5, index], out),
        _ => push_parameters(&[base + 9], out),
    }
}

fn push_parameters(parameters: &[u8], out: &mut Vec<u8>) {
    for &parameter in parameters {
        push_number(parameter.into(), out);
        out.push(b';');
    }
}

/// Appends a number in decimal, several times faster than `write!`.
pub(crate) fn push_number(number: usize, out: &mut Vec<u8>) {
    if number >= 10 {
        push_number(number / 10, out);
    }
    out.push(b'0' + (number % 10) as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_changed_is_sent() {
        let (mut sgr, mut out) = (SgrState::default(), Vec::new());
        let tiles = [
            Tile::new('a', Color::Rgb(1, 20, 255), Color::Indexed(9)),
            Tile::new('b', Color::Rgb(1, 20, 255), Color::Indexed(200)),
            Tile::solid(Color::Indexed(200)),
            Tile::new('c', Color::Reset, Color::Reset),
        ];
        tiles.iter().for_each(|tile| sgr.write(tile, &mut out));
        assert_eq!(out, b"\x1b[38;2;1;20;255;101ma\x1b[48;5;200mb \x1b[mc");
    }
}
