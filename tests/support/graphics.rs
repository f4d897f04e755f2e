//! The emulator's images: kitty's, placed or by placeholders, sixels, and iTerm2's.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::{GenericImageView, Rgba, RgbaImage, imageops};
use memchr::memmem;
use vt100::{Color, Parser, Screen};

use super::emulator::Answerer;

/// The character that stands for one cell of a kitty image.
pub const PLACEHOLDER: char = '\u{10eeee}';
/// This is written in each cell that an image is painted on, so that text wipes the image out.
const PAINTED: &str = "\u{e000}";

/// The start of the protocol's rowcolumn-diacritics.txt, as inclusive ranges in hexadecimal.
const DIACRITICS: &str = "305 30d-30e 310 312 33d-33f 346 34a-34c 350-352 357 35b 363-36f 483-487 \
    592-595 597-599 59c-5a1 5a8-5a9 5ab-5ac 5af 5c4 610-617 657-65b 65d-65e 6d6-6dc 6df-6e2 6e4 \
    6e7-6e8 6eb-6ec 730 732-733 735-736 73a 73d 73f-741 743 745 747 749-74a";

/// A column and a row.
type Place = (u32, u32);

/// The images that the terminal holds.
#[derive(Clone)]
pub struct Graphics {
    cell: (u32, u32),
    /// The start of a control string whose end has yet to come.
    unread: Vec<u8>,
    /// The keys and the data of a kitty command that has more chunks to come.
    chunked: Option<(String, String)>,
    kitty: BTreeMap<u32, KittyImage>,
    /// Each painted cell's pixels, and the number of the image that last painted it.
    painted: HashMap<Place, (RgbaImage, usize)>,
    images_painted: usize,
    /// When the latest image had all arrived.
    pub last_image: Option<Instant>,
}

#[derive(Clone)]
struct KittyImage {
    /// Stretched over its cells.
    pixels: RgbaImage,
    placement_id: u32,
    /// None if it is shown by placeholders.
    corner: Option<Place>,
}

#[derive(Clone, Copy)]
struct Placeholder {
    id: u32,
    place: Place,
}

impl Graphics {
    pub(super) fn new((width, height): (u16, u16)) -> Self {
        Self {
            cell: (width.into(), height.into()),
            unread: Vec::new(),
            chunked: None,
            kitty: BTreeMap::new(),
            painted: HashMap::new(),
            images_painted: 0,
            last_image: None,
        }
    }

    /// Takes the images out of the output, and passes all else on.
    pub(super) fn process(&mut self, bytes: &[u8], parser: &mut Parser<Answerer>) {
        let mut all = std::mem::take(&mut self.unread);
        all.extend_from_slice(bytes);
        let mut rest = &all[..];
        loop {
            let opens = |&at: &usize| matches!(rest.get(at + 1), None | Some(b'_' | b'P' | b']'));
            let start = memchr::memchr_iter(0x1b, rest).find(opens).unwrap_or(rest.len());
            parser.process(&rest[..start]);
            rest = &rest[start..];
            let ends = [
                memmem::find(rest, b"\x1b\\").map(|at| (at, 2)),
                memchr::memchr(7, rest).map(|at| (at, 1)),
            ];
            let Some((end, terminator)) = ends.into_iter().flatten().min() else { break };
            let (string, after) = rest.split_at(end + terminator);
            self.control_string(&String::from_utf8_lossy(&string[1..end]), string, parser);
            rest = after;
        }
        self.unread = rest.to_vec();
    }

