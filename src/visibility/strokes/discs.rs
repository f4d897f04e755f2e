//! The shapes of a frame's points.

use super::style::PointSize;
use super::target::Target;
use crate::visibility::buffer::StrokeSample;
use crate::visibility::projection::Scissor;

/// A disc of pixels. Its *centre* is its middle pixel, or the one above and left of its middle.
#[derive(PartialEq)]
pub(super) struct Disc {
    /// The pixels that each row leaves out at both of its ends.
    insets: Vec<i32>,
    width: i32,
}

impl Disc {
    fn new(height: usize, pixel_aspect: f64) -> Self {
        let radius = height as f64 / 2.0;
        let chord = |row: usize| {
            let down = row as f64 + 0.5 - radius;
            2.0 * (radius * radius - down * down).sqrt() / pixel_aspect
        };
        let width = ((height as f64 / pixel_aspect).round() as i32).max(1);
        let inset =
            |row| (((f64::from(width) - chord(row)) / 2.0).round() as i32).min((width - 1) / 2);
        Self { insets: (0..height).map(inset).collect(), width }
    }

    fn size(&self) -> [i32; 2] {
        [self.width, self.insets.len() as i32]
    }

    /// The most pixels that it spans either way.
    pub fn span(&self) -> usize {
        self.insets.len().max(self.width as usize)
    }

    /// A point's x and y plus these, rounded down, are its disc's centre.
    pub fn rounding(&self) -> [f32; 2] {
        self.size().map(|size| (size % 2) as f32 / 2.0)
    }

    /// Where the centres of the discs lie that reach into a scissor.
    pub fn centres_reaching(&self, Scissor { first, last }: Scissor) -> Scissor {
        let size = self.size();
        Scissor {
            first: [0, 1].map(|axis| first[axis] - (size[axis] / 2) as f32),
            last: [0, 1].map(|axis| last[axis] + ((size[axis] - 1) / 2) as f32),
        }
    }

    /// Draws the disc about one centre.
    #[inline(always)]
    pub fn draw(&self, [x, y]: [i32; 2], sample: StrokeSample, target: &mut Target) {
        let (left, top) = (x - (self.width - 1) / 2, y - (self.size()[1] - 1) / 2);
        for (row, inset) in (top..).zip(&self.insets) {
            target.fill(left + inset..left + self.width - inset, row, sample);
        }
    }

    /// Draws the disc about every centre at once, by morphological dilation: each pixel takes the
    /// nearest sample whose disc covers it. `centres` are those that reach into the target.
    pub fn dilate(&self, centres: &[StrokeSample], target: &mut Target) {
        let Scissor { first, last } = self.centres_reaching(target.scissor);
        let rows = centres.chunks((last[0] - first[0]) as usize + 1);
        let (reach, deepest) = (self.width as usize - 1, self.insets.first().copied().unwrap_or(0));
        let mut widened = Vec::new();
        for (top, row) in (first[1] as i32 - (self.size()[1] - 1) / 2..).zip(rows) {
            let is_drawn = |sample: &StrokeSample| *sample != StrokeSample::EMPTY;
            let (Some(start), Some(end)) =
                (row.iter().position(is_drawn), row.iter().rposition(is_drawn))
            else {
                continue;
            };
            widened.clear();
            widened.resize(reach, StrokeSample::EMPTY);
            widened.extend(&row[start..=end]);
            // Each pass moves the left ends out by a pixel, and the right ends stay on the centres.
            let mut width = 1;
            for inset in (0..=deepest).rev() {
                while width < self.width - 2 * inset {
                    for at in 1..widened.len() {
                        widened[at - 1] = widened[at - 1].max(widened[at]);
                    }
                    width += 1;
                }
                let left = first[0] as i32 + start as i32 - reach as i32 + self.width / 2 - inset;
                for (y, _) in (top..).zip(&self.insets).filter(|&(_, &own)| own == inset) {
                    target.merge(left, y, &widened);
                }
            }
        }
    }
}

/// A disc for each size that a point may have.
pub(super) struct Discs {
    pub size: PointSize,
    by_height: Vec<Disc>,
}

impl Discs {
    pub fn new(size: PointSize, pixel_aspect: f64) -> Self {
        Self {
            size,
            by_height: (0..=size.max).map(|height| Disc::new(height, pixel_aspect)).collect(),
        }
    }

    /// The disc where things look `magnification` times as large as at the reference depth.
    #[inline]
    pub fn at(&self, magnification: f32) -> &Disc {
        &self.by_height[self.size.at(magnification)]
    }

    pub fn least(&self) -> &Disc {
        &self.by_height[self.size.min]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_disc_has_about_the_area_of_its_circle() {
        for (height, aspect) in [(6, 1.0), (9, 1.0), (20, 1.0), (12, 0.5), (12, 2.0)] {
            let Disc { insets, width } = Disc::new(height, aspect);
            let area =
                f64::from(insets.iter().map(|inset| width - 2 * inset).sum::<i32>()) * aspect;
            let circle = std::f64::consts::FRAC_PI_4 * (height * height) as f64;
            assert!((area / circle - 1.0).abs() < 0.14, "{height} {aspect}: {area}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn dilation_draws_what_a_disc_about_each_centre_does(
            points in prop::collection::vec((0..30, 0..24, 1..50u32), 1..40),
            (height, aspect) in (1..12usize, 0.4..2.5),
        ) {
            let (disc, scissor) = (Disc::new(height, aspect), Scissor { first: [5.0, 6.0], last: [24.0, 15.0] });
            let reaching = disc.centres_reaching(scissor);
            let mut centres = vec![StrokeSample::EMPTY; reaching.area()];
            let [mut one_by_one, mut dilated] = [[StrokeSample::EMPTY; 200]; 2];
            for (id, (x, y, depth)) in (0..).zip(points) {
                let sample = StrokeSample::new(depth, id);
                disc.draw([x, y], sample, &mut Target::new(&mut one_by_one, scissor));
                Target::new(&mut centres, reaching).fill(x..x + 1, y, sample);
            }
            disc.dilate(&centres, &mut Target::new(&mut dilated, scissor));
            prop_assert_eq!(dilated, one_by_one);
        }
    }
}
