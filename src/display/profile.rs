//! How pictures are shown on one terminal, once the options and its abilities are known.

use super::options::{ColorDepth, Display, DisplayChoice, DisplayOptions};
use crate::color::Rgba;
use crate::scene::Scene;
use crate::shading::{Shading, Theme};
use crate::visibility::view::Raster;

/// The pixels across and down a cell that `--display blocks` fits a character to, at full
/// resolution.
pub(super) const BLOCK_PIXELS: (usize, usize) = (8, 16);

/// The characters that `Display::Blocks` chooses among. Each set includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BlockSet {
    /// The block elements, U+2580 to U+259F.
    Elements,
    Sextants,
    Octants,
}

/// How real pixels reach the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Direct,
    /// The number tells this pane's images from those of other panes.
    Tmux {
        pane: u32,
    },
}

/// The size of a cell, in the screen's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CellSize {
    pub width: u16,
    pub height: u16,
}

/// All that decides how a picture is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DisplayProfile {
    pub display: Display,
    pub depth: ColorDepth,
    pub cell: CellSize,
    /// The terminal's background colour, if it reported one.
    pub background: Option<Rgba>,
    pub utf8: bool,
    pub block_set: BlockSet,
    /// How many colours one sixel image may have.
    pub sixel_colors: u16,
    /// Whether the terminal is xterm, which redraws an uncovered window from only a few sixels.
    pub keeps_few_sixels: bool,
    pub route: Route,
    /// Real pixels, and those behind blocks, are drawn this many times as large, which makes a
    /// moving picture cheaper. For blocks it is 1, 2 or 4.
    pub downscale: u16,
}

impl CellSize {
    pub const DEFAULT: Self = Self { width: 10, height: 20 };

    /// It is `None` for the impossible sizes that some terminals report.
    pub fn plausible(width: u16, height: u16) -> Option<Self> {
        let sized = (3..=128).contains(&width) && (width..=width * 4).contains(&height);
        sized.then_some(Self { width, height })
    }
}

impl DisplayProfile {
    /// The profile for a terminal of which nothing is known.
    pub const fn new(display: Display, depth: ColorDepth) -> Self {
        // Without colours there is nothing to fit, and quadrants can be dithered.
        let display = match (display, depth) {
            (Display::Blocks, ColorDepth::None) => Display::Quadrant,
            _ => display,
        };
        let (cell, block_set) = (CellSize::DEFAULT, BlockSet::Elements);
        Self {
            display,
            depth,
            cell,
            background: None,
            utf8: true,
            block_set,
            sixel_colors: 256,
            keeps_few_sixels: false,
            route: Route::Direct,
            downscale: 1,
        }
    }

    /// The profile for a .txt file, which holds no escape sequences.
    pub fn plain_text(choices: DisplayOptions) -> Self {
        let display = choices.display.named().filter(|display| !display.has_pixels());
        Self::new(display.unwrap_or(Display::Ascii), ColorDepth::None)
    }

    /// The profile for an .ans file.
    pub fn ansi_text(choices: DisplayOptions) -> Self {
        let depth = choices.color.named().unwrap_or(ColorDepth::Truecolor);
        Self::new(choices.display.named().unwrap_or(Display::sharpest(depth, true)), depth)
    }

    /// This profile with cells in the place of real pixels.
    pub fn in_cells(self) -> Self {
        if !self.display.has_pixels() {
            return self;
        }
        Self { display: Display::safest(self.depth, self.utf8), ..self }
    }

    /// With `--display auto`, line drawings take braille's finer dots over blocks.
    pub fn for_shading(self, shading: Shading, choices: DisplayOptions) -> Self {
        let is_open = choices.display == DisplayChoice::Auto
            && matches!(self.display, Display::Half | Display::Blocks);
        if is_open && shading.is_line_art() {
            Self { display: Display::Braille, ..self }
        } else {
            self
        }
    }

    /// The profile that suits a picture of this scene in this many cells.
    pub fn for_scene(self, scene: &Scene, shading: Shading, columns: u16, rows: u16) -> Self {
        if shading.is_line_art() || scene.faces.is_empty() {
            self.for_lines()
        } else {
            self.for_size(columns, rows)
        }
    }