    fn control_string(&mut self, text: &str, whole: &[u8], parser: &mut Parser<Answerer>) {
        let is_sixel = text.strip_prefix('P').is_some_and(|rest| {
            rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').starts_with('q')
        });
        if let Some(command) = text.strip_prefix("_G") {
            self.kitty_chunk(command, parser.screen());
        } else if let Some((keys, data)) =
            text.strip_prefix("]1337;File=").and_then(|rest| rest.split_once(':'))
        {
            let number = |name| value(keys, ';', name).unwrap().parse::<u32>().unwrap();
            let file = STANDARD.decode(data).unwrap();
            assert_eq!((number("inline"), number("size") as usize), (1, file.len()));
            self.paint(&self.stretched(&file, (number("width"), number("height"))), parser);
        } else if is_sixel {
            let image = icy_sixel::SixelImage::decode(whole).unwrap();
            let pixels = RgbaImage::from_raw(image.width as u32, image.height as u32, image.pixels);
            self.paint(&pixels.unwrap(), parser);
        } else {
            parser.process(whole);
        }
    }

    fn kitty_chunk(&mut self, command: &str, screen: &Screen) {
        let (chunk_keys, chunk) = command.split_once(';').unwrap_or((command, ""));
        let (keys, data) = self.chunked.take().unwrap_or((chunk_keys.into(), String::new()));
        let data = data + chunk;
        if value(chunk_keys, ',', "m") == Some("1") {
            self.chunked = Some((keys, data));
            return;
        }
        let number = |name| value(&keys, ',', name).map_or(0, |text| text.parse().unwrap());
        match (value(&keys, ',', "a"), value(&keys, ',', "d")) {
            (Some("d"), Some("I")) => drop(self.kitty.remove(&number("i"))),
            (Some("d"), _) => self.kitty.clear(),
            (Some("T"), _) => {
                let (row, column) = screen.cursor_position();
                let size = (number("c"), number("r"));
                let image = KittyImage {
                    pixels: self.stretched(&STANDARD.decode(data).unwrap(), size),
                    placement_id: number("p"),
                    corner: (number("U") == 0).then_some((column.into(), row.into())),
                };
                // These two are the faults of some versions of iTerm2 and of Warp.
                self.kitty.retain(|&id, it| id == number("i") || it.placement_id != number("p"));
                if image.corner.is_none() || !self.kitty.contains_key(&number("i")) {
                    self.kitty.insert(number("i"), image);
                }
                self.last_image = Some(Instant::now());
            }
            _ => {}
        }
    }

    fn stretched(&self, file: &[u8], (columns, rows): Place) -> RgbaImage {
        let image = image::load_from_memory(file).unwrap().into_rgba8();
        imageops::resize(&image, columns * self.cell.0, rows * self.cell.1, imageops::Nearest)
    }

    fn paint(&mut self, image: &RgbaImage, parser: &mut Parser<Answerer>) {
        let ((top, left), (width, height)) = (parser.screen().cursor_position(), self.cell);
        self.images_painted += 1;
        for (column, row) in
            places((image.width().div_ceil(width), image.height().div_ceil(height)))
        {
            let part = imageops::crop_imm(image, column * width, row * height, width, height);
            if part.pixels().all(|(.., pixel)| pixel[3] == 0) {
                continue;
            }
            let place = (u32::from(left) + column, u32::from(top) + row);
            let old = self.painted.remove(&place).filter(|_| is_painted(parser.screen(), place));
            let mut pixels = old.map_or_else(|| RgbaImage::new(width, height), |old| old.0);
            imageops::overlay(&mut pixels, &*part, 0, 0);
            self.painted.insert(place, (pixels, self.images_painted));
            parser.process(format!("\x1b[{};{}H{PAINTED}", place.1 + 1, place.0 + 1).as_bytes());
        }
        self.last_image = Some(Instant::now());
    }

    /// The ids of the kitty images that are in memory.
    pub fn kitty_ids(&self) -> Vec<u32> {
        self.kitty.keys().copied().collect()
    }

    /// How many of the latest painted images a terminal must remember to draw this screen again.
    pub fn images_needed(&self, screen: &Screen) -> usize {
        let shown = self.painted.iter().filter(|(place, _)| is_painted(screen, **place));
        shown.map(|(_, (_, number))| self.images_painted + 1 - number).max().unwrap_or(0)
    }

