//! The encoder's bytes, replayed through vt100 and the graphics decoders.

use std::collections::BTreeMap;

use proptest::prelude::*;
use ratatui::buffer::Buffer;
use ratatui::buffer::Cell;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::*;
use crate::color::Rgba;
use crate::display::fixtures::{
    KittyCommand, ball, decode_sixel, picture, vt100_color, worst_difference,
};
use crate::display::palette::indexed_color;
use crate::display::{CellSize, ColorDepth, Display, draw};
use crate::shading::picture::Picture;
use crate::testing::seeded;

const HALF: DisplayProfile = DisplayProfile::new(Display::Half, ColorDepth::Truecolor);
const CELL: CellSize = CellSize { width: 4, height: 9 };

/// An encoder and the terminal that it writes to.
struct Rig {
    output: FrameEncoder,
    profile: DisplayProfile,
    area: Rect,
    terminal: vt100::Parser,
    /// kitty's images by id, with the pixel that they start at.
    images: BTreeMap<String, ((usize, usize), Picture)>,
    sixels: Picture,
}

impl Rig {
    fn new(profile: DisplayProfile, width: u16, height: u16) -> Self {
        let terminal = vt100::Parser::new(height.try_into().unwrap(), width.try_into().unwrap(), 0);
        let sixels =
            picture(usize::from(width * CELL.width), usize::from(height * CELL.height), |_, _| {
                Rgba::CLEAR
            });
        let area = Rect::new(0, 0, width, height);
        Self {
            output: FrameEncoder::default(),
            profile,
            area,
            terminal,
            images: BTreeMap::new(),
            sixels,
        }
    }

    fn scene(&self, profile: &DisplayProfile, light: f64) -> (Buffer, Picture) {
        let picture = ball(profile.raster(self.area.width, self.area.height), light);
        let mut screen = Buffer::empty(self.terminal_area());
        draw(&picture, profile, self.area, &mut screen);
        (screen, picture)
    }

    fn terminal_area(&self) -> Rect {
        let (rows, columns) = self.terminal.screen().size();
        Rect::new(0, 0, columns.get(), rows.get())
    }

    /// Returns how many bytes it took.
    fn present(
        &mut self,
        (screen, picture): &(Buffer, Picture),
        motion: Motion,
        bytes: usize,
    ) -> usize {
        let frame = ScreenUpdate { screen, area: self.area, picture, motion };
        let sent = self.output.encode(
            &frame,
            &self.profile,
            Allowance { bytes, rate: bytes as f64 * 15.0 },
        );
        match self.profile.display {
            Display::Kitty | Display::Sixel => self.replay_graphics(str::from_utf8(&sent).unwrap()),
            _ => self.terminal.process(&sent),
        }
        // As the pacer does.
        self.terminal.process(b"\x1b[1;2H");
        sent.len()
    }

    /// Returns the size of each piece.
    fn settle(&mut self, scene: &(Buffer, Picture), bytes: usize) -> Vec<usize> {
        let mut pieces = vec![self.present(scene, Motion::Resting, bytes)];
        while self.output.is_unfinished() {
            pieces.push(self.present(scene, Motion::Resting, bytes));
            assert!(pieces.len() < 2000, "it never settles");
        }
        pieces
    }

    fn replay_graphics(&mut self, mut rest: &str) {
        while let Some(next) = rest.chars().next() {
            let (row, column) = self.terminal.screen().cursor_position();
            let corner = (usize::from(column * CELL.width), usize::from(row * CELL.height));
            let mut length = next.len_utf8();
            if rest.starts_with("\x1bP") {
                length = rest.find("\x1b\\").unwrap() + 2;
                paste(&decode_sixel(&rest.as_bytes()[..length]), corner, &mut self.sixels);
            } else if rest.starts_with("\x1b_Ga=") {
                let last =
                    if rest.starts_with("\x1b_Ga=d") { 0 } else { rest.find("m=0;").unwrap() };
                length = last + rest[last..].find("\x1b\\").unwrap() + 2;
                let command = KittyCommand::all_in(&rest.as_bytes()[..length]).remove(0);
                // Under the text, kitty 0.26 stops clearing the cells that are rewritten.
                assert_eq!(command.key("z"), None);
                let id = command.key("i").unwrap().to_owned();
                match command.key("a") {
                    Some("d") => self.images.remove(&id),
                    _ => self.images.insert(id, (corner, command.image())),
                };
            } else if next == '\x1b' {
                length = rest.find(|c: char| c.is_ascii_alphabetic()).unwrap() + 1;
                // Erasing wipes no sixel here, since xterm would show it again when uncovered.
            } else if !next.is_control() {
                self.wipe_sixels(corner);
            }
            self.terminal.process(&rest.as_bytes()[..length]);
            rest = &rest[length..];
        }
    }

