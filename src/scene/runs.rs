//! Run-length encoding, for values that stay the same over many faces, lines or points.

/// Before its first run, every index has the default value.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Runs<T> {
    starts: Vec<(usize, T)>,
}

impl<T: Copy + Default + PartialEq> Runs<T> {
    /// Gives `value` to every index from `start` on. Starts must not decrease.
    pub fn set_from(&mut self, start: usize, value: T) {
        if self.starts.last().is_some_and(|last| last.0 == start) {
            self.starts.pop();
        }
        if self.starts.last().map_or(T::default(), |last| last.1) != value {
            self.starts.push((start, value));
        }
    }

    pub fn get(&self, index: usize) -> T {
        let after = self.starts.partition_point(|run| run.0 <= index);
        after.checked_sub(1).map_or(T::default(), |run| self.starts[run].1)
    }

    /// Each run's start and value, from index 0.
    pub fn iter(&self) -> impl Iterator<Item = (usize, T)> {
        let starts_late = self.starts.first().is_none_or(|run| run.0 > 0);
        let leading = starts_late.then(|| (0, T::default()));
        leading.into_iter().chain(self.starts.iter().copied())
    }

    /// Each run's indices and value, in a list of `len` items.
    pub fn ranges(&self, len: usize) -> impl Iterator<Item = (std::ops::Range<usize>, T)> {
        (0..self.starts.len() + 1).filter_map(move |next| {
            let (start, value) = self.starts[..next].last().copied().unwrap_or_default();
            let end = self.starts.get(next).map_or(len, |run| run.0.min(len));
            (start < end).then_some((start..end, value))
        })
    }

    /// Continues from index `offset` with another list's runs.
    pub fn append(&mut self, offset: usize, other: &Self, map: impl Fn(T) -> T) {
        for (start, value) in other.iter() {
            self.set_from(offset + start, map(value));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn appended_runs_keep_their_leading_default() {
        let mut first = Runs::default();
        first.set_from(1, 7);
        let mut second = Runs::default();
        second.set_from(1, 4);
        second.set_from(1, 5);
        first.append(3, &second, |value| value * 2);
        assert_eq!((0..6).map(|index| first.get(index)).collect::<Vec<_>>(), [0, 7, 7, 0, 10, 10]);
    }
}
