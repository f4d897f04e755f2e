//! Each display and file format, read back by a decoder that is not ours.

use proptest::prelude::*;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::fixtures::{KittyCommand, ball, decode_sixel, picture, worst_difference};
use super::quantize::{Loss, Quality};
use super::*;
use crate::color::Rgba;
use crate::shading::picture::{Content, Picture};
use crate::testing::seeded;
use crate::visibility::view::Raster;

const WHITE: Rgba = Rgba::opaque(255, 255, 255);
const CELL_DISPLAYS: [Display; 7] = [
    Display::Blocks,
    Display::Half,
    Display::Quadrant,
    Display::Sextant,
    Display::Octant,
    Display::Braille,
    Display::Ascii,
];

fn text(picture: &Picture, profile: &DisplayProfile) -> String {
    String::from_utf8(inline(picture, profile)).unwrap()
}

fn sketch(rows: &[&str]) -> Picture {
    let pixel = |x, y: usize| if rows[y].as_bytes()[x] == b'#' { WHITE } else { Rgba::CLEAR };
    Picture { content: Content::Lines, ..picture(rows[0].len(), rows.len(), pixel) }
}

fn noise(width: usize, height: usize) -> Picture {
    picture(width, height, |x, y| {
        let [r, g, b, a] = (((x * 7919 + y * 104_729).pow(2) / 13) as u32).to_le_bytes();
        Rgba::new(r, g, b, a)
    })
}

#[test]
fn each_display_inks_the_pixels_that_unicode_names() {
    for (display, rows, expected) in [
        (Display::Half, &["#.#.", ".##."][..], "▀▄█\n"),
        (Display::Quadrant, &["#.##", ".#.#"], "▚▜\n"),
        // BLOCK SEXTANT-145, BLOCK OCTANT-3 and BRAILLE PATTERN DOTS-1568.
        (Display::Sextant, &["#.", ".#", "#."], "\u{1fb17}\n"),
        (Display::Octant, &["..", "#.", "..", ".."], "\u{1cd00}\n"),
        (Display::Braille, &["#.", ".#", ".#", ".#"], "\u{28b1}\n"),
        (Display::Ascii, &["#..##.....", "#..##.##..", "#.#..#....", "#.#..#..##"], "|/\\-_\n"),
    ] {
        assert_eq!(text(&sketch(rows), &DisplayProfile::new(display, ColorDepth::None)), expected);
    }
}

#[test]
fn without_colour_the_lit_side_has_more_ink_and_on_a_light_background_less() {
    let ink = |glyph: char| match glyph {
        '\u{2800}'..='\u{28ff}' => (u32::from(glyph) & 0xff).count_ones() as usize,
        _ => " .:-=+*#%@".find(glyph).unwrap_or(1),
    };
    for display in [Display::Ascii, Display::Braille] {
        for background in [None, Some(WHITE)] {
            let profile =
                DisplayProfile { background, ..DisplayProfile::new(display, ColorDepth::None) };
            let text = text(&ball(profile.raster(40, 20), 1.0), &profile);
            let side = |skip| {
                text.lines()
                    .flat_map(|line| line.chars().skip(skip).take(20))
                    .map(ink)
                    .sum::<usize>()
            };
            let (more, less) =
                if background.is_none() { (side(20), side(0)) } else { (side(0), side(20)) };
            assert!(less > 100 && more > less * 2, "{more} and {less} in\n{text}");
        }
    }
}

#[test]
fn inline_text_shows_what_the_viewer_draws_and_no_trailing_blanks() {
    for display in CELL_DISPLAYS {
        let profile = DisplayProfile::new(display, ColorDepth::Truecolor);
        let (picture, area) = (ball(profile.raster(30, 8), 0.5), Rect::new(0, 0, 30, 8));
        let mut buffer = Buffer::empty(area);
        draw(&picture, &profile, area, &mut buffer);
        let text = text(&picture, &profile);
        assert!(
            text.split('\x1b').skip(1).all(|rest| rest
                .trim_start_matches(|c| "[;0123456789".contains(c))
                .starts_with('m'))
        );
        for (y, line) in (0..).zip(text.lines()) {
            let mut terminal = vt100::Parser::default();
            terminal.process(line.as_bytes());
            assert!(terminal.screen().cursor_position().1 <= 23, "{line:?}");
            for x in 0..30 {
                let shown = terminal.screen().cell(0, x).unwrap();
                assert_eq!(shown.contents().trim(), buffer[(x, y)].symbol().trim());
                assert_eq!(shown.bgcolor(), fixtures::vt100_color(buffer[(x, y)].bg));
            }
        }
    }
}

#[test]
fn sixel_decodes_to_the_picture_within_its_hundred_levels() {
    let original = ball(Raster::square(101, 59), 0.5);
    let decoded = decode_sixel(&inline(
        &original,
        &DisplayProfile::new(Display::Sixel, ColorDepth::Truecolor),
    ));
    assert!(worst_difference(&decoded, &original) <= 2);
}

#[test]
fn sixel_keeps_to_the_terminals_registers() {
    let profile = DisplayProfile {
        sixel_colors: 16,
        ..DisplayProfile::new(Display::Sixel, ColorDepth::Truecolor)
    };
    let original = ball(Raster::square(60, 60), 0.5);
    let decoded = decode_sixel(&inline(&original, &profile));
    let colors: foldhash::HashSet<_> = decoded.pixels.iter().filter(|pixel| pixel.a > 0).collect();
    assert_eq!(colors.len(), 16);
    assert!(worst_difference(&decoded, &original) <= 16);
}

