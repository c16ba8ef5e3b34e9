//! Decisions drawn from the fuzzer's bytes. Once they run out, each gives its first option, and `false`.

use arbitrary::Unstructured;

pub(crate) struct Choices<'u, 'b>(pub &'u mut Unstructured<'b>);

impl Choices<'_, '_> {
    #[inline]
    fn byte(&mut self) -> usize {
        self.0.bytes(1).map_or(0, |bytes| bytes[0].into())
    }

    /// A number in `0..count`, or 0 if that is empty.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        match count {
            0..=64 => (self.byte() * count) >> 8,
            _ => ((self.byte() << 8 | self.byte()) * count) >> 16,
        }
    }

    #[inline]
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below((most + 1).saturating_sub(least))
    }

    #[inline]
    pub fn percent(&mut self, chance: usize) -> bool {
        (255 - self.byte()) * 100 < chance * 256
    }

    #[inline]
    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// An index in `0..count`, drawn in proportion to its weight. `None` if all weights are zero.
    #[inline]
    pub fn weighted(&mut self, count: usize, weight: impl Fn(usize) -> usize) -> Option<usize> {
        let total = (0..count).map(&weight).sum();
        self.among((0..count).map(weight), total)
    }

    #[inline]
    fn among(&mut self, mut weights: impl Iterator<Item = usize>, total: usize) -> Option<usize> {
        let mut left = if total == 0 { return None } else { self.below(total) };
        weights.position(|weight| left.checked_sub(weight).map(|rest| left = rest).is_none())
    }

    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }
}

/// Weighted indices, each of which is drawn at most once.
pub(crate) struct Urn {
    weights: Vec<usize>,
    total: usize,
}

impl Urn {
    #[inline]
    pub fn of(weights: impl Iterator<Item = usize>) -> Urn {
        let weights: Vec<usize> = weights.collect();
        Urn { total: weights.iter().sum(), weights }
    }

    #[inline]
    pub fn take(&mut self, choose: &mut Choices) -> Option<usize> {
        let index = choose.among(self.weights.iter().copied(), self.total)?;
        self.total -= std::mem::take(&mut self.weights[index]);
        Some(index)
    }
}
