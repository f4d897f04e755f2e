//! Colour quantisation for sixel, PNG and GIF: a variant of median cut that splits the cluster with
//! the most squared error at its mean.

use foldhash::HashMap;

use crate::sort;

/// Red, green, blue and perhaps alpha, in whatever unit the format counts.
pub(crate) type Levels<const N: usize = 3> = [u8; N];

/// The errors that the eye does not see, as shares of a channel's range: the root mean square over
/// a picture (45 dB), and the most for any pixel, which only the rare colours of an edge come near.
const UNSEEN_MEAN_ERROR: f64 = 1.5 / 255.0;
const UNSEEN_WORST_ERROR: f64 = 20.0 / 255.0;
/// A longer run of one colour counts as this many pixels in the mean error. Otherwise a flat
/// background would excuse bands in a small gradient.
const LONGEST_COUNTED_RUN: usize = 6;

/// How an image's bytes are traded against its colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quality {
    /// As true as the format allows.
    #[default]
    Full,
    /// The fewest colours that look the same.
    Compact,
}

/// How near an encoded image is to its picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// The format can do no better.
    Least,
    Unseen,
    /// The picture has more colours than a palette can stand for.
    Visible,
}

#[derive(Default)]
pub(crate) struct Histogram<const N: usize = 3> {
    counts: HashMap<Levels<N>, u64>,
    counted_pixels: usize,
}

pub(crate) struct Palette<const N: usize = 3> {
    /// From dark to light, so that a smooth picture has smooth indices.
    pub colors: Vec<Levels<N>>,
    pub loss: Loss,
    matched: HashMap<Levels<N>, u8>,
}

/// Colours that one entry of the palette will stand for.
struct Cluster<const N: usize> {
    members: Vec<(Levels<N>, u64)>,
    mean: [f64; N],
    /// The summed squared error in each channel.
    errors: [f64; N],
    /// The furthest that a member is from the mean in any channel.
    worst_error: f64,
}

impl<const N: usize> Histogram<N> {
    pub fn add(&mut self, pixels: &[Option<Levels<N>>]) {
        for run in pixels.chunk_by(|a, b| a == b) {
            if let Some(color) = run[0] {
                *self.counts.entry(color).or_default() += run.len() as u64;
                self.counted_pixels += run.len().min(LONGEST_COUNTED_RUN);
            }
        }
    }

    /// The colours themselves if they fit. If not, the cluster with the most error is halved
    /// until there are `limit`, which is at most 256.
    pub fn palette(self, limit: usize) -> Palette<N> {
        let members = self.into_members();
        if members.len() <= limit {
            return Palette::new(members.iter().map(|&(color, _)| color).collect(), Loss::Least);
        }
        let mut clusters = vec![Cluster::new(members)];
        while clusters.len() < limit {
            halve_greatest(&mut clusters, Cluster::largest_error);
        }
        Palette::new(clusters.iter().map(Cluster::color).collect(), Loss::Least)
    }

    /// The fewest colours, up to `limit`, whose error is not seen. `range` is a channel's top
    /// level.
    pub fn compact_palette(self, limit: usize, range: u8) -> Palette<N> {
        let range = f64::from(range);
        let allowed = (UNSEEN_MEAN_ERROR * range).powi(2) * 3.0 * self.counted_pixels as f64;
        let mut clusters = vec![Cluster::new(self.into_members())];
        let loss = loop {
            let is_banded = clusters.iter().flat_map(|it| it.errors).sum::<f64>() > allowed;
            if !is_banded && clusters.iter().all(|it| it.worst_error <= UNSEEN_WORST_ERROR * range)
            {
                break Loss::Unseen;
            } else if clusters.len() >= limit {
                break Loss::Visible;
            } else if is_banded {
                halve_greatest(&mut clusters, Cluster::largest_error);
            } else {
                halve_greatest(&mut clusters, |cluster| cluster.worst_error);
            }
        };
        Palette::new(clusters.iter().map(Cluster::color).collect(), loss)
    }

    fn into_members(self) -> Vec<(Levels<N>, u64)> {
        let mut members: Vec<_> = self.counts.into_iter().collect();
        // A hash map's order differs from run to run, and the output must not.
        members.sort_unstable();
        members
    }
}

fn halve_greatest<const N: usize>(clusters: &mut Vec<Cluster<N>>, measure: fn(&Cluster<N>) -> f64) {
    let measures = clusters.iter().map(measure).enumerate();
    if let Some((greatest, _)) = measures.max_by(|a, b| a.1.total_cmp(&b.1)) {
        let halves = clusters.swap_remove(greatest).halves();
        clusters.extend(halves);
    }
}

impl<const N: usize> Cluster<N> {
    fn new(members: Vec<(Levels<N>, u64)>) -> Self {
        let count = members.iter().map(|&(_, n)| n as f64).sum::<f64>().max(1.0);
        let (mut mean, mut errors, mut worst_error) = ([0.0; N], [0.0; N], 0.0_f64);
        for channel in 0..N {
            let levels = members.iter().map(|&(color, n)| (f64::from(color[channel]), n as f64));
            mean[channel] = levels.clone().map(|(level, n)| level * n).sum::<f64>() / count;
            for (level, n) in levels {
                let error = (level - mean[channel]).abs();
                errors[channel] += error * error * n;
                worst_error = worst_error.max(error);
            }
        }
        Self { members, mean, errors, worst_error }
    }

    fn color(&self) -> Levels<N> {
        self.mean.map(|level| level.round() as u8)
    }

    fn largest_error(&self) -> f64 {
        self.errors.into_iter().fold(0.0, f64::max)
    }

    fn halves(self) -> [Self; 2] {
        let largest = self.largest_error();
        let channel = self.errors.iter().position(|&error| error == largest).unwrap_or(0);
        let is_low =
            |(color, _): &(Levels<N>, u64)| f64::from(color[channel]) <= self.mean[channel];
        let (low, high) = self.members.iter().copied().partition(is_low);
        [low, high].map(Self::new)
    }
}

impl<const N: usize> Palette<N> {
    fn new(mut colors: Vec<Levels<N>>, loss: Loss) -> Self {
        let luma = |color: &Levels<N>| -> u32 {
            color.iter().zip([3, 6, 1]).map(|(&level, weight)| u32::from(level) * weight).sum()
        };
        sort::by_key(&mut colors, luma);
        let matched = colors.iter().copied().zip(0..=u8::MAX).collect();
        Self { colors, loss, matched }
    }

    /// Each pixel's nearest entry, or `clear` where it has no colour.
    pub fn indices(&mut self, pixels: &[Option<Levels<N>>], clear: u8) -> Vec<u8> {
        let mut indices = Vec::with_capacity(pixels.len());
        for run in pixels.chunk_by(|a, b| a == b) {
            let index = run[0].map_or(clear, |color| self.nearest(color));
            indices.extend(std::iter::repeat_n(index, run.len()));
        }
        indices
    }

    fn nearest(&mut self, color: Levels<N>) -> u8 {
        *self.matched.entry(color).or_insert_with(|| {
            let apart = |other: &Levels<N>| -> u32 {
                color.iter().zip(other).map(|(a, &b)| u32::from(a.abs_diff(b)).pow(2)).sum()
            };
            self.colors.iter().map(apart).zip(0..=u8::MAX).min().map_or(0, |(_, index)| index)
        })
    }
}
