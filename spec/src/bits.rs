//! A small set of numbers that can be built in a constant. Sets of features are made of it.

/// Four words of 64 bits hold the numbers from 0 to 255.
const WORDS: usize = 4;

/// A set of the numbers from 0 to 255.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bits([u64; WORDS]);

impl Bits {
    pub const EMPTY: Bits = Bits([0; WORDS]);

    /// The set that has the bits of `word`, all of which are below 64.
    #[inline]
    pub const fn of_low_word(word: u64) -> Bits {
        Bits([word, 0, 0, 0])
    }

    /// The members below 64, as the bits of one word.
    #[inline]
    pub const fn low_word(self) -> u64 {
        self.0[0]
    }

    #[inline]
    pub const fn with(mut self, number: u8) -> Bits {
        self.0[number as usize / 64] |= 1 << (number % 64);
        self
    }

    #[inline]
    pub const fn has(self, number: u8) -> bool {
        self.0[number as usize / 64] & (1 << (number % 64)) != 0
    }

    #[inline]
    pub const fn union(self, other: Bits) -> Bits {
        let a = self.0;
        let b = other.0;
        Bits([a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]])
    }

    #[inline]
    pub const fn without(self, other: Bits) -> Bits {
        let a = self.0;
        let b = other.0;
        Bits([a[0] & !b[0], a[1] & !b[1], a[2] & !b[2], a[3] & !b[3]])
    }

    #[inline]
    pub const fn intersection(self, other: Bits) -> Bits {
        self.without(self.without(other))
    }

    /// Takes out the smallest member.
    pub fn pop_first(&mut self) -> Option<u8> {
        let index = self.0.iter().position(|word| *word != 0)?;
        let offset = self.0[index].trailing_zeros() as usize;
        self.0[index] &= !(1 << offset);
        Some((index * 64 + offset) as u8)
    }
}

#[cfg(test)]
mod tests {
    use super::Bits;

    #[test]
    fn members_of_every_word_come_out_in_order() {
        let all = [0, 63, 64, 130, 255].into_iter().fold(Bits::EMPTY, Bits::with);
        let mut rest = all.without(Bits::EMPTY.with(64));
        assert_eq!(std::iter::from_fn(|| rest.pop_first()).collect::<Vec<_>>(), [0, 63, 130, 255]);
        assert!(all.intersection(Bits::EMPTY.with(130).with(7)) == Bits::EMPTY.with(130) && !all.has(7));
    }
}
