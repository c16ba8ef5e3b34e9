//! The random decisions of a generator, drawn from a string of bytes. The bytes come from a seed or from a
//! fuzzer. Once they run out, each decision gives its first option or `false`, so generation always ends.

use arbitrary::Unstructured;

/// A source of decisions. When it is dropped, the bytes that it has used are taken off `source`.
pub(crate) struct Choices<'u, 'b> {
    source: &'u mut Unstructured<'b>,
    /// The bytes of `source`. Reading them here is quicker than going through `Unstructured`.
    bytes: &'b [u8],
    /// How many of `bytes` have been used. The count runs past their end once they have run out.
    read: usize,
}

impl Drop for Choices<'_, '_> {
    fn drop(&mut self) {
        *self.source = Unstructured::new(self.bytes.get(self.read..).unwrap_or_default());
    }
}

impl<'u, 'b> Choices<'u, 'b> {
    pub fn new(source: &'u mut Unstructured<'b>) -> Self {
        Choices { bytes: source.peek_bytes(source.len()).unwrap_or_default(), source, read: 0 }
    }

    #[inline(always)]
    fn byte(&mut self) -> usize {
        self.read += 1;
        self.bytes.get(self.read - 1).map_or(0, |byte| (*byte).into())
    }

    /// A number in `0..count`, or 0 if that is empty. It scales one byte, or two for a large count.
    #[inline(always)]
    pub fn below(&mut self, count: usize) -> usize {
        match count {
            0..=64 => (self.byte() * count) >> 8,
            _ => ((self.byte() << 8 | self.byte()) * count) >> 16,
        }
    }

    /// A number from `least` to `most`, both included.
    #[inline]
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below((most + 1).saturating_sub(least))
    }

    /// True in `chance` of a hundred cases.
    #[inline]
    pub fn percent(&mut self, chance: usize) -> bool {
        // The byte is turned round, so that the 0 of a spent source gives `false`.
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
        // Draws a point below `total`, the sum of the weights, and finds the weight in whose stretch the point
        // lies.
        let mut left = if total == 0 { return None } else { self.below(total) };
        weights.position(|weight| left.checked_sub(weight).map(|rest| left = rest).is_none())
    }

    /// Whether the bytes have run out.
    pub fn is_spent(&self) -> bool {
        self.read >= self.bytes.len()
    }
}

/// The running totals of a few small weights, for a choice that is made very often. A draw compares all of
/// them at once, with no branch for the processor to mispredict.
pub(crate) struct Totals<const N: usize> {
    /// For each index, the sum of the weights up to and including its own. An index that was never set has
    /// `i16::MAX`, and so is never drawn.
    running: [i16; N],
    all: i16,
}

impl<const N: usize> Default for Totals<N> {
    fn default() -> Self {
        Totals { running: [i16::MAX; N], all: 0 }
    }
}

impl<const N: usize> Totals<N> {
    /// Gives `index` its weight. The indices must be set in rising order.
    #[inline(always)]
    pub fn set(&mut self, index: usize, weight: usize) {
        self.all += weight as i16;
        self.running[index] = self.all;
    }

    /// An index, drawn in proportion to its weight. `None` if all weights are zero.
    #[inline(always)]
    pub fn draw(&self, choose: &mut Choices) -> Option<usize> {
        let point = (self.all > 0).then(|| choose.below(self.all as usize) as i16)?;
        // The number of totals that the point has reached is the index of the weight that holds the point.
        Some(self.running.iter().map(|total| u16::from(*total <= point)).sum::<u16>().into())
    }
}

/// Weighted indices that are drawn without replacement.
pub(crate) struct Urn {
    weights: Vec<usize>,
    total: usize,
}

impl Urn {
    #[inline(always)]
    pub fn of(weights: impl Iterator<Item = usize>) -> Urn {
        let mut total = 0;
        let add = |weight| {
            total += weight;
            weight
        };
        Urn { weights: weights.map(add).collect(), total }
    }

    #[inline]
    pub fn take(&mut self, choose: &mut Choices) -> Option<usize> {
        let index = choose.among(self.weights.iter().copied(), self.total)?;
        self.total -= std::mem::take(&mut self.weights[index]);
        Some(index)
    }
}
