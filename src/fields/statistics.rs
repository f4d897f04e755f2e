//! The range of a field's values, how they are spread, and the count of each label.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use crate::parallel;
use crate::scene::Scene;
use crate::scene::fields::{Component, Field};

/// A field with more distinct whole numbers than this is not counted by label.
const MAX_LABELS: usize = 4096;
/// The histogram and the percentiles come from at most about this many values.
const SAMPLE_SIZE: usize = 1 << 16;
const ELEMENTS_PER_TASK: usize = 1 << 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics {
    /// The least and the greatest finite value, if there is one.
    pub range: Option<[f64; 2]>,
    pub min_positive: Option<f64>,
    /// The elements whose value is missing or not finite.
    pub without_value: u64,
    /// The count of each value, if all are whole numbers and few are distinct.
    pub labels: Option<BTreeMap<i64, u64>>,
    /// The finite values in ascending order, or an even sample of them.
    pub sample: Vec<f64>,
}

/// The least and the greatest finite value of a field, or of a vector's magnitude.
pub(crate) fn finite_range(scene: &Scene, field: &Field) -> Option<[f64; 2]> {
    let ranges = field.domains().filter_map(|domain| {
        let values = parallel::indices(scene.count(domain))
            .filter_map(|at| field.get(domain, at, Component::Magnitude));
        values.filter(|value| value.is_finite()).map(|value| [value; 2]).reduce_with(union)
    });
    ranges.chain(peak(field)).reduce(union)
}

/// The greatest value of a field that may have it between its elements.
fn peak(field: &Field) -> Option<[f64; 2]> {
    field.as_distance().map(|distance| [distance.max; 2])
}

fn union(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

impl Statistics {
    pub fn of(scene: &Scene, field: &Field, component: Component) -> Self {
        let range = peak(field);
        let min_positive = range.map(|[_, max]| max).filter(|&max| max > 0.0);
        let labels = range.is_none().then(BTreeMap::new);
        let mut all = Self { range, min_positive, labels, ..Self::default() };
        for domain in field.domains() {
            let count = scene.count(domain);
            // An odd step seldom keeps time with the rows of a grid.
            let step = (count / SAMPLE_SIZE) | 1;
            let parts = parallel::map_chunks(count, ELEMENTS_PER_TASK, &|elements| {
                Self::of_values(
                    elements.map(|at| (field.get(domain, at, component), at % step == 0)),
                )
            });
            parts.into_iter().for_each(|part| all.add(part));
        }
        all.sample.sort_unstable_by(f64::total_cmp);
        all
    }

    /// Each value comes with whether it belongs to the sample.
    fn of_values(values: impl Iterator<Item = (Option<f64>, bool)>) -> Self {
        let (mut range, mut min_positive) = ([f64::INFINITY, f64::NEG_INFINITY], f64::INFINITY);
        let (mut own, mut labels) = (Self::default(), Some(foldhash::HashMap::default()));
        for (value, is_sampled) in values {
            let Some(value) = value.filter(|value| value.is_finite()) else {
                own.without_value += 1;
                continue;
            };
            range = union(range, [value; 2]);
            if value > 0.0 {
                min_positive = min_positive.min(value);
            }
            if is_sampled {
                own.sample.push(value);
            }
            match &mut labels {
                Some(counts) if value as i64 as f64 == value && counts.len() <= MAX_LABELS => {
                    *counts.entry(value as i64).or_default() += 1;
                }
                _ => labels = None,
            }
        }
        Self {
            range: (range[0] <= range[1]).then_some(range),
            min_positive: min_positive.is_finite().then_some(min_positive),
            labels: labels.map(BTreeMap::from_iter),
            ..own
        }
    }

    fn add(&mut self, other: Self) {
        self.range = self.range.into_iter().chain(other.range).reduce(union);
        self.min_positive =
            self.min_positive.into_iter().chain(other.min_positive).reduce(f64::min);
        self.without_value += other.without_value;
        self.sample.extend(other.sample);
        self.labels = self.labels.take().zip(other.labels).and_then(|(mut counts, more)| {
            more.into_iter().for_each(|(label, count)| *counts.entry(label).or_default() += count);
            (counts.len() <= MAX_LABELS).then_some(counts)
        });
    }

    /// The value below which this fraction of the values lies.
    pub fn quantile(&self, fraction: f64) -> Option<f64> {
        self.sample
            .get((self.sample.len().saturating_sub(1) as f64 * fraction).round() as usize)
            .copied()
    }
}

/// The statistics of one scene's fields, each worked out when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct StatisticsCache(Mutex<foldhash::HashMap<(String, Component), Arc<Statistics>>>);

impl StatisticsCache {
    pub fn get(&self, scene: &Scene, field: &Field, component: Component) -> Arc<Statistics> {
        let key = (field.name.to_owned(), component);
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(statistics) = known().get(&key) {
            return statistics.clone();
        }
        // The lock is not held over parallel work, in which this thread may take another job.
        let statistics = Arc::new(Statistics::of(scene, field, component));
        known().insert(key, statistics.clone());
        statistics
    }
}