    /// What the images show on this screen. It is clear where there is none.
    pub fn pixels(&self, screen: &Screen) -> RgbaImage {
        let ((rows, columns), (width, height)) = (screen.size(), self.cell);
        let size = (u32::from(columns.get()), u32::from(rows.get()));
        let mut all = RgbaImage::new(size.0 * width, size.1 * height);
        let mut put = |image: &RgbaImage, (column, row): Place| {
            for (x, y, &pixel) in image.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0) {
                let onto = all.get_pixel_mut_checked(column * width + x, row * height + y);
                onto.into_iter().for_each(|onto| *onto = pixel);
            }
        };
        let mut left = None;
        for place in places(size) {
            left = placeholder(screen, place, if place.0 > 0 { left } else { None });
            if let Some(Placeholder { id, place: (column, row) }) = left
                && let Some(KittyImage { pixels, corner: None, .. }) = self.kitty.get(&id)
            {
                let part = imageops::crop_imm(pixels, column * width, row * height, width, height);
                put(&part.to_image(), place);
            } else if let Some((pixels, _)) = self.painted.get(&place)
                && is_painted(screen, place)
            {
                put(pixels, place);
            }
        }
        for image in self.kitty.values() {
            image.corner.into_iter().for_each(|corner| put(&image.pixels, corner));
        }
        all
    }
}

/// The root mean square difference between two pictures on black, in levels of 255, over the pixels
/// that either covers. It is NaN if there are none.
pub fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let on_black =
        |pixel: &Rgba<u8>| [0, 1, 2].map(|it| f64::from(pixel[it]) * f64::from(pixel[3]) / 255.0);
    let pairs = a.pixels().zip(b.pixels()).map(|(a, b)| (on_black(a), on_black(b)));
    let covered = pairs.filter(|&pair| pair != ([0.0; 3], [0.0; 3]));
    let squares = covered.flat_map(|(a, b)| [0, 1, 2].map(|it| (a[it] - b[it]).powi(2)));
    let (sum, count) = squares.fold((0.0, 0.0), |(sum, count), square| (sum + square, count + 1.0));
    f64::sqrt(sum / count)
}

fn places((columns, rows): Place) -> impl Iterator<Item = Place> {
    (0..rows).flat_map(move |row| (0..columns).map(move |column| (column, row)))
}

fn is_painted(screen: &Screen, (column, row): Place) -> bool {
    screen.cell(row as u16, column as u16).is_some_and(|cell| cell.contents() == PAINTED)
}

fn value<'a>(keys: &'a str, separator: char, name: &str) -> Option<&'a str> {
    keys.split(separator).find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
}

/// A placeholder without marks continues the one to its left, if that has the same colour.
fn placeholder(screen: &Screen, at: Place, left: Option<Placeholder>) -> Option<Placeholder> {
    let cell = screen.cell(at.1 as u16, at.0 as u16)?;
    let marks: Vec<_> = cell.contents().strip_prefix(PLACEHOLDER)?.chars().map(number_of).collect();
    let low = match cell.fgcolor() {
        Color::Idx(index) => index.into(),
        Color::Rgb(r, g, b) => u32::from_be_bytes([0, r, g, b]),
        Color::Default => return None,
    };
    match (&marks[..], left) {
        (&[row, column, high], _) => {
            Some(Placeholder { id: (high << 24) | low, place: (column, row) })
        }
        ([], Some(Placeholder { id, place })) if id & 0xff_ffff == low => {
            Some(Placeholder { id, place: (place.0 + 1, place.1) })
        }
        _ => None,
    }
}

fn number_of(mark: char) -> u32 {
    let mut codes = DIACRITICS.split(' ').flat_map(|range| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        u32::from_str_radix(first, 16).unwrap()..=u32::from_str_radix(last, 16).unwrap()
    });
    codes.position(|code| code == u32::from(mark)).unwrap() as u32
}
