//! The values of one attribute, and which elements have one.

use std::ops::Range;

/// An element has no value if its bit in `missing` is set, or if the array ends before it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Array<T> {
    /// Each element has `components` values in a row.
    values: Vec<T>,
    components: usize,
    /// The mask may stop short, and is empty where every element has a value.
    missing: Vec<u64>,
}

impl<T: Copy + Default> Array<T> {
    /// Returns `None` unless the values make whole elements.
    pub fn with_components(components: usize, values: Vec<T>) -> Option<Self> {
        let is_whole = components > 0 && values.len().is_multiple_of(components);
        is_whole.then_some(Self { values, components, missing: Vec::new() })
    }

    /// The number of elements, with or without a value.
    pub fn len(&self) -> usize {
        self.values.len() / self.components
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn components(&self) -> usize {
        self.components
    }

    /// The element's value, or its first component.
    #[inline(always)]
    pub fn get(&self, element: usize) -> Option<T> {
        let value = *self.values.get(element * self.components)?;
        (!self.is_missing(element)).then_some(value)
    }

    /// All of the element's components.
    pub fn get_components(&self, element: usize) -> Option<&[T]> {
        let values = self.values.get(self.span(element..element + 1))?;
        (!self.is_missing(element)).then_some(values)
    }

    /// Gives values to the elements from `first` on, which must be past the end. Those between
    /// have none.
    #[inline]
    pub fn extend_at(&mut self, first: usize, values: impl IntoIterator<Item = T>) {
        self.pad(first);
        self.values.extend(values);
    }

    /// The same values, for the elements from `first` on.
    pub fn starting_at(self, first: usize) -> Self {
        if first == 0 || self.is_empty() {
            return self;
        }
        let mut array = self.emptied();
        array.append(first, &self);
        array
    }

    pub(super) fn append(&mut self, first: usize, other: &Self) {
        self.extend_at(first, other.values.iter().copied());
        for element in 0..64 * other.missing.len() {
            if other.is_missing(element) {
                self.set_missing(first + element, true);
            }
        }
    }

    /// Replaces each value, or takes it away.
    pub(super) fn update(&mut self, change: impl Fn(T) -> Option<T>) {
        for index in 0..self.values.len() {
            match change(self.values[index]) {
                Some(value) => self.values[index] = value,
                None => self.set_missing(index / self.components, true),
            }
        }
    }

    pub(super) fn reverse(&mut self, elements: Range<usize>) {
        if elements.start >= self.len() {
            return;
        }
        self.pad(elements.end);
        for (a, b) in elements.clone().zip(elements.clone().rev()).take(elements.len() / 2) {
            for (a, b) in self.span(a..a + 1).zip(self.span(b..b + 1)) {
                self.values.swap(a, b);
            }
            let (was_a, was_b) = (self.is_missing(a), self.is_missing(b));
            self.set_missing(a, was_b);
            self.set_missing(b, was_a);
        }
    }

    /// The array without the elements that are not `kept`.
    pub(super) fn filtered(&self, kept: &[bool]) -> Self {
        let mut array = self.emptied();
        for (index, element) in (0..kept.len()).filter(|&element| kept[element]).enumerate() {
            if let Some(values) = self.get_components(element) {
                array.extend_at(index, values.iter().copied());
            }
        }
        array
    }

    pub(super) fn emptied(&self) -> Self {
        Self { components: self.components, ..Self::default() }
    }

    fn span(&self, elements: Range<usize>) -> Range<usize> {
        elements.start * self.components..elements.end * self.components
    }

    #[inline]
    fn pad(&mut self, len: usize) {
        if self.values.len() < len * self.components {
            (self.len()..len).for_each(|element| self.set_missing(element, true));
            self.values.resize(len * self.components, T::default());
        }
    }

    #[inline(always)]
    fn is_missing(&self, element: usize) -> bool {
        self.missing.get(element / 64).is_some_and(|word| word >> (element % 64) & 1 == 1)
    }

    fn set_missing(&mut self, element: usize, is_missing: bool) {
        if self.is_missing(element) != is_missing {
            self.missing.resize(self.missing.len().max(element / 64 + 1), 0);
            self.missing[element / 64] ^= 1 << (element % 64);
        }
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(values: Vec<T>) -> Self {
        Self { values, components: 1, missing: Vec::new() }
    }
}

/// The array ends with the last value, so it is empty if there is none.
impl<T: Copy + Default> FromIterator<Option<T>> for Array<T> {
    fn from_iter<I: IntoIterator<Item = Option<T>>>(values: I) -> Self {
        let (values, mut array) = (values.into_iter(), Self::default());
        let expected = values.size_hint().0;
        for (element, value) in values.enumerate() {
            if let Some(value) = value {
                if array.is_empty() {
                    array.values.reserve_exact(expected);
                }
                array.extend_at(element, [value]);
            }
        }
        array
    }
}
