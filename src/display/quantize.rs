//! Colour quantisation for sixel and GIF: a variant of median cut that splits the cluster with the
//! most squared error at its mean.

use foldhash::HashMap;
use glam::DVec3;

/// Red, green and blue, in whatever unit the format counts.
pub(crate) type Levels = [u8; 3];

#[derive(Default)]
pub(crate) struct Histogram(HashMap<Levels, u64>);

pub(crate) struct Palette {
    pub colors: Vec<Levels>,
    matched: HashMap<Levels, u8>,
}

/// Colours that one entry of the palette will stand for.
struct Cluster {
    members: Vec<(Levels, u64)>,
    mean: DVec3,
    /// The summed squared error in each channel.
    error: DVec3,
}

impl Histogram {
    pub fn add(&mut self, pixels: &[Option<Levels>]) {
        for run in pixels.chunk_by(|a, b| a == b) {
            if let Some(color) = run[0] {
                *self.0.entry(color).or_default() += run.len() as u64;
            }
        }
    }

    /// The colours themselves if they fit. If not, the cluster with the most error is halved
    /// until there are `limit`, which is at most 256.
    pub fn palette(self, limit: usize) -> Palette {
        let mut members: Vec<_> = self.0.into_iter().collect();
        // A hash map's order differs from run to run, and the output must not.
        members.sort_unstable();
        if members.len() <= limit {
            return Palette::new(members.into_iter().map(|(color, _)| color).collect());
        }
        let mut clusters = vec![Cluster::new(members)];
        while clusters.len() < limit {
            clusters.sort_by(|a, b| a.error.max_element().total_cmp(&b.error.max_element()));
            clusters.pop().into_iter().flat_map(Cluster::halves).for_each(|c| clusters.push(c));
        }
        let means = clusters.iter().map(|cluster| cluster.mean.round().as_u8vec3().to_array());
        Palette::new(means.collect())
    }
}

impl Cluster {
    fn new(members: Vec<(Levels, u64)>) -> Self {
        let weighted =
            members.iter().map(|&(color, n)| (DVec3::from(color.map(f64::from)), n as f64));
        let count: f64 = weighted.clone().map(|(_, n)| n).sum();
        let mean = weighted.clone().map(|(color, n)| color * n).sum::<DVec3>() / count.max(1.0);
        let error = weighted.map(|(color, n)| (color - mean) * (color - mean) * n).sum();
        Self { members, mean, error }
    }

    fn halves(self) -> [Self; 2] {
        let channel = self.error.max_position();
        let is_low = |(color, _): &(Levels, u64)| f64::from(color[channel]) <= self.mean[channel];
        let (low, high) = self.members.iter().copied().partition(is_low);
        [low, high].map(Self::new)
    }
}

impl Palette {
    fn new(colors: Vec<Levels>) -> Self {
        let matched = colors.iter().copied().zip(0..=u8::MAX).collect();
        Self { colors, matched }
    }

    /// Each pixel's nearest entry, or `clear` where it has no colour.
    pub fn indices(&mut self, pixels: &[Option<Levels>], clear: u8) -> Vec<u8> {
        let mut indices = Vec::with_capacity(pixels.len());
        for run in pixels.chunk_by(|a, b| a == b) {
            let index = run[0].map_or(clear, |color| self.nearest(color));
            indices.extend(std::iter::repeat_n(index, run.len()));
        }
        indices
    }

    fn nearest(&mut self, color: Levels) -> u8 {
        *self.matched.entry(color).or_insert_with(|| {
            let apart = |other: &Levels| -> u32 {
                color.iter().zip(other).map(|(a, &b)| u32::from(a.abs_diff(b)).pow(2)).sum()
            };
            self.colors.iter().map(apart).zip(0..=u8::MAX).min().map_or(0, |(_, index)| index)
        })
    }
}