    fn wipe_sixels(&mut self, (left, top): (usize, usize)) {
        for line in
            self.sixels.pixels.chunks_mut(self.sixels.width).skip(top).take(CELL.height.into())
        {
            line.iter_mut()
                .skip(left)
                .take(CELL.width.into())
                .for_each(|pixel| *pixel = Rgba::CLEAR);
        }
    }

    fn graphics(&self) -> Picture {
        let mut all = self.sixels.clone();
        self.images.values().for_each(|(corner, image)| paste(image, *corner, &mut all));
        all
    }

    #[track_caller]
    fn assert_shows(&self, screen: &Buffer) {
        let mut is_spill = false;
        for position in screen.area.positions() {
            let (wanted, shown) =
                (&screen[position], self.terminal.screen().cell(position.y, position.x).unwrap());
            if std::mem::replace(&mut is_spill, false) {
                assert!(shown.is_wide_continuation(), "at {position}");
                continue;
            }
            is_spill = wanted.symbol().width() == 2;
            assert_eq!(shown.contents().trim(), wanted.symbol().trim(), "at {position}");
            assert_eq!(shown.bgcolor(), vt100_color(wanted.bg), "at {position}");
            let styles = [Modifier::BOLD, Modifier::UNDERLINED, Modifier::REVERSED];
            assert_eq!(
                [shown.bold(), shown.underline(), shown.inverse()],
                styles.map(|style| wanted.modifier.contains(style))
            );
            if wanted.symbol() != " " || !wanted.modifier.is_empty() {
                assert_eq!(shown.fgcolor(), vt100_color(wanted.fg), "at {position}");
            }
        }
    }

    /// The root mean square error of a half-block picture, whose silhouette must be right.
    fn error_against(&self, exact: &Picture) -> f64 {
        let mut squares = Vec::new();
        for (index, wanted) in exact.pixels.iter().enumerate() {
            let (x, y) = (index % exact.width, index / exact.width);
            let cell = self.terminal.screen().cell(y as u16 / 2, x as u16).unwrap();
            let is_inked = ["█", ["▀", "▄"][y % 2]].contains(&cell.contents());
            let shown = match if is_inked { cell.fgcolor() } else { cell.bgcolor() } {
                vt100::Color::Default if !is_inked => Rgba::CLEAR,
                vt100::Color::Default => panic!("text colour at {x}, {y}"),
                vt100::Color::Idx(index) => indexed_color(index),
                vt100::Color::Rgb(r, g, b) => Rgba::opaque(r, g, b),
            };
            assert_eq!(shown.a, wanted.a, "at {x}, {y}");
            let channels = shown.to_array().into_iter().zip(wanted.to_array()).take(3);
            if wanted.a > 0 {
                squares.extend(channels.map(|(a, b)| f64::from(a.abs_diff(b)).powi(2)));
            }
        }
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    }
}

fn paste(image: &Picture, (left, top): (usize, usize), onto: &mut Picture) {
    for (index, &pixel) in image.pixels.iter().enumerate().filter(|(_, pixel)| pixel.a > 0) {
        onto.pixels[(top + index / image.width) * onto.width + left + index % image.width] = pixel;
    }
}

#[test]
fn a_moving_picture_keeps_to_its_budget_and_more_bytes_buy_a_truer_one() {
    let errors = [5000, 10_000, 30_000, 200_000].map(|budget| {
        let mut rig = Rig::new(HALF, 120, 36);
        let frames = (0..8).map(|step| {
            let scene = rig.scene(&HALF, f64::from(step) * 0.3 - 1.0);
            assert!(rig.present(&scene, Motion::Moving, budget) <= budget + 100);
            rig.error_against(&scene.1)
        });
        frames.fold(0.0, f64::max)
    });
    assert!(
        errors.is_sorted_by(|a, b| a > b) && errors[0] < 16.0 && errors[3] == 0.0,
        "{errors:?}"
    );
}

#[test]
fn at_rest_the_picture_becomes_exact_in_pieces_and_then_costs_nothing() {
    for display in
        [Display::Blocks, Display::Half, Display::Sextant, Display::Braille, Display::Ascii]
    {
        for depth in [ColorDepth::Truecolor, ColorDepth::Ansi256, ColorDepth::Ansi16] {
            let mut rig = Rig::new(DisplayProfile::new(display, depth), 60, 24);
            rig.present(&rig.scene(&rig.profile, -1.0), Motion::Moving, 1000);
            let scene = rig.scene(&rig.profile, 1.0);
            let pieces = rig.settle(&scene, 1000);
            assert!(pieces[1..].iter().all(|&bytes| bytes <= 1060), "{pieces:?}");
            rig.assert_shows(&scene.0);
            assert_eq!(rig.present(&scene, Motion::Resting, 1000), 0);
        }
    }
}