#[test]
fn kitty_decodes_to_the_very_picture() {
    let original = noise(100, 60);
    let bytes = inline(&original, &DisplayProfile::new(Display::Kitty, ColorDepth::Truecolor));
    let [command] = &KittyCommand::all_in(&bytes)[..] else { panic!("not one command") };
    assert!(bytes.len() > 3 * 4096);
    assert_eq!(["a", "q", "c", "r"].map(|name| command.key(name).unwrap()), ["T", "2", "10", "3"]);
    assert_eq!(command.image(), original);
}

/// The root mean square difference of the colours, over the pixels that the original covers.
fn mean_error(decoded: &Picture, original: &Picture) -> f64 {
    let pairs = decoded.pixels.iter().zip(&original.pixels).filter(|(_, pixel)| pixel.a > 0);
    let channels = pairs.flat_map(|(a, b)| a.to_array().into_iter().zip(b.to_array()).take(3));
    let squares: Vec<_> = channels.map(|(a, b)| f64::from(a.abs_diff(b)).powi(2)).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn compact_images_are_smaller_and_within_the_unseen_error() {
    let mut original = ball(Raster::square(200, 200), 0.5);
    // One pixel of a colour of its own counts for little in the mean, and must not be lost.
    original.pixels[100 * 200 + 100] = Rgba::opaque(0, 40, 255);
    let profile = DisplayProfile::new(Display::Sixel, ColorDepth::Truecolor);
    let [full_png, png] = [Quality::Full, Quality::Compact]
        .map(|quality| png::encode_at(&original, quality).unwrap());
    let [full_sixel, sixel] = [Quality::Full, Quality::Compact].map(|quality| {
        let mut bytes = Vec::new();
        let loss = sixel::encode(&original, &profile, quality, &mut bytes);
        (bytes, loss)
    });
    let decoded = [png::decode(&png.0).unwrap(), decode_sixel(&sixel.0)];
    for (decoded, (full, compact)) in decoded.iter().zip([(full_png, png), (full_sixel, sixel)]) {
        assert_eq!((full.1, compact.1), (Loss::Least, Loss::Unseen));
        assert!(compact.0.len() * 3 < full.0.len() * 2, "{} of {}", compact.0.len(), full.0.len());
        assert!(mean_error(decoded, &original) < 1.8 && worst_difference(decoded, &original) <= 22);
    }
}

#[test]
fn through_tmux_the_first_sixel_register_is_the_background() {
    let profile = DisplayProfile {
        route: Route::Tmux { pane: 0 },
        background: Some(Rgba::opaque(255, 0, 51)),
        ..DisplayProfile::new(Display::Sixel, ColorDepth::Truecolor)
    };
    let original = ball(Raster::square(30, 30), 0.5);
    let bytes = inline(&original, &profile);
    assert!(String::from_utf8_lossy(&bytes).contains("#0;2;100;0;20#1;2;"));
    assert!(worst_difference(&decode_sixel(&bytes), &original) <= 2);
}

#[test]
fn a_picture_that_no_palette_can_stand_for_says_so() {
    assert_eq!(png::encode_at(&noise(60, 60), Quality::Compact).unwrap().1, Loss::Visible);
}

#[test]
fn overpainted_sixels_decode_to_the_very_colours_and_leave_clear_pixels_clear() {
    let colors = [0, 51, 102, 153, 204, 255].map(|level| Rgba::opaque(level, 255 - level, 0));
    for coarseness in 1..9 {
        let speckles = noise(61, 23);
        let original = picture(61, 23, |x, y| {
            let choice = speckles.pixels[y / coarseness * 61 + x / coarseness].r % 7;
            colors.get(usize::from(choice)).copied().unwrap_or(Rgba::CLEAR)
        });
        let (profile, mut bytes) =
            (DisplayProfile::new(Display::Sixel, ColorDepth::Truecolor), Vec::new());
        sixel::encode(&original, &profile, Quality::Compact, &mut bytes);
        assert_eq!(worst_difference(&decode_sixel(&bytes), &original), 0);
    }
}

#[test]
fn png_has_alpha_only_if_it_needs_it() {
    let opaque = picture(5, 3, |x, y| Rgba::opaque(x as u8, y as u8, 9));
    for (original, color) in
        [(opaque, image::ColorType::Rgb8), (noise(5, 3), image::ColorType::Rgba8)]
    {
        let file = png::encode(&original).unwrap();
        assert_eq!(image::load_from_memory(&file).unwrap().color(), color);
        assert_eq!(png::decode(&file).unwrap(), original);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_picture_of_any_size_changes_only_its_own_area(
        display in prop::sample::select(&CELL_DISPLAYS[..]),
        depth in prop::sample::select(&[ColorDepth::None, ColorDepth::Ansi16, ColorDepth::Truecolor][..]),
        (width, height) in (0..20_usize, 0..20_usize),
        area in prop::array::uniform4(0..10_u16),
    ) {
        let area = Rect::new(area[0], area[1], area[2], area[3]);
        let mut buffer = Buffer::filled(Rect::new(0, 0, 8, 8), ratatui::buffer::Cell::new("x"));
        draw(&noise(width, height), &DisplayProfile::new(display, depth), area, &mut buffer);
        for position in buffer.area.positions() {
            prop_assert_eq!(buffer[position].symbol() != "x", area.contains(position));
        }
    }
}
