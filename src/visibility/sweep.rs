//! The pairs of boxes that overlap on the screen, found by sweep and prune.
//!
//! The screen is cut into horizontal *bands* about twice as high as the mean box, and each band is
//! swept from left to right. Boxes that only touch do not overlap.

use glam::DVec2;
use rayon::prelude::*;

use crate::geometry::bounds::Bounds;
use crate::parallel;
use crate::progress::{Cancelled, Progress};

#[derive(Clone, Copy)]
struct Item {
    min: DVec2,
    max: DVec2,
    index: u32,
}

pub(super) struct Sweep {
    /// The boxes are sorted by their left sides.
    items: Vec<Item>,
}

impl Sweep {
    /// Every box must have some width and height.
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut items = Vec::from_iter(boxes.zip(0..).map(|(bounds, index)| Item {
            min: bounds.min.truncate(),
            max: bounds.max.truncate(),
            index,
        }));
        items.par_sort_unstable_by(|a, b| a.min.x.total_cmp(&b.min.x).then(a.index.cmp(&b.index)));
        Self { items }
    }

    /// How many pairs have disjoint horizontal extents.
    pub fn pairs_apart_in_x(&self) -> u64 {
        let to_the_right =
            |item: &Item| self.items.len() - self.items.partition_point(|o| o.min.x < item.max.x);
        self.items.par_iter().map(|item| to_the_right(item) as u64).sum()
    }

    /// Tells `note` of the overlapping pairs some at a time, until it fails.
    pub fn count_pairs<E: From<Cancelled> + Send>(
        &self,
        progress: &Progress,
        note: impl Fn(usize) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        self.sweep(progress, |_: &mut (), _, partners| note(partners.len())).map(drop)
    }

    /// Visits each overlapping pair once, the lower index first, and returns what the visits in
    /// each band gathered. The result does not depend on the number of threads.
    pub fn gather<T: Default + Send>(
        &self,
        progress: &Progress,
        visit: impl Fn(&mut T, u32, u32) + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        self.sweep(progress, |gathered, a, partners| {
            partners.iter().for_each(|&b| visit(gathered, a.min(b), a.max(b)));
            Ok(())
        })
    }

    /// Visits each box in each of its bands, with the boxes that it is paired with there.
    fn sweep<T: Default + Send, E: From<Cancelled> + Send>(
        &self,
        progress: &Progress,
        visit: impl Fn(&mut T, u32, &[u32]) -> Result<(), E> + Sync,
    ) -> Result<Vec<T>, E> {
        let top = self.items.iter().map(|item| item.min.y).fold(f64::MAX, f64::min);
        let bottom = self.items.iter().map(|item| item.max.y).fold(f64::MIN, f64::max);
        let heights: f64 = self.items.iter().map(|item| item.max.y - item.min.y).sum();
        let wanted = (bottom - top) * self.items.len() as f64 / (2.0 * heights);
        let count = (wanted as usize).clamp(1, self.items.len().max(1));
        let per_pixel = count as f64 / (bottom - top);
        let band_at = |y: f64| (((y - top) * per_pixel) as usize).min(count - 1);

        let mut bands = vec![Vec::new(); count];
        for (item, place) in self.items.iter().zip(0u32..) {
            progress.check()?;
            for band in &mut bands[band_at(item.min.y)..=band_at(item.max.y)] {
                band.push(place);
            }
        }
        parallel::try_map(count, &|band| {
            let items = Vec::from_iter(bands[band].iter().map(|&place| self.items[place as usize]));
            let (mut gathered, mut partners) = (T::default(), Vec::new());
            for (place, a) in items.iter().enumerate() {
                progress.check()?;
                for b in items[place + 1..].iter().take_while(|b| b.min.x < a.max.x) {
                    // A pair may share several bands, and belongs to the first.
                    let start = if a.min.y > b.min.y { a.min.y } else { b.min.y };
                    if (start < a.max.y) & (start < b.max.y) && band_at(start) == band {
                        partners.push(b.index);
                    }
                }
                visit(&mut gathered, a.index, &partners)?;
                partners.clear();
            }
            Ok(gathered)
        })
    }
}

#[cfg(test)]
mod tests {
    use glam::IVec3;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(60))]

        /// Whole numbers make boxes that only touch common.
        #[test]
        fn the_sweep_finds_what_trying_all_pairs_finds(
            boxes in prop::collection::vec((0..30, 0..30, 1..8, 1..8), 0..80),
        ) {
            let boxes = Vec::from_iter(boxes.iter().map(|&(x, y, width, height)| Bounds {
                min: IVec3::new(x, y, 0).as_dvec3(),
                max: IVec3::new(x + width, y + height, 0).as_dvec3(),
            }));
            let overlap = |&(a, b): &(u32, u32), axis: usize| {
                let (a, b) = (boxes[a as usize], boxes[b as usize]);
                a.min[axis] < b.max[axis] && b.min[axis] < a.max[axis]
            };
            let count = boxes.len() as u32;
            let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
            let sweep = Sweep::new(boxes.iter().copied());
            let bands = sweep.gather(&Progress::default(), |found: &mut Vec<_>, a, b| found.push((a, b)));
            let mut found = bands.unwrap().concat();
            found.sort_unstable();
            prop_assert_eq!(found, Vec::from_iter(pairs.clone().filter(|pair| overlap(pair, 0) && overlap(pair, 1))));
            prop_assert_eq!(sweep.pairs_apart_in_x(), pairs.filter(|pair| !overlap(pair, 0)).count() as u64);
        }
    }
}