#[test]
fn erasing_a_block_also_wipes_the_cell_that_it_may_overhang() {
    for (blocks, expected) in [(2, &b"\x1b[1H   "[..]), (12, b"\x1b[1H\x1b[13X")] {
        let mut rig = Rig::new(HALF, 20, 1);
        let (mut screen, picture) = (Buffer::empty(rig.area), Picture::default());
        screen.set_string(0, 0, "▀".repeat(blocks), Style::new());
        rig.settle(&(screen, Picture::default()), 1000);
        let frame = ScreenUpdate {
            screen: &Buffer::empty(rig.area),
            area: rig.area,
            picture: &picture,
            motion: Motion::Resting,
        };
        assert_eq!(rig.output.encode(&frame, &HALF, Allowance { bytes: 99, rate: 1e3 }), expected);
    }
}

#[test]
fn without_utf8_only_ascii_is_sent_and_columns_stay_in_line() {
    let mut rig = Rig::new(
        DisplayProfile { utf8: false, ..DisplayProfile::new(Display::Ascii, ColorDepth::None) },
        13,
        1,
    );
    rig.settle(&(Buffer::with_lines(["│θ −5° 模x…─┐"]), Picture::default()), 1000);
    assert_eq!(rig.terminal.screen().contents(), "|t -5' ? x.-+");
}

#[test]
fn control_characters_in_a_cell_never_reach_the_terminal() {
    let screen = Buffer::filled(Rect::new(0, 0, 2, 1), Cell::new("\x1b[2J"));
    let frame = ScreenUpdate {
        screen: &screen,
        area: Rect::ZERO,
        picture: &Picture::default(),
        motion: Motion::Resting,
    };
    let mut output = FrameEncoder::default();
    assert_eq!(output.encode(&frame, &HALF, Allowance { bytes: 99, rate: 1e3 }), b"\x1b[m\x1b[2J");
}

fn pixel_rig(display: Display) -> Rig {
    let mut rig = Rig::new(
        DisplayProfile { cell: CELL, ..DisplayProfile::new(display, ColorDepth::Truecolor) },
        40,
        13,
    );
    rig.area.height = 12;
    rig
}

#[test]
fn real_pixels_arrive_whole_give_way_to_text_and_leave_nothing_behind() {
    for display in [Display::Kitty, Display::Sixel] {
        for budget in [400, 1_000_000] {
            let mut rig = pixel_rig(display);
            let scene = rig.scene(&rig.profile, 0.5);
            // A slow link's palette may be 20 levels off, and sixel's hundred levels add 2.
            let allowed = if budget == 400 { 22 } else { 2 };
            rig.settle(&scene, budget);
            assert!(worst_difference(&rig.graphics(), &scene.1) <= allowed);
            assert_eq!(rig.terminal.screen().contents().trim(), "");

            let (mut covered, help) = (scene.clone(), Rect::new(15, 4, 9, 3));
            Clear.render(help, &mut covered.0);
            covered.0.set_string(16, 5, "q  quit", Style::new());
            rig.settle(&covered, budget);
            let holed = picture(160, 108, |x, y| {
                match help.contains((x as u16 / 4, y as u16 / 9).into()) {
                    true => Rgba::CLEAR,
                    false => scene.1.pixels[y * 160 + x],
                }
            });
            assert!(worst_difference(&rig.graphics(), &holed) <= allowed);
            assert_eq!(rig.terminal.screen().contents().trim(), "q  quit");

            let shifted = picture(160, 108, |x, y| scene.1.pixels[y * 160 + (x + 17).min(159)]);
            let moved = (scene.0.clone(), shifted);
            rig.settle(&moved, budget);
            assert!(worst_difference(&rig.graphics(), &moved.1) <= allowed);
            assert_eq!(rig.present(&moved, Motion::Resting, budget), 0);

            let cells = rig.scene(&rig.profile.in_cells(), 0.0);
            rig.settle(&cells, budget);
            rig.assert_shows(&cells.0);
            assert_eq!(worst_difference(&rig.graphics(), &Picture::default()), 0);
        }
    }
}

#[test]
fn a_picture_becomes_exact_once_the_link_is_fast_or_if_a_palette_would_show() {
    let mut rig = pixel_rig(Display::Kitty);
    let mut scene = rig.scene(&rig.profile, 0.5);
    rig.settle(&scene, 400);
    assert_ne!(worst_difference(&rig.graphics(), &scene.1), 0);
    rig.settle(&scene, 1_000_000);
    assert_eq!(worst_difference(&rig.graphics(), &scene.1), 0);

    scene.1 = picture(160, 108, |x, y| Rgba::opaque((x * 37) as u8, (y * 59) as u8, (x * y) as u8));
    let mut rig = pixel_rig(Display::Kitty);
    rig.settle(&scene, 20_000);
    assert_eq!(worst_difference(&rig.graphics(), &scene.1), 0);
}

