//! The kitty graphics protocol, compressed and in band, so that it crosses SSH.
//!
//! tmux knows nothing of these images. It passes their data through, and they appear wherever it
//! draws their *placeholders*: characters that name an image and one cell of it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::style::Color;

use super::profile::Route;
use super::tile::Tile;

/// This many bytes encode to the 4096 bytes that the protocol allows one command to carry.
const CHUNK_BYTES: usize = 3072;

const PLACEHOLDER: char = '\u{10eeee}';
/// The start of the protocol's list of combining marks, each of which stands for its place in it.
const DIACRITICS: [u16; 100] = [
    0x0305, 0x030d, 0x030e, 0x0310, 0x0312, 0x033d, 0x033e, 0x033f, 0x0346, 0x034a, 0x034b, 0x034c,
    0x0350, 0x0351, 0x0352, 0x0357, 0x035b, 0x0363, 0x0364, 0x0365, 0x0366, 0x0367, 0x0368, 0x0369,
    0x036a, 0x036b, 0x036c, 0x036d, 0x036e, 0x036f, 0x0483, 0x0484, 0x0485, 0x0486, 0x0487, 0x0592,
    0x0593, 0x0594, 0x0595, 0x0597, 0x0598, 0x0599, 0x059c, 0x059d, 0x059e, 0x059f, 0x05a0, 0x05a1,
    0x05a8, 0x05a9, 0x05ab, 0x05ac, 0x05af, 0x05c4, 0x0610, 0x0611, 0x0612, 0x0613, 0x0614, 0x0615,
    0x0616, 0x0617, 0x0657, 0x0658, 0x0659, 0x065a, 0x065b, 0x065d, 0x065e, 0x06d6, 0x06d7, 0x06d8,
    0x06d9, 0x06da, 0x06db, 0x06dc, 0x06df, 0x06e0, 0x06e1, 0x06e2, 0x06e4, 0x06e7, 0x06e8, 0x06eb,
    0x06ec, 0x0730, 0x0732, 0x0733, 0x0735, 0x0736, 0x073a, 0x073d, 0x073f, 0x0740, 0x0741, 0x0743,
    0x0745, 0x0747, 0x0749, 0x074a,
];
/// The most rows or columns that placeholders can name.
pub(crate) const MAX_CELLS: u16 = DIACRITICS.len() as u16;

/// A placeholder's colour is the low byte of its image's id. It is one of the 256 colours, since
/// tmux may round any other, and not one of the first 16, which it may send in other forms.
const FIRST_COLOR: u8 = 16;
/// How many images one viewer can name.
pub(crate) const MAX_IMAGES: u16 = 256 - FIRST_COLOR as u16;
/// The high byte tells apart the programs in one terminal. Viewers take this many values from 1,
/// and printed pictures the next as many.
const OWNERS: u32 = 49;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageId(u32);

/// Where an image goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Placement {
    /// Flows with the text from the cursor on, and moves the cursor past itself.
    Inline,
    /// Starts at the cursor, and leaves it where it is.
    Fixed(ImageId),
    /// Appears on its placeholders. It is sent through tmux.
    Virtual(ImageId),
}

impl ImageId {
    /// The id of one of the viewer's images, whose numbers are below `MAX_IMAGES`.
    pub fn numbered(number: u16, route: Route) -> Self {
        match route {
            Route::Direct => Self(0xFACE00 + u32::from(number)),
            Route::Tmux { pane } => Self::of_owner(1 + pane % OWNERS, number.into()),
        }
    }

    /// The id of a printed picture, which must not replace those printed before it.
    pub fn of_file(file: &[u8]) -> Self {
        let mut checksum = flate2::Crc::new();
        checksum.update(file);
        Self::of_owner(1 + OWNERS + checksum.sum() % OWNERS, checksum.sum() / OWNERS)
    }

    fn of_owner(owner: u32, number: u32) -> Self {
        Self((owner << 24) | (u32::from(FIRST_COLOR) + number % u32::from(MAX_IMAGES)))
    }

    /// The placeholder that continues the one to its left, in fewer bytes than one with a place.
    pub fn next_placeholder(self) -> Tile {
        Tile::new(PLACEHOLDER, Color::Indexed(self.0 as u8), Color::Reset)
    }

    /// The placeholder for a cell of the image. Both numbers are below `MAX_CELLS`.
    pub fn placeholder(self, column: u16, row: u16) -> Tile {
        let mark = |number: u16| {
            let code = DIACRITICS.get(usize::from(number));
            code.and_then(|&code| char::from_u32(code.into())).unwrap_or_default()
        };
        Tile { marks: [row, column, (self.0 >> 24) as u16].map(mark), ..self.next_placeholder() }
    }
}

/// Stretches a PNG file over this many cells. PNG's filters make shaded pictures several times
/// smaller than the protocol's own zlib.
pub(crate) fn show(
    file: &[u8],
    placement: Placement,
    (columns, rows): (usize, usize),
    out: &mut Vec<u8>,
) {
    // Some versions of iTerm2 let a placement replace any other image's of the same id.
    let (naming, is_through_tmux) = match placement {
        Placement::Inline => (String::new(), false),
        Placement::Fixed(ImageId(id)) => (format!("i={id},p={id},C=1,"), false),
        Placement::Virtual(ImageId(id)) => (format!("i={id},p={id},U=1,"), true),
    };
    // q=2 asks for no reply.
    let mut keys = format!("a=T,f=100,q=2,c={columns},r={rows},{naming}");
    let mut chunks = file.chunks(CHUNK_BYTES).peekable();
    while let Some(chunk) = chunks.next() {
        let more = u8::from(chunks.peek().is_some());
        let body = format!("{keys}m={more};{}", STANDARD.encode(chunk));
        out.extend(command(&body, is_through_tmux).bytes());
        keys = "q=2,".into();
    }
}

/// Takes an image off the screen and out of the terminal's memory.
pub(crate) fn delete(ImageId(id): ImageId, route: Route) -> String {
    command(&format!("a=d,d=I,q=2,i={id}"), route != Route::Direct)
}

fn command(body: &str, is_through_tmux: bool) -> String {
    match is_through_tmux {
        true => format!("\x1bPtmux;\x1b\x1b_G{body}\x1b\x1b\\\x1b\\"),
        false => format!("\x1b_G{body}\x1b\\"),
    }
}