    /// Lines and points must stay crisp, so for them each part of a block is one pixel and not a
    /// mean.
    pub fn for_lines(self) -> Self {
        match (self.display, self.block_set) {
            (Display::Blocks, BlockSet::Elements) => Self { display: Display::Quadrant, ..self },
            (Display::Blocks, _) => Self { display: Display::Sextant, ..self },
            _ => self,
        }
    }

    /// Very many blocks are fitted to fewer pixels each, which bounds a frame's time and memory.
    pub fn for_size(self, columns: u16, rows: u16) -> Self {
        const MOST_CELLS: u32 = 20_000;
        match u32::from(columns) * u32::from(rows) {
            cells if cells > 4 * MOST_CELLS => self.with_coarser_blocks(4),
            cells if cells > MOST_CELLS => self.with_coarser_blocks(2),
            _ => self,
        }
    }

    /// This profile with at least this `downscale`, if it is of blocks.
    pub fn with_coarser_blocks(self, downscale: u16) -> Self {
        match self.display {
            Display::Blocks => Self { downscale: self.downscale.max(downscale), ..self },
            _ => self,
        }
    }

    /// This profile with half-blocks, which cost the least, in the place of blocks.
    pub fn with_half_blocks(self) -> Self {
        match self.display {
            Display::Blocks => Self { display: Display::Half, ..self },
            _ => self,
        }
    }

    /// The number of pixels across and down one cell.
    pub fn pixels_per_cell(&self) -> (usize, usize) {
        match self.display {
            Display::Blocks => {
                let downscale = usize::from(self.downscale);
                (BLOCK_PIXELS.0 / downscale, BLOCK_PIXELS.1 / downscale)
            }
            Display::Half => (1, 2),
            Display::Quadrant => (2, 2),
            Display::Sextant => (2, 3),
            Display::Octant | Display::Braille | Display::Ascii => (2, 4),
            Display::Kitty | Display::Sixel | Display::Iterm2 => {
                let pixels = |side: u16| usize::from(side.div_ceil(self.downscale));
                (pixels(self.cell.width), pixels(self.cell.height))
            }
        }
    }

    /// The pixels to render for a picture of this many cells.
    pub fn raster(&self, columns: u16, rows: u16) -> Raster {
        let (across, down) = self.pixels_per_cell();
        let cell_aspect = f64::from(self.cell.width) / f64::from(self.cell.height);
        Raster {
            width: usize::from(columns) * across,
            height: usize::from(rows) * down,
            pixel_aspect: cell_aspect * down as f64 / across as f64,
            min_stroke: if self.display == Display::Blocks { across / 2 } else { 1 },
        }
    }

    pub fn has_light_background(&self) -> bool {
        Theme::of(self.background) == Theme::Light
    }

    /// The opaque colour that a pixel shows, or None where the terminal's background stays.
    pub fn flatten(&self, pixel: Rgba) -> Option<Rgba> {
        match self.background {
            Some(background) => (pixel.a >= 8).then(|| pixel.over(background)),
            None => pixel_if_mostly_covered(pixel),
        }
    }
}

pub(crate) fn pixel_if_mostly_covered(pixel: Rgba) -> Option<Rgba> {
    pixel.is_mostly_opaque().then_some(Rgba { a: 255, ..pixel })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::choice::Choice;

    #[test]
    fn the_raster_has_the_shape_of_its_cells_in_every_display() {
        for display in DisplayChoice::ALL.iter().filter_map(|choice| choice.named()) {
            let cell = CellSize { width: 9, height: 22 };
            let profile =
                DisplayProfile { cell, ..DisplayProfile::new(display, ColorDepth::Truecolor) };
            assert!((profile.raster(44, 9).aspect() - 2.0).abs() < 1e-12, "{display:?}");
        }
    }

    #[test]
    fn nonsense_is_no_cell_size() {
        assert_eq!(CellSize::plausible(10, 20), Some(CellSize::DEFAULT));
        for (width, height) in [(0, 0), (1, 1), (20, 4), (8, 200), (u16::MAX, u16::MAX)] {
            assert_eq!(CellSize::plausible(width, height), None);
        }
    }
}