#[test]
fn on_a_slow_link_cells_stand_in_for_pixels_at_first_and_while_moving() {
    for display in [Display::Kitty, Display::Sixel] {
        let mut rig = pixel_rig(display);
        let scene = rig.scene(&rig.profile, 0.5);
        rig.present(&scene, Motion::Resting, 400);
        assert!(rig.terminal.screen().contents().contains('▄') && rig.output.is_unfinished());
        assert_eq!(rig.output.moving_profile(&rig.profile).display, Display::Half);
        rig.settle(&scene, 1_000_000);
        assert_eq!(rig.output.moving_profile(&rig.profile), rig.profile);
    }
}

#[test]
fn half_blocks_stand_in_for_moving_blocks_only_on_a_slow_link() {
    let mut rig = Rig::new(DisplayProfile { display: Display::Blocks, ..HALF }, 60, 24);
    let scene = rig.scene(&rig.profile, 0.5);
    for (budget, display) in
        [(50_000, Display::Blocks), (1000, Display::Half), (50_000, Display::Blocks)]
    {
        rig.present(&scene, Motion::Moving, budget);
        assert_eq!(rig.output.moving_profile(&rig.profile).display, display);
    }
}

#[test]
fn moving_blocks_keep_their_silhouette_and_need_no_other_characters() {
    let mut rig = Rig::new(DisplayProfile { display: Display::Blocks, ..HALF }, 60, 24);
    for light in [-1.0, 0.0, 1.0] {
        let scene = rig.scene(&rig.profile, light);
        assert!(rig.present(&scene, Motion::Moving, 4000) <= 4100);
        assert!(scene.0.content.iter().any(|cell| cell.modifier == Modifier::REVERSED));
        for at in rig.area.positions() {
            let (wanted, shown) = (&scene.0[at], rig.terminal.screen().cell(at.y, at.x).unwrap());
            assert!(shown.contents().chars().all(|glyph| glyph <= '\u{259f}'));
            if wanted.bg == Color::Reset {
                let looks = (shown.contents().trim(), shown.inverse(), shown.bgcolor());
                let is_reversed = wanted.modifier == Modifier::REVERSED;
                assert_eq!(looks, (wanted.symbol().trim(), is_reversed, vt100::Color::Default));
            }
        }
    }
}

fn colors() -> impl Strategy<Value = Color> {
    prop_oneof![
        Just(Color::Reset),
        any::<u8>().prop_map(Color::Indexed),
        (0..4_u8).prop_map(|level| Color::Rgb(100 + level, 90, level * 3)),
        any::<[u8; 3]>().prop_map(|[r, g, b]| Color::Rgb(r, g, b)),
    ]
}

/// Where to write, what, how many times over, and in which style.
fn strokes() -> impl Strategy<Value = Vec<((u16, u16), String, Style)>> {
    let glyphs = [" ", " ", "▀", "▄", "█", "▚", "▃", "🬗", "⣷", "a", "a b", "θ", "模", "e\u{301}"];
    let text = (prop::sample::select(glyphs.to_vec()), 1..16_usize)
        .prop_map(|(glyph, count)| glyph.repeat(count));
    let none = Modifier::empty();
    let modifiers = [
        none,
        none,
        none,
        Modifier::REVERSED,
        Modifier::BOLD,
        Modifier::REVERSED | Modifier::UNDERLINED,
    ];
    let style = (colors(), colors(), prop::sample::select(modifiers.to_vec()))
        .prop_map(|(fg, bg, modifier)| Style::reset().fg(fg).bg(bg).add_modifier(modifier));
    prop::collection::vec(((0..30_u16, 0..4_u16), text, style), 0..12)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn whatever_came_before_the_screen_settles_on_the_intended_cells(
        (width, height) in (2..30_u16, 1..5_u16),
        picture_width in 0..30_u16,
        frames in prop::collection::vec((strokes(), 0..3_u8, 20..400_usize), 1..6),
    ) {
        let mut rig = Rig::new(HALF, width, height);
        rig.area.width = picture_width.min(width);
        for (strokes, ending, budget) in frames {
            let mut screen = Buffer::empty(rig.terminal_area());
            for ((x, y), text, style) in strokes {
                screen.set_string(x % width, y % height, text, style);
            }
            let scene = (screen, Picture::default());
            match ending {
                0 => _ = rig.present(&scene, Motion::Moving, budget),
                1 => _ = rig.present(&scene, Motion::Resting, budget),
                _ => {
                    rig.settle(&scene, budget);
                    rig.assert_shows(&scene.0);
                }
            }
        }
    }
}
